"""A statistic's bootstrap distribution when the mean is constant."""

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import run_replications
from jkunit.bootstrap.sieve import RUN_IN, stationary_sieve
from jkunit.breaks.mean_shift.statistics import Statistic
from jkunit.tsa.segments import Regimes, scan_breaks


def bootstrap_statistic(
    statistic: Statistic, fit: Regimes, first: int, reps: int, seed: int
) -> Floats:
    """Draw the statistic without a break, from a sieve for the residuals of `fit`."""
    sieve = stationary_sieve(fit, statistic.estimator.rule)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        series = sieve.resampled(generator, count, fit.length)
        return statistic.value(scan_breaks(series, first))

    return run_replications(simulate, reps, seed, RUN_IN + fit.length)
