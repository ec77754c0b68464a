"""Least squares of a difference on the lagged level and differences, over any rows.

The columns are, in order: constant, trend, regressors, lagged level, lagged
differences, and last the response. They are made a tile at a time, so memory does
not grow with the series. The product is the triangular factor of their Gram matrix.
"""

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport fabs, frexp, ldexp, sqrt

from jkunit._cext.lanes cimport LANES, dispatched, lanes, load, splat, total

cdef enum:
    TILE_ROWS = 1024
    QR_TILE_ROWS = 64  # fewer, as QR gives every lag a column of its own
    PRODUCTS_BETWEEN_SIGNALS = 1 << 26  # some tens of milliseconds

# Cholesky squares the condition number. Past this loss, QR takes over.
cdef double LEAST_PIVOT_SHARE = 1e-6
# What is left of a column after projection is rounding, below these shares of the
# raw series and of the column itself.
cdef double DATA_ROUNDING = 2e-14
cdef double COLUMN_ROUNDING = 1e-11


@cython.final
cdef class Regression:
    """Workspace for regressions with up to `max_order` lagged differences.

    `exog` has one row for each regressor. The series is multiplied by `scale`.
    """

    def __init__(self, Py_ssize_t max_order, double scale, exog=None):
        if max_order < 0:
            raise ValueError("max_order must be at least 0.")
        self._max_order = max_order
        if exog is not None:
            self._exog = exog
            self._exog_count = self._exog.shape[0]
        cdef Py_ssize_t most = self._exog_count + max_order + 4
        self.scale = scale
        self._tile = np.empty(
            max(
                (most - max_order) * (TILE_ROWS + max_order),
                most * (QR_TILE_ROWS + max_order),
            )
        )
        self.upper = np.empty((most + 2, most))
        self.solution = self.upper[most]
        self._norms = self.upper[most + 1]

    cdef int factorise(
        self, const double[::1] y, Py_ssize_t start, Py_ssize_t stop,
        Py_ssize_t order, Py_ssize_t terms, Line line,
    ) except -1 nogil:
        """Factor the rows from `start` to `stop` of the series less `line`.

        A column that the earlier ones span gets a row of zeros.
        """
        self._order, self._terms = order, terms
        self.level = terms + self._exog_count
        self.width = self.level + order + 2
        self.origin = (start + stop) // 2 - 1
        self.slope = self.drift = line.slope
        self.centre = line.intercept + line.slope * self.origin
        if terms:  # they absorb any centring, so take one that keeps the digits
            self.centre = y[self.origin] * self.scale
            self.drift = (y[stop - 1] - y[start - 1]) * self.scale / (stop - start)
        if terms == 2:
            self.slope = self.drift
        return _factorise(self, y, start, stop)

    cdef int factorise_block(
        self, const double[::1] y, Py_ssize_t block, Py_ssize_t m,
        Py_ssize_t order, Py_ssize_t terms, Line line, bint adjusted,
    ) except -1 nogil:
        cdef Py_ssize_t start = block_edge(block, m, y.shape[0], order)
        cdef Py_ssize_t stop = block_edge(block + 1, m, y.shape[0], order)
        if adjusted and block > 0:  # Chambers and Kyriacou 2010, eq. 19
            line.intercept = y[start - 1] * self.scale - line.slope * (start - 1)
        return self.factorise(y, start, stop, order, terms, line)

    cdef bint solve(self) noexcept nogil:
        """Put the slopes in `solution`, and tell whether all were identified."""
        cdef Py_ssize_t i, j, response = self.width - 1
        cdef bint identified = True
        cdef double rest
        for i in range(response - 1, self.level - 1, -1):
            rest = self.upper[i, response]
            for j in range(i + 1, response):
                rest -= self.upper[i, j] * self.solution[j]
            identified &= self.upper[i, i] != 0
            self.solution[i] = rest / self.upper[i, i] if self.upper[i, i] else 0.0
        return identified

    def factor(
        self, const double[::1] y, Py_ssize_t order, Py_ssize_t terms,
        Py_ssize_t first=0, Py_ssize_t stop=-1,
    ):
        """Return the upper triangular factor over rows `first` up to `stop`, or all."""
        if stop < 0:
            stop = y.shape[0] - order - 1
        _check_shapes(self, y.shape[0], order, terms, first, stop)
        with nogil:
            self.factorise(
                y, order + 1 + first, order + 1 + stop, order, terms, Line(0, 0)
            )
        return np.array(self.upper[: self.width, : self.width])

    def block_slopes(
        self, const double[::1] y, Py_ssize_t order, Py_ssize_t terms,
        const long long[::1] edges, bint adjusted,
    ):
        """Return each block's slopes, and the first block that does not identify them.

        That is -1 if all do. `edges` counts regression rows.
        """
        cdef Py_ssize_t block, j, start, stop, m = edges.shape[0] - 1, unidentified = -1
        if m < 1:
            raise ValueError("edges leaves no rows.")
        for block in range(m):
            _check_shapes(
                self, y.shape[0], order, terms, edges[block], edges[block + 1]
            )
        result = np.empty((m, order + 1))
        cdef double[:, ::1] slopes = result
        cdef double restart
        with nogil:
            for block in range(m - 1, -1, -1):
                start, stop = order + 1 + edges[block], order + 1 + edges[block + 1]
                restart = y[start - 1] * self.scale if adjusted and block else 0.0
                self.factorise(y, start, stop, order, terms, Line(restart, 0))
                if not self.solve() or _is_flat(y, start - 1, stop - 1):
                    unidentified = block
                for j in range(order + 1):
                    slopes[block, j] = self.solution[self.level + j]
        return result, unidentified


