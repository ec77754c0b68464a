/* Vector arithmetic and run-time dispatch for the kernels. See lanes.pxd. */
#ifndef JKUNIT_LANES_H
#define JKUNIT_LANES_H

#include <math.h>
#include <stdlib.h>

#if defined(__GNUC__) && !defined(JKUNIT_SCALAR)
/* One AVX2 register. GCC moves a wider vector through memory at every step. */
#define JK_LANES 4
#define JK_INLINE static inline __attribute__((always_inline))
/* Aligned like a double, so that any array of doubles can hold lanes. */
typedef double jk_lanes __attribute__((vector_size(32), aligned(8), may_alias));
#define JK_LANE(x, i) ((x)[i])
#else
#define JK_LANES 1
#define JK_INLINE static inline
typedef double jk_lanes;
#define JK_LANE(x, i) (x)
#endif

/* Clones are chosen by the loader, which only glibc's can do. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    __GNUC__ >= 12 && !defined(JKUNIT_SCALAR)
#define JK_DISPATCH \
    __attribute__((flatten, target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define JK_DISPATCH
#endif

/* GCC turns this loop into one instruction, but only if it is left rolled. */
#if defined(__GNUC__) && !defined(__clang__)
#define JK_EACH_LANE _Pragma("GCC unroll 1") for (int i = 0; i < JK_LANES; i++)
#else
#define JK_EACH_LANE for (int i = 0; i < JK_LANES; i++)
#endif

JK_INLINE jk_lanes jk_load(const double *source) { return *(const jk_lanes *)source; }
JK_INLINE void jk_store(double *target, jk_lanes x) { *(jk_lanes *)target = x; }
JK_INLINE double jk_lane(jk_lanes x, int i) { return JK_LANE(x, i); }

JK_INLINE jk_lanes jk_splat(double x) {
    double result[JK_LANES];
    JK_EACH_LANE result[i] = x;
    return jk_load(result);
}

JK_INLINE jk_lanes jk_sqrt(jk_lanes x) {
    double result[JK_LANES];
    jk_store(result, x);
    JK_EACH_LANE result[i] = sqrt(result[i]);
    return jk_load(result);
}

JK_INLINE jk_lanes jk_where_less(jk_lanes a, jk_lanes b, jk_lanes yes, jk_lanes no) {
    double left[JK_LANES], right[JK_LANES], kept[JK_LANES], result[JK_LANES];
    jk_store(left, a);
    jk_store(right, b);
    jk_store(kept, yes);
    jk_store(result, no);
    JK_EACH_LANE {
        double if_less = kept[i], otherwise = result[i];
        result[i] = left[i] < right[i] ? if_less : otherwise;
    }
    return jk_load(result);
}

JK_INLINE double jk_total(jk_lanes x) {
#if JK_LANES == 4
    return (x[0] + x[2]) + (x[1] + x[3]);
#else
    return x;
#endif
}

#endif
