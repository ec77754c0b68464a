"""Signs that a series is not a stationary process around a few means."""

import math

import numpy as np

from jkunit.tsa.long_run_variance import Autoregressions, LagRule
from jkunit.tsa.segments import Regimes, row_squares

_RULE = LagRule()
_EXACT = 1e-13  # a share of the variance that cross-products cannot resolve

# A regime of a random walk is worth a few independent observations, however long.
# The bound is this times log T, so that both kinds of mistake fade as T grows.
_WORTH_OF_A_WALK = 1.7
_LEAST_PERSISTENCE = 5.0  # long-run variance over variance; an AR(1) of 2/3 has this

# In units of the Wald statistic.
_CLEAR_TREND = 10.0
_GAIN_FROM_A_FALSE_BREAK = 6.0
_LEAD_OVER_ONE_BREAK = 1.0


def is_exact_recursion(null: Regimes, fit: Regimes) -> bool:
    """Tell whether the past predicts the series exactly, as on a straight line."""
    squares = row_squares(null.residuals)[0]
    if row_squares(fit.residuals)[0] < 1e-6 * squares:  # the breaks explain it
        return False
    highest = min(_RULE.highest, null.length // 4)
    rule = LagRule(0, highest)
    unexplained = rule.fit(null.residuals, 0).innovation_variances[0] * null.length
    return bool(unexplained < _EXACT * squares)


def _looks_integrated(fit: Regimes, autoregression: Autoregressions) -> bool:
    """Count the independent observations that the residuals are worth."""
    worth = row_squares(fit.residuals)[0] * autoregression.precisions[0]
    most = _WORTH_OF_A_WALK * math.log(fit.length) * (fit.n_breaks + 1)
    return bool(worth < min(most, fit.length / _LEAST_PERSISTENCE))


def _looks_trending(null: Regimes, fit: Regimes) -> bool:
    """Tell whether a straight line is significant, and beats the breaks."""
    time = np.arange(null.length, dtype=float) - (null.length - 1) / 2
    covariance = float(null.residuals[0] @ time)
    slope = covariance / float(time @ time)
    detrended = null.residuals - slope * time
    lead = (row_squares(fit.residuals) - row_squares(detrended))[0]
    precision = _RULE.fit(detrended, 1).corrected_precisions[0]
    needed = _LEAD_OVER_ONE_BREAK - _GAIN_FROM_A_FALSE_BREAK * (fit.n_breaks - 1)
    return bool(
        slope * covariance * precision > _CLEAR_TREND and lead * precision > needed
    )


def resemblance(null: Regimes, fit: Regimes) -> str | None:
    """Return "a trend" or "a unit root" if the series looks as if it has one."""
    if fit.noiseless:
        return None
    if _looks_trending(null, fit):
        return "a trend"
    integrated = _looks_integrated(fit, _RULE.fit(fit.residuals, fit.n_breaks))
    return "a unit root" if integrated else None
