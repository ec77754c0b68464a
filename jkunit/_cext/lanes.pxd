# `lanes` holds LANES doubles and takes + - * / like one: four of them with GCC or
# Clang, one elsewhere. Cython takes it for a double, so a double may be an operand
# of + - *, but must pass through `splat` to be assigned or to take part in a
# division. Integers need a cast to double, and only `where_less` compares.
#
# A function declared to return `dispatched` is compiled once for each instruction
# set, with all it calls inlined, and the best version is chosen at import. It must
# not take `lanes` by value. A function that indexes a memoryview must not return
# `lanes`, or it fails to compile with bounds checks.

cdef extern from "lanes.h" nogil:
    enum:
        LANES "JK_LANES"

    ctypedef double lanes "jk_lanes"
    ctypedef void dispatched "JK_DISPATCH void"

    lanes load "jk_load" (const double *source)
    void store "jk_store" (double *target, lanes x)
    lanes splat "jk_splat" (double x)
    double lane "jk_lane" (lanes x, int i)
    double total "jk_total" (lanes x)
    lanes lanes_sqrt "jk_sqrt" (lanes x)
    lanes where_less "jk_where_less" (lanes a, lanes b, lanes yes, lanes no)
