# The autoregression of one row of residuals, whose break dates are settled.

from .ar_precision cimport Fit, Moments, Rule, corrected_precision, fit_autoregression
from .lanes cimport LANES, lane, lanes, load, splat, total
from .step_products cimport SIZE, lag_products


cdef inline double fourth_powers(
    const double[::1] x, const double *phi, Py_ssize_t order
) noexcept nogil:
    cdef Py_ssize_t j, t = order
    cdef lanes innovations, run = splat(0.0)
    cdef double innovation, result
    while t + LANES <= x.shape[0]:
        innovations = load(&x[t])
        for j in range(order):
            innovations = innovations - phi[j] * load(&x[t - 1 - j])
        innovations = innovations * innovations
        run = run + innovations * innovations
        t += LANES
    result = total(run)
    while t < x.shape[0]:
        innovation = x[t]
        for j in range(order):
            innovation -= phi[j] * x[t - 1 - j]
        result += (innovation * innovation) * (innovation * innovation)
        t += 1
    return result


cdef inline double fit_residuals(
    const double[::1] x, const Rule *rule, Fit *fit, double *phi
) noexcept nogil:
    """Fill `fit` and the coefficients, and return the corrected precision."""
    cdef Moments moments
    cdef double products[SIZE]
    cdef Py_ssize_t j
    lag_products(x, rule.highest, products)
    for j in range(max(rule.highest, 0) + 1):  # shows the compiler the first is set
        moments.products[j] = splat(products[j])
        moments.head[j] = splat(x[j])
        moments.tail[j] = splat(x[x.shape[0] - 1 - j])
    fit_autoregression(fit, &moments, rule)
    for j in range(rule.highest):
        phi[j] = -lane(fit.polynomial[j + 1], 0) if j < fit.top else 0.0
    cdef double fourth = fourth_powers(x, phi, <Py_ssize_t>lane(fit.order, 0))
    return lane(corrected_precision(fit, splat(fourth)), 0)
