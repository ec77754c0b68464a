"""The roots of an autoregression."""

import math

import numpy as np

from jkunit.base.arrays import Floats


def largest_root(coefficients: Floats) -> float:
    """Return the modulus at which the autoregression's response grows or decays."""
    if len(coefficients) <= 1:
        return float(np.abs(coefficients).sum())
    companion = np.eye(len(coefficients), k=-1)
    companion[0] = coefficients
    return float(np.abs(np.linalg.eigvals(companion)).max())


def shrink_roots(
    coefficients: Floats, most: float, *, stepwise: bool = False
) -> Floats:
    """Shrink all roots in proportion, if the largest has a modulus above `most`.

    It lands on `most`, or if `stepwise`, below it after whole steps of that factor.
    """
    largest = largest_root(coefficients)
    if largest <= most:
        return coefficients
    factor = most / largest
    if stepwise:
        factor = most ** (math.floor(math.log(factor) / math.log(most)) + 1)
    return coefficients * factor ** np.arange(1, len(coefficients) + 1)
