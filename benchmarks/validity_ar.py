"""Bias, coverage, forecasts and checks of JackknifeAR, beside statsmodels' AutoReg.

Shocks are Gaussian. A stationary series starts in its steady state, unless its design
says otherwise. With two lags, the lagged difference has a coefficient of 0.3.
"""

import argparse
from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
import pandas as pd
from harness import map_cells, print_table
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg

from jkunit import JackknifeAR

PERSISTENCES = (0.5, 0.9, 0.95, 1.0)
SHORT_RUN = {1: 0.0, 2: 0.3}
BURN_IN = 200
REPS = 399
HORIZON = 12
# Point estimates are cheap, and a ratio of two small biases needs many samples.
ESTIMATES_PER_INTERVAL = 10
PERSISTENCE_COLUMNS = ["bias", "OLS bias", "bias ratio", "RMSE ratio", "coverage"]
PERSISTENCE_COLUMNS += ["`AutoReg` coverage"]
CHECKS = ["outliers", "seasonality", "serial_correlation", "trend", "stability"]


def draw(lags: Sequence[float], n: int, samples: int, *key: int) -> np.ndarray:
    shocks = np.random.default_rng(key).standard_normal((samples, BURN_IN + n))
    return lfilter([1], [1, *np.negative(lags)], shocks)[:, BURN_IN:]


def monthly(values: np.ndarray) -> pd.Series:
    return pd.Series(values, pd.period_range("2000-01", periods=len(values), freq="M"))


def persistence_figures(
    series: np.ndarray, truth: float, intervals: int, **options: object
) -> list[float]:
    estimates, covered = [], []
    for seed, y in enumerate(series):
        ours = JackknifeAR(y, **options).fit(reps=REPS, rng=seed)
        estimates.append([ours.persistence, ours.persistence_ols])
        if seed < intervals:
            peer = AutoReg(y, **options).fit()
            total = np.array([".L" in name for name in peer.model.exog_names])
            margin = 1.959964 * np.sqrt(total @ peer.cov_params() @ total)
            lower, upper = ours.persistence_conf_int()
            theirs = abs(total @ peer.params - truth) <= margin
            covered.append([lower <= truth <= upper, theirs])
    errors = np.array(estimates) - truth
    bias, rmse = errors.mean(axis=0), np.sqrt(np.mean(errors**2, axis=0))
    return [*bias, abs(bias[0] / bias[1]), rmse[0] / rmse[1], *np.mean(covered, axis=0)]


def persistence(lags: int, trend: str, n: int, root: float, samples: int) -> list:
    coefficients = [root + SHORT_RUN[lags], -SHORT_RUN[lags]]
    count, key = ESTIMATES_PER_INTERVAL * samples, (len(trend), n, round(100 * root))
    series = draw(coefficients, n, count, lags, *key)
    return persistence_figures(series, root, samples, lags=lags, trend=trend)


TIME = np.arange(100)
# The root, and what is added to a series that starts in its steady state or at zero.
AWKWARD = {
    "stationary start": (0.9, 0 * TIME),
    "start 4 s.d. out": (0.9, 4 / np.sqrt(1 - 0.9**2) * 0.9**TIME),
    "walk with a drift of 0.5": (1.0, 0.5 * TIME),
    "one outlier of 10": (0.9, 10.0 * (TIME == 40)),
}


def awkward(name: str, trend: str, samples: int) -> list:
    root, added = AWKWARD[name]
    series = draw([root], 100, samples, 1)
    if name.startswith("start"):
        series -= series[:, :1] * root**TIME
    series += added
    fits = (JackknifeAR(monthly(y), trend=trend).fit() for y in series)
    flagged = np.mean([not fit.checks["passed"].all() for fit in fits])
    return [*persistence_figures(series, root, samples, lags=1, trend=trend), flagged]


def seasonals(trend: str, root: float, samples: int) -> list:
    series = draw([root], 240, 2 * samples, 2) + np.sin(np.pi * np.arange(240) / 6)
    options = {"lags": 1, "trend": trend, "seasonal": True, "period": 12}
    return persistence_figures(series, root, samples, **options)


def lag_list(lags: tuple[int, ...], root: float, samples: int) -> list:
    coefficients = np.zeros(max(lags))
    coefficients[np.array(lags) - 1] = root / len(lags)
    series = draw(coefficients, 120, samples, 3)
    return persistence_figures(series, root, samples, lags=list(lags))


def coefficients(first: float, second: float, samples: int) -> list:
    covered, truth = [], np.array([first, second])
    for y in draw(truth, 50, 2 * samples, 4):
        model = JackknifeAR(y, lags=2, trend="ct")
        fits = model.fit(), model.fit(cov_type="nonrobust"), model.fit("ols")
        ends = np.array([fit.conf_int()[2:] for fit in fits])
        covered.append((ends[..., 0] <= truth) & (truth <= ends[..., 1]))
    return list(np.mean(covered, axis=0).ravel())


