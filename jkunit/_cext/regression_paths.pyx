"""Rebuild series from their own lags, with coefficients that change over time."""

import numpy as np

from .lanes cimport LANES, dispatched, lanes, load, store
from .side_by_side cimport gather, scatter


cdef dispatched recurse(
    const Py_ssize_t[::1] lags, const double[:, ::1] slopes, double[:, ::1] values
) noexcept nogil:
    cdef Py_ssize_t t, j, start = values.shape[0] - slopes.shape[0]
    cdef lanes value
    for t in range(start, values.shape[0]):
        value = load(&values[t, 0])
        for j in range(lags.shape[0]):
            value = value + slopes[t - start, j] * load(&values[t - lags[j], 0])
        store(&values[t, 0], value)


def add_own_lags(
    double[:, ::1] series, const Py_ssize_t[::1] lags, const double[:, ::1] slopes
):
    """Add to each of the last values its lags times a row of `slopes`, in place."""
    cdef Py_ssize_t j, row = 0, start = series.shape[1] - slopes.shape[0]
    cdef bint valid = slopes.shape[1] == lags.shape[0] and start > 0
    for j in range(lags.shape[0]):
        valid &= 0 < lags[j] <= start
    if not valid:
        raise ValueError("The lags do not fit the series.")
    cdef double[:, ::1] values = np.empty((series.shape[1], LANES))
    with nogil:
        while row < series.shape[0]:
            gather(series, row, 0, values)
            recurse(lags, slopes, values)
            scatter(values, series, row)
            row += LANES
