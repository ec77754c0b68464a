"""The reader for filters, whose result has the shape and order of their input."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats, Ints
from jkunit.base.messages import format_label
from jkunit.base.options import check_integer
from jkunit.data.container import as_container
from jkunit.data.order import time_order, warn_of_irregular_dates
from jkunit.data.orientation import SET_INDEX, check_time_runs_down, check_unused_time
from jkunit.data.sample import check_length
from jkunit.data.suspects import check_rows
from jkunit.data.values import check_not_infinite, read_columns


@dataclass(frozen=True)
class FilterInput:
    """A series in each row of `series`, in time order, with NaN at its ends only."""

    series: Floats
    given: Any
    across: bool  # whether time runs along the rows of `given`
    order: Ints | None

    def restore(self, filtered: Floats) -> Any:
        """Give values shaped as `series` the shape, labels and order of the input."""
        given = self.given
        if self.order is not None:
            ordered = filtered
            filtered = np.full((len(ordered), given.shape[self.across]), np.nan)
            filtered[:, self.order] = ordered
        result = (filtered if self.across else filtered.T).reshape(given.shape)
        if isinstance(given, pd.DataFrame):
            return pd.DataFrame(result, given.index, given.columns, copy=False)
        if isinstance(given, pd.Series):
            return pd.Series(result, given.index, name=given.name, copy=False)
        return result


def read_filter_input(x: Any, axis: int) -> FilterInput:
    """Check and convert a series or a table, in which time runs along `axis`."""
    given = as_container(x, "x")
    across = check_integer("axis", axis, -given.ndim, given.ndim - 1) % given.ndim == 1
    if isinstance(given, pd.DataFrame) and not across:
        check_time_runs_down(given)
        check_unused_time(given, np.zeros(len(given), bool), "x", SET_INDEX)
    columns = read_columns(x, "x")
    series = columns.values if across else columns.values.T
    check_length("x", series.size, 1)
    names: Any = columns.names or ["x"]
    labels, order = pd.RangeIndex(series.shape[1]), None
    if columns.index is not None:
        name = "x" if given.ndim == 2 else format_label(names[0])
        labels = given.columns if across else given.index
        blank = np.asarray(np.isnan(series).all(axis=0))
        labels, order = time_order(labels, blank, name)
        warn_of_irregular_dates(labels, name)
    if across or len(names) != len(series):
        names = given.index if columns.index is not None else range(len(series))
    series = series if order is None else series[:, order]
    finite = np.isfinite(series)
    if not finite.all():
        _check_missing_ends(series, finite, names, labels)
    check_rows(series, names, labels)
    return FilterInput(series, given, across, order)


def _check_missing_ends(
    series: Floats, finite: np.ndarray, names: Any, labels: pd.Index
) -> None:
    row = int(np.isinf(series).any(axis=1).argmax())
    check_not_infinite(series[row], format_label(names[row]), labels)
    if not finite.any():
        name = format_label(names[0]) if len(series) == 1 else "x"
        raise ValueError(f"'{name}' is empty: all its values are missing.")
    begun = np.logical_or.accumulate(finite, axis=1)
    unfinished = np.logical_or.accumulate(finite[:, ::-1], axis=1)[:, ::-1]
    gaps = begun & unfinished & ~finite
    if gaps.any():
        row, date = np.unravel_index(gaps.argmax(), gaps.shape)
        raise ValueError(
            f"'{format_label(names[row])}' has a missing value at "
            f"{format_label(labels[date])}, inside the series. Fill it in, or drop it "
            "with .dropna() to join the two sides."
        )
