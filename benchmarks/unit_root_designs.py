"""The series on which the unit-root test is measured."""

import zlib

import numpy as np
from scipy.signal import lfilter

NULLS = (
    "iid",
    "AR .5",
    "MA -.5",
    "MA -.8",
    "vol.",
    "GARCH",
    "t(5)",
    "drift",
    "outlier",
)
ALTERNATIVES = ("white noise", "root .5", "local", "stationary start", "far start")
DESIGNS = NULLS + ALTERNATIVES
LOCAL_C = {"c": -7.0, "ct": -13.5}
_BURN_IN = 100


def _generator(*cell: object) -> np.random.Generator:
    """The seed follows from the cell alone."""
    return np.random.default_rng(zlib.crc32(" ".join(map(str, cell)).encode()))


def started_at(
    distance: float | np.ndarray, root: float, errors: np.ndarray
) -> np.ndarray:
    """Start `distance` of the series' own standard deviations from its mean."""
    errors = errors.copy()
    errors[:, 0] = distance / np.sqrt(1 - root**2)
    return lfilter([1], [1, -root], errors)


def simulate(design: str, n: int, trend: str, samples: int) -> np.ndarray:
    """Return a row for each sample. Unless its name says otherwise, it starts at 0."""
    rng, shape = _generator(design, n, trend), (samples, _BURN_IN + n)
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
    elif design == "drift":
        errors += 0.5
    errors = errors[:, _BURN_IN:]
    if design.endswith("start"):
        return started_at(4 if design == "far start" else errors[:, 0], 0.8, errors)
    roots = {"white noise": 0.0, "root .5": 0.5, "local": 1 + LOCAL_C[trend] / n}
    series = lfilter([1], [1, -roots.get(design, 1.0)], errors)
    if design == "outlier":
        series[np.arange(samples), rng.integers(n, size=samples)] += 10
    return series
