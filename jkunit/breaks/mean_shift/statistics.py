"""The test statistics. Each maps a scan of many series to one value for each."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np
from scipy.signal import lfilter

from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import Tail
from jkunit.breaks.mean_shift.distributions import (
    TabulatedLimit,
    limit_distribution,
    missed_between_steps,
    unit_root_constant,
)
from jkunit.breaks.mean_shift.self_scaled import (
    bandwidth_share,
    fixed_b_wald_path,
    self_normalized_path,
    unit_root_ratio,
)
from jkunit.tsa.long_run_variance import PrecisionEstimator
from jkunit.tsa.segments import BreakScan, row_squares, scan_breaks, step_squares

StatisticName = Literal[
    "sup_wald",
    "mean_wald",
    "exp_wald",
    "cusum",
    "lm",
    "qll",
    "self_normalized",
    "fixed_b",
]


@dataclass(frozen=True)
class ShiftStatistic(ABC):
    """A statistic with its settings fixed, for the data and replications alike."""

    estimator: PrecisionEstimator
    trim: float

    name: ClassVar[str]
    title: ClassVar[str]
    path_title: ClassVar[str] = "Wald"
    tail: ClassVar[Tail] = "upper"
    is_maximum: ClassVar[bool] = True  # of its path
    cost: ClassVar[float] = 1.0  # beside the sup-Wald statistic

    @classmethod
    def for_data(
        cls, scan: BreakScan, estimator: PrecisionEstimator, trim: float
    ) -> "ShiftStatistic":
        return cls(estimator, trim)

    @abstractmethod
    def value(self, scan: BreakScan) -> Floats: ...

    def replicate(self, series: Floats, first: int) -> Floats:
        """Return `value` for rows without a break, by a quicker way if there is one."""
        return self.value(scan_breaks(series, first))

    def path(self, scan: BreakScan) -> Floats:
        """Return the statistic by date, or if it has no such form the Wald one."""
        return scan.gains * self.estimator.path(scan)

    def limit(self, length: int) -> TabulatedLimit:
        return limit_distribution(self.name, self.trim, self.tail)


class SupWald(ShiftStatistic):
    name, title = "sup_wald", "Sup-Wald"

    def value(self, scan: BreakScan) -> Floats:
        return self.estimator.maximum(scan, scan.gains)

    def replicate(self, series: Floats, first: int) -> Floats:
        length = series.shape[1]
        weights = 1 / step_squares(length, slice(first, length - first + 1))
        return self.estimator.replicated_maximum(series, first, weights)

    def limit(self, length: int) -> TabulatedLimit:
        # At a share r of the sample, the root of the statistic moves with volatility
        # 1 / sqrt(r (1 - r)). This is its mean over the dates where it may peak.
        table, trim = super().limit(length), self.trim
        volatility = (2 - 4 * trim) / math.sqrt(trim - trim**2) / math.log(1 / trim - 1)
        roots = np.sqrt(table.quantiles) + volatility * missed_between_steps(length)
        return replace(table, quantiles=roots**2)


class MeanWald(ShiftStatistic):
    name, title, is_maximum, cost = "mean_wald", "Mean-Wald", False, 3.0

    def value(self, scan: BreakScan) -> Floats:
        return self.path(scan).mean(axis=1)


class ExpWald(ShiftStatistic):
    name, title, is_maximum, cost = "exp_wald", "Exp-Wald", False, 3.0

    def value(self, scan: BreakScan) -> Floats:
        half = self.path(scan) / 2
        top = half.max(axis=1)
        below = np.maximum(half - top[:, None], -700)  # exp would underflow
        return top + np.log(np.exp(below).mean(axis=1))


class Cusum(ShiftStatistic):
    """Yamazaki and Kurozumi (2014), eq. 16."""

    name, title, path_title = "cusum", "CUSUM", "CUSUM"

    def value(self, scan: BreakScan) -> Floats:
        return np.sqrt(self.estimator.maximum(scan, self._scores(scan)))

    def replicate(self, series: Floats, first: int) -> Floats:
        length = series.shape[1]
        weights = np.full(length - 2 * first + 1, 1 / length)
        return np.sqrt(self.estimator.replicated_maximum(series, first, weights))

    def path(self, scan: BreakScan) -> Floats:
        return np.sqrt(self._scores(scan) * self.estimator.path(scan))

    def limit(self, length: int) -> TabulatedLimit:
        table = super().limit(length)
        return replace(table, quantiles=table.quantiles + missed_between_steps(length))

    @staticmethod
    def _scores(scan: BreakScan) -> Floats:
        return scan.sums[:, scan.candidates] ** 2 / scan.length


class LocallyBest(ShiftStatistic):
    """Nabeya and Tanaka (1988)."""

    name, title, is_maximum = "lm", "LM", False

    def value(self, scan: BreakScan) -> Floats:
        precision = self.estimator.precision(scan.best)
        return precision * row_squares(scan.sums) / scan.length**2


class QuasiLocalLevel(ShiftStatistic):
    """Elliott and Müller (2006)."""

    name, title, is_maximum, tail = "qll", "qLL", False, "lower"

    def value(self, scan: BreakScan) -> Floats:
        centred, root = scan.null.residuals, 1 - 10 / scan.length
        filtered = lfilter([1.0, -1.0], [1.0, -root], centred)
        decay = root ** np.arange(scan.length)
        squares = row_squares(filtered) - (filtered @ decay) ** 2 / (decay @ decay)
        precision = self.estimator.precision(scan.best)
        return precision * (root * squares - row_squares(centred))


class SelfNormalized(ShiftStatistic):
    name, title, cost = "self_normalized", "Self-normalized", 2.0
    path_title = title

    def value(self, scan: BreakScan) -> Floats:
        return self.path(scan).max(axis=1)

    def path(self, scan: BreakScan) -> Floats:
        return self_normalized_path(scan)


@dataclass(frozen=True)
class FixedB(ShiftStatistic):
    """Sayginsoy and Vogelsang (2011). Replications keep the data's bandwidth."""

    share: float

    name, title, cost = "fixed_b", "Fixed-b sup-Wald", 5.0
    path_title = "Scaled Wald"

    @classmethod
    def for_data(
        cls, scan: BreakScan, estimator: PrecisionEstimator, trim: float
    ) -> "FixedB":
        return cls(estimator, trim, bandwidth_share(scan.best.residuals[0]))

    def value(self, scan: BreakScan) -> Floats:
        return self.path(scan).max(axis=1)

    def path(self, scan: BreakScan) -> Floats:
        exponent = unit_root_constant(self.share, self.trim) * unit_root_ratio(scan)
        discount = np.exp(-np.minimum(exponent, 500))  # exp would underflow
        return fixed_b_wald_path(scan, self.share) * discount[:, None]

    def limit(self, length: int) -> TabulatedLimit:
        return limit_distribution(f"fixed_b_{self.share:g}", self.trim, self.tail)


STATISTICS: dict[StatisticName, type[ShiftStatistic]] = {
    "sup_wald": SupWald,
    "mean_wald": MeanWald,
    "exp_wald": ExpWald,
    "cusum": Cusum,
    "lm": LocallyBest,
    "qll": QuasiLocalLevel,
    "self_normalized": SelfNormalized,
    "fixed_b": FixedB,
}
