"""Take the flow of the Nile through the unit-root tests, then four US series."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm

from jkunit import (
    ADFJackknife,
    JackknifeAR,
    MeanShiftTest,
    StationarityTest,
    UnitRootBreakTest,
    integration_order,
)

TESTS = (ADFJackknife, StationarityTest, UnitRootBreakTest)


def pvalues(y: pd.Series, trend: str = "c") -> pd.Series:
    return pd.Series({t.__name__: t(y, trend=trend).fit().pvalue for t in TESTS})


def conclusion(found: pd.Series) -> str:
    """The table in docs/unit-root-workflow.md."""
    no_unit_root, not_stationary, none_given_a_break = found <= 0.05
    if no_unit_root and not not_stationary:
        return "stationary"
    if none_given_a_break:
        return "stationary, perhaps around a break"
    if no_unit_root:
        return "neither fits"
    return "a unit root" if not_stationary else "the data cannot tell"


nile = sm.datasets.nile.load_pandas().data
y = nile.set_index(nile["year"].astype(int))["volume"]

print("1. A river does not grow, so it would return to a constant: trend='c'.")
with warnings.catch_warnings(record=True) as doubts:
    warnings.simplefilter("always")
    print(f"   Without a break, its order of integration is {integration_order(y)}.")
print(f"   {doubts[0].message}")

print("\n2. Two tests agree on a unit root, and the one that allows a break does not:")
found = pvalues(y)
print(found.round(4).to_string())
print(f"   Conclusion: {conclusion(found)}.\n")
with_break = UnitRootBreakTest(y).fit()
print(with_break.summary())

shift = MeanShiftTest(y).fit()
first, last = shift.break_conf_int()
print(
    f"\n3. With no unit root, the break itself can be tested: its p-value is "
    f"{shift.pvalue:.3f},\n   and the old regime ends between {first} and {last}."
)

after = pd.DataFrame({"after": y.index > shift.break_date}, y.index, dtype=float)
plain, broken = (JackknifeAR(y, exog).fit().persistence for exog in (None, after))
print(
    f"\n4. So model the levels with a dummy, and do not difference. The persistence "
    f"is\n   {broken:.2f} with the dummy, and {plain:.2f} without it."
)

print("\n5. The same three tests on US quarterly series, 1959 to 2009:")
macro = sm.datasets.macrodata.load_pandas().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")
rows = {
    "log M1": pvalues(np.log(macro["m1"]), "ct"),
    "GDP growth": pvalues(np.log(macro["realgdp"]).diff()),
    "unemployment": pvalues(macro["unemp"]),
    "T-bill rate": pvalues(macro["tbilrate"]),
}
table = pd.DataFrame(rows).T
print(table.round(4).assign(conclusion=table.apply(conclusion, axis=1)).to_string())

Path("figures").mkdir(exist_ok=True)
with_break.plot().savefig("figures/unit_root_workflow.png")
