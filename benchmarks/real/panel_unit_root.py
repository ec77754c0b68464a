"""PanelUnitRootTest on groups of FRED-MD's series and on world GDP, beside plm."""

import pandas as pd
from fred_md import FredMD
from harness import print_table
from validity_panel_unit_root import plm_pvalues

from jkunit import PanelUnitRootTest
from jkunit.datasets import load_pwt

# A pattern for the names, and the terms that the levels call for.
GROUPS = {
    "industrial production": ("^IP", "ct"),
    "consumer prices": ("^CPI|^CUSR", "ct"),
    "interest rates": ("^(FEDFUNDS|TB.MS|GS.*|AAA|BAA)$", "c"),
    "spreads": ("FFM$", "c"),
    "exchange rates": ("^EX", "c"),
}


def row(name: str, panel: pd.DataFrame, trend: str) -> list[object]:
    results = PanelUnitRootTest(panel, trend=trend).fit()
    figures, checks = results.to_series(), results.checks
    return [
        f'{name}, "{trend}"',
        f"{figures['n_stationary']} of {figures['n_entities']}",
        results.pvalue,
        *plm_pvalues(panel.to_numpy().T[None], trend)[0],
        ", ".join(checks.index[~checks["passed"]]),
    ]


def report(data: FredMD) -> None:
    levels = pd.DataFrame(data.levels).loc["1985":"2019"]
    panels = {
        name: (levels.filter(regex=pattern), trend)
        for name, (pattern, trend) in GROUPS.items()
    }
    gdp = load_pwt().pivot(index="year", columns="isocode")["log_rgdp_pc"]
    panels["GDP per head"] = gdp, "ct"
    rows = []
    for name, (panel, trend) in panels.items():
        rows.append(row(name, panel, trend))
        rows.append(row(f"{name}, changes", panel.diff().dropna(), "c"))
    header = ["", "stationary units", "p-value", "IPS", "CIPS", "failed checks"]
    print_table("PanelUnitRootTest (CIPS: 0.01 to 0.1, up to 200 dates)", header, rows)
