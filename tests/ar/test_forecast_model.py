"""Forecasts that do not explode, their bootstrap intervals, and the summary's words."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from jkunit import JackknifeAR
from jkunit.tsa.roots import largest_root
from tests.reference import autoregression as plain
from tests.samples import TERMS, autoregression, macro, words


def overshooting(**options):
    """Return the first random walk that only the jackknife makes explosive."""
    models = (JackknifeAR(autoregression(60, 1, seed), **options) for seed in range(99))
    fits = (model.fit("standard", reps=199) for model in models)
    return next(x for x in fits if x.persistence > 1.01 and x.persistence_ols < 1)


@pytest.mark.parametrize("trend", TERMS)
@pytest.mark.parametrize("lags", [1, 3])
def test_an_overshoot_is_capped_as_in_the_twin(trend, lags):
    results = overshooting(trend=trend, lags=lags)
    y, params = results.model.endog, results.forecast_params
    assert_allclose(
        params, plain.given_persistence(y, lags - 1, TERMS[trend], 1), atol=1e-9
    )
    row = [*[1, 61][: TERMS[trend]], *y[: -lags - 1 : -1]]
    assert results.forecast()[0] == pytest.approx(params @ row)
    assert np.ptp(results.impulse_responses(400)[-50:]) < 1e-6
    assert results.half_life == np.inf
    assert_allclose(results.predict()[lags:], results.fittedvalues)
    assert "forecast_params, which differ" in words(results.summary())
    kept = results.model.fit("standard", forecasts="as_estimated")
    assert_allclose(kept.forecast_params, results.params)
    assert "Forecasts will diverge" in words(kept.summary())


def test_a_capped_walk_has_the_textbook_forecast_and_variance():
    results = overshooting(trend="ct")
    y, steps = results.model.endog, np.arange(1, 7)
    forecast = results.get_forecast(6)
    assert_allclose(forecast.predicted_mean, y[-1] + np.diff(y).mean() * steps)
    assert_allclose(forecast.var_pred_mean, np.diff(y).var() * steps)


def test_stable_models_and_least_squares_are_left_alone():
    stable = JackknifeAR(macro()["unemp"], lags=2).fit()
    explosive = JackknifeAR(autoregression(60, 1.03), lags=2).fit("ols")
    for results in (stable, explosive):
        assert_allclose(results.forecast_params, results.params, rtol=0)
        assert "forecast_params" not in words(results.summary())


def test_a_bubble_is_forecast_to_grow():
    results = JackknifeAR(np.abs(autoregression(100, 1.05, seed=1))).fit()
    assert_allclose(results.forecast_params, results.params_ols)
    growth = np.diff(np.log(results.forecast(12)))
    assert_allclose(growth, np.log(1.05), atol=0.01)
    assert "those of OLS" in words(results.summary())


@given(seed=st.integers(0, 500), root=st.sampled_from([-1.0, 0.9, 1.0]))
def test_only_a_bubble_explodes_and_units_do_not_matter(seed, root):
    y = autoregression(45, root, seed)
    results, moved = (
        JackknifeAR(z, lags=4, trend="ct").fit() for z in (y, 7 - 1e6 * y)
    )
    if not np.allclose(results.forecast_params, results.params_ols):
        assert largest_root(results.forecast_params[2:]) < 1 + 1e-6
    assert_allclose((7 - moved.forecast(8)) / 1e6, results.forecast(8), atol=1e-6)


def test_explosive_short_run_terms_leave_a_finite_half_life():
    fits = (JackknifeAR(autoregression(45, 0.7, s), lags=5).fit() for s in range(999))
    results = next(x for x in fits if x.persistence < 0.95 and abs(x.roots[0]) < 1)
    expected = plain.given_persistence(results.model.endog, 4, 1, results.persistence)
    assert_allclose(results.forecast_params, expected)
    assert results.half_life < 100


def test_the_summary_says_which_figure_to_report():
    told = []
    for column in ("realgdp", "cpi", "m1", "pop", "unemp", "infl", "realint"):
        results = JackknifeAR(macro()[column][:120]).fit(reps=199)
        lower, upper = results.persistence_conf_int()
        advice = f"Report the median-unbiased estimate, {results.median_unbiased:.4f}"
        told.append(advice in words(results.summary()))
        assert told[-1] != (lower <= results.persistence <= upper)
    assert len(set(told)) == 2


def test_the_jackknife_covariance_follows_its_formula():
    y = macro()["unemp"].to_numpy()
    results = JackknifeAR(y, lags=2).fit()
    x, _ = plain.levels_design(y, [1, 2], np.ones(203))
    correction = results.params - results.params_ols
    expected = np.linalg.inv(x.T @ x) * results.ssr / results.df_resid
    assert results.cov_type == "jackknife"
    assert_allclose(results.cov_params(), expected + np.outer(correction, correction))
    plain_fit, least = results.model.fit(cov_type="nonrobust"), results.model.fit("ols")
    assert_allclose(plain_fit.bse, least.bse)


def test_bootstrap_intervals_reach_the_normal_ones_in_a_long_sample():
    x = np.random.default_rng(5).standard_normal(3006)
    y = 3 + autoregression(3000, 0.6) + 0.5 * x[:3000]
    results = JackknifeAR(y, x[:3000], lags=[1, 3], seasonal=True, period=4).fit(
        reps=999
    )
    normal, drawn = (
        results.get_forecast(6, x[3000:], intervals=kind)
        for kind in ("normal", "bootstrap")
    )
    assert_allclose(drawn.predicted_mean, normal.predicted_mean)
    # Four Monte Carlo errors of a standard deviation, and of a tenth quantile.
    assert_allclose(drawn.se_mean, normal.se_mean, rtol=0.09)
    assert_allclose(drawn.conf_int(0.2), normal.conf_int(0.2), atol=0.22 * 1.3)


def test_bootstrap_intervals_cover_a_short_walk_with_a_trend():
    covered = []
    for seed in range(100):
        y = autoregression(72, 1, seed)
        results = JackknifeAR(y[:60], trend="ct").fit(reps=99, rng=seed)
        lower, upper = results.get_forecast(12, intervals="bootstrap").conf_int()[-1]
        covered.append(lower <= y[-1] <= upper)
    assert np.mean(covered) > 0.9 - 2 * 0.03  # two Monte Carlo errors


def test_bootstrap_intervals_repeat_and_have_limits():
    results = JackknifeAR(macro()["unemp"]).fit(reps=99)
    first, second = (results.get_forecast(3, intervals="bootstrap") for _ in range(2))
    assert first.summary_frame().equals(second.summary_frame())
    with pytest.raises(ValueError, match="Raise reps"):
        first.conf_int(0.001)
    with pytest.raises(ValueError, match="202,020 steps at most"):
        JackknifeAR(autoregression(50)).fit(reps=99).get_forecast(
            300_000, intervals="bootstrap"
        )
    with pytest.raises(ValueError, match="intervals must be"):
        results.get_forecast(3, intervals="wide")
    results.remove_data()
    with pytest.raises(ValueError, match="remove_data"):
        results.get_forecast(3, intervals="bootstrap")
