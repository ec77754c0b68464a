"""Size and power of StationarityTest at 5%, and integration_order's success."""

import warnings
import zlib

import numpy as np
from harness import map_cells, print_table, samples_option
from scipy.signal import lfilter
from statsmodels.tsa.stattools import adfuller, kpss

from jkunit import StationarityTest, integration_order

REPS = 199
RUN_IN = 200
# Each has an autoregressive root, a moving-average term, and a later deviation.
DESIGNS = {
    "iid": (0.0, 0.0, 1.0),
    "AR .5": (0.5, 0.0, 1.0),
    "AR .8": (0.8, 0.0, 1.0),
    "AR .9": (0.9, 0.0, 1.0),
    "MA -.5": (0.0, -0.5, 1.0),
    "AR .5, s.d. falls": (0.5, 0.0, 1 / 4),
    "AR .5, s.d. rises": (0.5, 0.0, 4.0),
    "AR .8, s.d. falls": (0.8, 0.0, 1 / 4),
    "walk": (1.0, 0.0, 1.0),
}
# Each has the root of a stationary series, its mean, and how often it is summed.
ORDER_DESIGNS = {
    "white noise": (0.0, 0.0, 0),
    "AR .8": (0.8, 0.0, 0),
    "walk": (0.0, 0.0, 1),
    "walk with drift": (0.3, 1.0, 1),
    "double walk": (0.0, 0.0, 2),
}


def shocks(cell: tuple[str, int, str, int]) -> np.ndarray:
    """Return a row for each sample. The seed follows from the cell alone."""
    design, n, trend, samples = cell
    rng = np.random.default_rng(zlib.crc32(f"{design} {n} {trend}".encode()))
    return rng.normal(size=(samples, RUN_IN + n))


def rejections(cell: tuple[str, int, str, int]) -> np.ndarray:
    """Return the rates of the three tests, and how often the last interval covers."""
    warnings.simplefilter("ignore")  # of p-values beyond the peers' tables
    design, n, trend, _ = cell
    (root, ma, later), errors = DESIGNS[design], shocks(cell)
    errors[:, RUN_IN + (n // 4 if later < 1 else 3 * n // 4) :] *= later
    rows = []
    for seed, y in enumerate(lfilter([1, ma], [1, -root], errors)[:, RUN_IN:]):
        ours = StationarityTest(y, trend=trend).fit(reps=REPS, rng=seed)
        pvalues = ours.pvalue, kpss(y, trend)[1], kpss(y, trend, "legacy")[1]
        lower, upper = ours.conf_int()[-1]
        rows.append([*np.less_equal(pvalues, 0.05), lower <= 0 <= upper])
    return np.mean(rows, axis=0)


def order_by_adfuller(y: np.ndarray) -> int:
    """Difference until the unit root is rejected, as is usual."""
    return next((d for d in (0, 1) if adfuller(np.diff(y, d))[1] <= 0.05), 2)


def order_by_kpss(y: np.ndarray) -> int:
    """Difference until stationarity is not rejected, as automatic ARIMA does."""
    return next((d for d in (0, 1) if kpss(np.diff(y, d))[1] > 0.05), 2)


def right_orders(cell: tuple[str, int, str, int]) -> np.ndarray:
    warnings.simplefilter("ignore")
    root, mean, order = ORDER_DESIGNS[cell[0]]
    series = mean + lfilter([1], [1, -root], shocks(cell))[:, RUN_IN:]
    for _ in range(order):
        series = series.cumsum(axis=1)
    found = [
        [
            integration_order(y, reps=REPS, rng=seed),
            order_by_adfuller(y),
            order_by_kpss(y),
        ]
        for seed, y in enumerate(series)
    ]
    return np.mean(np.equal(found, order), axis=0)


def print_rejections(samples: int) -> None:
    labels = "`StationarityTest`", "`kpss`", "`kpss`, long lags", "95% interval"
    for n, trend in ((100, "c"), (100, "ct"), (50, "c"), (200, "c")):
        cells = [(design, n, trend, samples) for design in DESIGNS]
        rates = np.transpose(map_cells(rejections, cells))
        rows = [[label, *row] for label, row in zip(labels, rates, strict=True)]
        print_table(f'Rejections: n = {n}, trend "{trend}"', ["", *DESIGNS], rows)


def print_orders(samples: int) -> None:
    labels = "`integration_order`", "`adfuller`, upwards", "`kpss`, upwards"
    for n in (200, 50):
        cells = [(design, n, "c", samples) for design in ORDER_DESIGNS]
        rates = np.transpose(map_cells(right_orders, cells))
        rows = [[label, *row] for label, row in zip(labels, rates, strict=True)]
        print_table(f"Right order: n = {n}", ["", *ORDER_DESIGNS], rows)


def main() -> None:
    samples = samples_option(__doc__, 2000)
    print_rejections(samples)
    print_orders(samples // 2)


if __name__ == "__main__":
    main()
