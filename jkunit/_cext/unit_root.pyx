"""The jackknife ADF statistic, from detrending on, for a series or its replications.

A result is a row: coefficient, least-squares coefficient, its standard error, lag
order, a fault code, the classical ADF statistic, and the coefficient in each block.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, fabs, log, sqrt

from jkunit._cext.lanes cimport LANES, dispatched
from jkunit._cext.subsamples cimport (
    Line, Regression, block_edge, is_straight, is_stuck, unit_scale,
)
from jkunit._cext.wild_paths cimport draw_shocks, fill_sign_table, run_paths

cdef enum:
    COEF, COEF_OLS, ERROR, ORDER, FAULT, CLASSICAL, BLOCKS

# A fault above zero is the number of a block that does not identify its slopes.
cdef enum:
    NO_FAULT = 0
    EXACT_FIT = -1

cdef enum Rule:
    FIXED, AIC, BIC, MAIC, T_STAT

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
        Whether to add the classical statistic at the same order. Else it is NaN.
    """

    cdef Py_ssize_t terms, max_order, m
    cdef bint gls, adjusted, intercept, classical, standard
    cdef Rule rule
    cdef const double[::1] weights

    def __init__(
        self, Py_ssize_t terms, bint gls, str rule, Py_ssize_t max_order,
        Py_ssize_t m=0, weights=None, bint adjusted=False, bint intercept=False,
        bint classical=False,
    ):
        if not (0 <= terms <= 2 and max_order >= 0 and m >= 0 and m != 1):
            raise ValueError("terms must be 0 to 2, max_order at least 0, and m not 1.")
        if weights is not None and len(weights) != m + 1:
            raise ValueError("weights needs one for the full sample and each block.")
        self.terms, self.gls, self.rule = terms, gls, RULES[rule]
        self.max_order, self.m = max_order, m
        self.adjusted, self.intercept, self.classical = adjusted, intercept, classical
        self.standard = weights is None
        if weights is not None:
            self.weights = weights

    def observe(self, const double[::1] y):
        """Return the row for the user's series."""
        self._check_length(y.shape[0])
        result = np.empty((1, BLOCKS + self.m))
        cdef double[:, ::1] out = result
        cdef Regression r = Regression(self.max_order, unit_scale(y))
        cdef Py_ssize_t block, order
        with nogil:
            self._compute(r, y, out, 0)
            order = <Py_ssize_t>out[0, ORDER]
            for block in range(self.m - 1, -1, -1):
                if is_stuck(y, block, self.m, order):
                    out[0, FAULT] = block + 1
            # GLS detrending can hide that the series follows a recursion exactly.
            r.factorise(y, order + 1, y.shape[0], order, self.terms, Line(0, 0))
            if r.upper[r.width - 1, r.width - 1] == 0 or not r.solve():
                out[0, FAULT] = EXACT_FIT
            if is_straight(y, r.scale):
                out[0, FAULT] = EXACT_FIT
        return result

    def detrend(self, const double[::1] y):
        """Return the series less its deterministic terms, fitted by GLS or OLS."""
        self._check_length(y.shape[0])
        cdef Line ols, gls
        _fit_lines(y, 1.0, self.terms, &ols, &gls)
        cdef Line line = gls if self.gls else ols
        return (np.asarray(y) - line.intercept) - line.slope * np.arange(y.shape[0])

    def on_series(self, const double[:, ::1] series):
        """Return a row for each simulated series, whose scale is near one."""
        self._check_length(series.shape[1])
        result = np.empty((series.shape[0], BLOCKS + self.m))
        cdef double[:, ::1] out = result
        cdef Regression r = Regression(self.max_order, 1.0)
        cdef Py_ssize_t i
        with nogil:
            for i in range(series.shape[0]):
                self._compute(r, series[i], out, i)
        return result

    def on_sieve(
        self, const double[::1] slopes, const double[::1] start,
        const double[::1] residuals, const unsigned char[:, ::1] bits,
    ):
        """Return a row for each bit of a column, on paths as long as `residuals`."""
        cdef Py_ssize_t length = residuals.shape[0], lags = slopes.shape[0]
        self._check_length(length)
        if not 0 < lags == start.shape[0] or bits.shape[1] != length:
            raise ValueError("start must match slopes, and a row of bits residuals.")
        result = np.empty((8 * bits.shape[0], BLOCKS + self.m))
        cdef double[:, ::1] out = result
        cdef double[:, ::1] shocks = np.empty((length, LANES))
        cdef double[:, ::1] levels = np.empty((length + lags, LANES))
        cdef double[:, ::1] changes = np.empty((length + lags, LANES))
        cdef double[::1] drive = np.zeros(length), y = np.empty(length)
        cdef Regression r = Regression(self.max_order, 1.0)
        cdef Py_ssize_t i, t
        with nogil:
            for i in range(out.shape[0]):
                if i % LANES == 0:
                    _recolour(
                        slopes, start, drive, residuals, bits, i,
                        shocks, levels, changes,
                    )
                for t in range(length):
                    y[t] = levels[lags + t, i % LANES]
                self._compute(r, y, out, i)
        return result

    cdef int _check_length(self, Py_ssize_t length) except -1:
        if length - self.max_order - 1 < max(self.m, 1):
            raise ValueError("The series leaves a regression with no rows.")
        return 0

    cdef int _compute(
        self, Regression r, const double[::1] y, double[:, ::1] out, Py_ssize_t i
    ) except -1 nogil:
        cdef Line ols, line
        _fit_lines(y, r.scale, self.terms, &ols, &line)
        cdef Py_ssize_t length = y.shape[0], order = self.max_order
        if self.rule != FIXED and order:
            r.factorise(y, order + 1, length, order, 0, ols)
            order = _choose_order(r, length - order - 1, self.rule)
        cdef Py_ssize_t terms = self.terms, rows = length - order - 1
        out[i, CLASSICAL] = NAN
        if self.classical:
            r.factorise(y, order + 1, length, order, terms, Line(0, 0))
            r.solve()
            out[i, CLASSICAL] = r.solution[r.level]
            out[i, CLASSICAL] /= _level_error(r, rows)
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
        out[i, COEF] *= self.m / (self.m - 1.0) if self.standard else self.weights[0]
        for j in range(self.m):
            r.factorise_block(y, j, self.m, order, terms, line, self.adjusted)
            if not r.solve() and out[i, FAULT] == NO_FAULT:
                out[i, FAULT] = j + 1
            out[i, BLOCKS + j] = r.solution[r.level]
            out[i, COEF] += self._block_weight(j, length, order) * r.solution[r.level]
        return 0

    cdef double _block_weight(
        self, Py_ssize_t block, Py_ssize_t length, Py_ssize_t order
    ) noexcept nogil:
        if not self.standard:
            return self.weights[block + 1]
        cdef Py_ssize_t start = block_edge(block, self.m, length, order)
        cdef Py_ssize_t stop = block_edge(block + 1, self.m, length, order)
        return (start - stop) / ((self.m - 1.0) * (length - order - 1))


