"""The jackknife ADF statistic, from detrending on, for a series or its replications.

A result is a row: coefficient, least-squares coefficient, its standard error, lag
order, a fault code, the classical ADF statistic and its own order, and the coefficient
in each block.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, exp, fabs, log, sqrt

from jkunit._cext.detrending cimport fit_lines, lines_from_sums, remove_seasons
from jkunit._cext.lane_regressions cimport (
    Regressions, eliminate, form_products, form_sums, lanes_needed, last_slope, lay_out,
    remove_line, residual_squares, weighted_sum,
)
from jkunit._cext.lanes cimport (
    LANES, dispatched, lane, lanes, lanes_sqrt, load, splat, where_less,
)
from jkunit._cext.subsamples cimport (
    Line, Regression, block_edge, is_straight, is_stuck, unit_scale,
)
from jkunit._cext.wild_paths cimport fill_sign_table, run_two_walks

cdef enum:
    COEF, COEF_OLS, ERROR, ORDER, FAULT, CLASSICAL, CLASSICAL_ORDER, BLOCKS

# A fault above zero is the number of a block that does not identify its slopes.
cdef enum:
    NO_FAULT = 0
    EXACT_FIT = -1

cdef enum Rule:
    FIXED, AIC, BIC, MAIC, T_STAT

cdef enum:
    BATCH_OBSERVATIONS = 1 << 15  # they stay in the second-level cache

LINE = np.dtype([("intercept", float), ("slope", float)])
RULES = {"fixed": FIXED, "aic": AIC, "bic": BIC, "maic": MAIC, "t-stat": T_STAT}

cdef double[:, ::1] SIGN_TABLE = np.empty((256, 8))
fill_sign_table(SIGN_TABLE)


@cython.final
cdef class ADFStatistic:
    """One specification of the statistic. It holds no state, so threads may share it.

    Parameters
    ----------
    terms : int
        0, 1 or 2, for no deterministic term, a constant, or a trend too.
    gls : bool
        Whether to remove them beforehand, in place of putting them in the regression.
    rule : str
        A key of RULES, to choose the order up to `max_order`.
    m : int
        The number of blocks, or 0 for no jackknife.
    weights : ndarray or None
        Of the full sample and each block. None is standard, by block length.
    adjusted, intercept : bool
        Whether to restart the blocks' levels, or to give the jackknife an intercept.
    classical : bool
        Whether to add the classical statistic, whose order is chosen with the terms in
        the regression. Else it is NaN.
    period : int
        The length of a seasonal pattern that simulated series lose first, or 0. The
        user's series must have been through `adjust`.
    """

    cdef Py_ssize_t terms, max_order, m, period
    cdef bint gls, adjusted, intercept, classical, standard
    cdef Rule rule
    cdef const double[::1] weights

    def __init__(
        self, Py_ssize_t terms, bint gls, str rule, Py_ssize_t max_order,
        Py_ssize_t m=0, weights=None, bint adjusted=False, bint intercept=False,
        bint classical=False, Py_ssize_t period=0,
    ):
        if not (0 <= terms <= 2 and max_order >= 0 and m >= 0 and m != 1):
            raise ValueError("terms must be 0 to 2, max_order at least 0, and m not 1.")
        if period < 0:
            raise ValueError("period must be at least 0.")
        if weights is not None and len(weights) != m + 1:
            raise ValueError("weights needs one for the full sample and each block.")
        self.terms, self.gls, self.rule = terms, gls, RULES[rule]
        self.max_order, self.m, self.period = max_order, m, period
        self.adjusted, self.intercept, self.classical = adjusted, intercept, classical
        self.standard = weights is None
        if weights is not None:
            self.weights = weights

    def observe(self, const double[::1] y):
        """Return the row for the user's series."""
        self._check_length(y.shape[0])
        result = np.empty((1, BLOCKS + self.m))
        cdef double[:, ::1] out = result
        cdef Regression r = Regression(self.max_order, 1.0)
        with nogil:
            self._observe(r, y, out, 0)
        return result

    def observe_each(self, const double[:, ::1] series):
        """Return a row for each of the user's series."""
        self._check_length(series.shape[1])
        result = np.empty((series.shape[0], BLOCKS + self.m))
        cdef double[:, ::1] out = result
        cdef Regression r = Regression(self.max_order, 1.0)
        cdef Py_ssize_t i
        with nogil:
            for i in range(series.shape[0]):
                self._observe(r, series[i], out, i)
        return result

    def adjust(self, const double[::1] y):
        """Return the series less its seasonal pattern."""
        self._check_length(y.shape[0])
        result = np.array(y)
        cdef double[::1] adjusted = result, pattern = np.empty(self.period + 1)
        if self.period:
            remove_seasons(&adjusted[0], y.shape[0], 1, self.period, &pattern[0])
        return result

    def detrend(self, const double[::1] y):
        """Return the series less its deterministic terms, fitted by GLS or OLS."""
        self._check_length(y.shape[0])
        cdef Line ols, gls
        fit_lines(y, 1.0, self.terms, &ols, &gls)
        cdef Line line = gls if self.gls else ols
        return (np.asarray(y) - line.intercept) - line.slope * np.arange(y.shape[0])

    def on_series(self, const double[:, ::1] series):
        """Return a row for each simulated series, whose scale is near one."""
        cdef Py_ssize_t total = series.shape[0], length = series.shape[1]
        self._check_length(length)
        result = np.empty((total, BLOCKS + self.m))
        cdef double[:, ::1] out = result
        cdef Batch batch = Batch(self, length, total)
        cdef Py_ssize_t i, t, count, first = 0
        cdef double *path
        with nogil:
            while first < total:
                count = min(batch.size, total - first)
                for i in range((count + LANES - 1) // LANES * LANES):
                    path = batch.path(i)
                    for t in range(length):
                        path[t * LANES] = series[first + min(i, count - 1), t]
                self._test_batch(batch, out[first : first + count])
                first += count
        return result

    def on_sieve(
        self, const double[::1] slopes, double start, const double[::1] residuals,
        const unsigned char[:, ::1] bits,
    ):
        """Return a row for each bit of a column, on paths as long as `residuals`.

        They set out from `start`, in steps that follow the autoregression `slopes`.
        """
        cdef Py_ssize_t total = 8 * bits.shape[0], length = residuals.shape[0]
        self._check_length(length)
        if bits.shape[1] != length:
            raise ValueError("A row of bits must match residuals.")
        result = np.empty((total, BLOCKS + self.m))
        cdef double[:, ::1] out = result
        cdef double[::1] room = np.empty(2 * LANES * (length + slopes.shape[0]) + 8)
        cdef lanes *steps = _aligned(&room[0])
        cdef Batch batch = Batch(self, length, total)
        cdef Py_ssize_t count, first = 0
        with nogil:
            while first < total:
                count = min(batch.size, total - first)
                _draw_paths(batch, slopes, start, residuals, bits, first, count, steps)
                self._test_batch(batch, out[first : first + count])
                first += count
        return result

    cdef int _test_batch(self, Batch batch, double[:, ::1] out) except -1 nogil:
        """Choose each series' order, then test those of one order together."""
        cdef Py_ssize_t i, t, count = out.shape[0], length = batch.length
        for i in range(count if self.period else 0):
            remove_seasons(batch.path(i), length, LANES, self.period, &batch.pattern[0])
        if not self.adjusted:
            for i in range((count + LANES - 1) // LANES):
                _settle_orders(self, batch, i * LANES)
            self._test_by_order(batch, False, out)
            if self.classical:
                self._test_by_order(batch, True, out)
        for i in range(count):
            if self.adjusted or not batch.sound[i]:
                for t in range(length):
                    batch.one_series[t] = batch.path(i)[t * LANES]
                self._compute(batch.careful, batch.one_series, out, i)
        return 0

    cdef void _test_by_order(
        self, Batch batch, bint classical, double[:, ::1] out
    ) noexcept nogil:
        cdef Py_ssize_t i, j, order, found, count = out.shape[0]
        cdef Py_ssize_t[LANES] members
        cdef const Py_ssize_t *orders = &batch.orders[<Py_ssize_t>classical, 0]
        for order in range(self.max_order + 1):
            found = 0
            for i in range(count):
                members[found] = i
                found += orders[i] == order
                if found == LANES or found and i == count - 1:
                    for j in range(found, LANES):
                        members[j] = members[0]
                    _test_lanes(self, batch, members, order, classical, out)
                    found = 0

    cdef int _check_length(self, Py_ssize_t length) except -1:
        if length - self.max_order - 1 < max(self.m, 1) or length <= self.period:
            raise ValueError("The series leaves a regression with no rows.")
        return 0

    cdef int _observe(
        self, Regression r, const double[::1] y, double[:, ::1] out, Py_ssize_t i
    ) except -1 nogil:
        r.scale = unit_scale(y)
        self._compute(r, y, out, i)
        cdef Py_ssize_t block, order = <Py_ssize_t>out[i, ORDER]
        for block in range(self.m - 1, -1, -1):
            if is_stuck(y, block, self.m, order):
                out[i, FAULT] = block + 1
        # GLS detrending can hide that the series follows a recursion exactly.
        r.factorise(y, order + 1, y.shape[0], order, self.terms, Line(0, 0))
        if r.upper[r.width - 1, r.width - 1] == 0 or not r.solve():
            out[i, FAULT] = EXACT_FIT
        if is_straight(y, r.scale):
            out[i, FAULT] = EXACT_FIT
        return 0

    cdef int _compute(
        self, Regression r, const double[::1] y, double[:, ::1] out, Py_ssize_t i
    ) except -1 nogil:
        cdef Line ols, line
        fit_lines(y, r.scale, self.terms, &ols, &line)
        cdef Py_ssize_t length = y.shape[0], terms = self.terms, most = self.max_order
        cdef Py_ssize_t order = most, own = most, rows = length - most - 1
        if self.rule != FIXED and most:
            if self.classical:
                r.factorise(y, most + 1, length, most, terms, Line(0, 0))
                own = _choose_order(r, rows, self.rule)
            if not (self.classical and _trade_terms_for_line(r, ols)):
                r.factorise(y, most + 1, length, most, 0, ols)
            order = _choose_order(r, rows, self.rule)
        out[i, CLASSICAL] = out[i, CLASSICAL_ORDER] = NAN
        if self.classical:
            r.factorise(y, own + 1, length, own, terms, Line(0, 0))
            r.solve()
            out[i, CLASSICAL], out[i, CLASSICAL_ORDER] = r.solution[r.level], own
            out[i, CLASSICAL] /= _level_error(r, length - own - 1)
        rows = length - order - 1
        if self.gls:
            terms = 0
        else:
            line = Line(0, 0)
        r.factorise(y, order + 1, length, order, terms, line)
        cdef double residual_norm = r.upper[r.width - 1, r.width - 1]
        out[i, FAULT] = NO_FAULT if r.solve() and residual_norm else EXACT_FIT
        out[i, COEF] = out[i, COEF_OLS] = r.solution[r.level]
        out[i, ORDER] = order
        out[i, ERROR] = _level_error(r, rows)
        cdef Py_ssize_t j
        if self.m == 0:
            return 0
        if self.intercept and terms == 0:
            terms = 1
            r.factorise(y, order + 1, length, order, terms, line)
            r.solve()
            out[i, COEF] = r.solution[r.level]
        out[i, COEF] *= self._full_weight()
        for j in range(self.m):
            r.factorise_block(y, j, self.m, order, terms, line, self.adjusted)
            if not r.solve() and out[i, FAULT] == NO_FAULT:
                out[i, FAULT] = j + 1
            out[i, BLOCKS + j] = r.solution[r.level]
            out[i, COEF] += self._block_weight(j, length, order) * r.solution[r.level]
        return 0

    cdef double _full_weight(self) noexcept nogil:
        if self.m == 0:
            return 1
        return self.m / (self.m - 1.0) if self.standard else self.weights[0]

    cdef double _block_weight(
        self, Py_ssize_t block, Py_ssize_t length, Py_ssize_t order
    ) noexcept nogil:
        if not self.standard:
            return self.weights[block + 1]
        cdef Py_ssize_t start = block_edge(block, self.m, length, order)
        cdef Py_ssize_t stop = block_edge(block + 1, self.m, length, order)
        return (start - stop) / ((self.m - 1.0) * (length - order - 1))


@cython.final
cdef class Batch:
    """Room for a few hundred series, side by side in lanes, and their regressions."""

    cdef Py_ssize_t length, size
    cdef object _memory
    cdef lanes *paths  # for each set of lanes in turn, all dates
    cdef Regressions regressions
    cdef Regression careful
    cdef double[::1] one_series, pattern, penalties
    cdef double[:, ::1] columns  # the constant and the trend
    cdef Line[::1] lines  # what each series loses before its test regression
    cdef Py_ssize_t[:, ::1] orders  # the test's own, and the classical test's
    cdef unsigned char[::1] sound  # whether the quick way has kept enough digits

    def __init__(self, ADFStatistic test, Py_ssize_t length, Py_ssize_t count):
        self.length = length
        self.size = 8 * max(1, min((count + 7) // 8, BATCH_OBSERVATIONS // 8 // length))
        cdef Py_ssize_t own = self.size // LANES * length, most = test.max_order
        cdef Py_ssize_t needed = LANES * (own + lanes_needed(length, most))
        cdef double[::1] memory = np.empty(needed + 8)
        self._memory = memory
        self.paths = _aligned(&memory[0])
        lay_out(&self.regressions, self.paths + own, length, most)
        self.columns = np.empty((2, length))
        self.regressions.ones = &self.columns[0, 0]
        self.regressions.time = &self.columns[1, 0]
        self.careful = Regression(most, 1.0)
        self.one_series, self.pattern = np.empty(length), np.empty(test.period + 1)
        self.lines = np.empty(self.size, LINE)
        self.orders = np.empty((2, self.size), np.intp)
        self.sound = np.empty(self.size, np.uint8)
        self.penalties = np.empty(most + 1)
        cdef double rows = length - most - 1
        cdef double penalty = log(rows) if test.rule == BIC else 2.0
        cdef Py_ssize_t j
        for j in range(most + 1):  # as multiples of the sum of squares
            self.penalties[j] = exp(penalty * j / rows)
        for j in range(length):
            self.columns[0, j], self.columns[1, j] = 1, j

    cdef inline double *path(self, Py_ssize_t i) noexcept nogil:
        """Point to the first value of a series. The others are LANES apart."""
        return <double *>(self.paths + i // LANES * self.length) + i % LANES


cdef inline lanes *_aligned(double *memory) noexcept nogil:
    """Skip up to 8 values: a load across two cache lines takes twice as long."""
    return <lanes *>(memory + (64 - <size_t>memory % 64) // 8)


cdef dispatched _draw_paths(
    Batch batch, const double[::1] slopes, double start, const double[::1] residuals,
    const unsigned char[:, ::1] bits, Py_ssize_t first, Py_ssize_t count, lanes *steps,
) noexcept nogil:
    cdef Py_ssize_t i = 0, lags = slopes.shape[0]
    while i < count:
        run_two_walks(
            &SIGN_TABLE[0, i % 8], &bits[(first + i) // 8, 0], &residuals[0],
            batch.length, &slopes[0] if lags else NULL, lags, start, steps,
            <lanes *>batch.path(i),
        )
        i += 2 * LANES


cdef dispatched _settle_orders(
    ADFStatistic test, Batch batch, Py_ssize_t first
) noexcept nogil:
    """Fit the lines of one set of lanes, and choose their lags."""
    cdef Regressions *r = &batch.regressions
    cdef const lanes *y = <lanes *>batch.path(first)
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
        batch.lines[first + i] = gls if test.gls else ols
    r.sound = splat(1)
    if test.rule != FIXED and most:
        remove_line(r, y, length, load(intercepts), load(slopes))
        form_products(r, most + 1, length, most, True)
        eliminate(r, 0)
        own = classical = _choose_orders(r, test.rule, &batch.penalties[0])
        if test.classical and test.terms:
            form_sums(r, test.terms)
            eliminate(r, test.terms)
            classical = _choose_orders(r, test.rule, &batch.penalties[0])
    for i in range(LANES):
        batch.orders[0, first + i] = <Py_ssize_t>lane(own, i)
        batch.orders[1, first + i] = <Py_ssize_t>lane(classical, i)
        batch.sound[first + i] = lane(r.sound, i) != 0


cdef inline lanes _choose_orders(
    Regressions *r, Rule rule, const double *penalties
) noexcept nogil:
    """As `_choose_order`, but from the lowest order up, and with no logarithm."""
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


cdef dispatched _test_lanes(
    ADFStatistic test, Batch batch, const Py_ssize_t *members, Py_ssize_t order,
    bint classical, double[:, ::1] out,
) noexcept nogil:
    """As `ADFStatistic._compute`, for LANES series that have the same order."""
    cdef Regressions *r = &batch.regressions
    cdef Py_ssize_t t, length = batch.length
    cdef double[LANES] intercepts, slopes
    cdef const double *sources[LANES]
    cdef double *levels = <double *>r.levels
    cdef lanes stat
    cdef int i
    for i in range(LANES):
        sources[i] = batch.path(members[i])
        intercepts[i] = batch.lines[members[i]].intercept
        slopes[i] = batch.lines[members[i]].slope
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
    ADFStatistic test, Regressions *r, const Py_ssize_t *members, double[:, ::1] out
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
    cdef lanes coef = last_slope(r) * test._full_weight()
    for j in range(m):
        form_products(
            r, block_edge(j, m, length, order), block_edge(j + 1, m, length, order),
            order, False,
        )
        form_sums(r, in_blocks)
        eliminate(r, in_blocks)
        slope = last_slope(r)
        coef = coef + slope * test._block_weight(j, length, order)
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


cdef bint _trade_terms_for_line(Regression r, Line line) noexcept nogil:
    """From the level on, make the factor that of the series less `line`, with no terms.

    That saves a pass over the data. It declines where a column is spanned.
    """
    cdef Py_ssize_t i, j, k, level = r.level, width = r.width
    cdef double size, cosine, sine, kept
    for j in range(width):
        if r.upper[j, j] == 0:
            return False
    if level == 0:
        return True
    # Undo the centring, which only the terms' rows know of.
    cdef double offset = r.centre - line.intercept - line.slope * r.origin
    r.upper[0, level] += offset * r.upper[0, 0]
    for j in range(level + 1, width):
        r.upper[0, j] += (r.drift - line.slope) * r.upper[0, 0]
    for i in range(2 if level == 2 else 0):
        r.upper[i, level] += (r.slope - line.slope) * r.upper[i, 1]
    for i in range(level):  # Givens rotations absorb those rows in the rest
        for j in range(level, width):
            size = sqrt(r.upper[j, j] ** 2 + r.upper[i, j] ** 2)
            cosine, sine = r.upper[j, j] / size, r.upper[i, j] / size
            for k in range(j, width):
                kept = cosine * r.upper[j, k] + sine * r.upper[i, k]
                r.upper[i, k] = cosine * r.upper[i, k] - sine * r.upper[j, k]
                r.upper[j, k] = kept
    return True


cdef void _invert_level_row(Regression r) noexcept nogil:
    """Put the level's row of the inverse factor in `solution`."""
    cdef Py_ssize_t i, j
    cdef double rest
    for j in range(r.level, r.width - 1):
        rest = j == r.level
        for i in range(r.level, j):
            rest -= r.solution[i] * r.upper[i, j]
        r.solution[j] = rest / r.upper[j, j] if r.upper[j, j] else 0.0


cdef double _level_error(Regression r, Py_ssize_t rows) noexcept nogil:
    cdef double variance = 0
    cdef Py_ssize_t j
    _invert_level_row(r)
    for j in range(r.level, r.width - 1):
        variance += r.solution[j] * r.solution[j]
    return r.upper[r.width - 1, r.width - 1] * sqrt(variance / (rows - r.width + 1))


cdef Py_ssize_t _choose_order(Regression r, double rows, Rule rule) noexcept nogil:
    """Read every nested order off one factor, from the highest down."""
    cdef Py_ssize_t order, best = 0, level = r.level, response = r.width - 1
    cdef double squares = 0, level_slope = 0, gain = r.upper[response, response]
    cdef double score, lowest = INFINITY, penalty = log(rows) if rule == BIC else 2.0
    if rule == MAIC:
        _invert_level_row(r)
        for order in range(level, response):
            level_slope += r.solution[order] * r.upper[order, response]
    for order in range(response - level - 1, -1, -1):
        squares += gain * gain
        gain = r.upper[level + order, response]
        if rule == T_STAT:
            if fabs(gain) > 1.645 * sqrt(squares / rows):
                return order
            continue
        score = rows * log(squares) + penalty * order if squares else -INFINITY
        if rule == MAIC and squares:  # Ng and Perron 2001, eq. 12
            score += 2 * (level_slope * r.upper[level, level]) ** 2 * rows / squares
        if rule == MAIC:
            level_slope -= r.solution[level + order] * gain
        if score <= lowest:
            best, lowest = order, score
    return best
