"""Stage one: find the rows and columns in whatever holds the user's data."""

import re
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.messages import format_label, list_labels


def as_container(data: Any, name: str) -> Any:
    """Return `data` as a Series, a DataFrame, or an array of one or two dimensions."""
    if isinstance(data, pd.Series | pd.DataFrame):
        return data
    if isinstance(data, pd.Index | pd.api.extensions.ExtensionArray):
        refuse_categories(data.dtype, name)
    if isinstance(data, np.ma.MaskedArray):
        kind = np.float64 if data.dtype.kind in "biuf" else object
        data = np.ma.filled(data.astype(kind), np.nan)
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(f"The rows of '{name}' differ in length.") from None
    if array.ndim == 0:
        advice = " For a formula, use from_formula." if isinstance(data, str) else ""
        raise ValueError(
            f"'{name}' must be a sequence of numbers; got a single "
            f"{type(data).__name__}.{advice}"
        )
    if array.ndim > 2:
        raise ValueError(f"'{name}' has {array.ndim} dimensions; the most is 2.")
    return array


def as_table(data: Any, container: Any) -> pd.DataFrame | None:
    """Return a table with named columns, such as polars' is, as a DataFrame."""
    names = getattr(data, "columns", None)
    if (
        isinstance(names, list)
        and container.ndim == 2
        and all(type(x) is str for x in names)
    ):
        return pd.DataFrame(container, columns=names)
    return container if isinstance(container, pd.DataFrame) else None


def refuse_categories(dtype: Any, name: str) -> None:
    if isinstance(dtype, pd.CategoricalDtype):
        raise ValueError(
            f"'{name}' holds categories, not numbers. If they stand for numbers, "
            "convert them with .astype(float)."
        )


def select_rows(data: Any, subset: Any = None) -> pd.DataFrame:
    if isinstance(data, pd.Series):
        data = data.to_frame()
    elif hasattr(data, "to_pandas") and not isinstance(data, pd.DataFrame):
        data = data.to_pandas()
    try:
        frame = pd.DataFrame(data)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"data must be a DataFrame or a dict of equally long columns: {error}"
        ) from None
    try:
        return frame if subset is None else frame.loc[subset]
    except (KeyError, IndexError, TypeError, pd.errors.IndexingError) as error:
        raise ValueError(
            f"subset must be a mask or labels of the rows of data: {error}"
        ) from None


def column_as_labels(frame: pd.DataFrame, key: Any, option: str) -> pd.Index:
    """Return the column or index level that `option`, such as time=, names."""
    if pd.api.types.is_hashable(key):
        if key in frame.columns:
            return pd.Index(single_column(frame, key), name=key, tupleize_cols=False)
        if key in frame.index.names:
            return frame.index.get_level_values(key)
    shown = repr(key) if pd.api.types.is_hashable(key) else f"a {type(key).__name__}"
    raise ValueError(
        f"{option} must name a column of data; got {shown}. {describe_columns(frame)}"
    )


def describe_columns(frame: pd.DataFrame) -> str:
    """List the columns, and any sign that a file's header was misread."""
    names = [format_label(key) for key in frame.columns]
    advice = ""
    if len(names) == 1 and (separator := re.search(r"[;\t|]", names[0])):
        advice = f" The file was not split: give read_csv sep={separator[0]!r}."
    elif any(name != name.strip() for name in names):
        advice = " Some have stray spaces: use data.rename(columns=str.strip)."
    elif any(name.startswith("Unnamed: ") for name in names[1:]):
        advice = " If the file has lines above its header, give read_csv skiprows=."
    return f"The columns are {list_labels([*map(repr, names)], 12)}.{advice}"


def single_column(frame: pd.DataFrame, key: Any) -> pd.Series:
    column = frame[key]
    if isinstance(column, pd.DataFrame):
        raise ValueError(f"data has several columns named '{key}'. Rename all but one.")
    return column
