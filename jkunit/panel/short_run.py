"""The autoregressive polynomial that is most likely at a given d."""

from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from jkunit._cext.short_run import PolynomialLine, lag_moments
from jkunit.base.arrays import Floats
from jkunit.panel.units import NO_DYNAMICS, Units

# A root of exactly one would be the same model as d + 1.
LARGEST_PARTIAL = 0.999

# Closest together near -1 and 1, where the likelihood turns fastest.
_SCAN = (LARGEST_PARTIAL * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 17))).tolist()
_MOST_SWEEPS = 100
_TOLERANCE = 1e-9


def lag_polynomial(partials: Floats) -> Floats:
    """Turn partial autocorrelations into (1, -phi_1, ..., -phi_p): Durbin-Levinson."""
    polynomial = np.zeros(len(partials) + 1)
    polynomial[0] = 1.0
    for lag, partial in enumerate(partials, start=1):
        polynomial[1 : lag + 1] -= partial * polynomial[lag - 1 :: -1]
    return polynomial


def best_partials(
    units: Units, values: Floats, d: float, order: int, pooled: bool
) -> Floats:
    """Maximise the likelihood over the partial autocorrelations, one at a time.

    They keep the polynomial stationary, it is linear in each, and their estimates
    are nearly uncorrelated, so that few sweeps are needed.
    """
    resid = units.whiten(values, d, NO_DYNAMICS, keep_resid=True).resid
    moments = lag_moments(resid, units.edges, units.constant(d, NO_DYNAMICS), order)
    partials = np.zeros(order)
    for _ in range(_MOST_SWEEPS if order > 1 else 1):
        before = partials.copy()
        for lag in range(order):
            partials[lag] = 0.0
            origin = lag_polynomial(partials)
            partials[lag] = 1.0
            direction = lag_polynomial(partials) - origin
            partials[lag] = _lowest_point(
                PolynomialLine(moments, origin, direction, units.differences, pooled)
            )
        if np.abs(partials - before).max() < _TOLERANCE:
            break
    return partials


def _lowest_point(line: PolynomialLine) -> float:
    slopes = [(r, line.slope(r)) for r in _SCAN]
    minima = [
        brentq(line.slope, left, right, disp=False)
        for (left, falling), (right, rising) in pairwise(slopes)
        if falling < 0 <= rising
    ]
    return min([*minima, _SCAN[0], _SCAN[-1]], key=line.value)
