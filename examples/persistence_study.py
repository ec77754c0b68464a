"""How long does a shock to US unemployment last?"""

from pathlib import Path

import pandas as pd
import statsmodels.api as sm

from jkunit import JackknifeAR

macro = sm.datasets.macrodata.load_pandas().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")

# The variance of shocks fell in the 1980s, so the standard errors are robust.
results = JackknifeAR.from_formula("unemp ~ 1", macro, lags="bic").fit(cov_type="HC3")
print(results.summary())

print("\nThe shorter the sample, the more least squares understates persistence:")
rows = {
    f"from {year}": JackknifeAR.from_formula(
        "unemp", macro, macro["year"] >= year, lags=2
    )
    .fit()
    .to_series()
    for year in (1959, 1975, 1990)
}
print(pd.DataFrame(rows).to_string(float_format="{:.3f}".format))

print("\nThe next two years:")
print(results.get_forecast(8).summary_frame().round(2))

Path("figures").mkdir(exist_ok=True)
results.plot().savefig("figures/persistence.png")
