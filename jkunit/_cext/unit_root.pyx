"""The jackknife ADF statistic, from detrending on, for a series or its replications.

A result is a row: coefficient, least-squares coefficient, its standard error, lag
order, a fault code, the classical ADF statistic and its own order, and the coefficient
in each block.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, fabs, log, sqrt

from jkunit._cext.detrending cimport fit_lines, remove_seasons
from jkunit._cext.subsamples cimport Line, Regression, is_straight, is_stuck, unit_scale
from jkunit._cext.unit_root_batch cimport Batch, make_batch
from jkunit._cext.unit_root_design cimport (
    AIC, BIC, BLOCKS, CLASSICAL, CLASSICAL_ORDER, COEF, COEF_OLS, ERROR, EXACT_FIT,
    FAULT, FIXED, MAIC, NO_FAULT, ORDER, T_STAT, Design, Rule, block_weight,
    full_weight,
)

RULES = {"fixed": FIXED, "aic": AIC, "bic": BIC, "maic": MAIC, "t-stat": T_STAT}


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

    cdef Design design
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
        self.design = Design(
            terms, max_order, m, period, gls, adjusted, intercept, classical,
            RULES[rule], NULL,
        )
        if weights is not None:
            self.weights = weights
            self.design.weights = &self.weights[0]

    def observe(self, const double[::1] y):
        """Return the row for the user's series."""
        self._check_length(y.shape[0])
        result = np.empty((1, BLOCKS + self.design.m))
        cdef double[:, ::1] out = result
        cdef Regression r = Regression(self.design.max_order, 1.0)
        with nogil:
            self._observe(r, y, out, 0)
        return result

    def observe_each(self, const double[:, ::1] series):
        """Return a row for each of the user's series."""
        self._check_length(series.shape[1])
        result = np.empty((series.shape[0], BLOCKS + self.design.m))
        cdef double[:, ::1] out = result
        cdef Regression r = Regression(self.design.max_order, 1.0)
        cdef Py_ssize_t i
        with nogil:
            for i in range(series.shape[0]):
                self._observe(r, series[i], out, i)
        return result

    def adjust(self, const double[::1] y):
        """Return the series less its seasonal pattern."""
        self._check_length(y.shape[0])
        result = np.array(y)
        cdef Py_ssize_t period = self.design.period
        cdef double[::1] adjusted = result, pattern = np.empty(period)
        if period:
            remove_seasons(&adjusted[0], y.shape[0], 1, period, &pattern[0])
        return result

    def detrend(self, const double[::1] y):
        """Return the series less its deterministic terms, fitted by GLS or OLS."""
        self._check_length(y.shape[0])
        cdef Line ols, gls
        fit_lines(y, 1.0, self.design.terms, &ols, &gls)
        cdef Line line = gls if self.design.gls else ols
        return (np.asarray(y) - line.intercept) - line.slope * np.arange(y.shape[0])

    def on_series(self, const double[:, ::1] series):
        """Return a row for each simulated series, whose scale is near one."""
        cdef Py_ssize_t total = series.shape[0], length = series.shape[1]
        self._check_length(length)
        result = np.empty((total, BLOCKS + self.design.m))
        cdef double[:, ::1] out = result
        cdef Batch batch = make_batch(&self.design, length, total)
        cdef Py_ssize_t count, first = 0
        with nogil:
            while first < total:
                count = min(batch.size, total - first)
                batch.put_in(series[first : first + count])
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
        result = np.empty((total, BLOCKS + self.design.m))
        cdef double[:, ::1] out = result
        cdef Batch batch = make_batch(&self.design, length, total)
        batch.make_room_for_steps(slopes.shape[0])
        cdef Py_ssize_t count, first = 0
        with nogil:
            while first < total:
                count = min(batch.size, total - first)
                batch.draw(slopes, start, residuals, bits[first // 8 :], count)
                self._test_batch(batch, out[first : first + count])
                first += count
        return result

    cdef int _test_batch(self, Batch batch, double[:, ::1] out) except -1 nogil:
        """Test its series side by side, and singly where that loses too many digits."""
        cdef Py_ssize_t i
        batch.test(out)
        for i in range(out.shape[0]):
            if not batch.sound[i]:
                batch.take_out(i)
                self._compute(batch.careful, batch.one_series, out, i)
        return 0

    cdef int _check_length(self, Py_ssize_t length) except -1:
        cdef const Design *d = &self.design
        if length - d.max_order - 1 < max(d.m, 1) or length <= d.period:
            raise ValueError("The series leaves a regression with no rows.")
        return 0

    cdef int _observe(
        self, Regression r, const double[::1] y, double[:, ::1] out, Py_ssize_t i
    ) except -1 nogil:
        cdef const Design *d = &self.design
        r.scale = unit_scale(y)
        self._compute(r, y, out, i)
        cdef Py_ssize_t block, order = <Py_ssize_t>out[i, ORDER]
        for block in range(d.m - 1, -1, -1):
            if is_stuck(y, block, d.m, order):
                out[i, FAULT] = block + 1
        # GLS detrending can hide that the series follows a recursion exactly.
        r.factorise(y, order + 1, y.shape[0], order, d.terms, Line(0, 0))
        if r.upper[r.width - 1, r.width - 1] == 0 or not r.solve():
            out[i, FAULT] = EXACT_FIT
        if is_straight(y, r.scale):
            out[i, FAULT] = EXACT_FIT
        return 0

    cdef int _compute(
        self, Regression r, const double[::1] y, double[:, ::1] out, Py_ssize_t i
    ) except -1 nogil:
        cdef const Design *d = &self.design
        cdef Line ols, line
        fit_lines(y, r.scale, d.terms, &ols, &line)
        cdef Py_ssize_t length = y.shape[0], terms = d.terms, most = d.max_order
        cdef Py_ssize_t order = most, own = most, rows = length - most - 1
        if d.rule != FIXED and most:
            if d.classical:
                r.factorise(y, most + 1, length, most, terms, Line(0, 0))
                own = _choose_order(r, rows, d.rule)
            if not (d.classical and _trade_terms_for_line(r, ols)):
                r.factorise(y, most + 1, length, most, 0, ols)
            order = _choose_order(r, rows, d.rule)
        out[i, CLASSICAL] = out[i, CLASSICAL_ORDER] = NAN
        if d.classical:
            r.factorise(y, own + 1, length, own, terms, Line(0, 0))
            r.solve()
            out[i, CLASSICAL], out[i, CLASSICAL_ORDER] = r.solution[r.level], own
            out[i, CLASSICAL] /= _level_error(r, length - own - 1)
        rows = length - order - 1
        if d.gls:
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
        if d.m == 0:
            return 0
        if d.intercept and terms == 0:
            terms = 1
            r.factorise(y, order + 1, length, order, terms, line)
            r.solve()
            out[i, COEF] = r.solution[r.level]
        out[i, COEF] *= full_weight(d)
        for j in range(d.m):
            r.factorise_block(y, j, d.m, order, terms, line, d.adjusted)
            if not r.solve() and out[i, FAULT] == NO_FAULT:
                out[i, FAULT] = j + 1
            out[i, BLOCKS + j] = r.solution[r.level]
            out[i, COEF] += block_weight(d, j, length, order) * r.solution[r.level]
        return 0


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
