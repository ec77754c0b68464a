"""Estimators of the precision: the reciprocal of the long-run variance."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from scipy import fft

from jkunit._cext.break_scan import replicated_maxima, scan_maxima, scan_precisions
from jkunit._cext.break_sieve import fit_autoregressions
from jkunit._cext.break_spectrum import spectral_variances
from jkunit.base.arrays import Floats, Ints
from jkunit.base.saving import saveable
from jkunit.tsa.lag_order import Criterion, penalty
from jkunit.tsa.segments import (
    VARIANCE_FLOOR,
    BreakScan,
    Regimes,
    counting_dates,
    fit_regimes,
    row_squares,
    scan_breaks,
)

VarianceName = Literal["bias_corrected", "ar", "kernel", "hybrid", "iid"]

MAX_LAGS = 24


@dataclass(frozen=True)
class Autoregressions:
    """One fit for each row of residuals. Coefficients past its order are zero."""

    coefficients: Floats
    orders: Ints
    innovation_variances: Floats
    precisions: Floats
    corrected_precisions: Floats


@saveable("LagRule")
@dataclass(frozen=True)
class LagRule:
    """Choose the order from `lowest` to `highest` by an information criterion."""

    lowest: int = 2
    highest: int = 5
    ic: Criterion = "aic"

    def settings(self, length: int) -> tuple[int, int, float]:
        return self.lowest, self.highest, penalty(self.ic, length - self.highest)

    def fit(self, residuals: Floats, n_breaks: int) -> Autoregressions:
        settings = self.settings(residuals.shape[1])
        return Autoregressions(*fit_autoregressions(residuals, n_breaks, *settings))

    def work(self, length: int) -> float:
        """Return the cost of a scan, in observations scanned with up to five lags."""
        return length * max(1.0, self.highest / 5) ** 2


@dataclass(frozen=True)
class PrecisionEstimator(ABC):
    """A precision, at given break dates or at every candidate for one break."""

    rule: LagRule

    @abstractmethod
    def precision(self, fit: Regimes) -> Floats: ...

    @abstractmethod
    def _scan(self, scan: BreakScan) -> Floats: ...

    def path(self, scan: BreakScan) -> Floats:
        precisions = self._scan(scan)
        precisions[scan.best_cells] = self.precision(scan.best)
        return precisions

    def maximum(self, scan: BreakScan, scores: Floats) -> Floats:
        """Return each row's largest product of score and precision."""
        return (scores * self.path(scan)).max(axis=1)

    def replicated_maximum(self, series: Floats, first: int, weights: Floats) -> Floats:
        """Return `maximum` for `weights` times squared partial sums, without breaks."""
        scan = scan_breaks(series, first)
        return self.maximum(scan, weights * scan.sums[:, scan.candidates] ** 2)

    def work(self, length: int) -> float:
        return self.rule.work(length)


@dataclass(frozen=True)
class Autoregressive(PrecisionEstimator):
    """Yamazaki and Kurozumi (2014), eq. 5, and eq. 14 if `corrected`."""

    corrected: bool

    def precision(self, fit: Regimes) -> Floats:
        fits = self.rule.fit(fit.residuals, fit.n_breaks)
        return fits.corrected_precisions if self.corrected else fits.precisions

    def _scan(self, scan: BreakScan) -> Floats:
        settings = self.rule.settings(scan.length)
        centred = scan.null.residuals
        with counting_dates(centred) as tick:
            return scan_precisions(centred, scan.first, *settings, self.corrected, tick)

    def maximum(self, scan: BreakScan, scores: Floats) -> Floats:
        cells, settings = scan.best_cells, self.rule.settings(scan.length)
        known = scores[cells] * self.precision(scan.best)
        others = scores.copy()
        others[cells] = 0.0
        centred = scan.null.residuals
        with counting_dates(centred) as tick:
            return scan_maxima(
                centred, scan.first, *settings, self.corrected, others, known, tick
            )

    def replicated_maximum(self, series: Floats, first: int, weights: Floats) -> Floats:
        settings = self.rule.settings(series.shape[1])
        return replicated_maxima(series, first, *settings, self.corrected, weights)


def _lag_products(rows: Floats) -> Floats:
    length = rows.shape[1]
    size = fft.next_fast_len(2 * length, real=True)
    power = np.abs(fft.rfft(rows, size)) ** 2
    return np.ascontiguousarray(fft.irfft(power, size)[:, :length])


@dataclass(frozen=True)
class Spectral(PrecisionEstimator):
    """The quadratic spectral kernel with Andrews' (1991) bandwidth.

    If `hybrid`, autocovariances come from the no-break residuals (Kejriwal 2009),
    except where that would make the variance negative.
    """

    hybrid: bool

    def precision(self, fit: Regimes) -> Floats:
        own = null = _lag_products(fit.residuals)
        if self.hybrid:
            null = _lag_products(fit_regimes(fit.series).residuals)
        return 1 / spectral_variances(fit.residuals, own, null, 0, self.hybrid)[:, 0]

    def _scan(self, scan: BreakScan) -> Floats:
        centred = scan.null.residuals
        null = _lag_products(centred)
        with counting_dates(centred, scan.gains.shape[1]) as tick:
            return 1 / spectral_variances(
                centred, null, null, scan.first, self.hybrid, tick
            )

    def work(self, length: int) -> float:
        return super().work(length) + length**2 / 100


class Independent(PrecisionEstimator):
    """The residual variance, which ignores serial correlation."""

    def precision(self, fit: Regimes) -> Floats:
        variances = row_squares(fit.residuals) / (fit.length - fit.n_breaks - 1)
        return 1 / np.maximum(variances, VARIANCE_FLOOR)

    def _scan(self, scan: BreakScan) -> Floats:
        squares = row_squares(scan.null.residuals)[:, None] - scan.gains
        return 1 / np.maximum(squares / (scan.length - 2), VARIANCE_FLOOR)


@dataclass(frozen=True)
class VarianceMethod:
    title: str
    estimator: Callable[[LagRule], PrecisionEstimator]


VARIANCES: dict[VarianceName, VarianceMethod] = {
    "bias_corrected": VarianceMethod(
        "bias-corrected AR", partial(Autoregressive, corrected=True)
    ),
    "ar": VarianceMethod("autoregressive", partial(Autoregressive, corrected=False)),
    "kernel": VarianceMethod("QS kernel", partial(Spectral, hybrid=False)),
    "hybrid": VarianceMethod("hybrid QS kernel", partial(Spectral, hybrid=True)),
    "iid": VarianceMethod("iid errors", Independent),
}
