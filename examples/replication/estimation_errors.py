"""The bias and RMSE of JackknifeAR, in the design that both jackknife papers use."""

from functools import cache
from typing import Any

import numpy as np
from scipy.signal import lfilter

from jkunit import JackknifeAR


@cache
def bias_and_rmse(
    n: int, true_gamma: float, samples: int, trend: str, **options: Any
) -> np.ndarray:
    """Return the two figures in one row, and their Monte Carlo errors in the next.

    The series starts at zero, and has a root of exp(true_gamma / n).
    """
    root = np.exp(true_gamma / n)
    shocks = np.random.default_rng(n).standard_normal((samples, n + 1))
    shocks[:, 0] = 0
    models = (JackknifeAR(y, trend=trend) for y in lfilter([1], [1, -root], shocks))
    errors = np.array([model.fit(**options).persistence for model in models]) - root
    rmse = np.sqrt(np.mean(errors**2))
    spreads = np.array([errors.std(), np.std(errors**2) / (2 * rmse)])
    return np.array([[errors.mean(), rmse], spreads / np.sqrt(samples)])
