"""JackknifeAR beside statsmodels' AutoReg."""

from functools import partial
from typing import Any

import numpy as np
from harness import Row, Scaling, beside_adfuller, faster_than, walks
from statsmodels.tsa.ar_model import AutoReg

from jkunit import JackknifeAR

SEASONAL = {"lags": [1, 12], "seasonal": True, "period": 12}


def estimates(y: np.ndarray, method: Any = "auto", **options: Any) -> Any:
    results = JackknifeAR(y, **options).fit(method)
    return results.params, results.bse


def peer_estimates(y: np.ndarray, **options: Any) -> Any:
    results = AutoReg(y, **options).fit()
    return results.params, results.bse


def summary(y: np.ndarray) -> str:
    return JackknifeAR(y).fit().summary().as_text()


def bootstrap_forecast(y: np.ndarray) -> Any:
    return JackknifeAR(y).fit().get_forecast(12, intervals="bootstrap").conf_int()


def ratios() -> list[Row]:
    rows = []
    for n in (200, 1_000_000):
        y = walks(n)
        rows += [
            faster_than(
                f"`JackknifeAR` OLS estimates and errors, 4 lags, n = {n:,}",
                partial(estimates, y, "ols", lags=4),
                "`AutoReg`",
                partial(peer_estimates, y, lags=4),
            ),
            faster_than(
                f"`JackknifeAR(y, lags=4).fit().params`, n = {n:,}",
                lambda y=y: JackknifeAR(y, lags=4).fit().params,
                "yardstick: `AutoReg`, one regression to our five",
                lambda y=y: AutoReg(y, 4).fit().params,
            ),
        ]
    return [
        *rows,
        faster_than(
            "`JackknifeAR` OLS estimates and errors, lags 1 and 12, seasonals, n = 240",
            partial(estimates, walks(240), "ols", **SEASONAL),
            "`AutoReg`",
            partial(peer_estimates, walks(240), **SEASONAL),
        ),
        beside_adfuller(
            "`JackknifeAR(y).fit().summary()` with its checks, n = 200",
            partial(summary, walks(200)),
        ),
    ]


def scaling_cases() -> list[Scaling]:
    def on_walk(work: Any, **options: Any) -> Any:
        return lambda n: partial(work, walks(n), **options)

    return [
        (
            "`JackknifeAR` estimates, 4 lags, length n",
            on_walk(estimates, lags=4),
            10**6,
        ),
        ("`JackknifeAR` summary, length n", on_walk(summary), 200),
        ("`JackknifeAR` summary by the limit, length n", on_walk(summary), 100_000),
        (
            "`JackknifeAR` bootstrap forecast, length n",
            on_walk(bootstrap_forecast),
            200,
        ),
    ]
