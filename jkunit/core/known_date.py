"""Find the row of `at`, a date that the user knows to be the last of the old regime."""

from dataclasses import replace
from datetime import date, datetime, time
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from jkunit.core.series_checks import label_as_code
from jkunit.data.dates import looks_like_years, month_numbers
from jkunit.data.labels import as_dates, parse_date
from jkunit.data.series import Sample

_ROUNDING = 1e-3  # of fractional years, as in 1973.917 for December


def count_through(sample: Sample, at: Any, before: int = 1, after: int = 1) -> int:
    """Count the observations up to and including `at`.

    A year, quarter or month stands for its last observation, and for an array `at`
    is a position. `before` and `after` are the fewest that each regime may have.
    """
    labels = sample.labels
    scalar = isinstance(at, str | Real | date | pd.Period | pd.Timedelta | np.generic)
    if not scalar or isinstance(at, bool | np.bool_) or pd.isna(at):
        raise _unreadable(sample, at)
    if labels.dtype.kind in "iuf" and _is_written_date(at):
        labels = as_dates(labels)  # codes such as 201912 stand for dates
    if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        rows = _dated_rows(replace(sample, labels=labels), at)
    else:
        rows = _labelled_rows(sample, at)
    count = int(np.flatnonzero(rows)[-1]) + 1
    if not before <= count <= len(sample) - after:
        usable = sample.span(before - 1, len(sample) - after - 1)
        raise ValueError(
            f"at={at!r} leaves {count} of the observations in the old regime and "
            f"{len(sample) - count} in the new, which need at least {before} and "
            f"{after}. Give the last date of the old regime, from {usable}."
        )
    return count


def _is_written_date(at: Any) -> bool:
    if isinstance(at, str):
        return bool(pd.isna(pd.to_numeric(at, errors="coerce")))
    return isinstance(at, date | pd.Period | np.datetime64)


def _labelled_rows(sample: Sample, at: Any) -> np.ndarray:
    labels = sample.labels
    if labels.dtype.kind not in "iuf":
        rows = np.asarray(labels == at)
    else:
        number = pd.to_numeric(at, errors="coerce") if isinstance(at, str) else at
        if not isinstance(number, Real) or pd.isna(number):
            raise _unreadable(sample, at)
        rows = np.asarray(labels == number)
        if not rows.any() and looks_like_years(labels):
            rows = np.abs(labels.to_numpy(float) - number) < _ROUNDING
    if rows.sum() != 1:
        problem = "occurs more than once in" if rows.any() else "is not a label of"
        raise _refusal(sample, f"at={at!r} {problem}")
    return rows


def _dated_rows(sample: Sample, at: Any) -> np.ndarray:
    """Mark the rows that overlap the stretch of time that `at` names."""
    labels = sample.labels
    try:
        named = _as_period(at, getattr(labels, "tz", None))
    except (ValueError, TypeError, OverflowError):
        raise _unreadable(sample, at) from None
    if isinstance(labels, pd.DatetimeIndex):
        labels = labels.tz_localize(None).to_period("us")
    start, end = (named.asfreq("us", side).ordinal for side in ("start", "end"))
    begun = labels.asfreq("us", "start").asi8 <= end
    rows = begun & (labels.asfreq("us", "end").asi8 >= start)
    if not rows.any() and month_numbers(labels) is not None:
        # Monthly figures are dated by the first day as often as by the last.
        rows = (labels.year == named.year) & (labels.month == named.month)
    if not rows.any():
        row = int(begun.sum())
        if 0 < row < len(labels):
            ends = (label_as_code(sample.labels[j]) for j in (row - 1, row))
            raise ValueError(
                f"at={at!r} falls between two observations of '{sample.name}'. Give "
                f"the last date of the old regime: at={' or at='.join(ends)}."
            )
        raise _refusal(sample, f"at={at!r} is outside")
    return rows


def _as_period(at: Any, zone: Any) -> pd.Period:
    if isinstance(at, Real):
        if not looks_like_years(pd.Index([at])) or at % 1:
            raise ValueError(at)
        at = f"{float(at):.0f}"
    clocked = ":" in at if isinstance(at, str) else isinstance(at, datetime)
    if isinstance(at, str):
        at = parse_date(at)
    if isinstance(at, pd.Period):
        return at
    if not isinstance(at, date | np.datetime64) or pd.isna(at):
        raise ValueError(at)
    moment = pd.Timestamp(at)
    whole_day = not clocked and moment.time() == time()
    if moment.tz is not None and zone is not None:
        moment = moment.tz_convert(zone)
    return moment.tz_localize(None).to_period("D" if whole_day else "us")


def _unreadable(sample: Sample, at: Any) -> ValueError:
    return _refusal(sample, f"at={at!r} is not a date of the same kind as those of")


def _refusal(sample: Sample, problem: str) -> ValueError:
    example = label_as_code(sample.labels[len(sample) // 2])
    kind = "date" if sample.labelled else "position"
    return ValueError(
        f"{problem} '{sample.name}', which runs from {sample.span()}. "
        f"Give the last {kind} of the old regime, as in at={example}."
    )
