"""The unit-root statistics with a break, by one regression for each date."""

import numpy as np

from tests.reference import autoregression as ar
from tests.reference.unit_root import statistics


def terms(n, trend, shift, date):
    time = np.arange(1.0, n + 1)
    columns = [np.ones(n)] + [time] * (trend == "ct")
    columns += [time > date] * (shift != "slope")
    columns += [np.maximum(time - date, 0)] * (shift != "level")
    return np.column_stack(columns)


def gls(y, x, root):
    """Return the coefficients and the residual squares of the quasi-differences."""
    quasi = np.eye(len(y)) - root * np.eye(len(y), k=-1)
    quasi[0, 0] = np.sqrt(1 - root**2)
    b = ar.least_squares(quasi @ x, quasi @ y)
    return b, np.sum((quasi @ (y - x @ b)) ** 2)


def fit_trend(y, trend, shift, dates):
    """Return the date, the coefficients and the residuals."""
    n, fits = len(y), []
    for root in [r for r in (1 - 7 / n, 1 - 25 / n) if r > 0.35] + [0.35]:
        date = min(dates, key=lambda d: gls(y, terms(n, trend, shift, d), root)[1])
        x = terms(n, trend, shift, date)
        b = gls(y, x, root)[0]
        u = y - x @ b
        lagged = np.column_stack([u[1:-1], u[:-2]])
        loss = np.sum((u[2:] - lagged @ ar.least_squares(lagged, u[2:])) ** 2)
        squares = np.diff(u, prepend=u[0]) ** 2
        spike = squares[date - 2 : date + 3].max() > 25 * squares[2:].mean()
        fits.append((np.inf if spike and root > 0.35 else loss, date, b, u))
    return min(fits, key=lambda fit: fit[0])[1:]


def gls_statistic(y, trend, shift, dates, rule, most):
    """Return the statistic, its lags and the date."""
    date, _, u = fit_trend(y, trend, shift, dates)
    _, stat, lags = statistics(u, 0, True, rule, most, "ols", 0)
    return stat, lags, date


def zivot_andrews(y, shift, date, lags):
    changes, n = np.diff(y), len(y)
    lagged = [changes[lags - j : n - 1 - j] for j in range(1, lags + 1)]
    x = np.column_stack([y[lags:-1], *lagged, terms(n, "ct", shift, date)[lags + 1 :]])
    b = ar.least_squares(x, changes[lags:])
    variance = np.sum((changes[lags:] - x @ b) ** 2) / (len(x) - x.shape[1])
    return b[0] / np.sqrt(variance * np.sum(np.linalg.pinv(x)[0] ** 2))
