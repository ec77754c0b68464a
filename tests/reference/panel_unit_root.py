"""A panel unit's sieve and its paths, straight from the formulas."""

import numpy as np

from jkunit.bootstrap.sieve import bias_matrix
from tests.reference import autoregression as ar
from tests.reference.unit_root import detrend


def best_by_aic(lagged, response, fewest):
    fits = [lagged[:, :k] for k in range(fewest, lagged.shape[1] + 1)]
    squares = [
        np.sum((response - x @ ar.least_squares(x, response)) ** 2) for x in fits
    ]
    return int(np.argmin(len(response) * np.log(squares) + 2 * np.arange(len(fits))))


def lagged_columns(x, order):
    return (
        np.array([x[order - j : len(x) - j] for j in range(1, order + 1)])
        .reshape(order, len(x) - order)
        .T
    )


def reversing_unit_paths(y, terms, most, weigh, signs):
    """For a walk whose steps partly reverse. The MA term is cut off at 12 lags."""
    steps = np.diff(y) - (terms == 2) * np.diff(y).mean()
    x = steps * weigh(steps / np.sqrt(np.mean(steps**2)))

    def undo(theta):
        return np.convolve(x, theta ** np.arange(len(x)))[: len(x)]

    theta = min(np.arange(2, 17) / 20, key=lambda theta: np.sum(undo(theta) ** 2))
    phi = corrected_lags(undo(theta), terms, most)
    return paths(steps, -np.convolve([1, *-phi], theta ** np.arange(13))[1:], signs)


def unit_paths(y, terms, most, weigh, signs):
    """For a constant or a trend. `weigh` gives the volatility weights of the steps."""
    steps = np.diff(y) - (terms == 2) * np.diff(y).mean()
    weights = weigh(steps / np.sqrt(np.mean(steps**2)))
    steady = np.append(0, np.cumsum(steps * weights))
    fixed, lagged, response = ar.design(steady, most, terms)
    order = best_by_aic(np.hstack([fixed, lagged]), response, terms + 1)
    parts = ar.design(steady, order, terms)
    t, point = ar.level_t(*parts), {1: -2.86154, 2: -3.41049}[terms]  # MacKinnon 2010
    if t < point:
        pull = ar.slopes(*parts)[0] * np.sqrt(1 - (point / t) ** 2)
        steps = steps - pull * detrend(y, terms, gls=False)[:-1]
    return paths(steps, corrected_lags(steps * weights, terms, most), signs)


def corrected_lags(x, terms, most):
    order = best_by_aic(lagged_columns(x, most), x[most:], 0)
    phi = ar.least_squares(lagged_columns(x, order), x[order:])
    return phi + bias_matrix(order, terms - 2) @ np.append(1, phi) / (len(x) - order)


def paths(steps, phi, signs):
    order = len(phi)
    shocks = np.append(0, np.convolve(steps, [1, *-phi])[: len(steps)])
    start = np.zeros(order + 1)
    return [ar.path(np.append(0, phi), start, s * shocks)[order + 1 :] for s in signs]
