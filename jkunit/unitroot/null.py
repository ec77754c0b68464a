"""The statistics' distribution under a unit root: by bootstrap, or in the limit."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from jkunit.base.arrays import Bits, Floats
from jkunit.bootstrap.replications import random_bits, run_replications
from jkunit.bootstrap.sieve import Sieve
from jkunit.unitroot.statistic import ADFDesign, kernel_for, statistics

LIMIT_REPS = 19_999
_LIMIT_SEED = 0
_LIMIT_ROWS = 1000
_LIMIT_ROWS_PER_BLOCK = 50
LONGEST_BOOTSTRAP = 1_000_000
_MOST_BOOTSTRAP_OBSERVATIONS = 2_000_000_000  # the length times `reps`


def check_bootstrap_size(
    length: int, reps: int, advice: str = 'Use pvalue="asymptotic", or fewer reps.'
) -> None:
    if length > LONGEST_BOOTSTRAP or length * reps > _MOST_BOOTSTRAP_OBSERVATIONS:
        raise ValueError(
            f"The bootstrap would simulate {length:,} observations {reps:,} times, "
            f"past its limit of {LONGEST_BOOTSTRAP:,} in a series or "
            f"{_MOST_BOOTSTRAP_OBSERVATIONS:,} in all. {advice}"
        )


def signed_draws(design: ADFDesign, sieve: Sieve, bits: Bits) -> Floats:
    """Return the statistics for each bit of a column, as `random_bits` has them."""
    kernel = kernel_for(design)
    rows = kernel.on_sieve(sieve.coefficients, sieve.start, sieve.innovations, bits)
    return statistics(design, rows, len(sieve.innovations))


def bootstrap_draws(design: ADFDesign, sieve: Sieve, reps: int, seed: int) -> Floats:
    length = len(sieve.innovations)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        bits = random_bits(generator, count, length)
        return signed_draws(design, sieve, bits)[:count]

    # The kernel holds few paths at once, and longer chunks take the GIL less often.
    return run_replications(simulate, reps, seed, -(-length // 4))


def limit_draws(design: ADFDesign) -> Floats:
    return _limit_draws(replace(design, rule="fixed", max_order=0, period=0))


@lru_cache(maxsize=32)
def _limit_draws(design: ADFDesign) -> Floats:
    kernel, m = kernel_for(design), design.m or 1
    length = 1 + m * max(-(-_LIMIT_ROWS // m), _LIMIT_ROWS_PER_BLOCK)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        walks = generator.standard_normal((count, length)).cumsum(axis=1)
        return statistics(design, kernel.on_series(walks), length)

    return run_replications(simulate, LIMIT_REPS, _LIMIT_SEED, length)
