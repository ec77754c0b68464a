"""A panel's values as a table of units by periods."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived

Table = Any  # a dense array, or a sparse one if most cells are empty

_EMPTIEST_DENSE = 8  # cells for each value


@dataclass(frozen=True)
class PeriodTable:
    """Unit i's values start at `edges[i]`. `periods` is None in a balanced panel."""

    edges: Ints
    periods: Ints | None

    @derived
    def shape(self) -> tuple[int, int]:
        width = self.edges[1] if self.periods is None else self.periods.max() + 1
        return len(self.edges) - 1, int(width)

    @derived
    def _cells(self) -> tuple[Ints, Ints]:
        rows = np.repeat(np.arange(self.shape[0]), np.diff(self.edges))
        if self.periods is None:
            return rows, np.tile(np.arange(self.shape[1]), self.shape[0])
        return rows, self.periods

    def arrange(self, values: Floats) -> Table:
        """Lay the values out, with zero where a unit is absent."""
        if self.periods is None:
            return values.reshape(self.shape)
        if self.shape[0] * self.shape[1] > _EMPTIEST_DENSE * len(values):
            return sparse.csr_array((values, self._cells), self.shape)
        table = np.zeros(self.shape)
        table[self._cells] = values
        return table

    def collect(self, table: Table) -> Floats:
        """Undo `arrange`."""
        return np.ravel(table if self.periods is None else table[self._cells])

    def select(self, edges: Ints, cells: Ints) -> "PeriodTable":
        """Keep whole units: those with these `cells`, which `edges` divide anew."""
        return PeriodTable(edges, None if self.periods is None else self.periods[cells])

    def period_sums(self, values: Floats) -> Floats:
        """Give each value the sum over its period."""
        periods = self._cells[1]
        return np.asarray(np.bincount(periods, values), float)[periods]

    def in_blocks(self, values: Floats, size: int) -> tuple["PeriodTable", Floats]:
        """Sum each unit's values over blocks of `size` periods."""
        rows, blocks = self._cells[0], self._cells[1] // size
        starts = np.flatnonzero(np.diff(rows, prepend=-1) | np.diff(blocks, prepend=-1))
        edges = np.searchsorted(starts, self.edges)
        return PeriodTable(edges, blocks[starts]), np.add.reduceat(values, starts)
