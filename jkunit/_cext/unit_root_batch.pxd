cimport cython

from jkunit._cext.lane_regressions cimport Regressions
from jkunit._cext.lanes cimport lanes
from jkunit._cext.subsamples cimport Line, Regression
from jkunit._cext.unit_root_design cimport Design


@cython.final
cdef class Batch:
    cdef Py_ssize_t length, size
    cdef unsigned char[::1] sound  # whether a series' row has kept enough digits
    cdef Regression careful  # for those that have not
    cdef double[::1] one_series
    cdef Design _design
    cdef double[::1] _memory, _steps, _pattern, _penalties
    cdef double[:, ::1] _columns  # the constant and the trend
    cdef lanes *_paths  # for each set of lanes in turn, all dates
    cdef Regressions _regressions
    cdef Line[::1] _lines  # what each series loses before its test regression
    cdef Py_ssize_t[:, ::1] _orders  # the test's own, and the classical test's

    cdef int make_room_for_steps(self, Py_ssize_t lags) except -1
    cdef void draw(
        self, const double[::1] slopes, double start, const double[::1] residuals,
        const unsigned char[:, ::1] bits, Py_ssize_t count,
    ) noexcept nogil
    cdef void put_in(self, const double[:, ::1] series) noexcept nogil
    cdef void take_out(self, Py_ssize_t i) noexcept nogil
    cdef void test(self, double[:, ::1] out) noexcept nogil


cdef Batch make_batch(const Design *design, Py_ssize_t length, Py_ssize_t count)
