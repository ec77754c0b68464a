"""Tests for serial correlation that the model has not captured."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from jkunit.base.arrays import Floats
from jkunit.panel.covariance import polynomial_of
from jkunit.panel.criteria import STEP
from jkunit.panel.units import Units

_SPARE_LAGS = 3  # beyond one for each estimated parameter
_SCORED_LAGS = 15  # likewise; it takes many to tell a lag from a change in d


class Portmanteau(NamedTuple):
    first_autocorrelation: float
    stat: float
    lags: int
    df: int


def _innovations(units: Units, path: Floats, dynamics: Floats) -> Floats:
    d, polynomial = float(dynamics[0]), polynomial_of(dynamics)
    fit = units.whiten(path, d, polynomial, keep_resid=True)
    return units.innovations(fit, d, polynomial)


class _Autocorrelations(NamedTuple):
    first: float
    scores: Floats  # standard normal, by lag
    weights: Floats  # what turned sums of products into scores
    basis: Floats  # of what a change in the estimates does to the scores

    def net(self, values: Floats) -> Floats:
        return values - self.basis @ (self.basis.T @ values)


def _autocorrelations(
    units: Units, path: Floats, dynamics: Floats, most_lags: int
) -> _Autocorrelations:
    lags = min(most_lags, units.longest - units.n_terms - 1)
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
    first = float(observed[0]) / units.total_differences
    return _Autocorrelations(first, weights * observed, weights, basis)


def portmanteau(units: Units, path: Floats, dynamics: Floats) -> Portmanteau:
    """Sum the squared autocorrelations, net of what a change in the estimates does."""
    found = _autocorrelations(units, path, dynamics, len(dynamics) + _SPARE_LAGS)
    rest, lags = found.net(found.scores), len(found.scores)
    return Portmanteau(found.first, float(rest @ rest), lags, lags - len(dynamics))


def next_lag_score(units: Units, path: Floats, dynamics: Floats) -> float:
    """Return the squared score statistic for one more autoregressive lag.

    Against that, the usual fault, it has far more power than the portmanteau test.
    """
    found = _autocorrelations(units, path, dynamics, len(dynamics) + _SCORED_LAGS)
    impulse = np.arange(1, len(found.scores) + 1) == len(dynamics)
    response = lfilter([1.0], polynomial_of(dynamics), impulse)
    direction = found.net(response / found.weights)
    variance = max(float(direction @ direction), 1e-300)
    return float(direction @ found.scores) ** 2 / variance
