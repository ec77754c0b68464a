"""Continue a series' labels past its end, for forecasts."""

from typing import Any

import numpy as np
import pandas as pd

from jkunit.data.dates import month_numbers

_DATES_AS_INTEGERS = {6: "%Y%m", 8: "%Y%m%d"}


def future_labels(labels: pd.Index, steps: int) -> pd.Index:
    """Return the next `steps` labels, or positions if the labels show no pattern."""
    ahead = np.arange(1, steps + 1)
    if isinstance(labels, pd.DatetimeIndex):
        return _future_timestamps(labels, steps).rename(labels.name)
    if isinstance(labels, pd.PeriodIndex):
        ordinals = labels.asi8[-1] + _usual_step(labels.asi8) * ahead
        return pd.PeriodIndex.from_ordinals(
            ordinals, freq=labels.freq, name=labels.name
        )
    ascending = labels.is_monotonic_increasing and labels.is_unique
    if labels.dtype.kind not in "iufm" or not ascending:
        return pd.RangeIndex(len(labels), len(labels) + steps)
    values = labels.to_numpy()
    form = _DATES_AS_INTEGERS.get(len(str(values[0])))
    if form and labels.dtype.kind in "iu":
        dates = pd.to_datetime(labels.astype(str), format=form, errors="coerce")
        if not dates.hasnans:
            written = _future_timestamps(dates, steps).strftime(form)
            return written.astype(np.int64).rename(labels.name)
    return pd.Index(values[-1] + _usual_step(values) * ahead, name=labels.name)


def _usual_step(values: np.ndarray) -> Any:
    steps, counts = np.unique(np.diff(values), return_counts=True)
    return steps[counts.argmax()]


def _future_timestamps(dates: pd.DatetimeIndex, steps: int) -> pd.DatetimeIndex:
    last = dates[-1]
    freq = dates.freq or pd.DatetimeIndex(dates, freq="infer").freq
    if freq is None:
        months = month_numbers(dates)
        if months is not None:
            step = int(_usual_step(months))
            if not dates.is_month_end.all():
                offsets = (pd.DateOffset(months=step * k) for k in range(1, steps + 1))
                return pd.DatetimeIndex([last + offset for offset in offsets])
            freq = pd.offsets.MonthEnd(step)
        else:
            freq = pd.Timedelta(_usual_step(dates.tz_localize(None).to_numpy()))
            if freq == pd.Timedelta(days=1) and (dates.day_of_week < 5).all():
                freq = "B"
    return pd.date_range(last, periods=steps + 1, freq=freq)[1:]
