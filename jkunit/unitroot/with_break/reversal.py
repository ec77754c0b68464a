"""Tell whether a series could be a random walk whose steps partly reverse.

A searched break makes such a walk look like a stationary AR(1), and no criterion then
asks for lags. So the bootstrap's steps get an MA term, unless the AR(1) fits clearly
better.
"""

from typing import Literal

import numpy as np
from scipy.signal import lfilter

from jkunit.base.arrays import Floats
from jkunit.unitroot.with_break.detrending import STEP, BrokenTrend

Reversal = Literal["no", "possible", "likely"]

REVERSAL = 0.6  # the steps are e(t) - REVERSAL e(t - 1)
# The clear leads of the AR(1), in twice the log-likelihood. Larger ones would lower
# the size for such steps, and the power at a modest change of slope.
_LEAD_WITH_BREAK = 19.0
_LEAD_WITHOUT_BREAK = 10.0
# A shorter series seldom has such leads even if it is stationary, as growth rates
# are, so it needs less in proportion.
_FULL_LENGTH = 100
_EVIDENT_JUMP = 3.3  # standard deviations of a step; a walk's largest is seldom more


def judge_reversal(values: Floats, shape: BrokenTrend) -> Reversal:
    fit = shape.fit(values)
    plain, reversing = _stationary_leads(fit.residuals)
    if not reversing < plain:
        return "no"
    # Without the search's help, a smaller lead is clear. A kink that is left in makes
    # the reversing walk fit badly, so the AR(1) must lead the plain walk too.
    if abs(fit.coefficients[STEP]) > _EVIDENT_JUMP * np.diff(fit.residuals).std():
        values = values - fit.step
    if shape.trend == "ct":
        time = np.linspace(-1, 1, len(values))
        values = values - time * (time @ values) / (time @ time)
    unaided = min(_stationary_leads(values))
    lead = max(reversing / _LEAD_WITH_BREAK, unaided / _LEAD_WITHOUT_BREAK)
    if lead >= 1:
        return "no"
    return "likely" if lead < len(values) / _FULL_LENGTH else "possible"


def _stationary_leads(values: Floats) -> list[float]:
    """Compare an AR(1) with a plain walk, and with one whose steps partly reverse."""
    changes, level = np.diff(values), values[:-1] - values[:-1].mean()
    changes -= changes.mean()
    walks = changes.var(), lfilter([1.0], [1.0, -REVERSAL], changes).var()
    with np.errstate(divide="ignore", invalid="ignore"):
        stationary = (changes - level * (level @ changes) / (level @ level)).var()
        return (len(values) * np.log(np.divide(walks, stationary))).tolist()
