"""Fit regressions with breaks at given dates, and scan for one more, in O(T)."""

import numpy as np

cimport cython
from libc.math cimport NAN

from .lanes cimport LANES, dispatched, lanes, lanes_sqrt, splat, where_less
from .regression_columns cimport check_regression, column, fill_columns
from .side_by_side cimport gather, reciprocal_above, scatter

# Shares of a column's sum of squares, at which other columns are taken to span it.
cdef double SPANNED = 1e-22
cdef double SPANNED_IN_PRODUCTS = 1e-14


@cython.final
@cython.auto_pickle(False)
cdef class _Fits:
    """Workspace for LANES regressions at a time.

    `basis` has the breaking terms of each regime, the fixed terms and the series, all
    filtered. Gram-Schmidt makes the terms orthonormal, and the series its residuals.
    """

    cdef const double[:, ::1] series, design, dates, filters, orders
    cdef const Py_ssize_t[::1] lags
    cdef Py_ssize_t rows, length, breaking, breaks, width, highest
    cdef double[:, :, ::1] raw, basis, factor
    cdef double[:, ::1] edges, weights, order, slopes

    def __init__(
        self,
        const double[:, ::1] series,
        const double[:, ::1] design,
        const Py_ssize_t[::1] lags,
        Py_ssize_t breaking,
        dates,
        const double[:, ::1] filters,
        orders,
    ):
        check_regression(series, design, lags, breaking)
        self.series, self.design, self.lags = series, design, lags
        self.dates = np.ascontiguousarray(dates, float)
        self.filters, self.orders = filters, np.array(orders, float)[:, None]
        self.rows = max(series.shape[0], self.dates.shape[0])
        counts = {series.shape[0], len(dates), filters.shape[0], len(orders)}
        if 0 in counts or counts - {1, self.rows}:
            raise ValueError("The dates and filters do not match the series.")
        self.length, self.breaking = design.shape[1], breaking
        self.breaks, self.highest = self.dates.shape[1], filters.shape[1]
        self.width = design.shape[0] + self.breaks * breaking
        self.raw = np.empty((design.shape[0] + 1, self.length, LANES))
        self.basis = np.empty((self.width + 1, self.length, LANES))
        self.factor = np.empty((self.width + 1, self.width + 1, LANES))
        self.edges = np.zeros((self.breaks + 2, LANES))
        self.edges[self.breaks + 1, :] = self.length
        self.weights = np.empty((self.highest + 1, LANES))
        self.order = np.empty((1, LANES))
        self.slopes = np.empty((self.width + 1, LANES))


cdef inline lanes dot(const lanes *a, const lanes *b, Py_ssize_t length) noexcept nogil:
    cdef lanes first = splat(0.0), second = first, third = first, fourth = first
    cdef Py_ssize_t t = 0
    while t + 4 <= length:
        first = first + a[t] * b[t]
        second = second + a[t + 1] * b[t + 1]
        third = third + a[t + 2] * b[t + 2]
        fourth = fourth + a[t + 3] * b[t + 3]
        t += 4
    while t < length:
        first = first + a[t] * b[t]
        t += 1
    return (first + second) + (third + fourth)


cdef inline void project_out(
    double[:, :, ::1] columns, Py_ssize_t term, Py_ssize_t first, lanes *shares
) noexcept nogil:
    """Remove from a column its parts along the orthonormal ones from `first` up."""
    cdef Py_ssize_t j, t, length = columns.shape[1]
    cdef lanes *target = column(columns, term)
    cdef lanes *unit
    cdef lanes share
    for j in range(first, term):
        unit = column(columns, j)
        shares[j] = share = dot(unit, target, length)
        for t in range(length):
            target[t] = target[t] - share * unit[t]


cdef inline void add_to_basis(
    double[:, :, ::1] columns, Py_ssize_t term, Py_ssize_t first, lanes *shares
) noexcept nogil:
    """Make a column orthonormal, or zero. `shares` ends with what it was scaled by."""
    cdef Py_ssize_t t, length = columns.shape[1]
    cdef lanes *target = column(columns, term)
    cdef lanes scale = SPANNED * dot(target, target, length)
    project_out(columns, term, first, shares)
    scale = lanes_sqrt(reciprocal_above(dot(target, target, length), scale))
    shares[term] = scale
    for t in range(length):
        target[t] = target[t] * scale


cdef inline void apply_filter(_Fits fits, lanes *x) noexcept nogil:
    """Filter in place. The rows that lack a lag become zero."""
    cdef lanes *phi = <lanes *>&fits.weights[0, 0]
    cdef lanes *order = <lanes *>&fits.order[0, 0]
    cdef Py_ssize_t j, t, highest = fits.highest
    cdef lanes value
    for t in range(fits.length - 1, -1, -1):
        value = x[t]
        for j in range(min(t, highest)):
            value = value - phi[j] * x[t - 1 - j]
        if t < highest:
            value = where_less(splat(<double>t), order[0], splat(0.0), value)
        x[t] = value


