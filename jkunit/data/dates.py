"""The calendar that ascending dates keep."""

from typing import Any

import numpy as np
import pandas as pd

_FIRST_YEAR, _LAST_YEAR = 1500, 2200


def looks_like_years(labels: pd.Index) -> bool:
    if labels.dtype.kind not in "iuf" or not len(labels):
        return False
    return labels.min() >= _FIRST_YEAR and labels.max() <= _LAST_YEAR


def month_numbers(labels: pd.Index) -> np.ndarray | None:
    """Number ascending dates by month, if they are a month or more apart."""
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        months = np.asarray(12 * labels.year + labels.month, np.int64)
    elif looks_like_years(labels):
        exact = 12 * labels.to_numpy(float)
        months = np.rint(exact).astype(np.int64)
        if np.abs(exact - months).max() > 0.1:
            return None
    else:
        return None
    return months if len(months) > 1 and (np.diff(months) > 0).all() else None


def __getattr__(name: str) -> Any:
    if name not in ("read_times", "time_order", "warn_of_irregular_dates"):
        raise AttributeError(name)
    from jkunit.data import order

    return getattr(order, name)
