"""Tests of d and of the autoregression, and the intervals that invert them.

Each statistic for d tends to a standard normal under the null, and is positive if d
seems larger.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np
from scipy import special
from scipy.interpolate import PchipInterpolator

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import (
    critical_value,
    run_replications,
    simulated_pvalue,
)
from jkunit.panel.covariance import information, polynomial_of
from jkunit.panel.criteria import STEP, Criterion
from jkunit.panel.design import make_design
from jkunit.panel.records import PanelFit
from jkunit.panel.search import Scan, low_stretches, stretch_end
from jkunit.panel.units import NO_DYNAMICS, Units

Pieces = list[tuple[float, float]]

# With more differences than this, in all units together, the normal limit will do.
MOST_SIMULATED_DIFFERENCES = 24
REPS = 3999
_GRID_POINTS = 35  # searched for each minimum; every second one is also a true value
_CLOSELY_TRACED = 9.0  # the ridge, while the likelihood ratio is below this
_POINTS_PER_STRETCH = 17
_SUBDIVISIONS = 32


class NormalNull:
    def pvalues(self, stat: float, d: float) -> dict[str, float]:
        less, greater = float(special.ndtr(stat)), float(special.ndtr(-stat))
        return {"two-sided": 2 * min(less, greater), "less": less, "greater": greater}

    def critical(self, alpha: float) -> Callable[[float], float]:
        """Return the two-sided critical value, as a function of the d tested."""
        value = float(-special.ndtri(alpha / 2))
        return lambda d: value


@dataclass(frozen=True)
class SimulatedNull:
    """Draws of the signed root of the likelihood ratio, a row for each true d.

    Between rows each quantile is interpolated, so tests and intervals agree.
    """

    memories: Floats
    draws: Floats

    def pvalues(self, stat: float, d: float) -> dict[str, float]:
        signed, sizes = self._at(d, self.draws), self._at(d, np.abs(self.draws))
        return {
            "two-sided": simulated_pvalue(abs(stat), sizes, "upper"),
            "less": simulated_pvalue(stat, signed, "lower"),
            "greater": simulated_pvalue(stat, signed, "upper"),
        }

    def critical(self, alpha: float) -> Callable[[float], float]:
        values = [critical_value(row, alpha, "upper") for row in np.abs(self.draws)]
        return lambda d: float(np.interp(d, self.memories, values))

    def _at(self, d: float, draws: Floats) -> Floats:
        position = float(np.interp(d, self.memories, np.arange(len(draws))))
        row = min(int(position), len(draws) - 2)
        below, above = np.sort(draws[row : row + 2])
        return below + (position - row) * (above - below)


@lru_cache(maxsize=32)
def simulate_null(
    lengths: tuple[int, ...], drifts: bool, pooled: bool, bounds: tuple[float, float]
) -> SimulatedNull:
    """Simulate Gaussian panels with units of these lengths.

    The likelihood ratio depends on neither effects nor variances, so given d its
    distribution is exact. It allows for the bounds, which a small sample often meets.
    """
    grid = np.linspace(*bounds, _GRID_POINTS)
    total = sum(lengths) - (1 + drifts) * len(lengths)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        units = Units(np.cumsum([0, *lengths * count], dtype=np.intp), drifts)
        errors = generator.standard_normal(units.edges[-1])
        roots = []
        for truth in range(0, len(grid), 2):
            design = make_design(units.filter(errors, -grid[truth])[None], units)
            criterion = Criterion(design, "pml", pooled, 0)
            terms = np.array([criterion.terms(d, NO_DYNAMICS) for d in grid])
            values = terms.reshape(len(grid), count, -1) @ np.ones(len(lengths))
            roots.append(_roots(total * np.log(values) if pooled else values, truth))
        return np.transpose(roots)

    draws = run_replications(simulate, REPS, 0, sum(lengths) * 4)
    return SimulatedNull(grid[::2], np.ascontiguousarray(draws.T))


def _roots(values: Floats, truth: int) -> Floats:
    """Take each column's minimum from a parabola through its lowest grid points."""
    middle = np.clip(values.argmin(axis=0), 1, len(values) - 2)
    left, centre, right = np.take_along_axis(values, middle + np.c_[-1:2], axis=0)
    slope, curvature = (right - left) / 2, left - 2 * centre + right
    step = np.clip(-slope / np.maximum(curvature, 1e-12), -1, 1)
    lowest = centre + step * (slope + step * curvature / 2)
    rise = np.maximum(values[truth] - lowest, 0.0)
    return np.copysign(np.sqrt(rise), middle + step - truth)


@dataclass(frozen=True)
class LikelihoodRatio:
    """The signed root of the profile likelihood ratio."""

    fit: PanelFit
    criterion: Criterion
    null: NormalNull | SimulatedNull

    def stat(self, d: float) -> float:
        best = self.fit.d_uncorrected
        rise = max(self.criterion(d) - self.fit.scanned[best], 0.0)
        return math.copysign(math.sqrt(rise / self.fit.design_effect), best - d)

    def confidence_set(self, alpha: float) -> Pieces:
        scanned = Scan(self.fit.scanned, self.fit.d_uncorrected)
        critical, factor = self.null.critical(alpha), math.sqrt(self.fit.design_effect)
        return low_stretches(self.criterion, scanned, lambda d: factor * critical(d))


