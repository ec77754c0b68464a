"""What each of the four estimators minimises (Robinson and Velasco 2013, section 2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.panel.bias import BiasFormula, Correction
from jkunit.panel.design import Design, regress
from jkunit.panel.short_run import best_partials, lag_polynomial
from jkunit.panel.units import NO_DYNAMICS, Units, Whitened

Method = Literal["pml", "fixed_effects", "difference", "uncorrected"]

LOWEST_D, HIGHEST_D = -5.0, 10.0
SMALLEST_SQUARES = 1e-300  # keeps the logarithm finite
STEP = 1e-4  # of numerical derivatives
_MOST_ROUNDS = 30
_TOLERANCE = 1e-8


def _pml(fit: Whitened, units: Units, starts: Floats) -> Floats:
    return fit.squares * math.exp(np.log(fit.norms).sum() / units.total_differences)


def _fixed_effects(fit: Whitened, units: Units, starts: Floats) -> Floats:
    return fit.squares


def _difference(fit: Whitened, units: Units, starts: Floats) -> Floats:
    return fit.squares + fit.norms * fit.effects**2


def _uncorrected(fit: Whitened, units: Units, starts: Floats) -> Floats:
    return fit.squares + fit.norms * (fit.effects + starts) ** 2


@dataclass(frozen=True)
class Objective:
    title: str
    squares: Callable[[Whitened, Units, Floats], Floats]
    bias: BiasFormula | None
    default_correction: Correction = "none"
    is_likelihood: bool = False


OBJECTIVES: dict[Method, Objective] = {
    "pml": Objective(
        "Pseudo ML",
        _pml,
        lambda sums: -(sums.slope + sums.harmonic) / sums.norm,
        is_likelihood=True,
    ),
    "fixed_effects": Objective(
        "Fixed effects", _fixed_effects, lambda sums: sums.slope / sums.norm, "full"
    ),
    "difference": Objective(
        "Difference", _difference, lambda sums: -(sums.slope + sums.harmonic), "full"
    ),
    "uncorrected": Objective("Uncorrected", _uncorrected, None),
}


@dataclass(frozen=True)
class Criterion:
    """An estimator's objective, on the scale of minus twice a log likelihood.

    If `pooled`, the units share one variance. `order` is that of the autoregression.
    """

    design: Design
    method: Method
    pooled: bool
    order: int

    def __call__(self, d: float) -> float:
        return self.total(self.profile_terms(d))

    def partials(self, d: float) -> Floats:
        """Estimate the partial autocorrelations at d, in turn with any regression."""
        partials = np.zeros(self.order)
        for _ in range(_MOST_ROUNDS if self.order else 0):
            before = partials
            path = regress(self.design, d, lag_polynomial(before)).path
            partials = best_partials(
                self.design.units, path, d, self.order, self.pooled
            )
            settled = np.abs(partials - before).max() < _TOLERANCE
            if settled or not self.design.has_regression:
                break
        return partials

    def profile_terms(self, d: float) -> Floats:
        polynomial = lag_polynomial(self.partials(d)) if self.order else NO_DYNAMICS
        return self.terms(d, polynomial)

    def terms(self, d: float, polynomial: Floats) -> Floats:
        """Return each unit's part of the objective."""
        units = self.design.units
        regression = regress(self.design, d, polynomial)
        fit = units.whiten(regression.path, d, polynomial)
        if self.pooled:
            return OBJECTIVES[self.method].squares(fit, units, regression.starts)
        logs = np.log(fit.squares + SMALLEST_SQUARES)
        return units.differences * logs + np.log(fit.norms)

    def total(self, terms: Floats) -> float:
        total = float(terms.sum())
        if not self.pooled:
            return total
        return self.design.units.total_differences * math.log(total + SMALLEST_SQUARES)

    def scores(self, below: Floats, above: Floats) -> Floats:
        """Return each unit's share of the slope, from terms a STEP to each side."""
        slopes = (above - below) / (2 * STEP)
        if not self.pooled:
            return slopes
        middle = (above + below).sum() / 2 + SMALLEST_SQUARES
        return slopes * self.design.units.total_differences / middle
