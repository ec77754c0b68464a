"""The share of one core's peak that the two main bootstrap kernels reach.

The peak is the best rate of BLAS's matrix product, which is nearly all fused
multiply-adds. Each kernel's arithmetic is counted from its source, with a multiply-add
as two operations. Loads, stores and comparisons count for nothing.
"""

import numpy as np
from harness import Work, best_seconds, print_table, use_one_thread
from scipy.signal import lfilter

from jkunit._cext.break_scan import replicated_maxima
from jkunit.bootstrap.replications import random_bits
from jkunit.bootstrap.sieve import RUN_IN, wild_sieve
from jkunit.tsa.blocks import DEFAULT_BLOCKS, default_max_order
from jkunit.tsa.long_run_variance import LagRule
from jkunit.tsa.segments import step_squares
from jkunit.unitroot.statistic import ORDER, ADFDesign, kernel_for

LENGTH = 200
BOUNDS = """
Unit root: half of the arithmetic is the lag search's products, all multiply-adds. The
rest is bound by stores and waits: a path is a chain in time, replications are copied
to be grouped by their lags, and detrending and elimination store a value for every
few operations.

Mean shift: four fifths is a 6 x 6 and a 3 x 3 factorisation at each date. Each is a
chain of divisions, half of its operations are not fused, and it overflows the
registers."""


def matrix_product(size: int = 600) -> tuple[Work, float]:
    a, b, out = np.random.default_rng(0).standard_normal((3, size, size))
    return lambda: np.matmul(a, b, out=out), 2.0 * size**3


def regressions(rows: int, order: np.ndarray | int, count: int = 1) -> np.ndarray:
    """Count the operations of `count` regressions that share out `rows`."""
    width = order + 2
    shifted_products = 2 * order * (order + 1) + 5 * order
    elimination = (width**3 - width) / 3 + width * (width + 1) / 2
    return np.asarray(2 * rows * width + count * (shifted_products + elimination))


def unit_root_kernel(reps: int = 2000) -> tuple[Work, float]:
    """The default test of a random walk."""
    rng, most = np.random.default_rng(0), default_max_order(LENGTH, 0)
    kernel = kernel_for(ADFDesign(1, True, "aic", most, "bias_optimal", DEFAULT_BLOCKS))
    shocks, bits = rng.standard_normal(LENGTH), random_bits(rng, reps, LENGTH)

    def work() -> np.ndarray:
        return kernel.on_sieve(np.empty(0), 0.0, shocks, bits)

    orders = work()[:, ORDER]
    rows = LENGTH - orders - 1
    path, mean, detrending = 4 * LENGTH, 2 * LENGTH, 2 * 4 * LENGTH
    search = regressions(LENGTH - most - 1, most) + 7 * (most + 1)
    test = regressions(rows, orders) + regressions(rows, orders, DEFAULT_BLOCKS)
    return work, float(np.sum(path + mean + detrending + search + test))


def mean_shift_kernel(first: int = 30, reps: int = 432) -> tuple[Work, float]:
    """The default test, with the two lags that most fits take."""
    rng = np.random.default_rng(0)
    y = lfilter([1.0], [1.0, -0.5], rng.standard_normal(LENGTH))
    sieve, settings = (
        wild_sieve(y - y.mean(), LagRule(2, 2)),
        LagRule().settings(LENGTH),
    )
    weights = 1 / step_squares(LENGTH, slice(first, LENGTH - first + 1))

    def work() -> np.ndarray:
        return replicated_maxima(sieve.wild(rng, reps), first, *settings, True, weights)

    path, sums, kurtosis = 7 * (RUN_IN + LENGTH), 19 * LENGTH, 4 * 9 * LENGTH
    score, products, lag_choice, refit = 2, 116, 185, 80
    dates = (score + products + lag_choice + refit) * len(weights)
    return work, reps * (path + sums + kurtosis + dates)


def main() -> None:
    use_one_thread()
    cases = {
        "matrix product (the peak)": matrix_product(),
        "unit-root bootstrap": unit_root_kernel(),
        "mean-shift bootstrap": mean_shift_kernel(),
    }
    works, operations = zip(*cases.values(), strict=True)
    rates = np.divide(operations, best_seconds(*works, rounds=15)) / 1e9
    rows = [[k, x, f"{x / rates[0]:.0%}"] for k, x in zip(cases, rates, strict=True)]
    print_table(f"One core, n = {LENGTH}", ["Work", "GFLOP/s", "of the peak"], rows, 1)
    print(BOUNDS)


if __name__ == "__main__":
    main()
