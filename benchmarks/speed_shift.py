"""Time MeanShiftTest beside its peers, each on one thread."""

import shutil
import subprocess
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import ruptures
from harness import best_seconds, print_table, use_one_thread
from scipy.signal import lfilter
from statsmodels.tsa.stattools import adfuller

from jkunit import MeanShiftTest

Work = Callable[[], Any]
Row = tuple[str, str, str, str]

STRUCCHANGE = """
suppressMessages(library(strucchange))
y <- scan(file("stdin"), quiet = TRUE)
cat(system.time(Fstats(y ~ 1, from = 0.15, vcov. = sandwich::kernHAC))[["elapsed"]])
"""


def series(length: int, shift: float = 0.0) -> np.ndarray:
    """AR(1) errors of 0.5, raised by `shift` over the middle third."""
    errors = lfilter([1.0], [1.0, -0.5], np.random.default_rng(0).normal(size=length))
    return errors + shift * (np.arange(length) * 3 // length == 1)


def statistic(y: np.ndarray, *name: str, **options: Any) -> float:
    return MeanShiftTest(y).fit(*name, **options).stat


def strucchange_row() -> Row:
    y = series(2000)
    measured = "not measured: needs R with strucchange"
    if shutil.which("Rscript"):
        run = subprocess.run(
            ["Rscript", "-e", STRUCCHANGE.strip().replace("\n", "; ")],
            input=" ".join(map(repr, y.tolist())),
            capture_output=True,
            text=True,
        )
        if run.returncode == 0:
            (ours,) = best_seconds(partial(statistic, y))
            measured = f"{float(run.stdout) / ours:,.0f}x faster ({1e3 * ours:.2f} ms)"
    return (
        "`MeanShiftTest(y).fit().stat`, T = 2,000",
        "R strucchange `Fstats` with `kernHAC`",
        "1,000x faster",
        measured,
    )


def beside_adfuller(label: str, work: Work, calls: int) -> Row:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # of adfuller's return type
        ours, theirs = best_seconds(work, partial(adfuller, series(200)))
    return (
        label,
        "one default `adfuller` call",
        f"at most {calls}x the time",
        f"{ours / theirs:.1f}x the time ({1e3 * ours:.1f} ms)",
    )


def dating_row() -> Row:
    y = series(2000, shift=1.0)

    def our_dates() -> list[int]:
        return MeanShiftTest(y).fit_breaks(n_breaks=5).break_indices

    def their_dates() -> list[int]:
        search = ruptures.KernelCPD(kernel="linear", min_size=300)
        return search.fit(y).predict(n_bkps=5)[:-1]

    np.testing.assert_array_equal(our_dates(), their_dates())
    ours, theirs = best_seconds(our_dates, their_dates)
    return (
        "dating five breaks, T = 2,000",
        "ruptures `KernelCPD`, linear kernel",
        "5x faster",
        f"{theirs / ours:.1f}x faster ({1e3 * ours:.1f} ms)",
    )


def ratios() -> list[Row]:
    """Return (work, peer, target, measured) for each comparison."""
    flat, broken = series(200), series(200, shift=3.0)
    return [
        strucchange_row(),
        beside_adfuller(
            "default mean-shift test with its bootstrap, T = 200",
            lambda: MeanShiftTest(flat).fit().pvalue,
            12,
        ),
        dating_row(),
        beside_adfuller(
            "default `fit_breaks`, T = 200, two breaks",
            lambda: MeanShiftTest(broken).fit_breaks(),
            150,
        ),
    ]


def scaling_cases() -> list[tuple[str, Callable[[int], Work], int]]:
    """Return (label, function from a size to the work, base size)."""
    return [
        (
            "mean-shift statistic, length T",
            lambda length: partial(statistic, series(length)),
            1_000_000,
        ),
        (
            'mean-shift statistic, `lrv="kernel"`, length T',
            lambda length: partial(statistic, series(length), lrv="kernel"),
            2_000,
        ),
        (
            "default `fit_breaks`, two breaks, length T",
            lambda length: MeanShiftTest(series(length, shift=1.0)).fit_breaks,
            2_000,
        ),
    ]


def main() -> None:
    use_one_thread()
    print_table("Beside the peers", ["Work", "Beside", "Target", "Measured"], ratios())
    rows = []
    for label, make, size in scaling_cases():
        small, large = best_seconds(make(size), make(10 * size), rounds=1)
        rows.append([label, f"{size:,}", small, large, f"{large / small:.1f}x"])
    header = ["Work", "Size", "Seconds", "At ten times the size", "Growth"]
    print_table("Growth", header, rows)


if __name__ == "__main__":
    main()
