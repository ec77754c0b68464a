"""The distribution of a statistic for d, when the value tested is the true one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import (
    critical_value,
    run_replications,
    simulated_pvalue,
)
from jkunit.panel.criteria import Criterion
from jkunit.panel.design import make_design
from jkunit.panel.filtering import NO_DYNAMICS, Units

# With more differences than this, in all units together, the normal limit will do.
MOST_SIMULATED_DIFFERENCES = 24
REPS = 3999
_GRID_POINTS = 35  # searched for each minimum; every second one is also a true value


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
    lengths: tuple[int, ...], pooled: bool, bounds: tuple[float, float]
) -> SimulatedNull:
    """Simulate Gaussian panels with units of these lengths.

    The likelihood ratio depends on neither effects nor variances, so given d its
    distribution is exact. It allows for the bounds, which a small sample often meets.
    """
    grid = np.linspace(*bounds, _GRID_POINTS)
    total = sum(lengths) - len(lengths)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        units = Units(np.cumsum([0, *lengths * count], dtype=np.intp))
        errors = generator.standard_normal(units.edges[-1])
        roots = []
        for truth in range(0, len(grid), 2):
            design = make_design(units.filter(errors, -grid[truth])[None], units, None)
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