def forecast_intervals(trend: str, root: float, samples: int) -> list:
    ends, series = [], draw([root], 60 + HORIZON, samples, 5)
    for seed, y in enumerate(series[:, :60]):
        ours = JackknifeAR(y, trend=trend).fit(reps=REPS, rng=seed)
        forecasts = (
            ours.get_forecast(HORIZON, intervals="bootstrap"),
            ours.get_forecast(HORIZON),
            AutoReg(y, 1, trend=trend).fit().get_prediction(60, 59 + HORIZON),
        )
        ends.append([forecast.conf_int()[-1] for forecast in forecasts])
    lower, upper = np.transpose(ends)
    covered = (lower <= series[:, -1]) & (series[:, -1] <= upper)
    widths = np.median(upper - lower, axis=1)
    return [*covered.mean(axis=1), widths[0] / widths[2]]


def forecast_errors(root: float, trend: str, n: int, samples: int) -> list:
    shocks = np.random.default_rng(6).standard_normal((samples, n + HORIZON))
    errors = []
    for y in lfilter([1], [1, -root], shocks):
        model = JackknifeAR(y[:n], trend=trend)
        fits = model.fit("ols"), model.fit(), model.fit(forecasts="as_estimated")
        errors.append([fit.forecast(HORIZON)[-1] - y[-1] for fit in fits])
    rmse = np.sqrt(np.mean(np.square(errors), axis=0))
    return list(rmse[1:] / rmse[0])


MONTHS = np.arange(200)
# The lags of a series fitted with all defaults, and what is added to it.
CHECKED = {
    "white noise": ([0.0], 0),
    "root 0.9": ([0.9], 0),
    "random walk": ([1.0], 0),
    "AR(2), 0.5 and 0.3": ([0.5, 0.3], 0),
    "walk with a drift of 0.5": ([1.0], 0.5 * MONTHS),
    "root 0.5, seasonal swing of 1": ([0.5], np.sin(np.pi * MONTHS / 6)),
    "root 0.5, one outlier of 10": ([0.5], 10.0 * (MONTHS == 80)),
}


def checks(name: str, samples: int) -> list:
    lags, added = CHECKED[name]
    series = draw(lags, 200, samples, 7) + added
    passed = [JackknifeAR(monthly(y)).fit().checks["passed"][CHECKS] for y in series]
    return list(1 - np.mean(passed, axis=0))


TRENDS, NEAR_ONE = ("c", "ct"), (0.9, 1.0)
# By part: its title, its cells and the columns.
PARTS: dict[Callable, tuple[str, list[tuple], list[str]]] = {
    persistence: (
        "The persistence",
        list(product(SHORT_RUN, TRENDS, (50, 100, 200), PERSISTENCES)),
        ["lags", "trend", "n", "persistence", *PERSISTENCE_COLUMNS],
    ),
    awkward: (
        "Starts, a drift and an outlier, n = 100",
        [*product(AWKWARD, ["c"]), ("walk with a drift of 0.5", "ct")],
        ["design", "trend", *PERSISTENCE_COLUMNS, "a check fails"],
    ),
    seasonals: (
        "Monthly seasonals, n = 240",
        list(product(TRENDS, NEAR_ONE)),
        ["trend", "persistence", *PERSISTENCE_COLUMNS],
    ),
    lag_list: (
        "Lists of lags with equal coefficients, n = 120",
        list(product([(1, 12), (4,)], NEAR_ONE)),
        ["lags", "persistence", *PERSISTENCE_COLUMNS],
    ),
    coefficients: (
        "Coverage of each coefficient, two lags and a trend, n = 50",
        [(0.8, -0.3), (0.5, 0.3), (1.2, -0.3), (1.3, -0.3)],
        [f"{x} L{k}" for x in ("true", "default", "nonrobust", "OLS") for k in (1, 2)],
    ),
    forecast_intervals: (
        "Coverage of the 95% forecast interval at 12 steps, n = 60",
        list(product(TRENDS, NEAR_ONE)),
        ["trend", "root", "bootstrap", "normal", "`AutoReg`", "median width ratio"],
    ),
    forecast_errors: (
        "Forecast RMSE at 12 steps over that of OLS, from a start at zero",
        list(product((1.0, 1.05), TRENDS, (60, 120))),
        ["root", "trend", "n", "default", "as estimated"],
    ),
    checks: (
        "Share of series that fail each check, n = 200",
        [(name,) for name in CHECKED],
        ["design", *CHECKS],
    ),
}


def run_cell(job: tuple[Callable, tuple, int]) -> list:
    part, cell, samples = job
    return [*map(str, cell), *part(*cell, samples)]


def main() -> None:
    names = [part.__name__ for part in PARTS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000, help="for each cell")
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    options = parser.parse_args()
    for part, (title, cells, header) in PARTS.items():
        if part.__name__ in options.only:
            jobs = [(part, cell, options.samples) for cell in cells]
            print_table(title, header, map_cells(run_cell, jobs))


if __name__ == "__main__":
    main()
