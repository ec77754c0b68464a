"""The classical regression, with each row divided by the volatility around it.

A random walk whose volatility falls looks, to least squares, like a series that
returns from a far start. The weights tell the two apart (Boswijk and Zu 2018).
"""

import math

import numpy as np
from scipy.linalg import lapack

from jkunit.base.arrays import Floats
from jkunit.bootstrap.sieve import Sieve, sieve_of_steps
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import Terms
from jkunit.tsa.volatility import inverse_volatility

_ROWS_AT_ONCE = 2**13
# Steady volatility has its centre of gravity at half of the sample, give or take 0.04
# in 100 observations.
_EARLY = 0.42


def _squared_steps(values: Floats) -> Floats:
    """Return them around their mean, and scaled to a mean of one."""
    steps = np.diff(values / np.abs(values).max())
    squares = (steps - steps.mean()) ** 2
    return squares / squares.mean()


def volatility_falls(values: Floats) -> bool:
    """Skip the first steps, which are large on the way back from a far start too."""
    squares = _squared_steps(values)[3:]
    return bool(squares @ np.linspace(0, 1, len(squares)) < _EARLY * squares.sum())


def _quick_weights(values: Floats) -> Floats:
    """Weigh each step over 15 dates in a sample of 100, to follow a sudden fall."""
    window = max(2 * int(0.35 * len(values) ** (2 / 3)) + 1, 7)
    return inverse_volatility(_squared_steps(values), window)


def _factor(regression: LagRegression) -> Floats:
    """Return the weighted triangular factor, from the lagged level's column on.

    It leaves out the lags from the first that earlier columns span.
    """
    pivots = regression.factor.diagonal()[:-1]
    kept = len(pivots) if pivots.all() else int(pivots.argmin())
    *design, response = regression.working_columns()
    columns = [*design[:kept], response]
    weights = _quick_weights(regression.values)[regression.order :]
    factor = np.zeros((kept + 1, kept + 1))
    for start in range(0, regression.rows, _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        tile = np.array([column[rows] for column in columns]) * weights[rows]
        factor = np.triu(lapack.dgeqrf(np.hstack([factor.T, tile]).T)[0][: kept + 1])
    return factor[regression.level :, regression.level :]


def weighted_statistic(values: Floats, terms: Terms, order: int) -> float:
    """Return the t-statistic of the lagged level."""
    regression = LagRegression(values, order, terms)
    factor = _factor(regression)
    if len(factor) < 2 or not factor[-1, -1]:
        return math.nan
    row = lapack.dtrtri(factor[:-1, :-1])[0][0]
    noise = abs(factor[-1, -1]) / math.sqrt(regression.rows - terms.count - len(row))
    return float(row @ factor[:-1, -1] / (noise * np.linalg.norm(row)))


def _maic_order(regression: LagRegression) -> int:
    """Ng and Perron 2001, eq. 12."""
    factor, rows = _factor(regression), regression.rows
    if len(factor) < 3 or not factor[-1, -1]:
        return 0
    squares = np.cumsum(factor[:0:-1, -1] ** 2)[::-1]
    slopes = np.cumsum(lapack.dtrtri(factor[:-1, :-1])[0][0] * factor[:-1, -1])
    tau = (slopes * factor[0, 0]) ** 2 * rows / squares
    return int(np.argmin(rows * np.log(squares) + 2 * (np.arange(len(tau)) + tau)))


def weighted_sieve(values: Floats, terms: Terms, max_order: int) -> Sieve:
    """Like `unit_root_sieve`, but misled by neither a far start nor the volatility.

    Either makes MAIC take needless lags, unless the terms are in a weighted regression.
    """
    order = _maic_order(LagRegression(values, max_order, terms))
    start = 0.0 if terms.count else values[0]
    return sieve_of_steps(LagRegression(values, order, terms), start)
