"""Profile inference on the autoregressive coefficients.

A higher d and a lower coefficient fit almost equally well, along a curved ridge, so
Wald intervals for the coefficients cover far too seldom. Across the ridge, at a fixed
d, the likelihood is nearly quadratic. That makes it cheap to profile d out.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.panel.covariance import information, polynomial_of
from jkunit.panel.criteria import Criterion
from jkunit.panel.estimation import PanelFit
from jkunit.panel.search import Scan, low_stretches
from jkunit.panel.short_run import lag_polynomial

_CLOSELY_TRACED = 9.0  # the ridge, while the likelihood ratio is below this
_POINTS_PER_STRETCH = 17
_SUBDIVISIONS = 32


@saveable("Ridge")
@dataclass(frozen=True)
class Ridge:
    """At each of `memories`: the likelihood ratio, coefficients and their variances."""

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
        dynamics = np.append(d, -lag_polynomial(criterion.partials(d))[1:])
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
