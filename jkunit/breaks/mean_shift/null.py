"""Bootstrap a constant mean, or a given number of breaks."""

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import run_replications
from jkunit.bootstrap.sieve import RUN_IN, stationary_sieve
from jkunit.breaks.mean_shift.statistics import ShiftStatistic
from jkunit.breaks.sequential import BreakStep
from jkunit.tsa.long_run_variance import Autoregressive, LagRule
from jkunit.tsa.segments import Regimes, best_regimes, row_squares, scan_breaks

ESTIMATOR = Autoregressive(LagRule(), corrected=True)

# Dating takes quadratic time, so longer series are simulated at this length, with the
# same break fractions and the same shifts in standard errors: the limit is the same.
LONGEST_REPLICATION = 2000
# In innovation standard deviations. A larger shift is dated no better, and would round
# the noise away.
_LARGEST_SHIFT = 1e8


def bootstrap_statistic(
    statistic: ShiftStatistic, fit: Regimes, first: int, reps: int, seed: int
) -> Floats:
    """Draw the statistic without a break, from a sieve for the residuals of `fit`."""
    sieve = stationary_sieve(fit, statistic.estimator.rule)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        series = sieve.resampled(generator, count, fit.length)
        return statistic.value(scan_breaks(series, first))

    return run_replications(simulate, reps, seed, RUN_IN + fit.length)


def _ratios(fits: list[Regimes], breaks: int) -> Floats:
    """Return the Wald statistic per added break, in a row for each larger number."""
    squares = row_squares(fits[breaks].residuals)
    return np.array(
        [
            (squares - row_squares(fit.residuals))
            * ESTIMATOR.precision(fit)
            / (fit.n_breaks - breaks)
            for fit in fits[breaks + 1 :]
        ]
    )


def test_against_more(
    fits: list[Regimes], shortest: int, alpha: float, reps: int, seed: int, breaks: int
) -> BreakStep | None:
    if breaks and fits[breaks].noiseless:
        return None
    ratios = _ratios(fits, breaks)[:, 0]
    stat, against = float(ratios.max()), breaks + 1 + int(ratios.argmax())
    null, sieve = fits[breaks], stationary_sieve(fits[against], ESTIMATOR.rule)

    length = min(null.length, LONGEST_REPLICATION)
    shifts = np.diff(null.means[0]) / sieve.scale * np.sqrt(null.length / length)
    levels = np.append(0.0, np.cumsum(shifts.clip(-_LARGEST_SHIFT, _LARGEST_SHIFT)))
    mean = np.repeat(levels, np.diff(null.edges * length // null.length))
    shortest = shortest * length // null.length

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        series = sieve.resampled(generator, count, length)
        series += mean
        return _ratios(best_regimes(series, shortest, len(fits) - 1), breaks).max(
            axis=0
        )

    draws = run_replications(simulate, reps, seed, RUN_IN + length)
    return BreakStep.from_draws(breaks, against, stat, draws, alpha)
