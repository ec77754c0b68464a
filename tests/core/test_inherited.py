"""Every public name works or says what to use, and the table makers read results."""

import inspect
import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula
import statsmodels.formula.api as smf
from stargazer.stargazer import Stargazer
from statsmodels.iolib.summary2 import summary_col

import jkunit
from jkunit import JackknifeAR
from tests.fitted import KINDS, fit
from tests.samples import autoregression, macro

# These need arguments of their own, and have their own tests.
CALLED_ELSEWHERE = {"from_formula", "load", "save", "remove_data", "apply", "append"}


def use(holder, name, arguments):
    value = getattr(holder, name)
    if inspect.ismethod(value) and name not in CALLED_ELSEWHERE:
        value(*arguments.get(name, ()))


@pytest.mark.parametrize("kind", KINDS)
def test_every_public_name_works_or_says_what_to_use(kind):
    results = fit(kind, "y")
    first = np.eye(len(results.params))[:1]
    tests = dict.fromkeys(("t_test", "f_test", "wald_test"), (first,))
    future = dict.fromkeys(("forecast", "get_forecast"), (1, [[0.0]]))
    for holder, arguments in (
        (results, tests | future),
        (results.model, {"predict": (results.params,)}),
    ):
        for name in dir(holder):
            if not name.startswith("_"):
                try:
                    use(holder, name, arguments)
                except NotImplementedError as error:
                    message = str(error)
                else:
                    continue
                assert "()" in message or "JackknifeAR" in message, name


@pytest.mark.parametrize("kind", KINDS)
def test_fit_returns_an_instance_of_its_results_class(kind):
    results = fit(kind)
    classes = [x for name, x in vars(jkunit).items() if name.endswith("Results")]
    assert [x for x in classes if isinstance(results, x)] == [type(results._results)]


@pytest.mark.parametrize("kind", KINDS)
def test_checks_are_a_table_that_the_summary_repeats(kind):
    results = fit(kind)
    checks, text = results.checks, " ".join(results.summary().as_text().split())
    assert list(checks) == ["passed", "pvalue", "advice"]
    assert (checks["passed"].dtype, checks["pvalue"].dtype) == (bool, float)
    assert len(checks) >= 3
    assert ("none failed" in text) == checks["passed"].all()
    for name in checks.index[~checks["passed"]]:
        assert f"Failed check ({name})" in text


@pytest.mark.parametrize("kind", KINDS)
def test_results_print_beside_an_ols_column(kind):
    from maketables import ETable

    results = fit(kind, "y")
    both = [smf.ols("unemp ~ infl", macro()).fit(), results]
    coef, error = results.params.iloc[-1], results.bse.iloc[-1]
    text = summary_col(both).as_text()
    assert f"{coef:.4f}" in text
    assert f"({error:.4f})" in text
    latex = Stargazer(both).render_latex()
    spread = math.sqrt(np.nansum(results.resid.to_numpy() ** 2) / results.df_resid)
    for shown in (f"{coef:.3f}", f"({error:.3f})", f"{spread:.3f} (df="):
        assert shown in latex
    cell = ETable(both).df.loc["coef"].iloc[:, 1][results.params.index[-1]]
    assert cell.startswith(f"{coef:.3f}")
    assert cell.endswith(f"({error:.3f})")


@pytest.mark.parametrize(
    "options", [{}, {"skip_single": True, "combine_terms": ["infl"]}]
)
def test_terms_are_tested_as_in_ols(options):
    data = macro().assign(lag=macro()["unemp"].shift())
    terms = "C(quarter) * infl"
    ours = JackknifeAR.from_formula(f"unemp ~ {terms}", data).fit("ols")
    theirs = smf.ols(f"unemp ~ lag + {terms}", data).fit(use_t=False)
    found = ours.wald_test_terms(**options).table
    expected = theirs.wald_test_terms(scalar=True, **options).table
    expected = expected.rename({"Intercept": "const", "lag": "unemp.L1"})
    assert sorted(found.index) == sorted(expected.index)
    # AutoReg's variance is over all rows, and OLS's over the spare ones.
    pd.testing.assert_series_equal(
        found["statistic"].sort_index() * ours.df_resid / ours.nobs,
        expected["statistic"].sort_index(),
    )


def test_writing_to_the_covariance_changes_nothing():
    results = JackknifeAR(autoregression(50)).fit()
    results.normalized_cov_params[:] = results.cov_params()[:] = 0
    assert (results.bse > 0).all()


def test_restrictions_are_read_under_either_formula_engine(monkeypatch):
    if hasattr(statsmodels.formula, "options"):  # from statsmodels 0.15 on
        monkeypatch.setattr(statsmodels.formula.options, "formula_engine", "formulaic")
    results = JackknifeAR.from_formula("np.abs(infl)", macro()).fit()
    expected = (results.params.iloc[1] - 0.5) / results.bse.iloc[1]
    restriction = "np.abs(infl).L1 = 0.5"
    assert results.t_test(restriction).tvalue.item() == pytest.approx(expected)
    assert results.f_test([restriction]).statistic == pytest.approx(expected**2)


@pytest.mark.parametrize(
    "source", [np.random.SeedSequence, np.random.PCG64, np.random.RandomState]
)
def test_rng_takes_what_scipy_does(source):
    model = JackknifeAR(autoregression(50))
    first, again, other = (
        model.fit(reps=99, rng=source(seed)).median_unbiased for seed in (1, 1, 2)
    )
    assert first == again != other
