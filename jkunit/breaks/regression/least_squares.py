"""Fit and date breaks. Series are rows: one for the data, many for replications."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jkunit._cext.regression_dates import least_squares_dates
from jkunit._cext.regression_scan import fit_at_dates, scan_dates
from jkunit.base.arrays import Floats, Ints
from jkunit.breaks.regression.design import Design
from jkunit.tsa.segments import VARIANCE_FLOOR, row_squares

NO_BREAK = np.empty((1, 0), np.intp)
# Where cross-products keep less than this share of their size, QR takes their place.
_DOUBT = 1e-6
_ROUNDING = 1e-13  # of a series scaled to about 1
_CELLS_IN_A_BATCH = 2**20
_MOST_ITERATIONS = 20
_CLEARLY_LESS = 1 - 1e-10
_MOST_CELLS_FOR_PAIRS = 2**22


class Filters(NamedTuple):
    """An autoregression for each row, or one for all. Past its order it is zero."""

    coefficients: Floats
    orders: Ints


NO_FILTER = Filters(np.empty((1, 0)), np.zeros(1, np.intp))


@dataclass(frozen=True)
class Fits:
    """Each row's dates, as counts of earlier rows, and its fit there."""

    dates: Ints
    residuals: Floats
    fixed_slopes: Floats

    @property
    def n_breaks(self) -> int:
        return self.dates.shape[1]

    @property
    def squares(self) -> Floats:
        floor = VARIANCE_FLOOR * self.residuals.shape[1]
        return np.maximum(row_squares(self.residuals), floor)

    @property
    def noiseless(self) -> bool:
        return bool(np.abs(self.residuals).max() <= _ROUNDING)

    def take_where_better(self, other: "Fits", rows: Ints) -> Ints:
        """Copy in the better of `other`, which fits `rows`, and return those rows."""
        better = other.squares < _CLEARLY_LESS * self.squares[rows]
        rows = rows[better]
        self.dates[rows] = other.dates[better]
        self.residuals[rows] = other.residuals[better]
        self.fixed_slopes[rows] = other.fixed_slopes[better]
        return rows


def fit(
    design: Design, series: Floats, dates: Ints, filters: Filters = NO_FILTER
) -> Fits:
    return Fits(dates, *fit_at_dates(series, *design.arguments, dates, *filters))


def scan(
    design: Design,
    series: Floats,
    first: int,
    last: int,
    filters: Filters = NO_FILTER,
    beside: Ints = NO_BREAK,
) -> tuple[Floats, Floats]:
    """Return the sums of squares with breaks at `beside`, and with one more.

    That one follows each of `first` to `last` rows. For a single series, dates at
    which cross-products lose their digits are fitted again. Replications can do
    without the last digits.
    """
    exact = len(series) == len(beside) == 1
    arguments = *design.arguments, beside, *filters, first, last, _DOUBT * exact
    before, gains = scan_dates(series, *arguments)
    before = np.maximum(before, VARIANCE_FLOOR * design.nobs)
    after = before[:, None] - gains
    if exact:
        doubtful = np.flatnonzero(~(after[0] > _DOUBT * before[0]))
        size = max(_CELLS_IN_A_BATCH // design.nobs, 4)
        for cells in np.split(doubtful, range(size, len(doubtful), size)):
            if len(cells):
                dates = _joined(beside.repeat(len(cells), 0), first + cells)
                after[0, cells] = fit(design, series, dates, filters).squares
        return before, after
    return before, np.maximum(after, 1e-15 * before[:, None], out=after)


def _joined(dates: Ints, more: Ints) -> Ints:
    return np.sort(np.column_stack([dates, more]), axis=1)


def add_break(
    design: Design, series: Floats, shortest: int, beside: Ints = NO_BREAK
) -> tuple[Ints, Floats]:
    """Return `beside` with the best further date, and the sum of squares there.

    That is infinite in a row that has no room for another regime.
    """
    last = design.nobs - shortest
    squares = scan(design, series, shortest, last, beside=beside)[1]
    for held in beside.T:
        squares[np.abs(np.arange(shortest, last + 1) - held[:, None]) < shortest] = (
            np.inf
        )
    beside = np.broadcast_to(beside, (len(squares), beside.shape[1]))
    return _joined(beside, shortest + squares.argmin(axis=1)), squares.min(axis=1)


def _programme(
    design: Design, series: Floats, slopes: Floats, shortest: int, breaks: int
) -> Ints:
    return least_squares_dates(series, *design.arguments, slopes, shortest, breaks)


def _iterate(
    design: Design, series: Floats, shortest: int, start: Floats, breaks: int
) -> Fits:
    """Date given the fixed terms' slopes, and refit those (Bai and Perron 2003)."""

    def step(series: Floats, slopes: Floats) -> Fits:
        dates = _programme(design, series, slopes, shortest, breaks)[:, -1]
        return fit(design, series, dates)

    best, rows = step(series, start), np.arange(len(series))
    for _ in range(_MOST_ITERATIONS):
        rows = best.take_where_better(step(series[rows], best.fixed_slopes[rows]), rows)
        if not len(rows):
            break
    return best


def best_fits(design: Design, series: Floats, shortest: int, most: int) -> list[Fits]:
    """Return the best fit with each number of breaks from none to `most`.

    With fixed terms and several breaks it may be a local optimum: see `polish`.
    """
    fits = [fit(design, series, NO_BREAK)]
    if most > 1 and not design.has_fixed:
        dates = _programme(design, series, fits[0].fixed_slopes, shortest, most)
        return fits + [fit(design, series, dates[:, m, : m + 1]) for m in range(most)]
    if most:
        fits.append(fit(design, series, add_break(design, series, shortest)[0]))
    for breaks in range(2, most + 1):
        fits.append(_iterate(design, series, shortest, fits[-1].fixed_slopes, breaks))
    return fits


def _move_pair(design: Design, shortest: int, dates: Ints, pair: Ints) -> Ints:
    """Return the best dates that differ from `dates` only at the `pair` of places."""
    others = np.delete(dates, pair)
    free = np.arange(shortest, design.nobs - shortest + 1)
    free = free[(np.abs(free[:, None] - others) >= shortest).all(axis=1)]
    step = 1 + len(free) * design.nobs // _MOST_CELLS_FOR_PAIRS  # 1 unless it is long
    free = np.union1d(free[::step], dates[pair])
    beside = _joined(np.tile(others, (len(free), 1)), free)
    moved, squares = add_break(design, design.series, shortest, beside)
    return moved[[squares.argmin()]]


def polish(design: Design, shortest: int, found: Fits) -> Fits:
    """Move any two of the data's dates at once, until no move fits better.

    Bai and Perron's iteration stalls where the fixed slopes suit the dates that it
    has. This refits them at each pair of dates, so two breaks are dated exactly.
    """
    if found.n_breaks < 2 or not design.has_fixed:
        return found
    best, only_row = (
        fit(design, design.series, found.dates.copy()),
        np.zeros(1, np.intp),
    )
    pairs = np.column_stack(np.triu_indices(found.n_breaks, 1))
    for _ in range(_MOST_ITERATIONS):
        before = best.dates.copy()
        for pair in pairs:
            dates = _move_pair(design, shortest, best.dates[0], pair)
            best.take_where_better(fit(design, design.series, dates), only_row)
        if np.array_equal(before, best.dates):
            break
    return best
