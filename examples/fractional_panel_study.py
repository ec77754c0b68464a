"""Do shocks to a country's income fade? 111 countries in the Penn World Table."""

from pathlib import Path

import pandas as pd

from jkunit import FractionalPanel
from jkunit.datasets import load_pwt

gdp = load_pwt()


def model(data: pd.DataFrame = gdp, **options: object) -> FractionalPanel:
    return FractionalPanel.from_formula(
        "log_rgdp_pc ~ 1", data, entity="isocode", time="year", **options
    )


# The model has no trend, so growth that all countries share would pass for memory.
# Time effects take it out, together with world booms and slumps.
results = model(time_effects=True).fit()
print(results.summary())

# A d above 1 means that growth itself, with order d - 1, has long memory.
test = results.test_d(1.5, alternative="less")
verdict = "yes" if test.pvalue <= 0.05 else "not shown"
print(f"\nIs growth stationary (d < 1.5)? At 5%: {verdict} (z = {test.stat:.1f}).")

variants = {
    "time effects": results,
    "no time effects": model().fit(),
    "clustered": model(time_effects=True).fit(cov_type="cluster"),
    "common variance": model(time_effects=True).fit(variance="common"),
    "common variance, clustered": model(time_effects=True).fit(
        variance="common", cov_type="cluster"
    ),
    # The lower bound rules out a twin solution: d lower by one, and a root near one.
    "ar=1": model(time_effects=True, ar=1).fit(bounds=(0.5, 3)),
    "to 1989": model(gdp[gdp["year"] < 1990], time_effects=True).fit(),
    "from 1990": model(gdp[gdp["year"] >= 1990], time_effects=True).fit(),
}
table = pd.DataFrame({name: fit.to_series() for name, fit in variants.items()}).T
print("\nHow much the specification matters, with 95% intervals:")
print(table[["d", "lower", "upper"]].astype(float).round(3))

Path("figures").mkdir(exist_ok=True)
results.plot().savefig("figures/fractional_panel_profile.png")
