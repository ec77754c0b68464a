"""How often each shared check fails: on series that meet its assumption, and not."""

import numpy as np
import pandas as pd
from harness import map_cells, print_table, samples_option
from scipy.signal import lfilter

from jkunit.core.series_checks import SeriesChecks, serial_correlation
from jkunit.data.series import read_series
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import Terms, Trend

CHECKS = ("outliers", "seasonality", "trend", "stability", "serial_correlation")
# Lag coefficients, the kind of shock, and the lags that make the model right.
CLEAN = {
    "white noise": ([0], "iid"),
    "root 0.5": ([0.5], "iid"),
    "root 0.9": ([0.9], "iid"),
    "root 0.8, far start": ([0.8], "far start"),
    "walk": ([1], "iid"),
    "walk, AR 0.5 steps": ([1.5, -0.5], "iid"),
    "walk, AR 0.8 steps": ([1.8, -0.8], "iid"),
    "cycle": ([1.2, -0.5], "iid"),
    "walk, s.d. falls to a third": ([1], "falls"),
    "walk, s.d. triples late": ([1], "triples"),
    "root 0.5, s.d. triples late": ([0.5], "triples"),
    "walk, MA -0.5 steps": ([1], "ma"),
    "walk, GARCH": ([1], "garch"),
}
FAULTY = {
    "AR(2) with one lag": ([0.5, 0.3], "iid"),
    "walk with a drift of 0.5": ([1], "drift"),
    "root 0.5, slope 0.05": ([0.5], "slope"),
    "root 0.5, seasonal wave of 1": ([0.5], "wave"),
    "walk, seasonal wave of 1": ([1], "wave"),
    "root 0.5, outlier of 10": ([0.5], "spike"),
    "walk, outlier of 10": ([1], "spike"),
    "walk, shock of 10": ([1], "shock"),
    "root 0.5, mean shifts by 4": ([0.5], "shift"),
}


def simulate(
    lags: list[float], kind: str, n: int, rng: np.random.Generator
) -> np.ndarray:
    shocks, time = rng.standard_normal(n), np.arange(n)
    if kind == "garch":
        variance = 1.0
        for t in time:
            shocks[t] *= np.sqrt(variance)
            variance = 0.05 + 0.1 * shocks[t] ** 2 + 0.85 * variance
    if kind == "ma":
        shocks[1:] -= 0.5 * shocks[:-1]
    once = time == rng.integers(n // 10, n - n // 10)
    shocks *= {
        "falls": 3 - 2 * (time >= n / 2),
        "triples": 1 + 2 * (time >= 0.8 * n),
    }.get(kind, 1)
    shocks += {"drift": 0.5, "shock": 10 * once, "far start": 6.7 * (time == 0)}.get(
        kind, 0
    )
    added = {
        "slope": 0.05 * time,
        "wave": np.sin(2 * np.pi * time / 12),
        "spike": 10 * once,
        "shift": 4 * (time >= n / 2),
    }
    return lfilter([1], [1, *-np.array(lags)], shocks) + added.get(kind, 0)


def failure_rates(cell: tuple[str, int, Trend, int]) -> list[object]:
    design, n, trend, samples = cell
    lags, kind = (CLEAN | FAULTY)[design]
    order, terms = (len(lags) - 1) * (design in CLEAN), Terms(trend)
    months, passed = pd.period_range("2000-01", periods=n, freq="M"), []
    for seed in range(samples):
        y = simulate(lags, kind, n, np.random.default_rng([seed, n]))
        checks = SeriesChecks(read_series(pd.Series(y, months)), terms, order)
        made = [checks.outliers(), checks.seasonality(), checks.stability()]
        if kind != "ma":  # which no finite autoregression fits
            made += [serial_correlation(LagRegression(y, order, terms), "")]
        made += [checks.trend()] if trend != "ct" else []
        outcomes = {check.name: check.passed for check in made}
        passed.append([outcomes.get(name, np.nan) for name in CHECKS])
    return [design, n, trend, *(1 - np.mean(passed, axis=0))]


def main() -> None:
    samples = samples_option(__doc__, 2000)
    settings = [(50, "c"), (100, "c"), (200, "c"), (100, "ct"), (100, "n")]
    for title, designs, cases in (
        ("Series that meet every assumption", CLEAN, settings),
        ("Series with one fault", FAULTY, settings[1:3]),
    ):
        cells = [(design, *case, samples) for case in cases for design in designs]
        rows = map_cells(failure_rates, cells)
        print_table(title, ["Design", "n", "Trend", *CHECKS], rows)


if __name__ == "__main__":
    main()
