"""The t-statistic of the lagged level in each replication of the grid bootstrap."""

import numpy as np

from libc.math cimport NAN

from jkunit._cext.lanes cimport (
    LANES, dispatched, lanes, lanes_sqrt, load, splat, store, where_less,
)
from jkunit._cext.wild_paths cimport draw_shocks, fill_sign_table, run_paths

cdef double LEAST_PIVOT_SHARE = 1e-11
cdef double[:, ::1] SIGN_TABLE = np.empty((256, 8))
fill_sign_table(SIGN_TABLE)


def level_t_statistics(
    const double[::1] slopes, const double[::1] start, const double[::1] drive,
    const double[::1] residuals, const double[:, ::1] basis,
    const unsigned char[:, ::1] bits, lags=None,
):
    """Return one statistic, centred on the true slope, for each bit of a column.

    The rows of `basis` are orthonormal, and span the other regressors. `slopes` make
    the paths, which are regressed on `lags`: by default, all. A statistic is NaN if
    its path leaves those collinear to rounding.
    """
    cdef Py_ssize_t rows = residuals.shape[0], longest = slopes.shape[0]
    if not 0 < longest == start.shape[0]:
        raise ValueError("start needs one value for each slope, and at least one.")
    if not rows == drive.shape[0] == basis.shape[1] == bits.shape[1]:
        raise ValueError("drive, and rows of basis and bits, must match residuals.")
    lags = range(1, longest + 1) if lags is None else lags
    if not lags or list(lags) != sorted(set(lags) & set(range(1, longest + 1))):
        raise ValueError("lags must ascend, from 1 to the number of slopes at most.")
    cdef Py_ssize_t count = len(lags)
    if rows <= count + basis.shape[0]:
        raise ValueError("The regression needs more rows than columns.")
    result = np.empty(8 * bits.shape[0])
    cdef double[::1] statistics = result
    cdef double[:, :, ::1] gram = np.empty((count + 3, count + 1, LANES))
    cdef double[:, ::1] two_rows
    cdef double spare = rows - count - basis.shape[0]
    if longest == 1 and basis.shape[0] <= 2:
        two_rows = np.zeros((2, rows))
        two_rows[: basis.shape[0]] = basis
        with nogil:
            _replicate_one_lag(
                1 + slopes[0], start[0], drive, residuals, two_rows, bits, spare,
                gram, statistics,
            )
        return result
    cdef const Py_ssize_t[::1] kept = np.array(lags, np.intp)
    cdef double[:, ::1] shocks = np.empty((rows, LANES))
    cdef double[:, ::1] levels = np.empty((rows + longest, LANES))
    cdef double[:, ::1] changes = np.empty((rows + longest, LANES))
    cdef double[:, :, ::1] spans = np.empty((count * (count < longest), rows, LANES))
    with nogil:
        _replicate(
            slopes, start, drive, residuals, basis, bits, kept, spare,
            shocks, levels, changes, spans, gram, statistics,
        )
    return result


cdef dispatched _replicate(
    const double[::1] slopes, const double[::1] start, const double[::1] drive,
    const double[::1] residuals, const double[:, ::1] basis,
    const unsigned char[:, ::1] bits, const Py_ssize_t[::1] lags, double spare,
    double[:, ::1] shocks, double[:, ::1] levels, double[:, ::1] changes,
    double[:, :, ::1] spans, double[:, :, ::1] gram, double[::1] statistics,
) noexcept nogil:
    cdef Py_ssize_t first = 0
    while first < statistics.shape[0]:
        draw_shocks(SIGN_TABLE, bits, first, residuals, shocks)
        run_paths(slopes, start, drive, shocks, levels, changes)
        _fill_spans(levels, lags, spans)
        _cross_products(shocks, levels, changes, spans, basis, gram)
        _t_statistic(gram, spare, &statistics[first])
        first += LANES