cdef int _check_shapes(
    Regression r, Py_ssize_t length, Py_ssize_t order, Py_ssize_t terms,
    Py_ssize_t first, Py_ssize_t stop,
) except -1:
    if not (0 <= order <= r._max_order and 0 <= terms <= 2):
        raise ValueError("order must be 0 to max_order, and terms 0 to 2.")
    if not 0 <= first < stop < length - order:
        raise ValueError("A regression has no rows, or rows outside the series.")
    if r._exog_count and r._exog.shape[1] != length:
        raise ValueError("Each row of exog must be as long as the series.")
    return 0


def describe(const double[::1] y):
    """Return the scale to work at, and whether the series is a straight line."""
    if y.shape[0] < 2:
        raise ValueError("The series needs two observations.")
    cdef double scale = unit_scale(y)
    return scale, is_straight(y, scale)


cdef double unit_scale(const double[::1] y) noexcept nogil:
    """Find the power of two that brings the largest value just below one."""
    cdef double largest = 0
    cdef int exponent
    cdef Py_ssize_t t
    for t in range(y.shape[0]):
        largest = max(largest, fabs(y[t]))
    frexp(largest, &exponent)
    return ldexp(1.0, -exponent)


cdef bint is_straight(const double[::1] y, double scale) noexcept nogil:
    cdef Py_ssize_t t, last = y.shape[0] - 1
    cdef double slope = (y[last] - y[0]) / last
    for t in range(1, last):
        if fabs(y[t] - y[0] - slope * t) * scale > DATA_ROUNDING:
            return False
    return True


cdef bint is_stuck(
    const double[::1] y, Py_ssize_t block, Py_ssize_t m, Py_ssize_t order
) noexcept nogil:
    """Tell whether the lagged level takes one value throughout a block."""
    cdef Py_ssize_t start = block_edge(block, m, y.shape[0], order)
    return _is_flat(y, start - 1, block_edge(block + 1, m, y.shape[0], order) - 1)


