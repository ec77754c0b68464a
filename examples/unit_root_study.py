"""Which US macroeconomic series return to a mean or a trend?"""

from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm

from jkunit import ADFJackknife, screen

macro = sm.datasets.macrodata.load_pandas().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")
FIELDS = ["stat", "pvalue", "ols_pvalue", "lags"]

# GDP grows, so the alternative to a unit root is a return to a linear trend.
results = ADFJackknife.from_formula("np.log(realgdp) ~ 1", macro, trend="ct").fit()
print(results.summary())

growth = ADFJackknife.from_formula("np.log(realgdp).diff() ~ 1", macro).fit()
print(f"\nIts growth rate has a p-value of {growth.pvalue:.4f}.")

print("\nThe changes in inflation partly reverse, which calls for MAIC:")
inflation = macro["infl"].iloc[1:]  # the first value is a placeholder
rows = {ic: ADFJackknife(inflation, ic=ic).fit().to_series() for ic in ("aic", "maic")}
print(pd.DataFrame(rows).T[FIELDS])

print("\nFour trending series at once, with the false discovery rate controlled:")
spending = np.log(macro[["realcons", "realinv", "realgovt", "realdpi"]])
print(screen(spending, model_kwargs={"trend": "ct"})[[*FIELDS, "pvalue_adj"]])

Path("figures").mkdir(exist_ok=True)
results.plot().savefig("figures/unit_root.png")
