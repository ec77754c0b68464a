"""Bootstrap a constant mean, or a given number of breaks."""

import math
from functools import partial
from typing import Literal

import numpy as np

from jkunit._cext.break_steps import replicated_steps
from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import run_replications
from jkunit.bootstrap.sieve import (
    RUN_IN,
    Sieve,
    shrunk_residuals,
    stationary_sieve,
    wild_arma_sieve,
)
from jkunit.breaks.mean_shift.statistics import ShiftStatistic
from jkunit.breaks.sequential import BreakStep
from jkunit.core.trimming import FEWEST_ROWS
from jkunit.tsa.long_run_variance import Autoregressive, LagRule, PrecisionEstimator
from jkunit.tsa.segments import (
    BreakScan,
    Regimes,
    best_regimes,
    row_squares,
)

Bootstrap = Literal["wild", "bootstrap", "bootstrap_null"]

ESTIMATOR = Autoregressive(LagRule(), corrected=True)

# A break with a lower Wald statistic stays whole in the residuals that the wild sieve
# is fitted to. This is the 5% value of the maximum's limit.
_DOUBT = 8.6
# Work is counted in observations put through the default test.
_REPLICATION_WORK = 10_000
_SHORTER_LENGTHS = (10_000, 5000, 2000, 1000)
# Dating takes quadratic time, so longer series are simulated at this length, with the
# same break fractions and the same shifts in standard errors: the limit is the same.
LONGEST_REPLICATION = 2000
# In innovation standard deviations. A larger shift is dated no better, and would round
# the noise away.
_LARGEST_SHIFT = 1e8
_MODERATE_SHIFT = 100.0  # which the quick kernel dates with digits to spare


def wald_per_break(null: Regimes, fit: Regimes) -> Floats:
    gain = row_squares(null.residuals) - row_squares(fit.residuals)
    return gain * ESTIMATOR.precision(fit) / (fit.n_breaks - null.n_breaks)


def _sieve(
    kind: Bootstrap, null: Regimes, fit: Regimes, rule: LagRule, wald: float
) -> Sieve:
    if kind != "wild":
        return stationary_sieve(null if kind == "bootstrap_null" else fit, rule)
    residuals = shrunk_residuals(fit.residuals[0], null.residuals[0], wald, _DOUBT)
    return wild_arma_sieve(residuals, rule, more_terms=null.n_breaks)


def _drawer(kind: Bootstrap, sieve: Sieve, length: int) -> partial[Floats]:
    if kind == "wild":
        return partial(sieve.shortened(length).wild)
    return partial(sieve.resampled, length=length)


def wild_length(
    length: int, kind: type[ShiftStatistic], estimator: PrecisionEstimator
) -> int:
    """Return the length that a series is simulated at: its own, unless that is slow."""
    lengths = [min(length, shorter) for shorter in _SHORTER_LENGTHS]
    quick = (n for n in lengths if kind.cost * estimator.work(n) <= _REPLICATION_WORK)
    return next(quick, lengths[-1])


def bootstrap_statistic(
    statistic: ShiftStatistic, scan: BreakScan, kind: Bootstrap, reps: int, seed: int
) -> Floats:
    """Draw the statistic without a break."""
    estimator, length, wald = statistic.estimator, scan.length, math.inf
    if kind == "wild":
        length = wild_length(length, type(statistic), estimator)
        robust = Autoregressive(estimator.rule, corrected=True)
        wald = float(robust.maximum(scan, scan.gains)[0])
    first = max(scan.first * length // scan.length, FEWEST_ROWS)
    sieve = _sieve(kind, scan.null, scan.best, estimator.rule, wald)
    draw = _drawer(kind, sieve, length)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        return statistic.replicate(draw(generator, count), first)

    return run_replications(simulate, reps, seed, RUN_IN + length)


def _ratios(fits: list[Regimes], breaks: int) -> Floats:
    """Return the Wald statistic per added break, in a row for each larger number."""
    return np.array([wald_per_break(fits[breaks], fit) for fit in fits[breaks + 1 :]])


def test_against_more(
    fits: list[Regimes],
    shortest: int,
    kind: Bootstrap,
    alpha: float,
    reps: int,
    seed: int,
    breaks: int,
) -> BreakStep | None:
    if breaks and fits[breaks].noiseless:
        return None
    ratios = _ratios(fits, breaks)[:, 0]
    stat, against = float(ratios.max()), breaks + 1 + int(ratios.argmax())
    null = fits[breaks]
    sieve = _sieve(kind, null, fits[against], ESTIMATOR.rule, stat)

    length = min(null.length, LONGEST_REPLICATION)
    shifts = np.diff(null.means[0]) / sieve.scale * np.sqrt(null.length / length)
    levels = np.append(0.0, np.cumsum(shifts.clip(-_LARGEST_SHIFT, _LARGEST_SHIFT)))
    mean = np.repeat(levels, np.diff(null.edges * length // null.length))
    shortest = max(shortest * length // null.length, FEWEST_ROWS)
    draw, most = _drawer(kind, sieve, length), len(fits) - 1
    moderate, settings = (
        np.ptp(levels) < _MODERATE_SHIFT,
        ESTIMATOR.rule.settings(length),
    )

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        series = draw(generator, count)
        series += mean
        if moderate:
            return replicated_steps(series, shortest, breaks, most, *settings)
        return _ratios(best_regimes(series, shortest, most), breaks).max(axis=0)

    draws = run_replications(simulate, reps, seed, RUN_IN + length)
    return BreakStep.from_draws(breaks, against, stat, draws, alpha)
