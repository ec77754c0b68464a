"""What an autoregression's lag coefficients imply for a shock."""

import math

import numpy as np
from scipy import signal

from jkunit.base.arrays import Floats
from jkunit.tsa.roots import largest_root

_LONGEST_TRACE = 2**17  # past this horizon, the largest root alone sets the decay
_ONE = 1 - 1e-12  # a root that was set to 1 comes back with rounding


def run_forward(coefficients: Floats, recent: Floats, inputs: Floats) -> Floats:
    """Continue a series from its `recent` values, oldest first, adding `inputs`."""
    if not len(coefficients):
        return inputs
    polynomial = np.append(1.0, -coefficients)
    state = signal.lfiltic([1.0], polynomial, recent[::-1])
    return signal.lfilter([1.0], polynomial, inputs, zi=state)[0]


def impulse_responses(coefficients: Floats, count: int) -> Floats:
    """Return the response at horizons 0 to `count` - 1."""
    return signal.lfilter([1.0], np.append(1.0, -coefficients), np.eye(1, count)[0])


def half_life(coefficients: Floats) -> float:
    """Return the last horizon at which the response falls through one half.

    Between whole horizons the response decays geometrically, so that one lag gives
    the usual log(1/2) / log(rho).
    """
    if coefficients.sum() >= _ONE or (root := largest_root(coefficients)) >= _ONE:
        return math.inf
    if len(coefficients) == 1:
        return math.log(0.5) / math.log(root) if coefficients[0] > 0 else 0.0
    count = 256
    while True:
        responses = impulse_responses(coefficients, count)
        spent = root**count < 1e-3 and np.abs(responses[count // 2 :]).max() < 0.5
        if spent or count >= _LONGEST_TRACE:
            break
        count *= 8
    last = int(np.flatnonzero(responses >= 0.5)[-1])
    decay = responses[last + 1] / responses[last] if last + 1 < count else root
    if decay <= 0:
        return float(last)
    return last + math.log(0.5 / responses[last]) / math.log(decay)
