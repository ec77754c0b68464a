"""The truncated filter (1 - L)^d, for series of one length or of many."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from jkunit._cext.fractional import convolve_units, filter_weights, whiten_units
from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived

LONGEST_DIRECT = 512  # beyond this, the FFT is faster than the sum over all lags
_LONGEST_SINGLE_FFT = 2**14
_FFT_BLOCKS = 8

NO_DYNAMICS = np.ones(1)


def filter_rows(rows: Floats, d: float) -> Floats:
    """Apply (1 - L)^d along each row, taking values before the first as zero."""
    # The whole part of d is applied exactly, and where it keeps the values small.
    whole = round(d)
    for _ in range(whole):
        rows = np.diff(rows, prepend=0.0)
    if d != whole:
        rows = convolve_rows(rows, filter_weights(d - whole, rows.shape[1]))
    for _ in range(-whole):
        rows = np.cumsum(rows, axis=1)
    return rows


def convolve_rows(rows: Floats, weights: Floats) -> Floats:
    """Apply a lag polynomial as long as the rows, directly or by FFT."""
    count, length = rows.shape
    if length <= LONGEST_DIRECT:
        edges = np.arange(count + 1) * length
        return convolve_units(rows.ravel(), edges, weights).reshape(count, length)
    if length > _LONGEST_SINGLE_FFT:
        return _convolve_in_blocks(rows, weights)
    size = fft.next_fast_len(2 * length - 1, real=True)
    return fft.irfft(fft.rfft(rows, size) * fft.rfft(weights, size), size)[:, :length]


def _convolve_in_blocks(rows: Floats, weights: Floats) -> Floats:
    """Overlap and add: several short transforms vectorise, unlike one long one."""
    count, length = rows.shape
    width = fft.next_fast_len(-(-length // _FFT_BLOCKS), real=True)

    def block_spectra(values: Floats) -> np.ndarray:
        blocks = np.zeros((len(values), _FFT_BLOCKS, 2 * width))
        for block in range(_FFT_BLOCKS):
            part = values[:, block * width : (block + 1) * width]
            blocks[:, block, : part.shape[1]] = part
        return fft.rfft(blocks)

    spectra, gains = block_spectra(rows), block_spectra(weights[None])[0]
    for block in reversed(range(_FFT_BLOCKS)):
        spectra[:, block] *= gains[0]
        for lag in range(1, block + 1):
            spectra[:, block] += spectra[:, block - lag] * gains[lag]
    pieces = fft.irfft(spectra)
    pieces[:, 1:, :width] += pieces[:, :-1, width:]
    return pieces[:, :, :width].reshape(count, -1)[:, :length]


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
