"""Tests of d, and the intervals that invert them.

Each statistic tends to a standard normal under the null, and is positive if d seems
larger.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from jkunit.panel.criteria import STEP, Criterion
from jkunit.panel.estimation import PanelFit
from jkunit.panel.filtering import Units
from jkunit.panel.null import NormalNull, SimulatedNull
from jkunit.panel.search import Scan, low_stretches, stretch_end

Pieces = list[tuple[float, float]]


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
            centre = self.fit.d_uncorrected - self.fit.options.bias(d, self.units)
        return (centre - d) / max(self.error, 1e-150)

    def confidence_set(self, alpha: float) -> Pieces:
        centre = float(self.fit.params[0])
        margin = self.null.critical(alpha)(centre) * self.error
        return [(centre - margin, centre + margin)]
