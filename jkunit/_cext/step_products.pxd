# Lagged cross-products of the residuals from a break at each of LANES adjacent dates.
#
# Those residuals are the demeaned series less a step, so each product comes from the
# series' own products and partial sums in O(1). It carries a relative error of T ulp,
# except at the date of a break that dwarfs the noise, where all digits cancel: callers
# replace the least-squares date by a direct fit.

from .lanes cimport LANES, lanes, load, splat, total, where_less

cdef enum:
    RUN = 1024  # long sums are taken in runs, so that rounding does not build up
    SIZE = 25  # the most lags, and lag 0

cdef struct Step:
    lanes date
    lanes before
    lanes after


cdef inline const double *cell(const double[::1] x, Py_ssize_t i) noexcept nogil:
    """Index for a function that returns lanes, where a bounds check cannot compile."""
    return &x[i]


cdef inline lanes larger(lanes a, lanes b) noexcept nogil:
    """Return the larger of each pair, and `b` where `a` is NaN."""
    return where_less(b, a, a, b)


cdef inline double variance_floor() noexcept nogil:
    """Return less than the rounding variance of a series scaled to about 1."""
    return 1e-34


cdef inline lanes resolvable(lanes squares, double length) noexcept nogil:
    """Return the least part of a sum of squares that rounding leaves a meaning."""
    return 1e-14 * larger(squares, splat(0.0)) + variance_floor() * length


cdef inline void _sum_lag_products(
    const double *x, Py_ssize_t length, int highest, double *products
) noexcept nogil:
    cdef lanes runs[SIZE]
    cdef Py_ssize_t lag, stop, t = highest
    for lag in range(highest + 1):
        products[lag] = 0.0
        for stop in range(lag, highest):
            products[lag] += x[stop] * x[stop - lag]
    while t + LANES <= length:
        stop = min(t + RUN, length)
        for lag in range(highest + 1):
            runs[lag] = splat(0.0)
        while t + LANES <= stop:
            for lag in range(highest + 1):
                runs[lag] = runs[lag] + load(&x[t]) * load(&x[t - lag])
            t += LANES
        for lag in range(highest + 1):
            products[lag] += total(runs[lag])
    while t < length:
        for lag in range(highest + 1):
            products[lag] += x[t] * x[t - lag]
        t += 1


cdef inline void lag_products(
    const double[::1] x, int highest, double *products
) noexcept nogil:
    """Sum the products at lags 0 to `highest` in one pass, so that none waits."""
    if highest == 5:  # a literal keeps the default's sums in registers
        _sum_lag_products(&x[0], x.shape[0], 5, products)
    else:
        _sum_lag_products(&x[0], x.shape[0], highest, products)


cdef inline double mean_above(
    const double[::1] y, Py_ssize_t start, Py_ssize_t stop, double anchor
) noexcept nogil:
    cdef Py_ssize_t t = start
    cdef lanes run = splat(0.0)
    cdef double rest = 0.0
    while t + LANES <= stop:
        run = run + (load(&y[t]) - anchor)
        t += LANES
    while t < stop:
        rest += y[t] - anchor
        t += 1
    return (total(run) + rest) / (stop - start)


cdef inline double remove_mean(
    const double[::1] y, Py_ssize_t start, Py_ssize_t stop, double[::1] residuals
) noexcept nogil:
    """Demean one stretch, and return its mean."""
    # The mean is held in two parts, as one double cannot hold it at a high level.
    cdef double rough = y[start] + mean_above(y, start, stop, y[start])
    cdef double rest = mean_above(y, start, stop, rough)
    cdef Py_ssize_t t
    for t in range(start, stop):
        residuals[t] = (y[t] - rough) - rest
    return rough + rest


cdef inline void accumulate(
    const double[::1] x, double[::1] sums, Py_ssize_t pad
) noexcept nogil:
    """Put the sum of x[:t] in sums[pad + t], taking x as zero outside the sample."""
    cdef Py_ssize_t t, start = 0, length = x.shape[0]
    cdef double earlier = 0.0, run
    for t in range(pad + 1):
        sums[t] = 0.0
    while start < length:
        run = 0.0
        for t in range(start, min(start + RUN, length)):
            run += x[t]
            sums[pad + t + 1] = earlier + run
        earlier += run
        start += RUN
    for t in range(pad + length + 1, sums.shape[0]):
        sums[t] = earlier


cdef inline Step step_at(
    const double[::1] sums, Py_ssize_t pad, Py_ssize_t length, Py_ssize_t first
) noexcept nogil:
    """Fit the two means for each of the dates that start at `first`."""
    cdef double offsets[LANES]
    cdef int i
    cdef Step step
    cdef lanes partial = load(&sums[pad + first])
    for i in range(LANES):
        offsets[i] = i
    step.date = load(offsets) + <double>first
    step.before = partial / step.date
    step.after = (sums[pad + length] - partial) / (<double>length - step.date)
    return step


cdef inline lanes step_residual(
    const double[::1] x, Py_ssize_t t, const Step *step
) noexcept nogil:
    cdef lanes mean = where_less(splat(<double>t), step.date, step.before, step.after)
    return cell(x, t)[0] - mean


cdef inline lanes step_product(
    const double[::1] sums,
    Py_ssize_t pad,
    Py_ssize_t length,
    Py_ssize_t first,
    const Step *step,
    Py_ssize_t lag,
    double product,
) noexcept nogil:
    """Turn the series' `product` at `lag` into that of the residuals."""
    cdef Py_ssize_t date = pad + first, last = pad + length
    cdef lanes middle = load(cell(sums, date - lag)) + load(cell(sums, date + lag))
    cdef double start = cell(sums, pad + lag)[0]
    cdef double end = cell(sums, last - lag)[0] + cell(sums, last)[0]
    cdef double pairs = length - lag
    cdef lanes early = larger(step.date - <double>lag, splat(0.0))
    cdef lanes late = larger(pairs - step.date, splat(0.0))
    return (
        product
        + step.before * (step.before * early - (middle - start))
        + step.after * (step.after * late - (end - middle))
        + step.before * step.after * (pairs - early - late)
    )
