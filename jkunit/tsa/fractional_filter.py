"""The truncated filter (1 - L)^d, applied directly or by FFT."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import fft

from jkunit._cext.fractional import convolve_units, filter_weights
from jkunit.base.arrays import Floats

Convolution = Callable[[Floats], Floats]

LONGEST_DIRECT = 512  # beyond this, the FFT is faster than the sum over all lags
_LONGEST_SINGLE_FFT = 2**14
_FFT_BLOCKS = 8


class RowFilter:
    """Applies (1 - L)^d along the same rows for many d, transforming them once."""

    def __init__(self, rows: Floats) -> None:
        self._rows = rows
        self._prepared: tuple[int, Convolution] | None = None

    def __call__(self, d: float) -> Floats:
        # The whole part of d is applied exactly, and where it keeps the values small.
        whole, length = round(d), self._rows.shape[1]
        if d == whole:
            rows = self._differenced(whole)
        else:
            if self._prepared is None or self._prepared[0] != whole:
                self._prepared = whole, _convolution(self._differenced(whole), length)
            rows = self._prepared[1](filter_weights(d - whole, length))
        for _ in range(-whole):
            rows = np.cumsum(rows, axis=1)
        return rows

    def _differenced(self, times: int) -> Floats:
        rows = self._rows
        for _ in range(times):
            rows = np.diff(rows, prepend=0.0)
        return rows


def filter_rows(rows: Floats, d: float) -> Floats:
    """Apply (1 - L)^d along each row, taking values before the first as zero."""
    return RowFilter(rows)(d)


def filter_rows_in_window(rows: Floats, d: float, window: int) -> Floats:
    """Apply the first `window` weights of (1 - L)^d along each row."""
    return convolve_rows(rows, filter_weights(d, window))


def convolve_rows(rows: Floats, weights: Floats) -> Floats:
    """Apply a lag polynomial no longer than the rows, directly or by FFT."""
    return _convolution(rows, len(weights))(weights)


def _convolution(rows: Floats, lags: int) -> Convolution:
    count, length = rows.shape
    if lags <= LONGEST_DIRECT:
        values, edges = rows.ravel(), np.arange(count + 1) * length
        return lambda weights: convolve_units(values, edges, weights).reshape(
            rows.shape
        )
    if length > _LONGEST_SINGLE_FFT:
        return partial(_convolve_in_blocks, rows)
    size = fft.next_fast_len(2 * length - 1, real=True)
    spectra = fft.rfft(rows, size)
    return lambda weights: fft.irfft(spectra * fft.rfft(weights, size), size)[
        :, :length
    ]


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
