"""Choose the number of breaks by testing each number against more."""

from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import (
    critical_value,
    run_replications,
    simulated_pvalue,
)
from jkunit.bootstrap.sieve import RUN_IN, stationary_sieve
from jkunit.tsa.long_run_variance import Autoregressive, LagRule
from jkunit.tsa.segments import Regimes, best_regimes, row_squares

ESTIMATOR = Autoregressive(LagRule(), corrected=True)

# Dating takes quadratic time, so longer series are simulated at this length, with the
# same break fractions and the same shifts in standard errors: the limit is the same.
LONGEST_REPLICATION = 2000
# In innovation standard deviations. A larger shift is dated no better, and would round
# the noise away.
_LARGEST_SHIFT = 1e8


@saveable("BreakStep")
@dataclass(frozen=True)
class BreakStep:
    """The test of `breaks` against more. `against` is the most telling number."""

    breaks: int
    against: int
    stat: float
    critical_value: float
    pvalue: float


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


def _test_step(
    fits: list[Regimes], breaks: int, shortest: int, alpha: float, reps: int, seed: int
) -> BreakStep:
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
    critical = critical_value(draws, alpha, "upper")
    return BreakStep(
        breaks, against, stat, critical, simulated_pvalue(stat, draws, "upper")
    )


def count_breaks(
    fits: list[Regimes], shortest: int, alpha: float, reps: int, seed: int
) -> tuple[int, list[BreakStep]]:
    """Return the first number of breaks that is not rejected, and the tests made."""
    steps: list[BreakStep] = []
    for breaks, fit in enumerate(fits[:-1]):
        if breaks and fit.noiseless:
            return breaks, steps
        steps.append(_test_step(fits, breaks, shortest, alpha, reps, seed))
        if steps[-1].pvalue > alpha:
            return breaks, steps
    return len(fits) - 1, steps
