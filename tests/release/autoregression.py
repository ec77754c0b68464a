"""The released calls of JackknifeAR."""

import numpy as np

from jkunit import JackknifeAR
from tests.release import call
from tests.release.call import Call
from tests.samples import autoregression, macro, nile

MODEL = JackknifeAR
FEW = {"reps": 199}


def restoring(call):
    """Return the constructor's and fit's options that undo corrected defaults."""
    return {}, {"cov_type": "nonrobust", "forecasts": "as_estimated"}


def expressions(results):
    """Return the estimates, the rest of the kept figures, and those needing data."""
    estimates = ("params_ols", "subsample_params", "weights", "persistence", "m")
    fit = ("sigma2", "llf", "aic", "bic", "lags", "method", "gamma")
    inference = ("median_unbiased", "persistence_conf_int()", "half_life")
    dynamics = ("half_life_conf_int()", "impulse_responses(4)")
    if results.model.formula != "unemp ~ infl + C(quarter)":
        dynamics += ("get_forecast(3).summary_frame()",)
    return (
        (*call.ESTIMATES, *estimates, *fit),
        (*call.INFERENCE, *inference, *dynamics),
        (*call.FROM_DATA, "half_life_conf_int(0.2)", "predict(20, 22, dynamic=True)"),
    )


def walk():
    return (autoregression(80, 1.0, seed=3),)


CALLS = {
    "default": Call(lambda: (macro()["unemp"],)),
    "years": Call(lambda: ("volume", nile()), {"time": "year", "lags": 2}, FEW),
    "explosive": Call(
        lambda: (np.log(macro()["cpi"]).iloc[:80],),
        {"lags": 3, "trend": "ct"},
        FEW,
        saved=True,
    ),
    "regressors": Call(
        lambda: ("unemp ~ infl + C(quarter)", macro().iloc[:90]),
        {"lags": 2},
        FEW,
        saved=True,
    ),
    "long": Call(lambda: (autoregression(12_000, 0.999),), {"lags": 2}, FEW),
    "gamma": Call(walk, {"trend": "n"}, {"method": "min_variance", "gamma": -5, **FEW}),
    "ols_explosive": Call(
        lambda: (autoregression(60, 1.03),), {"lags": 2}, {"method": "ols", **FEW}
    ),
    **{
        rule: Call(lambda: (macro()["tbilrate"],), {"lags": rule, "trend": "ct"}, FEW)
        for rule in ("aic", "bic")
    },
    **{
        method: Call(walk, {"trend": "n", "lags": 2}, {"method": method, "m": 3, **FEW})
        for method in ("auto", "ols", "standard", "adjusted", "bias_optimal")
    },
    **{
        kind: Call(lambda: (macro()["infl"],), {"lags": 2}, {"cov_type": kind, **FEW})
        for kind in ("nonrobust", "HC0", "HC1", "HC2", "HC3")
    },
}
