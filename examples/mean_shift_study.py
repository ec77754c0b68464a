"""Did the mean change? One break in the Nile, and several in the US real rate.

The plots go to ./figures/.
"""

from pathlib import Path

import pandas as pd
import statsmodels.api as sm

from jkunit import MeanShiftTest, long_run_variance

figures = Path("figures")
figures.mkdir(exist_ok=True)

# The annual flow of the Nile at Aswan.
nile = sm.datasets.nile.load_pandas().data
model = MeanShiftTest.from_formula("volume ~ 1", nile, time="year")
results = model.fit()
print(results.summary())
results.plot().savefig(figures / "nile_break.png")

# The finding does not hang on the choice of statistic.
names = ["sup_wald", "mean_wald", "exp_wald", "cusum", "self_normalized"]
table = pd.DataFrame({name: model.fit(name).to_series() for name in names})
print("", table.loc[["stat", "pvalue"]].T.astype(float).round(4), sep="\n")

# A break that is left out passes for persistence, and hides itself from older tests.
ignoring = long_run_variance(nile["volume"])
allowing = long_run_variance(nile["volume"], breaks=[results.break_index])
print(
    f"\nLong-run variance: {ignoring:,.0f} without the break, {allowing:,.0f} with it\n"
)

# The real interest rate fell, rose and fell again. Its first value is a placeholder.
macro = sm.datasets.macrodata.load_pandas().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")
rate = MeanShiftTest.from_formula("realint ~ 1", macro.iloc[1:])
breaks = rate.fit_breaks()
print(breaks.summary())
breaks.plot().savefig(figures / "real_rate_breaks.png")

# The summary says that the trimming binds, so allow shorter regimes.
finer = MeanShiftTest(macro["realint"].iloc[1:], trim=0.1).fit_breaks()
print(f"\nWith regimes as short as 10% of the sample:\n{finer!r}")
