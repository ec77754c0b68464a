"""Date breaks in a regression by global least squares, in memory linear in T."""

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY

from .lanes cimport LANES, dispatched, lane, lanes, splat, where_less
from .regression_columns cimport check_regression, column, fill_columns
from .side_by_side cimport gather

cdef enum:
    MAX_TERMS = 32
    STRETCH = 4_000_000  # row updates between two looks for Ctrl-C

cdef double TINY = 1e-300
cdef double SPANNED = 1e-22  # of a column's sum of squares

# A regime's sum of squares comes from Gentleman's (1973) rotations, a QR factor updated
# by one row. That costs no more than solving running cross-products, and loses no
# digits to a huge break elsewhere, or to terms that are nearly collinear in the regime.

cdef struct Factor:
    lanes squares[MAX_TERMS + 1]  # of each column, beside those before it
    lanes upper[MAX_TERMS * MAX_TERMS]


cdef inline void clear(Factor *factor, Py_ssize_t terms) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(terms + 1):
        factor.squares[j] = splat(TINY)
    for j in range(terms * terms):
        factor.upper[j] = splat(0.0)


cdef inline void add_row(
    Factor *factor, const lanes *cell, Py_ssize_t length, Py_ssize_t terms
) noexcept nogil:
    """Take in the row that starts at `cell`: the terms, and then the series."""
    cdef lanes row[MAX_TERMS + 1]
    cdef lanes weighted, inverse, kept, value, weight = splat(1.0)
    cdef Py_ssize_t i, j
    for j in range(terms + 1):
        row[j] = cell[j * length]
    for i in range(terms):
        weighted, kept = weight * row[i], factor.squares[i]
        factor.squares[i] = kept + weighted * row[i]
        inverse = splat(1.0) / factor.squares[i]
        # Cut to zero, or the start would run on subnormal numbers, which are slow.
        kept = where_less(kept, splat(2 * TINY), splat(0.0), kept) * inverse
        weight = where_less(factor.squares[i], splat(2 * TINY), weight, weight * kept)
        weighted = weighted * inverse
        for j in range(i, terms):
            value = factor.upper[i * terms + j]
            factor.upper[i * terms + j] = kept * value + weighted * row[j + 1]
            row[j + 1] = row[j + 1] - row[i] * value
    factor.squares[terms] += weight * row[terms] * row[terms]


@cython.final
@cython.auto_pickle(False)
cdef class _Programme:
    """costs[t, m] is the least sum of squares of the first t rows with m breaks."""

    cdef Py_ssize_t length, breaking, shortest, most
    cdef double[:, :, ::1] columns, costs, starts
    cdef double[:, ::1] slopes


cdef inline void sweep_terms(
    _Programme work, Py_ssize_t end, Py_ssize_t terms
) noexcept nogil:
    """Try each start for a last regime that stops at `end`; of equals, the first."""
    cdef Factor factor
    cdef Py_ssize_t m, start, shortest = work.shortest, length = work.length
    cdef Py_ssize_t most = work.most if end == length else work.most - 1
    cdef Py_ssize_t step = work.most + 1
    cdef lanes *columns = column(work.columns, 0)
    cdef lanes *costs = column(work.costs, 0)
    cdef lanes *starts = column(work.starts, end)
    cdef lanes *best = costs + end * step
    cdef lanes cost, date
    clear(&factor, terms)
    for m in range(1, step):
        best[m] = splat(INFINITY)
    for start in range(end - 1, shortest - 1 if most else end, -1):
        add_row(&factor, columns + start, length, terms)
        if start <= end - shortest:
            date = splat(<double>start)
            for m in range(1, most + 1):
                cost = factor.squares[terms] + costs[start * step + m - 1]
                starts[m] = where_less(best[m], cost, starts[m], date)
                best[m] = where_less(best[m], cost, best[m], cost)


cdef dispatched sweep(_Programme work, Py_ssize_t end) noexcept nogil:
    # A literal lets the compiler keep the factor in registers.
    if work.breaking == 1:
        sweep_terms(work, end, 1)
    elif work.breaking == 2:
        sweep_terms(work, end, 2)
    elif work.breaking == 3:
        sweep_terms(work, end, 3)
    else:
        sweep_terms(work, end, work.breaking)


cdef dispatched begin(_Programme work, double[:, :, ::1] raw) noexcept nogil:
    """Take the fixed terms out of the series, and cost each first regime."""
    cdef Factor factor
    cdef Py_ssize_t j, t, length = work.length, breaking = work.breaking
    cdef lanes *series = column(work.columns, breaking)
    cdef lanes *slopes = <lanes *>&work.slopes[0, 0]
    for j in range(breaking + 1):
        for t in range(length):
            column(work.columns, j)[t] = column(
                raw, j if j < breaking else raw.shape[0] - 1
            )[t]
    for j in range(breaking, raw.shape[0] - 1):
        for t in range(length):
            series[t] = series[t] - slopes[j - breaking] * column(raw, j)[t]
    clear(&factor, breaking)
    for t in range(length):
        add_row(&factor, column(work.columns, 0) + t, length, breaking)
        column(work.costs, t + 1)[0] = factor.squares[breaking]