@dataclass(frozen=True)
class ClusteredScore:
    """The units' profile scores, summed, over the root of their sum of squares."""

    fit: PanelFit
    criterion: Criterion
    null: ClassVar = NormalNull()

    def stat(self, d: float) -> float:
        terms = self.criterion.profile_terms
        scores = self.criterion.scores(terms(d - STEP), terms(d + STEP))
        spread = float(np.linalg.norm(scores)) * math.sqrt(self.fit.design_effect)
        return -float(scores.sum()) / spread if spread else 0.0

    def confidence_set(self, alpha: float) -> Pieces:
        """Keep the stretch around the estimate: a score is also zero at a maximum."""
        critical = self.null.critical(alpha)
        lower, upper = (
            stretch_end(
                lambda d: abs(self.stat(d)) - critical(d),
                self.fit.d_uncorrected,
                bound,
                math.sqrt(self.fit.covariance[0, 0]),
            )
            for bound in self.fit.options.bounds
        )
        return [(lower, upper)]


@dataclass(frozen=True)
class Wald:
    """The test and interval of Robinson and Velasco (2013, section 5)."""

    fit: PanelFit
    units: Units
    null: ClassVar = NormalNull()

    @property
    def error(self) -> float:
        return math.sqrt(self.fit.covariance[0, 0])

    def stat(self, d: float) -> float:
        centre = float(self.fit.params[0])
        if d > 0:  # the bias formulas hold for no other null value
            centre = self.fit.searched - self.fit.options.bias(d, self.units)
        return (centre - d) / max(self.error, 1e-150)

    def confidence_set(self, alpha: float) -> Pieces:
        centre = float(self.fit.params[0])
        margin = self.null.critical(alpha)(centre) * self.error
        return [(centre - margin, centre + margin)]


Inference = LikelihoodRatio | ClusteredScore | Wald


@saveable("Ridge")
@dataclass(frozen=True)
class Ridge:
    """At each of `memories`: the likelihood ratio, coefficients and their variances.

    A higher d and a lower coefficient fit almost equally well, along a curved ridge,
    so Wald intervals for the coefficients cover far too seldom. Across the ridge, at
    a fixed d, the likelihood is nearly quadratic, which makes it cheap to profile.
    """

    memories: Floats
    rises: Floats
    coefs: Floats
    variances: Floats

    def _interpolated(self) -> tuple[Floats, Floats, Floats]:
        knots = np.arange(len(self.memories))
        between = np.linspace(0, knots[-1], _SUBDIVISIONS * knots[-1] + 1)
        points = np.interp(between, knots, self.memories)
        rises, coefs, variances = (
            PchipInterpolator(self.memories, values)(points)
            for values in (self.rises[:, None], self.coefs, self.variances)
        )
        return np.maximum(rises, 0.0), coefs, variances

    def ratios_at_zero(self) -> Floats:
        """Return the likelihood ratio for each coefficient being zero."""
        rises, coefs, variances = self._interpolated()
        return np.min(rises + coefs**2 / variances, axis=0)

    def intervals(self, critical: float) -> Floats:
        rises, coefs, variances = self._interpolated()
        room = critical**2 - rises + rises.min()
        inside = room[:, 0] >= 0
        coefs, margins = coefs[inside], np.sqrt(room[inside] * variances[inside])
        ends = np.column_stack([(coefs - margins).min(0), (coefs + margins).max(0)])
        return np.clip(ends, -1, 1) if len(ends) == 1 else ends  # the stationary range


def trace_ridge(fit: PanelFit, criterion: Criterion) -> Ridge:
    scanned = Scan(fit.scanned, fit.d_uncorrected)
    height = (_CLOSELY_TRACED * fit.design_effect) ** 0.5
    stretches = low_stretches(criterion, scanned, lambda d: height)
    close = [np.linspace(*ends, _POINTS_PER_STRETCH) for ends in stretches]
    memories = np.unique(np.concatenate([list(fit.scanned), *close]).round(12))
    rises, coefs, variances = [], [], []
    for d in memories.tolist():
        dynamics = np.append(d, -criterion.polynomial(d)[1:])
        value = criterion.total(criterion.terms(d, polynomial_of(dynamics)))
        matrix = information(criterion, dynamics, observed=True, first=1)
        rises.append(value - scanned.lowest)
        coefs.append(dynamics[1:])
        variances.append(np.linalg.pinv(matrix, hermitian=True).diagonal())
    return Ridge(
        memories,
        np.array(rises) / fit.design_effect,
        np.array(coefs),
        np.array(variances) * fit.design_effect,
    )
