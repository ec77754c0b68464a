"""What shocks that units share do to the variances of the estimates.

Every product of two tables is taken along the longer side, or along the units if the
periods are few, so the cost is linear in the number of units.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from jkunit.base.arrays import Floats
from jkunit.panel.criteria import BARTLETT
from jkunit.panel.period_table import PeriodTable, Table
from jkunit.panel.units import Units

_CENTRED_LAGS = 12
_FEW_PERIODS = 128
_MOST_OVER_CENTRED = 3  # centring also removes part of a real common shock
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class Dependence:
    """`factor` is that by which correlated units raise the variance of d.

    It is about 1 + (N - 1) times their mean squared correlation. `stat` is the same,
    less all that serial correlation could explain. For independent units it has the
    standard deviation `spread`, and the skew of a chi-squared on `df` degrees of
    freedom. `spread` is NaN if the data cannot tell.
    """

    factor: float = 1.0
    stat: float = 1.0
    spread: float = math.nan
    df: float = 1.0

    def pvalue(self, expected: float = 1.0) -> float:
        score = (self.stat / expected - 1) / self.spread * math.sqrt(2 * self.df)
        return float(special.chdtrc(self.df, np.maximum(self.df + score, 0.0)))


def _by_period(table: Table) -> bool:
    return table.shape[1] <= max(table.shape[0], _FEW_PERIODS)


def _gram(table: Table) -> Table:
    return table.T @ table if _by_period(table) else table @ table.T


def _squares(table: Table) -> float:
    return float((table * table).sum())


def _own_pairs(squares: Table) -> float:
    """Sum e[i, t]^2 e[i, s]^2 over units i and periods t != s."""
    return _squares(squares.sum(axis=1)) - _squares(squares)


def _cross_pairs(gram: Table, squares: Table) -> float:
    """Sum e[i, t] e[i, s] e[j, t] e[j, s] over units i != j and periods t != s."""
    return _squares(gram) - _squares(squares.sum(axis=0)) - _own_pairs(squares)


def measure_dependence(layout: PeriodTable, errors: Floats) -> Dependence:
    """Estimate the factor from uncorrelated errors of variance one.

    The score of d weighs the sums over units of e[i, t] e[i, s]. The factor is the
    mean square of those sums, over what it would be for independent units. Leaving
    out t = s frees it of bias, even if all units' volatility moves together.
    """
    table = layout.arrange(errors)
    squares = table * table
    products, variances = _gram(table), _gram(squares)
    whole = own = _own_pairs(squares)
    uncentred = cross = _cross_pairs(products, squares)
    if _by_period(table):
        # Over many units, a little serial correlation would pass for a common shock.
        for lag in range(1, min(_CENTRED_LAGS + 1, table.shape[1])):
            weights = variances.diagonal(lag)
            if norm := float(weights @ weights):
                by_chance = 2 * float(np.sum(weights**3)) / norm
                cross -= 2 * float(weights @ products.diagonal(lag)) ** 2 / norm
                cross, own = cross + by_chance, own - by_chance
    noise = _cross_pairs(variances, squares * squares)
    if own <= _NEGLIGIBLE * whole or noise <= _NEGLIGIBLE * whole:
        return Dependence()
    count = np.count_nonzero(errors)
    units, periods = (count / np.count_nonzero(squares.sum(axis=k)) for k in (0, 1))
    pairs = units * (units - 1) / 2, periods * (periods - 1) / 2 * own / whole
    df = sum(max(x, 1.0) ** -0.5 for x in pairs) ** -2
    excess = max(min(uncentred / whole, _MOST_OVER_CENTRED * cross / own), 0.0)
    # Units that move together are like a few series, which need Bartlett's correction.
    factor = 1 + excess * (1 + BARTLETT / periods)
    return Dependence(factor, 1 + cross / own, 2 * math.sqrt(noise / (whole * own)), df)


def slow_part(
    layout: PeriodTable, errors: Floats, length: int, bandwidth: int
) -> tuple[PeriodTable, Floats]:
    """Sum the errors over blocks of periods, which keeps their low frequencies."""
    layout, sums = layout.in_blocks(errors, max(length // (2 * bandwidth), 1))
    return layout, Units(layout.edges).standardise(sums)


def without_time_effects(
    layout: PeriodTable, errors: Floats, deviations: Floats
) -> Floats:
    """Take out each period's mean, weighting by the precision of each error.

    The plain mean, which the fit takes out, makes calm units share the wild ones'
    shocks. What is left of that is a factor of about N / (N - 1).
    """
    weights = (errors != 0) * (deviations.min() / deviations)
    norms = np.maximum(layout.period_sums(weights**2), 1e-300)
    return errors - weights * layout.period_sums(weights * errors) / norms


def shared_covariance(
    layout: PeriodTable, weights: Floats, resid: Floats, free: Floats
) -> tuple[Floats, float]:
    """Return what pairs of units add to the covariance of `weights @ resid`.

    These are the terms i != j of Beck and Katz (1995). `free` is one for each of the
    residuals' degrees of freedom. Second comes the number of periods it rests on.
    """
    table, present = layout.arrange(resid), layout.arrange(free)
    pairs = _squares(present.sum(axis=0)) - free.sum()
    if not pairs:
        return np.zeros((len(weights),) * 2), 2.0
    periods = max((_squares(_gram(present)) - _squares(present.sum(axis=1))) / pairs, 2)
    between = None if _by_period(table) else table @ table.T
    own = np.repeat(np.add.reduceat(resid**2, layout.edges[:-1]), np.diff(layout.edges))
    columns = []
    for row in weights:
        laid = layout.arrange(row)
        mixed = table @ (table.T @ laid) if between is None else between @ laid
        columns.append(weights @ (layout.collect(mixed) - own * row))
    return np.array(columns) / (periods - 1), periods


def positive_part(matrix: Floats, weights: Floats) -> Floats:
    """Drop the negative eigenvalues of a covariance of `weights @ resid`.

    They are taken among orthonormal weights, so the regressors' scales do not matter.
    """
    triangle = np.asarray(np.linalg.qr(weights.T, mode="r"))
    inverse = np.linalg.pinv(triangle)
    values, vectors = np.linalg.eigh(inverse.T @ matrix @ inverse)
    root = triangle.T @ vectors * np.sqrt(np.maximum(values, 0.0))
    return root @ root.T