cdef int fill_costs(_Programme work) except -1 nogil:
    cdef Py_ssize_t end, done = 0
    for end in range(2 * work.shortest, work.length - work.shortest + 1):
        sweep(work, end)
        done += end * work.breaking
        if done > STRETCH:
            done = 0
            with gil:
                PyErr_CheckSignals()
    sweep(work, work.length)
    return 0


def least_squares_dates(
    const double[:, ::1] series,
    const double[:, ::1] design,
    const Py_ssize_t[::1] lags,
    Py_ssize_t breaking,
    const double[:, ::1] slopes,
    Py_ssize_t shortest,
    Py_ssize_t most,
):
    """Return dates[row, m - 1, :m], the best m breaks of each row, for every m.

    This is Bai and Perron's (2003) programme. `slopes` are those of the fixed terms.
    """
    check_regression(series, design, lags, breaking)
    cdef Py_ssize_t i, j, m, end, row = 0, rows = series.shape[0]
    cdef Py_ssize_t length = design.shape[1], fixed = design.shape[0] - breaking
    if shortest < 1 or not 1 <= most < length // shortest or breaking > MAX_TERMS:
        raise ValueError("The regimes do not fit the series.")
    if (slopes.shape[0], slopes.shape[1]) != (rows, fixed):
        raise ValueError("The slopes do not match the fixed terms.")
    cdef _Programme work = _Programme()
    work.length, work.breaking = length, breaking
    work.shortest, work.most = shortest, most
    work.columns = np.empty((breaking + 1, length, LANES))
    work.costs = np.full((length + 1, most + 1, LANES), INFINITY)
    work.starts = np.zeros((length + 1, most + 1, LANES))
    work.slopes = np.empty((fixed + 1, LANES))
    cdef double[:, :, ::1] raw = np.empty((design.shape[0] + 1, length, LANES))
    result = np.zeros((rows, most, most), np.intp)
    cdef Py_ssize_t[:, :, ::1] dates = result
    with nogil:
        while row < rows:
            fill_columns(series, design, lags, row, raw)
            gather(slopes, row, 0, work.slopes[:fixed])
            begin(work, raw)
            fill_costs(work)
            for i in range(min(<Py_ssize_t>LANES, rows - row)):
                for m in range(most):
                    end = length
                    for j in range(m, -1, -1):
                        end = <Py_ssize_t>work.starts[end, j + 1, i]
                        dates[row + i, m, j] = end
            row += LANES
    return result


cdef dispatched find_spanned(
    double[:, :, ::1] columns, Py_ssize_t size, Py_ssize_t[::1] found
) noexcept nogil:
    cdef Factor factor
    cdef lanes totals[MAX_TERMS]
    cdef Py_ssize_t i, j, t, terms = columns.shape[0] - 1
    clear(&factor, terms)
    for j in range(terms):
        totals[j] = splat(0.0)
    for t in range(size):
        add_row(&factor, column(columns, 0) + t, size, terms)
        for j in range(terms):
            totals[j] += column(columns, j)[t] * column(columns, j)[t]
    for i in range(found.shape[0]):
        for j in range(terms - 1, -1, -1):
            if lane(factor.squares[j], i) <= SPANNED * lane(totals[j], i) + 2 * TINY:
                found[i] = j


def spanned_terms(
    const double[:, ::1] terms, const Py_ssize_t[::1] starts, Py_ssize_t size
):
    """Return the first term that earlier ones span in each stretch of rows, or -1."""
    cdef Py_ssize_t i, j, t, at = 0, count = starts.shape[0]
    cdef bint valid = terms.shape[0] <= MAX_TERMS and size > 0
    for i in range(count):
        valid &= 0 <= starts[i] <= terms.shape[1] - size
    if not valid:
        raise ValueError("The stretches do not fit the terms.")
    result = np.full(count, -1, np.intp)
    cdef Py_ssize_t[::1] found = result
    cdef double[:, :, ::1] columns = np.zeros((terms.shape[0] + 1, size, LANES))
    while at < count:
        with nogil:
            for i in range(min(<Py_ssize_t>LANES, count - at)):
                for j in range(terms.shape[0]):
                    for t in range(size):
                        columns[j, t, i] = terms[j, starts[at + i] + t]
            find_spanned(columns, size, found[at:min(at + LANES, count)])
        at += LANES
        PyErr_CheckSignals()
    return result
