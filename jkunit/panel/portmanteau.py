"""A portmanteau test for serial correlation that the model has not captured."""

from typing import NamedTuple

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.panel.covariance import polynomial_of
from jkunit.panel.criteria import SMALLEST_SQUARES, STEP
from jkunit.panel.units import Units

_SPARE_LAGS = 3  # beyond one for each estimated parameter


class Portmanteau(NamedTuple):
    first_autocorrelation: float
    stat: float
    lags: int
    df: int


def innovations(units: Units, path: Floats, dynamics: Floats) -> Floats:
    """Return one-step forecast errors of variance one, and zero where a unit starts.

    Residuals will not do: estimating an effect correlates them by about -1 / T, which
    is significant in any wide panel.
    """
    d, polynomial = float(dynamics[0]), polynomial_of(dynamics)
    fit = units.whiten(path, d, polynomial, keep_resid=True)
    deviations = np.sqrt((fit.squares + SMALLEST_SQUARES) / units.differences)
    resid = fit.resid / units.spread(deviations)
    constant, ages = units.constant(d, polynomial), units.ages()
    norms = np.cumsum(constant**2)
    earlier_norms = np.append(1.0, norms[:-1])
    products = constant[ages] * resid
    earlier = np.cumsum(products) - products
    earlier -= units.spread(earlier[units.firsts])
    errors = resid - (constant / earlier_norms)[ages] * earlier
    errors *= np.sqrt(earlier_norms / norms)[ages]
    errors[units.firsts] = 0.0
    return errors


def portmanteau(units: Units, path: Floats, dynamics: Floats) -> Portmanteau:
    """Sum the squared autocorrelations, net of what a change in the estimates does."""
    lags = min(len(dynamics) + _SPARE_LAGS, units.longest - 2)
    ages = units.ages()

    def products(errors: Floats, lag: int) -> Floats:
        return errors[lag:] * errors[:-lag] * (ages[lag:] > lag)

    def sums(errors: Floats) -> Floats:
        return np.array([products(errors, lag).sum() for lag in range(1, lags + 1)])

    errors = innovations(units, path, dynamics)
    spreads = [np.linalg.norm(products(errors, lag)) for lag in range(1, lags + 1)]
    weights = 1 / np.maximum(spreads, 1e-8)
    observed = sums(errors)
    changes = [
        weights * (sums(innovations(units, path, dynamics + step)) - observed)
        for step in STEP * np.eye(len(dynamics))
    ]
    basis = np.linalg.qr(np.transpose(changes))[0]
    rest = weights * observed - basis @ (basis.T @ (weights * observed))
    first = float(observed[0]) / units.total_differences
    return Portmanteau(first, float(rest @ rest), lags, lags - len(dynamics))
