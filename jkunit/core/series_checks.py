"""The checks that models of one series share, each with its advice."""

import math
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from jkunit.base.messages import format_label, list_labels
from jkunit.core.checks import CHECK_LEVEL, Check
from jkunit.data.seasons import seasonal_period
from jkunit.data.series import Sample
from jkunit.tsa import specification_tests as tests
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import Terms

_USUAL_PERIODS = (4, 12)  # tried on a series without dates


def label_as_code(label: Any) -> str:
    """Write a label as it is typed inside `.loc[]`."""
    text = format_label(label)
    return text if isinstance(label, Real) else repr(text)


def rows_as_code(sample: Sample, start: int, stop: int) -> str:
    """Write the selection of the positions from `start` up to `stop`, from `y`."""
    first, last = sample.labels[start], sample.labels[stop - 1]
    ends = label_as_code(first), label_as_code(last)
    if not sample.labelled:
        ends = str(first), str(last + 1)
    span = f"{ends[0] if start else ''}:{ends[1] if stop < len(sample) else ''}"
    return f"y.loc[{span}]" if sample.labelled else f"y[{span}]"


class SeriesChecks:
    """Check a series against the `terms` and regressors that a model gives it.

    Each method returns one `Check`. A `remedy` is a sentence with the call to type.
    `least_order` is the number of lagged differences that the model itself has.
    """

    def __init__(self, sample: Sample, terms: Terms, least_order: int = 0) -> None:
        self._sample, self._terms, self._order = sample, terms, least_order
        self._pilot = tests.pilot_regression(
            sample.values, terms, sample.exog, least_order
        )

    def outliers(self) -> Check:
        if not tests.is_testable(self._pilot):
            return Check.skipped("outliers")
        positions, sizes = tests.find_outliers(self._pilot)
        if not len(positions):
            return Check("outliers", True)
        sample, largest = self._sample, int(positions[0])
        advice = (
            f"The shock at {format_label(sample.labels[largest])} is "
            f"{abs(sizes[0]):,.0f} times the usual size"
        )
        others = np.sort(positions[~np.isin(positions, [largest, largest + 1])])
        if len(others):
            advice += f" (also: {list_labels(sample.labels[others], 3)})"
        advice += ", and may drive the result. Make sure that it is no error, and"
        if not len(others) and sample.labelled and self._is_spike(largest):
            code = label_as_code(sample.labels[largest])
            advice += f" refit without it: y.mask(y.index == {code}).interpolate()."
        else:
            edges = np.concatenate([[-1], np.sort(positions), [len(sample)]])
            j = int(np.diff(edges).argmax())
            code = rows_as_code(sample, edges[j] + 1, edges[j + 1])
            advice += f" compare the longest stretch that is free of such: {code}."
        return Check("outliers", False, advice=advice)

    def _is_spike(self, position: int) -> bool:
        """Tell whether the series comes straight back."""
        before, at, *after = self._sample.values[position - 1 : position + 2]
        return bool(after) and abs(after[0] - before) < abs(at - before) / 2

    def seasonality(self, remedy: str | None = None) -> Check:
        """`remedy` may hold {period}. By default it is to remove the seasonal means."""
        sample, terms = self._sample, self._terms
        own = seasonal_period(sample.labels)
        if own == 1 or terms.period:
            reason = "it is modelled" if terms.period else "the data is annual"
            return Check.skipped("seasonality", reason)
        # With a constant always, so that a mean left out is not taken for a wave.
        terms = terms if terms.powers else replace(terms, trend="c")
        found = {
            period: tests.seasonality_pvalue(
                sample.values, terms, sample.exog, self._order, period
            )
            for period in ([own] if own else _USUAL_PERIODS)
        }
        found = {period: p for period, p in found.items() if not math.isnan(p)}
        if not found:
            return Check.skipped("seasonality")
        period = min(found, key=found.__getitem__)
        remedy = remedy or (
            "Adjust it first: "
            "y - sm.tsa.seasonal_decompose(y, period={period}).seasonal."
        )
        return Check.from_pvalue(
            "seasonality",
            min(1.0, found[period] * len(found)),
            f"The series has a pattern that repeats every {period} observations, "
            f"which the model leaves out. {remedy.format(period=period)}",
        )

    def trend(self, remedy: str = 'Refit with trend="ct".') -> Check:
        """For a model without a trend. One without a constant is checked for that."""
        terms, sample = self._terms, self._sample
        # Lags are chosen beside a trend, or long ones would imitate it and hide it.
        # Too few would let a moving-average term in a walk's steps pass for a trend.
        trending, least = replace(terms, trend="ct"), max(self._order, 1)
        order = tests.pilot_regression(
            sample.values, trending, sample.exog, least, "aic"
        ).order
        level = LagRegression(
            sample.values, order, replace(terms, trend="c"), sample.exog
        )
        slope = tests.missing_power_pvalue(level)
        if math.isnan(slope):
            return Check.skipped("trend")
        pvalue = slope / 0.3
        if not self._has_trending_regressor():
            pvalue = float(np.fmin(pvalue, tests.drift_pvalue(sample.values) / 0.45))
        advice = (
            "The series drifts up or down, which the model has no term for, so the "
            f"drift is taken for persistence. {remedy}"
        )
        if not terms.powers and pvalue > CHECK_LEVEL:
            pvalue = float(
                np.fmin(pvalue, tests.missing_power_pvalue(self._pilot) / 0.3)
            )
            advice = (
                "The series returns to a mean other than zero, which is taken for "
                'persistence. Refit with trend="c".'
            )
        return Check.from_pvalue("trend", min(pvalue, 1.0), advice)

    def _has_trending_regressor(self) -> bool:
        """Such a one may account for the drift."""
        exog = self._sample.exog
        if exog is None:
            return False
        centred = exog - exog.mean(axis=0)
        centred /= np.maximum(np.abs(centred).max(axis=0), 1e-300)
        time = np.linspace(-1, 1, len(exog))
        explained = (time @ centred) ** 2 / (time @ time)
        return bool((explained > 0.8 * (centred**2).sum(axis=0)).any())

    def stability(self, remedy: str = "") -> Check:
        """The advice names the later stretch, and `remedy` follows it."""
        if not tests.is_testable(self._pilot):
            return Check.skipped("stability")
        stat, critical_value, after = tests.find_instability(self._pilot)
        if stat <= critical_value:
            return Check("stability", True)
        sample = self._sample
        what = ["", "mean or the ", "trend or the "][self._terms.powers]
        parts = rows_as_code(sample, 0, after), rows_as_code(sample, after, len(sample))
        advice = (
            f"The {what}persistence changes around "
            f"{format_label(sample.labels[after - 1])}, so one model of the whole "
            f"sample misleads. Refit on {parts[0]} and on {parts[1]}. {remedy}"
        )
        return Check("stability", False, advice=advice.strip())


def serial_correlation(regression: LagRegression, remedy: str) -> Check:
    """Check the residuals of a model's own regression."""
    return Check.from_pvalue(
        "serial_correlation",
        tests.serial_correlation_pvalue(regression),
        "The residuals are serially correlated, so the persistence and its interval "
        f"are off. {remedy}",
    )
