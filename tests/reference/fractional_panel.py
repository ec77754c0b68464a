"""The fractional filter and the panel's likelihood, from dense matrices.

Run as a script, it prints the estimates that tests/panel pins.
"""

import numpy as np
from scipy.linalg import block_diag, toeplitz
from scipy.optimize import minimize_scalar
from scipy.special import binom
from statsmodels.datasets import grunfeld

from jkunit.datasets import load_pwt


def weights(d, length):
    """The binomial series of (1 - L)^d."""
    lags = np.arange(length)
    if d < 0:
        return binom(lags - d - 1, lags)
    return (-1.0) ** lags * binom(d, lags)


def lag_matrix(polynomial, length):
    column = np.zeros(length)
    column[: len(polynomial)] = polynomial[:length]
    return np.tril(toeplitz(column))


def filter_matrix(d, length):
    return lag_matrix(weights(d, length), length)


def whiten(series, polynomial, constant):
    """Return the sum of squares, effect, norm and residuals of one series."""
    filtered = lag_matrix(polynomial, len(series)) @ series
    column = constant[: len(series), None]
    effect = np.linalg.lstsq(column, filtered, rcond=None)[0]
    resid = filtered - column @ effect
    return resid @ resid, effect[0], np.sum(column**2), resid


def lags_of(series, order):
    return np.array([np.eye(len(series), k=-lag) @ series for lag in range(order + 1)])


def difference_covariance(length, d, phi=()):
    """That of a unit's first differences, at an innovation variance of one."""
    dynamics = lag_matrix(np.append(1.0, np.negative(phi)), length)
    loadings = np.diff(np.linalg.solve(dynamics, filter_matrix(-d, length)), axis=0)
    return loadings @ loadings.T


def gls(series, regressors, d, phi=()):
    """Regress the differences of all units on those of their regressors."""
    covariance = block_diag(*(difference_covariance(len(y), d, phi) for y in series))
    x = np.concatenate([np.diff(block, axis=0) for block in regressors])
    y = np.concatenate([np.diff(block) for block in series])
    root = np.linalg.cholesky(covariance)
    return np.linalg.lstsq(*(np.linalg.solve(root, v) for v in (x, y)), rcond=None)[0]


def log_likelihood(series, d, phi=(), variance="unit", regressors=None):
    """The Gaussian density of the differences, at the most likely variances."""
    if regressors is not None:
        coefs = gls(series, regressors, d, phi)
        series = [y - x @ coefs for y, x in zip(series, regressors, strict=True)]
    counts, squares, determinants = np.empty((3, len(series)))
    for unit, y in enumerate(series):
        covariance, changes = difference_covariance(len(y), d, phi), np.diff(y)
        counts[unit] = len(changes)
        squares[unit] = changes @ np.linalg.solve(covariance, changes)
        determinants[unit] = np.linalg.slogdet(covariance)[1]
    variances = squares / counts if variance == "unit" else squares.sum() / counts.sum()
    terms = counts * np.log(2 * np.pi * variances) + determinants + squares / variances
    return -terms.sum() / 2


def sum_of_squares(method, table, d):
    """The objectives of Robinson and Velasco (2013, sections 2.1 to 2.3)."""
    length = len(table)
    if method == "difference":
        return np.sum((filter_matrix(d - 1, length - 1) @ np.diff(table, axis=0)) ** 2)
    filtered = filter_matrix(d, length) @ table
    if method == "uncorrected":
        return np.sum(filtered**2)
    constant = filter_matrix(d, length) @ np.ones((length, 1))
    return np.linalg.lstsq(constant, filtered, rcond=None)[1].sum()


def lowest(function, bounds=(0.2, 1.8)):
    options = {"xatol": 1e-8}
    return minimize_scalar(function, bounds=bounds, method="bounded", options=options).x


def most_likely(table, variance):
    return lowest(lambda d: -log_likelihood(table.T, d, (), variance))


if __name__ == "__main__":
    gdp = load_pwt().pivot(index="year", columns="isocode").to_numpy()
    firms = grunfeld.load_pandas().data.pivot(index="year", columns="firm")
    for name, y in [("PWT", gdp), ("Grunfeld", np.log(firms["invest"].to_numpy()))]:
        for effects, z in [("unit", y), ("time", y - y.mean(axis=1, keepdims=True))]:
            for variance in ("common", "unit"):
                print(name, effects, variance, most_likely(z, variance))
    for method in ("uncorrected", "fixed_effects", "difference"):
        print("PWT", method, lowest(lambda d, m=method: sum_of_squares(m, gdp, d)))
