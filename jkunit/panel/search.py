"""The global minimum of a function of one variable, and where it is nearly as low."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from jkunit.base.progress import Bar, progress_bar

Function = Callable[[float], float]

_GRID_STEP = 0.1
_FEWEST_STEPS = 4
_TOLERANCE = 1e-10
_NUDGE = 1e-5
_GOLDEN = (math.sqrt(5) - 1) / 2


def searching() -> AbstractContextManager[Bar]:
    """Open the progress bar that all evaluations inside it add to."""
    return progress_bar(None, "evaluations")


def count_evaluation() -> None:
    with searching() as bar:
        bar.update()


@dataclass(frozen=True)
class Scan:
    """A function's values, in order of position, on a grid and at all local minima."""

    values: dict[float, float]
    best: float

    @property
    def lowest(self) -> float:
        return self.values[self.best]


def grid_between(lower: float, upper: float, step: float = _GRID_STEP) -> list[float]:
    steps = max(_FEWEST_STEPS, math.ceil((upper - lower) / step))
    return np.linspace(lower, upper, steps + 1).tolist()


def scan(function: Function, lower: float, upper: float) -> Scan:
    """Evaluate on a grid, and refine every point that is below its neighbours."""
    grid = grid_between(lower, upper)
    steps = len(grid) - 1
    values = {x: function(x) for x in grid}
    for i, x in enumerate(grid):
        left, right = grid[max(i - 1, 0)], grid[min(i + 1, steps)]
        if values[x] > min(values[left], values[right]):
            continue
        if i in (0, steps):
            inward = x + min(_NUDGE, right - left) * (1 if i == 0 else -1)
            if function(inward) >= values[x]:
                continue
        position, value = _refine(function, left, right)
        values[position] = value
    return Scan(dict(sorted(values.items())), min(values, key=values.__getitem__))


def local_minimum(function: Function, left: float, right: float) -> float:
    """Narrow down by golden sections, which settles on one minimum, and refine it."""
    function, ends = cache(function), (left, right)
    low, high = right - _GOLDEN * (right - left), left + _GOLDEN * (right - left)
    while right - left > _GRID_STEP:
        if function(low) < function(high):
            right, high, low = high, low, high - _GOLDEN * (high - left)
        else:
            left, low, high = low, high, low + _GOLDEN * (right - low)
    options = {"xatol": _NUDGE / 10}
    found = minimize_scalar(function, bounds=(left, right), options=options)
    near = [end for end in ends if abs(end - found.x) < _NUDGE]
    return near[0] if near and function(near[0]) <= found.fun else float(found.x)


def _refine(function: Function, left: float, right: float) -> tuple[float, float]:
    found = minimize_scalar(
        function, bounds=(left, right), method="bounded", options={"xatol": _NUDGE}
    )
    x, value = float(found.x), float(found.fun)
    # Comparing values gives half the digits of a minimum; a Newton step, most of them.
    below, above = function(x - _NUDGE) - value, function(x + _NUDGE) - value
    if abs(above - below) >= 4 * (above + below):
        return x, value
    x = min(max(x - _NUDGE * (above - below) / (2 * (above + below)), left), right)
    return x, function(x)


def crossing(excess: Function, left: float, right: float) -> float:
    return float(brentq(excess, left, right, xtol=_TOLERANCE, disp=False))


def low_stretches(
    function: Function, scanned: Scan, critical: Function
) -> list[tuple[float, float]]:
    """Find where the function exceeds its minimum by at most `critical` squared."""

    def excess(x: float) -> float:
        value = scanned.values[x] if x in scanned.values else function(x)
        # The square root of a parabola is a line, whose root is found at once.
        return math.sqrt(max(value - scanned.lowest, 0.0)) - critical(x)

    inside = {x: excess(x) <= 0 for x in scanned.values}
    first, *_, last = inside
    ends = [first] if inside[first] else []
    ends += [
        crossing(excess, a, b) for a, b in pairwise(inside) if inside[a] != inside[b]
    ]
    ends += [last] if inside[last] else []
    return list(zip(ends[::2], ends[1::2], strict=True))


def stretch_end(excess: Function, start: float, bound: float, step: float) -> float:
    """Walk from `start` towards `bound`, and return where `excess` turns positive."""
    if excess(start) > 0:
        return start
    while start != bound:
        step = min(max(step, _NUDGE), _GRID_STEP)
        ahead = min(start + step, bound) if bound > start else max(start - step, bound)
        if excess(ahead) > 0:
            return crossing(excess, start, ahead)
        start, step = ahead, 2 * step
    return bound
