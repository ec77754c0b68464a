"""The autoregressive precision at every candidate break date, in O(T)."""

from collections import Counter
from functools import cache
from itertools import combinations_with_replacement
from math import factorial, prod

import numpy as np

cimport cython

from .ar_precision cimport (
    Fit,
    Moments,
    Rule,
    corrected_precision,
    fit_autoregression,
    make_rule,
)
from .lanes cimport (
    LANES,
    dispatched,
    lane,
    lanes,
    load,
    splat,
    store,
    total,
    where_less,
)
from .long_work cimport pause
from .step_products cimport (
    SIZE,
    Step,
    accumulate,
    lag_products,
    remove_mean,
    step_at,
    step_product,
    step_residual,
)

cdef enum:
    WINDOW = 64  # dates that share their sums of monomials
    STRETCH = 16384  # dates between two looks for Ctrl-C; a multiple of WINDOW
    MAX_PASSES = 32  # over the series, in search of a maximum


@cache
def _quartic_terms(variables):
    """List the monomials of a sum's fourth power, with their coefficients."""
    terms = list(combinations_with_replacement(range(variables), 4))
    counts = [24 / prod(map(factorial, Counter(term).values())) for term in terms]
    return np.array(terms, np.uint8), np.array(counts)


@cython.final
@cython.auto_pickle(False)
cdef class _Scan:
    """Workspace for one series after another.

    The kurtosis is the one term that needs more than cross-products. A pass over the
    series gives it for LANES dates. For all dates of a long series, rows near the dates
    are passed over, and those on either side enter through sums of quartic monomials.
    """

    cdef Rule rule
    cdef Py_ssize_t length, first, dates, passes
    cdef bint corrected, by_monomials
    cdef double best
    cdef object tick
    cdef double[::1] sums, products
    cdef const unsigned char[:, ::1] terms
    cdef const double[::1] counts
    cdef double[:, ::1] sides, lagged


cdef inline void add_by_rows(
    lanes *fourth,
    const double[::1] x,
    Py_ssize_t start,
    Py_ssize_t stop,
    Py_ssize_t date,
    const Step *step,
    const Fit *fit,
) noexcept nogil:
    cdef Py_ssize_t t, j, highest = fit.top
    cdef lanes innovation, result = splat(0.0)
    for t in range(start, stop):
        if highest <= t < date or t >= date + LANES + highest:
            innovation = x[t] - fit.at_one * (step.before if t < date else step.after)
            for j in range(1, highest + 1):
                innovation = innovation + x[t - j] * fit.polynomial[j]
        else:
            innovation = splat(0.0)
            for j in range(min(t, highest) + 1):
                innovation += fit.polynomial[j] * step_residual(x, t - j, step)
            innovation = where_less(splat(<double>t), fit.order, splat(0.0), innovation)
        innovation = innovation * innovation
        result = result + innovation * innovation
    fourth[0] = fourth[0] + result


cdef inline void add_by_monomials(
    lanes *fourth, _Scan scan, int side, lanes mean, const Fit *fit
) noexcept nogil:
    cdef lanes weights[SIZE + 1]
    cdef lanes result = splat(0.0)
    cdef Py_ssize_t q
    for q in range(scan.rule.highest + 1):
        weights[q] = fit.polynomial[q] if q <= fit.top else splat(0.0)
    weights[scan.rule.highest + 1] = -mean * fit.at_one
    for q in range(scan.terms.shape[0]):
        result = result + (
            (weights[scan.terms[q, 0]] * weights[scan.terms[q, 1]])
            * (weights[scan.terms[q, 2]] * weights[scan.terms[q, 3]])
        ) * scan.sides[side, q]
    fourth[0] = fourth[0] + result


