"""Replicate Tables 1-6 and Figures 1-3 of Yamazaki and Kurozumi (2014).

The fixed-b rows need not agree: jkunit chooses that test's bandwidth by
its own rule. The power curves go to ./figures/. They adjust every test to a size of
5%, where the paper adjusts to the size of its fixed-b test.
"""

import warnings
from pathlib import Path

import numpy as np
from comparison import compare, difference_error, samples_option
from matplotlib import pyplot
from scipy.signal import lfilter

from jkunit import JkunitWarning, MeanShiftTest
from jkunit.bootstrap.sieve import bias_matrix

PAPER_SAMPLES = 2000
LENGTHS = (100, 200)
RUN_IN = 200

# The statistic and the long-run variance behind each of the paper's names.
TESTS = {
    "sup-W": ("sup_wald", "kernel"),
    "sup-W AR": ("sup_wald", "ar"),
    "sup-W BC": ("sup_wald", "bias_corrected"),
    "sup-W kej": ("sup_wald", "hybrid"),
    "fixed-b": ("fixed_b", "iid"),
    "CUSUM": ("cusum", "kernel"),
    "CUSUM AR": ("cusum", "ar"),
    "CUSUM BC": ("cusum", "bias_corrected"),
    "SN": ("self_normalized", "iid"),
    "mean-W BC": ("mean_wald", "bias_corrected"),
    "exp-W BC": ("exp_wald", "bias_corrected"),
    "LM BC": ("lm", "bias_corrected"),
    "qLL BC": ("qll", "bias_corrected"),
}
RIVALS = list(TESTS)[:9]
CORRECTED = ["sup-W BC", *list(TESTS)[9:], "CUSUM BC"]

# Each table's title, tests, and errors as (autoregressive, moving average) terms.
AR1 = [([phi], []) for phi in (0, 0.2, 0.4, 0.6, 0.8)]
TABLES = {
    2: ("AR(1)", RIVALS, AR1),
    3: ("AR(2), phi2 = -0.3", RIVALS, [([x / 10, -0.3], []) for x in range(3, 12, 2)]),
    4: ("AR(2), phi2 = 0.3", RIVALS, [([x / 10, 0.3], []) for x in range(-3, 6, 2)]),
    5: ("MA(1)", RIVALS, [([], [x / 10]) for x in range(-8, 9, 4)]),
    6: ("AR(1)", CORRECTED, AR1),
}

# Table 1: K in the first column, then B, for each order.
BIAS_TERMS = [
    [[2, 4]],
    [[2, 1, 2], [3, 0, 5]],
    [[2, 1, 0, 3], [3, -2, 5, 2], [2, 0, 0, 6]],
    [[2, 1, 0, 0, 2], [3, -2, 2, 2, 3], [2, -3, 0, 6, 2], [3, 0, 0, 0, 7]],
    [
        [2, 1, 0, 0, 0, 3],
        [3, -2, 2, 0, 3, 2],
        [2, -3, -2, 6, 2, 3],
        [3, -2, 0, 0, 7, 2],
        [2, 0, 0, 0, 0, 8],
    ],
]
# Rejections in 1,000: a row for each test, with T = 100 and then T = 200.
PUBLISHED = {
    2: [
        [75, 107, 145, 207, 335, 65, 88, 111, 143, 227],
        [72, 140, 128, 132, 214, 64, 105, 79, 85, 125],
        [61, 126, 101, 78, 102, 58, 96, 66, 62, 69],
        [64, 77, 69, 60, 45, 60, 69, 64, 58, 43],
        [14, 19, 26, 27, 36, 32, 29, 28, 31, 37],
        [67, 92, 132, 188, 312, 55, 77, 93, 123, 195],
        [64, 127, 115, 123, 192, 54, 87, 64, 74, 112],
        [57, 114, 86, 73, 94, 48, 83, 53, 53, 63],
        [57, 65, 72, 90, 141, 50, 55, 60, 67, 88],
    ],
    3: [
        [32, 77, 118, 200, 346, 34, 71, 94, 136, 224],
        [114, 118, 127, 147, 206, 86, 87, 86, 96, 124],
        [89, 85, 80, 85, 98, 67, 65, 64, 66, 68],
        [11, 27, 29, 25, 12, 18, 36, 37, 32, 15],
        [1, 3, 9, 12, 17, 15, 10, 8, 9, 16],
        [28, 67, 111, 171, 319, 31, 59, 79, 121, 195],
        [104, 104, 109, 129, 181, 73, 73, 76, 81, 107],
        [76, 75, 70, 73, 95, 59, 60, 59, 60, 60],
        [41, 52, 59, 70, 103, 43, 45, 52, 59, 72],
    ],
    4: [
        [161, 221, 308, 328, 403, 139, 205, 277, 245, 292],
        [182, 176, 267, 276, 335, 106, 108, 139, 124, 174],
        [155, 148, 246, 212, 204, 85, 85, 111, 82, 97],
        [117, 177, 272, 202, 163, 106, 180, 251, 162, 125],
        [64, 70, 78, 78, 64, 58, 57, 59, 65, 74],
        [148, 195, 282, 293, 374, 119, 180, 248, 221, 261],
        [161, 161, 248, 252, 309, 88, 92, 119, 113, 163],
        [135, 134, 227, 192, 192, 71, 69, 102, 75, 89],
        [59, 73, 88, 114, 172, 52, 60, 64, 79, 103],
    ],
    5: [
        [0, 25, 75, 106, 129, 0, 24, 65, 86, 99],
        [59, 76, 72, 126, 212, 35, 55, 64, 91, 139],
        [43, 64, 61, 93, 140, 24, 46, 58, 68, 98],
        [0, 14, 64, 56, 45, 0, 16, 60, 55, 45],
        [0, 2, 14, 12, 14, 1, 27, 32, 17, 15],
        [0, 23, 67, 93, 119, 0, 20, 55, 75, 84],
        [44, 67, 64, 108, 190, 21, 47, 54, 79, 120],
        [28, 57, 57, 83, 127, 16, 41, 48, 60, 81],
        [0, 26, 57, 65, 67, 0, 33, 50, 55, 57],
    ],
    6: [
        [61, 126, 101, 78, 102, 58, 96, 66, 62, 69],
        [66, 101, 74, 65, 68, 50, 70, 51, 53, 55],
        [68, 125, 98, 85, 98, 51, 81, 59, 59, 71],
        [71, 124, 107, 100, 123, 53, 82, 65, 67, 87],
        [67, 167, 99, 70, 88, 54, 102, 58, 54, 64],
        [57, 114, 86, 73, 94, 48, 83, 53, 53, 63],
    ],
}


