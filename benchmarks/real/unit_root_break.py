"""UnitRootBreakTest beside statsmodels' zivot_andrews, on twenty years of each series.

Growth rates are mostly stationary. Giving the changes in a level random signs
makes a series that has a unit root for certain, with the real one's volatility
and outliers.
"""

import numpy as np
import pandas as pd
from fred_md import FredMD
from harness import print_table
from statsmodels.tsa.stattools import zivot_andrews

from jkunit import UnitRootBreakTest

MONTHS = 240


def _row(name: str, series: list[np.ndarray], trend: str) -> list[object]:
    ours = sum(UnitRootBreakTest(y, trend=trend).fit().pvalue <= 0.05 for y in series)
    theirs = sum(zivot_andrews(y, regression=trend)[1] <= 0.05 for y in series)
    return [name, len(series), ours, theirs]


def _latest(series: dict[str, pd.Series], end: str | None = None) -> list[np.ndarray]:
    return [y[:end].to_numpy()[-MONTHS:] for y in series.values()]


def report(data: FredMD) -> None:
    levels, rng = _latest(data.levels), np.random.default_rng(0)
    walks = [np.cumsum(np.diff(y) * rng.choice([-1, 1], len(y) - 1)) for y in levels]
    rows = [
        _row('levels rebuilt with random signs, "ct"', walks, "ct"),
        _row('levels, "ct"', levels, "ct"),
        _row('growth rates, "c"', _latest(data.growth_rates), "c"),
        _row("the same, ending in 2019", _latest(data.growth_rates, "2019"), "c"),
    ]
    header = ["", "series", "`UnitRootBreakTest`", "`zivot_andrews`"]
    print_table(f"Unit roots rejected at 5%, in the last {MONTHS} months", header, rows)