cdef dispatched fit_lanes(_Fits fits, Py_ssize_t row) noexcept nogil:
    cdef Py_ssize_t j, t, regime, first, breaking = fits.breaking
    cdef Py_ssize_t length = fits.length, split = (fits.breaks + 1) * breaking
    cdef lanes *edges = <lanes *>&fits.edges[0, 0]
    cdef lanes *source
    cdef lanes *target
    cdef lanes time, start, stop, zero = splat(0.0)
    fill_columns(fits.series, fits.design, fits.lags, row, fits.raw)
    gather(fits.dates, row, 0, fits.edges[1:fits.breaks + 1])
    gather(fits.filters, row, 0, fits.weights[:fits.highest])
    gather(fits.orders, row, 0, fits.order)
    for j in range(fits.width + 1):
        target, first = column(fits.basis, j), 0
        if j < split:
            regime, time = j // breaking, zero
            source = column(fits.raw, j % breaking)
            start, stop = edges[regime], edges[regime + 1]
            for t in range(length):
                target[t] = where_less(
                    time, start, zero, where_less(time, stop, source[t], zero)
                )
                time = time + 1.0
            if not fits.highest:  # only a filter makes regimes overlap
                first = regime * breaking
        else:
            source = column(fits.raw, j - split + breaking)
            for t in range(length):
                target[t] = source[t]
        if fits.highest:
            apply_filter(fits, target)
        if j < fits.width:
            add_to_basis(fits.basis, j, first, column(fits.factor, j))
        else:
            project_out(fits.basis, j, 0, column(fits.factor, j))


cdef dispatched solve_fixed(_Fits fits) noexcept nogil:
    """The fixed terms are the last, so back-substitution can stop after them."""
    cdef Py_ssize_t i, j, split = (fits.breaks + 1) * fits.breaking
    cdef lanes *slopes = <lanes *>&fits.slopes[0, 0]
    cdef lanes value
    for j in range(fits.width - 1, split - 1, -1):
        value = column(fits.factor, fits.width)[j]
        for i in range(j + 1, fits.width):
            value = value - column(fits.factor, i)[j] * slopes[i - split]
        slopes[j - split] = value * column(fits.factor, j)[j]


def fit_at_dates(series, design, lags, breaking, dates, filters, orders):
    """Return each row's residuals, and the coefficients of its fixed terms.

    A row of `filters` has autoregressive coefficients, and zeros past its order. One
    row of `series`, `dates` or `filters` serves all.
    """
    cdef _Fits fits = _Fits(series, design, lags, breaking, dates, filters, orders)
    cdef Py_ssize_t row = 0, fixed = len(design) - breaking
    result = np.empty((fits.rows, fits.length)), np.empty((fits.rows, fixed))
    cdef double[:, ::1] residuals = result[0], slopes = result[1]
    with nogil:
        while row < fits.rows:
            fit_lanes(fits, row)
            solve_fixed(fits)
            scatter(fits.basis[fits.width], residuals, row)
            scatter(fits.slopes, slopes, row)
            row += LANES
    return result


@cython.final
@cython.auto_pickle(False)
cdef class _Sums:
    """The products of the new break's terms with `basis`, and with each other.

    Such a term is zero before the date, so its products are sums from the sample's
    end. Only the `recent` rows, whose filter reaches back past the date, are not.
    """

    cdef Py_ssize_t first, last
    cdef double doubt
    cdef double[:, :, ::1] terms, recent, settled, products
    cdef double[:, ::1] gains, sizes


cdef inline void add_rows(
    _Fits fits,
    _Sums sums,
    Py_ssize_t date,
    Py_ssize_t start,
    Py_ssize_t stop,
    lanes *target,
) noexcept nogil:
    """Put in `target` the settled products, plus those of some recent rows."""
    cdef Py_ssize_t i, j, k, breaking = fits.breaking, width = fits.width + 1
    cdef Py_ssize_t length = fits.length, depth = fits.highest + 1
    cdef lanes *basis = column(fits.basis, 0) + date
    cdef lanes *recent = column(sums.recent, 0)
    cdef lanes *settled = column(sums.settled, 0)
    cdef lanes *other
    cdef lanes value
    stop = min(stop, length - date)
    for i in range(breaking):
        for j in range(width + i + 1):
            other = basis + j * length if j < width else recent + (j - width) * depth
            value = settled[i * (width + breaking) + j]
            for k in range(start, stop):
                value = value + recent[i * depth + k] * other[k]
            target[i * (width + breaking) + j] = value


