"""Series of many lengths laid end to end, and how each is filtered to white noise."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jkunit._cext.fractional import filter_weights, recursive_residuals, whiten_units
from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived
from jkunit.tsa.fractional_filter import LONGEST_DIRECT, filter_rows

NO_DYNAMICS = np.ones(1)
SMALLEST_SQUARES = 1e-300  # keeps the logarithm finite


class Whitened(NamedTuple):
    """Each unit's filtered series, regressed on its filtered constant and any trend.

    In Robinson and Velasco (2013), `norms` is S, and `squares` is z' Omega^-1 z.
    `gains` is how much the trend lowers `squares`.
    """

    squares: Floats
    effects: Floats
    drifts: Floats
    norms: Floats
    gains: Floats
    resid: Floats


class Anchored(NamedTuple):
    """Columns of a sample, less each unit's first value and any mean change.

    A large level or drift then costs no precision.
    """

    paths: Floats
    starts: Floats
    slopes: Floats


@dataclass(frozen=True)
class Units:
    """Series laid end to end: unit i runs from `edges[i]` up to `edges[i + 1]`.

    Each has its own constant, and with `drifts` its own linear trend.
    """

    edges: Ints
    drifts: bool = False

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def n_terms(self) -> int:
        return 1 + self.drifts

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
        """The paper's T for each unit: its observations less its terms."""
        return self.lengths.astype(float) - self.n_terms

    @derived
    def total_differences(self) -> int:
        return int(self.edges[-1]) - self.n_terms * len(self)

    def ages(self) -> Ints:
        """Count, for each observation, those before it in its unit."""
        return np.arange(self.edges[-1]) - self.spread(self.firsts)

    def spread(self, per_unit: np.ndarray) -> np.ndarray:
        return np.repeat(per_unit, self.lengths, axis=-1)

    def sums(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.firsts, axis=-1)

    def standardise(self, values: Floats) -> Floats:
        """Give each unit a mean square of one."""
        squares = self.sums(values**2) + SMALLEST_SQUARES
        return values * self.spread(np.sqrt(self.lengths / squares))

    def changes(self, values: Floats) -> Floats:
        """Difference each unit once for each term, with zeros where it starts."""
        for done in range(self.n_terms):
            changes = np.empty_like(values)
            np.subtract(values[..., 1:], values[..., :-1], out=changes[..., 1:])
            for age in range(done + 1):
                changes[..., self.firsts + age] = 0.0
            values = changes
        return values

    def anchor(self, columns: Floats) -> Anchored:
        starts = columns[:, self.firsts]
        paths, slopes = columns - self.spread(starts), np.zeros_like(starts)
        if self.drifts:
            slopes = paths[:, self.edges[1:] - 1] / (self.lengths - 1)
            paths -= self.spread(slopes) * self.ages()
        return Anchored(np.ascontiguousarray(paths), starts, slopes)

    def filter(self, values: Floats, d: float) -> Floats:
        filtered = np.empty_like(values)
        for length in np.unique(self.lengths):
            firsts = self.firsts[self.lengths == length]
            rows = filter_rows(sliding_window_view(values, length)[firsts], d)
            sliding_window_view(filtered, length, writeable=True)[firsts] = rows
        return filtered

    def terms(self, d: float, polynomial: Floats) -> Floats:
        """Filter a row of ones (Robinson and Velasco 2013, lemma 1), and any trend.

        The trend counts 0, 1, 2 and so on.
        """
        constant = self._weights(d - 1, polynomial)
        if not self.drifts:
            return constant[None]
        terms = np.zeros((2, self.longest))
        terms[0], terms[1, 1:] = constant, self._weights(d - 2, polynomial)[:-1]
        return terms

    def whiten(
        self, values: Floats, d: float, polynomial: Floats, *, keep_resid: bool = False
    ) -> Whitened:
        """Apply polynomial(L) (1 - L)^d, and estimate each unit's own terms."""
        if self.longest > LONGEST_DIRECT:
            values, weights = self.filter(values, d), polynomial
        else:
            weights = self._weights(d, polynomial)
        terms = self.terms(d, polynomial)
        return Whitened(*whiten_units(values, self.edges, weights, terms, keep_resid))

    def variances(self, fit: Whitened) -> Floats:
        return (fit.squares + SMALLEST_SQUARES) / self.differences

    def innovations(self, fit: Whitened, d: float, polynomial: Floats) -> Floats:
        """Return one-step forecast errors of variance one, zero where a unit starts.

        Residuals will not do: estimating an effect correlates them by about -1 / T,
        which is significant in any wide panel.
        """
        terms, scales = self.terms(d, polynomial), self.variances(fit) ** -0.5
        return recursive_residuals(fit.resid, self.edges, terms, scales)

    def _weights(self, d: float, polynomial: Floats) -> Floats:
        weights = filter_weights(d, self.longest)
        if len(polynomial) == 1:
            return weights
        return np.convolve(weights, polynomial)[: self.longest]
