"""The statistics' distribution under a unit root: by bootstrap, or in the limit."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from jkunit._cext.unit_root import Statistic
from jkunit.adf.statistic import ORDER, ADFDesign, kernel_for, statistics
from jkunit.base.arrays import Floats
from jkunit.base.resampling import random_bits, run_replications
from jkunit.jackknife.regression import LagRegression, limit_roots

LIMIT_REPS = 19_999
_LIMIT_SEED = 0
_LIMIT_ROWS = 1000
_LIMIT_ROWS_PER_BLOCK = 50
_LARGEST_SIEVE_ROOT = 0.99
_LONGEST_BOOTSTRAP = 1_000_000
_MOST_BOOTSTRAP_OBSERVATIONS = 2_000_000_000  # the length times `reps`


@dataclass(frozen=True)
class Sieve:
    """A unit-root process like the series, whose shocks have a mean square of one."""

    slopes: Floats  # zero for the lagged level, then the lagged differences'
    start: Floats
    residuals: Floats  # one for each observation


def check_bootstrap_size(length: int, reps: int) -> None:
    if length > _LONGEST_BOOTSTRAP or length * reps > _MOST_BOOTSTRAP_OBSERVATIONS:
        raise ValueError(
            f"The bootstrap would simulate {length:,} observations {reps:,} times, "
            f"past its limit of {_LONGEST_BOOTSTRAP:,} in a series or "
            f'{_MOST_BOOTSTRAP_OBSERVATIONS:,} in all. Use pvalue="asymptotic", or '
            "fewer reps."
        )


def fit_sieve(values: Floats, terms: int, max_order: int) -> Sieve:
    """MAIC sets the order, as it alone picks enough lags for a negative MA term."""
    chooser = Statistic(terms, False, "maic", max_order)
    order = int(chooser.observe(values)[0, ORDER])
    regression = LagRegression(chooser.detrend(values), order, 0)
    slopes = regression.slopes
    residuals = regression.working_residuals(slopes)
    size = np.sqrt(np.mean(residuals**2)) or 1.0
    # The first rows have no residual, and their neighbours have the nearest variance.
    residuals = np.concatenate([residuals[: order + 1], residuals]) / size
    first = 0.0 if terms else values[0] * regression.scale / size
    short_run = limit_roots(slopes[1:], _LARGEST_SIEVE_ROOT)
    return Sieve(np.append(0.0, short_run), np.full(order + 1, first), residuals)


def bootstrap_draws(design: ADFDesign, sieve: Sieve, reps: int, seed: int) -> Floats:
    kernel, length = kernel_for(design), len(sieve.residuals)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        bits = random_bits(generator, count, length)
        rows = kernel.on_sieve(sieve.slopes, sieve.start, sieve.residuals, bits)
        return statistics(design, rows[:count], length)

    # The kernel holds few paths at once, and longer chunks take the GIL less often.
    return run_replications(simulate, reps, seed, -(-length // 4))


def limit_draws(design: ADFDesign) -> Floats:
    return _limit_draws(replace(design, rule="fixed", max_order=0))


@lru_cache(maxsize=32)
def _limit_draws(design: ADFDesign) -> Floats:
    kernel, m = kernel_for(design), design.m or 1
    length = 1 + m * max(-(-_LIMIT_ROWS // m), _LIMIT_ROWS_PER_BLOCK)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        walks = generator.standard_normal((count, length)).cumsum(axis=1)
        return statistics(design, kernel.on_series(walks), length)

    return run_replications(simulate, LIMIT_REPS, _LIMIT_SEED, length)
