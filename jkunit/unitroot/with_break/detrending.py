"""Fit a constant or a trend that breaks once, by GLS at the best date."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from jkunit._cext import broken_trend
from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.tsa.terms import Break, Shift, Terms

BreakTrend = Literal["c", "ct"]
BreakShift = Literal["level", "slope", "both"]

# GLS suits only roots near the one that it assumes, so it tries three: 1 - c / n for
# each of these c, and one far from unity.
_LOCAL_TO_UNITY = (7.0, 25.0)
_QUICK_ROOT = 0.35
_MADE_UP_JUMP = 3.0  # in standard deviations of a change
# The columns of the kernel's fits.
CONSTANT, TREND, STEP, RAMP, DATE, ROOT = range(6)


@saveable("BrokenTrend")
@dataclass(frozen=True)
class BrokenTrend:
    """The terms, and the dates tried. A date counts the observations before it."""

    trend: BreakTrend
    shift: BreakShift
    length: int
    first: int
    last: int

    @property
    def step(self) -> bool:
        return self.shift != "slope"

    @property
    def ramp(self) -> bool:
        return self.shift != "level"

    @property
    def used(self) -> list[bool]:
        """Mark those of the constant, trend, step and ramp that the model has."""
        return [True, self.trend == "ct", self.step, self.ramp]

    @property
    def roots(self) -> Floats:
        local = 1 - np.array(_LOCAL_TO_UNITY) / self.length
        return np.append(local[local > _QUICK_ROOT], _QUICK_ROOT)

    def terms(self, date: int) -> Terms:
        breaks = [Break(date, "level")] * self.step + [Break(date, "slope")] * self.ramp
        return Terms(self.trend, breaks=tuple(breaks))

    def at(self, date: int) -> "BrokenTrend":
        return replace(self, first=date, last=date)

    def detrend(self, series: Floats) -> tuple[Floats, Floats]:
        """Return the residuals and the fit for each row, whose scale is near one."""
        return broken_trend.detrend(series, self.first, *_tables(self))

    def fit(self, values: Floats) -> "TrendFit":
        (residuals,), (row,) = self.detrend(values[None])
        return TrendFit(residuals, row[:DATE], int(row[DATE]), float(row[ROOT]))

    def without_break(self, values: Floats) -> Floats:
        """Remove the break, unless that makes a jump where the series has none.

        Such a step stands in for a trend or a gradual change, and would hide it.
        """
        fit, changes = self.fit(values), np.diff(values)
        own, step = changes[fit.date - 1], fit.coefficients[STEP]
        if abs(own - step) > abs(own) + _MADE_UP_JUMP * changes.std():
            return values
        return values - fit.step - fit.ramp

    def residuals_at(self, values: Floats, root: float, date: int) -> Floats:
        """Detrend at one of `roots` and one of the dates."""
        tables = _tables(self)
        j = tables.roots.tolist().index(root)
        one = _Tables(*(table[j : j + 1] for table in tables))
        one = one._replace(break_weights=one.break_weights[:, date - self.first, None])
        return broken_trend.detrend(values[None], date, *one)[0][0]


class TrendFit(NamedTuple):
    residuals: Floats
    coefficients: Floats  # of the constant, trend, step and ramp: 0 if left out
    date: int
    root: float  # the one that GLS assumed

    @property
    def step(self) -> Floats:
        return self._term(STEP, "level")

    @property
    def ramp(self) -> Floats:
        return self._term(RAMP, "slope")

    def _term(self, column: int, shift: Shift) -> Floats:
        terms = Terms("n", breaks=(Break(self.date, shift),))
        return terms.dummies(0, len(self.residuals))[:, 0] * self.coefficients[column]


class _Tables(NamedTuple):
    roots: Floats
    bases: Floats
    base_weights: Floats
    break_weights: Floats


def _quasi_difference(columns: Floats, root: float) -> Floats:
    """The first row has Prais and Winsten's weight."""
    first = np.sqrt(1 - root**2) * columns[:1]
    return np.concatenate([first, columns[1:] - root * columns[:-1]])


@lru_cache(maxsize=8)
def _tables(shape: BrokenTrend) -> _Tables:
    parts = zip(*(_tables_at(shape, root) for root in shape.roots), strict=True)
    return _Tables(shape.roots, *map(np.array, parts))


def _tables_at(shape: BrokenTrend, root: float) -> tuple[Floats, Floats, Floats]:
    """Do all of least squares that does not depend on the series; see the kernel."""
    terms, length, pull = Terms(shape.trend), shape.length, 1 - root
    basis, base_weights = np.zeros((length, 2)), np.zeros((2, 2))
    own = slice(terms.count)
    basis[:, own], factor = np.linalg.qr(
        _quasi_difference(terms.values(0, length), root)
    )
    base_weights[own, own] = np.linalg.inv(factor)

    # The products of the basis with the quasi-differenced step and ramp, by date.
    once = basis[::-1].cumsum(axis=0)
    twice = once.cumsum(axis=0) - once
    products = [root * basis[::-1] + pull * once, once + pull * twice]
    cross = np.stack(products, axis=2)[::-1][shape.first : shape.last + 1]

    later = length - 1.0 - np.arange(shape.first, shape.last + 1)
    plain = later * (later + 1) / 2
    squares = plain * (2 * later + 1) / 3
    mixed = 1 + pull * (later + pull * plain)
    ramp_squares = 1 + later + pull * (2 * plain + pull * squares)
    information = np.array([[1 + pull**2 * later, mixed], [mixed, ramp_squares]]).T
    information = information - cross.transpose(0, 2, 1) @ cross

    moves = slice(not shape.step, 1 + shape.ramp)
    inverse = np.zeros_like(information)
    inverse[:, moves, moves] = np.linalg.inv(information[:, moves, moves])
    break_weights = np.concatenate([-base_weights @ cross @ inverse, inverse], axis=1)
    return basis, base_weights, np.ascontiguousarray(break_weights)
