"""Simulate the limit distributions that MeanShiftTest reads from its CSV files.

Brownian motion is approximated by 1,000 steps, as in the published tables. The default
150,000 samples take about two minutes and give the tables that the package ships.
They are written to ./figures/.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from comparison import samples_option

from jkunit.breaks.mean_shift.self_scaled import (
    BANDWIDTH_SHARES,
    fixed_b_wald_path,
    self_normalized_path,
    unit_root_ratio,
)
from jkunit.breaks.mean_shift.statistics import STATISTICS
from jkunit.tsa.long_run_variance import LagRule, PrecisionEstimator
from jkunit.tsa.segments import BreakScan, Regimes, scan_breaks

STEPS = 1000
CHUNK = 100
FIRST_DATES = np.arange(50, 451, 25)
PROBABILITIES = np.array(
    [
        *(0.9999, 0.999, 0.99, 0.975),
        *np.arange(19, 2, -1) / 20,
        *(0.125, 0.1, 0.08, 0.065, 0.05, 0.04, 0.03, 0.025, 0.02, 0.015, 0.01),
        *(0.005, 0.0025, 0.001, 0.0005, 0.0001),
    ]
)


class KnownVariance(PrecisionEstimator):
    def precision(self, fit: Regimes) -> np.ndarray:
        return np.ones(len(fit.series))

    def _scan(self, scan: BreakScan) -> np.ndarray:
        return np.ones_like(scan.gains)


def by_trimming(path: np.ndarray, reduce: np.ufunc) -> np.ndarray:
    """Reduce a path over the dates that each trimming leaves, a column for each."""
    cuts = FIRST_DATES - FIRST_DATES[0]
    parts = [reduce.reduce(path[:, cut : path.shape[1] - cut], axis=1) for cut in cuts]
    return np.column_stack(parts).astype(np.float32)


def null_statistics(noise: np.ndarray) -> dict[str, np.ndarray]:
    scan = scan_breaks(noise, FIRST_DATES[0])
    known = {
        name: STATISTICS[name](KnownVariance(LagRule()), 0.05)
        for name in ("cusum", "lm", "qll")
    }
    dates = STEPS - 2 * FIRST_DATES + 1
    maxima = {
        "sup_wald": scan.gains,
        "cusum": known["cusum"].path(scan),
        "self_normalized": self_normalized_path(scan),
        **{f"fixed_b_{b:g}": fixed_b_wald_path(scan, b) for b in BANDWIDTH_SHARES},
    }
    return {
        **{name: by_trimming(path, np.maximum) for name, path in maxima.items()},
        "mean_wald": by_trimming(scan.gains, np.add) / dates,
        "exp_wald": np.log(by_trimming(np.exp(scan.gains / 2), np.add) / dates),
        "lm": known["lm"].value(scan)[:, None],
        "qll": known["qll"].value(scan)[:, None],
    }


def least_constants(walks: np.ndarray, quantiles: pd.DataFrame) -> np.ndarray:
    """Return the c at which each walk just escapes rejection, by trimming and b."""
    scans = [scan_breaks(walks, first) for first in FIRST_DATES]
    ratios = np.column_stack([unit_root_ratio(scan) for scan in scans])
    constants = [
        np.log(
            by_trimming(fixed_b_wald_path(scans[0], b), np.maximum)
            / quantiles[0.05].loc[f"fixed_b_{b:g}"].to_numpy()
        )
        / ratios
        for b in BANDWIDTH_SHARES
    ]
    return np.stack(constants, axis=-1)


def main() -> None:
    samples = samples_option(__doc__, 150_000)
    generator = np.random.default_rng(0)
    trims = pd.Index(FIRST_DATES / STEPS, name="trim")

    def noise(count: int) -> np.ndarray:
        return generator.standard_normal((min(count, CHUNK), STEPS))

    chunks = [null_statistics(noise(left)) for left in range(samples, 0, -CHUNK)]
    tables = {}
    for name in chunks[0]:
        draws = np.concatenate([chunk[name] for chunk in chunks])
        below = PROBABILITIES if name == "qll" else 1 - PROBABILITIES
        rows = np.quantile(draws, below, axis=0).T
        tables[name] = pd.DataFrame(rows, trims[: len(rows)], PROBABILITIES)
    quantiles = pd.concat(tables, names=["statistic"])

    least = [
        least_constants(noise(left).cumsum(axis=1), quantiles)
        for left in range(max(samples // 5, 1), 0, -CHUNK)
    ]
    rows = np.quantile(np.concatenate(least), 0.95, axis=0)
    table = pd.DataFrame(rows, trims, BANDWIDTH_SHARES)
    constants = pd.concat({"c": table}, names=["constant"])

    folder = Path("figures")
    folder.mkdir(exist_ok=True)
    quantiles.to_csv(folder / "limit_quantiles.csv", float_format="%.4g")
    constants.to_csv(folder / "fixed_b_constants.csv", float_format="%.4g")
    print(
        quantiles[[0.1, 0.05, 0.01]].query("trim in [0.05, 0.1, 0.15]"), table, sep="\n"
    )


if __name__ == "__main__":
    main()
