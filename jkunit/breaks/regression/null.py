"""Draw series that have no break, or no more than a given number."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from jkunit._cext.regression_paths import add_own_lags
from jkunit.base.arrays import Floats, Ints
from jkunit.bootstrap.replications import run_replications
from jkunit.bootstrap.sieve import RUN_IN, Sieve, shrunk_residuals, wild_arma_sieve
from jkunit.breaks.regression.design import Design, unused_lags
from jkunit.breaks.regression.least_squares import Fits, best_fits, fit, polish
from jkunit.breaks.regression.statistics import (
    STATISTICS,
    StatisticName,
    Wald,
)
from jkunit.breaks.sequential import BreakStep
from jkunit.tsa.lag_order import Criterion, best_order, penalty
from jkunit.tsa.roots import shrink_roots

Draw = Callable[[np.random.Generator, int], Floats]

# Tail areas of a chi-square, at which a break's Wald statistic stops being doubtful.
# After a search that is 16 for two terms, about the 1% critical value of the maximum.
_CLEAR_AFTER_SEARCH = math.exp(-8)
_CLEAR_AT_KNOWN_DATE = 0.01
_MOST_GROWTH = 1e3  # over a regime, in a replication of an explosive fit


@dataclass(frozen=True)
class _Evidence:
    """The data's fits under the two hypotheses, and how far they are apart."""

    null: Fits
    broken: Fits
    wald: float
    doubt: float

    @classmethod
    def weigh(
        cls, wald: Wald, null: Fits, broken: Fits, stat: float, area: float
    ) -> "_Evidence":
        """Discount a statistic that owes its size to a noisy stretch of the sample."""
        design, filters = wald.design, wald.filters(broken)
        kept, left = (
            fit(design, design.series, x.dates, filters).residuals[0]
            for x in (null, broken)
        )
        explained, noise = (kept - left) ** 2, left**2
        even = explained.sum() * noise.mean()
        excess = max(explained @ noise / even, 1.0) if even else 1.0
        doubt = float(special.chdtri(design.breaking, area))
        return cls(null, broken, stat / excess, doubt)

    def shrunk(self, broken: Floats, null: Floats) -> Floats:
        return shrunk_residuals(broken, null, self.wald, self.doubt)


def _shocks(wald: Wald, residuals: Floats) -> Draw:
    """Draw without an autoregression: at random if iid, else with random signs."""
    if wald.errors == "ar":
        return Sieve(np.empty(0), residuals, 1.0).wild
    sieve = Sieve(np.empty(0), residuals - residuals.mean(), 1.0)
    return lambda generator, count: sieve.resampled(generator, count, len(residuals))


def _with_fixed_regressors(wald: Wald, evidence: _Evidence) -> Draw:
    null = evidence.null
    residuals = evidence.shrunk(evidence.broken.residuals[0], null.residuals[0])
    errors, scale = _shocks(wald, residuals), 1.0
    if wald.is_filtered:
        more_terms = wald.more_terms(null.n_breaks)
        sieve = wild_arma_sieve(residuals, wald.rule, more_terms=more_terms)
        errors, scale = sieve.wild, sieve.scale
    if not null.n_breaks:  # the statistic does not see the coefficients
        return errors
    mean = (wald.design.response - null.residuals[0]) / scale
    return lambda generator, count: errors(generator, count) + mean


def _further_lags(design: Design, order: int) -> tuple[Ints, Floats]:
    """Return the terms that AR errors of an order add: lags of series and regressors.

    The series' come first. The first `order` rows have none, and are not to be used.
    """
    lags = np.array(unused_lags(design.lags.tolist(), order), np.intp)
    given = design.terms[design.lags == 0]
    own = [np.roll(design.series[0], lag)[-design.nobs :] for lag in lags]
    others = [term for lag in range(order) for term in np.roll(given, lag + 1, axis=1)]
    return lags, np.reshape([*own, *others], (-1, design.nobs)).T


def _regress(matrix: Floats, response: Floats) -> tuple[Floats, Floats, int]:
    """Lags of a trend or a season repeat other terms, so the rank may fall short."""
    slopes, _, rank, _ = np.linalg.lstsq(matrix, response, rcond=1e-13)
    return slopes.astype(float), response - matrix @ slopes, int(rank)


def missing_order(wald: Wald, dates: Ints, criterion: Criterion) -> int:
    """Choose how many further lags the errors of a dynamic regression call for."""
    design, skip = wald.design, wald.rule.highest - 1
    matrix, rows, deviances = design.matrix(dates), design.nobs - skip, []
    for order in range(skip + 1):
        wider = np.hstack([matrix, _further_lags(design, order)[1]])[skip:]
        _, residuals, rank = _regress(wider, design.response[skip:])
        if order and 3 * rank > rows:
            break
        squares = max(float(residuals @ residuals), 1e-24 * rows)
        # `best_order` charges for one parameter of each order.
        others = penalty(criterion, rows) * (rank - order)
        deviances.append(rows * math.log(squares) + others)
    return best_order(deviances, criterion, rows)


