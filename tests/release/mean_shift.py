"""The released calls of MeanShiftTest."""

import numpy as np

from jkunit import MeanShiftTest
from tests.release import call
from tests.release.call import Call
from tests.samples import autoregression, macro, nile

MODEL = MeanShiftTest
FEW = {"reps": 199}
STATISTICS = (
    "sup_wald",
    "mean_wald",
    "exp_wald",
    "cusum",
    "lm",
    "qll",
    "self_normalized",
    "fixed_b",
)


def restoring(call):
    """Return the constructor's and fit's options that undo corrected defaults."""
    return {}, {"pvalue": "bootstrap"}


def expressions(results):
    """Return the estimates, the rest of the kept figures, and those needing data."""
    estimates = ("break_dates", "break_indices", "n_breaks")
    inference = ("tests",)
    if hasattr(results, "break_date"):
        estimates = ("break_date", "break_index", "stat")
        inference = ("pvalue", "critical_values")
    return (
        (*call.ESTIMATES, *estimates, "long_run_variance", "lags"),
        (*call.INFERENCE, *inference, "break_conf_int()"),
        (*call.FROM_DATA, "break_conf_int(0.2)"),
    )


def river():
    return (nile().set_index("year")["volume"],)


def rate():
    return (macro()["realint"].iloc[1:],)


def weak_shift(n=90):
    return (autoregression(n, 0.4) + 0.6 * (np.arange(n) > n // 3),)


CALLS = {
    "default": Call(river),
    "formula": Call(lambda: ("volume", nile()), {"time": "year"}, FEW, saved=True),
    "asymptotic": Call(river, {}, {"pvalue": "asymptotic"}, saved=True),
    "bootstrap": Call(rate, {"trim": 0.1}, {"pvalue": "bootstrap", "rng": 3, **FEW}),
    "given_lags": Call(rate, {}, {"lags": 3, "ic": "bic", **FEW}),
    "long": Call(lambda: (autoregression(30_000, 0.5),), {}, {"pvalue": "asymptotic"}),
    "breaks": Call(rate, {}, {}, "fit_breaks"),
    "breaks_few": Call(river, {}, {"max_breaks": 3, **FEW}, "fit_breaks", saved=True),
    "breaks_given": Call(rate, {}, {"n_breaks": 2}, "fit_breaks", saved=True),
    **{
        f"{statistic}_{pvalue}": Call(
            weak_shift, {}, {"statistic": statistic, "pvalue": pvalue, **FEW}
        )
        for statistic in STATISTICS
        for pvalue in ("bootstrap", "asymptotic")
    },
    **{
        lrv: Call(weak_shift, {}, {"lrv": lrv, **FEW})
        for lrv in ("ar", "kernel", "hybrid", "iid")
    },
}
