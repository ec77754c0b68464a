"""The checks that single-series models share."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.signal import lfilter

from jkunit.core.checks import Check, checks_notes, checks_table
from jkunit.core.series_checks import SeriesChecks, serial_correlation
from jkunit.data.series import read_series
from jkunit.tsa import specification_tests as tests
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import TRENDS, Terms
from tests.samples import autoregression

TIME = np.arange(200)
MONTHS = pd.period_range("2000-01", periods=200, freq="M")
NAMES = ("outliers", "seasonality", "trend", "stability")
# Each fault is far beyond what its check needs, so that no seed matters.
FAULTS = {
    "outliers": 15.0 * (TIME == 70),
    "seasonality": 2 * np.sin(2 * np.pi * TIME / 12),
    "trend": 0.1 * TIME,
    "stability": 6.0 * (TIME >= 120),
}
INDEXES = {
    "periods": MONTHS,
    "dates": MONTHS.to_timestamp(),
    "numbers": pd.RangeIndex(5, 205),
    "array": None,
}


def run(y, name, trend="c", exog=None):
    return getattr(SeriesChecks(read_series(y, exog), Terms(trend)), name)()


@pytest.mark.parametrize("root", [0, 0.9, 1])
def test_clean_series_rarely_fail(root):
    samples = 100
    for name in NAMES:
        series = (
            pd.Series(autoregression(200, root, s), MONTHS) for s in range(samples)
        )
        failures = sum(not run(y, name).passed for y in series)
        assert failures <= stats.binom.ppf(0.999, samples, 0.02)


@pytest.mark.parametrize("index", INDEXES)
@pytest.mark.parametrize("name", NAMES)
def test_a_fault_fails_and_its_advice_mends_it(name, index):
    y = autoregression(200, 0.5) + FAULTS[name]
    y = y if index == "array" else pd.Series(y, INDEXES[index])
    check = run(y, name)
    assert not check.passed
    if name == "trend":
        assert 'trend="ct"' in check.advice
        return
    calls = re.findall(r"\by(?:\.mask| -).*(?=\.$)|\by(?:\.loc)?\[.*?\]", check.advice)
    assert calls
    for code in calls:
        assert run(eval(code, {"y": y, "sm": sm}), name).passed


def test_an_outlier_is_named_and_a_change_in_volatility_is_none():
    y = autoregression(200, 0.5)
    assert (
        "2005-11 " in run(pd.Series(y + FAULTS["outliers"], MONTHS), "outliers").advice
    )
    assert run(y * np.where(TIME < 150, 1, 8), "outliers").passed


def test_a_mean_is_noticed_where_there_is_no_constant():
    assert 'trend="c"' in run(3 + autoregression(200, 0), "trend", "n").advice


def test_a_moving_average_term_is_seldom_taken_for_a_trend():
    shocks = np.random.default_rng(0).standard_normal((600, 50))
    walks = lfilter([1, -0.5], [1, -1], shocks)
    failures = sum(not run(y, "trend").passed for y in walks)
    assert failures <= stats.binom.ppf(0.99, len(walks), 0.02)


def test_regressors_may_hold_the_trend_and_the_seasons():
    y = autoregression(200, 0.5) + FAULTS["trend"] + FAULTS["seasonality"]
    exog = np.column_stack([TIME, np.eye(12)[TIME % 12, 1:]])
    assert run(y, "trend", exog=exog).passed
    assert run(y, "seasonality", exog=exog).passed


def test_a_missing_lag_is_found():
    y = lfilter([1], [1, -0.3, -0.6], autoregression(200, 0))
    assert not serial_correlation(LagRegression(y, 0, Terms()), "").passed
    assert serial_correlation(LagRegression(y, 1, Terms()), "").passed


def test_the_seasonal_f_test_is_statsmodels():
    y, dummies = autoregression(80, 0.5), np.eye(4)[TIME[:80] % 4, 1:]
    plain = sm.add_constant(y[:-1])
    small, large = (sm.OLS(y[1:], x).fit() for x in (plain, np.c_[plain, dummies[1:]]))
    found = tests._addition_pvalue(
        LagRegression(y, 0, Terms()), LagRegression(y, 0, Terms(), dummies)
    )
    assert found == pytest.approx(large.compare_f_test(small)[1])


def test_the_stability_statistic_is_the_largest_weighted_wald():
    y = autoregression(60, 0.7)
    regression = LagRegression(y, 0, Terms())
    weights = tests._weighted(regression).weights ** 2
    x, walds = sm.add_constant(y[:-1]), []
    for date in range(9, 51):
        broken = np.c_[x, x * (np.arange(59) >= date)[:, None]]
        fit = sm.WLS(y[1:], broken, weights).fit()
        walds.append(2 * fit.compare_f_test(sm.WLS(y[1:], x, weights).fit())[0])
    found = tests.find_instability(regression)
    assert found.stat == pytest.approx(max(walds))
    assert found.after == 10 + np.argmax(walds)


@given(
    st.integers(0, 999), st.sampled_from([1e-100, -3, 1e100]), st.sampled_from(NAMES)
)
def test_units_change_no_check(seed, scale, name):
    y = autoregression(200, 0.8, seed) + FAULTS[name] * (seed % 4) / 6
    plain, scaled = run(y, name), run(scale * (y + 50), name)
    assert plain.passed == scaled.passed
    assert plain.pvalue == pytest.approx(scaled.pvalue, rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize(
    "y",
    [
        *(autoregression(n) for n in (6, 14, 16, 19, 37)),
        np.repeat([0.0, 1.0], 40),
        np.append(np.zeros(70), autoregression(30)),
        np.tile([1.0, 2, 4, 3], 20),
        np.eye(60)[59],
        np.eye(60)[1],
        1.5 ** np.arange(90.0) + autoregression(90),
        autoregression(45_000),
    ],
)
def test_no_series_breaks_a_check(y, trend):
    made = [run(y, name, trend) for name in NAMES]
    made.append(serial_correlation(LagRegression(y, 1, Terms(trend)), "Add lags."))
    table = checks_table(made)
    assert table["pvalue"].dropna().between(0, 1).all()
    assert (table["advice"][~table["passed"]] != "").all()


def test_a_summary_lists_the_failures_or_what_was_checked():
    passed, skipped = Check("a", True), Check.skipped("b")
    assert checks_notes([passed, skipped]) == ["Checks: none failed (a)."]
    failed = Check.from_pvalue("c", 0.001, "Type this.")
    assert checks_notes([passed, failed]) == ["Failed check (c): Type this."]
