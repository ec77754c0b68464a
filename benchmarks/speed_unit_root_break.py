"""Time UnitRootBreakTest beside statsmodels' zivot_andrews, each on one thread."""

import warnings
from functools import partial

import numpy as np
from harness import (
    Row,
    Scaling,
    best_seconds,
    faster_than,
    walks,
)
from statsmodels.tsa.stattools import zivot_andrews

from jkunit import UnitRootBreakTest


def pvalue(y: np.ndarray, statistic: str = "gls") -> float:
    return UnitRootBreakTest(y, trend="ct").fit(statistic).pvalue


def peer(y: np.ndarray) -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # of its return type
        return zivot_andrews(y, regression="ct")[0]


def whole_test(length: int, statistic: str) -> Row:
    y = walks(length)
    ours, theirs = best_seconds(partial(pvalue, y, statistic), partial(peer, y))
    return (
        f'`UnitRootBreakTest`, "{statistic}", 1,999 replications, n = {length:,}',
        "yardstick: one `zivot_andrews` call",
        f"{ours / theirs:.1f}x the time ({1e3 * ours:.1f} ms)",
    )


def statistic_alone(length: int) -> Row:
    y = walks(length)
    return faster_than(
        f"the Zivot-Andrews statistic, n = {length:,}",
        lambda: UnitRootBreakTest(y, trend="ct").fit("zivot_andrews").stat,
        "`zivot_andrews`",
        partial(peer, y),
    )


def ratios() -> list[Row]:
    return [
        whole_test(200, "gls"),
        whole_test(200, "zivot_andrews"),
        whole_test(2000, "gls"),
        statistic_alone(200),
        statistic_alone(2000),
    ]


def scaling_cases() -> list[Scaling]:
    label = "`UnitRootBreakTest` with its bootstrap, length n"
    return [(label, lambda length: partial(pvalue, walks(length)), 1000)]
