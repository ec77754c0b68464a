"""What each of the four estimators minimises (Robinson and Velasco 2013, section 2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jkunit._cext.short_run import ShortRunLikelihood, lag_moments, lag_polynomial
from jkunit.base.arrays import Floats
from jkunit.panel.bias import BiasFormula, Correction
from jkunit.panel.design import Design, regress
from jkunit.panel.search import count_evaluation
from jkunit.panel.units import NO_DYNAMICS, SMALLEST_SQUARES, Units, Whitened

LOWEST_D, HIGHEST_D = -5.0, 10.0
LARGEST_PARTIAL = 0.999  # a root of exactly one would be the same model as d + 1
# On T differences, one unit's likelihood ratio has a mean of up to 1 + this / T.
BARTLETT = 2.0
STEP = 1e-4  # of numerical derivatives
_MOST_ROUNDS = 30
_TOLERANCE = 1e-8


class UnitFits(NamedTuple):
    """Each unit at one d, with a variance of its own."""

    deviances: Floats  # minus twice the log likelihood
    counts: Floats  # the degrees of freedom
    gains: Floats  # what a trend explains, over what it leaves


def _unit_deviances(fit: Whitened, units: Units) -> Floats:
    """Return minus twice each unit's log likelihood, at its own variance."""
    logs = np.log(fit.squares + SMALLEST_SQUARES)
    return units.differences * logs + np.log(fit.norms)


def unit_fits(units: Units, path: Floats, d: float, polynomial: Floats) -> UnitFits:
    count_evaluation()
    fit = units.whiten(path, d, polynomial)
    gains = fit.gains / (fit.squares + SMALLEST_SQUARES)
    return UnitFits(_unit_deviances(fit, units), units.differences, gains)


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


OBJECTIVES: dict[str, Objective] = {
    "pml": Objective(
        "Pseudo ML",
        _pml,
        lambda sums: -(sums.slope + sums.harmonic) / sums.norm,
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
    method: str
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
            partials = self.short_run(path, d).best_partials(LARGEST_PARTIAL)
            settled = np.abs(partials - before).max() < _TOLERANCE
            if settled or not self.design.has_regression:
                break
        return partials

    def short_run(self, path: Floats, d: float) -> ShortRunLikelihood:
        """Return the objective as a function of the polynomial, on a fixed path."""
        units = self.design.units
        resid = units.whiten(path, d, NO_DYNAMICS, keep_resid=True).resid
        terms = units.terms(d, NO_DYNAMICS)
        moments = lag_moments(resid, units.edges, terms, self.order)
        return ShortRunLikelihood(moments, units.differences, self.pooled)

    def polynomial(self, d: float) -> Floats:
        return lag_polynomial(self.partials(d)) if self.order else NO_DYNAMICS

    def profile_terms(self, d: float) -> Floats:
        return self.terms(d, self.polynomial(d))

    def terms(self, d: float, polynomial: Floats) -> Floats:
        """Return each unit's part of the objective."""
        count_evaluation()
        units = self.design.units
        regression = regress(self.design, d, polynomial)
        fit = units.whiten(regression.path, d, polynomial)
        if self.pooled:
            return OBJECTIVES[self.method].squares(fit, units, regression.starts)
        return _unit_deviances(fit, units)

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
