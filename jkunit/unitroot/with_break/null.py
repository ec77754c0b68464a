"""The statistics' distribution under a unit root with a break, by bootstrap."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter

from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import run_replications, simulated_pvalue
from jkunit.bootstrap.sieve import Sieve, unit_root_sieve
from jkunit.data.series import Sample
from jkunit.tsa.terms import Terms
from jkunit.unitroot.estimate import estimate, null_sieve
from jkunit.unitroot.null import check_bootstrap_size
from jkunit.unitroot.with_break.detrending import STEP, TrendFit
from jkunit.unitroot.with_break.specification import BreakSpec
from jkunit.unitroot.with_break.statistic import Statistic, usual_max_lags

# A searched break makes a walk whose steps partly reverse look like a stationary
# AR(1), and no criterion then asks for lags. So the sieve gets the MA term 1 - 0.6 L,
# unless the AR(1) leads that walk by more than these, in twice the log-likelihood.
# Larger ones lower the size for such steps, and the power at a modest change of slope.
_REVERSAL = 0.6
_LEAD_WITH_BREAK = 19.0
_LEAD_WITHOUT_BREAK = 10.0
_EVIDENT_JUMP = 3.3  # standard deviations of a step; a walk's largest is seldom more
_MA_TERMS = 12  # of its autoregression: the rest sum to 0.005

_MOST_ZIVOT_ANDREWS_WORK = 4e11  # observations in all, times the columns squared


def pvalue_without_break(
    sample: Sample, spec: BreakSpec, reps: int, seed: int
) -> float:
    """Return that of ADFJackknife's union test, or NaN if it refuses the sample."""
    choice = replace(spec.lag_choice, detrend="union")
    try:
        test = estimate(sample, choice)
    except ValueError:
        return math.nan
    draws = test.bootstrap(null_sieve(sample, choice, test.design), reps, seed)
    return simulated_pvalue(test.stat, draws, "lower")


def check_size(spec: BreakSpec, name: str, reps: int) -> None:
    length, columns = spec.shape.length, (spec.lag_choice.given_order or 0) + 4
    check_bootstrap_size(length, reps, "Use fewer reps.")
    most = int(_MOST_ZIVOT_ANDREWS_WORK / (length * columns**2))
    if name == "zivot_andrews" and reps > most:
        raise ValueError(
            f"reps={reps:,} is past the limit of {most:,} for the Zivot-Andrews "
            f"statistic with {columns - 4} lags of {length:,} observations. Use fewer "
            'reps or lags, or statistic="gls".'
        )


@dataclass(frozen=True)
class BrokenWalk:
    """What replications are drawn from: the sum of a sieve's steps, plus a break."""

    sieve: Sieve
    shift: Floats  # in the sieve's units
    reverses: bool  # whether the steps have the MA term

    def draws(self, statistic: Statistic, reps: int, seed: int) -> Floats:
        def simulate(generator: np.random.Generator, count: int) -> Floats:
            paths = self.sieve.wild(generator, count)
            np.cumsum(paths, axis=1, out=paths)
            paths += self.shift
            return statistic.on_series(paths)

        return run_replications(simulate, reps, seed, 2 * len(self.shift))


def broken_walk(values: Floats, spec: BreakSpec) -> BrokenWalk:
    fit = spec.shape.fit(values)
    longest = max(usual_max_lags(len(values)), spec.lag_choice.given_order or 0)
    reverses = _may_reverse(values, fit, spec.shape.trend == "ct")
    sieve = _sieve(fit.residuals, longest, _REVERSAL * reverses)
    # A searched change of slope is large even in a plain walk. Put back, it would fix
    # the replications' date and lower their critical values; left out, it errs safe.
    shift = fit.step + fit.ramp if spec.known_date else fit.step
    return BrokenWalk(sieve, shift / sieve.scale, reverses)


def _sieve(residuals: Floats, longest: int, reversal: float) -> Sieve:
    """Undo any MA term, fit the shared sieve to what is left, and put the term back."""
    at_rest = [reversal * residuals[0] / (1 - reversal)]
    smooth = lfilter([1.0], [1.0, -reversal], residuals, zi=at_rest)[0]
    fitted = unit_root_sieve(smooth, Terms("n"), longest).coefficients
    inverse = reversal ** np.arange(1 + _MA_TERMS * bool(reversal))
    polynomial = np.convolve([1.0, *-fitted], inverse)
    # The innovations are those of the null. The sieve's own have lost their largest
    # swings to the search, and reject too often when the variance changes.
    innovations = lfilter(polynomial, [1.0], np.diff(residuals))
    innovations = np.append(innovations[0], innovations)
    scale = float(np.sqrt(np.mean(innovations**2)))
    return Sieve(-polynomial[1:], innovations / scale, scale)


def _may_reverse(values: Floats, fit: TrendFit, trended: bool) -> bool:
    """Tell whether the series could be a walk whose steps partly reverse."""
    plain, reversing = _stationary_leads(fit.residuals)
    if not reversing < min(plain, _LEAD_WITH_BREAK):
        return False
    # Without the search's help, a smaller lead is proof. A kink that is left in makes
    # both fit badly, so the AR(1) must lead the plain walk too.
    if abs(fit.coefficients[STEP]) > _EVIDENT_JUMP * np.diff(fit.residuals).std():
        values = values - fit.step
    if trended:
        time = np.linspace(-1, 1, len(values))
        values = values - time * (time @ values) / (time @ time)
    return min(_stationary_leads(values)) < _LEAD_WITHOUT_BREAK


def _stationary_leads(values: Floats) -> list[float]:
    """Compare an AR(1) with a plain walk, and with one whose steps partly reverse."""
    changes, level = np.diff(values), values[:-1] - values[:-1].mean()
    changes -= changes.mean()
    walks = changes.var(), lfilter([1.0], [1.0, -_REVERSAL], changes).var()
    with np.errstate(divide="ignore", invalid="ignore"):
        stationary = (changes - level * (level @ changes) / (level @ level)).var()
        return (len(values) * np.log(np.divide(walks, stationary))).tolist()