Statistic = ADFStatistic


cdef dispatched _recolour(
    const double[::1] slopes, const double[::1] start, const double[::1] drive,
    const double[::1] residuals, const unsigned char[:, ::1] bits, Py_ssize_t first,
    double[:, ::1] shocks, double[:, ::1] levels, double[:, ::1] changes,
) noexcept nogil:
    draw_shocks(SIGN_TABLE, bits, first, residuals, shocks)
    run_paths(slopes, start, drive, shocks, levels, changes)


cdef void _fit_lines(
    const double[::1] y, double scale, Py_ssize_t terms, Line *ols, Line *gls
) noexcept nogil:
    """Fit the deterministic terms by OLS, and as Elliott, Rothenberg and Stock do."""
    ols[0] = gls[0] = Line(0, 0)
    if terms == 0:
        return
    cdef double n = y.shape[0], first = y[0] * scale, value = 0, plain = 0, timed = 0
    cdef Py_ssize_t t
    for t in range(y.shape[0]):
        value = y[t] * scale - first
        plain += value
        timed += value * t
    # Quasi-differences are the difference plus `pull` times the lagged level. Those
    # of the constant are `pull`, and of the trend 1 + pull * s, for s below `steps`.
    cdef double pull = (7.0 if terms == 1 else 13.5) / n, steps = n - 1, last = value
    cdef double quasi = last + pull * (plain - last)
    cdef double constant_squares = 1 + steps * pull * pull
    if terms == 1:
        ols.intercept = first + plain / n
        gls.intercept = first + pull * quasi / constant_squares
        return
    ols.slope = (timed - plain * steps / 2) / (n * (n * n - 1) / 12)
    ols.intercept = first + plain / n - ols.slope * steps / 2
    cdef double s_sum = steps * (steps - 1) / 2, s_squares = s_sum * (2 * steps - 1) / 3
    cdef double cross = pull * (steps + pull * s_sum)
    cdef double trend_squares = steps + pull * (2 * s_sum + pull * s_squares)
    cdef double on_trend = quasi + pull * (
        steps * last - plain + pull * (timed - steps * last)
    )
    cdef double determinant = constant_squares * trend_squares - cross * cross
    gls.slope = (constant_squares * on_trend - cross * pull * quasi) / determinant
    gls.intercept = first + (pull * quasi - cross * gls.slope) / constant_squares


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
    cdef Py_ssize_t order, best = 0, response = r.width - 1
    cdef double squares = 0, level_slope = 0, gain = r.upper[response, response]
    cdef double score, lowest = INFINITY, penalty = log(rows) if rule == BIC else 2.0
    if rule == MAIC:
        _invert_level_row(r)
        for order in range(response):
            level_slope += r.solution[order] * r.upper[order, response]
    for order in range(response - 1, -1, -1):
        squares += gain * gain
        gain = r.upper[order, response]
        if rule == T_STAT:
            if fabs(gain) > 1.645 * sqrt(squares / rows):
                return order
            continue
        score = rows * log(squares) + penalty * order if squares else -INFINITY
        if rule == MAIC and squares:  # Ng and Perron 2001, eq. 12
            score += 2 * (level_slope * r.upper[0, 0]) ** 2 * rows / squares
        if rule == MAIC:
            level_slope -= r.solution[order] * gain
        if score <= lowest:
            best, lowest = order, score
    return best