cdef bint _is_flat(
    const double[::1] y, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(start + 1, stop):
        if y[t] != y[start]:
            return False
    return True


cdef int _factorise(
    Regression r, const double[::1] y, Py_ssize_t start, Py_ssize_t stop
) except -1 nogil:
    cdef Py_ssize_t j, count, first = start, rows = stop - start
    _clear(r)
    r._stride = TILE_ROWS + r._order
    while first < stop:
        count = min(<Py_ssize_t>TILE_ROWS, stop - first)
        _add_tile(r, y, first, count)
        _heed_signals(r, count * r.width * (r.level + 2))
        first += count
    for j in range(r.width):
        r._norms[j] = sqrt(max(r.upper[j, j], 0.0))
    cdef double rounding = DATA_ROUNDING * (
        r._norms[r.level] + sqrt(<double>rows) * (fabs(r.centre) + fabs(r.slope) * rows)
    )
    cdef bint factored = False
    _try_cholesky(r, rounding, &factored)
    if factored:
        return 0
    _clear(r)
    first, r._stride = start, QR_TILE_ROWS + r._order
    while first < stop:
        count = min(<Py_ssize_t>QR_TILE_ROWS, stop - first)
        _absorb_tile(r, y, first, count)
        _heed_signals(r, count * r.width * r.width)
        first += count
    _drop_spanned_columns(r, rounding)
    return 0


cdef inline int _heed_signals(Regression r, Py_ssize_t products) except -1 nogil:
    r._products += products
    if r._products > PRODUCTS_BETWEEN_SIGNALS:
        r._products = 0
        with gil:
            PyErr_CheckSignals()
    return 0


cdef dispatched _add_tile(
    Regression r, const double[::1] y, Py_ssize_t first, Py_ssize_t count
) noexcept nogil:
    _fill_tile(r, y, first, count)
    _add_products(r, count)


cdef dispatched _absorb_tile(
    Regression r, const double[::1] y, Py_ssize_t first, Py_ssize_t count
) noexcept nogil:
    _fill_tile(r, y, first, count)
    _spread_differences(r, count)
    _reflect_tile(r, 0, count)


cdef inline Py_ssize_t _at(Regression r, Py_ssize_t j, Py_ssize_t t) noexcept nogil:
    return j * r._stride + t


cdef inline void _clear(Regression r) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef double *row
    for i in range(r.width):
        row = &r.upper[i, 0]
        for j in range(r.width):
            row[j] = 0


cdef inline double _dot(
    const double *a, const double *b, Py_ssize_t count
) noexcept nogil:
    cdef lanes even = splat(0), odd = splat(0)
    cdef double rest = 0
    cdef Py_ssize_t t = 0
    while t + 2 * LANES <= count:
        even = even + load(a + t) * load(b + t)
        odd = odd + load(a + t + LANES) * load(b + t + LANES)
        t += 2 * LANES
    if t + LANES <= count:
        even = even + load(a + t) * load(b + t)
        t += LANES
    while t < count:
        rest += a[t] * b[t]
        t += 1
    return total(even + odd) + rest


cdef inline void _fill_tile(
    Regression r, const double[::1] y, Py_ssize_t first, Py_ssize_t count
) noexcept nogil:
    """Write the columns up to the level, then one run of all the differences."""
    cdef double scale = r.scale, centre = r.centre, slope = r.slope, drift = r.drift
    cdef double time = first - 1 - r.origin
    cdef const double *source = &y[first - 1]
    cdef double *column = &r._tile[_at(r, r.level, 0)]
    cdef Py_ssize_t j
    cdef int t  # converts to double in vector registers, as 64 bits may not
    for t in range(<int>count):
        column[t] = (source[t] * scale - centre) - slope * (time + t)
    source, column = &y[first - 1 - r._order], &r._tile[_at(r, r.level + 1, 0)]
    for t in range(<int>(count + r._order)):
        column[t] = (source[t + 1] - source[t]) * scale - drift
    for j in range(r._terms):
        column = &r._tile[_at(r, j, 0)]
        for t in range(<int>count):
            column[t] = time + t if j else 1.0
    for j in range(r._exog_count):
        for t in range(<int>count):
            r._tile[_at(r, r._terms + j, t)] = r._exog[j, first + t]


cdef inline Py_ssize_t _column_of_lag(Regression r, Py_ssize_t lag) noexcept nogil:
    return r.level + lag if lag else r.width - 1


cdef inline void _lagged_dots(
    const double *a, const double *b, Py_ssize_t count, Py_ssize_t lags, double *out
) noexcept nogil:
    """Multiply `a` by `b` and each of its lags. Six at a time share the loads of a."""
    cdef Py_ssize_t t, j, lag = 0, whole = count - count % LANES
    cdef lanes x
    cdef lanes[6] sums
    while lag + 5 <= lags:
        for j in range(6):
            sums[j] = splat(0)
        t = 0
        while t < whole:
            x = load(a + t)
            for j in range(6):
                sums[j] = sums[j] + x * load(b + t - lag - j)
            t += LANES
        for j in range(6):
            out[lag + j] = total(sums[j])
            for t in range(whole, count):
                out[lag + j] += a[t] * b[t - lag - j]
        lag += 6
    for j in range(lag, lags + 1):
        out[j] = _dot(a, b - j, count)


cdef inline void _add_products(Regression r, Py_ssize_t count) noexcept nogil:
    cdef const double *now = &r._tile[_at(r, r.level + 1, r._order)]
    cdef const double *column
    cdef double *products = &r.solution[0]  # free until the factor is solved
    cdef Py_ssize_t i, j, gap, lag, order = r._order, level = r.level
    for i in range(level + 1):
        column = &r._tile[_at(r, i, 0)]
        for j in range(i, level + 1):
            r.upper[i, j] += _dot(column, &r._tile[_at(r, j, 0)], count)
        if r._terms <= i < level:
            _lagged_dots(column, now, count, order, products)
            for lag in range(order + 1):
                r.upper[i, _column_of_lag(r, lag)] += products[lag]
    _lagged_dots(now, now, count, order, products)
    for gap in range(order + 1):
        r.upper[_column_of_lag(r, gap), r.width - 1] += products[gap]
    # A column's step from row to row is known, so its product with one more lag
    # follows from that with the last: of the constant, the trend, and the level.
    cdef const double *levels = &r._tile[_at(r, level, 0)]
    cdef const double *time = &r._tile[_at(r, 1, 0)]
    cdef double tilt = r.drift - r.slope, gained, lost
    cdef double plain = _dot(&r._tile[0], now, count) if r._terms else 0.0
    cdef double timed = _dot(time, now, count) if r._terms == 2 else 0.0
    cdef double leveled = _dot(levels, now, count)
    cdef double *row
    cdef double *with_first_lag = &r._norms[0]
    for lag in range(order + 1):
        if lag:
            # One more lag of both differences gains the first term and loses the last.
            gained, lost, row = now[-lag], now[count - lag], &r.upper[level + lag, 0]
            for gap in range(order + 1 - lag):
                j = lag + gap
                products[gap] += gained * now[-j] - lost * now[count - j]
                row[level + j] += products[gap]
            if lag == 1:
                for gap in range(order):
                    with_first_lag[gap] = products[gap]
            plain += gained - lost
            leveled += with_first_lag[lag - 1] + tilt * plain - levels[count - 1] * lost
            leveled += (levels[0] - (now - 1)[0] - tilt) * gained
            if r._terms == 2:
                timed += plain + (time[0] - 1) * gained - time[count - 1] * lost
        r.upper[level, _column_of_lag(r, lag)] += leveled
        for i in range(r._terms):
            r.upper[i, _column_of_lag(r, lag)] += timed if i else plain


cdef dispatched _try_cholesky(Regression r, double rounding, bint *done) noexcept nogil:
    """Factor in place, or give up where too many digits would be lost."""
    cdef Py_ssize_t i, j, k, width = r.width
    cdef double size, pivot, multiple, largest_difference = 0
    cdef double *row
    cdef double *later
    # The shifted sums carry the rounding of the largest among them.
    for j in range(r.level + 1, width):
        largest_difference = max(largest_difference, r._norms[j])
    for j in range(width):
        row = &r.upper[j, 0]
        size = r._norms[j] if j <= r.level else largest_difference
        if not row[j] > LEAST_PIVOT_SHARE * size * size:
            return
        pivot = sqrt(row[j])
        if j >= r.level and pivot <= 2 * rounding:
            return
        multiple = 1 / pivot
        for k in range(j, width):
            row[k] *= multiple
        for i in range(j + 1, width):
            later, multiple = &r.upper[i, 0], row[i]
            for k in range(i, width):
                later[k] -= multiple * row[k]
    done[0] = True


cdef inline void _spread_differences(Regression r, Py_ssize_t count) noexcept nogil:
    """Give each lag its own column. The first holds the run, so it goes last."""
    cdef Py_ssize_t t, column, lag, run = r.level + 1
    for column in range(r.width - 1, r.level, -1):
        lag = 0 if column == r.width - 1 else column - r.level
        for t in range(count):
            r._tile[_at(r, column, t)] = r._tile[_at(r, run, t + r._order - lag)]


cdef inline void _reflect_tile(
    Regression r, Py_ssize_t first_column, Py_ssize_t count
) noexcept nogil:
    """Absorb the tile's rows in the factor by Householder reflections."""
    cdef Py_ssize_t j, k, t
    cdef double squares, norm, head, step
    cdef double *column
    cdef double *later
    for j in range(first_column, r.width):
        column = &r._tile[_at(r, j, 0)]
        squares = _dot(column, column, count)
        if squares < 1e-290:
            continue
        norm = sqrt(squares + r.upper[j, j] * r.upper[j, j])
        head = r.upper[j, j] + norm
        for k in range(j + 1, r.width):
            later = &r._tile[_at(r, k, 0)]
            step = (head * r.upper[j, k] + _dot(column, later, count)) / (norm * head)
            r.upper[j, k] = step * head - r.upper[j, k]  # negated: pivots stay positive
            for t in range(count):
                later[t] -= step * column[t]
        r.upper[j, j] = norm


cdef dispatched _drop_spanned_columns(Regression r, double rounding) noexcept nogil:
    cdef Py_ssize_t j, k
    cdef double noise
    for j in range(r.width):
        noise = COLUMN_ROUNDING * r._norms[j] + (rounding if j >= r.level else 0.0)
        if r.upper[j, j] <= noise:
            # The row still holds part of each later column, which must go back.
            for k in range(j, r.width):
                r._tile[_at(r, k, 0)], r.upper[j, k] = r.upper[j, k], 0
            _reflect_tile(r, j + 1, 1)
