"""The public fractional filter."""

from typing import Any

import numpy as np

from jkunit.base.options import check_integer, check_number
from jkunit.data.filter_input import read_filter_input
from jkunit.tsa.fractional_filter import filter_rows, filter_rows_in_window

LARGEST_ORDER = 1000  # the weights of a higher one overflow


def fracdiff(x: Any, d: float, *, axis: int = 0, window: int | None = None) -> Any:
    """Apply the fractional difference (1 - L)^d, taking earlier values as zero.

    Parameters
    ----------
    x : array_like
        A series, or a table of them. Dated rows are filtered in time order.
    d : float
        The order, from -1000 to 1000. A negative one integrates.
    axis : int
        The axis along which time runs.
    window : int, optional
        Keep only this many weights, so that every value is filtered alike. The first
        ``window - 1`` values of each series are then missing.

    Returns
    -------
    Series, DataFrame or ndarray
        With the shape, labels and row order of `x`. Missing values at either end of
        a series stay missing, and the filter starts at its first value.

    See Also
    --------
    FractionalPanel : Estimates d.

    Notes
    -----
    The mean is not taken out. Without a window, the first value is returned as it is,
    and ``fracdiff(fracdiff(x, d), -d)`` is `x`. Long series are filtered by FFT.

    The weights of a window do not sum to zero, so a share of the level remains.

    Examples
    --------
    >>> from jkunit import fracdiff
    >>> fracdiff([1, 0, 0, 0], 0.5).tolist()
    [1.0, -0.5, -0.125, -0.0625]
    >>> fracdiff([1, 2, 3], -1).tolist()
    [1.0, 3.0, 6.0]
    >>> fracdiff([1, 2, 4], 0.5, window=2).tolist()
    [nan, 1.5, 3.0]
    """
    d = check_number("d", d, -LARGEST_ORDER, LARGEST_ORDER)
    given = read_filter_input(x, axis)
    present = np.isfinite(given.series)
    complete = present.all()
    # Zeros before a series starts change nothing, and those after it are not read.
    series = given.series if complete else np.where(present, given.series, 0.0)
    with np.errstate(all="ignore"):
        if window is None:
            result = filter_rows(series, d)
        else:
            longest = int(present.sum(axis=1).max())
            name = "window, which cannot be longer than the series,"
            window = check_integer(name, window, 1, longest)
            result = filter_rows_in_window(series, d, window)
            present &= np.cumsum(present, axis=1) >= window
    if not np.isfinite(result).all():
        raise ValueError(
            f"Filtering by d={d:g} overflows the range of floating-point numbers. "
            "Rescale the series, or use an order nearer to zero."
        )
    if window or not complete:
        result = np.where(present, result, np.nan)
    return given.restore(result)
