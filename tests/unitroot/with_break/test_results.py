import io
import pickle
import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from jkunit import (
    ADFJackknife,
    UnitRootBreakResults,
    UnitRootBreakTest,
    datasets,
    screen,
)
from tests.reference import unit_root_break as reference
from tests.samples import autoregression, macro, nile, words

STATISTICS = ["gls", "zivot_andrews"]
TIME = np.arange(120)


def gdp(statistic="gls", **options):
    model = UnitRootBreakTest(np.log(macro()["realgdp"]), trend="ct", **options)
    return model.fit(statistic, reps=199)


def test_the_nile_is_stationary_around_its_fall_in_1898():
    results = UnitRootBreakTest.from_formula("volume", nile(), time="year").fit(
        reps=199
    )
    assert (results.break_date, results.break_index) == (1898, 28)
    assert results.pvalue == 1 / 200
    assert results.checks["passed"].all()
    assert "MeanShiftTest(y).fit()" in words(results.summary())


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_trend_is_that_of_gls_at_the_date(statistic):
    results, y = gdp(statistic), np.log(macro()["realgdp"])
    dates = range(30, 174) if statistic == "gls" else [results.break_index]
    _, params, residuals = reference.fit_trend(y.to_numpy(), "ct", "both", dates)
    names = ["const", "trend", "level_shift", "slope_shift"]
    pd.testing.assert_series_equal(results.trend_params, pd.Series(params, names))
    assert_allclose(y - results.broken_trend, residuals, atol=1e-10)


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_regression_is_that_of_ols(statistic):
    results, y = gdp(statistic, lags=2), np.log(macro()["realgdp"])
    if statistic == "gls":
        y = y - results.broken_trend
    columns = [y.shift(), y.diff().shift(), y.diff().shift(2)]
    if statistic != "gls":
        columns.append(reference.terms(len(y), "ct", "both", results.break_index))
    ols = sm.OLS(y.diff()[3:], np.column_stack(columns)[3:]).fit()
    assert_allclose(results.params, ols.params, rtol=1e-7)
    assert_allclose(results.bse, ols.bse, rtol=1e-7)
    pd.testing.assert_series_equal(results.resid, ols.resid, atol=1e-10)
    assert (results.nobs, results.df_resid) == (ols.nobs, ols.df_resid)
    assert results.stat == pytest.approx(ols.tvalues.iloc[0])
    assert results.stat == pytest.approx(results.path[results.break_date])
    assert results.pvalues["Level.L1"] == results.pvalue


def test_a_long_path_is_thinned_around_the_break_date():
    results = UnitRootBreakTest(autoregression(6600), lags=0).fit()
    assert 2000 < len(results.path) < 2500
    assert np.isclose(results.path, results.stat, rtol=1e-12, atol=0).any()


@pytest.mark.parametrize("root", [0.3, 0.8, 1.0])
def test_the_interval_excludes_a_unit_root_when_the_test_does(root):
    results = UnitRootBreakTest(autoregression(120, root)).fit(reps=199)
    lower, upper = results.conf_int(0.1)[0]
    assert lower < results.coef < upper
    assert (upper < 0) == (results.pvalue <= 0.05)


def test_the_summary_says_what_the_test_without_a_break_finds():
    y = autoregression(120, 0.5) + 8 * (TIME >= 60)
    pvalue = ADFJackknife(y, detrend="union").fit(reps=199).pvalue
    text = words(UnitRootBreakTest(y).fit(reps=199).summary())
    assert f"Without a break it is not (union test, p-value {pvalue:.3f})" in text
    assert "Nor is it without a break" in words(gdp().summary())
    growth = np.log(macro()["realgdp"]).diff()
    assert "So it is without" in words(
        UnitRootBreakTest(growth).fit(reps=199).summary()
    )


def test_the_summary_sends_a_needless_break_to_the_plain_test():
    fits = (UnitRootBreakTest(autoregression(120, 0.85, seed)) for seed in range(20))
    texts = ((model, words(model.fit(reps=199).summary())) for model in fits)
    model, text = next(pair for pair in texts if "report that test" in pair[1])
    call = re.search(r"report that test: (.*?\.fit\(\))", text)[1]
    assert eval(call, {"ADFJackknife": ADFJackknife, "y": model.endog}).pvalue < 0.1