def _with_own_lags(wald: Wald, evidence: _Evidence) -> Draw:
    """Rebuild each series from its own past, with further lags if the errors need them.

    A real break inflates the null fit's persistence, so its coefficients are shrunk as
    the residuals are: toward the broken fit's, averaged over each regime of the null.
    """
    design = wald.design
    null_dates, dates = evidence.null.dates[0], evidence.broken.dates[0]
    order = missing_order(wald, dates, "aic") if wald.errors == "ar" else 0
    lags, further = _further_lags(design, order)
    matrices = [
        np.hstack([design.matrix(x), further])[order:] for x in (dates, null_dates)
    ]
    (broken, left, _), (null, null_left, _) = (
        _regress(matrix, design.response[order:]) for matrix in matrices
    )
    regime, null_regime = map(design.regime_of_rows, (dates, null_dates))
    split = (len(dates) + 1) * design.breaking
    by_row = broken[:split].reshape(-1, design.breaking)[regime]
    means = [by_row[null_regime == r].mean(axis=0) for r in range(len(null_dates) + 1)]
    slopes = evidence.shrunk(np.concatenate([*means, broken[split:]]), null)

    param_lags = design.lags[design.term_of_params(len(null_dates))]
    param_lags = np.concatenate(
        [param_lags, lags, np.zeros(further.shape[1] - order, np.intp)]
    )
    drive = matrices[1] @ (slopes * (param_lags == 0))
    all_lags = np.unique(param_lags[param_lags > 0])
    dynamics = _regime_dynamics(design, null_dates, slopes, param_lags)[:, all_lags - 1]
    dynamics = np.ascontiguousarray(dynamics[null_regime[order:]])
    shocks = _shocks(wald, evidence.shrunk(left, null_left))

    def draw(generator: np.random.Generator, count: int) -> Floats:
        series = design.series.repeat(count, axis=0)
        series[:, -len(drive) :] = shocks(generator, count) + drive
        add_own_lags(series, all_lags, dynamics)
        return series

    return draw


def _regime_dynamics(design: Design, dates: Ints, slopes: Floats, lags: Ints) -> Floats:
    """Return each regime's autoregression, kept from overflowing."""
    sizes = np.diff([0, *dates, design.nobs])
    owner = np.arange(len(slopes)) // design.breaking
    table = np.zeros((len(sizes), lags.max()))
    for regime, size in enumerate(sizes):
        own = (lags > 0) & ((owner == regime) | (owner >= len(sizes)))
        table[regime, lags[own] - 1] = slopes[own]
        table[regime] = shrink_roots(table[regime], _MOST_GROWTH ** (1 / size))
    return table


def _replicate(
    wald: Wald,
    evidence: _Evidence,
    statistic: Callable[[Floats], Floats],
    reps: int,
    seed: int,
    cost: int = 1,
) -> Floats:
    make = _with_own_lags if wald.design.has_lags else _with_fixed_regressors
    draw = make(wald, evidence)
    length = cost * (RUN_IN + wald.design.nobs)
    return run_replications(lambda *x: statistic(draw(*x)), reps, seed, length)


def bootstrap_one_break(
    wald: Wald, name: StatisticName, at: int | None, reps: int, seed: int
) -> Floats:
    """Return a row for each replication: the statistic, and its path's maximum."""
    design, series = wald.design, wald.design.series
    evidence = _Evidence.weigh(
        wald,
        best_fits(design, series, wald.shortest, 0)[0],
        wald.one_break(series, at),
        float(wald.path(series, at).max()),
        _CLEAR_AT_KNOWN_DATE if at else _CLEAR_AFTER_SEARCH,
    )

    def statistics(series: Floats) -> Floats:
        path = wald.path(series, at)
        return np.column_stack([STATISTICS[name].of_path(path), path.max(axis=1)])

    return _replicate(wald, evidence, statistics, reps, seed)


def test_against_more(
    wald: Wald, fits: list[Fits], alpha: float, seed: int, breaks: int, reps: int
) -> BreakStep | None:
    design, most = wald.design, len(fits) - 1
    null = polish(design, wald.shortest, fits[breaks])
    if breaks and null.noiseless:
        return None
    ratios = wald.per_added_break(design.series, null, fits[breaks + 1 :])[:, 0]
    stat, against = float(ratios.max()), breaks + 1 + int(ratios.argmax())
    evidence = _Evidence.weigh(wald, null, fits[against], stat, _CLEAR_AFTER_SEARCH)

    def statistic(series: Floats) -> Floats:
        drawn = best_fits(design, series, wald.shortest, most)
        return wald.per_added_break(series, drawn[breaks], drawn[breaks + 1 :]).max(
            axis=0
        )

    draws = _replicate(wald, evidence, statistic, reps, seed, cost=most)
    return BreakStep.from_draws(breaks, against, stat, draws, alpha)
