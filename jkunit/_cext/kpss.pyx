"""The KPSS statistic, at a cost that does not grow with its lags."""

import numpy as np


cdef double _statistic(
    const double[::1] y, Py_ssize_t powers, Py_ssize_t lags, double[::1] sums
) noexcept nogil:
    """`sums` takes the residuals' partial sums, between zeros and their last."""
    cdef Py_ssize_t t, length = y.shape[0], window = lags + 1
    cdef double n = length, middle = (n - 1) / 2, mean = 0, slope = 0
    for t in range(length):
        mean += y[t]
        slope += y[t] * (t - middle)
    mean /= n
    slope = slope / (n * (n * n - 1) / 12) if powers == 2 else 0.0
    cdef double running = 0, squares = 0, windows = 0, inside
    for t in range(length + lags):
        if t < length:
            running += y[t] - mean - slope * (t - middle)
            squares += running * running
        sums[window + t] = running
        # Bartlett's long-run variance is the mean square of the moving sums.
        inside = running - sums[t]
        windows += inside * inside
    return squares * window / (n * windows) if windows else 0.0


def kpss_statistics(const double[:, ::1] series, Py_ssize_t powers, Py_ssize_t lags):
    """Return one for each row, around `powers` of time. Values are of order one."""
    if not (1 <= powers <= 2 and 0 <= lags < series.shape[1] and series.shape[1] > 2):
        raise ValueError("powers must be 1 or 2, and lags below a length of 3 or more.")
    result = np.empty(series.shape[0])
    cdef double[::1] out = result, sums = np.zeros(series.shape[1] + 2 * lags + 1)
    cdef Py_ssize_t row
    with nogil:
        for row in range(series.shape[0]):
            out[row] = _statistic(series[row], powers, lags, sums)
    return result
