# The autoregressive estimate of the precision (the reciprocal long-run variance) and
# its bias, Yamazaki and Kurozumi (2014), eqs. 5 and 14, for LANES series at once.

from libc.math cimport exp

from .lanes cimport LANES, lane, lanes, splat, where_less
from .step_products cimport SIZE, larger, resolvable

cdef enum:
    MAX_LAGS = SIZE - 1

cdef struct Rule:
    int lowest
    int highest
    int n_breaks
    double length
    double lag_cost  # a further lag must divide the sum of squares by this

cdef struct Moments:
    lanes products[SIZE]  # over the whole sample, by lag
    lanes head[SIZE]  # the first values
    lanes tail[SIZE]  # the last values, latest first

cdef struct Fit:
    lanes polynomial[SIZE]  # 1, -phi_1, ..., with zeros past the order
    lanes at_one  # 1 - sum(phi)
    lanes order
    int top  # no lane's order is above it
    lanes rows
    lanes squares
    lanes precision
    lanes bias  # relative to the precision, times rows, less the kurtosis

cdef struct System:
    lanes gram[SIZE][SIZE]  # upper triangle; index 0 is the current value
    lanes inverse[SIZE]  # reciprocal pivots
    lanes squares[SIZE]  # left by each order


cdef inline Rule make_rule(
    Py_ssize_t length, int lowest, int highest, double penalty, int n_breaks
) except *:
    if not (0 <= lowest <= highest <= MAX_LAGS and 2 * highest < length):
        raise ValueError("The lag orders do not fit the series.")
    return Rule(lowest, highest, n_breaks, length, exp(penalty / (length - highest)))


cdef inline void fill_gram(System *s, const Moments *m, int highest) noexcept nogil:
    """Take the cross-products over the rows that the highest order allows."""
    cdef int i, j
    cdef lanes entry
    for j in range(max(highest, 0) + 1):  # shows the compiler that [0][0] is set
        entry = m.products[j]
        for i in range(j, highest):
            entry = entry - m.head[i] * m.head[i - j]
        s.gram[0][j] = entry
    for i in range(highest):
        for j in range(i, highest):
            s.gram[i + 1][j + 1] = (
                s.gram[i][j]
                + m.head[highest - 1 - i] * m.head[highest - 1 - j]
                - m.tail[i] * m.tail[j]
            )


cdef inline void eliminate(
    System *s, int highest, lanes order, lanes floor
) noexcept nogil:
    """Factor as LDL', leaving out the lags past each lane's order."""
    cdef int i, j, k
    cdef lanes ratio
    s.squares[0] = larger(s.gram[0][0], floor)
    for j in range(1, highest + 1):
        s.inverse[j] = where_less(
            order, splat(<double>j), splat(0.0), splat(1.0)
        ) / larger(s.gram[j][j], floor)
        ratio = s.gram[0][j] * s.inverse[j]
        s.squares[j] = larger(s.squares[j - 1] - ratio * s.gram[0][j], floor)
        for i in range(j + 1, highest + 1):
            s.gram[0][i] = s.gram[0][i] - ratio * s.gram[j][i]
        for i in range(j + 1, highest + 1):
            ratio = s.gram[j][i] * s.inverse[j]
            for k in range(i, highest + 1):
                s.gram[i][k] = s.gram[i][k] - ratio * s.gram[j][k]


cdef inline lanes choose_order(
    const Moments *m, const Rule *rule, int highest
) noexcept nogil:
    cdef System s
    cdef lanes best, score, order = splat(<double>rule.lowest)
    cdef double cost = 1.0
    cdef int j
    if rule.lowest < highest:
        fill_gram(&s, m, highest)
        eliminate(
            &s, highest, splat(<double>highest), resolvable(m.products[0], rule.length)
        )
        best = s.squares[rule.lowest]
        for j in range(rule.lowest + 1, highest + 1):
            cost *= rule.lag_cost
            score = cost * s.squares[j]
            order = where_less(score, best, splat(<double>j), order)
            best = where_less(score, best, score, best)
    return order


