"""A unit's sieve, fitted so that its errors do not add up over many units.

The mean of N statistics magnifies a bias in each one's replications by sqrt(N). The
sieve of a single test has three that would matter. A changing variance gives it
spurious lags, so here the steps are weighted by their local volatility. It takes a
chance pull to the mean out of its residuals, which lasting signs turn into persistence,
so here only a pull that is beyond chance is taken out. And its lags fall short of a
negative moving-average term, so here the panel is asked whether it has one.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter
from statsmodels.tsa.adfvalues import mackinnoncrit

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.bootstrap.sieve import Sieve, wild_sieve
from jkunit.tsa.detrending import detrend
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.long_run_variance import MAX_LAGS, LagRule
from jkunit.tsa.segments import to_unit_scale
from jkunit.tsa.terms import TRENDS, Terms
from jkunit.tsa.volatility import smooth_weights
from jkunit.unitroot.reversing_steps import with_reversal

_CRITICAL = {trend: mackinnoncrit(regression=trend)[1] for trend in TRENDS}  # at 5%
_CLEAR = 2.0  # standard errors, of the steps' first autocorrelation
_REVERSALS = np.linspace(0.1, 0.8, 15)
_MARGIN_AT_MOST = 4.0  # white noise takes the largest term, so that must fit clearly
_LEAST_SHARE = 0.3  # fewer units of white noise pass for a reversing walk


class _Unit(NamedTuple):
    levels: Floats  # divided by `size`
    size: float
    steps: Floats  # less their mean, if the levels have a trend
    weights: Floats

    @classmethod
    def of(cls, values: Floats, terms: Terms) -> "_Unit":
        (levels,), size = to_unit_scale(values - values[0] * bool(terms.powers))
        steps = np.diff(levels)
        steps -= steps.mean() * (terms.powers == 2)
        weights = smooth_weights(steps / math.sqrt(np.mean(steps**2)))
        return cls(levels, size, steps, weights)

    @property
    def steady(self) -> Floats:
        """The levels that steps of a steady volatility would have reached."""
        first = self.levels[0] * self.weights[0]
        return np.cumsum(np.append(first, self.steps * self.weights))


@saveable("PanelUnitRootReversals")
@dataclass(frozen=True)
class Reversals:
    sizes: Floats  # each unit's theta, for steps e(t) - theta e(t - 1), or zero
    likely: bool  # whether those units look like walks, and not like white noise


def find_reversals(units: Iterable[Floats], terms: Terms) -> Reversals:
    """The steps of white noise reverse too, and one short unit cannot tell which it is.

    So the walks count as likely if enough of them fit better than a stationary AR(1).
    """
    fits = [_fit_reversal(_Unit.of(values, terms), terms) for values in units]
    sizes, wins = np.transpose(fits)
    return Reversals(sizes, bool(wins.sum() > _LEAST_SHARE * np.count_nonzero(sizes)))


def _fit_reversal(unit: _Unit, terms: Terms) -> tuple[float, bool]:
    steps = unit.steps * unit.weights
    if steps[1:] @ steps[:-1] > -_CLEAR * (steps @ steps) / math.sqrt(len(steps)):
        return 0.0, False
    best = min(_REVERSALS, key=lambda theta: np.sum(_undo(steps, theta) ** 2))
    lead = _lead(LagRegression(unit.steady, 0, terms), _undo(steps, best))
    return best, lead < -_MARGIN_AT_MOST * (best == _REVERSALS[-1])


def _undo(steps: Floats, reversal: float) -> Floats:
    return lfilter([1.0], [1.0, -reversal], steps) if reversal else steps


def _lead(regression: LagRegression, shocks: Floats) -> float:
    """Compare it with a walk that has these shocks, in twice the log-likelihood."""
    own = np.sum(regression.residuals(regression.slopes) ** 2)
    with np.errstate(divide="ignore"):
        return regression.rows * np.log(np.sum(shocks[regression.order :] ** 2) / own)


def sieve_for_pooling(
    values: Floats, terms: Terms, max_order: int, reversal: float
) -> Sieve:
    """Fit the steps, with an innovation for each observation; the first is zero."""
    length, unit = len(values), _Unit.of(values, terms)
    most = min(max(max_order, min(length // 8, 12)), MAX_LAGS)
    steps, steady = unit.steps, unit.steady
    order = LagRegression(steady, most, terms).best_order("aic")
    regression = LagRegression(steady, order, terms)
    by_chance = _CRITICAL[terms.trend] ** 2 + 2 * order  # the lead of a pull and lags
    if reversal and _lead(regression, _undo(np.diff(steady), reversal)) > by_chance:
        reversal = 0.0
    if not reversal and (pull := _clear_pull(regression, terms)):
        gaps = detrend(unit.levels, terms.powers)
        steps = steps - pull * gaps.scale * gaps.residuals[:-1]
    # The steps have had a constant removed only if the levels have a trend.
    fewer = int(terms.powers < 2)
    (weighted,), _ = to_unit_scale(_undo(steps * unit.weights, reversal))
    phi = wild_sieve(weighted, LagRule(0, most), more_terms=-fewer).coefficients
    phi = with_reversal(phi, reversal)
    innovations = np.append(0.0, np.convolve(steps, [1.0, *-phi])[: length - 1])
    scale = math.sqrt(np.mean(innovations**2))
    return Sieve(phi, innovations / scale, scale * unit.size, unit.levels[0] / scale)


def _clear_pull(regression: LagRegression, terms: Terms) -> float:
    """Return the lagged level's coefficient, shrunk to zero unless it rejects at 5%."""
    spare = regression.rows - (len(regression.factor) - 1)
    noise = regression.factor[-1, -1] / math.sqrt(spare)
    error = noise * np.linalg.norm(regression.inverse_factor[regression.level])
    slope, chance = regression.slopes[0], _CRITICAL[terms.trend] * error
    return -math.sqrt(slope**2 - chance**2) if slope < chance else 0.0
