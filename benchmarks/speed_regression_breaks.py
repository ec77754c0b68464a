"""Time RegressionBreakTest beside its peers."""

from functools import partial
from typing import Any

import numpy as np
import strucchange
from harness import Row, Scaling, Work, beside_adfuller, best_seconds, peak_megabytes
from scipy.signal import lfilter

from jkunit import RegressionBreakTest

BREAKPOINTS = """
seconds <- system.time(dated <- breakpoints(y ~ X, h = 0.15, breaks = 5))[["elapsed"]]
cat(seconds, breakpoints(dated, breaks = 5)$breakpoints)
"""


def regression(
    length: int, regressors: int, change: float = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """AR(1) errors and regressors. One slope is `change` over the middle third."""
    shocks = np.random.default_rng(0).normal(size=(1 + regressors, length))
    errors, *x = lfilter([1.0], [1.0, -0.5], shocks)
    return errors + change * x[0] * (
        np.arange(length) * 3 // length == 1
    ), np.transpose(x)


def default_test(length: int) -> Work:
    data = regression(length, 1)
    return lambda: RegressionBreakTest(*data).fit().pvalue


def dating(length: int) -> Work:
    data = regression(length, 2, change=1.0)
    return lambda: RegressionBreakTest(*data).fit_breaks(n_breaks=5).break_indices


def counting(length: int, **options: Any) -> Work:
    data = regression(length, 1, change=2.0)
    return lambda: RegressionBreakTest(*data, **options).fit_breaks()


def dating_row() -> Row:
    measured = "not measured: needs R with strucchange"
    if figures := strucchange.run(BREAKPOINTS, *regression(1000, 2, change=1.0)):
        np.testing.assert_array_equal(dating(1000)(), figures[1:])
        (ours,) = best_seconds(dating(1000))
        measured = f"{figures[0] / ours:,.0f}x faster ({1e3 * ours:.1f} ms)"
    label = "dating five breaks in three coefficients, T = 1,000"
    return label, "R strucchange `breakpoints`", measured


def memory_row() -> Row:
    small, large = (peak_megabytes(dating(length)) for length in (1000, 10_000))
    return (
        "peak memory of that dating, T = 10,000",
        "the same at T = 1,000",
        f"{large / small:.1f}x ({large:.1f} MB)",
    )


def ratios() -> list[Row]:
    label = "default regression break test with its bootstrap, two terms, T = 200"
    return [dating_row(), memory_row(), beside_adfuller(label, default_test(200))]


def scaling_cases() -> list[Scaling]:
    several = "regression `fit_breaks`, two breaks"
    return [
        (
            "default regression break test with its bootstrap, length T",
            default_test,
            200,
        ),
        ("dating five breaks in three coefficients, length T", dating, 1_000),
        (f"{several}, length T", counting, 200),
        (
            f"{several}, a fixed constant, length T",
            partial(counting, fixed="const"),
            100,
        ),
    ]
