# Dickey-Fuller regressions of LANES series at once, on the same rows and lags.
#
# This is the quick way, by cross-products alone. It clears a series' lane of `sound`
# where too many digits are lost, and that series must then go to `subsamples`.

from jkunit._cext.lanes cimport lanes, splat, where_less


cdef struct Regressions:
    const double *ones
    const double *time  # 0, 1, 2, ...
    lanes *levels
    lanes *steps  # steps[t] is levels[t] - levels[t - 1]
    # Square arrays, of which the upper triangle is used. The response comes last.
    lanes *products
    lanes *factor  # the rows that Gaussian elimination leaves
    # A value for each column.
    lanes *sums
    lanes *timed_sums  # weighted by the time from the middle row
    lanes *inverse_pivots
    lanes *scratch
    lanes sound
    Py_ssize_t start, stop, order, width, level


cdef inline Py_ssize_t lanes_needed(Py_ssize_t length, Py_ssize_t order) noexcept nogil:
    return 2 * length + (order + 2) * (2 * (order + 2) + 4)


cdef inline void lay_out(
    Regressions *r, lanes *memory, Py_ssize_t length, Py_ssize_t order
) noexcept nogil:
    cdef Py_ssize_t width = order + 2
    r.levels, r.steps, r.products = memory, memory + length, memory + 2 * length
    r.factor = r.products + width * width
    r.sums = r.factor + width * width
    r.timed_sums = r.sums + width
    r.inverse_pivots, r.scratch = r.sums + 2 * width, r.sums + 3 * width


cdef inline void remove_line(
    Regressions *r, const lanes *series, Py_ssize_t length, lanes intercept, lanes slope
) noexcept nogil:
    """Make `series` less the line the one to regress. It may be `levels` itself."""
    cdef lanes *levels = r.levels
    cdef lanes *steps = r.steps
    cdef const double *time = r.time
    cdef lanes now, before = splat(0)
    cdef Py_ssize_t t
    for t in range(length):
        now = (series[t] - intercept) - slope * time[t]
        levels[t], steps[t], before = now, now - before, now
    r.sound = splat(1)


cdef inline lanes weighted_sum(
    const lanes *x, const double *weights, Py_ssize_t count
) noexcept nogil:
    cdef lanes a = splat(0), b = a, c = a, d = a
    cdef Py_ssize_t t = 0
    while t + 4 <= count:
        a, b = a + x[t] * weights[t], b + x[t + 1] * weights[t + 1]
        c, d = c + x[t + 2] * weights[t + 2], d + x[t + 3] * weights[t + 3]
        t += 4
    while t < count:
        a = a + x[t] * weights[t]
        t += 1
    return (a + b) + (c + d)


cdef inline lanes _dot(const lanes *x, const lanes *y, Py_ssize_t count) noexcept nogil:
    cdef lanes a = splat(0), b = a, c = a, d = a
    cdef Py_ssize_t t = 0
    while t + 4 <= count:
        a, b = a + x[t] * y[t], b + x[t + 1] * y[t + 1]
        c, d = c + x[t + 2] * y[t + 2], d + x[t + 3] * y[t + 3]
        t += 4
    while t < count:
        a = a + x[t] * y[t]
        t += 1
    return (a + b) + (c + d)


cdef inline void _four_dots(
    const lanes *x, const lanes *y, Py_ssize_t count, lanes *out
) noexcept nogil:
    """Multiply x by y and its next three lags. Two dates at a time share loads."""
    cdef lanes a = splat(0), b = a, c = a, d = a, e = a, f = a, g = a, h = a
    cdef lanes first, second
    cdef Py_ssize_t t = count % 2
    if t:
        a, b, c, d = x[0] * y[0], x[0] * y[t - 2], x[0] * y[t - 3], x[0] * y[t - 4]
    while t < count:
        first, second = x[t], x[t + 1]
        a, e = a + first * y[t], e + second * y[t + 1]
        b, f = b + first * y[t - 1], f + second * y[t]
        c, g = c + first * y[t - 2], g + second * y[t - 1]
        d, h = d + first * y[t - 3], h + second * y[t - 2]
        t += 2
    out[0], out[1], out[2], out[3] = a + e, b + f, c + g, d + h


cdef inline Py_ssize_t _column(Regressions *r, Py_ssize_t lag) noexcept nogil:
    return lag - (r.level != 0) if lag else r.width - 1


