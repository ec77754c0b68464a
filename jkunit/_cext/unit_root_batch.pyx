"""The jackknife ADF statistics of a few hundred series, side by side in lanes.

The lag search has the same shape for all. After it, series that chose the same order
are brought together for the test regression and its blocks.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, exp, log

from jkunit._cext.detrending cimport lines_from_sums, remove_seasons
from jkunit._cext.lane_regressions cimport (
    Regressions, eliminate, form_products, form_sums, lanes_needed, last_slope, lay_out,
    remove_line, residual_squares, weighted_sum,
)
from jkunit._cext.lanes cimport (
    LANES, dispatched, lane, lanes, lanes_sqrt, load, splat, where_less,
)
from jkunit._cext.subsamples cimport Line, Regression, block_edge
from jkunit._cext.unit_root_design cimport (
    BIC, BLOCKS, CLASSICAL, CLASSICAL_ORDER, COEF, COEF_OLS, ERROR, FAULT, FIXED, MAIC,
    NO_FAULT, ORDER, T_STAT, Design, Rule, block_weight, full_weight,
)
from jkunit._cext.wild_paths cimport fill_sign_table, run_two_walks

cdef enum:
    BATCH_OBSERVATIONS = 1 << 15  # they stay in the second-level cache

LINE = np.dtype([("intercept", float), ("slope", float)])

cdef double[:, ::1] SIGN_TABLE = np.empty((256, 8))
fill_sign_table(SIGN_TABLE)


@cython.final
cdef class Batch:
    """Room for `size` series and their regressions. `make_batch` makes one."""

    cdef int make_room_for_steps(self, Py_ssize_t lags) except -1:
        self._steps = np.empty(2 * LANES * (self.length + lags) + 8)
        return 0

    cdef void draw(
        self, const double[::1] slopes, double start, const double[::1] residuals,
        const unsigned char[:, ::1] bits, Py_ssize_t count,
    ) noexcept nogil:
        """Fill it with bootstrap paths, after `make_room_for_steps`."""
        _draw_paths(self, slopes, start, residuals, bits, count)

    cdef void put_in(self, const double[:, ::1] series) noexcept nogil:
        """The last series also fills any lanes that are left over."""
        cdef Py_ssize_t i, t, count = series.shape[0]
        for i in range((count + LANES - 1) // LANES * LANES):
            for t in range(self.length):
                _path(self, i)[t * LANES] = series[min(i, count - 1), t]

    cdef void take_out(self, Py_ssize_t i) noexcept nogil:
        cdef Py_ssize_t t
        for t in range(self.length):
            self.one_series[t] = _path(self, i)[t * LANES]

    cdef void test(self, double[:, ::1] out) noexcept nogil:
        """Remove any seasons, and fill the row of each series that is `sound`."""
        cdef Py_ssize_t i, count = out.shape[0], period = self._design.period
        cdef double *pattern = &self._pattern[0] if period else NULL
        for i in range(count if period else 0):
            remove_seasons(_path(self, i), self.length, LANES, period, pattern)
        if self._design.adjusted:  # restarted blocks are left to the careful way
            self.sound[:] = 0
            return
        for i in range((count + LANES - 1) // LANES):
            _settle_orders(self, i * LANES)
        _test_by_order(self, False, out)
        if self._design.classical:
            _test_by_order(self, True, out)


cdef Batch make_batch(const Design *design, Py_ssize_t length, Py_ssize_t count):
    cdef Batch batch = Batch()
    batch._design, batch.length = design[0], length
    batch.size = 8 * max(1, min((count + 7) // 8, BATCH_OBSERVATIONS // 8 // length))
    cdef Py_ssize_t j, own = batch.size // LANES * length, most = design.max_order
    batch._memory = np.empty(LANES * (own + lanes_needed(length, most)) + 8)
    batch._paths = _aligned(&batch._memory[0])
    lay_out(&batch._regressions, batch._paths + own, length, most)
    batch._columns = np.empty((2, length))
    for j in range(length):
        batch._columns[0, j], batch._columns[1, j] = 1, j
    batch._regressions.ones = &batch._columns[0, 0]
    batch._regressions.time = &batch._columns[1, 0]
    batch._penalties = np.empty(most + 1)
    cdef double rows = length - most - 1
    cdef double penalty = log(rows) if design.rule == BIC else 2.0
    for j in range(most + 1):  # as multiples of the sum of squares
        batch._penalties[j] = exp(penalty * j / rows)
    batch._lines = np.empty(batch.size, LINE)
    batch._orders = np.empty((2, batch.size), np.intp)
    batch._pattern = np.empty(design.period)
    batch.sound = np.empty(batch.size, np.uint8)
    batch.careful, batch.one_series = Regression(most, 1.0), np.empty(length)
    return batch


cdef inline double *_path(Batch batch, Py_ssize_t i) noexcept nogil:
    """Point to the first value of a series. The others are LANES apart."""
    return <double *>(batch._paths + i // LANES * batch.length) + i % LANES


cdef inline lanes *_aligned(double *memory) noexcept nogil:
    """Skip up to 8 values: a load across two cache lines takes twice as long."""
    return <lanes *>(memory + (64 - <size_t>memory % 64) // 8)


cdef dispatched _draw_paths(
    Batch batch, const double[::1] slopes, double start, const double[::1] residuals,
    const unsigned char[:, ::1] bits, Py_ssize_t count,
) noexcept nogil:
    cdef Py_ssize_t i = 0, lags = slopes.shape[0]
    while i < count:
        run_two_walks(
            &SIGN_TABLE[0, i % 8], &bits[i // 8, 0], &residuals[0],
            batch.length, &slopes[0] if lags else NULL, lags, start,
            _aligned(&batch._steps[0]), <lanes *>_path(batch, i),
        )
        i += 2 * LANES


cdef dispatched _settle_orders(Batch batch, Py_ssize_t first) noexcept nogil:
    """Fit the lines of one set of lanes, and choose their lags."""
    cdef const Design *test = &batch._design
    cdef Regressions *r = &batch._regressions
    cdef const lanes *y = <lanes *>_path(batch, first)
    cdef Py_ssize_t length = batch.length, most = test.max_order
    cdef double n = length
    cdef lanes plain = splat(0), timed = plain, own = splat(most), classical = own
    cdef double[LANES] intercepts, slopes
    cdef Line ols, gls
    cdef int i
    if test.terms:
        plain = weighted_sum(y, r.ones, length) - y[0] * n
    if test.terms == 2:
        timed = weighted_sum(y, r.time, length) - y[0] * (n * (n - 1) / 2)
    for i in range(LANES):
        lines_from_sums(
            n, lane(y[0], i), lane(y[length - 1] - y[0], i), lane(plain, i),
            lane(timed, i), test.terms, &ols, &gls,
        )
        intercepts[i], slopes[i] = ols.intercept, ols.slope
        batch._lines[first + i] = gls if test.gls else ols
    r.sound = splat(1)
    if test.rule != FIXED and most:
        remove_line(r, y, length, load(intercepts), load(slopes))
        form_products(r, most + 1, length, most, True)
        eliminate(r, 0)
        own = classical = _choose_orders(r, test.rule, &batch._penalties[0])
        if test.classical and test.terms:
            form_sums(r, test.terms)
            eliminate(r, test.terms)
            classical = _choose_orders(r, test.rule, &batch._penalties[0])
    for i in range(LANES):
        batch._orders[0, first + i] = <Py_ssize_t>lane(own, i)
        batch._orders[1, first + i] = <Py_ssize_t>lane(classical, i)
        batch.sound[first + i] = lane(r.sound, i) != 0


cdef inline lanes _choose_orders(
    Regressions *r, Rule rule, const double *penalties
) noexcept nogil:
    """As `unit_root._choose_order`, but from the lowest up, and with no logarithm."""
    cdef Py_ssize_t order, j, width = r.width
    cdef double rows = r.stop - r.start
    cdef double[LANES] extra
    cdef lanes best = splat(0), lowest = splat(INFINITY), level_slope = best
    cdef lanes squares = residual_squares(r), cross, gain, score, share
    for order in range(width - 1):
        cross = r.factor[order * width + width - 1]
        squares = squares + cross * cross * r.inverse_pivots[order]
    for order in range(width - 1):
        cross = r.factor[order * width + width - 1]
        gain = cross * cross * r.inverse_pivots[order]
        squares = squares - gain
        if rule == T_STAT:
            best = where_less(squares * (1.645 ** 2 / rows), gain, splat(order), best)
            continue
        score = squares * penalties[order]
        if rule == MAIC:
            share = splat(order == 0)
            for j in range(order):
                share = share - r.scratch[j] * r.factor[j * width + order]
            r.scratch[order] = share * r.inverse_pivots[order]
            level_slope = level_slope + r.scratch[order] * cross
            share = level_slope * level_slope * r.factor[0] / squares
            for j in range(LANES):
                extra[j] = exp(2 * lane(share, <int>j))
            score = score * load(extra)
        best = where_less(score, lowest, splat(order), best)
        lowest = where_less(score, lowest, score, lowest)
    return best


cdef void _test_by_order(
    Batch batch, bint classical, double[:, ::1] out
) noexcept nogil:
    cdef Py_ssize_t i, j, order, found, count = out.shape[0]
    cdef Py_ssize_t[LANES] members
    cdef const Py_ssize_t *orders = &batch._orders[<Py_ssize_t>classical, 0]
    for order in range(batch._design.max_order + 1):
        found = 0
        for i in range(count):
            members[found] = i
            found += orders[i] == order
            if found == LANES or found and i == count - 1:
                for j in range(found, LANES):
                    members[j] = members[0]
                _test_lanes(batch, members, order, classical, out)
                found = 0


cdef dispatched _test_lanes(
    Batch batch, const Py_ssize_t *members, Py_ssize_t order,
    bint classical, double[:, ::1] out,
) noexcept nogil:
    """As `ADFStatistic._compute`, for LANES series that have the same order."""
    cdef const Design *test = &batch._design
    cdef Regressions *r = &batch._regressions
    cdef Py_ssize_t t, length = batch.length
    cdef double[LANES] intercepts, slopes
    cdef const double *sources[LANES]
    cdef double *levels = <double *>r.levels
    cdef lanes stat
    cdef int i
    for i in range(LANES):
        sources[i] = _path(batch, members[i])
        intercepts[i] = batch._lines[members[i]].intercept
        slopes[i] = batch._lines[members[i]].slope
    for t in range(length):
        for i in range(LANES):
            levels[t * LANES + i] = sources[i][t * LANES]
    remove_line(r, r.levels, length, load(intercepts), load(slopes))
    form_products(r, order + 1, length, order, False)
    if classical:
        form_sums(r, test.terms)
        eliminate(r, test.terms)
        stat = last_slope(r) / _last_error(r, test.terms)
        for i in range(LANES):
            out[members[i], CLASSICAL] = lane(stat, i)
            out[members[i], CLASSICAL_ORDER] = order
    else:
        _jackknife_lanes(test, r, members, out)
    for i in range(LANES):
        batch.sound[members[i]] &= lane(r.sound, i) != 0


cdef inline void _jackknife_lanes(
    const Design *test, Regressions *r, const Py_ssize_t *members, double[:, ::1] out
) noexcept nogil:
    """The full sample's products have been formed."""
    cdef Py_ssize_t j, m = test.m, length = r.stop, order = r.order
    cdef Py_ssize_t terms = 0 if test.gls else test.terms
    cdef Py_ssize_t in_blocks = max(terms, <Py_ssize_t>(test.intercept and m > 0))
    cdef int i
    form_sums(r, in_blocks)
    eliminate(r, terms)
    cdef lanes slope, coef_ols = last_slope(r), error = _last_error(r, terms)
    if in_blocks != terms:
        eliminate(r, in_blocks)
    cdef lanes coef = last_slope(r) * full_weight(test)
    for j in range(m):
        form_products(
            r, block_edge(j, m, length, order), block_edge(j + 1, m, length, order),
            order, False,
        )
        form_sums(r, in_blocks)
        eliminate(r, in_blocks)
        slope = last_slope(r)
        coef = coef + slope * block_weight(test, j, length, order)
        for i in range(LANES):
            out[members[i], BLOCKS + j] = lane(slope, i)
    for i in range(LANES):
        j = members[i]
        out[j, COEF], out[j, COEF_OLS] = lane(coef, i), lane(coef_ols, i)
        out[j, ERROR], out[j, ORDER], out[j, FAULT] = lane(error, i), order, NO_FAULT
        out[j, CLASSICAL] = out[j, CLASSICAL_ORDER] = NAN


cdef inline lanes _last_error(Regressions *r, Py_ssize_t terms) noexcept nogil:
    cdef double spare = r.stop - r.start - r.order - 1 - terms
    return lanes_sqrt(residual_squares(r) * r.inverse_pivots[r.level] * (1 / spare))
