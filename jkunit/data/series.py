"""The one reader of a single series and its regressors."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.base.options import check_choice
from jkunit.data.order import time_order
from jkunit.data.orientation import check_time_runs_down
from jkunit.data.sample import (
    MISSING_RULES,
    OrderedSeries,
    Sample,
    check_length,
    make_sample,
    unless_removed,
)
from jkunit.data.values import Columns, read_columns

__all__ = ["Sample", "check_length", "read_series", "unless_removed"]


def read_series(
    endog: Any,
    exog: Any = None,
    *,
    missing: str = "trim",
    least: int | Callable[[int, int], int] = 2,
    advice: str = "",
) -> Sample:
    """Check and convert a series. `least` and `advice` are as in `check_length`.

    `least` may be a function of the length and the number of regressors.
    """
    check_choice("missing", missing, MISSING_RULES)
    series = (
        endog
        if isinstance(endog, OrderedSeries)
        else order_series(_one_column(endog), exog)
    )
    return make_sample(series, missing, least, advice)


def _one_column(endog: Any) -> Columns:
    if isinstance(endog, pd.DataFrame):
        check_time_runs_down(endog)
    columns = read_columns(endog, "y")
    if columns.values.shape[1] != 1:
        count, keys = columns.values.shape[1], columns.names
        listed = f" ('{keys[0]}', '{keys[1]}', ...)" if keys and count > 1 else ""
        raise ValueError(
            f"The data has {count} columns{listed}, and this takes a single series. "
            "Select one column, or use jkunit.screen to run on each."
        )
    return columns


def order_series(
    columns: Columns, exog: Any, time: pd.Index | None = None
) -> OrderedSeries:
    """Order one column and its regressors by `time`, or else by their own labels."""
    name, values = series_name(columns), columns.values[:, 0]
    regressors, names, index = read_regressors(exog, columns)
    index = index if time is None else time
    if index is None:
        labels = pd.RangeIndex(len(values))
        return OrderedSeries(name, labels, False, values, regressors, names)
    labels, rows = time_order(index, np.isnan(values), name, explicit=time is not None)
    if rows is not None:
        values = values[rows]
        regressors = None if regressors is None else regressors[rows]
    return OrderedSeries(name, labels, True, values, regressors, names)


def series_name(series: Columns) -> str:
    return format_label(series.names[0]) if series.names else "y"


def read_regressors(
    exog: Any, series: Columns
) -> tuple[Floats | None, tuple[str, ...], pd.Index | None]:
    """Return them in the rows of `series`, their names, and the index of either."""
    if exog is None:
        return None, (), series.index
    table = read_columns(exog, "exog")
    names = regressor_names(table)
    values = align_regressors(
        table, series.index, len(series.values), series_name(series)
    )
    index = table.index if series.index is None else series.index
    return values if names else None, names, index


def regressor_names(exog: Columns) -> tuple[str, ...]:
    if exog.names is None:
        return tuple(f"x{j + 1}" for j in range(exog.values.shape[1]))
    names = tuple(map(format_label, exog.names))
    repeated = [key for j, key in enumerate(names) if key in names[:j]]
    if repeated:
        raise ValueError(f"exog has two columns named '{repeated[0]}'. Rename one.")
    return names


def align_regressors(
    exog: Columns, index: pd.Index | None, length: int, name: str
) -> Floats:
    """Return `exog` in the row order of the series, whose labels it must share."""
    own = exog.index
    first = "".join(f" ('{key}')" for key in regressor_names(exog)[:1])
    if own is not None and index is not None and not own.equals(index):
        comparable = own.is_unique and index.is_unique and own.nlevels == index.nlevels
        rows = own.get_indexer(index) if comparable else np.full(length, -1)
        if len(own) == length and (rows >= 0).all():
            return exog.values[rows]
        lacking = index[rows < 0] if comparable else index[:0]
        detail = (
            f"lacks {format_label(lacking[0])}" if len(lacking) else "has other rows"
        )
        raise ValueError(
            f"exog{first} is not on the same index as '{name}': it {detail}. Put "
            "both in one DataFrame, or use exog.reindex(endog.index)."
        )
    if len(exog.values) != length:
        raise ValueError(
            f"exog{first} has {len(exog.values)} rows, but '{name}' has {length}."
        )
    return exog.values
