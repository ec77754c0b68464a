"""The search for one series' order, and the reasons to doubt what it finds."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from statsmodels.tsa.stattools import acf

from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import simulated_pvalue
from jkunit.core.block_choice import exact_fit
from jkunit.core.checks import CHECK_LEVEL
from jkunit.core.series_checks import SeriesChecks
from jkunit.data.series import Sample, read_series
from jkunit.tsa.detrending import detrend
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import Terms, Trend
from jkunit.unitroot.estimate import estimate, null_sieve
from jkunit.unitroot.likely_break import likely_break
from jkunit.unitroot.null import check_bootstrap_size
from jkunit.unitroot.specification import read_specification

_LEAST_LENGTH = 20
_FEWEST_CROSSINGS = 3  # of its mean or trend, by a stationary series
_SEASONAL_LEVEL = 1e-5  # only a strong pattern changes the order
_LEAST_OF_A_WALK = 14.0  # one walk in 20 has an autocorrelation below 1 - this / n
_LEAST_OF_A_BROKEN_WALK = {"c": 21.0, "ct": 31.0}  # a split makes any walk look calmer
_CYCLES_IN_SAMPLE, _LONGEST_HALF_CYCLE, _CLEARLY_NEGATIVE = 8, 60, -0.2


class Finding(NamedTuple):
    order: int
    doubt: str


@dataclass(frozen=True)
class Search:
    trend: Trend
    max_order: int
    alpha: float
    reps: int
    seed: int

    def read(self, series: Any) -> Sample:
        lower = ", or lower max_order" * (self.max_order > 1)
        sample = read_series(
            series,
            least=_LEAST_LENGTH + self.max_order - 1,
            advice=f"Use a longer series{lower}.",
        )
        check_bootstrap_size(len(sample), self.reps, "Use less data, or fewer reps.")
        regression = LagRegression(sample.values, 1, Terms("ct"))
        if regression.is_straight or not regression.factor[-1, -1]:
            raise exact_fit(sample.name)
        return sample

    def run(self, sample: Sample) -> Finding:
        order = self.max_order
        while order and self._is_stationary(*self._stage(sample, order - 1)):
            order -= 1
        checks = SeriesChecks(sample, Terms(self.trend))
        drifts = order < 2 and self.trend != "ct" and not checks.trend().passed
        order = max(order, int(drifts))
        seasonality = checks.seasonality()
        if seasonality.pvalue < _SEASONAL_LEVEL:
            return Finding(order, seasonality.advice)
        return Finding(order, self._doubt(sample, order, drifts))

    def _stage(self, sample: Sample, differences: int) -> tuple[Sample, Trend]:
        """Return the differenced series, and what it would return to."""
        differenced = replace(
            sample,
            name=sample.name + ".diff()" * differences,
            labels=sample.labels[differences:],
            observations=np.diff(sample.values, differences),
        )
        # The constant stays: without it, steady growth looks like a unit root.
        return differenced, "c" if differences and self.trend == "ct" else self.trend

    def _is_stationary(self, sample: Sample, trend: Trend) -> bool:
        gaps = _gaps(sample, trend)
        if _autocorrelation(gaps) < 0.5:  # a difference raises the variance
            return True
        # Growth that slows, as a price level's has, looks like a pull to the mean.
        if np.count_nonzero(np.diff(gaps > 0)) < _FEWEST_CROSSINGS:
            return False
        return self._pvalue(sample, trend) <= self.alpha

    def _pvalue(self, sample: Sample, trend: Trend) -> float:
        spec = read_specification(trend, "union")
        test = estimate(sample, spec)
        sieve = null_sieve(sample, spec, test.design)
        draws = test.bootstrap(sieve, self.reps, self.seed)
        return simulated_pvalue(test.stat, draws, "lower")

    def _doubt(self, sample: Sample, order: int, drifts: bool) -> str:
        if drifts:
            if self._pvalue(sample, "ct") > min(self.alpha, CHECK_LEVEL):
                return ""
            return (
                "Around a linear trend the unit root is rejected, so removing the "
                'trend may do in place of a difference. Pass trend="ct".'
            )
        if not order:
            return ""
        last, trend = self._stage(sample, order - 1)  # it kept its unit root
        gaps = _gaps(last, trend)
        arguments = "y" + ".diff()" * (order - 1) + ', trend="ct"' * (trend == "ct")
        with_break = f"UnitRootBreakTest({arguments}).fit() allows for one."
        if order > 1 and _autocorrelation(gaps) < 1 - _LEAST_OF_A_WALK / len(gaps):
            return (
                "The differences are less persistent than a random walk, but the "
                "test cannot rule out a unit root in them. A change in growth has "
                f"that effect, and {with_break} Unless you expect that order, as of a "
                f"price level, pass max_order={order - 1}."
            )
        if _break_may_explain(last, trend):
            return (
                f"The {'differences seem' if order > 1 else 'series seems'} to have a "
                f"break, which looks like one more unit root. {with_break}"
            )
        if trend != "n" and _has_cycles(gaps):
            return (
                "It swings back and forth in cycles, as a random walk does not, and "
                "the lags that they take cost the test its power. Before you "
                f"difference, see whether StationarityTest({arguments}).fit() rejects."
            )
        return ""


def _gaps(sample: Sample, trend: Trend) -> Floats:
    return detrend(sample.values, Terms(trend).powers).residuals


def _autocorrelation(gaps: Floats) -> float:
    """Return the first, in von Neumann's form."""
    return float(1 - np.mean(np.diff(gaps) ** 2) / (2 * np.mean(gaps**2)))


def _break_may_explain(sample: Sample, trend: Trend) -> bool:
    """Ask for a likely break, and for less persistence than a walk's around it."""
    terms = Terms("c" if trend == "n" else trend)
    if not (after := likely_break(sample, terms, 0)):
        return False
    parts = [detrend(x, terms.powers) for x in np.split(sample.values, [after])]
    largest = max(part.scale for part in parts)
    gaps = np.concatenate([part.residuals * (part.scale / largest) for part in parts])
    least = _LEAST_OF_A_BROKEN_WALK[terms.trend]
    return not gaps.any() or _autocorrelation(gaps) < 1 - least / len(gaps)


def _has_cycles(gaps: Floats) -> bool:
    """Tell whether the autocorrelation turns negative far sooner than a walk's."""
    most = min(len(gaps) // _CYCLES_IN_SAMPLE // 2, _LONGEST_HALF_CYCLE)
    return bool(acf(gaps, nlags=most).min() < _CLEARLY_NEGATIVE)
