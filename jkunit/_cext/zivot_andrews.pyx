"""Zivot and Andrews' (1992) regression at every date, for LANES series at once.

The terms that do not depend on the date are projected out once. A column's products
with the step and the ramp, at every date, are two sums that run back from its end.
Lanes share their arrays, so the rows and lags that a lane's order leaves out are zeros.
"""

import numpy as np

from libc.math cimport INFINITY

from jkunit._cext.lanes cimport (
    LANES, dispatched, lanes, lanes_sqrt, load, splat, store, where_less,
)
from jkunit._cext.side_by_side cimport gather, reciprocal_above, scatter

# What is left of a sum of squares is rounding, below these shares of it: after
# projecting its column, and after a subtraction.
cdef double PROJECTED = 1e-22
cdef double CANCELLED = 1e-13


def t_statistics(
    const double[:, ::1] series, const Py_ssize_t[::1] orders, Py_ssize_t first,
    Py_ssize_t last, bint step, bint ramp,
):
    """Return the lagged level's t-statistic for each row, at each date.

    A date gets infinity if it leaves the break's terms too few regression rows.
    """
    cdef Py_ssize_t length = series.shape[1], count = series.shape[0]
    if not (orders.shape[0] == count > 0 and np.min(orders) >= 0 and (step or ramp)):
        raise ValueError("Each row needs an order, and the break a step or a ramp.")
    cdef Py_ssize_t most = np.max(orders)
    if not (0 < first <= last < length and length > 2 * most + 4 + step + ramp):
        raise ValueError("The dates must lie inside the series, and the lags fit it.")
    result = np.empty((count, last - first + 1))
    cdef double[:, ::1] out = result, y = np.empty((length, LANES))
    cdef double[:, :, ::1] columns = np.empty((most + 4, length, LANES))
    cdef double[:, :, ::1] sums = np.empty((last - first + 1, 3, LANES))
    cdef double[:, ::1] path = np.empty((last - first + 1, LANES))
    cdef double[::1] lags = np.empty(LANES)
    cdef Py_ssize_t group, i
    with nogil:
        for group in range((count + LANES - 1) // LANES):
            gather(series, group * LANES, 0, y)
            most = 0
            for i in range(LANES):
                lags[i] = orders[min(group * LANES + i, count - 1)]
                most = max(most, <Py_ssize_t>lags[i])
            _scan(y, lags, most, first, step, ramp, columns, sums, path)
            scatter(path, out, group * LANES)
    return result


cdef dispatched _scan(
    const double[:, ::1] y, const double[::1] lags, Py_ssize_t most, Py_ssize_t first,
    bint step, bint ramp, double[:, :, ::1] columns, double[:, :, ::1] sums,
    double[:, ::1] path,
) noexcept nogil:
    cdef Py_ssize_t j, level = most + 2
    _fill_columns(y, lags, most, columns)
    for j in range(level + 2):
        _orthogonalise(columns, j, level)
    _own_products(y.shape[0], first, sums)
    for j in range(level):
        _remove_explained(columns[j], first, sums)
    _finish(columns[level], columns[level + 1], lags, first, step, ramp, sums, path)


cdef inline void _fill_columns(
    const double[:, ::1] y, const double[::1] lags, Py_ssize_t most,
    double[:, :, ::1] columns,
) noexcept nogil:
    """They are the constant, the trend, the lags, the lagged level and the response."""
    cdef lanes order = load(&lags[0]), zero = splat(0), used, change
    cdef Py_ssize_t t, j
    for t in range(y.shape[0]):
        used = where_less(order, splat(t), splat(1), zero)
        store(&columns[0, t, 0], used)
        store(&columns[1, t, 0], used * (t - 0.5 * y.shape[0]))
        store(&columns[most + 2, t, 0], used * load(&y[max(t - 1, 0), 0]))
        for j in range(most + 1):
            change = load(&y[max(t - j, 0), 0]) - load(&y[max(t - j - 1, 0), 0])
            store(
                &columns[j + 1 if j else most + 3, t, 0],
                where_less(order, splat(j), zero, used * change),
            )


cdef inline void _product(
    const double[:, :, ::1] columns, Py_ssize_t i, Py_ssize_t j, lanes *result
) noexcept nogil:
    cdef lanes even = splat(0), odd = splat(0)  # two chains keep the adder busy
    cdef Py_ssize_t t, half = columns.shape[1] // 2  # row 0 is all zeros
    for t in range(1, half + 1):
        even = even + load(&columns[i, t, 0]) * load(&columns[j, t, 0])
        if t + half < columns.shape[1]:
            odd = odd + load(&columns[i, t + half, 0]) * load(&columns[j, t + half, 0])
    result[0] = even + odd


cdef inline void _orthogonalise(
    double[:, :, ::1] columns, Py_ssize_t j, Py_ssize_t terms
) noexcept nogil:
    """Project the earlier ones of the first `terms` out of a column, and scale it."""
    cdef lanes before, factor
    cdef Py_ssize_t i, t
    _product(columns, j, j, &before)
    for i in range(min(j, terms)):
        _product(columns, i, j, &factor)
        for t in range(columns.shape[1]):
            store(
                &columns[j, t, 0],
                load(&columns[j, t, 0]) - factor * load(&columns[i, t, 0]),
            )
    _product(columns, j, j, &factor)
    factor = lanes_sqrt(reciprocal_above(factor, before * PROJECTED))
    for t in range(columns.shape[1]):
        store(&columns[j, t, 0], load(&columns[j, t, 0]) * factor)


cdef inline void _own_products(
    Py_ssize_t length, Py_ssize_t first, double[:, :, ::1] sums
) noexcept nogil:
    """Start each date with step times step, step times ramp and ramp times ramp."""
    cdef Py_ssize_t d
    cdef double m
    for d in range(sums.shape[0]):
        m = length - first - d
        store(&sums[d, 0, 0], splat(m))
        store(&sums[d, 1, 0], splat(m * (m + 1) / 2))
        store(&sums[d, 2, 0], splat(m * (m + 1) * (2 * m + 1) / 6))


cdef inline void _remove_explained(
    const double[:, ::1] column, Py_ssize_t first, double[:, :, ::1] sums
) noexcept nogil:
    cdef lanes on_step = splat(0), on_ramp = splat(0)
    cdef Py_ssize_t t, d
    for t in range(column.shape[0] - 1, first - 1, -1):
        on_step, d = on_step + load(&column[t, 0]), t - first
        on_ramp = on_ramp + on_step
        if d < sums.shape[0]:
            store(&sums[d, 0, 0], load(&sums[d, 0, 0]) - on_step * on_step)
            store(&sums[d, 1, 0], load(&sums[d, 1, 0]) - on_step * on_ramp)
            store(&sums[d, 2, 0], load(&sums[d, 2, 0]) - on_ramp * on_ramp)


cdef inline void _finish(
    const double[:, ::1] level, const double[:, ::1] response, const double[::1] lags,
    Py_ssize_t first, bint step, bint ramp, const double[:, :, ::1] sums,
    double[:, ::1] path,
) noexcept nogil:
    """Project the break out of the level and the response, which have a norm of one."""
    cdef lanes zero = splat(0), order = load(&lags[0]), cross = zero
    cdef lanes l_step = zero, l_ramp = zero, r_step = zero, r_ramp = zero
    cdef lanes by_step = zero, by_ramp = zero, share, l_rest, r_rest, ll, lr, rr, stat
    cdef Py_ssize_t t, d, length = level.shape[0]
    cdef lanes spare = splat(length - 4 - step - ramp) - order * 2.0
    for t in range(length):
        cross = cross + load(&level[t, 0]) * load(&response[t, 0])
    for t in range(length - 1, first - 1, -1):
        l_step, r_step = l_step + load(&level[t, 0]), r_step + load(&response[t, 0])
        l_ramp, r_ramp, d = l_ramp + l_step, r_ramp + r_step, t - first
        if d >= sums.shape[0]:
            continue
        if step:
            by_step = reciprocal_above(load(&sums[d, 0, 0]), splat(CANCELLED * length))
        share = load(&sums[d, 1, 0]) * by_step
        if ramp:
            by_ramp = reciprocal_above(
                load(&sums[d, 2, 0]) - share * load(&sums[d, 1, 0]),
                splat(CANCELLED * (length - t) * (length - t) * (length - t)),
            )
        l_rest, r_rest = l_ramp - share * l_step, r_ramp - share * r_step
        ll = 1.0 - l_step * l_step * by_step - l_rest * l_rest * by_ramp
        lr = cross - l_step * r_step * by_step - l_rest * r_rest * by_ramp
        rr = 1.0 - r_step * r_step * by_step - r_rest * r_rest * by_ramp
        stat = lr * lanes_sqrt(
            spare * reciprocal_above(ll * rr - lr * lr, splat(CANCELLED))
        )
        stat = where_less(order, splat(t - 1 - ramp), stat, splat(INFINITY))
        store(&path[d, 0], stat)
