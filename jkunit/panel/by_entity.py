"""Each unit's own d, and a test that all are the same."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from jkunit.base.arrays import Floats, Ints
from jkunit.base.saving import saveable
from jkunit.panel.criteria import BARTLETT, UnitFits
from jkunit.panel.search import grid_between

_GRID_STEP = 0.05
_HALVINGS = 24
_UNITS_PER_CHUNK = 10_000
_CRITICAL = float(special.chdtri(1, 0.05))
_LONGEST_CORRECTED = 24  # intervals are left as a fit of the unit alone gives them


@saveable("EntityMemories")
@dataclass(frozen=True)
class EntityMemories:
    """`table` has each unit's d and 95% limits. `stat` sums their likelihood ratios."""

    table: Floats
    stat: float

    def pvalue(self, design_effect: float) -> float:
        df = len(self.table) - 1
        if not df:
            return math.nan
        return float(special.chdtrc(df / design_effect, self.stat / design_effect))


def fit_entities(
    fits: Callable[[float], UnitFits], bounds: tuple[float, float]
) -> EntityMemories:
    """Interpolate each unit's likelihood from one pass over a grid of d."""
    grid = np.array(grid_between(*bounds, _GRID_STEP))
    deviances = np.array([fits(d).deviances for d in grid.tolist()])
    counts = fits(bounds[0]).counts
    factors = 1 + BARTLETT / counts
    critical = _CRITICAL * np.where(counts <= _LONGEST_CORRECTED, factors, 1.0)
    chunks = (
        slice(first, first + _UNITS_PER_CHUNK)
        for first in range(0, len(counts), _UNITS_PER_CHUNK)
    )
    rows = np.vstack([_profile(grid, deviances[:, x], critical[x]) for x in chunks])
    common = (deviances - rows[:, 3]) @ (1 / factors)
    lowest = _profile(grid, common[:, None], np.zeros(1))[0, 3]
    return EntityMemories(rows[:, :3].copy(), max(float(lowest), 0.0))


def _profile(grid: Floats, values: Floats, critical: Floats) -> Floats:
    """Return for each column its minimiser, its limits and its minimum."""
    cubics, columns = CubicSpline(grid, values).c, np.arange(values.shape[1])

    def at(x: Floats, slope: bool = False) -> Floats:
        piece = np.clip(np.searchsorted(grid, x) - 1, 0, len(grid) - 2)
        (a, b, c, d), h = cubics[:, piece, columns], x - grid[piece]
        return (3 * a * h + 2 * b) * h + c if slope else ((a * h + b) * h + c) * h + d

    def knot(position: Ints) -> Floats:
        return grid[np.clip(position, 0, len(grid) - 1)]

    nearest = values.argmin(axis=0)
    best = _bisect(lambda x: at(x, True) < 0, knot(nearest - 1), knot(nearest + 1))
    lowest = at(best)
    inside = values <= lowest + critical
    inside[nearest, columns] = True
    first, last = inside.argmax(axis=0), len(grid) - 1 - inside[::-1].argmax(axis=0)

    def accepted(x: Floats) -> np.ndarray:
        return at(x) <= lowest + critical

    # In a long unit the whole interval may lie between two knots.
    lower = _bisect(
        accepted, np.where(first < nearest, grid[first], best), knot(first - 1)
    )
    upper = _bisect(
        accepted, np.where(last > nearest, grid[last], best), knot(last + 1)
    )
    return np.column_stack([best, lower, upper, lowest])


def _bisect(
    holds: Callable[[Floats], np.ndarray], start: Floats, end: Floats
) -> Floats:
    """Go from each start towards its end for as long as the condition holds."""
    start = np.where(holds(end), end, start)
    for _ in range(_HALVINGS):
        middle = (start + end) / 2
        onward = holds(middle)
        start, end = np.where(onward, middle, start), np.where(onward, end, middle)
    return start
