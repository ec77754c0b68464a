"""JackknifeAR's forecasts beside least squares', and what its summaries say.

Each series is fitted on 120-month windows that end five years apart, and forecast 12
months ahead. Least squares is `method="ols"`, which the tests hold equal to AutoReg.
"""

from collections import Counter

import numpy as np
import pandas as pd
import statsmodels.api as sm
from fred_md import FredMD
from harness import print_table

from jkunit import JackknifeAR

WINDOW, HORIZON, STRIDE = 120, 12, 60
Series = dict[str, pd.Series]


def grows(y: pd.Series) -> bool:
    changes = y.diff().dropna()
    return abs(changes.mean()) > 2 * changes.sem()


def error_ratios(
    y: pd.Series, options: dict, window: int, horizon: int, stride: int
) -> np.ndarray:
    """Return the RMSE over that of OLS: of the default, then of "as_estimated"."""
    values, errors = y.to_numpy(), []
    for stop in range(len(values) - horizon, window - 1, -stride):
        past = values[stop - window : stop]
        if np.ptp(past[:-1]):
            model = JackknifeAR(past, **options)
            fits = model.fit("ols"), model.fit(), model.fit(forecasts="as_estimated")
            truth = values[stop + horizon - 1]
            errors.append([fit.forecast(horizon)[-1] - truth for fit in fits])
    rmse = np.sqrt(np.mean(np.square(errors), axis=0))
    return rmse[1:] / rmse[0]


def forecast_row(
    label: str,
    series: Series,
    lags: int | str,
    trend: bool,
    design: tuple[int, int, int] = (WINDOW, HORIZON, STRIDE),
) -> list:
    ratios = np.array(
        [
            error_ratios(
                y, {"lags": lags, "trend": "ct" if trend and grows(y) else "c"}, *design
            )
            for y in series.values()
            if len(y) >= design[0] + design[1] + 2 * design[2]
        ]
    )
    medians, worst = np.median(ratios, axis=0), ratios.max(axis=0)
    return [label, len(ratios), medians[0], worst[0], medians[1], worst[1]]


def quarterly_levels() -> Series:
    macro = sm.datasets.macrodata.load_pandas().data.drop(columns=["year", "quarter"])
    rates = ("tbilrate", "unemp", "infl", "realint")
    return {key: y if key in rates else np.log(y) for key, y in macro.items()}


def summary_counts(series: Series, **options: str) -> Counter:
    counts: Counter = Counter()
    for y in series.values():
        results = JackknifeAR(y, **options).fit(reps=399)
        text = " ".join(results.summary().as_text().split())
        lower, upper = results.persistence_conf_int()
        outside = not lower <= results.persistence <= upper
        counts["series"] += 1
        counts["estimate outside its interval"] += outside
        counts["and no word on what to report"] += outside and "Report the" not in text
        counts['"shocks grow"'] += "shocks grow" in text
        counts["forecast_params differ"] += "use forecast_params" in text
        counts.update(
            {f"fails {x}": int(not ok) for x, ok in results.checks["passed"].items()}
        )
    return counts


def report(data: FredMD) -> None:
    levels = data.levels
    rows = [
        forecast_row("levels, all defaults", levels, 1, False),
        forecast_row("levels, trend where they grow", levels, 1, True),
        forecast_row("levels, trend where they grow, AIC", levels, "aic", True),
        forecast_row("growth rates, AIC", data.growth_rates, "aic", False),
        forecast_row(
            "statsmodels' macrodata, 8 of 60 quarters, trend, AIC",
            quarterly_levels(),
            "aic",
            True,
            (60, 8, 8),
        ),
    ]
    header = ["", "series", "median", "worst", "as estimated: median", "worst"]
    print_table("JackknifeAR: forecast RMSE over AutoReg's", header, rows)
    columns = {
        "levels": summary_counts(levels),
        'levels, "ct", AIC': summary_counts(levels, trend="ct", lags="aic"),
        "growth rates, AIC": summary_counts(data.growth_rates, lags="aic"),
    }
    rows = [[key, *(x[key] for x in columns.values())] for key in columns["levels"]]
    print_table("JackknifeAR: summaries of whole series", ["", *columns], rows)
