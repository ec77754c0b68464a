"""The truncated fractional filter, applied directly to series laid end to end.

Series `i` is `values[edges[i]:edges[i + 1]]`, and is taken to be zero before it starts.
"""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport hypot

from jkunit._cext.lanes cimport LANES, dispatched, lanes, load, splat, store, total

# Multiplications between two looks for Ctrl-C: a few milliseconds.
cdef Py_ssize_t CHUNK_PRODUCTS = 2**24


def filter_weights(double d, Py_ssize_t length):
    """Return the first `length` coefficients of (1 - L)^d."""
    result = np.empty(length)
    cdef double[::1] weights = result
    cdef double weight = 1.0
    cdef Py_ssize_t lag
    with nogil:
        for lag in range(length):
            weights[lag] = weight
            weight *= (lag - d) / (lag + 1)
    return result


cdef Py_ssize_t longest_unit(const Py_ssize_t[::1] edges, Py_ssize_t size) except -1:
    cdef Py_ssize_t unit, longest = 0
    if edges.shape[0] < 2 or edges[0] != 0 or edges[edges.shape[0] - 1] != size:
        raise ValueError("edges must run from 0 to the number of values")
    for unit in range(edges.shape[0] - 1):
        if edges[unit + 1] <= edges[unit]:
            raise ValueError("edges must increase")
        longest = max(longest, edges[unit + 1] - edges[unit])
    return longest


