import re
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.adfvalues import mackinnoncrit
from statsmodels.tsa.stattools import adfuller

from jkunit import ADFJackknife, fracdiff
from jkunit.tsa.terms import Terms
from jkunit.unitroot import union, weighted
from jkunit.unitroot.null import limit_draws
from jkunit.unitroot.statistic import ADFDesign
from tests.reference import autoregression as ar
from tests.reference import unit_root as plain
from tests.samples import TERMS, autoregression, macro, words


def far_start(seed=0):
    return autoregression(120, 0.6, seed) + 12 * 0.6 ** np.arange(120)


def falling_volatility(seed, n=100):
    shocks = np.random.default_rng(seed).standard_normal(n)
    return np.cumsum(shocks / np.where(np.arange(n) < n // 4, 1, 4))


@pytest.mark.parametrize(
    ("terms", "method", "m"),
    [
        *((0, *key) for key in union._WITHOUT_TREND),
        (1, "bias_optimal", 4),
        *((2, *key) for key in union._WITH_TREND),
    ],
)
def test_the_tabulated_limits_are_those_of_the_simulation(terms, method, m):
    design = ADFDesign(terms, True, "fixed", 0, method, m)
    found = np.quantile(limit_draws(design)[:, 0], 0.05)
    # Three standard errors of that quantile of 19,999 draws.
    assert union.gls_limit(design) == pytest.approx(found, abs=0.045)


@pytest.mark.parametrize("trend", TERMS)
def test_the_union_is_the_lower_of_the_gls_statistic_and_adfullers(trend):
    for y in (far_start(), macro()["unemp"]):
        both = ADFJackknife(y, trend=trend, detrend="union", max_lags=8).fit()
        gls = ADFJackknife(y, trend=trend, detrend="gls", max_lags=8).fit()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            classical = adfuller(y, 8, trend)[0]
        limit = union.gls_limit(gls._estimate.design)
        shifted = classical - mackinnoncrit(1, trend)[1] + limit
        assert both.stat == pytest.approx(min(gls.stat, shifted), abs=0.005)


def test_a_method_without_a_tabulated_limit_simulates_it():
    results = ADFJackknife(far_start()).fit("standard", m=5, reps=199)
    assert (results.detrend, results.pvalue) == ("union", 0.005)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_auto_moves_for_a_far_start_and_keeps_the_gls_regression(trend):
    auto, both, gls = (
        ADFJackknife(far_start(), trend=trend, detrend=detrend).fit()
        for detrend in ("auto", "union", "gls")
    )
    assert (auto.detrend, gls.detrend) == ("union", "gls")
    assert auto.pvalue == both.pvalue < 0.01 < 0.05 < gls.pvalue
    for name in ("coef", "coef_ols", "ols_stat", "ols_pvalue", "lags"):
        assert getattr(auto, name) == pytest.approx(getattr(gls, name), rel=1e-10)
    text = words(auto.summary())
    for part in ("Jackknife DF-GLS", "Classical ADF", 'detrend="gls"', "is rejected"):
        assert part in text
    assert f"Union {auto.stat:.3f}" in text


def test_auto_is_the_gls_test_for_nearly_all_random_walks():
    fits = [ADFJackknife(autoregression(100, 1, seed)).fit() for seed in range(300)]
    assert np.mean([fit.detrend == "gls" for fit in fits]) >= 0.95
    gls = ADFJackknife(autoregression(100, 1, 0), detrend="gls").fit()
    assert (fits[0].pvalue, fits[0].critical_values) == (
        gls.pvalue,
        gls.critical_values,
    )


def test_falling_volatility_is_not_taken_for_a_far_start():
    fits = [ADFJackknife(falling_volatility(seed)).fit() for seed in range(300)]
    # The classical statistic alone passes its 1% value for a fifth of them.
    assert np.mean([fit.detrend == "union" for fit in fits]) < 0.05


def test_slowing_growth_is_not_taken_for_a_far_start():
    y = 10 * np.sqrt(np.arange(1, 201)) + 0.3 * autoregression(200, 1)
    assert ADFJackknife(y, detrend="union").fit()._estimate.classical < -5
    assert ADFJackknife(y).fit().detrend == "gls"


@pytest.mark.filterwarnings("ignore:The first value")
@pytest.mark.parametrize("d", [0.6, 1])
@pytest.mark.parametrize("level", [100, 10_000])
def test_a_differenced_price_is_rejected_despite_its_first_value(d, level):
    for seed in range(5):
        y = fracdiff(level + autoregression(300, 1, seed), d)
        assert ADFJackknife(y).fit(reps=199).pvalue <= 0.05


def test_the_unions_bootstrap_nears_its_limit():
    model = ADFJackknife(autoregression(1000, 1), detrend="union", lags=0)
    critical = model.fit(pvalue="asymptotic").critical_values["5%"]
    share = np.mean(model.fit(reps=4999)._null.draws < critical)
    error = np.sqrt(0.0475 / 4999 + 0.0475 / 19_999)
    assert share == pytest.approx(0.05, abs=3 * error)


@pytest.mark.parametrize("trend", TERMS)
@pytest.mark.parametrize("n", [60, 9000])
def test_the_weighted_regression_equals_the_twin(trend, n):
    y = falling_volatility(1, n) + 0.2 * autoregression(n, 0, 5)
    found = weighted.weighted_statistic(y, Terms(trend), 3)
    assert found == pytest.approx(ar.level_t(*plain.weighted(y, TERMS[trend], 3)))
    z, lagged, response = plain.weighted(y, TERMS[trend], 6)
    both = np.column_stack([lagged, response])
    both = both - z @ ar.least_squares(z, both)
    order = plain.best_lag(both[:, :-1], both[:, -1], "maic")
    expected = ar.slopes(*ar.design(y, order, TERMS[trend]))[1:]
    assert_allclose(weighted.weighted_sieve(y, Terms(trend), 6).coefficients, expected)


@given(
    values=st.lists(st.sampled_from([0.0, 0, 1, 2, -1, 50]), min_size=3, max_size=60),
    trend=st.sampled_from(list(TERMS)),
    detrend=st.sampled_from(["auto", "union"]),
    method=st.sampled_from(["auto", "ols"]),
)
def test_coarse_and_short_series_give_a_pvalue_or_a_reason(
    values, trend, detrend, method
):
    try:
        results = ADFJackknife(values, trend=trend, detrend=detrend).fit(
            method, reps=19
        )
    except ValueError as error:
        assert re.search("too short|constant|exact", str(error))  # noqa: PT017
    else:
        assert 0 < results.pvalue <= 1
        assert not np.isnan(results.stat)
        assert "Verdict" in words(results.summary())
