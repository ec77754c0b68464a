# The deterministic terms that unit-root tests remove from a series.

from jkunit._cext.subsamples cimport Line


cdef inline void fit_lines(
    const double[::1] y, double scale, Py_ssize_t terms, Line *ols, Line *gls
) noexcept nogil:
    """Fit the deterministic terms by OLS, and as Elliott, Rothenberg and Stock do."""
    cdef double first = y[0] * scale, value = 0, plain = 0, timed = 0
    cdef Py_ssize_t t
    for t in range(y.shape[0] if terms else 0):
        value = y[t] * scale - first
        plain += value
        timed += value * t
    lines_from_sums(y.shape[0], first, value, plain, timed, terms, ols, gls)


cdef inline void lines_from_sums(
    double n, double first, double last, double plain, double timed, Py_ssize_t terms,
    Line *ols, Line *gls,
) noexcept nogil:
    """`last`, the sum, and the sum weighted by time are of the series less `first`."""
    ols[0] = gls[0] = Line(0, 0)
    if terms == 0:
        return
    # Quasi-differences are the difference plus `pull` times the lagged level. Those
    # of the constant are `pull`, and of the trend 1 + pull * s, for s below `steps`.
    cdef double pull = (7.0 if terms == 1 else 13.5) / n, steps = n - 1
    cdef double quasi = last + pull * (plain - last)
    cdef double constant_squares = 1 + steps * pull * pull
    if terms == 1:
        ols.intercept = first + plain / n
        gls.intercept = first + pull * quasi / constant_squares
        return
    ols.slope = (timed - plain * steps / 2) / (n * (n * n - 1) / 12)
    ols.intercept = first + plain / n - ols.slope * steps / 2
    cdef double s_sum = steps * (steps - 1) / 2, s_squares = s_sum * (2 * steps - 1) / 3
    cdef double cross = pull * (steps + pull * s_sum)
    cdef double trend_squares = steps + pull * (2 * s_sum + pull * s_squares)
    cdef double on_trend = quasi + pull * (
        steps * last - plain + pull * (timed - steps * last)
    )
    cdef double determinant = constant_squares * trend_squares - cross * cross
    gls.slope = (constant_squares * on_trend - cross * pull * quasi) / determinant
    gls.intercept = first + (pull * quasi - cross * gls.slope) / constant_squares


cdef inline void remove_seasons(
    double *y, Py_ssize_t length, Py_ssize_t stride, Py_ssize_t period, double *pattern
) noexcept nogil:
    """Subtract the pattern, with a mean of zero, that the seasons' mean steps imply.

    That is GLS under a unit root. `pattern` is room for `period` values.
    """
    cdef Py_ssize_t season, t
    cdef double count, moved, drift, centre = 0
    for season in range(period):  # first, what a year's steps have added by its end
        moved, count, t = 0, 0, season + 1
        while t < length:
            moved += y[t * stride] - y[(t - 1) * stride]
            count += 1
            t += period
        pattern[season] = moved / count + (pattern[season - 1] if season else 0.0)
    drift = pattern[period - 1] / period
    for season in range(period):
        pattern[season] -= drift * (season + 1)
        centre += pattern[season] / period
    for season in range(period):
        moved, t = pattern[season] - centre, (season + 1) % period
        while t < length:
            y[t * stride] -= moved
            t += period