cdef dispatched add_monomials(
    _Scan scan,
    const double[::1] x,
    int side,
    double sign,
    Py_ssize_t start,
    Py_ssize_t stop,
) noexcept nogil:
    """Add or remove rows in the sums of one side. The last variable is a constant."""
    cdef Py_ssize_t q, j, t, rows, highest = scan.rule.highest
    cdef lanes run
    start, stop = max(start, highest), min(stop, scan.length)
    while start < stop:
        rows = min(<Py_ssize_t>WINDOW, stop - start)
        for j in range(highest + 1):
            for t in range(WINDOW):
                scan.lagged[j, t] = x[start + t - j] if t < rows else 0.0
        for t in range(WINDOW):
            scan.lagged[highest + 1, t] = t < rows
        for q in range(scan.terms.shape[0]):
            run = splat(0.0)
            for t in range(WINDOW // LANES):
                run = run + (
                    load(&scan.lagged[scan.terms[q, 0], t * LANES])
                    * load(&scan.lagged[scan.terms[q, 1], t * LANES])
                    * load(&scan.lagged[scan.terms[q, 2], t * LANES])
                    * load(&scan.lagged[scan.terms[q, 3], t * LANES])
                )
            scan.sides[side, q] += sign * scan.counts[q] * total(run)
        start += WINDOW


cdef inline void fit_dates(
    _Scan scan, const double[::1] x, Py_ssize_t date, Step *step, Fit *fit
) noexcept nogil:
    cdef Moments moments
    cdef Py_ssize_t j, highest = scan.rule.highest, length = scan.length
    step[0] = step_at(scan.sums, highest, length, date)
    for j in range(max(highest, 0) + 1):  # shows the compiler that the first is set
        moments.products[j] = step_product(
            scan.sums, highest, length, date, step, j, scan.products[j]
        )
    for j in range(highest):
        moments.head[j] = step_residual(x, j, step)
        moments.tail[j] = step_residual(x, length - 1 - j, step)
    fit_autoregression(fit, &moments, &scan.rule)


cdef dispatched prepare(_Scan scan, const double[::1] x) noexcept nogil:
    accumulate(x, scan.sums, scan.rule.highest)
    lag_products(x, scan.rule.highest, &scan.products[0])


cdef dispatched fill_window(
    _Scan scan, const double[::1] x, Py_ssize_t start, double[::1] precisions
) noexcept nogil:
    cdef Step step
    cdef Fit fit
    cdef lanes fourth
    cdef int highest = scan.rule.highest
    cdef Py_ssize_t date, i = start, near = scan.first + start
    cdef Py_ssize_t far = min(near + WINDOW + highest, scan.length)
    while i < min(start + WINDOW, scan.dates):
        date = scan.first + i
        fit_dates(scan, x, date, &step, &fit)
        fourth = splat(0.0)
        if not scan.corrected:
            store(&precisions[i], fit.precision)
        elif scan.by_monomials:
            add_by_rows(&fourth, x, 0, min(highest, near), date, &step, &fit)
            add_by_monomials(&fourth, scan, 0, step.before, &fit)
            add_by_rows(&fourth, x, near, far, date, &step, &fit)
            add_by_monomials(&fourth, scan, 1, step.after, &fit)
            store(&precisions[i], corrected_precision(&fit, fourth))
        else:
            add_by_rows(&fourth, x, 0, scan.length, date, &step, &fit)
            store(&precisions[i], corrected_precision(&fit, fourth))
        i += LANES


cdef inline double best_product(
    const double[::1] scores, Py_ssize_t start, lanes precision, double best
) noexcept nogil:
    cdef int i
    cdef double product
    for i in range(min(<Py_ssize_t>LANES, scores.shape[0] - start)):
        product = scores[start + i] * lane(precision, i)
        if product > best:
            best = product
    return best


cdef dispatched search_window(
    _Scan scan,
    const double[::1] x,
    Py_ssize_t start,
    Py_ssize_t count,
    const double[::1] scores,
) noexcept nogil:
    """Raise `scan.best`, passing over the series only where the bound may beat it."""
    cdef Step step
    cdef Fit fit
    cdef lanes precision, fourth
    cdef Py_ssize_t date, i = start
    while i < min(start + count, scan.dates):
        date = scan.first + i
        fit_dates(scan, x, date, &step, &fit)
        precision = fit.precision
        if scan.corrected:
            fourth = splat(0.0)
            precision = corrected_precision(&fit, fourth)
            if best_product(scores, i, precision, scan.best) > scan.best:
                add_by_rows(&fourth, x, 0, scan.length, date, &step, &fit)
                precision = corrected_precision(&fit, fourth)
                scan.passes += 1
        scan.best = best_product(scores, i, precision, scan.best)
        i += LANES


cdef inline int allow_interrupt(_Scan scan, Py_ssize_t done) except -1 nogil:
    if done % STRETCH == 0:
        with gil:
            pause(scan.tick, STRETCH)
    return 0


cdef int add_side(
    _Scan scan, const double[::1] x, int side, Py_ssize_t start, Py_ssize_t stop
) except -1 nogil:
    cdef Py_ssize_t rows, done = 0
    scan.sides[side, :] = 0.0
    while start + done < stop:
        rows = min(<Py_ssize_t>STRETCH, stop - start - done)
        add_monomials(scan, x, side, 1.0, start + done, start + done + rows)
        done += rows
        allow_interrupt(scan, done)
    return 0


cdef int fill(_Scan scan, const double[::1] x, double[::1] precisions) except -1 nogil:
    cdef Py_ssize_t start = 0, near = scan.first, reach = WINDOW + scan.rule.highest
    if scan.by_monomials:
        add_side(scan, x, 0, 0, near)
        add_side(scan, x, 1, near + reach, scan.length)
    while start < scan.dates:
        fill_window(scan, x, start, precisions)
        if scan.by_monomials:
            add_monomials(scan, x, 0, 1.0, near, near + WINDOW)
            add_monomials(scan, x, 1, -1.0, near + reach, near + reach + WINDOW)
        start += WINDOW
        near += WINDOW
        allow_interrupt(scan, start)
    return 0


cdef int search(
    _Scan scan, const double[::1] x, const double[::1] scores, double[::1] precisions
) except -1 nogil:
    """Raise `scan.best` to the largest score times precision."""
    cdef Py_ssize_t i, start = 0
    scan.passes = 0
    while start < scan.dates and scan.passes < MAX_PASSES:
        search_window(scan, x, start, WINDOW, scores)
        start += WINDOW
        allow_interrupt(scan, start)
    if start < scan.dates:  # an outlier makes the bound useless
        fill(scan, x, precisions)
        for i in range(start, scan.dates):
            if scores[i] * precisions[i] > scan.best:
                scan.best = scores[i] * precisions[i]
    return 0


cdef dispatched score_dates(
    _Scan scan,
    const double[::1] y,
    const double[::1] weights,
    double[::1] x,
    double[::1] scores,
) noexcept nogil:
    """Demean `y` into `x`, weigh its squared partial sums, and try the best of them."""
    cdef Py_ssize_t i, top = 0, offset = scan.rule.highest + scan.first
    cdef double best = 0.0
    remove_mean(y, 0, scan.length, x)
    prepare(scan, x)
    for i in range(scan.dates):
        scores[i] = scan.sums[offset + i] * scan.sums[offset + i] * weights[i]
        if scores[i] > best:
            best, top = scores[i], i
    scan.best, top = 0.0, top - top % LANES
    search_window(scan, x, top, LANES, scores)
    for i in range(top, min(top + LANES, scan.dates)):
        scores[i] = 0.0


cdef _Scan new_scan(
    Py_ssize_t length, Py_ssize_t first, int lowest, int highest, penalty, corrected
):
    cdef _Scan scan = _Scan()
    if not 0 < 2 * first <= length:
        raise ValueError("There is no candidate date.")
    scan.rule = make_rule(length, lowest, highest, penalty, 1)
    scan.length, scan.first, scan.dates = length, first, length - 2 * first + 1
    scan.corrected = corrected
    scan.sums = np.empty(length + 2 * highest + LANES + 1)
    scan.products = np.empty(highest + 1)
    scan.terms, scan.counts = _quartic_terms(highest + 2)
    cdef Py_ssize_t terms = scan.counts.shape[0]
    scan.by_monomials = corrected and length * (highest + 3) > 20 * terms + 1000
    scan.sides = np.empty((2, terms))
    scan.lagged = np.empty((highest + 2, WINDOW))
    return scan


def scan_precisions(
    const double[:, ::1] centred,
    Py_ssize_t first,
    int lowest,
    int highest,
    double penalty,
    bint corrected,
    tick=None,
):
    """Return, for each row, the precision for a break at each of first..T - first."""
    cdef Py_ssize_t row, length = centred.shape[1]
    cdef _Scan scan = new_scan(length, first, lowest, highest, penalty, corrected)
    scan.tick = tick
    result = np.empty((centred.shape[0], scan.dates + LANES))
    cdef double[:, ::1] precisions = result
    with nogil:
        for row in range(centred.shape[0]):
            prepare(scan, centred[row])
            fill(scan, centred[row], precisions[row])
    return result[:, :scan.dates]


def scan_maxima(
    const double[:, ::1] centred,
    Py_ssize_t first,
    int lowest,
    int highest,
    double penalty,
    bint corrected,
    const double[:, ::1] scores,
    const double[::1] known,
    tick=None,
):
    """Return each row's largest score times precision, or `known` if that is more."""
    cdef Py_ssize_t row, length = centred.shape[1]
    cdef _Scan scan = new_scan(length, first, lowest, highest, penalty, corrected)
    cdef Py_ssize_t rows = centred.shape[0]
    if (scores.shape[0], scores.shape[1], known.shape[0]) != (rows, scan.dates, rows):
        raise ValueError("The scores do not match the series.")
    scan.tick = tick
    result = np.empty(rows)
    cdef double[::1] maxima = result, precisions = np.empty(scan.dates + LANES)
    with nogil:
        for row in range(rows):
            prepare(scan, centred[row])
            scan.best = known[row]
            search(scan, centred[row], scores[row], precisions)
            maxima[row] = scan.best
    return result


def replicated_maxima(
    const double[:, ::1] series,
    Py_ssize_t first,
    int lowest,
    int highest,
    double penalty,
    bint corrected,
    const double[::1] weights,
):
    """Like `scan_maxima`, with scores of `weights` times the squared partial sums.

    Each row is taken from start to finish while it is in the cache. It must have no
    break that dwarfs its noise, as a replication has none.
    """
    cdef Py_ssize_t row, length = series.shape[1]
    cdef _Scan scan = new_scan(length, first, lowest, highest, penalty, corrected)
    if weights.shape[0] != scan.dates:
        raise ValueError("The weights do not match the dates.")
    result = np.empty(series.shape[0])
    cdef double[::1] maxima = result, precisions = np.empty(scan.dates + LANES)
    cdef double[::1] x = np.empty(length), scores = np.empty(scan.dates)
    with nogil:
        for row in range(series.shape[0]):
            score_dates(scan, series[row], weights, x, scores)
            search(scan, x, scores, precisions)
            maxima[row] = scan.best
    return result
