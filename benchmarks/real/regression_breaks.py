"""How often RegressionBreakTest and the plain F test find a break in real series."""

import numpy as np
import pandas as pd
import strucchange
from fred_md import FredMD
from harness import print_table

from jkunit import RegressionBreakTest

REPS = 199
MONTHS = slice("2000-01", "2019-12")


def _outcome(y: pd.Series, x: pd.Series | None, options: dict) -> list[bool]:
    results = RegressionBreakTest(y, x, **options).fit(reps=REPS)
    if "lags" in options:
        columns = y.to_numpy()[1:], y.to_numpy()[:-1]
    else:
        columns = y.to_numpy(), np.arange(len(y)) if x is None else x.to_numpy()
    peers = np.array(strucchange.sup_wald(*columns)) > strucchange.CRITICAL_VALUE
    rejected, passed = results.pvalue <= 0.05, results.checks["passed"]
    return [*peers, rejected, rejected and passed["unit_root"], not passed["unit_root"]]


def report(data: FredMD) -> None:
    levels, changes = (
        {name: y[MONTHS] for name, y in table.items() if len(y[MONTHS]) == 240}
        for table in (data.levels, data.stationary)
    )
    output = changes["INDPRO"]
    # From other decades and running backwards, it has nothing to explain.
    unrelated = pd.Series(
        data.levels["UNRATE"]["1975":"1994"].to_numpy()[::-1], output.index
    )
    others = [y for name, y in changes.items() if name != "INDPRO"]
    designs = {
        "levels on a trend": [(y, None, {"trend": "ct"}) for y in levels.values()],
        "levels on an unrelated series": [(y, unrelated, {}) for y in levels.values()],
        "stationary series on their own lag": [
            (y, None, {"lags": 1}) for y in changes.values()
        ],
        "stationary series on output growth": [(y, output, {}) for y in others],
    }
    rows = [
        [name, len(fits), *np.sum([_outcome(*fit) for fit in fits], axis=0)]
        for name, fits in designs.items()
    ]
    header = [
        "Regression",
        "Series",
        "strucchange",
        "with kernHAC",
        "jkunit",
        "without a unit-root warning",
        "unit-root warnings",
    ]
    print_table("RegressionBreakTest: breaks found at 5%, 2000 to 2019", header, rows)
