"""Lag lists, seasonals, a formula's own lags, and blocks round a flat stretch."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.arima_process import arma_impulse_response

from jkunit import JackknifeAR, screen
from tests.reference import autoregression as plain
from tests.samples import autoregression, macro, words


@pytest.mark.parametrize("lags", [[1, 2], [1, 4], [3], [2, 5, 60]], ids=str)
def test_the_jackknife_equals_the_twin(lags):
    y = macro()["unemp"]
    results = JackknifeAR(y, lags=lags, trend="ct", seasonal=True).fit(reps=99)
    others = np.column_stack([np.arange(203), np.eye(4)[np.arange(203) % 4]])
    cuts = plain.edges(results.nobs, 4)
    expected = plain.jackknife_lags(y.to_numpy(), lags, others, cuts)
    assert_allclose(results.params[[f"unemp.L{lag}" for lag in lags]], expected)
    assert results.persistence == pytest.approx(expected.sum())
    lower, upper = results.persistence_conf_int()
    assert lower < results.median_unbiased < upper


def test_dynamics_put_each_lag_in_its_place():
    results = JackknifeAR(macro()["infl"], lags=[1, 4]).fit(reps=99)
    polynomial = [1, -results.params.iloc[1], 0, 0, -results.params.iloc[2]]
    responses = arma_impulse_response(polynomial, [1], 200)
    assert_allclose(results.impulse_responses(199), responses)
    assert int(results.half_life) == np.flatnonzero(responses >= 0.5)[-1]
    assert "Lags: [1, 4]" in words(results.summary())
    assert "With gaps in the lags" in words(results.summary())
    table = screen(
        macro()[["infl", "unemp"]], JackknifeAR, model_kwargs={"lags": [1, 4]}
    )
    assert table.loc["infl", "persistence"] == results.persistence


@given(seed=st.integers(0, 99), swing=st.floats(-50, 50))
def test_a_seasonal_pattern_changes_no_estimate(seed, swing):
    y = autoregression(90, 0.9, seed)
    calm, swinging = (
        JackknifeAR(z, lags=[1, 3], seasonal=True, period=4).fit()
        for z in (y, y + swing * (np.arange(90) % 4) ** 2)
    )
    assert_allclose(swinging.params[4:], calm.params[4:], atol=1e-8)


def test_no_lags_is_a_plain_regression():
    results = JackknifeAR(macro()["infl"], lags=0).fit()
    assert (results.method, results.persistence, results.half_life) == ("ols", 0, 0)
    assert_allclose(results.forecast(2), macro()["infl"].mean())
    assert "nothing to jackknife" in words(results.summary())
    assert not results.checks.loc["serial_correlation", "passed"]
    assert len(results.plot().axes) == 2
    limits = results.get_forecast(1, intervals="bootstrap").conf_int(0.2).iloc[0]
    assert_allclose(limits, macro()["infl"].quantile([0.1, 0.9]), atol=0.7)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lags": [1, 1]}, "twice"),
        ({"lags": [0, 1]}, "Each of lags must be an integer from 1 to 250"),
        ({"lags": [1, 9], "max_lags": 4}, "from 1 to 4"),
        ({"lags": [1, 200]}, "too short"),
        ({"seasonal": True, "period": 120}, "too short.*no seasonals"),
        ({"seasonal": True, "exog": macro()["quarter"]}, "or the seasonals"),
        ({"lags": [1, 3], "exog": macro()["unemp"].shift(3)}, "or its lags"),
    ],
)
def test_bad_specifications(options, message):
    with pytest.raises(ValueError, match=message):
        JackknifeAR(macro()["unemp"], **options).fit()


def test_closed_gaps_would_shift_the_seasons():
    y = macro()["unemp"].mask(np.arange(203) == 50)
    with pytest.raises(ValueError, match="shift the seasons"):
        JackknifeAR(y, seasonal=True, missing="drop")


def test_a_formulas_own_lag_is_a_lag_under_its_own_name():
    past, ahead = macro()[:190], macro()[190:]
    formula = "unemp ~ infl + unemp.shift(4) + tbilrate"
    folded = pickle.loads(pickle.dumps(JackknifeAR.from_formula(formula, past).fit()))
    listed = JackknifeAR.from_formula(
        "unemp ~ infl + tbilrate", past, lags=[1, 4]
    ).fit()
    names = ["const", "unemp.L1", "infl", "unemp.shift(4)", "tbilrate"]
    assert list(folded.params.index) == names
    assert_allclose(folded.conf_int(), listed.conf_int().iloc[[0, 1, 3, 2, 4]])
    assert_allclose(
        folded.predict(150, dynamic=True), listed.predict(150, dynamic=True)
    )
    assert_allclose(
        folded.forecast(9, ahead.assign(unemp=0)), listed.forecast(9, ahead)
    )


def test_a_formula_may_name_the_first_lag():
    results = JackknifeAR.from_formula("unemp ~ unemp.shift(1)", macro()).fit()
    plain_fit = JackknifeAR(macro()["unemp"]).fit()
    assert results.params["unemp.shift(1)"] == plain_fit.persistence
    assert_allclose(results.forecast(3, macro()), plain_fit.forecast(3))


def test_a_criterion_chooses_beside_a_formulas_own_lag():
    y = macro()["infl"]
    lists = [[*range(1, p + 1), 8] for p in range(1, 6)]
    best = min(lists, key=lambda lags: AutoReg(y, lags).fit().bic)
    options = {"lags": "bic", "max_lags": 5}
    model = JackknifeAR.from_formula("infl ~ infl.shift(8)", macro(), **options)
    assert model.ar_lags == best


def pegged(start, stop):
    y = 5 + autoregression(160, 0.8)
    y[start:stop] = 5.0
    return pd.Series(y, pd.period_range("2000-01", periods=160, freq="M"))


@pytest.mark.parametrize("lags", [[1], [1, 2], [1, 3]], ids=str)
@pytest.mark.parametrize("flat", [(0, 50), (30, 130), (100, 160)])
def test_blocks_are_cut_round_a_flat_stretch(flat, lags):
    y = pegged(*flat)
    results = pickle.loads(pickle.dumps(JackknifeAR(y, lags=lags).fit(reps=99)))
    moving = np.flatnonzero(np.diff(y)[max(lags) - 1 :])
    shares = plain.edges(len(moving), 4)
    cuts = [0, *moving[shares[1:-1]], results.nobs]
    expected = plain.jackknife_lags(y.values, lags, np.ones(160), cuts, np.diff(shares))
    assert_allclose(results.params.iloc[1:], expected)
    assert "The series is flat" in words(results.summary())
    assert len(results.plot().axes[0].collections[0].get_segments()) == 4
    with pytest.raises(ValueError, match="smaller m"):
        JackknifeAR(y, lags=lags).fit(m=4)


def test_a_series_that_hardly_moves_gets_least_squares():
    results = JackknifeAR(pegged(0, 152)).fit(reps=99)
    assert (results.method, results.cov_type) == ("ols", "nonrobust")
    assert "too rarely for other blocks" in words(results.summary())
