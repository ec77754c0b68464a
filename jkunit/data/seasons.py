"""The length of the seasonal cycle that a series' dates imply."""

from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.options import check_flag, check_integer
from jkunit.data.labels import as_dates

MAX_PERIOD = 366
_DAYS_IN_A_YEAR = 365.25
# The observations in a year, for half-years down to weeks.
_YEARLY_CYCLES = (1, 2, 3, 4, 6, 12, 24, 26, 52)
_LABELS_READ = 400


def seasonal_period(labels: pd.Index) -> int | None:
    """Return the observations in a year, week or day, as statsmodels counts them.

    That is 1 for annual data, and None where the labels do not tell.
    """
    labels = as_dates(labels[:_LABELS_READ])
    if isinstance(labels, pd.PeriodIndex):
        seconds = labels.asfreq("s", "start").asi8
    elif isinstance(labels, pd.DatetimeIndex):
        seconds = labels.tz_localize(None).as_unit("s").asi8
    elif labels.dtype.kind in "iuf" and len(labels) > 1:
        years = labels.to_numpy(float)
        if not 1000 <= years[0] <= years[-1] <= 2500:
            return None
        seconds = years * _DAYS_IN_A_YEAR * 86_400
    else:
        return None
    days = float(np.median(np.diff(seconds))) / 86_400 if len(labels) > 1 else 0.0
    if days <= 0:
        return None
    if days == 1:  # Thursday 1 January 1970 is day 0
        return len(np.unique(seconds // 86_400 % 7))
    if days < 1:
        count = 1 / days
        return round(count) if count <= MAX_PERIOD and count % 1 < 1e-9 else None
    count = max(_DAYS_IN_A_YEAR / days, 1)
    nearest = min(_YEARLY_CYCLES, key=lambda cycle: abs(count / cycle - 1))
    return nearest if abs(count / nearest - 1) < 0.08 else None


def settle_period(seasonal: Any, period: Any, labels: pd.Index) -> int:
    """Return the number of seasonal dummies asked for, which is 0 for none."""
    if period is not None:
        period = check_integer("period", period, 2, MAX_PERIOD)
    if not check_flag("seasonal", seasonal):
        return 0
    period = period or seasonal_period(labels)
    if period is None or period == 1:
        reason = "the data is annual" if period else "the labels give no frequency"
        raise ValueError(
            f"seasonal=True needs the number of seasons, and {reason}. Pass it, as in "
            "period=12 for months or period=4 for quarters."
        )
    return period
