"""Date shifts in mean by global least squares, and remove the regime means."""

import numpy as np

from libc.math cimport INFINITY

from .lanes cimport LANES, dispatched, lanes, load, splat, store, where_less
from .long_work cimport pause
from .step_products cimport accumulate, remove_mean

cdef enum:
    STRETCH = 4096  # regime ends between two looks for Ctrl-C; a multiple of LANES


# A regime's sum of squares is built from its values less one of them, not from partial
# sums of the series, so that a huge break elsewhere costs it no digits.

cdef dispatched add_regime(
    const double[::1] y,
    const double[::1] reciprocals,
    const double[::1] fewer,
    double[::1] costs,
    Py_ssize_t regimes,
    Py_ssize_t shortest,
    Py_ssize_t first,
    Py_ssize_t last,
) noexcept nogil:
    """Find the least sum of squares of y[:end] in `regimes`, for each end in a range.

    All three series start with LANES values of padding, at which `fewer` is infinite.
    """
    cdef Py_ssize_t size, at = LANES + first
    cdef lanes anchor, value, linear, squares, cost, best
    while at <= LANES + last:
        anchor = load(&y[at - 1])
        linear, squares, best = splat(0.0), splat(0.0), splat(INFINITY)
        for size in range(1, at - (regimes - 1) * shortest):
            value = load(&y[at - size]) - anchor
            linear = linear + value
            squares = squares + value * value
            if size >= shortest:
                cost = squares - linear * linear * reciprocals[size]
                cost = cost + load(&fewer[at - size])
                best = where_less(cost, best, cost, best)
        store(&costs[at], best)
        at += LANES


cdef int add_regime_in_stretches(
    const double[::1] y,
    const double[::1] reciprocals,
    double[:, ::1] costs,
    Py_ssize_t breaks,
    Py_ssize_t shortest,
    Py_ssize_t length,
    object tick,
) except -1 nogil:
    cdef Py_ssize_t first = (breaks + 1) * shortest, last
    while first <= length - shortest:
        last = min(first + STRETCH - 1, length - shortest)
        add_regime(
            y,
            reciprocals,
            costs[breaks - 1],
            costs[breaks],
            breaks + 1,
            shortest,
            first,
            last,
        )
        if length > STRETCH:
            with gil:
                pause(tick, last + 1 - first)
        first += STRETCH
    return 0


cdef inline Py_ssize_t last_break(
    const double[::1] y,
    const double[::1] reciprocals,
    const double[::1] fewer,
    Py_ssize_t earliest,
    Py_ssize_t shortest,
    Py_ssize_t end,
) noexcept nogil:
    """Return the best start of a regime that stops at `end`; of equals, the first."""
    cdef Py_ssize_t size, date = earliest, at = LANES + end
    cdef double value, cost, linear = 0.0, squares = 0.0, best = INFINITY
    for size in range(1, end - earliest + 1):
        value = y[at - size] - y[at - 1]
        linear += value
        squares += value * value
        cost = squares - linear * linear * reciprocals[size] + fewer[at - size]
        if size >= shortest and cost <= best:
            best, date = cost, end - size
    return date


def least_squares_breaks(
    const double[:, ::1] series, Py_ssize_t shortest, Py_ssize_t max_breaks, tick=None
):
    """Return dates[row, m - 1, :m], the best m breaks of each row, for every m."""
    cdef Py_ssize_t row, t, m, j, end, length = series.shape[1]
    cdef double value, linear, squares
    if shortest < 1 or not 1 <= max_breaks < length // shortest:
        raise ValueError("The regimes do not fit the series.")
    result = np.zeros((series.shape[0], max_breaks, max_breaks), np.intp)
    cdef Py_ssize_t[:, :, ::1] dates = result
    cdef double[::1] y = np.zeros(length + 2 * LANES)
    cdef double[::1] reciprocals = np.empty(length + LANES)
    cdef double[:, ::1] costs = np.full((max_breaks, length + 2 * LANES), INFINITY)
    with nogil:
        for t in range(1, length + LANES):
            reciprocals[t] = 1.0 / t
        for row in range(series.shape[0]):
            linear = squares = 0.0
            for t in range(length):
                y[LANES + t] = series[row, t]
                value = series[row, t] - series[row, 0]
                linear += value
                squares += value * value
                if t + 1 >= shortest:
                    costs[0, LANES + t + 1] = (
                        squares - linear * linear * reciprocals[t + 1]
                    )
            for m in range(max_breaks):
                if m:
                    add_regime_in_stretches(
                        y, reciprocals, costs, m, shortest, length, tick
                    )
                end = length
                for j in range(m, -1, -1):
                    end = last_break(
                        y, reciprocals, costs[j], (j + 1) * shortest, shortest, end
                    )
                    dates[row, m, j] = end
    return result


cdef dispatched demean_row(
    const double[::1] y,
    const Py_ssize_t[:] breaks,
    double[::1] residuals,
    double[::1] means,
) noexcept nogil:
    cdef Py_ssize_t regime, stop, start = 0
    for regime in range(means.shape[0]):
        stop = breaks[regime] if regime < breaks.shape[0] else y.shape[0]
        means[regime] = remove_mean(y, start, stop, residuals)
        start = stop


def remove_means(const double[:, ::1] series, const Py_ssize_t[:, :] breaks):
    """Return each row's residuals and regime means, given its own break dates."""
    cdef Py_ssize_t row, j, start, rows = series.shape[0], length = series.shape[1]
    cdef bint valid = breaks.shape[0] == rows and length > 0
    for row in range(breaks.shape[0]):
        start = 0
        for j in range(breaks.shape[1]):
            valid &= start < breaks[row, j] < length
            start = breaks[row, j]
    if not valid:
        raise ValueError("The break dates do not fit the series.")
    result = np.empty((rows, length)), np.empty((rows, breaks.shape[1] + 1))
    cdef double[:, ::1] residuals = result[0], means = result[1]
    with nogil:
        for row in range(rows):
            demean_row(series[row], breaks[row], residuals[row], means[row])
    return result


def partial_sums(const double[:, ::1] series):
    """Return sums[row, k], the sum of the first k values, for k = 0..T."""
    cdef Py_ssize_t row
    result = np.empty((series.shape[0], series.shape[1] + 1))
    cdef double[:, ::1] sums = result
    with nogil:
        for row in range(series.shape[0]):
            accumulate(series[row], sums[row], 0)
    return result
