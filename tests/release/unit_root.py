"""The released calls of ADFJackknife."""

import numpy as np

from jkunit import ADFJackknife
from tests.release import call
from tests.release.call import Call
from tests.samples import autoregression, macro

MODEL = ADFJackknife
FEW = {"reps": 199}


def restoring(call):
    """Return the constructor's and fit's options that undo corrected defaults."""
    return {"detrend": "gls"}, {}


def expressions(results):
    """Return the estimates, the rest of the kept figures, and those needing data."""
    estimates = ("coef", "coef_ols", "ols_stat", "lags", "max_lags", "method", "m")
    test = ("stat", "pvalue", "ols_pvalue", "critical_values", "pvalue_method")
    return (*call.ESTIMATES, *estimates), (*call.INFERENCE, *test), call.FROM_DATA


def rate():
    return (macro()["tbilrate"].iloc[:120],)


CALLS = {
    "default": Call(lambda: (macro()["unemp"],)),
    "far_start": Call(
        lambda: (autoregression(100, 0.5) + 12 * 0.5 ** np.arange(100),),
        {},
        FEW,
        saved=True,
    ),
    "formula": Call(
        lambda: ("np.log(realgdp)", macro().iloc[:90]), {"trend": "ct"}, FEW, saved=True
    ),
    "given_lags": Call(rate, {"lags": 3}, {"m": 2, "rng": 5, **FEW}),
    "asymptotic": Call(rate, {"max_lags": 4}, {"pvalue": "asymptotic", **FEW}),
    **{
        f"{detrend}_{trend}": Call(rate, {"detrend": detrend, "trend": trend}, FEW)
        for detrend in ("gls", "ols")
        for trend in ("n", "c", "ct")
    },
    **{ic: Call(rate, {"ic": ic}, FEW) for ic in ("maic", "bic", "t-stat")},
    **{
        method: Call(rate, {}, {"method": method, **FEW})
        for method in (
            *("ols", "standard", "adjusted"),
            *("min_variance", "two_step", "intercept"),
        )
    },
}
