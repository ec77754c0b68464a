# What a long loop does now and then: look for Ctrl-C, and count its progress.

from cpython.exc cimport PyErr_CheckSignals


cdef inline int pause(object tick, Py_ssize_t done) except -1:
    """`tick` is None, or takes the count of work since the last call."""
    PyErr_CheckSignals()
    if tick is not None:
        tick(done)
    return 0
