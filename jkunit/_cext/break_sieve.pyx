"""Fit autoregressions to residuals at known break dates, and simulate from one."""

import numpy as np

from .ar_precision cimport Fit, Rule, make_rule
from .lanes cimport LANES, dispatched, lane, lanes, load, splat, store
from .residual_fit cimport fit_residuals
from .wild_paths cimport draw_shocks, fill_sign_table


cdef dispatched fit_row(
    const double[::1] x, const Rule *rule, double[::1] phi, double[::1] figures
) noexcept nogil:
    cdef Fit fit
    figures[3] = fit_residuals(x, rule, &fit, &phi[0])
    figures[0] = lane(fit.order, 0)
    figures[1] = lane(fit.squares / fit.rows, 0)
    figures[2] = lane(fit.precision, 0)


def fit_autoregressions(
    const double[:, ::1] residuals,
    int n_breaks,
    int lowest,
    int highest,
    double penalty,
):
    """Return coefficients, orders, innovation variances, and two precisions.

    Those are plain and corrected. Coefficients past a row's order are zero.
    """
    cdef Py_ssize_t row, rows = residuals.shape[0]
    cdef Rule rule = make_rule(residuals.shape[1], lowest, highest, penalty, n_breaks)
    coefficients, table = np.empty((rows, highest + 1)), np.empty((rows, 4))
    cdef double[:, ::1] phi = coefficients, figures = table
    with nogil:
        for row in range(rows):
            fit_row(residuals[row], &rule, phi[row], figures[row])
    return coefficients[:, :highest], table[:, 0].astype(np.intp), *table.T[1:]


cdef dispatched recurse(
    const double[::1] phi, double theta, double[:, ::1] values
) noexcept nogil:
    cdef Py_ssize_t t, j
    cdef lanes value, shock = splat(0.0), latest = splat(0.0)
    cdef double nearest = phi[0] if phi.shape[0] else 0.0
    for t in range(phi.shape[0], values.shape[0]):
        value = theta * shock
        shock = load(&values[t, 0])
        value = value + shock
        for j in range(phi.shape[0], 1, -1):
            value = value + phi[j - 1] * load(&values[t - j, 0])
        latest = value + nearest * latest  # last, and from a register: it is awaited
        store(&values[t, 0], latest)


def simulate_autoregressions(
    const double[::1] phi,
    const double[::1] innovations,
    const unsigned int[:, ::1] picks,
    Py_ssize_t run_in,
):
    """Filter `innovations[picks]` along each row, and drop the first `run_in`."""
    cdef Py_ssize_t t, i, row = 0, order = phi.shape[0]
    cdef Py_ssize_t rows = picks.shape[0], length = picks.shape[1]
    if not 0 <= run_in < length or np.asarray(picks).max() >= innovations.shape[0]:
        raise ValueError("The picks do not match the innovations and the run-in.")
    result = np.empty((rows, length - run_in))
    cdef double[:, ::1] series = result, values = np.zeros((order + length, LANES))
    with nogil:
        while row < rows:
            for i in range(min(<Py_ssize_t>LANES, rows - row)):
                for t in range(length):
                    values[order + t, i] = innovations[picks[row + i, t]]
            recurse(phi, 0.0, values)
            for i in range(min(<Py_ssize_t>LANES, rows - row)):
                for t in range(length - run_in):
                    series[row + i, t] = values[order + run_in + t, i]
            row += LANES
    return result


def simulate_wild(
    const double[::1] phi,
    double theta,
    const double[::1] shocks,
    const unsigned char[:, ::1] bits,
    Py_ssize_t rows,
    Py_ssize_t run_in,
):
    """Filter each row's signed shocks as an ARMA(p, 1), and drop the first `run_in`."""
    cdef Py_ssize_t t, i, row = 0, order = phi.shape[0], length = shocks.shape[0]
    if not 0 <= run_in < length == bits.shape[1] or not 0 <= rows <= 8 * bits.shape[0]:
        raise ValueError("The signs do not match the shocks and the run-in.")
    result = np.empty((rows, length - run_in))
    cdef double[:, ::1] series = result, values = np.zeros((order + length, LANES))
    cdef double[:, ::1] signs = np.empty((256, 8)), signed = values[order:]
    with nogil:
        fill_sign_table(signs)
        while row < rows:
            draw_shocks(signs, bits, row, shocks, signed)
            recurse(phi, theta, values)
            for i in range(min(<Py_ssize_t>LANES, rows - row)):
                for t in range(length - run_in):
                    series[row + i, t] = signed[run_in + t, i]
            row += LANES
    return result
