"""A panel's likelihood as a function of its autoregressive polynomial."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport M_PI, fabs, log, sin

from jkunit._cext.lanes cimport LANES, dispatched, lanes, load, splat, total

# Below this share of its terms, a sum of squares is rounding error.
cdef double RESOLUTION = 1e-15
cdef double ROOT_TOLERANCE = 1e-12
cdef double SWEEP_TOLERANCE = 1e-9
cdef double STEP = 1e-5  # of the numerical derivative of a slope
cdef Py_ssize_t UNITS_PER_CHUNK = 4096

cdef enum:
    MOST_SWEEPS = 100
    MOST_ITERATIONS = 100
    SCAN_STEPS = 16

# The kinds of cross-product, of the series (Y), the constant (C) and the trend (T).
cdef enum:
    YY, YC, CC, YT, CT, TT


cdef void lagged_products(
    const double[::1] x, const double[::1] y, double[:, ::1] work, double[::1] out
) noexcept nogil:
    """Sum x[t - j] y[t - k] over t, and keep the symmetric part, for each k <= j."""
    cdef Py_ssize_t j, k, date, pair = 0, length = x.shape[0]
    cdef double value
    for j in range(work.shape[0]):
        for k in range(work.shape[0]):
            value = 0.0
            if j == 0 or k == 0:
                for date in range(j + k, length):
                    value += x[date - j] * y[date - k]
            elif max(j, k) < length:
                value = work[j - 1, k - 1] - x[length - j] * y[length - k]
            work[j, k] = value
    for j in range(work.shape[0]):
        for k in range(j + 1):
            out[pair] = (work[j, k] + work[k, j]) / 2
            pair += 1


def lag_moments(
    const double[::1] values,
    const Py_ssize_t[::1] edges,
    const double[:, ::1] terms,
    Py_ssize_t order,
):
    """Return each unit's cross-products of lags 0 to `order`, as lower triangles.

    `terms` has the filtered constant, and may have a trend below it. The second axis
    of the result runs over YY, YC, CC, and with a trend YT, CT, TT.
    """
    lengths = np.diff(edges)
    if lengths.size == 0 or edges[0] != 0 or lengths.sum() != values.shape[0]:
        raise ValueError("edges must run from 0 to the number of values")
    if lengths.min() < 1 or lengths.max() > terms.shape[1]:
        raise ValueError("edges must increase, by at most the length of the terms")
    if order < 0 or terms.shape[0] not in (1, 2):
        raise ValueError("order must not be negative, and terms must have 1 or 2 rows")
    pairs = (order + 1) * (order + 2) // 2
    result = np.empty((edges.shape[0] - 1, 3 * terms.shape[0], pairs))
    cdef double[:, :, ::1] moments = result
    cdef double[:, ::1] work = np.empty((order + 1, order + 1))
    cdef const double[::1] series, ones, trend
    cdef Py_ssize_t first, unit
    for first in range(0, moments.shape[0], UNITS_PER_CHUNK):
        with nogil:
            for unit in range(first, min(first + UNITS_PER_CHUNK, moments.shape[0])):
                series = values[edges[unit]:edges[unit + 1]]
                ones = terms[0, :series.shape[0]]
                lagged_products(series, series, work, moments[unit, <int>YY])
                lagged_products(series, ones, work, moments[unit, <int>YC])
                lagged_products(ones, ones, work, moments[unit, <int>CC])
                if terms.shape[0] == 2:
                    trend = terms[1, :series.shape[0]]
                    lagged_products(series, trend, work, moments[unit, <int>YT])
                    lagged_products(ones, trend, work, moments[unit, <int>CT])
                    lagged_products(trend, trend, work, moments[unit, <int>TT])
        PyErr_CheckSignals()
    return result


cdef void fill_polynomial(const double[::1] partials, double[::1] out) noexcept nogil:
    cdef Py_ssize_t lag, j
    cdef double low, high
    out[0] = 1.0
    for lag in range(1, out.shape[0]):
        out[lag] = -partials[lag - 1]
        for j in range(1, lag // 2 + 1):
            low, high = out[j], out[lag - j]
            out[j] = low - partials[lag - 1] * high
            out[lag - j] = high - partials[lag - 1] * low


def lag_polynomial(const double[::1] partials):
    """Turn partial autocorrelations into (1, -phi_1, ..., -phi_p): Durbin-Levinson."""
    result = np.empty(partials.shape[0] + 1)
    fill_polynomial(partials, result)
    return result


cdef dispatched weigh_moments(
    const double[:, :, ::1] moments,
    const double[:, ::1] weights,
    double[:, :, ::1] quadratics,
) noexcept nogil:
    cdef Py_ssize_t unit, kind, pair, pairs = moments.shape[2]
    cdef lanes block, first, second, third
    cdef double level, linear, square
    for unit in range(moments.shape[0]):
        for kind in range(moments.shape[1]):
            first = second = third = splat(0.0)
            pair = 0
            while pair + LANES <= pairs:
                block = load(&moments[unit, kind, pair])
                first += block * load(&weights[0, pair])
                second += block * load(&weights[1, pair])
                third += block * load(&weights[2, pair])
                pair += LANES
            level, linear, square = total(first), total(second), total(third)
            while pair < pairs:
                level += moments[unit, kind, pair] * weights[0, pair]
                linear += moments[unit, kind, pair] * weights[1, pair]
                square += moments[unit, kind, pair] * weights[2, pair]
                pair += 1
            quadratics[unit, kind, 0] = level
            quadratics[unit, kind, 1] = linear
            quadratics[unit, kind, 2] = square


cdef class ShortRunLikelihood:
    """Minus twice the log likelihood of a lag polynomial, from its `lag_moments`.

    Each unit has `counts[i]` differences. If `pooled`, all share one variance. Along
    a line `origin + r * direction`, each cross-product is a quadratic in r.
    """

    cdef const double[:, :, ::1] moments
    cdef const double[::1] counts
    cdef bint pooled
    cdef double[::1] origin, direction
    cdef double[:, ::1] weights
    cdef double[:, :, ::1] quadratics

    def __init__(
        self, const double[:, :, ::1] moments, const double[::1] counts, bint pooled
    ):
        units, kinds, pairs = np.shape(moments)
        size = int((2 * pairs) ** 0.5)
        triangular = size > 0 and size * (size + 1) == 2 * pairs
        if units != counts.shape[0] or kinds not in (3, 6) or not triangular:
            raise ValueError("moments must match the counts, as from lag_moments")
        self.moments, self.counts, self.pooled = moments, counts, pooled
        self.origin, self.direction = np.zeros((2, size))
        self.weights = np.empty((3, pairs))
        self.quadratics = np.empty((units, kinds, 3))

    cdef void draw_line(self) noexcept nogil:
        cdef Py_ssize_t j, k, pair = 0
        cdef double copies
        for j in range(self.origin.shape[0]):
            for k in range(j + 1):
                copies = 1.0 if j == k else 2.0
                self.weights[0, pair] = copies * self.origin[j] * self.origin[k]
                self.weights[1, pair] = copies * (
                    self.origin[j] * self.direction[k]
                    + self.direction[j] * self.origin[k]
                )
                self.weights[2, pair] = copies * self.direction[j] * self.direction[k]
                pair += 1
        weigh_moments(self.moments, self.weights, self.quadratics)

    cdef double evaluate(self, double r, bint derivative) noexcept nogil:
        cdef double level[6]
        cdef double slope[6]
        cdef double linear, square, inverse, effect, squares, change, logs
        cdef double tilt, norm, norm_change, drift, product_change
        cdef double result = 0.0, count = 0.0, all_squares = 0.0, all_changes = 0.0
        cdef Py_ssize_t unit, kind, kinds = self.quadratics.shape[1]
        for unit in range(self.quadratics.shape[0]):
            for kind in range(kinds):
                linear = self.quadratics[unit, kind, 1]
                square = self.quadratics[unit, kind, 2]
                level[kind] = self.quadratics[unit, kind, 0] + r * (linear + r * square)
                slope[kind] = linear + 2 * r * square
            inverse = 1 / max(level[CC], 1.0)  # the constant starts at one
            effect = level[YC] * inverse
            squares = level[YY] - effect * level[YC]
            change = slope[YY] - effect * (2 * slope[YC] - effect * slope[CC])
            logs = slope[CC] * inverse if derivative else -log(inverse)
            if kinds == 6:  # the same again, for what the constant leaves of the trend
                tilt = level[CT] * inverse
                norm = max(level[TT] - tilt * level[CT], inverse)
                norm_change = slope[TT] - tilt * (2 * slope[CT] - tilt * slope[CC])
                drift = (level[YT] - tilt * level[YC]) / norm
                product_change = (
                    slope[YT]
                    - tilt * slope[YC]
                    - effect * (slope[CT] - tilt * slope[CC])
                )
                squares -= drift * drift * norm
                change -= drift * (2 * product_change - drift * norm_change)
                logs += norm_change / norm if derivative else log(norm)
            squares = max(
                squares, RESOLUTION * fabs(self.quadratics[unit, 0, 0]) + 1e-300
            )
            result += logs
            if self.pooled:
                count += self.counts[unit]
                all_squares += squares
                all_changes += change
            elif derivative:
                result += self.counts[unit] * change / squares
            else:
                result += self.counts[unit] * log(squares)
        if not self.pooled:
            return result
        if derivative:
            return result + count * all_changes / all_squares
        return result + count * log(all_squares)

    cdef double flat_point(
        self, double old, double old_slope, double new, double new_slope
    ) noexcept nogil:
        """Find the zero between slopes of opposite sign (Anderson and Bjorck 1973)."""
        cdef double r, slope, shrink
        for _ in range(MOST_ITERATIONS):
            r = new - new_slope * (new - old) / (new_slope - old_slope)
            if not fabs(r - new) > ROOT_TOLERANCE:
                break
            slope = self.evaluate(r, True)
            if (slope < 0) != (new_slope < 0):
                old, old_slope = new, new_slope
            else:
                shrink = 1 - slope / new_slope
                old_slope *= shrink if shrink > 0 else 0.5
            new, new_slope = r, slope
        return new

    cdef double lowest_point(self, double limit) noexcept nogil:
        """Scan most closely near the limits, where the likelihood turns fastest."""
        cdef double left = -limit, falling = self.evaluate(left, True)
        cdef double best = left, lowest = self.evaluate(left, False)
        cdef double right, rising, r, value
        cdef int step
        for step in range(1, SCAN_STEPS + 1):
            right = limit * sin(M_PI * (<double>step / <double>SCAN_STEPS - 0.5))
            rising = self.evaluate(right, True)
            if falling < 0 <= rising:
                r = self.flat_point(left, falling, right, rising)
                value = self.evaluate(r, False)
                if value <= lowest:
                    best, lowest = r, value
            left, falling = right, rising
        return limit if self.evaluate(limit, False) < lowest else best

    def best_partials(self, double limit):
        """Minimise over the partial autocorrelations, one at a time, up to `limit`.

        They keep the polynomial stationary, it is linear in each, and their estimates
        are nearly uncorrelated, so that few sweeps are needed.
        """
        cdef Py_ssize_t lag, j, order = self.origin.shape[0] - 1
        result = np.zeros(order)
        cdef double[::1] partials = result
        cdef double before, moved
        for _ in range(MOST_SWEEPS if order > 1 else 1):
            moved = 0.0
            for lag in range(order):
                with nogil:
                    before = partials[lag]
                    partials[lag] = 0.0
                    fill_polynomial(partials, self.origin)
                    partials[lag] = 1.0
                    fill_polynomial(partials, self.direction)
                    for j in range(order + 1):
                        self.direction[j] -= self.origin[j]
                    self.draw_line()
                    partials[lag] = self.lowest_point(limit)
                    moved = max(moved, fabs(partials[lag] - before))
                PyErr_CheckSignals()
            if moved < SWEEP_TOLERANCE:
                break
        return result

    def curvature(self, const double[::1] polynomial):
        """Return the second derivatives with respect to the lags' coefficients."""
        cdef Py_ssize_t j, k, order = self.origin.shape[0] - 1
        if polynomial.shape[0] != order + 1:
            raise ValueError("polynomial must match the moments")
        result = np.empty((order, order))
        cdef double[:, ::1] matrix = result
        cdef double bend
        self.origin[:] = polynomial
        for j in range(order):
            for k in range(j, -1, -1):
                with nogil:
                    self.direction[:] = 0.0
                    self.direction[j + 1] = self.direction[k + 1] = 1.0
                    self.draw_line()
                    bend = self.evaluate(STEP, True) - self.evaluate(-STEP, True)
                    bend /= 2 * STEP
                    if k < j:
                        bend = (bend - matrix[j, j] - matrix[k, k]) / 2
                    matrix[j, k] = matrix[k, j] = bend
                PyErr_CheckSignals()
        return result
