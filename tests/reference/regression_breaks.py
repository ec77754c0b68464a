"""Breaks in a regression, straight from the formulas: a design matrix for each date."""

from itertools import combinations

import numpy as np


def design(breaking, fixed, dates):
    regime = np.searchsorted(dates, np.arange(len(breaking)), side="right")
    parts = [breaking * (regime == r)[:, None] for r in range(len(dates) + 1)]
    return np.hstack([*parts, fixed])


def whitened(x, phi):
    rows = range(len(phi), len(x))
    return np.array(
        [x[t] - sum(a * x[t - 1 - j] for j, a in enumerate(phi)) for t in rows]
    )


def fit(y, breaking, fixed, dates, phi=()):
    """Return the residuals and coefficients of the filtered regression."""
    x, y = whitened(design(breaking, fixed, dates), phi), whitened(y, phi)
    slopes = np.linalg.lstsq(x, y, rcond=1e-12)[0]
    return y - x @ slopes, slopes


def ssr(*arguments):
    return np.sum(fit(*arguments)[0] ** 2)


def best_dates(y, breaking, fixed, shortest, breaks):
    candidates = combinations(range(shortest, len(y) - shortest + 1), breaks)
    allowed = (x for x in candidates if (np.diff(x) >= shortest).all())
    return list(min(allowed, key=lambda dates: ssr(y, breaking, fixed, dates)))


def autoregression(u, lowest, highest):
    """Choose the order by AIC on common rows, and refit on all that it allows."""

    def regress(order, start):
        lags = np.column_stack([u[start - j : -j] for j in range(1, order + 1)])
        phi, squares = np.linalg.lstsq(lags, u[start:], rcond=None)[:2]
        return phi, (len(u) - start) * np.log(squares[0]) + 2 * order

    order = min(range(lowest, highest + 1), key=lambda p: regress(p, highest)[1])
    return regress(order, order)[0]


def without_bias(phi, length, slow_terms):
    """Yamazaki and Kurozumi (2014), Remark 3, with a mean for each slow term."""
    p, corrected = len(phi), phi.copy()
    for i in range(1, p + 1):
        for j, value in enumerate([-1.0, *phi]):
            w = slow_terms + ((i - j) % 2 == 0)
            d = i * (i == j) - w * (j < i <= p - j) + w * (p - j < i <= j)
            corrected[i - 1] += d * value / (length - p)
    corrected[0] -= max(corrected.sum() - 0.99, 0)
    return corrected


def wald_path(y, breaking, fixed, shortest, phi=()):
    freedom = len(y) - len(phi) - 2 * breaking.shape[1] - fixed.shape[1]
    dates = range(shortest, len(y) - shortest + 1)
    broken = np.array([ssr(y, breaking, fixed, [k], phi) for k in dates])
    return (ssr(y, breaking, fixed, [], phi) / broken - 1) * freedom


def add_own_lags(values, lags, slopes):
    series, start = values.copy(), len(values) - len(slopes)
    for t in range(start, len(values)):
        series[t] += slopes[t - start] @ series[t - lags]
    return series
