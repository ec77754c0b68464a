"""Questions about persistent data, each from a formula to an answer."""

import pandas as pd
import statsmodels.api as sm

import jkunit as jk

macro = sm.datasets.macrodata.load_pandas().data
macro.index = pd.period_range("1959Q1", periods=len(macro), freq="Q")
nile = sm.datasets.nile.load_pandas().data
pwt = jk.datasets.load_pwt().set_index(["isocode", "year"])

models = {
    "How persistent is US unemployment?": jk.JackknifeAR.from_formula(
        "unemp ~ 1", macro, lags=2
    ),
    "Does log US real GDP have a unit root?": jk.ADFJackknife.from_formula(
        "np.log(realgdp) ~ 1", macro, trend="ct"
    ),
    "Did the flow of the Nile change, and when?": jk.MeanShiftTest.from_formula(
        "volume ~ 1", nile, time="year"
    ),
    # Countries grow at their own rates, and share world booms and slumps.
    "How long is the memory of GDP per head?": jk.FractionalPanel.from_formula(
        "log_rgdp_pc ~ 1", pwt, trend="ct", time_effects=True
    ),
}
for question, model in models.items():
    print(f"\n{question}\n\n{model.fit().summary()}\n")

# The other tests work alike, and each has a summary() too.
tests = {
    "A stable link from inflation to interest rates": (
        jk.RegressionBreakTest.from_formula("tbilrate ~ infl", macro)
    ),
    "A unit root in the Nile, beside a break": jk.UnitRootBreakTest(nile["volume"]),
    "Stationary US inflation": jk.StationarityTest(macro["infl"]),
    "A unit root in every country's GDP": jk.PanelUnitRootTest(pwt, trend="ct"),
}
for hypothesis, test in tests.items():
    print(f"{hypothesis}: p = {test.fit().pvalue:.3f}")
print("Differences that US real GDP needs:", jk.integration_order(macro["realgdp"]))
