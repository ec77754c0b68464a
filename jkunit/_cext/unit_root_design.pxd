# The jackknife ADF statistic's settings, and the columns of its rows of results.

from jkunit._cext.subsamples cimport block_edge

cdef enum:
    COEF, COEF_OLS, ERROR, ORDER, FAULT, CLASSICAL, CLASSICAL_ORDER, BLOCKS

# A fault above zero is the number of a block that does not identify its slopes.
cdef enum:
    NO_FAULT = 0
    EXACT_FIT = -1

cdef enum Rule:
    FIXED, AIC, BIC, MAIC, T_STAT

cdef struct Design:  # as `ADFStatistic` describes them
    Py_ssize_t terms, max_order, m, period
    bint gls, adjusted, intercept, classical
    Rule rule
    const double *weights  # NULL for the standard ones


cdef inline double full_weight(const Design *d) noexcept nogil:
    if d.m == 0:
        return 1
    return d.weights[0] if d.weights else d.m / (d.m - 1.0)


cdef inline double block_weight(
    const Design *d, Py_ssize_t block, Py_ssize_t length, Py_ssize_t order
) noexcept nogil:
    if d.weights:
        return d.weights[block + 1]
    cdef Py_ssize_t start = block_edge(block, d.m, length, order)
    cdef Py_ssize_t stop = block_edge(block + 1, d.m, length, order)
    return (start - stop) / ((d.m - 1.0) * (length - order - 1))
