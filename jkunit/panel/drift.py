"""A test for unit drifts that a model has left out, valid whatever d is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from jkunit.base.arrays import Floats
from jkunit.panel.criteria import UnitFits
from jkunit.panel.search import grid_between

_GRID_STEP = 0.15
_FINE_POINTS = 1201
_SMALLEST_TAIL = 1e-300


class DriftProfile(NamedTuple):
    """The model with unit trends, on a fine grid of d."""

    memories: Floats
    deviances: Floats
    sizes: Floats  # the drifts' mean square, on the scale of a chi-squared on 1
    n_units: int

    @property
    def lowest(self) -> float:
        return float(self.deviances.min())

    @property
    def best(self) -> float:
        return float(self.memories[self.deviances.argmin()])

    def pvalue(self, design_effect: float) -> float:
        """Find the d at which the data and an absence of drifts agree best.

        A drift looks like a higher d, so the drifts are judged at each d, and the
        evidence against that d is added. At the true d the two are independent.
        """
        df = self.n_units / design_effect
        tails = np.maximum(special.chdtrc(df, df * self.sizes), _SMALLEST_TAIL)
        excess = np.maximum(-special.ndtri(tails), 0.0)
        stat = np.sqrt(
            np.min((self.deviances - self.lowest) / design_effect + excess**2)
        )
        return float(
            special.ndtr(-stat) if stat > 0.1 else tails[self.deviances.argmin()]
        )


def drift_size(fits: UnitFits) -> float:
    """Average Wallace's (1959) squared normal scores for the drifts' t statistics."""
    counts = fits.counts
    scores = counts * np.log1p(fits.gains) * ((8 * counts + 1) / (8 * counts + 3)) ** 2
    return float(scores.mean()) + _SMALLEST_TAIL


def profile_drifts(
    fits: Callable[[float], UnitFits], lower: float, upper: float
) -> DriftProfile:
    grid = grid_between(lower, upper, _GRID_STEP)
    found = [fits(d) for d in grid]
    curves = [(x.deviances.sum(), np.log(drift_size(x))) for x in found]
    memories = np.linspace(lower, upper, _FINE_POINTS)
    totals, logs = CubicSpline(grid, curves)(memories).T
    return DriftProfile(memories, totals, np.exp(logs), len(found[0].counts))
