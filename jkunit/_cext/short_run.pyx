"""A panel's likelihood as a function of its autoregressive polynomial."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport log

# Below this share of its terms, a sum of squares is rounding error.
cdef double RESOLUTION = 1e-15
cdef Py_ssize_t UNITS_PER_CHUNK = 4096


cdef void lagged_products(
    const double[::1] x, const double[::1] y, double[:, ::1] out
) noexcept nogil:
    """Set out[j, k] to the sum over t of x[t - j] y[t - k], with zeros before t = 0."""
    cdef Py_ssize_t j, k, date, length = x.shape[0]
    cdef double value
    for j in range(out.shape[0]):
        for k in range(out.shape[0]):
            value = 0.0
            if j == 0 or k == 0:
                for date in range(j + k, length):
                    value += x[date - j] * y[date - k]
            elif max(j, k) < length:
                value = out[j - 1, k - 1] - x[length - j] * y[length - k]
            out[j, k] = value


def lag_moments(
    const double[::1] values,
    const Py_ssize_t[::1] edges,
    const double[::1] constant,
    Py_ssize_t order,
):
    """Return each unit's cross-products of lags 0 to `order`.

    The second axis holds: series by series, series by constant, constant by constant.
    """
    lengths = np.diff(edges)
    if lengths.size == 0 or edges[0] != 0 or lengths.sum() != values.shape[0]:
        raise ValueError("edges must run from 0 to the number of values")
    if lengths.min() < 1 or lengths.max() > constant.shape[0]:
        raise ValueError("edges must increase, by at most the length of constant")
    if order < 0:
        raise ValueError("order must not be negative")
    result = np.empty((edges.shape[0] - 1, 3, order + 1, order + 1))
    cdef double[:, :, :, ::1] moments = result
    cdef const double[::1] series, ones
    cdef Py_ssize_t first, unit
    for first in range(0, moments.shape[0], UNITS_PER_CHUNK):
        with nogil:
            for unit in range(first, min(first + UNITS_PER_CHUNK, moments.shape[0])):
                series = values[edges[unit]:edges[unit + 1]]
                ones = constant[:series.shape[0]]
                lagged_products(series, series, moments[unit, 0])
                lagged_products(series, ones, moments[unit, 1])
                lagged_products(ones, ones, moments[unit, 2])
        PyErr_CheckSignals()
    return result


cdef class PolynomialLine:
    """Minus twice the log likelihood at the lag polynomial `origin + r * direction`.

    Each unit has `counts[i]` differences. If `pooled`, all share one variance.
    """

    cdef double[:, :, ::1] quadratics
    cdef const double[::1] counts
    cdef bint pooled

    def __init__(
        self,
        const double[:, :, :, ::1] moments,
        const double[::1] origin,
        const double[::1] direction,
        const double[::1] counts,
        bint pooled,
    ):
        size = origin.shape[0]
        shape = np.shape(moments)
        if shape != (counts.shape[0], 3, size, size) or direction.shape[0] != size:
            raise ValueError("moments must match the counts and both polynomials")
        cdef double[:, :, ::1] quadratics = np.zeros((moments.shape[0], 3, 3))
        cdef Py_ssize_t unit, kind, j, k
        cdef double moment
        self.quadratics, self.counts, self.pooled = quadratics, counts, pooled
        with nogil:
            for unit in range(moments.shape[0]):
                for kind in range(3):
                    for j in range(origin.shape[0]):
                        for k in range(origin.shape[0]):
                            moment = moments[unit, kind, j, k]
                            quadratics[unit, kind, 0] += moment * origin[j] * origin[k]
                            quadratics[unit, kind, 1] += moment * (
                                origin[j] * direction[k] + direction[j] * origin[k]
                            )
                            quadratics[unit, kind, 2] += (
                                moment * direction[j] * direction[k]
                            )

    cdef double evaluate(self, double r, bint derivative) noexcept nogil:
        cdef double level[3]
        cdef double slope[3]
        cdef double linear, square, effect, squares, change
        cdef double result = 0.0, count = 0.0, all_squares = 0.0, all_changes = 0.0
        cdef Py_ssize_t unit, kind
        for unit in range(self.quadratics.shape[0]):
            for kind in range(3):
                linear = self.quadratics[unit, kind, 1]
                square = self.quadratics[unit, kind, 2]
                level[kind] = self.quadratics[unit, kind, 0] + r * (linear + r * square)
                slope[kind] = linear + 2 * r * square
            level[2] = max(level[2], 1.0)  # the filtered constant starts at one
            effect = level[1] / level[2]
            squares = max(
                level[0] - effect * level[1],
                RESOLUTION * abs(self.quadratics[unit, 0, 0]) + 1e-300,
            )
            change = slope[0] - effect * (2 * slope[1] - effect * slope[2])
            result += slope[2] / level[2] if derivative else log(level[2])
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

    def value(self, double r):
        cdef double result
        with nogil:
            result = self.evaluate(r, False)
        return result

    def slope(self, double r):
        cdef double result
        with nogil:
            result = self.evaluate(r, True)
        return result