cdef inline void fit_orders(
    Fit *fit, const Moments *m, const Rule *rule, lanes order, int highest
) noexcept nogil:
    """Fit each lane's `order`, of which none is above `highest`."""
    cdef System s
    cdef lanes ones[SIZE]
    cdef lanes floor = resolvable(m.products[0], rule.length)
    cdef lanes value, square, spread, slope, constant
    cdef int i, j, t

    # With the early rows that a lower order frees.
    fill_gram(&s, m, highest)
    for t in range(highest):
        if t >= rule.lowest:
            for i in range(t + 1):
                value = where_less(splat(<double>t), order, splat(0.0), m.head[t - i])
                for j in range(i, t + 1):
                    s.gram[i][j] = s.gram[i][j] + value * m.head[t - j]
    eliminate(&s, highest, order, floor)

    spread = splat(0.0)  # 1'(X'X)^-1 1
    for j in range(1, highest + 1):
        value = splat(1.0)
        for i in range(1, j):
            value = value - s.gram[i][j] * ones[i]
        ones[j] = value * s.inverse[j]
        spread = spread + value * ones[j]

    # With w = n_breaks + 1, the sum of K + B phi in the paper's Remark 3 is
    # (1 - sum(phi)) (w p + floor(p / 2)) + 2 (w + 1) sum(j phi_j).
    fit.polynomial[0] = splat(1.0)
    fit.at_one = splat(1.0)
    slope = splat(0.0)
    constant = <double>(rule.n_breaks + 1) * order
    for j in range(highest, 0, -1):
        value = s.gram[0][j]
        for i in range(j + 1, highest + 1):
            value = value + s.gram[j][i] * fit.polynomial[i]
        fit.polynomial[j] = -value * s.inverse[j]
        fit.at_one = fit.at_one + fit.polynomial[j]
        slope = slope - <double>j * fit.polynomial[j]
        if j % 2 == 0:
            constant = where_less(order, splat(<double>j), constant, constant + 1.0)

    square = larger(fit.at_one * fit.at_one, splat(1e-20))
    fit.order, fit.top = order, highest
    fit.rows = rule.length - order
    fit.squares = s.squares[highest]
    fit.precision = square * fit.rows / fit.squares
    value = 4.0 * <double>(rule.n_breaks + 2) * fit.at_one * slope
    fit.bias = (
        2.0 * constant
        + (value + fit.squares * spread) / square
        + order
        + <double>rule.n_breaks
    )


cdef inline void fit_autoregression(
    Fit *fit, const Moments *m, const Rule *rule
) noexcept nogil:
    """Set the polynomial up to `fit.top` only."""
    cdef lanes order
    cdef int i, top = 0
    # Literals let the compiler unroll the default orders, of which most fits take 2.
    if rule.highest == 5:
        order = choose_order(m, rule, 5)
    else:
        order = choose_order(m, rule, rule.highest)
    for i in range(LANES):
        top = max(top, <int>lane(order, i))
    if top == 2:
        fit_orders(fit, m, rule, order, 2)
    elif top > 2 and rule.highest == 5:
        fit_orders(fit, m, rule, order, 5)
    else:
        fit_orders(fit, m, rule, order, top)


cdef inline lanes corrected_precision(const Fit *fit, lanes fourth) noexcept nogil:
    """Remove the bias, given the innovations' sum of fourth powers.

    A sum of zero gives an upper bound, as no kurtosis is below 1. A tenth of the
    precision is always kept: at zero, power would fall again for very large breaks.
    """
    cdef lanes kurtosis = larger(
        fit.rows * fourth / (fit.squares * fit.squares), splat(1.0)
    )
    return fit.precision * larger(1.0 - (fit.bias + kurtosis) / fit.rows, splat(0.1))
