"""Time StationarityTest and integration_order, each on one thread."""

import warnings
from functools import partial

import numpy as np
from harness import Row, Scaling, best_seconds, walks
from statsmodels.tsa.stattools import kpss

from jkunit import ADFJackknife, StationarityTest, integration_order


def pvalue(y: np.ndarray) -> float:
    return StationarityTest(y).fit().pvalue


def ratios() -> list[Row]:
    rows = []
    for length in (200, 2000):
        y = walks(length)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of p-values beyond the table
            statistic, whole, table, order, union = best_seconds(
                lambda y=y: StationarityTest(y, lags=4).fit().stat,
                partial(pvalue, y),
                partial(kpss, y, nlags=4),
                partial(integration_order, y),
                lambda y=y: ADFJackknife(y, detrend="union").fit().pvalue,
            )
        size, peer = f"n = {length:,}", "statsmodels `kpss`"
        for label, beside, ours, theirs in (
            ("KPSS statistic", peer, statistic, table),
            (
                "`StationarityTest` with its bootstrap",
                f"yardstick: {peer}",
                whole,
                table,
            ),
            ("`integration_order` of a walk", "yardstick: a union test", order, union),
        ):
            measured = f"{ours / theirs:.1f}x the time ({1e3 * ours:.2f} ms)"
            rows.append((f"{label}, {size}", beside, measured))
    return rows


def scaling_cases() -> list[Scaling]:
    return [
        (
            "`StationarityTest` with its bootstrap, length n",
            lambda length: partial(pvalue, walks(length)),
            2_000,
        )
    ]
