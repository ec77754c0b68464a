"""Least-squares fits of a mean that shifts.

Series are rows of a matrix: one for the data, many for bootstrap replications. All
have been scaled so that their values are of order one.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from jkunit._cext.break_dates import least_squares_breaks, partial_sums, remove_means
from jkunit.base.arrays import Floats, Ints
from jkunit.base.progress import progress_bar

# Less than the variance that rounding alone gives. It keeps a noiseless step finite.
VARIANCE_FLOOR = 1e-34
_ROUNDING = 4 * np.finfo(float).eps
_LONG_SERIES = 10_000


@contextmanager
def counting_dates(
    series: Floats, total: int | None = None
) -> Iterator[Callable[[int], None] | None]:
    """Give a kernel the `tick` of a progress bar, if it works on one long series."""
    if len(series) > 1 or series.shape[1] < _LONG_SERIES:
        yield None
        return
    with progress_bar(total, "dates") as bar:
        yield bar.update


def row_squares(rows: Floats) -> Floats:
    return np.einsum("ij,ij->i", rows, rows)


def to_unit_scale(values: Floats) -> tuple[Floats, float]:
    """Return the series as one row, divided by a power of two, and that power."""
    exponent = math.frexp(max(values.max(), -values.min()))[1] - 1
    return np.ldexp(values, -exponent)[None], math.ldexp(1.0, exponent)


def shortest_regime(length: int, trim: float) -> int:
    """Count the rows of `trim`: a share of the length, or as an int, a count."""
    return trim if isinstance(trim, int) else math.floor(trim * length + 1e-9)


@dataclass(frozen=True)
class Regimes:
    """Each row's break dates (counts of earlier observations), means and residuals."""

    series: Floats
    breaks: Ints
    residuals: Floats
    means: Floats

    @property
    def length(self) -> int:
        return self.series.shape[1]

    @property
    def n_breaks(self) -> int:
        return self.breaks.shape[1]

    @property
    def edges(self) -> Ints:
        """Where the first row's regimes start, and where the last one stops."""
        return np.array([0, *self.breaks[0], self.length])

    @property
    def noiseless(self) -> bool:
        return max(self.residuals.max(), -self.residuals.min()) <= _ROUNDING


def fit_regimes(series: Floats, breaks: Ints | None = None) -> Regimes:
    if breaks is None:
        breaks = np.empty((len(series), 0), np.intp)
    return Regimes(series, breaks, *remove_means(series, breaks))


def best_regimes(series: Floats, shortest: int, max_breaks: int) -> list[Regimes]:
    """Return the best fit with each number of breaks from none to `max_breaks`."""
    fits = [fit_regimes(series)]
    if max_breaks:
        ends = (series.shape[1] + 1 - (m + 2) * shortest for m in range(1, max_breaks))
        with counting_dates(series, sum(ends)) as tick:
            dates = least_squares_breaks(series, shortest, max_breaks, tick)
        fits += [fit_regimes(series, dates[:, m, : m + 1]) for m in range(max_breaks)]
    return fits


@dataclass(frozen=True)
class BreakScan:
    """What one break explains, at each date from `first` to the length less `first`."""

    first: int
    null: Regimes
    best: Regimes
    sums: Floats  # of the first 0..T residuals without a break
    gains: Floats  # the fall in the sum of squares

    @property
    def length(self) -> int:
        return self.null.length

    @property
    def candidates(self) -> slice:
        return slice(self.first, self.length - self.first + 1)

    @property
    def best_cells(self) -> tuple[Ints, Ints]:
        """Index of each row's least-squares date in a matrix shaped like `gains`.

        Formulas that start from the no-break residuals lose every digit there if the
        break dwarfs the noise, so these cells are always computed from `best`.
        """
        return np.arange(len(self.gains)), self.best.breaks[:, 0] - self.first


def step_squares(length: int, dates: slice) -> Floats:
    """Return the sum of squares of a demeaned unit step at each of the dates."""
    before = np.arange(dates.start, dates.stop, dtype=float)
    return before * (length - before) / length


def scan_breaks(series: Floats, first: int) -> BreakScan:
    null, best = best_regimes(series, first, 1)
    sums = partial_sums(null.residuals)
    dates = slice(first, null.length - first + 1)
    gains = np.square(sums[:, dates])
    gains *= 1 / step_squares(null.length, dates)
    return BreakScan(first, null, best, sums, gains)


def kept_dates(ratios: Floats, alpha: float) -> Ints:
    """Return the first and last position whose likelihood ratio does not reject."""
    # The limit is that of the maximum of a two-sided Brownian motion with drift.
    threshold = -2 * math.log(alpha / (1 + math.sqrt(1 - alpha)))
    return np.flatnonzero(ratios <= threshold)[[0, -1]]


def date_intervals(
    fit: Regimes, precisions: Floats, shortest: int, alpha: float
) -> Ints:
    """Return the first and last date that each break may have, by `kept_dates`.

    Each break moves between its neighbours, which stay where they are. If it is
    truly later, the rows in between are the earlier regime's, and have its precision.
    """
    edges = fit.edges
    intervals = np.empty((fit.n_breaks, 2), np.intp)
    for j, (start, stop) in enumerate(zip(edges[:-2], edges[2:], strict=True)):
        gains = scan_breaks(fit.series[:, start:stop].copy(), shortest).gains[0]
        best = edges[j + 1] - start - shortest
        ratios = gains[best] - gains
        ratios[best:] *= precisions[j]
        ratios[:best] *= precisions[j + 1]
        intervals[j] = start + shortest + kept_dates(ratios, alpha)
    return intervals
