"""A series around its least-squares mean or linear trend."""

from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.tsa.segments import to_unit_scale


@dataclass(frozen=True)
class Detrended:
    params: Floats  # one for each power of time, which counts from 1
    residuals: Floats  # divided by `scale`, so that the largest is near one
    scale: float


def detrend(values: Floats, powers: int) -> Detrended:
    """Remove nothing, a constant, or a trend too, for `powers` of 0, 1 or 2."""
    # Measured from the first value, so that a high level costs no digits.
    origin = values[0] if powers else 0.0
    (rest,), size = to_unit_scale(values - origin)
    time = np.arange(len(rest)) - (len(rest) - 1) / 2
    mean = rest.mean() if powers else 0.0
    slope = time @ rest / (time @ time) if powers == 2 else 0.0
    (residuals,), spread = to_unit_scale(rest - mean - slope * time)
    constant = origin + size * (mean + slope * (time[0] - 1))
    params = np.array([constant, size * slope])[:powers]
    return Detrended(params, residuals, size * spread)
