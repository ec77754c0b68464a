"""Quadratic spectral long-run variances at every candidate break date, in O(T^2)."""

import numpy as np

from libc.math cimport M_PI, cos, fmax, pow, sin

from .lanes cimport (
    LANES,
    dispatched,
    lane,
    lanes,
    load,
    splat,
    store,
    where_less,
)
from .long_work cimport pause
from .step_products cimport (
    Step,
    accumulate,
    larger,
    resolvable,
    step_at,
    step_product,
    step_residual,
)

cdef enum:
    STRETCH = 4096  # dates between two looks for Ctrl-C; a multiple of LANES


cdef inline double andrews_bandwidth(double rho, double length) noexcept nogil:
    cdef double gap = fmax((1.0 - rho) * (1.0 - rho), 1e-16)
    return fmax(1.3221 * pow(4.0 * rho * rho * length / (gap * gap), 0.2), 1e-8)


cdef inline lanes spectral_weight(
    lanes angle, lanes inverse, lanes sine, lanes cosine
) noexcept nogil:
    cdef lanes z = angle * angle
    # The closed form cancels near zero.
    cdef lanes series = 1.0 + z * (
        -1.0 / 10 + z * (1.0 / 280 + z * (-1.0 / 15120 + z * (1.0 / 1330560)))
    )
    return where_less(
        z, splat(0.04), series, 3.0 * inverse * inverse * (sine * inverse - cosine)
    )


cdef dispatched weigh_products(
    const double[::1] x,
    const double[::1] sums,
    const double[::1] products,
    const double[::1] null_products,
    Py_ssize_t date,
    bint hybrid,
    double *variances,
) noexcept nogil:
    cdef Py_ssize_t lag, length = x.shape[0]
    cdef double angles[LANES]
    cdef double sines[LANES]
    cdef double cosines[LANES]
    cdef int i
    cdef Step step = step_at(sums, length, length, date)
    cdef lanes squares = step_product(sums, length, length, date, &step, 0, products[0])
    cdef lanes floor = resolvable(squares, length)

    # The first-order coefficient, with an intercept. The residuals sum to zero.
    cdef lanes head = step_residual(x, 0, &step)
    cdef lanes tail = step_residual(x, length - 1, &step)
    cdef double share = 1.0 / (length - 1)
    cdef lanes rho = (
        step_product(sums, length, length, date, &step, 1, products[1])
        - share * head * tail
    ) / larger(squares - (1.0 + share) * tail * tail, floor)
    for i in range(LANES):
        angles[i] = 1.2 * M_PI / andrews_bandwidth(lane(rho, i), length)
        sines[i], cosines[i] = sin(angles[i]), cos(angles[i])

    cdef lanes angle = load(angles), inverse = splat(1.0) / angle
    cdef lanes sine = splat(0.0), cosine = splat(1.0)
    cdef lanes weight, own = squares, mixed = squares
    for lag in range(1, length):
        sine, cosine = (
            sine * load(cosines) + cosine * load(sines),
            cosine * load(cosines) - sine * load(sines),
        )
        weight = 2.0 * spectral_weight(
            <double>lag * angle, (1.0 / lag) * inverse, sine, cosine
        )
        own = own + weight * step_product(
            sums, length, length, date, &step, lag, products[lag]
        )
        mixed = mixed + weight * null_products[lag]
    if hybrid:  # which, unlike the plain estimate, can be negative
        own = where_less(floor, mixed, mixed, own)
    store(variances, larger(own, floor) * (1.0 / length))


def spectral_variances(
    const double[:, ::1] residuals,
    const double[:, ::1] products,
    const double[:, ::1] null_products,
    Py_ssize_t first,
    bint hybrid,
    tick=None,
):
    """Return each row's long-run variance for a further break at first..T - first.

    With `first` zero, return one column, for the residuals as they are. `products`
    holds their lagged cross-products, and `null_products` those without any break.
    """
    cdef Py_ssize_t row, i, rows = residuals.shape[0], length = residuals.shape[1]
    if not np.shape(residuals) == np.shape(products) == np.shape(null_products):
        raise ValueError("The products do not match the series.")
    if length < 2 or not 0 <= 2 * first <= length:
        raise ValueError("There is no candidate date.")
    cdef Py_ssize_t dates = length - 2 * first + 1 if first else 1
    result = np.empty((rows, dates + LANES))
    cdef double[:, ::1] variances = result
    cdef double[::1] sums = np.zeros(3 * length + LANES + 1)  # zeros make no step
    with nogil:
        for row in range(rows):
            if first:
                accumulate(residuals[row], sums, length)
            i = 0
            while i < dates:
                weigh_products(
                    residuals[row],
                    sums,
                    products[row],
                    null_products[row],
                    max(first, 1) + i,
                    hybrid,
                    &variances[row, i],
                )
                i += LANES
                if i % STRETCH == 0:
                    with gil:
                        pause(tick, STRETCH)
    return result[:, :dates]
