# Move series between rows and lanes, where an array has a row for each date.

from libc.math cimport INFINITY

from jkunit._cext.lanes cimport LANES, lanes, splat, where_less


cdef inline void gather(
    const double[:, ::1] rows, Py_ssize_t first, double[:, ::1] y
) noexcept nogil:
    """Put rows side by side. The last one fills any spare lanes."""
    cdef Py_ssize_t i, t, row
    for i in range(LANES):
        row = min(first + i, rows.shape[0] - 1)
        for t in range(rows.shape[1]):
            y[t, i] = rows[row, t]


cdef inline void scatter(
    const double[:, ::1] y, Py_ssize_t first, double[:, ::1] rows
) noexcept nogil:
    cdef Py_ssize_t i, t
    for i in range(min(<Py_ssize_t>LANES, rows.shape[0] - first)):
        for t in range(rows.shape[1]):
            rows[first + i, t] = y[t, i]


cdef inline lanes inverse_above(lanes x, lanes least) noexcept nogil:
    """Return 1 / x, or 0 where x is not above `least`, which drops its column."""
    return splat(1) / where_less(least, x, x, splat(INFINITY))
