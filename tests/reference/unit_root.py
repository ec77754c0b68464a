"""The jackknife ADF statistic and its sieve, straight from the formulas."""

import numpy as np

from jkunit import jackknife_weights
from tests.reference import autoregression as ar


def detrend(y, terms, gls):
    z = ar.deterministic(0, len(y), terms)
    a = 1 + {0: 0, 1: -7, 2: -13.5}[terms] / len(y) if gls else 0
    quasi = np.eye(len(y)) - a * np.eye(len(y), k=-1)
    return y - z @ ar.least_squares(quasi @ z, quasi @ y)


def choose_lags(y, terms, most, rule):
    _, lagged, response = ar.design(detrend(y, terms, gls=False), most, 0)
    return best_lag(lagged, response, rule)


def best_lag(lagged, response, rule):
    rows, scores, chosen = len(response), [], 0
    for k in range(lagged.shape[1]):
        x = lagged[:, : k + 1]
        b = ar.least_squares(x, response)
        variance = np.mean((response - x @ b) ** 2)
        tau = b[0] ** 2 * np.sum(x[:, 0] ** 2) / variance
        penalty = {"bic": k * np.log(rows), "maic": 2 * (k + tau)}.get(rule, 2 * k)
        scores.append(np.log(variance) + penalty / rows)
        if abs(b[k]) > 1.645 * np.sqrt(variance * np.linalg.inv(x.T @ x)[k, k]):
            chosen = k
    return chosen if rule == "t-stat" else int(np.argmin(scores))


def statistics(y, terms, gls, rule, most, method, m):
    """Return the jackknife statistic, the plain one, and the lag."""
    k = most if rule == "fixed" else choose_lags(y, terms, most, rule)
    if gls:
        y, terms = detrend(y, terms, gls), 0
    parts = ar.design(y, k, terms)
    coef, plain = ar.slopes(*parts)[0], ar.level_t(*parts)
    if method == "ols":
        return plain, plain, k
    weights = None
    if method in ("bias_optimal", "min_variance"):
        weights = jackknife_weights(method, m)
    if method == "two_step" and coef > -1:
        gamma = min(3, (len(y) - k - 1) * np.log(1 + coef))
        weights = jackknife_weights("min_variance", m, gamma)
    terms = 1 if method == "intercept" else terms
    found = ar.jackknife_slopes(y, k, terms, m, None, method == "adjusted", weights)
    return found[0] * plain / coef, plain, k


def sieve_paths(y, terms, most, signs):
    k = choose_lags(y, terms, most, "maic")
    _, lagged, response = ar.design(detrend(y, terms, gls=False), k, 0)
    b = ar.least_squares(lagged, response)
    residuals = response - lagged @ b
    residuals = np.append(residuals[: k + 1], residuals)
    start = np.full(k + 1, 0.0 if terms else y[0])
    return [ar.path(np.append(0, b[1:]), start, s * residuals)[k + 1 :] for s in signs]


def classical(y, terms, rule, most):
    """Return the statistic with the terms in every regression, and its lag."""
    k = most
    if rule != "fixed":
        z, lagged, response = ar.design(y, most, terms)
        both = np.column_stack([lagged, response])
        both = both - z @ ar.least_squares(z, both)
        k = best_lag(both[:, :-1], both[:, -1], rule)
    return ar.level_t(*ar.design(y, k, terms)), k


def adjust(y, period):
    """Regress the steps on a drift and the steps of centred seasonal dummies."""
    dummies = np.eye(period)[np.arange(len(y)) % period][:, 1:] - 1 / period
    x = np.column_stack([np.diff(dummies, axis=0), np.ones(len(y) - 1)])
    return y - dummies @ ar.least_squares(x, np.diff(y))[:-1]


def weighted(y, terms, k):
    """Return the classical regression, each row over the volatility around it."""
    steps = np.diff(y) - np.diff(y).mean()
    reach = max(int(0.35 * len(y) ** (2 / 3)), 3)
    padded = np.pad(steps**2 / np.mean(steps**2), reach, mode="symmetric")
    local = [padded[t : t + 2 * reach + 1].mean() for t in range(len(steps))]
    weights = (np.array(local)[k:] + 0.02) ** -0.5
    z, lagged, response = ar.design(y, k, terms)
    return z * weights[:, None], lagged * weights[:, None], response * weights
