"""ADFJackknife beside adfuller and arch's DFGLS, on growth rates and on levels."""

from collections import Counter
from collections.abc import Callable

import pandas as pd
from arch.unitroot import DFGLS
from fred_md import FredMD
from harness import print_table
from statsmodels.tsa.stattools import adfuller

from jkunit import ADFJackknife

MOST_DROPPED = 7
SAMPLES = {"whole file": None, "to 2019": "2019"}
PVALUES: dict[str, Callable[[pd.Series, str], float]] = {
    "default": lambda y, trend: ADFJackknife(y, trend=trend).fit().pvalue,
    '`detrend="gls"`': lambda y, trend: (
        ADFJackknife(y, trend=trend, detrend="gls").fit().pvalue
    ),
    "`DFGLS`": lambda y, trend: DFGLS(y, trend=trend).pvalue,
    "`adfuller`": lambda y, trend: adfuller(y, regression=trend)[1],
}


def growth_rows(data: FredMD) -> list[list[object]]:
    rows = []
    for label, last in SAMPLES.items():
        series = [y.loc[:last] for y in data.growth_rates.values()]
        plain = [y for y in series if adfuller(y)[1] <= 0.001]
        for test, pvalue in list(PVALUES.items())[:-1]:
            verdicts = [
                [pvalue(y.iloc[k:], "c") <= 0.05 for k in range(MOST_DROPPED + 1)]
                for y in plain
            ]
            missed = sum(not rejected[0] for rejected in verdicts)
            changed = sum(len(set(rejected)) > 1 for rejected in verdicts)
            rows.append([label, len(plain), test, missed, changed])
    return rows


def level_rows(data: FredMD) -> list[list[object]]:
    """A log level that grows is not stationary around a constant."""
    levels = data.levels
    growing = [y for y in levels.values() if y.diff().mean() > y.diff().std() / 4]
    groups = {"all": (levels.values(), "ct"), "growing": (growing, "c")}
    return [
        [
            label,
            trend,
            len(ys),
            *(sum(p(y, trend) <= 0.05 for y in ys) for p in PVALUES.values()),
        ]
        for label, (ys, trend) in groups.items()
    ]


def check_rows(data: FredMD) -> list[list[object]]:
    counts: Counter[str] = Counter()
    for y in data.stationary.values():
        checks = ADFJackknife(y).fit().checks
        counts.update((~checks["passed"]).to_dict())
    return [[name, int(count)] for name, count in counts.items()]


def report(data: FredMD) -> None:
    print_table(
        "Unit root: growth rates that `adfuller` rejects at 0.1%",
        ["Sample", "Series", "Test", "Missed at 5%", "Changed by dropping 1 to 7 rows"],
        growth_rows(data),
    )
    header = ["Levels", "Trend", "Series", *PVALUES]
    print_table("Unit root: levels rejected at 5%", header, level_rows(data))
    title = f"Unit root: checks failed by the {len(data.raw)} transformed series"
    print_table(title, ["Check", "Failed"], check_rows(data))
