"""Series of many lengths laid end to end, and how each is filtered to white noise."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jkunit._cext.fractional import filter_weights, whiten_units
from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived
from jkunit.tsa.fractional_filter import LONGEST_DIRECT, filter_rows

NO_DYNAMICS = np.ones(1)


class Whitened(NamedTuple):
    """Each unit's filtered series, regressed on its filtered constant.

    In Robinson and Velasco (2013), `norms` is S, and `squares` is z' Omega^-1 z.
    """

    squares: Floats
    effects: Floats
    norms: Floats
    resid: Floats


@dataclass(frozen=True)
class Units:
    """Series laid end to end: unit i runs from `edges[i]` up to `edges[i + 1]`."""

    edges: Ints

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def firsts(self) -> Ints:
        return self.edges[:-1]

    @derived
    def lengths(self) -> Ints:
        return self.edges[1:] - self.edges[:-1]

    @derived
    def longest(self) -> int:
        return int(self.lengths.max())

    @derived
    def differences(self) -> Floats:
        """The paper's T for each unit: its observations less one."""
        return self.lengths.astype(float) - 1

    @derived
    def total_differences(self) -> int:
        return int(self.edges[-1]) - len(self)

    def ages(self) -> Ints:
        """Count, for each observation, those before it in its unit."""
        return np.arange(self.edges[-1]) - self.spread(self.firsts)

    def spread(self, per_unit: np.ndarray) -> np.ndarray:
        return np.repeat(per_unit, self.lengths, axis=-1)

    def sums(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.firsts, axis=-1)

    def changes(self, values: Floats) -> Floats:
        """Take first differences within units, with zero at each first observation."""
        changes = np.empty_like(values)
        np.subtract(values[..., 1:], values[..., :-1], out=changes[..., 1:])
        changes[..., self.firsts] = 0.0
        return changes

    def filter(self, values: Floats, d: float) -> Floats:
        filtered = np.empty_like(values)
        for length in np.unique(self.lengths):
            firsts = self.firsts[self.lengths == length]
            rows = filter_rows(sliding_window_view(values, length)[firsts], d)
            sliding_window_view(filtered, length, writeable=True)[firsts] = rows
        return filtered

    def constant(self, d: float, polynomial: Floats) -> Floats:
        """Filter a column of ones (Robinson and Velasco 2013, lemma 1)."""
        return self._weights(d - 1, polynomial)

    def whiten(
        self, values: Floats, d: float, polynomial: Floats, *, keep_resid: bool = False
    ) -> Whitened:
        """Apply polynomial(L) (1 - L)^d, and estimate each unit's fixed effect."""
        if self.longest > LONGEST_DIRECT:
            values, weights = self.filter(values, d), polynomial
        else:
            weights = self._weights(d, polynomial)
        constant = self.constant(d, polynomial)
        return Whitened(
            *whiten_units(values, self.edges, weights, constant, keep_resid)
        )

    def _weights(self, d: float, polynomial: Floats) -> Floats:
        weights = filter_weights(d, self.longest)
        if len(polynomial) == 1:
            return weights
        return np.convolve(weights, polynomial)[: self.longest]
