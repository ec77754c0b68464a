"""The KPSS statistic, straight from the formula."""

import numpy as np


def kpss(y, powers, lags):
    n = len(y)
    terms = np.vander(np.arange(n), powers)
    e = y - terms @ np.linalg.lstsq(terms, y, rcond=None)[0]
    variance = e @ e / n
    for j in range(1, lags + 1):
        variance += 2 * (1 - j / (lags + 1)) * (e[j:] @ e[:-j]) / n
    return np.sum(np.cumsum(e) ** 2) / (n**2 * variance)
