"""Quick tests of an autoregression's assumptions.

Each holds its level from white noise to a unit root, and under a changing variance,
with no simulation. A p-value of NaN means that the series is too short to tell.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from jkunit.base.arrays import Floats, Ints
from jkunit.tsa.lag_order import Criterion
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import Terms
from jkunit.tsa.volatility import smooth_weights

_FEWEST_SPARE_ROWS = 12
_MOST_ROWS = 20_000  # of a longer regression, evenly spaced rows stand in for the rest
_MOST_CELLS = 200_000

_OUTLIER_SIZE = 6.0
_NEIGHBOURS = 20
_MOST_OUTLIERS = 20
_UPPER_QUARTILE = 1.1503  # of a normal variable's absolute value

_MOST_HARMONICS = 6
_FEWEST_CYCLES = 3

_MOST_VARIANCE_RATIO = 19.0  # long-run over plain, for changes with a root of 0.9

_STABILITY_DATES = 300
# The sup-Wald statistic passes these in 1% of random walks, and more rarely in any
# stationary series. By the number of powers of time; benchmarks/validity_checks.py
# measures the rates.
_UNSTABLE = (14.5, 24.5, 33.5)


def pilot_regression(
    values: Floats,
    terms: Terms,
    exog: Floats | None = None,
    least_order: int = 0,
    criterion: Criterion = "bic",
) -> LagRegression:
    """Fit an autoregression that is long enough to leave white residuals."""
    others = terms.count + (0 if exog is None else exog.shape[1])
    most = max(0, min(12, (len(values) - others) // 16))
    order = LagRegression(values, most, terms, exog).best_order(criterion)
    room = (len(values) - others - 3) // 2
    return LagRegression(values, max(order, min(least_order, room)), terms, exog)


def _spare_rows(regression: LagRegression) -> int:
    """Count the residual degrees of freedom, which are 0 for an exact fit."""
    pivots = regression.factor.diagonal() != 0
    return int(regression.rows - pivots[:-1].sum()) if pivots[-1] else 0


def is_testable(regression: LagRegression) -> bool:
    return _spare_rows(regression) >= _FEWEST_SPARE_ROWS


def _residuals(regression: LagRegression) -> Floats:
    """Return the least-squares residuals, with a mean square of one."""
    columns, factor = regression.working_columns(), regression.factor
    square = factor[:-1, :-1] + np.diag(factor.diagonal()[:-1] == 0)
    residuals = columns[-1].copy()
    slopes = np.linalg.solve(square, factor[:-1, -1])  # SciPy 1.11 refuses no columns
    for slope, column in zip(slopes, columns, strict=False):
        residuals -= slope * column
    return residuals * (math.sqrt(regression.rows) / factor[-1, -1])


def _thinned_design(regression: LagRegression) -> tuple[Floats, slice]:
    """Return the columns that earlier ones do not span, and the rows they are for."""
    width = len(regression.factor)
    most = max(min(_MOST_ROWS, _MOST_CELLS // width), 10 * width)
    rows = slice(None, None, -(-regression.rows // most))
    pairs = zip(regression.working_columns(), regression.factor.diagonal(), strict=True)
    design = [column[rows] / pivot for column, pivot in pairs if pivot][:-1]
    return np.reshape(design, (len(design), len(range(regression.rows)[rows]))).T, rows


def _fit_squares(design: Floats, response: Floats) -> float:
    """Return the sum of squares that the design explains."""
    slopes = np.linalg.lstsq(design, response, rcond=None)[0]
    return float(response @ design @ slopes)


def _lowest(*weighted: tuple[float, float]) -> float:
    """Join p-values by Bonferroni's rule. A cautious test may have a larger share."""
    return min(1.0, *(pvalue / share for pvalue, share in weighted))


