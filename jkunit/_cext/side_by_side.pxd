# Move series between rows and lanes, and divide lanes safely.

from .lanes cimport LANES, lanes, splat, where_less


cdef inline void gather(
    const double[:, ::1] table, Py_ssize_t row, Py_ssize_t start, double[:, ::1] target
) noexcept nogil:
    """Fill the lanes from successive rows of `table`, of which the last may repeat."""
    cdef Py_ssize_t i, t, source
    for i in range(LANES):
        source = min(row + i, table.shape[0] - 1)
        for t in range(target.shape[0]):
            target[t, i] = table[source, start + t]


cdef inline void scatter(
    const double[:, ::1] source, double[:, ::1] table, Py_ssize_t row
) noexcept nogil:
    cdef Py_ssize_t i, t
    for i in range(min(<Py_ssize_t>LANES, table.shape[0] - row)):
        for t in range(table.shape[1]):
            table[row + i, t] = source[t, i]


cdef inline lanes reciprocal_above(lanes value, lanes floor) noexcept nogil:
    """Return 1 / value, or zero where it is at most `floor`."""
    cdef lanes one = splat(1.0)
    return where_less(floor, value, one, splat(0.0)) / where_less(
        floor, value, value, one
    )
