"""Time UnitRootBreakTest beside statsmodels' zivot_andrews, each on one thread."""

import warnings
from functools import partial

import numpy as np
from harness import Row, Scaling, best_seconds, faster_than, print_table, use_one_thread
from statsmodels.tsa.stattools import zivot_andrews

from jkunit import UnitRootBreakTest


def walk(length: int) -> np.ndarray:
    return np.random.default_rng(0).standard_normal(length).cumsum()


def pvalue(y: np.ndarray, statistic: str = "gls") -> float:
    return UnitRootBreakTest(y, trend="ct").fit(statistic).pvalue


def peer(y: np.ndarray) -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # of its return type
        return zivot_andrews(y, regression="ct")[0]


def whole_test(length: int, statistic: str) -> Row:
    y = walk(length)
    ours, theirs = best_seconds(partial(pvalue, y, statistic), partial(peer, y))
    return (
        f'`UnitRootBreakTest`, "{statistic}", 1,999 replications, n = {length:,}',
        "one `zivot_andrews` call (yardstick)",
        "at most 3x the time",
        f"{ours / theirs:.1f}x the time ({1e3 * ours:.1f} ms)",
    )


def statistic_alone(length: int) -> Row:
    y = walk(length)
    return faster_than(
        f"the Zivot-Andrews statistic, n = {length:,}",
        lambda: UnitRootBreakTest(y, trend="ct").fit("zivot_andrews").stat,
        "`zivot_andrews`",
        partial(peer, y),
        10,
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
    return [(label, lambda length: partial(pvalue, walk(length)), 1000)]


if __name__ == "__main__":
    use_one_thread()
    print_table("Beside the peer", ["Work", "Beside", "Target", "Measured"], ratios())
