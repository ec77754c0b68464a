"""Two statistics whose scale is not a consistent estimate of the long-run variance."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import fft

from jkunit._cext.break_dates import partial_sums
from jkunit.base.arrays import Floats
from jkunit.tsa.segments import (
    VARIANCE_FLOOR,
    BreakScan,
    row_squares,
    step_squares,
)

BANDWIDTH_SHARES = (0.02, 0.04, 0.06, 0.10, 0.20)
_TREND_DEGREE = 9
_RESOLUTION = 1e-14  # of a difference between sums of squares, relative to them

# From rows that sum to zero and the dates, to the two terms whose difference is a
# quadratic form in the residuals from a break at each date.
Form = Callable[[Floats, slice], tuple[Floats, Floats]]


def _at_each_date(form: Form, scan: BreakScan) -> Floats:
    def evaluate(rows: Floats) -> tuple[Floats, Floats]:
        whole, explained = form(rows, scan.candidates)
        floor = _RESOLUTION * whole + VARIANCE_FLOOR * scan.length
        return np.maximum(whole - explained, floor), whole

    values, whole = evaluate(scan.null.residuals)
    if (values < 1e-3 * whole)[scan.best_cells].any():  # digits have cancelled
        values[scan.best_cells] = evaluate(scan.best.residuals)[0][scan.best_cells]
    return values


def _bridge_squares(rows: Floats, dates: slice) -> tuple[Floats, Floats]:
    """Sum the squared partial sums of the residuals."""
    sums = partial_sums(rows)
    time = np.arange(sums.shape[1], dtype=float)
    count, explained = time[dates], 0.0
    for side in (
        1,
        -1,
    ):  # the dates are symmetric, so the second side mirrors the first
        path = sums[:, ::side]
        slope = path[:, dates] / count
        cross = partial_sums(path * time)[:, 1:][:, dates]
        squares = count * (count + 1) * (2 * count + 1) / 6
        explained = explained + (slope * (2 * cross - slope * squares))[:, ::side]
    return row_squares(sums)[:, None] + sums[:, dates] ** 2, np.asarray(explained)


def self_normalized_path(scan: BreakScan) -> Floats:
    """Shao and Zhang (2010), in O(T)."""
    squares = scan.sums[:, scan.candidates] ** 2
    return scan.length * squares / _at_each_date(_bridge_squares, scan)


def _daniell_form(share: float, rows: Floats, dates: slice) -> tuple[Floats, Floats]:
    """Weigh the residuals' cross-products by the Daniell kernel, by convolution."""
    length = rows.shape[1]
    size = fft.next_fast_len(2 * length, real=True)
    lags = np.minimum(np.arange(size), size - np.arange(size))
    weights = np.sinc(lags / (share * length))
    smooth = fft.irfft(fft.rfft(rows, size) * fft.rfft(weights).real, size)[:, :length]
    whole = np.einsum("ij,ij->i", rows, smooth)[:, None]

    # The same form between the series and a demeaned step, and in that step alone.
    count = np.arange(dates.start, dates.stop)
    early, late = count / length, 1 - count / length
    cross = partial_sums(smooth - smooth.mean(axis=1, keepdims=True))[:, dates]
    block = np.append(0.0, np.cumsum(2 * np.cumsum(weights[:length]) - 1))
    own = late * block[count] + early * block[length - count] - early * late * block[-1]
    slope = partial_sums(rows)[:, dates] / step_squares(length, dates)
    return whole, slope * (2 * cross - slope * own)


def fixed_b_wald_path(scan: BreakScan, share: float) -> Floats:
    """Return Wald statistics with a Daniell bandwidth of `share` times the length."""
    return scan.length * scan.gains / _at_each_date(partial(_daniell_form, share), scan)


def _residual_form(basis: Floats, rows: Floats, dates: slice) -> tuple[Floats, Floats]:
    """Sum the squared residuals after a step and the orthonormal rows of `basis`."""
    rest = rows - (rows @ basis.T) @ basis
    step = step_squares(rows.shape[1], dates)
    step -= (partial_sums(basis)[:, dates] ** 2).sum(axis=0)
    return row_squares(rest)[:, None], partial_sums(rest)[:, dates] ** 2 / step


def unit_root_ratio(scan: BreakScan) -> Floats:
    """Return Sayginsoy and Vogelsang's (2011) J, near 0 for stationary errors."""
    time = np.linspace(-1, 1, scan.length)
    powers = np.polynomial.legendre.legvander(time, _TREND_DEGREE)
    trend = np.ascontiguousarray(np.linalg.qr(powers)[0].T[1:])
    without = _at_each_date(partial(_residual_form, trend[:0]), scan)
    with_trend = _at_each_date(partial(_residual_form, trend), scan)
    return np.maximum((without / with_trend).min(axis=1) - 1, 0.0)


def bandwidth_share(residuals: Floats) -> float:
    """Return the least tabulated b of 2 / (T (1 - rho)) or more, or the largest."""
    squares = max(float(residuals[:-1] @ residuals[:-1]), VARIANCE_FLOOR)
    reach = len(residuals) * (1 - residuals[1:] @ residuals[:-1] / squares)
    return next((b for b in BANDWIDTH_SHARES if b * reach >= 2), BANDWIDTH_SHARES[-1])
