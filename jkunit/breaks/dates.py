"""Break dates with their intervals, as reports and plots take them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Ints
from jkunit.base.messages import format_label


def last_label(labels: pd.Index, count: int) -> Any:
    """Return the label of the last of the first `count` rows."""
    label = labels[count - 1]
    return label.item() if isinstance(label, np.generic) else label


@dataclass(frozen=True)
class BreakDates:
    """Each date, and each end of its interval, counts the rows before the break."""

    labels: pd.Index
    counts: tuple[int, ...]
    intervals: Ints
    shortest: int  # rows in a regime
    alpha: float

    @property
    def edges(self) -> Ints:
        return np.array([0, *self.counts, len(self.labels)])

    @property
    def cut_by_trimming(self) -> bool:
        first, last = self.intervals.T
        limits = self.edges[:-2] + self.shortest, self.edges[2:] - self.shortest
        return bool(((first == limits[0]) | (last == limits[1])).any())

    def text(self, count: int) -> str:
        return format_label(last_label(self.labels, count))

    def spans(self) -> list[str]:
        """Name each regime by its first and last date."""
        bounds = zip(self.edges[:-1], self.edges[1:], strict=True)
        return [
            f"{self.text(start + 1)} to {self.text(stop)}" for start, stop in bounds
        ]
