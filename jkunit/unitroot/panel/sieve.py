"""A unit's sieve, fitted so that its errors do not add up over many units.

The mean of N statistics magnifies a bias in each one's replications by sqrt(N). The
sieve of a single test has two that would matter. A changing variance gives it spurious
lags, so here the steps are weighted by their local volatility. And it takes a chance
pull to the mean out of its residuals, which lasting signs turn into persistence, so
here only a pull that is beyond chance is taken out.
"""

import math

import numpy as np
from statsmodels.tsa.adfvalues import mackinnoncrit

from jkunit.base.arrays import Floats
from jkunit.bootstrap.sieve import Sieve, wild_sieve
from jkunit.tsa.detrending import detrend
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.long_run_variance import MAX_LAGS, LagRule
from jkunit.tsa.segments import to_unit_scale
from jkunit.tsa.specification_tests import volatility_weights
from jkunit.tsa.terms import TRENDS, Terms

_CRITICAL = {trend: mackinnoncrit(regression=trend)[1] for trend in TRENDS}  # at 5%


def unit_sieve(values: Floats, terms: Terms, max_order: int) -> Sieve:
    """Fit the steps, with an innovation for each observation; the first is zero."""
    length = len(values)
    most = min(max(max_order, min(length // 8, 12)), MAX_LAGS)
    (levels,), size = to_unit_scale(values - values[0] * bool(terms.powers))
    steps = np.diff(levels)
    steps -= steps.mean() * (terms.powers == 2)
    weights = volatility_weights(steps / math.sqrt(np.mean(steps**2)))
    steady = np.cumsum(np.append(levels[0] * weights[0], steps * weights))
    if pull := _clear_pull(steady, terms, most):
        gaps = detrend(levels, terms.powers)
        steps -= pull * gaps.scale * gaps.residuals[:-1]
    # The steps have had a constant removed only if the levels have a trend.
    fewer = int(terms.powers < 2)
    (weighted,), _ = to_unit_scale(steps * weights)
    phi = wild_sieve(weighted, LagRule(0, most), more_terms=-fewer).coefficients
    innovations = np.append(0.0, np.convolve(steps, [1.0, *-phi])[: length - 1])
    scale = math.sqrt(np.mean(innovations**2))
    return Sieve(phi, innovations / scale, scale * size, levels[0] / scale)


def _clear_pull(values: Floats, terms: Terms, most: int) -> float:
    """Return the lagged level's coefficient, shrunk to zero unless it rejects at 5%."""
    order = LagRegression(values, most, terms).best_order("aic")
    regression = LagRegression(values, order, terms)
    spare = regression.rows - (len(regression.factor) - 1)
    noise = regression.factor[-1, -1] / math.sqrt(spare)
    error = noise * np.linalg.norm(regression.inverse_factor[regression.level])
    slope, chance = regression.slopes[0], _CRITICAL[terms.trend] * error
    return -math.sqrt(slope**2 - chance**2) if slope < chance else 0.0
