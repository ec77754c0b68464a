"""Covariances of the memory parameters and of the regression coefficients."""

from typing import Literal, NamedTuple

import numpy as np
from scipy.signal import lfilter
from statsmodels.tools.numdiff import approx_hess3

from jkunit.base.arrays import Floats
from jkunit.panel.criteria import STEP, Criterion
from jkunit.panel.dependence import positive_part, shared_covariance
from jkunit.panel.design import Design
from jkunit.panel.units import Units, Whitened

CovType = Literal["nonrobust", "cluster", "cross_dependent"]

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
        design = criterion.design
        if first and not design.has_regression:  # then no pass over the data is needed
            likelihood = criterion.short_run(design.paths[0], float(dynamics[0]))
            curvature = likelihood.curvature(polynomial_of(dynamics)) / 2
        else:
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
    design: Design, regressors: Floats, fit: Whitened, cov_type: CovType
) -> CoefficientCovariance:
    """Cluster by unit if asked to, or if every coefficient draws on enough units.

    Otherwise each unit's errors are taken as white noise with its own variance:
    clustering gives a regressor that moves in one unit only a variance near zero.
    """
    units = design.units
    weights = np.asarray(np.linalg.pinv(regressors.T), float)
    shares = units.sums(weights**2)
    shares /= shares.sum(axis=1, keepdims=True)
    effective = 1 / (shares**2).sum(axis=1).max()
    clustered = bool(cov_type == "cluster" or effective >= FEWEST_EFFECTIVE_CLUSTERS)
    if clustered:
        matrix, df = _clustered(units.sums(weights * fit.resid)), len(units) - 1
        correction = len(units) / df
    else:
        correction = units.total_differences / design.free_differences
        variances = fit.squares / units.differences * correction
        matrix = (weights * units.spread(variances)) @ weights.T
        df = max(design.free_differences - 1, 1)
    if cov_type != "cross_dependent" or design.layout is None or len(units) == 1:
        return CoefficientCovariance(matrix, df, clustered)

    free = (units.ages() >= units.n_terms).astype(float)
    shared, periods = shared_covariance(design.layout, weights, fit.resid, free)
    if design.calendar:  # the correction has allowed for what time effects induce
        shared -= matrix * (1 - 1 / correction)
    added = positive_part(shared, weights)
    matrix = matrix + added
    share = float(np.max(added.diagonal() / np.maximum(matrix.diagonal(), 1e-300)))
    df = round(1 / ((1 - share) ** 2 / df + share**2 / (periods - 1)))  # Satterthwaite
    return CoefficientCovariance(
        matrix, max(min(df, design.free_differences), 1), clustered
    )
