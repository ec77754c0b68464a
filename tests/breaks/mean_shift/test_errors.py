"""Bad options, bad series and too much work are refused by name."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from jkunit import MeanShiftTest, long_run_variance
from jkunit.breaks.mean_shift.statistics import STATISTICS
from jkunit.tsa.long_run_variance import VARIANCES
from tests.breaks.mean_shift.series import ar1

Y = ar1(60)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"statistic": "wald"}, "'sup_wald', 'mean_wald'"),
        ({"lrv": "hac"}, "'bias_corrected', 'ar'"),
        ({"ic": "hq"}, "'aic', 'bic'"),
        ({"pvalue": True}, "'bootstrap_null'"),
        *(({"lags": x}, "from 0 to 24") for x in (-1, 2.5, 25, "aic", None, (5, 2))),
        ({"variance": "each"}, "'common', 'regime'"),
        ({"lags": (1, 2, 3)}, "a pair"),
        ({"lags": 20}, "at least 65 are needed. Lower lags"),
        ({"reps": 5}, "from 19 to"),
        ({"rng": -1}, "non-negative"),
    ],
)
def test_bad_options_of_fit(options, message):
    with pytest.raises(ValueError, match=message):
        MeanShiftTest(Y).fit(**options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_breaks": 0}, "max_breaks must be an integer from 1"),
        ({"n_breaks": 6}, "trim=0.15, n_breaks must be an integer from 0 to 5"),
        ({"select": "aic"}, "'tests', 'bic'"),
        ({"pvalue": "asymptotic"}, "'auto', 'wild', 'bootstrap';"),
        ({"variance": None}, "'common', 'regime'"),
        ({"alpha": 5}, "between 0 and 1"),
        ({"alpha": 0.0001}, "Raise reps or alpha"),
    ],
)
def test_bad_options_of_fit_breaks(options, message):
    with pytest.raises(ValueError, match=message):
        MeanShiftTest(Y).fit_breaks(**options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "hac"}, "'kernel'"),
        *(({"breaks": [x]}, "counts the observations") for x in (0, 60, 0.5, "1898")),
        ({"breaks": [9, 9]}, "must all differ"),
        ({"breaks": range(1, 60)}, "fewer breaks"),
        ({"lags": 24}, "Lower lags"),
    ],
)
def test_bad_options_of_long_run_variance(options, message):
    with pytest.raises(ValueError, match=message):
        long_run_variance(Y, **options)


@pytest.mark.parametrize("trim", [0.6, 0.01, 15.0, 1, 0, -3, True, np.nan, "0.15"])
def test_bad_trimming(trim):
    with pytest.raises(ValueError, match=r"from 0\.05 to 0\.45"):
        MeanShiftTest(Y, trim=trim)


@pytest.mark.parametrize(
    ("trim", "least"), [(0.15, 20), (0.05, 40), (0.45, 20), (2, 20), (18, 40)]
)
def test_the_least_length_named_does_work(trim, least):
    y = ar1(least, 0)
    with pytest.raises(ValueError, match=f"at least {least} "):
        MeanShiftTest(y[1:], trim=trim)
    model = MeanShiftTest(y, trim=trim)
    assert all(0 < model.fit(name, reps=19).pvalue <= 1 for name in STATISTICS)
    assert len(model.fit_breaks(reps=19).tests) > 0


@pytest.mark.parametrize(
    "run",
    [
        lambda y: MeanShiftTest(y).fit(lrv="kernel"),
        lambda y: MeanShiftTest(y).fit_breaks(),
        long_run_variance,
        lambda y: long_run_variance(y[:12], lags=0),
    ],
)
@pytest.mark.parametrize("y", [3 + 0.1 * np.arange(50), (-1) ** np.arange(50)])
def test_exact_fits(run, y):
    with pytest.raises(ValueError, match="exact straight line"):
        run(y)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("fit", {"lrv": "kernel"}, "limit of 100,000 for lrv='kernel'"),
        ("fit", {"pvalue": "bootstrap", "reps": 99_999}, "limit of 16,000"),
        ("fit_breaks", {}, "limit of 200,000 for dating 5 breaks"),
        ("fit_breaks", {"max_breaks": 2, "reps": 10**6}, "Lower reps or max_breaks"),
    ],
)
def test_too_much_work_is_refused_before_it_starts(
    method, options, message, monkeypatch
):
    model = MeanShiftTest(ar1(250_000))
    monkeypatch.setattr("jkunit.breaks.mean_shift.model.to_unit_scale", None)
    with pytest.raises(ValueError, match=message):
        getattr(model, method)(**options)


@pytest.mark.parametrize(
    "options", [{"pvalue": "asymptotic"}, {"statistic": "fixed_b"}]
)
def test_the_tables_need_a_twentieth_trimmed(options):
    assert MeanShiftTest(Y, trim=3).fit(reps=19, **options).pvalue > 0
    with pytest.raises(ValueError, match="which is 3 observations; got 2"):
        MeanShiftTest(Y, trim=2).fit(**options)


def test_short_regimes_allow_no_endless_search():
    with pytest.raises(ValueError, match=r"limit of 50\. Lower max_breaks"):
        MeanShiftTest(ar1(1000), trim=2).fit_breaks(max_breaks=400)


def test_a_series_too_long_to_bootstrap_or_for_many_lags():
    model = MeanShiftTest(ar1(2_000_000))
    with pytest.raises(ValueError, match="with up to 24 lags"):
        model.fit(lags=24)
    with pytest.raises(ValueError, match="limit of 1,000,000 for the bootstrap"):
        model.fit(pvalue="bootstrap", reps=19)


@pytest.mark.parametrize("options", [{"reps": 99}, {"pvalue": "asymptotic"}])
def test_a_level_beyond_the_null_distribution(options):
    with pytest.raises(ValueError, match="alpha"):
        MeanShiftTest(Y).fit(**options).conf_int(1e-5)


CAUSES = "missing|infinite|constant|exact|Rescale|too short|empty"


@pytest.mark.filterwarnings("ignore::jkunit.JkunitWarning")
@settings(max_examples=120)
@given(
    y=st.sampled_from([st.floats(), st.floats(-1e150, 1e150), st.floats(0, 1)]).flatmap(
        lambda elements: arrays(float, st.integers(20, 45), elements=elements)
    ),
    statistic=st.sampled_from([*STATISTICS, None]),
    lrv=st.sampled_from(list(VARIANCES)),
    variance=st.sampled_from(["common", "regime"]),
)
def test_any_floats_give_finite_figures_or_a_named_cause(y, statistic, lrv, variance):
    def figures():
        model = MeanShiftTest(y)
        if statistic is None:
            results = model.fit_breaks(variance=variance, reps=19)
            own = results.tests["stat"]
        else:
            results = model.fit(statistic, lrv=lrv, variance=variance, reps=19)
            own = [results.stat, results.pvalue, *results.path]
        assert results.checks["passed"].notna().all()
        return [*own, *results.conf_int().ravel(), long_run_variance(y, lrv)]

    try:
        assert np.isfinite(figures()).all()
    except ValueError:
        with pytest.raises(ValueError, match=CAUSES):
            figures()
