"""Split a wide table, or a grouped long one, into single series."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy, SeriesGroupBy

from jkunit.base.messages import collecting_warnings, format_label, warn
from jkunit.data.container import as_container
from jkunit.data.order import time_order, warn_of_irregular_dates
from jkunit.data.orientation import SET_INDEX, check_time_runs_down, check_unused_time
from jkunit.data.panel_index import warn_of_like_names
from jkunit.data.sample import OrderedSeries
from jkunit.data.suspects import beyond_doubt
from jkunit.data.values import read_columns, to_floats


@dataclass(frozen=True)
class Table:
    keys: pd.Index
    series: list[Any]  # each is what a model takes as `endog`
    lengths: list[int]


def read_table(data: Any, *, ordered: bool) -> Table:
    """Leave each series' own faults for its model to report.

    With `ordered`, the rows of a wide table are put in time order once, for all.
    """
    if isinstance(data, SeriesGroupBy | DataFrameGroupBy):
        table = _read_groups(data)
    else:
        table = _read_wide(data, ordered)
    if not table.series:
        raise ValueError("data is empty: it has no series to screen.")
    return table


def _read_groups(grouped: Any) -> Table:
    keys, series = [], []
    for key, group in grouped:
        if isinstance(group, pd.DataFrame):
            if group.shape[1] > 1:
                raise ValueError(
                    "Select one column of the groups, as in df.groupby(key)[column]."
                )
            group = group.iloc[:, 0]
        if len(group):  # an unused category is no series
            keys.append(key[0] if isinstance(key, tuple) and len(key) == 1 else key)
            series.append(group.rename(format_label(keys[-1])))
    lengths = [len(group) for group in series]
    if ungrouped := len(grouped.ngroup()) - sum(lengths):
        warn(
            f"{ungrouped:,} rows have a missing key, so groupby left them out. Fill "
            "in their key, or pass dropna=False to groupby."
        )
    index, names = pd.Index(keys), grouped.size().index.names
    warn_of_like_names(index)
    return Table(index.set_names(names[: index.nlevels]), series, lengths)


def _read_wide(data: Any, ordered: bool) -> Table:
    own_names = getattr(data, "columns", None)
    data = as_container(pd.DataFrame(data) if isinstance(data, dict) else data, "data")
    labelled = not isinstance(data, np.ndarray)
    if not labelled and data.dtype.kind in "biuf":
        data = to_floats(data, "data")
    frame = pd.DataFrame(data)
    if not labelled and isinstance(own_names, list):
        frame.columns = own_names
    lengths = [len(frame)] * frame.shape[1]
    if not lengths:
        return Table(frame.columns, [], [])
    names = [x if type(x) is str else format_label(x) for x in frame.columns.tolist()]
    check_time_runs_down(frame)
    values, unreadable = _columns_as_rows(frame, names)
    blank = np.isnan(values).all(axis=0)
    check_unused_time(frame, blank, "data", SET_INDEX)
    labels, rows = _order_rows(frame.index, blank)
    if not ordered:
        unreadable = set(range(len(names)))
    with collecting_warnings() as irregular:
        warn_of_irregular_dates(labels, "data")
    values = values if rows is None else np.take(values, rows, axis=1)
    vetted = (beyond_doubt(values) & (not irregular)).tolist()

    def as_given(position: int) -> Any:
        column = frame.iloc[:, position].rename(names[position])
        return column if labelled or ordered else column.to_numpy()

    series = [
        as_given(j)
        if j in unreadable
        else OrderedSeries(name, labels, labelled, row, vetted=vetted[j])
        for j, (name, row) in enumerate(zip(names, values, strict=True))
    ]
    return Table(frame.columns, series, lengths)


def _columns_as_rows(
    frame: pd.DataFrame, names: list[str]
) -> tuple[np.ndarray, set[int]]:
    """Return the columns as contiguous rows, and the positions of any not numeric."""
    try:
        return np.ascontiguousarray(read_columns(frame, "data").values.T), set()
    except ValueError:
        values, unreadable = np.full(frame.shape[::-1], np.nan), set()
    for position, (_, column) in enumerate(frame.items()):
        try:
            values[position] = to_floats(column, names[position])
        except ValueError:
            unreadable.add(position)
    return values, unreadable


def _order_rows(index: pd.Index, blank: np.ndarray) -> tuple[pd.Index, Any]:
    try:
        return time_order(index, blank, "data")
    except ValueError as error:
        if isinstance(index, pd.MultiIndex) and "is a panel (" in str(error):
            raise ValueError(
                "data is a long panel: its index is a MultiIndex with several units. "
                "Pass data.groupby(level=0)[column], with the unit's level."
            ) from None
        raise
