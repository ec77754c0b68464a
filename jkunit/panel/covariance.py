"""Covariances of the memory parameters and of the regression coefficients."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter
from statsmodels.tools.numdiff import approx_hess3

from jkunit.base.arrays import Floats
from jkunit.panel.criteria import STEP, Criterion
from jkunit.panel.design import Design
from jkunit.panel.units import Units, Whitened

FEWEST_EFFECTIVE_CLUSTERS = 15
_WORST_CONDITION = 1e-10


def polynomial_of(dynamics: Floats) -> Floats:
    """Return the lag polynomial of (d, phi_1, ..., phi_p)."""
    return np.append(1.0, -dynamics[1:])


def limit_information(units: Units, dynamics: Floats) -> Floats:
    """Return the large-T information, with each unit's sums cut off at its own T.

    For d alone it is T times the sum of t^-2 (Robinson and Velasco 2013, section 5).
    """
    lags = np.arange(1, units.longest)
    impulses = np.eye(len(dynamics) - 1, len(lags))
    responses = [lfilter([1.0], polynomial_of(dynamics), row) for row in impulses]
    derivatives = np.array([1 / lags, *responses])
    by_length = np.bincount(units.lengths - 1, units.differences).astype(float)
    weights = np.cumsum(by_length[::-1])[::-1][1:]
    return (derivatives * weights) @ derivatives.T


def information(
    criterion: Criterion, dynamics: Floats, *, observed: bool, first: int = 0
) -> Floats:
    """Return the information on `dynamics[first:]`.

    It is the criterion's curvature if `observed` and at a proper minimum.
    """

    def value(free: Floats) -> float:
        point = np.append(dynamics[:first], free)
        return criterion.total(criterion.terms(float(point[0]), polynomial_of(point)))

    if observed:
        curvature = approx_hess3(dynamics[first:], value, STEP) / 2
        eigenvalues = np.linalg.eigvalsh(curvature)
        if eigenvalues[0] > _WORST_CONDITION * abs(eigenvalues[-1]):
            return curvature
    return limit_information(criterion.design.units, dynamics)[first:, first:]


def dynamics_covariance(
    criterion: Criterion, dynamics: Floats, *, from_curvature: bool, cluster: bool
) -> Floats:
    """Return the covariance of d and the autoregressive coefficients."""

    def terms(point: Floats) -> Floats:
        return criterion.terms(float(point[0]), polynomial_of(point))

    matrix = information(criterion, dynamics, observed=from_curvature)
    inverse = np.asarray(np.linalg.pinv(matrix, hermitian=True), float)
    if not cluster:
        return inverse
    steps = STEP * np.eye(len(dynamics))
    scores = [criterion.scores(terms(dynamics - h), terms(dynamics + h)) for h in steps]
    return _clustered(inverse @ np.array(scores) / 2)


def _clustered(influences: Floats) -> Floats:
    count = influences.shape[1]
    return influences @ influences.T * (count / (count - 1))


class CoefficientCovariance(NamedTuple):
    matrix: Floats
    df: int
    clustered: bool


def coefficient_covariance(
    design: Design, regressors: Floats, fit: Whitened, *, cluster: bool
) -> CoefficientCovariance:
    """Cluster by unit if asked to, or if every coefficient draws on enough units.

    Otherwise each unit's errors are taken as white noise with its own variance:
    clustering gives a regressor that moves in one unit only a variance near zero.
    """
    units = design.units
    weights = np.linalg.pinv(regressors.T)
    shares = units.sums(weights**2)
    shares /= shares.sum(axis=1, keepdims=True)
    if cluster or 1 / (shares**2).sum(axis=1).max() >= FEWEST_EFFECTIVE_CLUSTERS:
        matrix = _clustered(units.sums(weights * fit.resid))
        return CoefficientCovariance(matrix, len(units) - 1, True)
    df = design.free_differences
    variances = fit.squares / units.differences * (units.total_differences / df)
    matrix = (weights * units.spread(variances)) @ weights.T
    return CoefficientCovariance(matrix, max(df - 1, 1), False)
