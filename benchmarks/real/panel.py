"""FractionalPanel on groups of FRED-MD's series, and on the Penn World Table."""

from typing import Any

import numpy as np
import pandas as pd
from fred_md import FredMD
from harness import print_table
from pyelw import TwoStepELW

from jkunit import FractionalPanel
from jkunit.datasets import load_pwt

GROUPS = {
    "industrial production": "^IP[A-Z]",
    "payrolls": "^(MANEMP|DMANEMP|NDMANEMP|US(CONS|TPU|WTRADE|TRADE|FIRE|GOVT))$",
    "consumer prices": "^(CPI[A-Z]|CUSR)",
    "interest rates": "^(FEDFUNDS|TB.MS|GS[0-9]+|AAA|BAA)$",
}
YEARS = slice("1985", "2019")
COV_TYPES = ("auto", "nonrobust")
PLACEBOS = 200


def describe(results: Any) -> str:
    lower, upper = results.conf_int().loc["d"]
    return f"{results.d:.2f} ({lower:.2f} to {upper:.2f})"


def specifications(name: str, table: pd.DataFrame) -> list[Any]:
    plain, trending = FractionalPanel(table), FractionalPanel(table, trend="ct")
    checks = plain.fit().checks
    return [
        name,
        table.shape[1],
        describe(plain.fit(cov_type="nonrobust")),
        ", ".join(checks.index[~checks["passed"]]),
        describe(trending.fit()),
        describe(trending.fit("local_whittle")),
    ]


def placebo_coverage(table: pd.DataFrame, name: str) -> list[Any]:
    """Shuffle the periods of the real changes, alike in all units, so that d is 1.

    The units keep their drifts, variances, outliers and common shocks.
    """
    changes, covered = table.diff().dropna().to_numpy(), []
    for seed in range(PLACEBOS):
        walks = np.random.default_rng(seed).permutation(changes).cumsum(axis=0)
        models = FractionalPanel(walks, trend="ct"), FractionalPanel(walks)
        fits = (model.fit(cov_type=x) for model in models for x in COV_TYPES)
        covered.append([results.test_d(1).pvalue > 0.05 for results in fits])
    return [name, *np.mean(covered, axis=0).tolist()]


def report(data: FredMD) -> None:
    levels = pd.DataFrame(data.levels).loc[YEARS].dropna(axis=1)
    quarterly = levels.iloc[::3]
    tables = {name: quarterly.filter(regex=names) for name, names in GROUPS.items()}
    gdp = load_pwt().pivot(index="year", columns="isocode", values="log_rgdp_pc")
    tables = {"Penn World Table": gdp, **tables}
    print_table(
        "FractionalPanel: d and its 95% interval",
        [
            "Panel",
            "N",
            "No trend, `nonrobust`",
            "Failed checks",
            '`"ct"`',
            "Local Whittle",
        ],
        [specifications(name, table) for name, table in tables.items()],
    )
    print_table(
        f"Coverage of d = 1 in {PLACEBOS} panels of real changes, shuffled in time",
        ["Panel", *(f'`"{trend}"`, `{x}`' for trend in ("ct", "c") for x in COV_TYPES)],
        [placebo_coverage(table, name) for name, table in tables.items()],
    )
    gaps, warned = [], []
    for _, y in levels.items():
        theirs = TwoStepELW(bounds=(-1, 3)).fit(y).d_hat_
        results = FractionalPanel(y).fit("local_whittle", bounds=(-1, 3))
        gaps.append(abs(results.d - theirs))
        warned.append(not results.checks.loc["trend", "passed"])
    print_table(
        "Local Whittle on each series in levels",
        ["Series", "Within 1e-4 of pyelw", "Found to drift"],
        [[len(gaps), int(np.sum(np.less(gaps, 1e-4))), sum(warned)]],
    )