def test_the_summary_says_when_steps_may_reverse():
    shocks = np.random.default_rng(0).normal(size=200)
    for ma in (0.0, -0.6):
        results = UnitRootBreakTest(lfilter([1, ma], [1, -1], shocks)).fit(reps=99)
        assert ("measured with noise" in words(results.summary())) == (ma < 0)


@pytest.mark.parametrize(
    ("country", "rejects", "note"),
    [
        ("FRA", True, "If it could be one, the p-value is"),
        ("PRT", False, "If you can rule it out, the p-value is"),
    ],
)
def test_a_verdict_that_turns_on_reversal_gives_both_pvalues(country, rejects, note):
    levels = datasets.load_pwt().query("isocode == @country")["log_rgdp_pc"]
    results = UnitRootBreakTest(levels.diff().to_numpy()).fit(reps=399)
    other = float(re.search(note + r" <?([\d.]+) instead", words(results.summary()))[1])
    assert (results.pvalue <= 0.05, other > 0.05) == (rejects, rejects)


def test_a_break_beyond_the_trimming_is_pointed_out():
    y = autoregression(120, 0.2) + 8 * (TIME >= 110)
    assert "Refit with trim=10." in words(UnitRootBreakTest(y).fit(reps=99).summary())
    assert UnitRootBreakTest(y, trim=10).fit().break_index == 110
    assert "Refit with trim" not in words(gdp().summary())


def test_a_given_date_comes_with_its_condition():
    assert "1973Q4 (given)" in words(gdp(at="1973Q4").summary())
    assert "not picked by looking" in words(gdp(at="1973Q4").summary())


@pytest.mark.parametrize(
    ("added", "failed"),
    [
        (0.0, []),
        (12.0 * (TIME == 20), ["outliers"]),
        (2.0 * (TIME % 4 == 0), ["seasonality"]),
        (0.5 * TIME, ["trend"]),
        (4.0 * (TIME >= 90), ["stability"]),
    ],
)
def test_checks_pass_the_break_and_catch_the_rest(added, failed):
    y = autoregression(120, 0.3) + 15 * (TIME >= 50) + added
    checks = UnitRootBreakTest(y).fit().checks
    assert checks.index[~checks["passed"]].tolist() == failed


def test_a_drift_overrides_the_verdict():
    results = UnitRootBreakTest(np.log(macro()["realgdp"])).fit(reps=99)
    assert "But the series drifts" in words(results.summary())


@pytest.mark.parametrize("remove_data", [False, True])
@pytest.mark.parametrize("statistic", STATISTICS)
def test_saving_keeps_every_figure(statistic, remove_data):
    expected, file = gdp(statistic), io.BytesIO()
    gdp(statistic).save(file, remove_data)
    file.seek(0)
    for loaded in UnitRootBreakResults.load(file), pickle.loads(pickle.dumps(expected)):
        assert loaded.summary(0.1).as_text() == expected.summary(0.1).as_text()
        for name in ("path", "broken_trend", "trend_params", "params"):
            assert getattr(loaded, name).equals(getattr(expected, name))
        pyplot.close(loaded.plot())


def test_plot_shows_the_series_its_trend_and_the_date():
    results = UnitRootBreakTest(autoregression(120, 0.5) + 8 * (TIME >= 60)).fit(
        reps=99
    )
    figure = results.plot()
    series, before, after, date = figure.axes[0].lines
    assert_allclose(series.get_ydata(), results.model.endog)
    assert_allclose([*before.get_ydata(), *after.get_ydata()], results.broken_trend)
    assert date.get_xdata()[0] == 59
    assert len(figure.axes) == 2
    pyplot.close(figure)


def test_screen_gives_each_series_its_own_row():
    data = np.log(macro()[["realgdp", "realcons"]])
    options = {"model_kwargs": {"trend": "ct"}, "fit_kwargs": {"reps": 199}}
    table = screen(data, UnitRootBreakTest, **options)
    row = gdp().to_series()
    assert table.loc["realgdp", row.index].tolist() == row.tolist()
