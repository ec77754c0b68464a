"""Steps that partly reverse, e(t) - reversal e(t - 1), as part of a sieve."""

import numpy as np

from jkunit.base.arrays import Floats

_MA_TERMS = 12  # of the MA term's autoregression: at 0.6, the rest sum to 0.003


def with_reversal(coefficients: Floats, reversal: float) -> Floats:
    """Put the MA term back into an autoregression that was fitted without it."""
    inverse = reversal ** np.arange(1 + _MA_TERMS * bool(reversal))
    return -np.convolve([1.0, *-coefficients], inverse)[1:]
