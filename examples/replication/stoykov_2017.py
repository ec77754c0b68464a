"""Tables 1-4 of Stoykov (2017): the jackknife near a unit root.

The misprints listed in docs/validity-autoregression.md are left in, and flagged.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from comparison import compare, difference_error, samples_option
from estimation_errors import bias_and_rmse

from jkunit import jackknife_weights
from jkunit.tsa.jackknife_moments import limit_covariance

PUBLISHED = Path(__file__).parent / "published"
PUBLISHED_SAMPLES = 1000


def table_1() -> int:
    flagged, m = 0, 6
    names = ["full", *(f"block {j}" for j in range(1, m + 1))]
    table = pd.read_csv(PUBLISHED / "stoykov_table_1.csv", index_col=["gamma", "row"])
    for gamma, published in table.groupby("gamma"):
        # As printed, every entry but the first is on the scale of a block's length.
        ours = limit_covariance(m, float(gamma)) / m**2
        ours[0, 0] *= m**2
        flagged += compare(
            f"Table 1, gamma = {gamma}", names, names, ours, published, 4
        )
    return flagged


def table_2() -> int:
    flagged, names = 0, ["full", *(f"block {j}" for j in range(1, 13))]
    table = pd.read_csv(PUBLISHED / "stoykov_table_2.csv", index_col=["gamma", "row"])
    for gamma, published in table.groupby("gamma"):
        ours = np.full(published.shape, np.nan)
        for j, m in enumerate(map(int, table.columns)):
            ours[: m + 1, j] = jackknife_weights("min_variance", m, gamma)
        columns = [f"m = {m}" for m in table.columns]
        title = f"Table 2, gamma = {gamma}"
        flagged += compare(title, names, columns, ours, published, 4)
    return flagged


def fit_options(estimator: str, m: int, gamma: float) -> dict:
    if estimator == "chen_yu":
        return {"method": "min_variance", "m": m}
    if estimator in ("bias_optimal", "min_variance"):
        return {"method": estimator, "m": m, "gamma": gamma}
    return {"method": estimator.removesuffix("_low_rmse"), "m": m or None}


def simulated_table(table: int, samples: int, gammas: tuple[float, ...] = ()) -> int:
    """Table 3 has biases and Table 4 RMSEs, each cell at the paper's own m."""
    cells = pd.read_csv(PUBLISHED / "stoykov_tables_3_4.csv")
    cells = cells[
        (cells["table"] == table) & cells["gamma"].isin(gammas or cells["gamma"])
    ]
    columns = list(cells["estimator"].unique())
    figures = [
        bias_and_rmse(
            x.n, x.gamma, samples, "n", **fit_options(x.estimator, x.m, x.gamma)
        )[:, table - 3]
        for x in cells.itertuples()
    ]
    ours, errors = np.transpose(figures).reshape(2, -1, len(columns))
    firsts = cells.iloc[:: len(columns)].itertuples()
    rows = [f"gamma = {x.gamma:g}, n = {x.n}" for x in firsts]
    published = cells["value"].to_numpy().reshape(ours.shape)
    errors = difference_error(errors, samples, PUBLISHED_SAMPLES)
    return compare(f"Table {table}", rows, columns, ours, published, 4, errors)


if __name__ == "__main__":
    samples = samples_option(__doc__, 2000)
    table_1()
    table_2()
    for table in (3, 4):
        simulated_table(table, samples)