def draw_errors(
    ar: list[float], ma: list[float], length: int, count: int
) -> np.ndarray:
    shocks = np.random.default_rng(length).standard_normal((count, RUN_IN + length))
    return lfilter([1, *ma], [1, *-np.array(ar)], shocks)[:, RUN_IN:]


def strengths(series: np.ndarray, test: str) -> np.ndarray:
    """Return each series' statistic over its 5% critical value."""
    statistic, lrv = TESTS[test]
    trim = 0.1 if statistic == "fixed_b" else 0.15
    fits = (
        MeanShiftTest(y, trim=trim).fit(
            statistic, lrv=lrv, lags=(0, 5), ic="bic", pvalue="asymptotic"
        )
        for y in series
    )
    return np.array([fit.stat / fit.critical_values["5%"] for fit in fits])


def print_bias_terms() -> None:
    for order, published in enumerate(BIAS_TERMS, 1):
        lags = [str(lag + 1) for lag in range(order)]
        ours, columns = bias_matrix(order, 1), ["K", *(f"B{lag}" for lag in lags)]
        compare(f"Table 1, p = {order}", lags, columns, ours, published, 0)


def print_sizes(number: int, samples: int) -> None:
    title, tests, designs = TABLES[number]
    columns = [f"{(ar + ma)[0]:g}" for ar, ma in designs]
    halves = np.hsplit(np.array(PUBLISHED[number]) / 1000, 2)
    for length, published in zip(LENGTHS, halves, strict=True):
        errors = [draw_errors(*design, length, samples) for design in designs]
        ours = np.array([[np.mean(strengths(u, t) > 1) for u in errors] for t in tests])
        rate = (ours + published) / 2
        error = np.sqrt(rate * (1 - rate) / samples)
        error = difference_error(error, samples, PAPER_SAMPLES)
        name = f"Table {number}, size with {title}, T = {length}"
        compare(name, tests, columns, ours, published, 3, error)


def power_curves(length: int, phi: float, samples: int) -> tuple[np.ndarray, dict]:
    """Return c, for a shift of c / sqrt(T), and each test's size-adjusted power."""
    errors = draw_errors([phi], [], length, samples) * np.sqrt(1 - phi**2)
    step = (np.arange(length) >= length // 2) / np.sqrt(length)
    sizes = np.linspace(0, 14, 8) * np.sqrt((1 + phi) / (1 - phi))
    curves = {}
    for test in TESTS:
        if not test.endswith("AR"):
            values = np.array([strengths(errors + c * step, test) for c in sizes])
            curves[test] = np.mean(values > np.quantile(values[0], 0.95), axis=1)
    return sizes, curves


def draw_power(length: int, samples: int) -> Path:
    groups = {
        "Sup-Wald tests": RIVALS[:5],
        "CUSUM tests": RIVALS[5:],
        "Bias-corrected tests": CORRECTED,
    }
    figure, axes = pyplot.subplots(2, 3, figsize=(12, 7), layout="constrained")
    for row, phi in zip(axes, (0.6, 0.8), strict=True):
        sizes, curves = power_curves(length, phi, samples)
        for ax, (title, tests) in zip(row, groups.items(), strict=True):
            for test in filter(curves.__contains__, tests):
                ax.plot(sizes, curves[test], marker=".", label=test)
            ax.set_title(f"{title}, AR(1) of {phi}")
            ax.set(
                xlabel="shift times root T",
                ylabel="size-adjusted power",
                ylim=(0, 1.02),
            )
            ax.legend(loc="lower right")
    figure.suptitle(f"T = {length}")
    path = Path("figures") / f"yamazaki_kurozumi_power_{length}.png"
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path)
    pyplot.close(figure)
    return path


def main() -> None:
    samples = samples_option(__doc__, PAPER_SAMPLES)
    warnings.simplefilter("ignore", JkunitWarning)  # persistent errors are the point
    print_bias_terms()
    for number in TABLES:
        print_sizes(number, samples)
    for length in LENGTHS:
        print(f"\nPower curves: {draw_power(length, max(samples // 4, 2))}")


if __name__ == "__main__":
    main()
