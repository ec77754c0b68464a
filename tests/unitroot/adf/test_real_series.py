"""Seasons, flat stretches, and what the summary says when an assumption fails."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from jkunit import ADFJackknife, JackknifeAR, UnitRootBreakTest
from tests.samples import TERMS, autoregression, macro, words

PATTERN = 3 * np.random.default_rng(1).standard_normal(12)


def monthly(values):
    return pd.Series(values, pd.period_range("2000-03", periods=len(values), freq="M"))


def pegged(start, stop, seed=0):
    steps = autoregression(160, 0, seed)
    steps[start:stop] = 0
    return 2 + steps.cumsum()


@pytest.mark.parametrize("trend", TERMS)
@pytest.mark.parametrize("detrend", ["gls", "ols", "union"])
def test_a_seasonal_pattern_changes_nothing(trend, detrend):
    y = autoregression(125, 0.9)
    before, after = (
        ADFJackknife(monthly(z), trend=trend, detrend=detrend, seasonal=True).fit(
            reps=99
        )
        for z in (y, y + np.resize(PATTERN, 125))
    )
    assert after.stat == pytest.approx(before.stat, abs=1e-9)
    assert after.pvalue == before.pvalue
    assert_allclose(after.resid, before.resid, atol=1e-9)
    assert "Seasons: 12" in words(after.summary())


def test_the_seasonal_interval_is_jackknife_ars():
    y = monthly(autoregression(120, 0.7) + np.resize(PATTERN, 120))
    results = ADFJackknife(y, seasonal=True, lags=1).fit(reps=199)
    other = JackknifeAR(y, seasonal=True, lags=2).fit(reps=199)
    assert_allclose(results.conf_int().iloc[0] + 1, other.persistence_conf_int())


def test_size_holds_with_seasons():
    walks = np.random.default_rng(0).standard_normal((400, 96)).cumsum(axis=1)
    models = [ADFJackknife(y, seasonal=True, period=12) for y in walks]
    rate = np.mean([x.fit(reps=99, rng=j).pvalue <= 0.05 for j, x in enumerate(models)])
    assert rate == pytest.approx(0.05, abs=3 * np.sqrt(0.0475 / 400))


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (autoregression(60), {}, "period=12"),
        (autoregression(35), {"period": 12}, "at least 36 .* seen 3 times"),
        (autoregression(60), {"period": 1}, "from 2 to 366"),
        (np.resize(PATTERN, 60), {"period": 12}, "exact"),
        (np.resize(PATTERN - PATTERN.mean(), 60), {"period": 12}, "exact"),
        (
            np.insert(autoregression(60), 9, np.nan),
            {"period": 4, "missing": "drop"},
            "season",
        ),
    ],
)
def test_seasons_that_cannot_be_fitted_are_refused(y, options, message):
    with pytest.raises(ValueError, match=message):
        ADFJackknife(y, seasonal=True, **options).fit()


@pytest.mark.parametrize("trend", TERMS)
@pytest.mark.parametrize("detrend", ["auto", "ols", "union"])
def test_a_flat_stretch_takes_fewer_blocks_or_none(trend, detrend):
    model = ADFJackknife(pegged(110, 160), trend=trend, detrend=detrend, lags=1)
    results = model.fit(reps=199)
    assert (results.m, results.pvalue) == (3, model.fit(m=3, reps=199).pvalue)
    assert re.search(r"flat, .* 120 to 159.* uses 3 blocks", words(results.summary()))
    with pytest.raises(ValueError, match="no variation"):
        model.fit(m=4)
    model = ADFJackknife(pegged(60, 160), trend=trend, detrend=detrend)
    results = model.fit(reps=199)
    assert (results.method, results.pvalue) == (
        "ols",
        model.fit("ols", reps=199).pvalue,
    )
    assert "without the jackknife" in words(results.summary())


def test_the_checks_are_lazy_and_pass_for_a_random_walk():
    results = ADFJackknife(monthly(autoregression(150, 1))).fit()
    assert results.pvalue > 0.05
    assert "_checks" not in results._results._stored
    assert list(results.checks.index) == [
        "outliers",
        "seasonality",
        "trend",
        "stability",
    ]
    assert results.checks["passed"].all()
    assert (
        "trend" not in ADFJackknife(autoregression(80), trend="ct").fit().checks.index
    )


@pytest.mark.parametrize(
    ("name", "added"),
    [("seasonality", np.resize(PATTERN, 150)), ("trend", 0.5 * np.arange(150))],
)
def test_the_advice_of_a_failed_check_mends_it(name, added):
    y = autoregression(150, 1) + added
    passed, _, advice = ADFJackknife(y).fit().checks.loc[name]
    assert not passed
    options = eval(f"dict({re.search('Refit with (.*)[.]', advice)[1]})")
    assert ADFJackknife(y, **options).fit().checks["passed"].all()


def test_the_verdict_heeds_a_drift():
    text = words(ADFJackknife(np.log(macro()["realgdp"])).fit().summary())
    assert "fails the check of the trend" in text
    assert "median-unbiased" not in text


def test_a_likely_break_points_to_a_test_that_rejects():
    y = monthly(autoregression(120, 0.5) + 7 * (np.arange(120) >= 60))
    text = words(ADFJackknife(y).fit().summary())
    assert re.search("not rejected .* break around 2005-0[1-3]", text)
    call = re.search(r"UnitRootBreakTest\(.*?\)\.fit\(\)", text)[0]
    assert eval(call, {"UnitRootBreakTest": UnitRootBreakTest, "y": y}).pvalue < 0.05
    assert "UnitRootBreakTest" not in words(ADFJackknife(y[:55]).fit().summary())


def test_a_rejection_by_the_jackknife_alone_is_disowned():
    results = ADFJackknife(np.log(macro()["pop"]), lags=1).fit()
    assert results.pvalue <= 0.05 < 0.2 < results.ols_pvalue
    assert 'Report fit("ols")' in words(results.summary())


def test_a_coefficient_outside_its_interval_names_the_root_to_report():
    y = autoregression(120, 0.6) + 12 * 0.6 ** np.arange(120)
    results = ADFJackknife(y, lags=0).fit()
    assert results.coef > results.conf_int()[0, 1]
    text = words(results.summary())
    assert f"median-unbiased root {JackknifeAR(y).fit().median_unbiased:.4f}" in text
    results.remove_data()
    assert words(pickle.loads(pickle.dumps(results)).summary()) == text
