"""The statistic for a number of breaks against more, in replications.

Dating here maximises the explained sum of squares, from partial sums. That takes a
third of the work of break_dates, but loses twice the digits by which the shifts exceed
the noise.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY

from .ar_precision cimport Fit, Rule, make_rule
from .lanes cimport LANES, dispatched, lanes, load, splat, store
from .residual_fit cimport fit_residuals
from .step_products cimport SIZE, accumulate, larger, remove_mean


@cython.final
@cython.auto_pickle(False)
cdef class _Work:
    cdef Rule rule
    cdef Py_ssize_t length, shortest, breaks, max_breaks
    cdef double[::1] x, residuals, sums
    cdef double[::1] reciprocals  # of a regime's size
    cdef double[:, ::1] explained  # at most, in the first t values, by m breaks


cdef inline void add_regime(_Work w, Py_ssize_t m) noexcept nogil:
    """Fill row `m` of `explained`, for two sets of ends at a time.

    Row m - 1 is minus infinity at starts that leave the earlier regimes no room.
    """
    cdef const double *sums = &w.sums[0]
    cdef const double *fewer = &w.explained[m - 1, 0]
    cdef const double *reciprocals = &w.reciprocals[0]
    cdef Py_ssize_t size, at, end = 2 * LANES + (m + 1) * w.shortest
    cdef lanes a, b, best_a, best_b, sum_a, sum_b
    while end <= 2 * LANES + w.length - w.shortest:
        sum_a, sum_b = load(sums + end), load(sums + end + LANES)
        best_a = best_b = splat(-INFINITY)
        for size in range(w.shortest, end - m * w.shortest):
            at = end - size
            a, b = sum_a - load(sums + at), sum_b - load(sums + at + LANES)
            a = a * a * reciprocals[size] + load(fewer + at)
            b = b * b * reciprocals[size] + load(fewer + at + LANES)
            best_a, best_b = larger(a, best_a), larger(b, best_b)
        store(&w.explained[m, end], best_a)
        store(&w.explained[m, end + LANES], best_b)
        end += 2 * LANES


cdef inline Py_ssize_t last_break(
    _Work w, Py_ssize_t m, Py_ssize_t end, double *most
) noexcept nogil:
    """Return the best last of `m` breaks in the first `end` values."""
    cdef const double *sums = &w.sums[2 * LANES]
    cdef const double *fewer = &w.explained[m - 1, 2 * LANES]
    cdef Py_ssize_t start, date = m * w.shortest
    cdef double value, best = -INFINITY
    for start in range(m * w.shortest, end - w.shortest + 1):
        value = sums[end] - sums[start]
        value = value * value * w.reciprocals[end - start] + fewer[start]
        if value > best:
            best, date = value, start
    most[0] = best
    return date


cdef inline double remove_best_means(_Work w, Py_ssize_t m) noexcept nogil:
    """Leave the residuals from the best `m` breaks, and return what those explain."""
    cdef const double *sums = &w.sums[2 * LANES]
    cdef const double *x = &w.x[0]
    cdef double *residuals = &w.residuals[0]
    cdef Py_ssize_t j, t, start, end = w.length
    cdef double mean, most = 0.0, whole = 0.0
    for j in range(m, -1, -1):
        start = last_break(w, j, end, &most) if j else 0
        if j == m:
            whole = most
        mean = (sums[end] - sums[start]) * w.reciprocals[end - start]
        for t in range(start, end):
            residuals[t] = x[t] - mean
        end = start
    return whole


cdef dispatched test_row(_Work w, const double[::1] y, double *stat) noexcept nogil:
    cdef Py_ssize_t t, m
    cdef Fit fit
    cdef double phi[SIZE]
    cdef double ratio, under_null = 0.0
    remove_mean(y, 0, w.length, w.x)
    accumulate(w.x, w.sums, 2 * LANES)
    for t in range(2 * LANES + w.shortest, 2 * LANES + w.length):
        w.explained[0, t] = w.sums[t] * w.sums[t] * w.reciprocals[t - 2 * LANES]
    for m in range(1, w.max_breaks):
        add_regime(w, m)
    if w.breaks:
        last_break(w, w.breaks, w.length, &under_null)
    stat[0] = -INFINITY
    for m in range(w.breaks + 1, w.max_breaks + 1):
        ratio = (remove_best_means(w, m) - under_null) / (m - w.breaks)
        if ratio > 0 or stat[0] < 0:
            w.rule.n_breaks = m
            ratio *= fit_residuals(w.residuals, &w.rule, &fit, phi)
            stat[0] = max(stat[0], ratio)


def replicated_steps(
    const double[:, ::1] series,
    Py_ssize_t shortest,
    Py_ssize_t breaks,
    Py_ssize_t max_breaks,
    int lowest,
    int highest,
    double penalty,
):
    """Return each row's largest Wald statistic per break added to `breaks`."""
    cdef Py_ssize_t row, length = series.shape[1], padded = length + 4 * LANES
    if shortest < 1 or not 0 <= breaks < max_breaks < length // shortest:
        raise ValueError("The regimes do not fit the series.")
    cdef _Work w = _Work()
    w.rule = make_rule(length, lowest, highest, penalty, 0)
    w.length, w.shortest, w.breaks, w.max_breaks = length, shortest, breaks, max_breaks
    w.x, w.residuals, w.sums = np.empty(length), np.empty(length), np.empty(padded)
    w.reciprocals = 1 / np.maximum(np.arange(padded), 1)
    w.explained = np.full((max_breaks, padded), -INFINITY)
    result = np.empty(series.shape[0])
    cdef double[::1] stats = result
    with nogil:
        for row in range(series.shape[0]):
            test_row(w, series[row], &stats[row])
    return result
