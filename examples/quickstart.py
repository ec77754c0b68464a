"""Four questions about persistent data, each from a formula to a summary."""

import pandas as pd
import statsmodels.api as sm

from jkunit import ADFJackknife, FractionalPanel, JackknifeAR, MeanShiftTest, datasets

macro = sm.datasets.macrodata.load_pandas().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")
nile = sm.datasets.nile.load_pandas().data
pwt = datasets.load_pwt()

models = {
    "How persistent is US unemployment?": JackknifeAR.from_formula(
        "unemp ~ 1", macro, lags=2
    ),
    "Does log US real GDP have a unit root?": ADFJackknife.from_formula(
        "np.log(realgdp) ~ 1", macro, trend="ct"
    ),
    "Did the flow of the Nile change, and when?": MeanShiftTest.from_formula(
        "volume ~ 1", nile, time="year"
    ),
    "How long is the memory of GDP per head?": FractionalPanel.from_formula(
        "log_rgdp_pc ~ 1",
        pwt,
        entity="isocode",
        time="year",
        trend="ct",
        time_effects=True,
    ),
}
for question, model in models.items():
    print(f"\n{question}\n\n{model.fit().summary()}\n")
