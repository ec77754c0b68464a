"""The jackknife methods, and the weights that each gives the full sample and blocks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.polynomial import chebyshev

from jkunit.base.arrays import Floats
from jkunit.base.options import check_choice, check_integer, check_number
from jkunit.tsa.blocks import MAX_BLOCKS
from jkunit.tsa.jackknife_moments import limit_biases, limit_covariance

MethodName = Literal[
    "ols", "standard", "adjusted", "bias_optimal", "min_variance", "two_step"
]

MAX_GAMMA = 3.0  # from about 4 on, the weights explode
# Further down the moments lose digits, and the weights have all but converged.
_LOWEST_GAMMA = -1e6
_LOWEST_GAMMA_PER_BLOCK = -500.0  # for covariances, which lose them sooner
_INTERPOLATION_DEGREE = 32


def standard_weights(block_lengths: np.ndarray) -> Floats:
    """Weighting blocks by length cancels a bias of order 1/n exactly."""
    m = len(block_lengths)
    return np.concatenate([[m], -block_lengths / block_lengths.sum()]) / (m - 1)


@lru_cache(maxsize=256)
def _bias_optimal(m: int, gamma: float) -> Floats:
    """Chambers and Kyriacou 2010, Theorem 2."""
    biases = limit_biases(m, max(gamma, _LOWEST_GAMMA))
    on_blocks = biases[0] / (biases[0] - biases[1:].mean())
    return np.array([1 - on_blocks, *[on_blocks / m] * m])


@lru_cache(maxsize=256)
def _min_variance(m: int, gamma: float) -> Floats:
    """Stoykov 2017, section 3: least variance among the weights that cancel bias."""
    gamma = max(gamma, _LOWEST_GAMMA_PER_BLOCK * m)
    constraints = np.array([np.ones(m + 1), limit_biases(m, gamma)])
    system = np.block(
        [[limit_covariance(m, gamma), constraints.T], [constraints, np.zeros((2, 2))]]
    )
    return np.linalg.solve(system, np.eye(m + 3)[m + 1])[: m + 1]


def _interpolation_range(m: int) -> tuple[float, float]:
    return np.arcsinh(_LOWEST_GAMMA_PER_BLOCK * m / 2), np.arcsinh(MAX_GAMMA / 2)


@lru_cache(maxsize=MAX_BLOCKS)
def _min_variance_series(m: int) -> Floats:
    """Expand the weights in Chebyshev polynomials of arcsinh(gamma / 2)."""
    low, high = _interpolation_range(m)
    nodes = chebyshev.chebpts2(_INTERPOLATION_DEGREE + 1)
    gammas = 2 * np.sinh(low + (high - low) * (nodes + 1) / 2)
    weights = [_min_variance.__wrapped__(m, gamma) for gamma in gammas]
    return np.asarray(chebyshev.chebfit(nodes, weights, _INTERPOLATION_DEGREE), float)


def two_step_weights(m: int, gamma: Floats | float) -> Floats:
    """Interpolate the min_variance weights: a row for each gamma, capped at 3."""
    low, high = _interpolation_range(m)
    place = np.clip(2 * (np.arcsinh(gamma / 2) - low) / (high - low) - 1, -1, 1)
    angles = np.multiply.outer(np.arccos(place), np.arange(_INTERPOLATION_DEGREE + 1))
    return np.cos(angles) @ _min_variance_series(m)


def estimated_gamma(level_slope: Floats | float, rows: Floats | int) -> Floats:
    """Return n log(rho), at most MAX_GAMMA, and minus infinity unless rho > 0."""
    with np.errstate(divide="ignore"):
        return np.minimum(rows * np.log1p(np.maximum(level_slope, -1)), MAX_GAMMA)


@dataclass(frozen=True)
class Method:
    description: str
    # From m and gamma. Without them, the lagged level gets the standard weights.
    level_weights: Callable[[int, float], Floats] | None = None
    near_unit_root: bool = False  # its theory has no deterministic term or regressor
    takes_gamma: bool = False


METHODS = {
    "ols": Method("least squares"),
    "standard": Method("standard jackknife"),
    "adjusted": Method("jackknife on restarted blocks", None, True),
    "bias_optimal": Method("bias-optimal jackknife", _bias_optimal, True, True),
    "min_variance": Method("minimum-variance jackknife", _min_variance, True, True),
    "two_step": Method("two-step jackknife", two_step_weights, True),
}


def check_gamma(gamma: object) -> float:
    return check_number("gamma", gamma, highest=MAX_GAMMA)


def jackknife_weights(method: MethodName, m: int, gamma: float = 0.0) -> Floats:
    """Return the weights of the full-sample estimate and of each block's.

    Parameters
    ----------
    method : str
        ``"standard"``, ``"adjusted"``, ``"bias_optimal"``, ``"min_variance"`` or
        ``"two_step"``, as in `JackknifeAR.fit`. ``"ols"`` has the single weight 1.
    m : int
        The number of equally long blocks, from 2 to 100.
    gamma : float
        The root is exp(gamma / n). At most 3. The standard weights do not depend on
        it, and for ``"two_step"`` it stands for the first step's estimate.

    Returns
    -------
    ndarray
        m + 1 signed weights that sum to one, the full sample's first.

    References
    ----------
    Chambers, M. J. and Kyriacou, M. (2010). Jackknife bias reduction in the presence
    of a unit root.

    Stoykov, M. (2017). Optimal jackknife estimation of local to unit root models.

    See Also
    --------
    JackknifeAR.fit : Applies these weights.

    Examples
    --------
    >>> from jkunit import jackknife_weights
    >>> jackknife_weights("min_variance", 2).round(4)
    array([ 2.8592, -0.6694, -1.1898])
    """
    level_weights = METHODS[check_choice("method", method, METHODS)].level_weights
    m, gamma = check_integer("m", m, 2, MAX_BLOCKS), check_gamma(gamma)
    if method == "ols":
        return np.ones(1)
    if level_weights is None:
        return standard_weights(np.ones(m))
    return level_weights(m, gamma).copy()
