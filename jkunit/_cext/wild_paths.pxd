# Wild-bootstrap paths of an autoregression, LANES replications side by side.
#
# A byte holds the signs of one date in eight replications. Arrays of lanes have a
# row for each date.

from jkunit._cext.lanes cimport LANES, lanes, load, splat, store


cdef inline void fill_sign_table(double[:, ::1] table) noexcept nogil:
    cdef Py_ssize_t byte, bit
    for byte in range(256):
        for bit in range(8):
            table[byte, bit] = 1.0 if byte >> bit & 1 else -1.0


cdef inline void draw_shocks(
    const double[:, ::1] sign_table, const unsigned char[:, ::1] bits,
    Py_ssize_t replication, const double[::1] residuals, double[:, ::1] shocks,
) noexcept nogil:
    cdef Py_ssize_t t, group = replication // 8, bit = replication % 8
    for t in range(residuals.shape[0]):
        store(&shocks[t, 0], load(&sign_table[bits[group, t], bit]) * residuals[t])


cdef inline void run_paths(
    const double[::1] slopes, const double[::1] start, const double[::1] drive,
    const double[:, ::1] shocks, double[:, ::1] levels, double[:, ::1] changes,
) noexcept nogil:
    """Continue `start`, which is as long as `slopes`, by one date for each shock.

    The slopes are those of the lagged level, then of the lagged differences.
    """
    cdef Py_ssize_t t, lag, lags = slopes.shape[0]
    cdef lanes change, level = splat(start[lags - 1])
    for t in range(lags):
        store(&levels[t, 0], splat(start[t]))
        store(&changes[t, 0], splat(start[t] - start[t - 1] if t else 0.0))
    for t in range(lags, lags + shocks.shape[0]):
        change = load(&shocks[t - lags, 0]) + drive[t - lags]
        for lag in range(lags - 1, 0, -1):
            change = change + load(&changes[t - lag, 0]) * slopes[lag]
        change = change + level * slopes[0]
        level = level + change
        store(&changes[t, 0], change)
        store(&levels[t, 0], level)


cdef inline void run_two_walks(
    const double *signs, const unsigned char *bits, const double *residuals,
    Py_ssize_t length, const double *slopes, Py_ssize_t lags, double start,
    lanes *steps, lanes *levels,
) noexcept nogil:
    """Cumulate autoregressive steps, for two sets of lanes that hide each other's wait.

    `signs` points into the sign table's first row. `levels` gets one set after the
    other, and `steps` is room for 2 * (lags + length) lanes.
    """
    cdef Py_ssize_t t, lag
    cdef const double *drawn
    cdef double nearest = slopes[0] if lags else 0.0
    cdef lanes a, b, step_a = splat(0), step_b = step_a
    cdef lanes level_a = splat(start), level_b = level_a
    for t in range(2 * lags):
        steps[t] = step_a
    steps += 2 * lags
    for t in range(length):
        drawn = signs + 8 * <Py_ssize_t>bits[t]
        a, b = load(drawn) * residuals[t], load(drawn + LANES) * residuals[t]
        for lag in range(lags, 1, -1):
            a = a + steps[2 * (t - lag)] * slopes[lag - 1]
            b = b + steps[2 * (t - lag) + 1] * slopes[lag - 1]
        step_a, step_b = a + step_a * nearest, b + step_b * nearest
        level_a, level_b = level_a + step_a, level_b + step_b
        steps[2 * t], steps[2 * t + 1] = step_a, step_b
        levels[t], levels[length + t] = level_a, level_b
