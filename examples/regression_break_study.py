"""Did a relation change? The US Phillips curve, consumption, and the trend of GDP.

The plots go to ./figures/.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm

from jkunit import RegressionBreakTest

figures = Path("figures")
figures.mkdir(exist_ok=True)

macro = sm.datasets.macrodata.load_pandas().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")
macro = macro.iloc[1:]  # the first inflation rate is a placeholder

# One break: consumption began to outgrow income.
spending = RegressionBreakTest.from_formula("np.log(realcons) ~ np.log(realdpi)", macro)
results = spending.fit()
print(results.summary())
results.plot().savefig(figures / "consumption_break.png")

# Several: the Phillips curve moved out in the 1970s and back, with its lags held fixed.
phillips = RegressionBreakTest.from_formula("infl ~ unemp", macro, lags=4, fixed="lags")
breaks = phillips.fit_breaks()
print("", breaks.summary(), sep="\n")
breaks.plot().savefig(figures / "phillips_breaks.png")

# A date known from outside: Volcker took the chair of the Federal Reserve.
rule = RegressionBreakTest.from_formula("tbilrate ~ infl + unemp", macro, lags=1)
print(
    f"\nA new interest-rate rule after 1979Q3: p = {rule.fit(at='1979Q3').pvalue:.3f}"
)

# Log GDP strays from any line for decades, which the classical test takes for a break.
gdp = RegressionBreakTest(np.log(macro["realgdp"]), trend="ct")
for errors in ("iid", "ar"):
    pvalue = gdp.fit(errors=errors).pvalue
    print(f"A break in GDP's trend, errors={errors!r}: p = {pvalue:.3f}")
print(gdp.fit().checks.loc["unit_root", "advice"])
