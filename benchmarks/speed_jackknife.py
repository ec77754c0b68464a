"""JackknifeAR, ADFJackknife and screen beside their peers."""

import subprocess
import sys
from functools import partial
from typing import Any

import numpy as np
from arch.unitroot import DFGLS
from harness import (
    Row,
    Scaling,
    beside_adfuller,
    best_seconds,
    faster_than,
    peak_megabytes,
)
from statsmodels.tsa.ar_model import AutoReg

from jkunit import ADFJackknife, JackknifeAR, screen

# Each prints the seconds that its second line takes.
TIMED = (
    "from time import perf_counter as now; {}; then = now(); {}; print(now() - then)"
)
FIRST_TWO_STEP = TIMED.format(
    "import numpy, jkunit; y = numpy.random.default_rng(0).normal(size=200).cumsum()",
    "jkunit.JackknifeAR(y, trend='n').fit().params",
)
IMPORT_STATSMODELS = TIMED.format("pass", "import statsmodels.api")


def walks(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).standard_normal(shape).cumsum(axis=0)


def adf_statistic(y: np.ndarray) -> float:
    return ADFJackknife(y).fit().stat


def arch_statistic(y: np.ndarray) -> float:
    return DFGLS(y).stat


def ar_params(y: np.ndarray) -> Any:
    return JackknifeAR(y, lags=4).fit().params


def ar_summary(y: np.ndarray) -> str:
    return JackknifeAR(y).fit().summary().as_text()


def adf_rows() -> list[Row]:
    rows, peer = [], "arch `DFGLS(y).stat`"
    for n, target in ((200, 5), (100_000, 15)):
        ours, theirs = (partial(f, walks(n)) for f in (adf_statistic, arch_statistic))
        label = f"`ADFJackknife(y).fit().stat`, n = {n:,}"
        rows.append(faster_than(label, ours, peer, theirs, target))
    share = peak_megabytes(theirs) / peak_megabytes(ours)
    y = walks(200)
    return [
        *rows,
        ("the same, extra memory", peer, "1/10", f"1/{share:.0f}"),
        beside_adfuller(
            "default ADF test with its bootstrap, n = 200",
            lambda: ADFJackknife(y).fit().pvalue,
            5,
        ),
    ]


def ar_rows() -> list[Row]:
    def autoreg(y: np.ndarray) -> Any:
        return AutoReg(y, 4).fit().params

    rows = []
    for n, target in ((200, 3), (1_000_000, 10)):
        ours, theirs = (partial(f, walks(n)) for f in (ar_params, autoreg))
        label = f"`JackknifeAR(y, lags=4).fit().params`, n = {n:,}"
        rows.append(faster_than(label, ours, "`AutoReg`", theirs, target))
    first, importing = (
        min(
            float(subprocess.check_output([sys.executable, "-c", code]))
            for _ in range(3)
        )
        for code in (FIRST_TWO_STEP, IMPORT_STATSMODELS)
    )
    return [
        *rows,
        beside_adfuller(
            "`JackknifeAR(y).fit().summary()`, n = 200",
            partial(ar_summary, walks(200)),
            20,
        ),
        (
            "first `two_step` fit in a new process",
            "`import statsmodels.api`",
            "no slower",
            f"{first / importing:.2f}x the time",
        ),
    ]


def screen_rows() -> list[Row]:
    table = walks(200, 10_000)
    some = partial(screen, table[:, :200], progress=False)
    one, two = best_seconds(*(partial(some, workers=k) for k in (1, 2)), rounds=10)
    return [
        faster_than(
            "`screen`, 10,000 series of 200, `pvalues=False`",
            partial(screen, table, pvalues=False, workers=1, progress=False),
            "a loop over arch `DFGLS`",
            lambda: [*map(arch_statistic, table.T)],
            40,
        ),
        (
            "`screen` with p-values, 200 series, 2 threads",
            "1 thread",
            "1.8x faster",
            f"{one / two:.2f}x faster",
        ),
    ]


def ratios() -> list[Row]:
    return [*adf_rows(), *ar_rows(), *screen_rows()]


def scaling_cases() -> list[Scaling]:
    def bootstrap(y: np.ndarray) -> float:
        return ADFJackknife(y).fit().pvalue

    def on_walk(work: Any) -> Any:
        return lambda n: partial(work, walks(n))

    def screening(count: int) -> Any:
        return partial(screen, walks(200, count), pvalues=False, progress=False)

    return [
        ("ADF statistic, length n", on_walk(adf_statistic), 100_000),
        ("ADF test with its bootstrap, length n", on_walk(bootstrap), 200),
        ("`JackknifeAR` estimates, 4 lags, length n", on_walk(ar_params), 1_000_000),
        ("`JackknifeAR` summary, length n", on_walk(ar_summary), 100_000),
        ("`screen` without p-values, series of 200", screening, 10_000),
    ]
