"""MeanShiftTest on FRED-MD's series, each transformed to be stationary."""

from typing import Any

import numpy as np
import pandas as pd
from fred_md import FredMD
from harness import print_table

from jkunit import MeanShiftTest

REPS = 199
ROWS = 200
FLIPS = 8  # of each series
TESTS: dict[str, dict[str, Any]] = {
    "default": {},
    'pvalue="bootstrap"': {"pvalue": "bootstrap"},
    "paper": {"lags": (0, 5), "ic": "bic", "pvalue": "asymptotic"},
}


def rejections(samples: list[np.ndarray]) -> list[float]:
    return [
        np.mean(
            [
                MeanShiftTest(y).fit(**options, reps=REPS, rng=seed).pvalue <= 0.05
                for seed, y in enumerate(samples)
            ]
        )
        for options in TESTS.values()
    ]


def placebos(series: list[pd.Series]) -> list[np.ndarray]:
    """Cut out stretches, and give each year's deviations from the mean a random sign.

    The mean is then constant by construction. The real volatility and outliers stay,
    and so does the serial correlation within a year.
    """
    generator, made = np.random.default_rng(0), []
    for y in series:
        for start in generator.integers(len(y) - ROWS + 1, size=FLIPS):
            stretch = y.to_numpy()[start : start + ROWS]
            signs = generator.choice([-1, 1], ROWS // 12 + 1).repeat(12)[:ROWS]
            made.append((stretch - stretch.mean()) * signs)
    return made


def report(data: FredMD) -> None:
    series = [y for y in data.stationary.values() if len(y) >= ROWS]
    flat = placebos(series)
    step = np.arange(ROWS) >= ROWS // 2
    shifted = [y + y.std() * step for y in flat[::2]]
    cases = {
        "Whole series": [y.to_numpy() for y in series],
        f"{ROWS} months with random signs by year: no break": flat,
        "The same with a shift of one standard deviation": shifted,
    }
    print_table(
        "MeanShiftTest: share that reject a constant mean at 5%",
        ["Series", "Count", *TESTS],
        [[name, len(ys), *rejections(ys)] for name, ys in cases.items()],
    )
    rows = []
    for name, ys in (("Stationary", series), ("Levels", list(data.levels.values()))):
        passed = [MeanShiftTest(y).fit(reps=REPS).checks["passed"] for y in ys]
        table = pd.DataFrame(passed)
        counts = {check: int((~table[check]).sum()) for check in table}
        wandering = int((~table["unit_root"] | ~table["trend"]).sum())
        rows.append([name, len(ys), *counts.values(), wandering])
    header = ["Series", "Count", *counts, "unit_root or trend"]
    print_table("MeanShiftTest: series that fail each check", header, rows)
