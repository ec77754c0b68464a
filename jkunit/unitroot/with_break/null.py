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
from jkunit.unitroot.reversing_steps import with_reversal
from jkunit.unitroot.with_break.reversal import REVERSAL
from jkunit.unitroot.with_break.specification import BreakSpec
from jkunit.unitroot.with_break.statistic import Statistic, usual_max_lags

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

    def draws(self, statistic: Statistic, reps: int, seed: int) -> Floats:
        def simulate(generator: np.random.Generator, count: int) -> Floats:
            paths = self.sieve.wild(generator, count)
            np.cumsum(paths, axis=1, out=paths)
            paths += self.shift
            return statistic.on_series(paths)

        return run_replications(simulate, reps, seed, 2 * len(self.shift))


def broken_walk(
    values: Floats, spec: BreakSpec, name: str, *, reversing: bool
) -> BrokenWalk:
    """With `reversing`, the steps have the MA term of `reversal`."""
    fit = spec.shape.fit(values)
    longest = max(usual_max_lags(len(values)), spec.lag_choice.given_order or 0)
    sieve = _sieve(fit.residuals, longest, REVERSAL * reversing)
    # The search finds a large change of slope in any walk. Put back, it would fix the
    # date of GLS and so make its critical values too mild; left out, it errs safe. But
    # it drives Zivot and Andrews' statistic down, so their replications need it.
    shift = fit.step if name == "gls" else fit.step + fit.ramp
    return BrokenWalk(sieve, shift / sieve.scale)


def _sieve(residuals: Floats, longest: int, reversal: float) -> Sieve:
    """Undo any MA term, fit the shared sieve to what is left, and put the term back."""
    at_rest = [reversal * residuals[0] / (1 - reversal)]
    smooth = lfilter([1.0], [1.0, -reversal], residuals, zi=at_rest)[0]
    fitted = unit_root_sieve(smooth, Terms("n"), longest).coefficients
    coefficients = with_reversal(fitted, reversal)
    # The innovations are those of the null. The sieve's own have lost their largest
    # swings to the search, and reject too often when the variance changes.
    innovations = lfilter([1.0, *-coefficients], [1.0], np.diff(residuals))
    innovations = np.append(innovations[0], innovations)
    scale = float(np.sqrt(np.mean(innovations**2)))
    return Sieve(coefficients, innovations / scale, scale)
