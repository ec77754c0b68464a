"""The public names, arguments and defaults, which later releases must keep."""

import inspect

import pytest

import jkunit
from tests.fitted import KINDS, MODELS, fit
from tests.samples import ROOT

SIGNATURES = {
    "JackknifeAR": (
        "(endog, exog=None, *, lags=1, max_lags=None, trend='c', missing='trim')"
    ),
    "JackknifeAR.fit": (
        "(self, method='auto', *, m=None, gamma=0.0, cov_type='nonrobust', "
        "reps=1999, rng=0)"
    ),
    "JackknifeAR.from_formula": "(formula, data, subset=None, *, time=None, **options)",
    "ADFJackknife": (
        "(endog, *, trend='c', detrend='gls', lags=None, max_lags=None, ic='aic', "
        "missing='trim')"
    ),
    "ADFJackknife.fit": (
        "(self, method='auto', *, m=None, pvalue='auto', reps=1999, rng=0)"
    ),
    "MeanShiftTest": "(endog, *, trim=0.15, missing='trim')",
    "MeanShiftTest.fit": (
        "(self, statistic='sup_wald', *, lrv='bias_corrected', lags=(2, 5), "
        "ic='aic', pvalue='auto', reps=1999, rng=0)"
    ),
    "MeanShiftTest.fit_breaks": (
        "(self, *, max_breaks=5, n_breaks=None, alpha=0.05, reps=999, rng=0)"
    ),
    "FractionalPanel": (
        "(endog, exog=None, *, entity=None, time=None, time_effects=False, ar=0, "
        "missing='trim')"
    ),
    "FractionalPanel.fit": (
        "(self, method='pml', *, variance=None, bias_correction=None, bounds=(-0.4, "
        "3.0), cov_type='nonrobust')"
    ),
    "fracdiff": "(x, d, *, axis=0)",
    "jackknife_weights": "(method, m, gamma=0.0)",
    "long_run_variance": (
        "(x, method='bias_corrected', *, breaks=(), lags=(2, 5), ic='aic', "
        "missing='trim')"
    ),
    "datasets.load_pwt": "()",
    "screen": (
        "(data, model=ADFJackknife, *, model_kwargs=None, fit_kwargs=None, "
        "pvalues=True, adjust='fdr_bh', workers=None, executor=None, "
        "progress='auto')"
    ),
}
# Defaults that have been corrected since. tests/release checks what restores each.
CORRECTED = {
    ("ADFJackknife", "detrend"),
    ("JackknifeAR.fit", "cov_type"),
    ("FractionalPanel.fit", "cov_type"),
}
INTERFACE = (ROOT / "docs" / "interface.md").read_text("utf-8")


@pytest.mark.parametrize(("name", "expected"), SIGNATURES.items())
def test_released_arguments_keep_their_place_and_default(name, expected):
    found = inspect.signature(eval(name, vars(jkunit))).parameters
    released = inspect.signature(eval(f"lambda {expected[1:-1]}: 0", vars(jkunit)))
    for position, (key, old) in enumerate(released.parameters.items()):
        assert found[key].kind == old.kind
        if old.kind == old.POSITIONAL_OR_KEYWORD:
            assert list(found)[position] == key
        if (name, key) not in CORRECTED:
            assert found[key].default == old.default
    for key in found.keys() - released.parameters.keys():
        assert found[key].default is not inspect.Parameter.empty


@pytest.mark.parametrize("name", sorted(set(jkunit.__all__) - {"datasets"}))
def test_public_names_have_an_example_and_are_in_the_manual(name):
    assert ">>>" in getattr(jkunit, name).__doc__
    assert name in INTERFACE
    assert name in (ROOT / "docs" / "reference.rst").read_text("utf-8").split()


@pytest.mark.parametrize("model", MODELS)
def test_the_manual_gives_each_signature_as_it_is(model):
    listed = "".join(INTERFACE.split()).split(f"){model.__name__}(")[1]
    listed = f"({listed.split('##')[0]}".replace('"', "'")
    for method in ("__init__", "fit", "fit_breaks")[: 2 + hasattr(model, "fit_breaks")]:
        _, *parameters = inspect.signature(getattr(model, method)).parameters.values()
        bare = inspect.Signature([x.replace(annotation=x.empty) for x in parameters])
        assert str(bare).replace(" ", "") in listed


@pytest.mark.parametrize("kind", KINDS)
def test_nothing_is_public_by_accident(kind):
    results = fit(kind)._results
    for instance in (results, results.model):
        ancestors = type(instance).__mro__
        ours = [cls for cls in ancestors if "jkunit" in cls.__module__]
        inherited = dir(next(cls for cls in ancestors if cls not in ours))
        names = {name for holder in (*ours, instance) for name in vars(holder)}
        public = {name for name in names - {*inherited} if not name.startswith("_")}
        listed = {
            name
            for name in public
            if f"`{name}`" in INTERFACE or f"`{name}(" in INTERFACE
        }
        assert public - listed == set()
