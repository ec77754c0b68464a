"""The public fractional filter."""

from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.base.options import check_integer, check_number
from jkunit.data.conversion import as_container, check_not_infinite, read_columns
from jkunit.data.dates import time_order, warn_of_irregular_dates
from jkunit.data.series import check_length
from jkunit.tsa.fractional_filter import filter_rows

LARGEST_ORDER = 1000  # the weights of a higher one overflow


def fracdiff(x: Any, d: float, *, axis: int = 0) -> Any:
    """Apply the fractional difference (1 - L)^d, taking earlier values as zero.

    Parameters
    ----------
    x : array_like
        A series, or a table of them. Dated rows are filtered in time order.
    d : float
        The order, from -1000 to 1000. A negative one integrates.
    axis : int
        The axis along which time runs.

    Returns
    -------
    Series, DataFrame or ndarray
        With the shape, labels and row order of `x`. Missing values at either end of
        a series stay missing, and the filter starts at its first value.

    Notes
    -----
    The mean is not taken out, and the first value is returned as it is. So
    ``fracdiff(fracdiff(x, d), -d)`` is `x`. Long series are filtered by FFT.

    Examples
    --------
    >>> from jkunit import fracdiff
    >>> fracdiff([1, 0, 0, 0], 0.5).tolist()
    [1.0, -0.5, -0.125, -0.0625]
    >>> fracdiff([1, 2, 3], -1).tolist()
    [1.0, 3.0, 6.0]
    """
    d = check_number("d", d, -LARGEST_ORDER, LARGEST_ORDER)
    given = as_container(x, "x")
    across = check_integer("axis", axis, -given.ndim, given.ndim - 1) % given.ndim == 1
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

    if order is None:
        result = _filter(series, d, names, labels)
    else:
        result = np.full_like(series, np.nan)
        result[:, order] = _filter(series[:, order], d, names, labels)
    result = (result if across else result.T).reshape(given.shape)
    if isinstance(given, pd.DataFrame):
        return pd.DataFrame(result, given.index, given.columns, copy=False)
    if isinstance(given, pd.Series):
        return pd.Series(result, given.index, name=given.name, copy=False)
    return result


def _filter(series: Floats, d: float, names: Any, labels: pd.Index) -> Floats:
    finite = np.isfinite(series)
    if finite.all():
        return _without_overflow(series, d)
    _check_missing_ends(series, finite, names, labels)
    # Zeros before a series starts change nothing, and those after it are not read.
    result = _without_overflow(np.where(finite, series, 0.0), d)
    result[~finite] = np.nan
    return result


def _without_overflow(series: Floats, d: float) -> Floats:
    with np.errstate(all="ignore"):
        result = filter_rows(series, d)
    if not np.isfinite(result).all():
        raise ValueError(
            f"Filtering by d={d:g} overflows the range of floating-point numbers. "
            "Rescale the series, or use an order nearer to zero."
        )
    return result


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
