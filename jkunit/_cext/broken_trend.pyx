"""GLS detrending around a break at the best date, for LANES series at once.

A date is the number of observations before the break. The step is 1 from there on,
and the ramp counts 1, 2, ... So a column's products with both, at every date, are
two sums that run back from its end, and no date needs a design matrix.
"""

import numpy as np

from libc.math cimport INFINITY

from jkunit._cext.lanes cimport (
    LANES, dispatched, lane, lanes, lanes_sqrt, load, splat, store, where_less,
)
from jkunit._cext.side_by_side cimport gather, reciprocal_above, scatter

# The columns of a fit.
cdef enum:
    CONSTANT, TREND, STEP, RAMP, DATE, ROOT, FIT_WIDTH

# What is left of a sum of squares after a subtraction is rounding, below this share.
cdef double CANCELLED = 1e-12
# A spike is a change of this many root mean squares, within so many rows of the date.
cdef double SPIKE = 5.0
cdef Py_ssize_t NEARBY = 2


def detrend(
    const double[:, ::1] series, Py_ssize_t first, const double[::1] roots,
    const double[:, :, ::1] bases, const double[:, :, ::1] base_weights,
    const double[:, :, :, ::1] break_weights,
):
    """Fit a broken trend to each row by GLS, and return the residuals and the fits.

    For each of `roots`, the date from `first` on is that of least squares in the
    quasi-differences. The root kept is that whose residuals an AR(2) fits best. But a
    root near one takes a spike for a lasting shock that the break undoes. So a fit
    that leaves such a shock beside its date gives way to the last root, the lowest.

    `bases` has two orthonormal quasi-differenced columns for each root, which span
    the constant and the trend. `base_weights` turns the products with them into those
    two coefficients. `break_weights` turns the products of what is left with the step
    and the ramp into a change in all four, at each date.
    """
    cdef Py_ssize_t length = series.shape[1], count = roots.shape[0]
    cdef Py_ssize_t dates = break_weights.shape[1]
    if not (
        count > 0
        and (bases.shape[0], bases.shape[1], bases.shape[2]) == (count, length, 2)
        and (base_weights.shape[0], base_weights.shape[1]) == (count, 2)
        and (break_weights.shape[0], break_weights.shape[2]) == (count, 4)
        and base_weights.shape[2] == break_weights.shape[3] == 2
    ):
        raise ValueError("Each root needs its bases and weights, for this length.")
    if not (length >= 4 and 0 < first < first + dates <= length):
        raise ValueError("The dates must lie inside the series.")
    residuals = np.empty((series.shape[0], length))
    fits = np.empty((series.shape[0], FIT_WIDTH))
    cdef double[:, ::1] out = residuals, out_fits = fits
    cdef double[:, ::1] y = np.empty((length, LANES)), work = np.empty((length, LANES))
    cdef double[:, ::1] fit = np.empty((FIT_WIDTH, LANES))
    cdef double[:, ::1] best = np.zeros((FIT_WIDTH, LANES))
    cdef Py_ssize_t group
    with nogil:
        for group in range((series.shape[0] + LANES - 1) // LANES):
            gather(series, group * LANES, 0, y)
            _search(
                y, first, roots, bases, base_weights, break_weights, work, fit, best
            )
            scatter(work, out, group * LANES)
            scatter(best, out_fits, group * LANES)
    return residuals, fits


cdef dispatched _search(
    const double[:, ::1] y, Py_ssize_t first, const double[::1] roots,
    const double[:, :, ::1] bases, const double[:, :, ::1] base_weights,
    const double[:, :, :, ::1] break_weights, double[:, ::1] work, double[:, ::1] fit,
    double[:, ::1] best,
) noexcept nogil:
    cdef lanes loss, squares, spike, least = splat(INFINITY)
    cdef Py_ssize_t g, j
    for g in range(roots.shape[0]):
        _remove_base(y, roots[g], bases[g], base_weights[g], work, fit)
        _add_break(work, roots[g], first, break_weights[g], fit)
        _subtract(y, fit, work)
        _second_order_loss(work, &loss, &squares)
        if g < roots.shape[0] - 1:
            _largest_square_nearby(work, fit, &spike)
            squares = squares * (SPIKE * SPIKE / (y.shape[0] - 2))
            loss = where_less(squares, spike, splat(INFINITY), loss)
        for j in range(FIT_WIDTH):
            store(
                &best[j, 0],
                where_less(loss, least, load(&fit[j, 0]), load(&best[j, 0])),
            )
        least = where_less(loss, least, loss, least)
    _subtract(y, best, work)


cdef inline void _remove_base(
    const double[:, ::1] y, double root, const double[:, ::1] basis,
    const double[:, ::1] weights, double[:, ::1] rest, double[:, ::1] fit,
) noexcept nogil:
    """Regress the quasi-differences on those of the constant and the trend."""
    cdef Py_ssize_t t, j
    # Prais and Winsten's weight: a first value far from the trend does no harm.
    cdef lanes z = load(&y[0, 0]) * lanes_sqrt(splat(1 - root * root))
    cdef lanes a = z * basis[0, 0], b = z * basis[0, 1]
    store(&rest[0, 0], z)
    for t in range(1, y.shape[0]):
        z = load(&y[t, 0]) - load(&y[t - 1, 0]) * root
        a, b = a + z * basis[t, 0], b + z * basis[t, 1]
        store(&rest[t, 0], z)
    for t in range(y.shape[0]):
        store(&rest[t, 0], load(&rest[t, 0]) - a * basis[t, 0] - b * basis[t, 1])
    for j in range(2):
        store(&fit[j, 0], a * weights[j, 0] + b * weights[j, 1])
    store(&fit[STEP, 0], splat(0))
    store(&fit[RAMP, 0], splat(0))
    store(&fit[ROOT, 0], splat(root))


cdef inline void _add_break(
    const double[:, ::1] rest, double root, Py_ssize_t first,
    const double[:, :, ::1] weights, double[:, ::1] fit,
) noexcept nogil:
    """Find the date whose break explains most of `rest`, and add it to the fit."""
    cdef lanes once = splat(0), twice = splat(0), z, on_step, on_ramp, gain
    cdef lanes most = splat(-1), date = splat(first)
    cdef lanes best_step = splat(0), best_ramp = splat(0)
    cdef Py_ssize_t t, d, i, j
    cdef double pull = 1 - root
    for t in range(rest.shape[0] - 1, first - 1, -1):
        z, d = load(&rest[t, 0]), t - first
        # Quasi-differenced, the step is 1 and then `pull`; the ramp rises by `pull`.
        twice = twice + once
        on_step = z + once * pull
        once = once + z
        on_ramp = once + twice * pull
        if d < weights.shape[0]:
            gain = on_step * (
                on_step * weights[d, STEP, 0] + on_ramp * (2 * weights[d, STEP, 1])
            ) + on_ramp * on_ramp * weights[d, RAMP, 1]
            date = where_less(most, gain, splat(t), date)
            best_step = where_less(most, gain, on_step, best_step)
            best_ramp = where_less(most, gain, on_ramp, best_ramp)
            most = where_less(most, gain, gain, most)
    store(&fit[DATE, 0], date)
    for i in range(LANES):
        d = <Py_ssize_t>fit[DATE, i] - first
        for j in range(4):
            fit[j, i] += weights[d, j, 0] * lane(best_step, i)
            fit[j, i] += weights[d, j, 1] * lane(best_ramp, i)


cdef inline void _subtract(
    const double[:, ::1] y, const double[:, ::1] fit, double[:, ::1] residuals
) noexcept nogil:
    cdef lanes constant = load(&fit[CONSTANT, 0]), trend = load(&fit[TREND, 0])
    cdef lanes step = load(&fit[STEP, 0]), ramp = load(&fit[RAMP, 0])
    cdef lanes date = load(&fit[DATE, 0]), time = splat(0), shift
    cdef Py_ssize_t t
    for t in range(y.shape[0]):
        time = time + 1.0
        shift = where_less(date, time, step + ramp * (time - date), splat(0))
        store(&residuals[t, 0], load(&y[t, 0]) - constant - trend * time - shift)


cdef inline void _second_order_loss(
    const double[:, ::1] u, lanes *loss, lanes *squares
) noexcept nogil:
    """Sum the squares of an AR(2)'s residuals, and those of the changes."""
    cdef lanes zero = splat(0), level, before, change
    cdef lanes ll = zero, lb = zero, lc = zero, bb = zero, bc = zero, cc = zero
    cdef Py_ssize_t t
    change = load(&u[1, 0]) - load(&u[0, 0])
    for t in range(2, u.shape[0]):
        level, before = load(&u[t - 1, 0]), change
        change = load(&u[t, 0]) - level
        ll, lb, lc = ll + level * level, lb + level * before, lc + level * change
        bb, bc, cc = bb + before * before, bc + before * change, cc + change * change
    cdef lanes inverse = reciprocal_above(ll, zero)
    bc = bc - lb * lc * inverse
    bb = reciprocal_above(bb - lb * lb * inverse, bb * CANCELLED)
    loss[0], squares[0] = cc - lc * lc * inverse - bc * bc * bb, cc


cdef inline void _largest_square_nearby(
    const double[:, ::1] u, const double[:, ::1] fit, lanes *result
) noexcept nogil:
    cdef double largest[LANES]
    cdef Py_ssize_t i, t, date
    for i in range(LANES):
        largest[i], date = 0, <Py_ssize_t>fit[DATE, i]
        for t in range(max(date - NEARBY, 1), min(date + NEARBY + 1, u.shape[0])):
            largest[i] = max(largest[i], (u[t, i] - u[t - 1, i]) ** 2)
    result[0] = load(largest)
