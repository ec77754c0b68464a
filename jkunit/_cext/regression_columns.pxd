# The columns of LANES regressions side by side, as columns[term, row, lane].
#
# The regressions differ in their series, and share `design`, which has a row for each
# term. A term whose entry in `lags` is not zero is that lag of the series instead. The
# regression takes the last values of the series, and the terms that break come first.

from .lanes cimport lanes, splat
from .side_by_side cimport gather


cdef inline int check_regression(
    const double[:, ::1] series,
    const double[:, ::1] design,
    const Py_ssize_t[::1] lags,
    Py_ssize_t breaking,
) except -1:
    cdef Py_ssize_t term, spare = series.shape[1] - design.shape[1]
    cdef bint valid = 0 < breaking <= design.shape[0] == lags.shape[0]
    for term in range(lags.shape[0]):
        valid &= 0 <= lags[term] <= spare
    if not valid or design.shape[1] == 0:
        raise ValueError("The terms do not fit the series.")
    return 0


cdef inline lanes *column(double[:, :, ::1] columns, Py_ssize_t term) noexcept nogil:
    return <lanes *>&columns[term, 0, 0]


cdef inline void fill_columns(
    const double[:, ::1] series,
    const double[:, ::1] design,
    const Py_ssize_t[::1] lags,
    Py_ssize_t row,
    double[:, :, ::1] columns,
) noexcept nogil:
    """Write the terms, and then the series. Shared terms are written for row 0 only."""
    cdef Py_ssize_t term, t, spare = series.shape[1] - design.shape[1]
    cdef lanes *target
    for term in range(design.shape[0]):
        if lags[term]:
            gather(series, row, spare - lags[term], columns[term])
        elif row == 0:
            target = column(columns, term)
            for t in range(design.shape[1]):
                target[t] = splat(design[term, t])
    gather(series, row, spare, columns[design.shape[0]])
