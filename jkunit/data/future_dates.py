"""Continue a series' labels past its end, for forecasts."""

from typing import Any

import numpy as np
import pandas as pd

from jkunit.data.date_readings import Reading
from jkunit.data.dates import DAY, month_numbers, wall_clock, working_days
from jkunit.data.labels import read_times

_MOST_PLACES = 12
_FEWEST_TO_SHOW_WEEKDAYS = 20  # dates that all miss the weekend do so by rule


def future_labels(labels: pd.Index, steps: int) -> pd.Index:
    """Return the next `steps` labels, or positions if the labels show no pattern."""
    if isinstance(labels, pd.DatetimeIndex):
        return _future_timestamps(labels, steps).rename(labels.name)
    if isinstance(labels, pd.PeriodIndex):
        ordinals = _future_numbers(labels.asi8, steps, days=labels.freqstr == "D")
        return pd.PeriodIndex.from_ordinals(
            ordinals, freq=labels.freq, name=labels.name
        )
    ascending = labels.is_monotonic_increasing and labels.is_unique
    if labels.dtype.kind not in "iufm" or not ascending:
        return pd.RangeIndex(len(labels), len(labels) + steps)
    times = read_times(labels, explicit=False)
    if times.reading is not None and times.reading.scale:
        codes = _as_codes(future_labels(times.dates, steps), times.reading)
        kind = labels.dtype if labels.dtype.kind == "f" else np.int64
        return pd.Index(codes, kind, name=labels.name)
    if times.reading and times.reading.roles == "ym" and labels.dtype.kind == "i":
        ahead = future_labels(times.dates, steps)
        return pd.Index(ahead.year % 100 * 100 + ahead.month, name=labels.name)
    if labels.dtype.kind == "f" and (months := month_numbers(labels)) is not None:
        years = _future_numbers(months, steps, False) / 12
        return pd.Index(years.round(_places(labels)), name=labels.name)
    days = labels.dtype.kind in "iu" and labels.name is not None
    numbers = _future_numbers(labels.to_numpy(), steps, days)
    if labels.dtype.kind == "f" and (places := _places(labels)) < _MOST_PLACES:
        numbers = numbers.round(places)
    return pd.Index(numbers, name=labels.name)


def _places(labels: pd.Index) -> int:
    exact = (k for k in range(9) if (labels.round(k) == labels).all())
    return next(exact, _MOST_PLACES)


def _as_codes(dates: Any, reading: Reading) -> np.ndarray:
    """Write dates as the numbers that `reading` reads, such as 20154 or 2015.12."""
    year, role, scale = (
        np.asarray(dates.year, np.int64),
        reading.roles[1],
        reading.scale,
    )
    if role == "w" and reading.iso:
        year, part, _ = dates.isocalendar().to_numpy(np.int64).T
    elif role == "w":  # 52 in each year
        first = (dates[0].day_of_year + 2) // 7
        years, weeks = np.divmod(first + np.arange(len(dates)), 52)
        year, part = year[0] + years, weeks + 1
    elif role == "j":
        part = dates.day_of_year
    elif "d" in reading.roles:
        pair = (dates.month, dates.day) if role == "m" else (dates.day, dates.month)
        part = np.asarray(100 * pair[0] + pair[1], np.int64)
        clock = np.asarray(10_000 * dates.hour + 100 * dates.minute + dates.second)
        part = (part * 10**6 + clock) // (10**10 // int(scale))
    else:
        part = (dates.month - 1) // {"m": 1, "q": 3, "h": 6}[role] + 1
    part = np.asarray(part, np.int64)
    return year * int(scale) + part if scale > 1 else np.round(year + part * scale, 4)


def _usual_step(values: np.ndarray) -> Any:
    steps, counts = np.unique(np.diff(values), return_counts=True)
    return steps[counts.argmax()]


def _future_numbers(values: np.ndarray, steps: int, days: bool) -> np.ndarray:
    """If they may count `days`, keep to the days of the week that they have."""
    step = _usual_step(values)
    working = working_days(values.astype(np.int64)) if days and step < 6 else None
    if working is None or working.all() or (step > 1 and len(values) < 14):
        return values[-1] + step * np.arange(1, steps + 1)
    ahead = values[-1] + np.arange(1, 7 * (steps // working.sum() + 1) + 1)
    return ahead[working[ahead.astype(np.int64) % 7]][:steps]


def _future_timestamps(dates: pd.DatetimeIndex, steps: int) -> pd.DatetimeIndex:
    freq = dates.freq or pd.DatetimeIndex(dates, freq="infer").freq
    if freq is not None:
        return pd.date_range(dates[-1], periods=steps + 1, freq=freq)[1:]
    moments = wall_clock(dates)
    step, months = _usual_step(moments), month_numbers(dates)
    if months is not None:
        future = _future_months(
            dates.tz_localize(None), int(_usual_step(months)), steps
        )
    elif step >= DAY / 2 and (np.diff(moments // DAY) > 0).all():
        days = _future_numbers(moments // DAY, steps, True)
        future = _timestamps(days * DAY + moments[-1] % DAY, dates)
    elif (sessions := _future_sessions(moments, steps)) is not None:
        future = _timestamps(sessions, dates)
    else:
        freq = pd.Timedelta(_usual_step(dates.tz_localize(None).to_numpy()))
        return pd.date_range(dates[-1], periods=steps + 1, freq=freq)[1:]
    # Stepping on the wall clock keeps the hour when the clocks change.
    summer = np.ones(steps, bool)
    return future.tz_localize(dates.tz, summer, "shift_forward") if dates.tz else future


def _timestamps(moments: np.ndarray, like: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(moments.view("M8[us]")).as_unit(like.unit)


def _future_months(dates: pd.DatetimeIndex, step: int, steps: int) -> pd.DatetimeIndex:
    last, freq = dates[-1], None
    weekdays = len(dates) >= _FEWEST_TO_SHOW_WEEKDAYS and (dates.day_of_week < 5).all()
    if dates.is_month_end.all():
        freq = pd.offsets.MonthEnd(step)
    elif weekdays and (dates.days_in_month - dates.day < 7).all():
        last, freq = last + pd.offsets.MonthEnd(0), pd.offsets.BMonthEnd(step)
    elif weekdays and (dates.day <= 7).all():
        freq = pd.offsets.BMonthBegin(step)
    if freq is not None:
        return pd.date_range(last + freq, periods=steps, freq=freq)
    offsets = (pd.DateOffset(months=step * k) for k in range(1, steps + 1))
    return pd.DatetimeIndex([last + offset for offset in offsets])


def _future_sessions(moments: np.ndarray, steps: int) -> np.ndarray | None:
    """Continue times that skip the nights or the weekends, as a market's do."""
    days, hours = np.divmod(moments, DAY)
    days = np.unique(days)
    hours, counts = np.unique(hours, return_counts=True)
    hours = hours[2 * counts > len(days)]
    if len(days) < 3 or 2 * len(hours) * len(days) < len(moments):
        return None
    if len(hours) * _usual_step(moments) >= DAY and working_days(days).all():
        return None
    ahead = np.append(days[-1], _future_numbers(days, steps // len(hours) + 1, True))
    future = (ahead[:, None] * DAY + hours).ravel()
    return future[future > moments[-1]][:steps]
