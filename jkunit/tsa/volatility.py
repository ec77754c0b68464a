"""Weights that even out a changing variance."""

import math

import numpy as np
from scipy import ndimage

from jkunit.base.arrays import Floats

_VARIANCE_FLOOR = 0.02  # of the mean variance, so that a flat stretch cannot rule


def inverse_volatility(squares: Floats, window: int) -> Floats:
    """Return one over the root of a moving average, of squares whose mean is one."""
    local = ndimage.uniform_filter1d(squares, window)
    return 1 / np.sqrt(np.maximum(local, 0) + _VARIANCE_FLOOR)


def smooth_weights(shocks: Floats) -> Floats:
    """Weigh shocks with a mean square of one, over 21 dates in a sample of 100."""
    return inverse_volatility(shocks**2, max(2 * math.isqrt(len(shocks)) + 1, 15))
