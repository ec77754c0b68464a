"""A portmanteau test for serial correlation that the model has not captured."""

from typing import NamedTuple

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.panel.covariance import polynomial_of
from jkunit.panel.criteria import STEP
from jkunit.panel.units import Units

_SPARE_LAGS = 3  # beyond one for each estimated parameter


class Portmanteau(NamedTuple):
    first_autocorrelation: float
    stat: float
    lags: int
    df: int


def _innovations(units: Units, path: Floats, dynamics: Floats) -> Floats:
    d, polynomial = float(dynamics[0]), polynomial_of(dynamics)
    fit = units.whiten(path, d, polynomial, keep_resid=True)
    return units.innovations(fit, d, polynomial)


def portmanteau(units: Units, path: Floats, dynamics: Floats) -> Portmanteau:
    """Sum the squared autocorrelations, net of what a change in the estimates does."""
    lags = min(len(dynamics) + _SPARE_LAGS, units.longest - units.n_terms - 1)
    ages = units.ages()

    def products(errors: Floats, lag: int) -> Floats:
        return errors[lag:] * errors[:-lag] * (ages[lag:] > lag)

    def sums(errors: Floats) -> Floats:
        return np.array([products(errors, lag).sum() for lag in range(1, lags + 1)])

    errors = _innovations(units, path, dynamics)
    spreads = [np.linalg.norm(products(errors, lag)) for lag in range(1, lags + 1)]
    weights = 1 / np.maximum(spreads, 1e-8)
    observed = sums(errors)
    changes = [
        weights * (sums(_innovations(units, path, dynamics + step)) - observed)
        for step in STEP * np.eye(len(dynamics))
    ]
    basis = np.linalg.qr(np.transpose(changes))[0]
    rest = weights * observed - basis @ (basis.T @ (weights * observed))
    first = float(observed[0]) / units.total_differences
    return Portmanteau(first, float(rest @ rest), lags, lags - len(dynamics))
