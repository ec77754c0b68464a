"""Stage five: keep the usable rows of an ordered series, and check them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.base.saving import saveable
from jkunit.data.order import warn_of_irregular_dates
from jkunit.data.suspects import check_regressor, check_series
from jkunit.data.values import check_magnitude, check_not_infinite, is_constant

MISSING_RULES = ("trim", "drop", "raise")
Data = TypeVar("Data")


def unless_removed(data: Data | None) -> Data:
    if data is None:
        raise ValueError(
            "This needs the observations, which remove_data() discarded. Fit the "
            "model again."
        )
    return data


@saveable("Sample")
@dataclass(frozen=True)
class Sample:
    """A finite, varying series in time order, with its labels and regressors."""

    name: str
    labels: pd.Index  # positions in the user's array, if it had no labels
    labelled: bool  # whether results should be pandas objects
    observations: Floats | None
    exog: Floats | None = None
    exog_names: tuple[str, ...] = ()
    gaps_closed: int = 0

    @property
    def values(self) -> Floats:
        return unless_removed(self.observations)

    def __len__(self) -> int:
        return len(self.labels)

    def without_data(self) -> "Sample":
        return replace(self, observations=None, exog=None)

    def span(self, first: int = 0, last: int = -1) -> str:
        """Write the dates from one position to another, both included."""
        return (
            f"{format_label(self.labels[first])} to {format_label(self.labels[last])}"
        )


@dataclass(frozen=True)
class OrderedSeries:
    """Float64 rows in time order, yet to be checked. `screen` orders a table once."""

    name: str
    labels: pd.Index
    labelled: bool
    values: Floats
    exog: Floats | None = None
    exog_names: tuple[str, ...] = ()
    vetted: bool = False  # its dates and values are known to call for no warning


def check_length(name: str, length: int, least: int, advice: str = "") -> None:
    """Refuse a short series. `advice` names the option that would lower `least`."""
    if length < least:
        state = "is empty" if length == 0 else f"is too short: it has {length}"
        noun = {0: "", 1: " observation"}.get(length, " observations")
        raise ValueError(
            f"'{name}' {state}{noun}, and at least {least} are needed. {advice}".strip()
        )


def make_sample(
    series: OrderedSeries,
    missing: str,
    least: int | Callable[[int, int], int],
    advice: str,
) -> Sample:
    name, labels, values, exog = series.name, series.labels, series.values, series.exog
    gaps = None
    if not np.isfinite(values).all() or not (exog is None or np.isfinite(exog).all()):
        rows, gaps = _usable_rows(series, missing)
        labels, values = labels[rows], values[rows]
        exog = None if exog is None else exog[rows]
    dates = labels
    if gaps is not None:
        labels, values = labels[~gaps], values[~gaps]
        exog = None if exog is None else exog[~gaps]
    if callable(least):
        least = least(len(values), len(series.exog_names))
    check_length(name, len(values), least, advice)
    lowest, highest = float(values.min()), float(values.max())
    if is_constant(lowest, highest):
        raise ValueError(
            f"'{name}' is constant (every value is {lowest:g}), so there is nothing "
            "to estimate or test. Check that this is the right column and period."
        )
    check_magnitude(lowest, highest, name)
    if not series.vetted:
        check_series(values, lowest, highest, name, labels)
    check_regressors(exog, series.exog_names, labels)
    if series.labelled and not series.vetted:
        warn_of_irregular_dates(dates, name)
    values = np.ascontiguousarray(values)
    closed = len(dates) - len(labels)
    return Sample(
        name, labels, series.labelled, values, exog, series.exog_names, closed
    )


def check_regressors(exog: Floats | None, names: tuple[str, ...], labels: Any) -> None:
    for position, key in enumerate(names):
        column = unless_removed(exog)[:, position]
        lowest, highest = float(column.min()), float(column.max())
        check_magnitude(lowest, highest, key)
        check_regressor(column, lowest, highest, key, labels)


def _usable_rows(
    series: OrderedSeries, missing: str
) -> tuple[slice, np.ndarray | None]:
    """Return the rows between the missing ends, and any gaps among them to close."""
    columns = [(series.name, series.values)]
    if series.exog is not None:
        columns += zip(series.exog_names, series.exog.T, strict=True)
    for key, column in columns:
        check_not_infinite(column, key, series.labels)
    absent = np.array([np.isnan(column) for _, column in columns])
    incomplete = np.asarray(absent.any(axis=0))

    def first_missing(rows: np.ndarray) -> str:
        row = int(rows.argmax())
        key = columns[int(absent[:, row].argmax())][0]
        return f"'{key}' has a missing value at {format_label(series.labels[row])}"

    if missing == "raise":
        raise ValueError(
            f'{first_missing(incomplete)}, and missing="raise". Use missing="trim" '
            'to cut missing values off the ends, or missing="drop" to close gaps too.'
        )
    complete = np.flatnonzero(~incomplete)
    if not complete.size:
        empty = [
            key for (key, _), row in zip(columns, absent, strict=True) if row.all()
        ]
        if empty:
            raise ValueError(f"'{empty[0]}' is empty: all its values are missing.")
        return slice(0), None
    rows = slice(complete[0], complete[-1] + 1)
    gaps = incomplete[rows]
    if not gaps.any():
        return rows, None
    if missing == "trim":
        incomplete[: rows.start] = False
        raise ValueError(
            f"{first_missing(incomplete)}, inside the series. Fill it in, use a "
            'stretch without gaps, or pass missing="drop" to join the two sides.'
        )
    return rows, gaps
