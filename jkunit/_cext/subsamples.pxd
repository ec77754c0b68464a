cimport cython


cdef struct Line:  # in scaled units, with the first observation at time 0
    double intercept
    double slope


@cython.final
cdef class Regression:
    cdef const double[:, ::1] _exog
    cdef double[::1] _tile  # columns, `_stride` apart
    cdef double[:, ::1] upper
    cdef double[::1] solution
    cdef double[::1] _norms
    cdef Py_ssize_t _terms, _order, _max_order, _exog_count, _stride
    cdef Py_ssize_t _products  # formed since the last look for Ctrl-C
    cdef Py_ssize_t level, width
    cdef readonly Py_ssize_t origin
    cdef readonly double scale, centre, slope, drift

    cdef int factorise(
        self, const double[::1] y, Py_ssize_t start, Py_ssize_t stop,
        Py_ssize_t order, Py_ssize_t terms, Line line,
    ) except -1 nogil
    cdef int factorise_block(
        self, const double[::1] y, Py_ssize_t block, Py_ssize_t m,
        Py_ssize_t order, Py_ssize_t terms, Line line, bint adjusted,
    ) except -1 nogil
    cdef bint solve(self) noexcept nogil


cdef inline Py_ssize_t block_edge(
    Py_ssize_t block, Py_ssize_t m, Py_ssize_t length, Py_ssize_t order
) noexcept nogil:
    return order + 1 + block * (length - order - 1) // m


cdef double unit_scale(const double[::1] y) noexcept nogil
cdef bint is_straight(const double[::1] y, double scale) noexcept nogil
cdef bint is_stuck(
    const double[::1] y, Py_ssize_t block, Py_ssize_t m, Py_ssize_t order
) noexcept nogil
