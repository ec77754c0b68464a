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


def whiten(series, polynomial, terms):
    """Return one series' squares, effect, drift, norm, gain and residuals."""
    filtered = lag_matrix(polynomial, len(series)) @ series
    columns = terms[:, : len(series)].T
    coefs = np.linalg.lstsq(columns, filtered, rcond=None)[0]
    resid = filtered - columns @ coefs
    level = filtered - columns[:, 0] * np.linalg.lstsq(columns[:, :1], filtered, -1)[0]
    norm, gain = np.linalg.det(columns.T @ columns), level @ level - resid @ resid
    return resid @ resid, coefs[0], coefs[1:].sum(), norm, gain, resid


def recursive_residuals(series, terms):
    errors = np.zeros(len(series))
    for date in range(len(terms), len(series)):
        past, now = terms[:, :date], terms[:, date]
        gain = np.linalg.solve(past @ past.T, now)
        errors[date] = (series[date] - gain @ past @ series[:date]) / np.sqrt(
            1 + gain @ now
        )
    return errors


def lags_of(series, order):
    return np.array([np.eye(len(series), k=-lag) @ series for lag in range(order + 1)])


def difference_covariance(length, d, phi=(), times=1):
    """That of a unit's differences, at an innovation variance of one."""
    dynamics = lag_matrix(np.append(1.0, np.negative(phi)), length)
    loadings = np.diff(
        np.linalg.solve(dynamics, filter_matrix(-d, length)), times, axis=0
    )
    return loadings @ loadings.T


def gls(series, regressors, d, phi=(), times=1):
    """Regress the differences of all units on those of their regressors."""
    covariance = block_diag(
        *(difference_covariance(len(y), d, phi, times) for y in series)
    )
    x = np.concatenate([np.diff(block, times, axis=0) for block in regressors])
    y = np.concatenate([np.diff(block, times) for block in series])
    root = np.linalg.cholesky(covariance)
    return np.linalg.lstsq(*(np.linalg.solve(root, v) for v in (x, y)), rcond=None)[0]


def log_likelihood(series, d, phi=(), variance="unit", regressors=None, times=1):
    """The Gaussian density of the differences, at the most likely variances."""
    if regressors is not None:
        coefs = gls(series, regressors, d, phi, times)
        series = [y - x @ coefs for y, x in zip(series, regressors, strict=True)]
    counts, squares, determinants = np.empty((3, len(series)))
    for unit, y in enumerate(series):
        covariance, changes = (
            difference_covariance(len(y), d, phi, times),
            np.diff(y, times),
        )
        counts[unit] = len(changes)
        squares[unit] = changes @ np.linalg.solve(covariance, changes)
        determinants[unit] = np.linalg.slogdet(covariance)[1]
    variances = squares / counts if variance == "unit" else squares.sum() / counts.sum()
    terms = counts * np.log(2 * np.pi * variances) + determinants + squares / variances
    return -terms.sum() / 2


def design_effect(errors):
    """For a table of units by periods, with more periods than units."""
    products = np.einsum("it,is->its", errors, errors)
    apart = ~np.eye(errors.shape[1], dtype=bool)
    return np.sum(products.sum(axis=0)[apart] ** 2) / np.sum(products[:, apart] ** 2)


def two_step_objective(series, d, bandwidth, powers=1):
    """Shimotsu (2010, sections 3 and 4), for one series."""
    time = np.arange(len(series))
    resid = series - np.polyval(np.polyfit(time, series, powers - 1), time)
    weight = 1.0 if d <= 0.5 else 0.0 if d >= 0.75 else (1 + np.cos(4 * np.pi * d)) / 2
    filtered = filter_matrix(d, len(series)) @ (resid - (1 - weight) * resid[0])
    frequencies = 2 * np.pi * np.arange(1, bandwidth + 1) / len(series)
    power = np.abs(np.exp(1j * np.outer(frequencies, time)) @ filtered) ** 2
    return np.log(power.mean()) - 2 * d * np.log(frequencies).mean()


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


def most_likely(table, variance, times=1):
    return lowest(lambda d: -log_likelihood(table.T, d, (), variance, None, times))


if __name__ == "__main__":
    gdp = load_pwt().pivot(index="year", columns="isocode").to_numpy()
    firms = grunfeld.load_pandas().data.pivot(index="year", columns="firm")
    for name, y in [("PWT", gdp), ("Grunfeld", np.log(firms["invest"].to_numpy()))]:
        for effects, z in [("unit", y), ("time", y - y.mean(axis=1, keepdims=True))]:
            for variance in ("common", "unit"):
                print(name, effects, variance, most_likely(z, variance))
            print(name, effects, "unit trends", most_likely(z, "unit", 2))
    for method in ("uncorrected", "fixed_effects", "difference"):
        print("PWT", method, lowest(lambda d, m=method: sum_of_squares(m, gdp, d)))
