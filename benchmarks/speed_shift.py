"""Time MeanShiftTest beside its peers, each on one thread."""

import re
import shutil
import subprocess
from functools import partial
from typing import Any

import numpy as np
import ruptures
from harness import (
    Row,
    Scaling,
    Work,
    beside_adfuller,
    best_seconds,
)
from scipy.signal import lfilter

from jkunit import MeanShiftTest

# Prints the seconds that a call took, and then its answer.
R_TIMING = """
suppressMessages(library(strucchange))
y <- scan(file("stdin"), quiet = TRUE)
seconds <- min(replicate(3, system.time(answer <<- {})[["elapsed"]]))
cat(seconds, format(answer, digits = 15))
"""


def series(length: int, shift: float = 0.0) -> np.ndarray:
    """AR(1) errors of 0.5, raised by `shift` over the middle third."""
    errors = lfilter([1.0], [1.0, -0.5], np.random.default_rng(0).normal(size=length))
    return errors + shift * (np.arange(length) * 3 // length == 1)


def statistic(y: np.ndarray, *name: str, **options: Any) -> float:
    return MeanShiftTest(y).fit(*name, **options).stat


def summary(y: np.ndarray) -> Any:
    return MeanShiftTest(y).fit().summary()


def beside_r(label: str, work: Work, y: np.ndarray, call: str) -> Row:
    """Time the same work in R, and make sure that both give the same answer."""
    measured = "not measured: needs R with strucchange"
    if shutil.which("Rscript"):
        run = subprocess.run(
            ["Rscript", "-e", R_TIMING.format(call).strip().replace("\n", "; ")],
            input=" ".join(map(repr, y.tolist())),
            capture_output=True,
            text=True,
        )
        if run.returncode == 0:
            seconds, *answer = map(float, run.stdout.split())
            np.testing.assert_allclose(work(), answer, rtol=1e-8)
            (ours,) = best_seconds(work)
            measured = f"{seconds / ours:,.0f}x faster ({1e3 * ours:.2f} ms)"
    peer = re.findall(r"(\w+)\(y", call)[0]
    return label, f"R strucchange `{peer}`", measured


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
        f"{theirs / ours:.1f}x faster ({1e3 * ours:.1f} ms)",
    )


def ratios() -> list[Row]:
    flat, broken, long = series(200), series(200, shift=3.0), series(2000)
    return [
        beside_r(
            'sup-Wald statistic, `lrv="iid"`, T = 2,000',
            partial(statistic, long, lrv="iid"),
            long,
            "max(Fstats(y ~ 1, from = 0.15)$Fstats)",
        ),
        beside_r(
            '`fit_breaks(select="bic")`, T = 200',
            lambda: MeanShiftTest(broken).fit_breaks(select="bic").break_indices,
            broken,
            "breakpoints(y ~ 1)$breakpoints",
        ),
        beside_adfuller(
            "default mean-shift test with its bootstrap, T = 200",
            lambda: MeanShiftTest(flat).fit().pvalue,
        ),
        dating_row(),
        beside_adfuller(
            "default `fit_breaks`, T = 200, two breaks",
            lambda: MeanShiftTest(broken).fit_breaks(),
        ),
    ]


def scaling_cases() -> list[Scaling]:
    return [
        (
            "default mean-shift test with its bootstrap and checks, length T",
            lambda length: partial(summary, series(length)),
            200,
        ),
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
            lambda length: MeanShiftTest(series(length, shift=3.0)).fit_breaks,
            200,
        ),
    ]
