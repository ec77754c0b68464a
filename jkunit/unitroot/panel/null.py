"""The panel's statistic under unit roots, with one sign for all units at each date."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Bits, Floats
from jkunit.base.progress import progress_bar
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import (
    random_bits,
    run_replications,
    simulated_pvalue,
)
from jkunit.data.panel import PanelSample
from jkunit.data.series import unless_removed
from jkunit.unitroot.estimate import Estimate
from jkunit.unitroot.null import check_bootstrap_size
from jkunit.unitroot.panel.sieve import sieve_for_pooling
from jkunit.unitroot.panel.units import Unit, units_of
from jkunit.unitroot.specification import ADFSpec

_FEWEST_RUNS = 6  # with fewer, many replications would repeat the data
_MOST_SIGNS = 20_000_000_000  # units times dates times `reps`


@saveable("PanelUnitRootNull")
@dataclass(frozen=True)
class PanelNull:
    means: Floats  # of the units' statistics, in each replication
    unit_pvalues: Floats


def count_dates(panel: PanelSample) -> int:
    return len(unless_removed(panel.dates))


def check_size(panel: PanelSample, reps: int) -> None:
    advice = "Use less data, or fewer reps."
    check_bootstrap_size(int(np.diff(panel.edges).max()), reps, advice)
    units, dates = len(panel.entities), count_dates(panel)
    if units * dates * reps > _MOST_SIGNS:
        raise ValueError(
            f"The bootstrap would simulate {units:,} units over {dates:,} dates "
            f"{reps:,} times, past its limit of {_MOST_SIGNS:,} in all. {advice}"
        )


def mean_run(panel: PanelSample) -> int:
    """Return for how many dates a sign lasts on average: a power of two.

    Independent signs, whose runs average 2, keep only the correlation between units
    at the same date. Longer runs keep it at a lag too (Smeekes and Urbain 2014), but
    make the test cautious. At 100 dates, 16 balances the two.
    """
    length = len(panel) / len(panel.entities)
    return 2 ** int(math.log2(min(length / _FEWEST_RUNS, 4 * length ** (1 / 3))))


def lasting_signs(
    generator: np.random.Generator, count: int, length: int, run: int
) -> Bits:
    """Draw signs as `random_bits` does, which flip with a chance of 1 in `run`."""
    flips = random_bits(generator, count, length)
    for _ in range(run.bit_length() - 2):
        flips[:, 1:] &= random_bits(generator, count, length - 1)
    return np.bitwise_xor.accumulate(flips, axis=1)


def simulate_null(
    panel: PanelSample,
    spec: ADFSpec,
    tests: Sequence[Estimate],
    reversals: Floats,
    reps: int,
    seed: int,
) -> PanelNull:
    """Run the units one after another, so that only their sum is kept.

    Each draws the signs of all dates anew from the one seed, and takes its own.
    """
    span, run = count_dates(panel), mean_run(panel)

    def draws_of(unit: Unit, test: Estimate, reversal: float) -> Floats:
        most = test.design.max_order
        sieve = sieve_for_pooling(unit.sample.values, spec.terms, most, reversal)

        def simulate(generator: np.random.Generator, count: int) -> Floats:
            signs = lasting_signs(generator, count, span, run)
            return test.on_signs(sieve, signs.take(unit.periods, axis=1))[:count]

        return run_replications(simulate, reps, seed, -(-span // 4))

    total, pvalues = np.zeros(reps), []
    with progress_bar(len(tests), "units") as bar:
        for unit, test, reversal in zip(units_of(panel), tests, reversals, strict=True):
            draws = _with_exact_ties(draws_of(unit, test, reversal), test.stat)
            total += draws
            pvalues.append(simulated_pvalue(test.stat, draws, "lower"))
            bar.update()
    stat = float(np.mean([test.stat for test in tests]))
    means = _with_exact_ties(total / len(tests), stat)
    return PanelNull(means, np.array(pvalues))


def _with_exact_ties(draws: Floats, stat: float) -> Floats:
    """Signs that never flip repeat the data. Rounding must not decide that tie."""
    return np.where(np.abs(draws - stat) < 1e-8, stat, draws)
