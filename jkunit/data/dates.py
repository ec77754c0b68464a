"""The calendar that ascending dates keep."""

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats, Ints

FIRST_YEAR, LAST_YEAR = 1500, 2200
DAY = 86_400_000_000  # in microseconds, the unit of every moment here
_LONGEST_HOLIDAY = 7  # in working days, as markets close for the lunar new year


def looks_like_years(labels: pd.Index) -> bool:
    if labels.dtype.kind not in "iuf" or not len(labels):
        return False
    return labels.min() >= FIRST_YEAR and labels.max() <= LAST_YEAR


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


def wall_clock(dates: pd.DatetimeIndex | pd.PeriodIndex) -> Ints:
    """Return the local moment at which each date or period starts."""
    if isinstance(dates, pd.PeriodIndex):
        return dates.asfreq("us", "start").asi8
    local = dates if dates.tz is None else dates.tz_localize(None)
    return local.to_numpy().astype("M8[us]", copy=False).view(np.int64)


def count_steps(labels: pd.Index) -> Floats:
    """Measure the way from each ascending label to the next, in the usual step.

    Weekends, holidays and nights count for nothing if the labels always skip them.
    """
    if labels.dtype.kind in "iuf":
        months = month_numbers(labels)
        if months is None:
            return number_steps(labels.to_numpy())
        return np.diff(months) / np.diff(months).min()
    if isinstance(labels, pd.TimedeltaIndex):
        return number_steps(labels.asi8)
    moments = wall_clock(labels)
    if getattr(labels, "tz", None) is not None and _middle(np.diff(moments)) < DAY / 2:
        elapsed = np.diff(wall_clock(labels.tz_convert(None)))
        return _steps_within_days(moments, elapsed)
    return date_steps(moments)


def off_step(steps: Floats) -> np.ndarray:
    return np.abs(steps - 1) >= 0.45


def _middle(values: np.ndarray) -> float:
    """Return the lower median, which is one of the values."""
    middle = (len(values) - 1) // 2
    return np.partition(values, middle)[middle] if len(values) else 0.0


def number_steps(numbers: np.ndarray) -> Floats:
    gaps = np.diff(numbers)
    usual = _middle(gaps)
    # Stata and spreadsheets count days, of which some may be weekends.
    if usual == 1 and (gaps > 1).sum() > 3 and not (numbers % 1).any():
        return _steps_in_days(numbers.astype(np.int64))
    return gaps / (usual or 1)


def date_steps(moments: Ints) -> Floats:
    gaps = np.diff(moments)
    if not len(gaps) or gaps.min() == gaps.max():
        return np.ones(len(gaps))
    usual = _middle(gaps)
    if usual > 28 * DAY:
        months = np.diff(moments.astype("M8[us]").astype("M8[M]").view(np.int64))
        if months.min() > 0:
            return months / months.min()
    if usual >= 6 * DAY:
        return gaps / usual
    days = moments // DAY
    if (days[1:] > days[:-1]).all():
        return _steps_in_days(days)
    return _steps_within_days(moments, gaps)


def working_days(days: Ints) -> np.ndarray:
    """Tell which of the seven remainders of the day numbers are in regular use."""
    counts = np.bincount(days % 7, minlength=7)
    if days[-1] - days[0] < 7:
        return np.ones(7, bool)
    return 4 * counts > counts.max()


def _steps_in_days(days: Ints) -> Floats:
    working = working_days(days)
    counts = np.diff(days // 7 * working.sum() + np.cumsum(working)[days % 7])
    if not working.all():
        counts[counts <= 1 + _LONGEST_HOLIDAY * working.sum() // 5] = 1
    return counts / max(_middle(counts), 1)


def _steps_within_days(moments: Ints, gaps: Ints) -> Floats:
    steps = gaps / (_middle(gaps) or 1)
    jumps = steps > 1.5
    if not jumps.any():
        return steps
    days = moments // DAY
    nights = days[1:] > days[:-1]
    if nights.any():
        between = _steps_in_days(np.append(days[0], days[1:][nights]))
        closes = 2 * (jumps & nights).sum() > nights.sum()
        weekends = not working_days(np.unique(days)).all()
        closed = nights & (closes | (weekends & (np.diff(days) > 1)))
        closed[nights] &= (between < 1.5) & (np.diff(days)[nights] < 15)
        steps[closed] = 1
    # A pause that most days have at the same hour, as for lunch, is no gap.
    pauses = np.flatnonzero(jumps & ~nights)
    _, which, counts = np.unique(
        moments[pauses] % DAY, return_inverse=True, return_counts=True
    )
    steps[pauses[counts[which] > max(1, nights.sum() / 2)]] = 1
    return steps
