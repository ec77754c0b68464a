"""Time PanelUnitRootTest beside its units' own tests, each on one thread."""

from functools import partial

import numpy as np
import pandas as pd
from harness import Row, Scaling, best_seconds, walks

from jkunit import ADFJackknife, PanelUnitRootTest


def together(panel: np.ndarray) -> tuple[float, pd.DataFrame]:
    results = PanelUnitRootTest(panel).fit()
    return results.pvalue, results.entities


def apart(panel: np.ndarray) -> list[float]:
    return [ADFJackknife(y, detrend="union").fit().pvalue for y in panel.T]


def ratios() -> list[Row]:
    rows = []
    for units, length in ((15, 200), (150, 200), (15, 2000)):
        panel = walks(length, units)
        ours, theirs = best_seconds(
            partial(together, panel), partial(apart, panel), rounds=3
        )
        rows.append(
            (
                f"`PanelUnitRootTest` with its table, {units} units, n = {length:,}",
                "the units' own union tests",
                f"{ours / theirs:.2f}x the time ({1e3 * ours:,.0f} ms)",
            )
        )
    return rows


def scaling_cases() -> list[Scaling]:
    return [
        (
            "`PanelUnitRootTest`, n = 100, units",
            lambda units: partial(together, walks(100, units)),
            50,
        )
    ]
