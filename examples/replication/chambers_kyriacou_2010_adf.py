"""Tables 6-9 of Chambers and Kyriacou (2010): the jackknife in ADF regressions.

Each series is detrended whole, and every lag order uses its last 48, 96 or 192 rows.
The paper's column heads give m wrongly for half of Tables 7 and 9: see BLOCKS.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from comparison import compare, difference_error, samples_option
from scipy.signal import lfilter

# ADFJackknife's own kernel, which takes all samples in one call.
from jkunit._cext.unit_root import ADFStatistic

PUBLISHED = Path(__file__).parent / "published" / "chambers_kyriacou_tables_6_9.csv"
PUBLISHED_SAMPLES = 10_000
LENGTHS = {48: 59, 96: 109, 192: 207}
ERRORS = {
    "MA -0.8": ([1, -0.8], [1]),
    "MA -0.5": ([1, -0.5], [1]),
    "iid": ([1], [1]),
    "AR 0.5": ([1], [1, -0.5]),
    "AR 0.8": ([1], [1, -0.8]),
}
BLOCKS = {7: {48: 2, 96: 2, 192: 2}, 9: {48: 4, 96: 6, 192: 12}}


def detrended(errors: str, rows: int, terms: int, samples: int) -> np.ndarray:
    shocks = np.random.default_rng(rows).standard_normal((samples, LENGTHS[rows]))
    detrend = ADFStatistic(terms, True, "fixed", 0).detrend
    return np.array([*map(detrend, lfilter(*ERRORS[errors], shocks).cumsum(axis=1))])


def figure(
    series: np.ndarray, rows: int, lags: int, method: str, m: int
) -> tuple[float, float]:
    """Return the OLS bias or the jackknife's share of it, and its Monte Carlo error."""
    statistic = ADFStatistic(
        0, False, "fixed", lags, m, None, method == "adjusted", method == "intercept"
    )
    jackknife, ols = statistic.on_series(series[:, -rows - lags - 1 :].copy()).T[:2]
    if method == "ols":
        return ols.mean(), ols.std() / np.sqrt(len(ols))
    ratio = jackknife.mean() / ols.mean()
    return ratio, np.std(jackknife - ratio * ols) / np.sqrt(len(ols)) / abs(ols.mean())


def replicate(table: int, rows: int, samples: int) -> int:
    published = pd.read_csv(PUBLISHED).query("table == @table and rows == @rows")
    terms, m = 1 if table < 8 else 2, BLOCKS.get(table, {}).get(rows, 0)
    series = [detrended(errors, rows, terms, samples) for errors in ERRORS]
    flagged = 0
    for method, part in published.groupby("method"):
        figures = [
            [figure(x, rows, k, method, m) for x in series] for k in part["lags"]
        ]
        ours, errors = np.transpose(figures, (2, 0, 1))
        flagged += compare(
            f"Table {table}, {rows} rows, {method}" + f", m = {m}" * bool(m),
            [f"k = {k}" for k in part["lags"]],
            list(ERRORS),
            ours,
            part[list(ERRORS)],
            2 if m else 4,
            difference_error(errors, samples, PUBLISHED_SAMPLES),
        )
    return flagged


if __name__ == "__main__":
    samples = samples_option(__doc__, 10_000)
    for table in (6, 7, 8, 9):
        for rows in LENGTHS:
            replicate(table, rows, samples)
