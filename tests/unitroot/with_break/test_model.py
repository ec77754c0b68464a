import numpy as np
import pytest
from arch.unitroot import ZivotAndrews
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.stattools import zivot_andrews

from jkunit import UnitRootBreakTest
from tests.reference import unit_root_break as reference
from tests.samples import autoregression, macro

REGRESSIONS = {"level": "c", "slope": "t", "both": "ct"}
STATISTICS = ["gls", "zivot_andrews"]
SINCE = np.maximum(np.arange(100) - 49.0, 0)


@pytest.mark.parametrize("ic", ["aic", "maic", "bic", "t-stat"])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_gls_statistic_equals_its_twin(trend, ic):
    y = macro()["infl"].to_numpy()[1:101]
    model = UnitRootBreakTest(y, trend=trend, ic=ic)
    results = model.fit()
    expected = reference.gls_statistic(y, trend, model.shift, range(15, 86), ic, 8)
    assert_allclose((results.stat, results.lags, results.break_index), expected)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("lags", [1, 4, 12])
@pytest.mark.parametrize("column", ["realgdp", "unemp", "cpi"])
@pytest.mark.parametrize(("shift", "regression"), REGRESSIONS.items())
def test_zivot_andrews_equals_statsmodels_and_arch(shift, regression, column, lags):
    y = np.log(macro()[column].to_numpy())
    ours = UnitRootBreakTest(y, trend="ct", shift=shift, lags=lags).fit("zivot_andrews")
    stat, *_, position = zivot_andrews(y, 0.15, lags, regression, autolag=None)
    assert ours.stat == pytest.approx(stat, abs=1e-8)
    assert ours.stat == pytest.approx(ZivotAndrews(y, lags, regression).stat, abs=1e-8)
    # For a slope alone, statsmodels gives the first position of the new regime.
    assert ours.break_index == position + (shift != "slope")


@pytest.mark.parametrize("end", [slice(14), slice(88, None)])
@pytest.mark.parametrize(("shift", "regression"), REGRESSIONS.items())
def test_zivot_andrews_searches_the_dates_that_arch_does(shift, regression, end):
    y = autoregression(100, 0.3)
    y[end] += 3 * np.arange(100.0)[end]
    ours = UnitRootBreakTest(y, trend="ct", shift=shift, lags=0).fit("zivot_andrews")
    assert len(ours.path) == 70
    assert ours.stat == pytest.approx(ZivotAndrews(y, 0, regression).stat, abs=1e-8)


def test_a_known_date_is_the_last_of_the_old_regime():
    y = np.log(macro()["realgdp"])
    model = UnitRootBreakTest(y, trend="ct", at="1973", lags=2)
    gls, classical = model.fit(), model.fit("zivot_andrews")
    assert (str(gls.break_date), gls.break_index, len(gls.path)) == ("1973Q4", 60, 1)
    values = y.to_numpy()
    expected = reference.gls_statistic(values, "ct", "both", [60], "fixed", 2)[0]
    assert gls.stat == pytest.approx(expected)
    assert classical.stat == pytest.approx(
        reference.zivot_andrews(values, "both", 60, 2)
    )


@pytest.mark.parametrize("statistic", STATISTICS)
@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 999),
    scale=st.sampled_from([-1e-100, -3.0, 1e-3, 1e100]),
    level=st.floats(-1e4, 1e4),
    slope=st.floats(-50, 50),
)
def test_units_and_a_line_change_nothing(statistic, seed, scale, level, slope):
    y = autoregression(60, 0.8, seed)
    plain, moved = (
        UnitRootBreakTest(x, trend="ct").fit(statistic, reps=39)
        for x in (y, scale * (y + level + slope * np.arange(60)))
    )
    assert (moved.break_index, moved.lags) == (plain.break_index, plain.lags)
    assert moved.stat == pytest.approx(plain.stat, abs=1e-7)
    assert moved.critical_values == pytest.approx(plain.critical_values, abs=1e-6)


@pytest.mark.parametrize("size", [30.0, -1e3, 1e6])
def test_the_size_of_a_clear_break_changes_nothing(size):
    y = autoregression(100, 0.7)
    found = UnitRootBreakTest(y + size * (SINCE > 0), trend="ct").fit(reps=99)
    known = UnitRootBreakTest(y, trend="ct", at=49).fit(reps=99)
    assert found.break_index == 50
    assert found.stat == pytest.approx(known.stat, abs=1e-6)
    assert found.critical_values == pytest.approx(known.critical_values, abs=1e-5)


