"""StationarityTest and integration_order on FRED-MD, beside statsmodels' tests."""

import warnings

import numpy as np
import pandas as pd
from fred_md import DIFFERENCES, FredMD
from harness import print_table
from statsmodels.tsa.stattools import kpss
from validity_stationarity import order_by_adfuller, order_by_kpss

from jkunit import StationarityTest, integration_order

WINDOWS = {"all years": slice(None), "2010 to 2019": slice("2010", "2019")}


def rejections(series: list[pd.Series]) -> list[int]:
    ours = [StationarityTest(y).fit() for y in series]
    weak = [x.pvalue > 0.05 and x.persistence > x.max_persistence for x in ours]
    theirs = [kpss(y)[1] <= 0.05 for y in series]
    return [len(series), sum(x.pvalue <= 0.05 for x in ours), sum(weak), sum(theirs)]


def report(data: FredMD) -> None:
    warnings.simplefilter("ignore")  # of p-values beyond the table of `kpss`
    kinds = {
        "transformed as coded": data.stationary,
        "levels that the code differences": {
            name: data.levels[name] for name in data.growth_rates
        },
    }
    rows = [
        [f"{kind}, {years}", *rejections([y.loc[window] for y in series.values()])]
        for kind, series in kinds.items()
        for years, window in WINDOWS.items()
    ]
    header = ["", "series", "rejected", "not, but called weak", "rejected by `kpss`"]
    print_table("StationarityTest", header, rows)

    coded = np.array([DIFFERENCES[code] + (code == 7) for code in data.codes.values()])
    rules = {
        "`integration_order`": integration_order,
        "`adfuller`, upwards": order_by_adfuller,
        "`kpss`, upwards": order_by_kpss,
    }
    rows = []
    for years, window in WINDOWS.items():
        levels = [y.loc[window] for y in data.levels.values()]
        for name, rule in rules.items():
            found = np.array([*map(rule, levels)])
            none, once = found[coded > 0] == 0, found[coded < 2] == 2
            rows.append([f"{name}, {years}", sum(found == coded), sum(none), sum(once)])
    header = ["", "as coded", "0, coded higher", "2, coded lower"]
    print_table(f"Orders of {len(coded)} series", header, rows)