cdef dispatched _replicate_one_lag(
    double root, double start, const double[::1] drive, const double[::1] residuals,
    const double[:, ::1] basis, const unsigned char[:, ::1] bits, double spare,
    double[:, :, ::1] gram, double[::1] statistics,
) noexcept nogil:
    """Sum as the path is made, since the sums fill the wait for each next level."""
    cdef Py_ssize_t t, first = 0, rows = residuals.shape[0]
    cdef const double *signs
    cdef const unsigned char *dates
    cdef lanes level, shock, squares, cross, level_0, level_1, shock_0, shock_1
    cdef double shock_squares = 0
    for t in range(rows):
        shock_squares += residuals[t] * residuals[t]
    while first < statistics.shape[0]:
        signs, dates = &SIGN_TABLE[0, first % 8], &bits[first // 8, 0]
        level = splat(start)
        squares = cross = level_0 = level_1 = shock_0 = shock_1 = splat(0)
        for t in range(rows):
            shock = load(signs + 8 * dates[t]) * residuals[t]
            squares = squares + level * level
            cross = cross + level * shock
            level_0 = level_0 + level * basis[0, t]
            level_1 = level_1 + level * basis[1, t]
            shock_0 = shock_0 + shock * basis[0, t]
            shock_1 = shock_1 + shock * basis[1, t]
            level = level * root + (shock + drive[t])
        store(&gram[2, 0, 0], squares)
        store(&gram[2, 1, 0], splat(shock_squares))
        store(&gram[0, 0, 0], squares - level_0 * level_0 - level_1 * level_1)
        store(&gram[0, 1, 0], cross - level_0 * shock_0 - level_1 * shock_1)
        store(&gram[1, 1, 0], shock_squares - shock_0 * shock_0 - shock_1 * shock_1)
        _t_statistic(gram, spare, &statistics[first])
        first += LANES


cdef inline void _fill_spans(
    const double[:, ::1] levels, const Py_ssize_t[::1] lags, double[:, :, ::1] spans
) noexcept nogil:
    """With lags left out: the change from each lag to the next, then the nearest."""
    cdef Py_ssize_t j, t, rows = spans.shape[1], longest = levels.shape[0] - rows
    cdef lanes value
    for j in range(spans.shape[0]):
        for t in range(rows):
            if j + 1 < spans.shape[0]:
                value = load(&levels[longest + t - lags[j], 0])
                value = value - load(&levels[longest + t - lags[j + 1], 0])
            else:
                value = load(&levels[longest + t - lags[0], 0])
            store(&spans[j, t, 0], value)


cdef inline lanes _dot(
    const double *a, const double *b, Py_ssize_t rows
) noexcept nogil:
    cdef lanes even = splat(0), odd = splat(0)
    cdef Py_ssize_t pair, t = 0
    for pair in range(rows // 2):
        t = 2 * pair * LANES
        even = even + load(a + t) * load(b + t)
        odd = odd + load(a + t + LANES) * load(b + t + LANES)
    if rows % 2:
        even = even + load(a + (rows - 1) * LANES) * load(b + (rows - 1) * LANES)
    return even + odd


cdef inline lanes _project(
    const double *column, const double *unit, Py_ssize_t rows
) noexcept nogil:
    cdef lanes even = splat(0), odd = splat(0)
    cdef Py_ssize_t pair
    for pair in range(rows // 2):
        even = even + load(column + 2 * pair * LANES) * unit[2 * pair]
        odd = odd + load(column + (2 * pair + 1) * LANES) * unit[2 * pair + 1]
    if rows % 2:
        even = even + load(column + (rows - 1) * LANES) * unit[rows - 1]
    return even + odd


cdef inline const double *_column(
    Py_ssize_t j, const double[:, ::1] shocks, const double[:, ::1] levels,
    const double[:, ::1] changes, const double[:, :, ::1] spans,
) noexcept nogil:
    """The lagged differences, then the level, then the shock as the response.

    Regressing the shock itself gives the estimate's error without a subtraction.
    """
    cdef Py_ssize_t lags = levels.shape[0] - shocks.shape[0]
    if spans.shape[0]:
        return &spans[j, 0, 0] if j < spans.shape[0] else &shocks[0, 0]
    if j < lags - 1:
        return &changes[lags - 1 - j, 0]
    return &levels[lags - 1, 0] if j == lags - 1 else &shocks[0, 0]


cdef inline void _cross_products(
    const double[:, ::1] shocks, const double[:, ::1] levels,
    const double[:, ::1] changes, const double[:, :, ::1] spans,
    const double[:, ::1] basis, double[:, :, ::1] gram,
) noexcept nogil:
    """Fill the upper triangle net of `basis`, and the next row with raw squares."""
    cdef Py_ssize_t i, j, k, rows = shocks.shape[0], width = gram.shape[1]
    cdef const double *a
    cdef const double *b
    cdef lanes product
    for i in range(width):
        a = _column(i, shocks, levels, changes, spans)
        for j in range(i, width):
            b = _column(j, shocks, levels, changes, spans)
            if i == 0 or j >= width - 2 or spans.shape[0]:
                product = _dot(a, b, rows)
            else:  # the pair one lag earlier, shifted by a date
                product = load(&gram[i - 1, j - 1, 0]) + load(a) * load(b)
                product = product - load(a + rows * LANES) * load(b + rows * LANES)
            store(&gram[i, j, 0], product)
        store(&gram[width, i, 0], load(&gram[i, i, 0]))
    for k in range(basis.shape[0]):
        for j in range(width):
            a = _column(j, shocks, levels, changes, spans)
            product = _project(a, &basis[k, 0], rows)
            store(&gram[width + 1, j, 0], product)
            for i in range(j + 1):
                store(
                    &gram[i, j, 0],
                    load(&gram[i, j, 0]) - load(&gram[width + 1, i, 0]) * product,
                )


cdef inline void _t_statistic(
    double[:, :, ::1] gram, double spare, double *out
) noexcept nogil:
    cdef Py_ssize_t i, j, k, width = gram.shape[1], level = width - 2
    cdef lanes least, ratio, pivot = splat(0), information = splat(0)
    for j in range(width):
        information, pivot = pivot, load(&gram[j, j, 0])
        least = load(&gram[width, j, 0]) * LEAST_PIVOT_SHARE
        pivot = where_less(least, pivot, pivot, splat(NAN))
        for i in range(j + 1, width):
            ratio = load(&gram[j, i, 0]) / pivot
            for k in range(i, width):
                store(
                    &gram[i, k, 0], load(&gram[i, k, 0]) - ratio * load(&gram[j, k, 0])
                )
    cdef lanes variance = pivot / splat(spare)
    store(out, load(&gram[level, level + 1, 0]) / lanes_sqrt(information * variance))