def test_a_fall_and_rebound_is_no_break():
    y = autoregression(200, 0.3)
    y[150:152] += -25, 20  # as growth rates did in 2020
    results = UnitRootBreakTest(y).fit()
    assert abs(results.trend_params[1]) < 2  # not the 45 of the rebound
    assert not results.checks.loc["outliers", "passed"]


def rejection_rate(trend, root=1.0, ma=0.0, spread=1.0, shift=0.0, statistic="gls"):
    shocks = np.random.default_rng(0).normal(size=(150, 100)) * spread
    series = lfilter([1, ma], [1, -root], shocks) + shift
    fits = (
        UnitRootBreakTest(y, trend=trend).fit(statistic, reps=99, rng=seed)
        for seed, y in enumerate(series)
    )
    return np.mean([results.pvalue <= 0.05 for results in fits])


# Each bound is about three standard errors from the rate in docs/unit-root-break.md.
@pytest.mark.parametrize(
    ("trend", "design", "most"),
    [
        ("c", {"shift": 10.0 * (SINCE > 0)}, 0.11),
        ("ct", {"shift": 2.0 * SINCE}, 0.11),
        ("ct", {"shift": 2.0 * SINCE, "statistic": "zivot_andrews"}, 0.11),
        ("ct", {"spread": np.where(np.arange(100) < 25, 4.0, 1.0)}, 0.12),
        ("ct", {"ma": -0.5}, 0.2),
    ],
)
def test_a_walk_is_seldom_rejected(trend, design, most):
    assert rejection_rate(trend, **design) <= most


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_a_stationary_series_with_a_jump_is_mostly_rejected(trend):
    assert rejection_rate(trend, root=0.5, shift=5.0 * (SINCE > 0)) >= 0.76


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trend": "n"}, "trend must be one of 'c', 'ct'"),
        ({"shift": "mean"}, "shift must be one of"),
        ({"shift": "slope"}, 'Pass trend="ct"'),
        ({"trim": 0.5}, "trim must be"),
        ({"trim": 2}, "Pass trim=3 or more"),
        ({"trim": 50}, "Lower trim"),
        ({"lags": "aic"}, "Write ic='aic'"),
        ({"lags": 45}, "lower lags"),
        ({"at": 1}, "need at least 3"),
        ({"at": 100}, "is not a label"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        UnitRootBreakTest(autoregression(100), **options)


def test_bad_fits_are_refused():
    y = autoregression(100)
    with pytest.raises(ValueError, match="statistic must be one of"):
        UnitRootBreakTest(y).fit("za")
    with pytest.raises(ValueError, match='with trend="ct"'):
        UnitRootBreakTest(y).fit("zivot_andrews")
    with pytest.raises(ValueError, match="Pass lags=7 or less"):
        UnitRootBreakTest(y, trend="ct", at=9, lags=8).fit("zivot_andrews")
    assert UnitRootBreakTest(y, trend="ct", at=9).fit("zivot_andrews").max_lags == 7


def test_limits():
    with pytest.raises(ValueError, match="at least 20 are needed"):
        UnitRootBreakTest(autoregression(19))
    with pytest.raises(ValueError, match="limit of 100,000"):
        UnitRootBreakTest(autoregression(100_001))
    long = autoregression(100_000)
    with pytest.raises(ValueError, match="Use fewer reps"):
        UnitRootBreakTest(long).fit(reps=30_000)
    with pytest.raises(ValueError, match="Use fewer reps or lags"):
        UnitRootBreakTest(long, trend="ct", lags=100).fit("zivot_andrews")


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("options", [{}, {"lags": 4}, {"at": 2}, {"at": 16}])
def test_the_shortest_series_has_a_summary(statistic, options):
    model = UnitRootBreakTest(autoregression(20), trend="ct", **options)
    results = model.fit(statistic, reps=99)
    assert results.stat == pytest.approx(results.tvalues[0])
    assert "Verdict" in results.summary().as_text()


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("y", [np.arange(100.0), 1e6 + SINCE / 7, 0.1 * (SINCE > 0)])
def test_a_series_without_noise_is_refused(y, statistic):
    with pytest.raises(ValueError, match="exact straight line"):
        UnitRootBreakTest(y, trend="ct").fit(statistic)
