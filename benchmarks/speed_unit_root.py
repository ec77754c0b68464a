"""ADFJackknife and screen beside their peers."""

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
    walks,
)

from jkunit import ADFJackknife, screen
from jkunit.tsa import jackknife_weights


def adf_statistic(y: np.ndarray) -> float:
    """This computes arch's statistic too, as `ols_stat`, with the same lag search."""
    return ADFJackknife(y).fit().stat


def arch_statistic(y: np.ndarray) -> float:
    return DFGLS(y).stat


def adf_pvalue(y: np.ndarray, **options: Any) -> float:
    return ADFJackknife(y, **options).fit().pvalue


def first_two_step(m: int) -> float:
    jackknife_weights._min_variance_series.cache_clear()  # noqa: SLF001
    return ADFJackknife(walks(2000), lags=0).fit("two_step", m=m).coef


def statistic_rows() -> list[Row]:
    rows, peer = [], "arch `DFGLS(y).stat`"
    for n in (200, 100_000):
        ours, theirs = (partial(f, walks(n)) for f in (adf_statistic, arch_statistic))
        label = f"`ADFJackknife(y).fit().stat`, n = {n:,}"
        rows.append(faster_than(label, ours, peer, theirs))
    share = peak_megabytes(theirs) / peak_megabytes(ours)
    return [*rows, ("the same, extra memory", peer, f"1/{share:.0f}")]


def bootstrap_rows() -> list[Row]:
    y = walks(200)
    return [
        beside_adfuller(f"{label} with its bootstrap, n = 200", work)
        for label, work in (
            ("default ADF test", partial(adf_pvalue, y)),
            ("union test", partial(adf_pvalue, y, detrend="union")),
        )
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
        ),
        (
            "`screen` with p-values, 200 series, 2 threads",
            "1 thread",
            f"{one / two:.2f}x faster",
        ),
    ]


def ratios() -> list[Row]:
    return [*statistic_rows(), *bootstrap_rows(), *screen_rows()]


def scaling_cases() -> list[Scaling]:
    def on_walk(work: Any, **options: Any) -> Any:
        return lambda n: partial(work, walks(n), **options)

    def screening(count: int) -> Any:
        return partial(screen, walks(200, count), pvalues=False, progress=False)

    return [
        ("ADF statistic, length n", on_walk(adf_statistic), 100_000),
        ("ADF test with its bootstrap, length n", on_walk(adf_pvalue), 200),
        ("union test, length n", on_walk(adf_pvalue, detrend="union"), 200),
        ("first `two_step` fit, m blocks", lambda m: partial(first_two_step, m), 10),
        ("`screen` without p-values, series of 200", screening, 10_000),
    ]
