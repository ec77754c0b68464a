"""The series on which the unit-root test is measured. Each starts from zero."""

import zlib

import numpy as np
from scipy.signal import lfilter

NULLS = ("iid", "AR .5", "MA -.5", "MA -.8", "vol.", "GARCH", "t(5)")
ALTERNATIVES = ("white noise", "root .5", "local")
DESIGNS = NULLS + ALTERNATIVES
LOCAL_C = {"c": -7.0, "ct": -13.5}
_BURN_IN = 100


def simulate(design: str, n: int, trend: str, samples: int) -> np.ndarray:
    """Return a row for each sample. The seed follows from the cell alone."""
    rng = np.random.default_rng(zlib.crc32(f"{design} {n} {trend}".encode()))
    shape = (samples, _BURN_IN + n)
    errors = rng.standard_t(5, shape) if design == "t(5)" else rng.normal(size=shape)
    if design == "AR .5":
        errors = lfilter([1], [1, -0.5], errors)
    elif design.startswith("MA"):
        errors = lfilter([1, float(design[3:])], [1], errors)
    elif design == "vol.":
        errors[:, _BURN_IN + n // 4 :] /= 4
    elif design == "GARCH":
        variance = np.ones(samples)
        for shocks in errors.T:
            shocks *= np.sqrt(variance)
            variance = 0.05 + 0.1 * shocks**2 + 0.85 * variance
    roots = {"white noise": 0.0, "root .5": 0.5, "local": 1 + LOCAL_C[trend] / n}
    return lfilter([1], [1, -roots.get(design, 1.0)], errors[:, _BURN_IN:])
