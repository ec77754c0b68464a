"""Do shocks to a country's income fade? 111 countries in the Penn World Table."""

from pathlib import Path

import pandas as pd

from jkunit import FractionalPanel
from jkunit.datasets import load_pwt

gdp = load_pwt()


def model(data: pd.DataFrame = gdp, **options: object) -> FractionalPanel:
    """Countries grow at their own rates, and share world booms and slumps."""
    options = {"trend": "ct", "time_effects": True} | options
    return FractionalPanel.from_formula(
        "log_rgdp_pc ~ 1", data, entity="isocode", time="year", **options
    )


# Two checks fail. Countries share more shocks than time effects remove, which the
# interval allows for. And they differ in d, so the estimate is an average.
results = model().fit()
print(results.summary())

own = results.d_by_entity
print(
    f"\nOf {len(own)} countries, d is clearly above 1 in {(own['lower'] > 1).sum()}, "
    f"and clearly below 1 in {(own['upper'] < 1).sum()}."
)
print("\nThe fastest growth a year, above the average:")
print(results.entity_drifts.nlargest(3).round(3))

# A d above 1 means that growth itself, with order d - 1, has long memory.
test = results.test_d(1.5, alternative="less")
verdict = "yes" if test.pvalue <= 0.05 else "not shown"
print(f"\nIs growth stationary (d < 1.5)? At 5%: {verdict} (z = {test.stat:.1f}).")

variants = {
    "trends and time effects": results,
    "no time effects": model(time_effects=False).fit(),
    "countries taken as independent": model().fit(cov_type="nonrobust"),
    "local Whittle": model().fit("local_whittle"),
    # The lower bound rules out a twin solution: d lower by one, and a root near one.
    "ar=1": model(ar=1).fit(bounds=(0.5, 3)),
    "to 1989": model(gdp[gdp["year"] < 1990]).fit(),
    "from 1990": model(gdp[gdp["year"] >= 1990]).fit(),
}
table = pd.DataFrame({name: fit.to_series() for name, fit in variants.items()}).T
print("\nHow much the specification matters, with 95% intervals:")
print(table[["d", "lower", "upper"]].astype(float).round(3))

Path("figures").mkdir(exist_ok=True)
results.plot().savefig("figures/fractional_panel_profile.png")
results.plot_by_entity().savefig("figures/fractional_panel_countries.png")
results.plot_bandwidth().savefig("figures/fractional_panel_bandwidths.png")