cdef inline void solve_date(_Fits fits, _Sums sums, lanes *gain) noexcept nogil:
    """Take the fitted terms out of the new ones, and eliminate those one by one."""
    cdef Py_ssize_t i, j, k, breaking = fits.breaking, width = fits.width
    cdef Py_ssize_t own = width + 1, step = own + breaking
    cdef lanes *products = column(sums.products, 0)
    cdef lanes *sizes = <lanes *>&sums.sizes[0, 0]
    cdef lanes value, pivot, inverse, result = splat(0.0)
    for i in range(breaking):
        sizes[i] = products[i * step + own + i]
        for j in range(i + 1):
            value = products[i * step + own + j]
            for k in range(width):
                value = value - products[i * step + k] * products[j * step + k]
            products[i * step + own + j] = value
    for j in range(breaking):
        pivot = products[j * step + own + j]
        inverse = reciprocal_above(pivot, SPANNED_IN_PRODUCTS * sizes[j])
        value = products[j * step + width]
        result = result + value * value * inverse
        if sums.doubt:
            result = where_less(pivot, sums.doubt * sizes[j], splat(NAN), result)
        for i in range(j + 1, breaking):
            value = products[i * step + own + j] * inverse
            products[i * step + width] -= value * products[j * step + width]
            for k in range(j + 1, i + 1):
                products[i * step + own + k] -= value * products[k * step + own + j]
    gain[0] = result


cdef dispatched scan_lanes(_Fits fits, _Sums sums) noexcept nogil:
    cdef Py_ssize_t i, k, date, highest = fits.highest, length = fits.length
    cdef lanes *phi = <lanes *>&fits.weights[0, 0]
    cdef lanes *gains = <lanes *>&sums.gains[0, 0]
    cdef lanes *shares = column(fits.factor, 0)
    cdef lanes *recent
    cdef lanes *residuals = column(fits.basis, fits.width)
    cdef lanes value
    if sums.doubt:  # a second pass leaves the basis orthogonal to rounding
        for i in range(fits.width):
            add_to_basis(fits.basis, i, 0, shares)
        project_out(fits.basis, fits.width, 0, shares)
    for i in range(fits.breaking):
        for k in range(length):
            column(sums.terms, i)[k] = column(fits.raw, i)[k]
        add_to_basis(sums.terms, i, 0, shares)
    sums.recent[:, :, :] = 0.0
    sums.settled[:, :, :] = 0.0
    for date in range(length - 1, sums.first - 1, -1):
        for i in range(fits.breaking):
            value, recent = column(sums.terms, i)[date], column(sums.recent, i)
            for k in range(highest, 0, -1):
                recent[k] = recent[k - 1] - phi[k - 1] * value
            recent[0] = value
        add_rows(fits, sums, date, highest, highest + 1, column(sums.settled, 0))
        if date <= sums.last:
            add_rows(fits, sums, date, 0, highest, column(sums.products, 0))
            solve_date(fits, sums, &gains[date - sums.first + 1])
    gains[0] = dot(residuals, residuals, length)


def scan_dates(
    series,
    design,
    lags,
    Py_ssize_t breaking,
    dates,
    filters,
    orders,
    Py_ssize_t first,
    Py_ssize_t last,
    double doubt,
):
    """Return the sums of squares of `fit_at_dates`, and their fall with another break.

    That break follows each of `first` to `last` rows. The fall is NaN where a new term
    keeps less than the share `doubt` of its squares, as digits are then lost.
    """
    cdef _Fits fits = _Fits(series, design, lags, breaking, dates, filters, orders)
    cdef _Sums sums = _Sums()
    cdef Py_ssize_t row = 0
    if not max(fits.highest, 1) <= first <= last < fits.length:
        raise ValueError("There is no candidate date.")
    sums.first, sums.last, sums.doubt = first, last, doubt
    sums.terms = np.empty((breaking, fits.length, LANES))
    sums.recent = np.empty((breaking, fits.highest + 1, LANES))
    sums.settled = np.empty((breaking, fits.width + 1 + breaking, LANES))
    sums.products = np.empty_like(sums.settled)
    sums.sizes = np.empty((breaking, LANES))
    sums.gains = np.empty((last - first + 2, LANES))
    result = np.empty((fits.rows, last - first + 2))
    cdef double[:, ::1] table = result
    with nogil:
        while row < fits.rows:
            fit_lanes(fits, row)
            scan_lanes(fits, sums)
            scatter(sums.gains, table, row)
            row += LANES
    return result[:, 0], result[:, 1:]