cdef inline void form_products(
    Regressions *r, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t order,
    bint level_first,
) noexcept nogil:
    """Cross the columns. The lagged level goes before the lagged steps, or after."""
    r.start, r.stop, r.order, r.width = start, stop, order, order + 2
    r.level = 0 if level_first else order
    cdef Py_ssize_t gap = 0, lag, column, rows = stop - start, width = r.width
    cdef const lanes *head = r.steps + start
    cdef const lanes *tail = r.steps + stop
    cdef const lanes *levels = r.levels
    cdef lanes *products = r.products
    cdef lanes *dots = r.scratch
    cdef lanes *entry
    cdef lanes product
    while gap + 3 <= order:
        _four_dots(head, head - gap, rows, dots + gap)
        gap += 4
    while gap <= order:
        dots[gap] = _dot(head, head - gap, rows)
        gap += 1
    # One more lag of both steps gains a term at the start and loses the last.
    column = _column(r, 1)
    for gap in range(order + 1):
        product = products[_column(r, gap) * width + width - 1] = dots[gap]
        entry = products + column * (width + 1) + gap
        for lag in range(1, order + 1 - gap):
            product = product + (
                head[-lag] * head[-lag - gap] - tail[-lag] * tail[-lag - gap]
            )
            entry[0] = product
            entry += width + 1
    # The level is its own lag plus a step, so its products follow from the steps'.
    cdef lanes first = levels[start - 1], last = levels[stop - 1]
    products[r.level * (width + 1)] = _dot(levels + start - 1, levels + start - 1, rows)
    product = ((last - first) * (last + first) - dots[0]) * 0.5
    products[r.level * width + width - 1] = product
    for lag in range(1, order + 1):
        product = product + products[column * (width + 1) + lag - 1] + (
            levels[start - 2] * head[-lag] - levels[stop - 2] * tail[-lag]
        )
        products[lag if level_first else (lag - 1) * width + order] = product


cdef inline void form_sums(Regressions *r, Py_ssize_t terms) noexcept nogil:
    """Cross the columns with the constant, and with the trend if `terms` is 2."""
    cdef Py_ssize_t lag, rows = r.stop - r.start
    cdef const lanes *head = r.levels + r.start - 1
    cdef const lanes *tail = r.levels + r.stop - 1
    cdef double half = (rows - 1) / 2.0
    if terms == 0:
        return
    cdef lanes level_sum = weighted_sum(head, r.ones, rows)
    r.sums[r.level] = level_sum
    for lag in range(r.order + 1):
        r.sums[_column(r, lag)] = tail[-lag] - head[-lag]
    if terms == 1:
        return
    r.timed_sums[r.level] = weighted_sum(head, r.time, rows) - level_sum * half
    for lag in range(r.order + 1):  # summation by parts
        if lag:
            level_sum = level_sum + head[-lag] - tail[-lag]
        r.timed_sums[_column(r, lag)] = (
            tail[-lag] * half + head[-lag] * (half + 1) - level_sum
        )


cdef inline void eliminate(Regressions *r, Py_ssize_t terms) noexcept nogil:
    """Project out the constant and trend, then each column from those after it."""
    cdef Py_ssize_t i, j, k, width = r.width
    cdef double rows = r.stop - r.start
    cdef double on_constant = 1 / rows, on_trend = 12 / (rows * (rows * rows - 1))
    cdef const lanes *products = r.products
    cdef lanes *factor = r.factor
    cdef lanes *row
    cdef lanes *later
    cdef lanes multiple, inverse, sound = r.sound
    for i in range(width):
        row = factor + i * width
        for k in range(i, width):
            row[k] = products[i * width + k]
        if terms:
            _subtract(row, r.sums, r.sums[i] * on_constant, i, width)
        if terms == 2:
            _subtract(row, r.timed_sums, r.timed_sums[i] * on_trend, i, width)
    # The shifted sums carry the rounding of the largest among them, and the steps
    # that of the levels, whose scale is near one.
    cdef lanes size, of_level = products[r.level * (width + 1)] + 1e-6 * rows
    cdef lanes of_steps = of_level * 1e-12 + 1e-6 * rows
    for j in range(r.order + 1):
        size = products[_column(r, j) * (width + 1)]
        of_steps = where_less(of_steps, size, size, of_steps)
    for j in range(width):
        row = factor + j * width
        size = of_level if j == r.level else of_steps
        sound = where_less(size * 1e-6, row[j], sound, splat(0))
        inverse = r.inverse_pivots[j] = splat(1) / row[j]
        later = row
        for i in range(j + 1, width):
            later += width
            multiple = row[i] * inverse
            _subtract(later, row, multiple, i, width)
    r.sound = sound


cdef inline void _subtract(
    lanes *row, const lanes *other, lanes multiple, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(start, stop):
        row[k] = row[k] - multiple * other[k]


cdef inline lanes last_slope(Regressions *r) noexcept nogil:
    """Return the coefficient on the level, if that is the last regressor."""
    return r.factor[r.level * r.width + r.width - 1] * r.inverse_pivots[r.level]


cdef inline lanes residual_squares(Regressions *r) noexcept nogil:
    return r.factor[r.width * r.width - 1]