def serial_correlation_pvalue(regression: LagRegression) -> float:
    """Wooldridge's (1990) robust score test, at one lag and at up to twelve."""
    if not is_testable(regression):
        return math.nan
    design, rows = _thinned_design(regression)
    residuals, most = _residuals(regression), min(12, _spare_rows(regression) // 8)
    padded = np.concatenate([np.zeros(most), residuals])
    lagged = np.column_stack([padded[most - j : -j][rows] for j in range(1, most + 1)])
    both, basis = np.column_stack([residuals[rows], lagged]), np.linalg.qr(design)[0]
    both -= basis @ (basis.T @ both)
    scores, ones = both[:, 1:] * both[:, :1], np.ones(len(both))
    first, joint = (
        special.chdtrc(count, _fit_squares(scores[:, :count], ones))
        for count in (1, most)
    )
    return _lowest((first, 0.8), (joint, 0.3))


class Outliers(NamedTuple):
    positions: Ints  # in the series, the largest first
    sizes: Floats  # signed, in standard deviations of the shocks around each


def find_outliers(regression: LagRegression) -> Outliers:
    """Find the shocks that dwarf those before them, those after, and the typical one.

    A change in volatility makes none, since one side is as wild as the shock.
    """
    residuals = _residuals(regression)
    sizes, rows = np.abs(residuals), regression.rows
    # A long series can bear a larger shock, and a short one knows its scale less well.
    least = max(_OUTLIER_SIZE * (1 + 4 / _spare_rows(regression)), math.sqrt(rows) / 5)
    # The floor serves a series that mostly stands still, such as a policy rate.
    typical = max(_robust_scale(sizes), 0.5 * float(np.sort(sizes)[:-2].mean()), 1e-8)
    suspects = np.flatnonzero(sizes > least * typical)
    suspects = suspects[np.argsort(-sizes[suspects])][:_MOST_OUTLIERS]
    scales = np.full(len(suspects), typical)
    for j, row in enumerate(suspects):
        for side in sizes[:row][-_NEIGHBOURS:], sizes[row + 2 :][:_NEIGHBOURS]:
            if len(side) >= _NEIGHBOURS // 4:
                scales[j] = max(scales[j], 0.8 * _robust_scale(side))
    ratios = residuals[suspects] / scales
    kept = np.abs(ratios) > least
    return Outliers(suspects[kept] + regression.order + 1, ratios[kept])


def _robust_scale(sizes: Floats) -> float:
    rank = 3 * len(sizes) // 4
    return float(np.partition(sizes, rank)[rank]) / _UPPER_QUARTILE


def _addition_pvalue(smaller: LagRegression, larger: LagRegression) -> float:
    """Return that of the F test between nested regressions on the same rows."""
    spare = _spare_rows(larger)
    added = _spare_rows(smaller) - spare
    if not spare or not added:  # the new columns complete an exact fit, or add nothing
        return float(bool(spare))
    gain = (smaller.factor[-1, -1] / larger.factor[-1, -1]) ** 2 - 1
    return float(special.fdtrc(added, spare, max(gain, 0) * spare / added))


def _beside(exog: Floats | None, columns: Floats) -> Floats:
    return columns if exog is None else np.hstack([exog, columns])


def seasonality_pvalue(
    values: Floats, terms: Terms, exog: Floats | None, order: int, period: int
) -> float:
    """Test for a fixed seasonal pattern: a single wave, or any shape."""
    values = values[-_MOST_ROWS:]
    exog = None if exog is None else exog[-_MOST_ROWS:]
    harmonics = np.arange(1, min(period // 2, _MOST_HARMONICS) + 1)
    angles = 2 * np.pi / period * np.outer(np.arange(period), harmonics)
    waves = np.stack([np.cos(angles), np.sin(angles)], axis=2).reshape(period, -1)
    waves = waves[np.arange(len(values)) % period, : period - 1]
    if len(values) < _FEWEST_CYCLES * period:
        return math.nan
    # Chosen beside the waves, or long lags would imitate the pattern and hide it.
    shape = pilot_regression(values, terms, _beside(exog, waves), order)
    if shape.rows - len(shape.factor) < _FEWEST_SPARE_ROWS:
        return math.nan
    order = max(shape.order, 1)
    plain, wave, shape = (
        LagRegression(values, order, terms, columns)
        for columns in (exog, _beside(exog, waves[:, :2]), _beside(exog, waves))
    )
    if not is_testable(plain):
        return math.nan
    return _lowest(
        (_addition_pvalue(plain, wave), 0.55), (_addition_pvalue(plain, shape), 0.3)
    )


def drift_pvalue(values: Floats) -> float:
    """Test that the changes have a mean of zero, which errs low without a unit root.

    The degrees of freedom are Satterthwaite's, for an estimated long-run variance.
    """
    changes = np.diff(values / np.abs(values).max())
    count, spread = len(changes), float(changes.std())
    if count < _FEWEST_SPARE_ROWS or not spread:
        return math.nan
    changes /= spread
    pilot = pilot_regression(changes, Terms("c"), criterion="aic")
    if not is_testable(pilot):
        return math.nan
    noise = pilot.factor[-1, -1] / math.sqrt(_spare_rows(pilot))
    # The lags' sum is short of one by `damping`, less the bias of least squares.
    damping = max(-pilot.slopes[0] - (4 + 3 * pilot.slopes[0]) / count, 1 / count)
    error = noise * np.linalg.norm(pilot.inverse_factor[pilot.level])
    freedom = 1 / (1 / count + (error / damping) ** 2)
    stat = abs(changes.mean()) * math.sqrt(count) * damping * pilot.scale / noise
    # Very persistent changes, as a price level's are, leave next to no freedom. But a
    # mean that stands out even at the most persistence is a drift all the same.
    plain = abs(changes.mean()) * math.sqrt(count / _MOST_VARIANCE_RATIO)
    pvalues = 2 * special.stdtr(max(freedom, 1), -stat), 4 * special.ndtr(-plain)
    return float(min(pvalues))


class _Weighted(NamedTuple):
    """A regression divided by its local volatility."""

    design: Floats
    basis: Floats
    residuals: Floats  # with a variance of one
    weights: Floats
    rows: slice


def _weighted(regression: LagRegression) -> _Weighted:
    design, rows = _thinned_design(regression)
    residuals = _residuals(regression)[rows]
    weights = smooth_weights(residuals)
    design = design * weights[:, None]
    basis, residuals = np.linalg.qr(design)[0], residuals * weights
    residuals -= basis @ (basis.T @ residuals)
    residuals *= math.sqrt(len(design) - design.shape[1]) / np.linalg.norm(residuals)
    return _Weighted(design, basis, residuals, weights, rows)


def _wald(score: Floats, spare: int) -> Floats:
    """Turn a score statistic into Wald's, whose variance is the larger model's."""
    return score / np.maximum(1 - score / spare, 1e-12)


def missing_power_pvalue(regression: LagRegression) -> float:
    """Test for the next power of time: a constant if there is none, else a trend.

    The reference is Dickey and Fuller's (1981) tables II and III for a random walk,
    whose tails are close to normal ones moved out by one. Stationarity narrows them.
    """
    if not is_testable(regression):
        return math.nan
    fit = _weighted(regression)
    added = np.linspace(-1, 1, len(fit.weights)) ** regression.powers * fit.weights
    rest = added - fit.basis @ (fit.basis.T @ added)
    if rest @ rest < 1e-12 * (added @ added):  # a regressor holds it
        return 1.0
    score = (rest @ fit.residuals) ** 2 / (rest @ rest)
    spare = len(rest) - fit.basis.shape[1]
    return float(
        min(1, 2 * special.stdtr(spare, (1 - _wald(score, spare) ** 0.5) / 1.1))
    )


class Instability(NamedTuple):
    stat: float
    critical_value: float
    after: int  # the observations before the likeliest change


def find_instability(regression: LagRegression) -> Instability:
    """Search for a change in the constant, the trend and the persistence at once."""
    fit, columns = _weighted(regression), regression.working_columns()
    count, powers = len(fit.weights), regression.powers
    breaking = [*columns[:powers], columns[regression.level]]
    moving = np.column_stack([column[fit.rows] for column in breaking])
    moving = np.linalg.qr(moving * fit.weights[:, None])[0]
    dates = np.unique(np.linspace(0.15 * count, 0.85 * count, _STABILITY_DATES).round())
    edges = np.append(0, dates).astype(int)
    others = np.column_stack([moving, fit.basis, fit.residuals])
    sums = np.add.reduceat(moving[:, :, None] * others[:, None], edges)[:-1].cumsum(0)
    own, cross, scores = np.split(sums, [powers + 1, -1], axis=2)
    information = own - cross @ cross.transpose(0, 2, 1) + 1e-10 * np.eye(powers + 1)
    stats = (scores * np.linalg.solve(information, scores)).sum(axis=(1, 2))
    spare = count - fit.basis.shape[1]
    stat = float(_wald(stats.max(), spare)) * (1 - (powers + 1) / spare)
    after = regression.order + 1 + int(dates[stats.argmax()]) * fit.rows.step
    return Instability(stat, _UNSTABLE[powers] * (1 + 6 / spare), after)