cdef Py_ssize_t units_per_chunk(Py_ssize_t longest, Py_ssize_t lags) noexcept:
    return max(1, CHUNK_PRODUCTS // longest // max(1, lags))


cdef double[::1] pad(const double[::1] weights):
    """Put zeros on both sides, so that a vector load may overhang either end."""
    cdef double[::1] padded = np.zeros(weights.shape[0] + 2 * LANES)
    cdef Py_ssize_t lag
    for lag in range(weights.shape[0]):
        padded[LANES + lag] = weights[lag]
    return padded


cdef inline void convolve_unit(
    const double[::1] values,
    Py_ssize_t start,
    Py_ssize_t length,
    const double[::1] padded,
    double[::1] out,
    Py_ssize_t target,
) noexcept nogil:
    """Filter LANES dates at a time. Up to LANES - 1 spare values follow the last."""
    cdef Py_ssize_t reach = padded.shape[0] - 2 * LANES - 1
    cdef Py_ssize_t date = 0, source, stop, lag
    cdef lanes a, b, c, d
    while date < length:
        a = b = c = d = splat(0.0)
        source = start + max(0, date - reach)
        stop = start + min(length, date + <Py_ssize_t>LANES)
        lag = LANES + start + date - source
        # Four running sums, so that no addition waits for the one before.
        while source + 4 <= stop:
            a += values[source] * load(&padded[lag])
            b += values[source + 1] * load(&padded[lag - 1])
            c += values[source + 2] * load(&padded[lag - 2])
            d += values[source + 3] * load(&padded[lag - 3])
            source += 4
            lag -= 4
        while source < stop:
            a += values[source] * load(&padded[lag])
            source += 1
            lag -= 1
        store(&out[target + date], (a + b) + (c + d))
        date += LANES


cdef dispatched convolve_all(
    const double[::1] values,
    const Py_ssize_t[::1] edges,
    const double[::1] padded,
    double[::1] out,
) noexcept nogil:
    cdef Py_ssize_t unit, start
    for unit in range(edges.shape[0] - 1):
        start = edges[unit]
        convolve_unit(values, start, edges[unit + 1] - start, padded, out, start)


def convolve_units(
    const double[::1] values, const Py_ssize_t[::1] edges, const double[::1] weights
):
    """Apply the lag polynomial `weights` to each series."""
    cdef Py_ssize_t longest = longest_unit(edges, values.shape[0])
    cdef Py_ssize_t first, size = units_per_chunk(longest, weights.shape[0])
    result = np.empty(values.shape[0] + LANES)
    cdef double[::1] out = result, padded = pad(weights)
    for first in range(0, edges.shape[0] - 1, size):
        with nogil:
            convolve_all(values, edges[first:first + size + 1], padded, out)
        PyErr_CheckSignals()
    return result[:values.shape[0]]


cdef inline double inner_product(
    const double[::1] x, Py_ssize_t start, const double[::1] y, Py_ssize_t length
) noexcept nogil:
    cdef lanes sums = splat(0.0)
    cdef double tail = 0.0
    cdef Py_ssize_t date = 0
    while date + LANES <= length:
        sums += load(&x[start + date]) * load(&y[date])
        date += LANES
    while date < length:
        tail += x[start + date] * y[date]
        date += 1
    return total(sums) + tail


cdef inline double subtract_and_square(
    double[::1] x,
    Py_ssize_t start,
    double multiple,
    const double[::1] y,
    Py_ssize_t length,
) noexcept nogil:
    cdef lanes rest, sums = splat(0.0)
    cdef double tail = 0.0
    cdef Py_ssize_t date = 0
    while date + LANES <= length:
        rest = load(&x[start + date]) - multiple * load(&y[date])
        store(&x[start + date], rest)
        sums += rest * rest
        date += LANES
    while date < length:
        x[start + date] -= multiple * y[date]
        tail += x[start + date] * x[start + date]
        date += 1
    return total(sums) + tail


cdef dispatched whiten_all(
    const double[::1] values,
    const Py_ssize_t[::1] edges,
    const double[::1] padded,
    const double[::1] constant,
    const double[::1] trend,
    bint keep,
    double[::1] resid,
    double[::1] tilted,
    double[:, :] sums,
) noexcept nogil:
    """`trend` may be empty. `tilted` holds what the constant leaves of it."""
    cdef Py_ssize_t unit, start, target, date, length, previous = 0
    cdef double effect, squares, drift = 0.0, tilt = 0.0, norm = 1.0, trend_norm = 1.0
    for unit in range(edges.shape[0] - 1):
        start = edges[unit]
        length = edges[unit + 1] - start
        target = start if keep else 0
        if length != previous:
            norm = inner_product(constant, 0, constant, length)
            if trend.shape[0]:
                tilt = inner_product(trend, 0, constant, length) / norm
                for date in range(length):
                    tilted[date] = trend[date]
                trend_norm = subtract_and_square(tilted, 0, tilt, constant, length)
            previous = length
        convolve_unit(values, start, length, padded, resid, target)
        effect = inner_product(resid, target, constant, length) / norm
        squares = subtract_and_square(resid, target, effect, constant, length)
        if trend.shape[0]:
            drift = inner_product(resid, target, tilted, length) / trend_norm
            squares = subtract_and_square(resid, target, drift, tilted, length)
        sums[0, unit] = squares
        sums[1, unit] = effect - tilt * drift
        sums[2, unit] = drift
        sums[3, unit] = norm * trend_norm
        sums[4, unit] = drift * drift * trend_norm


cdef int check_terms(const double[:, ::1] terms, Py_ssize_t longest) except -1:
    if terms.shape[0] not in (1, 2) or terms.shape[1] < longest:
        raise ValueError("terms must have 1 or 2 rows, as long as the longest series")
    return 0


def whiten_units(
    const double[::1] values,
    const Py_ssize_t[::1] edges,
    const double[::1] weights,
    const double[:, ::1] terms,
    bint keep,
):
    """Filter each series by `weights`, and regress it on the filtered `terms`.

    Those are a constant, and may have a trend below it. Returns, for each series: the
    residual sum of squares, the two coefficients, the determinant of the terms'
    cross-products, and the sum of squares that the trend explains. Last come the
    residuals, or none unless `keep`.
    """
    cdef Py_ssize_t longest = longest_unit(edges, values.shape[0])
    check_terms(terms, longest)
    cdef Py_ssize_t kept = values.shape[0] if keep else 0
    resid = np.empty(max(kept, longest) + LANES)
    sums = np.empty((5, edges.shape[0] - 1))
    cdef const double[::1] constant = terms[0], trend = terms[0, :0]
    if terms.shape[0] == 2:
        trend = terms[1]
    cdef double[::1] resid_view = resid, padded = pad(weights)
    cdef double[::1] tilted = np.empty(trend.shape[0])
    cdef double[:, ::1] sums_view = sums
    cdef Py_ssize_t first, size = units_per_chunk(longest, weights.shape[0])
    for first in range(0, edges.shape[0] - 1, size):
        with nogil:
            whiten_all(
                values,
                edges[first:first + size + 1],
                padded,
                constant,
                trend,
                keep,
                resid_view,
                tilted,
                sums_view[:, first:],
            )
        PyErr_CheckSignals()
    return sums[0], sums[1], sums[2], sums[3], sums[4], resid[:kept]


cdef double[:, ::1] rotations(const double[:, ::1] terms, Py_ssize_t longest):
    """Return, by date, the cosines and sines that rotate the terms into a triangle."""
    cdef double[:, ::1] angles = np.zeros((longest, 4))
    cdef double norm = 0.0, cross = 0.0, trend_norm = 0.0, grown, rest
    cdef Py_ssize_t date
    for date in range(longest):
        grown = hypot(norm, terms[0, date])
        angles[date, 0], angles[date, 1] = norm / grown, terms[0, date] / grown
        angles[date, 2], norm = 1.0, grown
        if terms.shape[0] == 1:
            continue
        rest = angles[date, 0] * terms[1, date] - angles[date, 1] * cross
        cross = angles[date, 0] * cross + angles[date, 1] * terms[1, date]
        if date:
            grown = hypot(trend_norm, rest)
            angles[date, 2], angles[date, 3] = trend_norm / grown, rest / grown
            trend_norm = grown
    return angles


def recursive_residuals(
    const double[::1] values,
    const Py_ssize_t[::1] edges,
    const double[:, ::1] terms,
    const double[::1] scales,
):
    """Return each series' recursive residuals on the `terms`, times its scale.

    They are zero at the first dates, one for each term.
    """
    cdef Py_ssize_t longest = longest_unit(edges, values.shape[0])
    check_terms(terms, longest)
    if scales.shape[0] != edges.shape[0] - 1:
        raise ValueError("scales must have a value for each series")
    result = np.empty(values.shape[0])
    cdef double[::1] out = result
    cdef double[:, ::1] angles = rotations(terms, longest)
    cdef double value, rest, level, slope
    cdef Py_ssize_t unit, date, start
    with nogil:
        for unit in range(edges.shape[0] - 1):
            start = edges[unit]
            level = slope = 0.0
            for date in range(edges[unit + 1] - start):
                value = values[start + date] * scales[unit]
                rest = angles[date, 0] * value - angles[date, 1] * level
                level = angles[date, 0] * level + angles[date, 1] * value
                out[start + date] = angles[date, 2] * rest - angles[date, 3] * slope
                slope = angles[date, 2] * slope + angles[date, 3] * rest
    return result
