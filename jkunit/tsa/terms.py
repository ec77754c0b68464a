"""The deterministic terms of a model: a constant, a trend, seasonals and breaks."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from jkunit.base.arrays import Floats

Trend = Literal["n", "c", "ct"]
Shift = Literal["level", "slope"]

TRENDS: tuple[Trend, ...] = ("n", "c", "ct")
_TREND_NAMES = {"n": "none", "c": "constant", "ct": "constant and trend"}


class Break(NamedTuple):
    after: int  # the number of observations before it
    shift: Shift = "level"


@dataclass(frozen=True)
class Terms:
    """Columns are named and ordered as in statsmodels' AutoReg, with breaks last.

    The first observation is at position 0, has the trend 1, and is in season 1.
    """

    trend: Trend = "c"
    period: int = 0  # the number of seasons, or 0 for no seasonal dummies
    breaks: tuple[Break, ...] = ()

    @property
    def powers(self) -> int:
        """Count the powers of time, which kernels build for themselves."""
        return TRENDS.index(self.trend)

    @property
    def _seasons(self) -> range:
        """A constant takes the place of the first season's dummy."""
        return range(bool(self.powers), self.period)

    @property
    def count(self) -> int:
        if not self.period:
            return TRENDS.index(self.trend) + len(self.breaks)
        return self.powers + len(self._seasons) + len(self.breaks)

    @property
    def names(self) -> list[str]:
        return [
            *["const", "trend"][: self.powers],
            *(f"s({season + 1},{self.period})" for season in self._seasons),
            *(f"{shift}.after{after}" for after, shift in self.breaks),
        ]

    @property
    def description(self) -> str:
        """The constant and trend, in words."""
        return _TREND_NAMES[self.trend]

    def dummies(self, start: int, stop: int) -> Floats:
        """Return the columns that follow the powers of time, in or past the sample."""
        position = np.arange(start, stop)
        columns = [position % self.period == season for season in self._seasons]
        for after, shift in self.breaks:
            elapsed = np.maximum(position + 1 - after, 0)
            columns.append(elapsed if shift == "slope" else elapsed > 0)
        return np.array(columns, float).reshape(len(columns), stop - start).T

    def values(self, start: int, stop: int) -> Floats:
        """Return all columns, from position `start` up to `stop`."""
        time = np.arange(start + 1.0, stop + 1.0)
        powers = np.vander(time, self.powers, increasing=True)
        return np.hstack([powers, self.dummies(start, stop)])
