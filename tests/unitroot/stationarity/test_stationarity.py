import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.unitroot import KPSS
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot
from statsmodels.tsa.stattools import kpss

from jkunit import StationarityTest, screen
from tests.samples import autoregression, macro, nile, words


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("lags", [None, 0, 1, 14, 202])
def test_the_statistic_equals_statsmodels_and_arch(trend, lags):
    y = np.log(macro()["realgdp"])
    results = StationarityTest(y, trend=trend, lags=lags).fit()
    assert results.lags == (4 if lags is None else lags)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of p-values beyond the table
        theirs = kpss(y, trend, results.lags)[0]
    assert results.stat == pytest.approx(theirs, abs=1e-10)
    peer = KPSS(y, lags=results.lags, trend=trend)
    assert results.stat == pytest.approx(peer.stat, abs=1e-10)


@pytest.mark.parametrize(("trend", "point"), [("c", 0.463), ("ct", 0.146)])
def test_long_white_noise_has_the_published_critical_value(trend, point):
    # Kwiatkowski et al. (1992), table 1. The quantile's error is about 2%.
    model = StationarityTest(autoregression(1000, 0), trend=trend)
    assert model.fit(reps=7999).critical_values["5%"] == pytest.approx(point, rel=0.07)


def test_the_terms_are_those_of_least_squares():
    y = pd.Series(autoregression(2000, 0.5) + 0.01 * np.arange(2000))
    results = StationarityTest(y, trend="ct").fit()
    terms = sm.add_constant(np.arange(1.0, 2001))
    ols = sm.OLS(y, terms).fit()
    np.testing.assert_allclose(results.params, ols.params)
    pd.testing.assert_series_equal(results.resid, ols.resid, check_names=False)
    np.testing.assert_allclose(results.fittedvalues + results.resid, y)
    # The long-run standard deviation is 1 / (1 - 0.5), estimated to about 6%.
    true = 2 * np.sqrt(np.diag(np.linalg.inv(terms.T @ terms)))
    np.testing.assert_allclose(results.bse, true, rtol=0.15)


@given(st.integers(0, 99), st.sampled_from([-1e-90, 3.0, 1e90]), st.floats(-1e4, 1e4))
def test_units_level_and_trend_change_nothing(seed, scale, shift):
    y = autoregression(60, 0.7, seed)
    moved = scale * (y + shift * (1 + np.arange(60) / 9))
    first, second = (StationarityTest(x, trend="ct").fit(reps=99) for x in (y, moved))
    assert second.stat == pytest.approx(first.stat, rel=1e-7)
    assert second.pvalue == first.pvalue


def rate(root, later=1.0):
    def rejects(seed):
        y = autoregression(300, root, seed)[200:] * np.where(
            np.arange(100) < 25, 1, later
        )
        return StationarityTest(y).fit(reps=99, rng=seed).pvalue <= 0.05

    return np.mean([*map(rejects, range(500))])


def test_size_and_power():
    # Three standard errors from 0.05 and 0.5. The table's test gives 0.2 on the first.
    assert 0.02 < rate(0.8) < 0.08
    assert 0.02 < rate(0.5, later=0.25) < 0.08
    assert rate(1.0) > 0.44


def test_the_bound_matters_only_below_the_persistence():
    model = StationarityTest(macro()["unemp"])
    low, usual, high, highest = (
        model.fit(max_persistence=bound, reps=499) for bound in (0, None, 0.98, 0.99)
    )
    assert usual.max_persistence == pytest.approx(1 - 1.5 / np.sqrt(203))
    assert usual.max_persistence < usual.persistence < 0.98
    assert low.pvalue < usual.pvalue < high.pvalue == highest.pvalue
    assert "at most 0.98" in high.null_hypothesis


@pytest.mark.parametrize(
    ("y", "trend", "phrase", "has_terms"),
    [
        (np.log(macro()["realgdp"]).diff(), "c", "the two tests agree", True),
        (macro()["unemp"], "c", "This is weak evidence", False),
        (np.log(macro()["realgdp"]), "c", 'refit with trend="ct"', False),
        (np.log(macro()["cpi"]), "ct", "UnitRootBreakTest", False),
        (nile()["volume"], "c", "UnitRootBreakTest(y).fit()", False),
    ],
)
def test_the_verdict_says_what_to_do_next(y, trend, phrase, has_terms):
    text = words(StationarityTest(y, trend=trend).fit(reps=499).summary())
    assert phrase in text
    assert ("std err" in text) == has_terms


def test_checks():
    y = pd.Series(
        autoregression(120, 0.5), pd.period_range("1990Q1", periods=120, freq="Q")
    )

    def failed(series, **options):
        checks = StationarityTest(series, **options).fit().checks
        return checks.index[~checks["passed"]].tolist()

    assert failed(y) == []
    assert failed(y + 0.1 * np.arange(120)) == ["trend"]
    assert failed(y + 0.1 * np.arange(120), trend="ct") == []
    assert failed(y + 2 * (y.index.quarter == 4)) == ["seasonality"]
    assert failed(y + 20 * (np.arange(120) == 50)) == ["outliers"]


def test_it_is_saved_without_its_data():
    model = StationarityTest.from_formula("volume ~ 1", nile(), time="year")
    expected, results = model.fit(reps=99), model.fit(reps=99)
    results.remove_data()
    loaded = pickle.loads(pickle.dumps(results))
    assert loaded.summary().as_text() == expected.summary().as_text()
    assert loaded.to_series().equals(expected.to_series())
    assert (len(loaded.plot().axes), len(expected.plot().axes)) == (1, 2)


def test_the_plot_takes_one_axes():
    figure, ax = pyplot.subplots()
    results = StationarityTest(nile()["volume"]).fit(reps=99)
    assert results.plot(ax) is figure
    assert ax.lines[-1].get_xdata()[0] == results.stat


def test_screen_gives_each_series_its_own_result():
    data = macro()[["unemp", "infl"]]
    table = screen(data, StationarityTest, fit_kwargs={"reps": 99}, checks=True)
    alone = StationarityTest(data["infl"]).fit(reps=99).to_series()
    assert table.loc["infl", alone.index].tolist() == alone.tolist()


@pytest.mark.parametrize(
    ("y", "options", "fitting", "message"),
    [
        (autoregression(9), {}, {}, "at least 10"),
        (autoregression(30), {"lags": 30}, {}, "at least 31.*lower lags"),
        (autoregression(30), {"lags": "auto"}, {}, "lags must be an integer"),
        (autoregression(30), {"trend": "n"}, {}, "trend must be one of 'c', 'ct'"),
        (autoregression(30), {}, {"max_persistence": 1}, "from 0 to 0.99"),
        (autoregression(3000), {}, {"reps": 10**6}, "limit.*fewer reps"),
        (np.arange(30) / 7, {"trend": "ct"}, {}, "straight line"),
        (np.arange(30) % 2, {}, {}, "exact fit"),
    ],
)
def test_bad_input_is_explained(y, options, fitting, message):
    with pytest.raises(ValueError, match=message):
        StationarityTest(y, **options).fit(**fitting)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_the_shortest_series_has_a_summary(trend):
    results = StationarityTest(autoregression(10), trend=trend).fit(reps=99)
    assert "Verdict" in words(results.summary())
