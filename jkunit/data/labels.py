"""Stage two: read the labels of the rows as times."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta, timezone
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from jkunit.base.messages import format_label
from jkunit.data.date_choice import choose
from jkunit.data.date_readings import (
    RARE,
    USUAL,
    Horizon,
    Reading,
    number_readings,
    text_readings,
)
from jkunit.data.date_text import several_forms, split_dates
from jkunit.data.dates import DAY, FIRST_YEAR, LAST_YEAR, looks_like_years

DATED = (pd.DatetimeIndex, pd.PeriodIndex, pd.TimedeltaIndex)
_LONG = 1000
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:([ T])\d\d:\d\d(:\d\d)?)?")
_NOT_A_TIME = np.iinfo(np.int64).min


@dataclass(frozen=True)
class Times:
    """Labels read as times, one for each row."""

    labels: pd.Index  # missing where a row has no readable date
    keys: np.ndarray | None  # sort these for time order; None if row order stands
    reading: Reading | None = None  # how text or numbers were read as dates

    @property
    def dates(self) -> pd.Index:
        """The labels, with text and codes such as 201912 turned into dates."""
        if self.reading is None or isinstance(self.labels, DATED):
            return self.labels
        return as_index(self.reading).rename(self.labels.name)


def read_times(
    labels: pd.Index, *, explicit: bool, observed: np.ndarray | None = None
) -> Times:
    """Read labels as times. Plain numbers count only if the user named them as such.

    Rows that are not `observed` may lie in the future.
    """
    if isinstance(labels, pd.CategoricalIndex):
        plain = pd.Index(np.asarray(labels), name=labels.name)
        strict = explicit and not labels.ordered
        times = read_times(plain, explicit=strict, observed=observed)
        if times.keys is None and explicit:
            return Times(plain, _category_ranks(labels))
        return times
    labels = _plain(labels)
    if isinstance(labels, DATED):
        return Times(labels, labels.asi8)
    if labels.dtype.kind in "iuf":
        return _read_numbers(labels, explicit, Horizon(observed=observed))
    times = _read_text(labels, explicit, Horizon(observed=observed))
    if times.keys is None and explicit and len(labels):
        raise ValueError(
            f"The time column '{format_label(labels.name or 'time')}' holds "
            f"{labels[0]!r}, which is neither a number nor a date in a known form. "
            "Convert it with pd.to_datetime(..., format=...)."
        )
    return times


def as_dates(labels: pd.Index) -> pd.Index:
    """Return the dates that a sample's labels stand for, or else the labels."""
    if isinstance(labels, (*DATED, pd.MultiIndex)):
        return labels
    try:
        dates = read_times(labels, explicit=False).dates
    except ValueError:
        return labels
    return labels if dates.hasnans else dates


def are_dates(labels: pd.Index) -> bool:
    """Tell whether most labels are dates or years, however unclear their form."""
    if isinstance(labels, pd.MultiIndex):
        return False
    try:
        times = read_times(labels, explicit=False)
    except ValueError:
        return True
    return times.keys is not None or looks_like_years(times.labels)


def parse_date(text: str) -> Any:
    """Return the Timestamp or Period that one label clearly stands for, or None."""
    times = read_times(pd.Index([text]), explicit=False)
    if looks_like_years(times.labels) and times.labels.dtype.kind == "i":
        return pd.Period(year=times.labels[0], freq="Y")
    return times.labels[0] if isinstance(times.labels, DATED) else None


def possible_dates(labels: pd.Index, latest_year: int) -> Iterator[pd.Index]:
    """Yield each reading of labels that are too few to settle it, likeliest first."""
    if isinstance(labels, pd.CategoricalIndex):
        labels = pd.Index(np.asarray(labels))
    labels, horizon = _plain(labels), Horizon(latest_year)
    if isinstance(labels, DATED):
        yield labels
        return
    if labels.dtype.kind in "iuf":
        readings = _most_read(list(number_readings(labels.to_numpy(float), horizon)))
    else:
        readings = _readings_of_text(labels, horizon)
    since = np.datetime64(f"{min(max(latest_year - 100, 1), 9999):04}", "us").view(
        np.int64
    )
    usual = [x for x in readings if x.roles and x.rank < RARE and x.moments[0] > since]
    for reading in sorted(usual or readings, key=lambda reading: reading.rank):
        dates = as_index(reading)
        if reading.roles or looks_like_years(dates):
            yield dates


def _plain(labels: pd.Index) -> pd.Index:
    """Give dates and numbers that are held as objects their own dtype."""
    if isinstance(labels, DATED) or isinstance(labels.dtype, pd.StringDtype):
        return labels
    if labels.dtype.kind in "iuf":
        if isinstance(labels.dtype, np.dtype):
            return labels
        return labels.astype(float if labels.hasnans else labels.dtype.numpy_dtype)
    objects = np.asarray(labels, object)
    kind = infer_dtype(objects, skipna=True)
    if kind in ("date", "datetime", "datetime64"):
        zones = {str(getattr(x, "tzinfo", None)) for x in objects[~pd.isna(objects)]}
        if len(zones) > 1:  # as text, each keeps its own clock
            return labels.map(str).where(labels.notna())
        return pd.to_datetime(objects).rename(labels.name)
    if kind == "period":
        return pd.PeriodIndex(objects, name=labels.name)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal"):
        return pd.Index(pd.to_numeric(objects), name=labels.name)
    return labels


def _category_ranks(labels: pd.CategoricalIndex) -> np.ndarray:
    """Follow the categories, unless they are only alphabetical: t1, t10, t2."""
    kinds, codes = labels.categories, np.asarray(labels.codes)
    if kinds.inferred_type == "string" and kinds.is_monotonic_increasing:
        parts = kinds.str.extract(r"^(\D*)(\d{1,15})(\D*)$")
        if parts[1].notna().all() and parts[0].nunique() == parts[2].nunique() == 1:
            return parts[1].to_numpy(np.int64)[codes]
    return codes


def _most_read(readings: list[Reading]) -> list[Reading]:
    """Keep those that read over half of the labels that any of them can."""
    counts = [np.count_nonzero(reading.valid) for reading in readings]
    if len(readings) < 2:
        return readings
    readable = np.logical_or.reduce([reading.valid for reading in readings]).sum()
    return [x for x, n in zip(readings, counts, strict=True) if 2 * n > readable]


def _read_numbers(labels: pd.Index, explicit: bool, horizon: Horizon) -> Times:
    """Numbers stay the labels, wherever they rise with the dates they stand for."""
    if isinstance(labels, pd.RangeIndex) and not explicit and labels.step > 0:
        return Times(labels, None)
    numbers = labels.to_numpy()
    counted = Times(labels, numbers if explicit else None)
    if len(numbers) < 2 or _are_counts(labels):
        return counted
    readings = []
    for reading in number_readings(numbers.astype(float), horizon):
        if _is_plainly(reading, numbers):
            return Times(labels, numbers, reading)
        readings.append(reading)
    chosen = choose(_most_read(readings), labels, explicit)
    if chosen is None or not chosen.roles:
        return counted
    if chosen.scale or not chosen.exact:
        kept = labels if chosen.valid.all() else labels.where(chosen.valid)
        return Times(kept, chosen.keys, chosen)
    return Times(as_index(chosen).rename(labels.name), chosen.keys, chosen)


def _are_counts(labels: pd.Index) -> bool:
    """Tell years or row numbers at a glance, if they ascend."""
    numbers = labels.to_numpy()
    steps = numbers[1:] - numbers[:-1]
    if labels.dtype.kind == "u" or not steps.min() > 0:
        return False
    if labels.dtype.kind == "f" and np.modf(numbers)[0].any():
        return False
    return bool(numbers[-1] < 10_000 and steps.max() < 48)


def _is_plainly(reading: Reading, numbers: np.ndarray) -> bool:
    """Tell whether all are as 201912 or 20191231, so that no rival needs weighing."""
    if not (reading.telling and reading.rank == USUAL and reading.valid.all()):
        return False
    if "d" in reading.roles and (numbers // 100 % 100).max() == 1:  # or is it the day?
        return False
    return bool((numbers[1:] > numbers[:-1]).all() and (numbers % 100).max() > 4)


def _readings_of_text(labels: pd.Index, horizon: Horizon) -> list[Reading]:
    written = labels.dtype.kind != "b" and not isinstance(labels, pd.IntervalIndex)
    parts = split_dates(labels) if written else None
    if parts is None:
        return []
    readings = list(text_readings(parts, horizon))
    numbers = None
    if len(parts.fields) < 3 and not (parts.units or parts.worded):
        numbers = _as_numbers(labels, int(parts.shared.argmax()))
    if numbers is not None:
        readings = [x if "Y" in x.roles else replace(x, rank=RARE) for x in readings]
        readings += number_readings(numbers, horizon)
    least = parts.shared.sum() / 2
    kept = [reading for reading in readings if reading.valid.sum() > least]
    if not kept and any(x.telling and "Y" in x.roles for x in readings):
        raise several_forms(labels)
    return kept


def _as_numbers(labels: pd.Index, example: int) -> np.ndarray | None:
    def plain(label: Any) -> str:
        return str(label).strip().replace(",", ".")

    try:
        float(plain(labels[example]))
    except ValueError:
        return None
    texts = np.array([plain(label) for label in labels.tolist()], object)
    return np.asarray(pd.to_numeric(texts, errors="coerce"), float)


def _long_iso_dates(labels: pd.Index) -> pd.Index | None:
    """Leave a long, faultless column of ISO dates to pandas, which is quicker at it."""
    start = _ISO.fullmatch(str(labels[0])) if len(labels) > _LONG else None
    if start is None:
        return None
    form = (
        "%Y-%m-%d" + (f"{start[1]}%H:%M" if start[1] else "") + ":%S" * bool(start[2])
    )
    try:
        dates = pd.to_datetime(labels, format=form)
    except (ValueError, TypeError):
        return None
    # A day past the twelfth shows that the month comes first.
    return dates if (dates[:: len(labels) // _LONG].day > 12).any() else None


def _read_text(labels: pd.Index, explicit: bool, horizon: Horizon) -> Times:
    if (dates := _long_iso_dates(labels)) is not None:
        return Times(dates, dates.asi8)
    readings = _readings_of_text(labels, horizon)
    # Text that holds years is read as years are.
    years = any(not x.roles and _mostly_years(x) for x in readings)
    chosen = choose(readings, labels, explicit or years)
    if chosen is None or (len(labels) == 1 and chosen.rank == RARE and not explicit):
        return Times(labels, None)
    if not chosen.exact:
        return Times(labels.where(chosen.valid), chosen.keys, chosen)
    dates = as_index(chosen).rename(labels.name)
    return Times(dates, chosen.keys, chosen if chosen.roles else None)


def _mostly_years(reading: Reading) -> bool:
    numbers = reading.moments[reading.valid]
    return bool(np.mean((numbers >= FIRST_YEAR) & (numbers <= LAST_YEAR)) > 0.9)


def as_index(reading: Reading) -> pd.Index:
    """Return years as integers, quarters and months as periods, and else timestamps."""
    roles, valid = set(reading.roles.lower()), reading.valid
    if not roles - {"y"}:
        numbers = reading.moments
        if roles:
            numbers = numbers.view("M8[us]").astype("M8[Y]").view(np.int64) + 1970
        if not valid.all():
            return pd.Index(np.where(valid, numbers, np.nan))
        whole = not (numbers % 1).any() and np.abs(numbers).max() < 2**53
        return pd.Index(numbers.astype(np.int64) if whole else numbers)
    if roles in ({"y", "m"}, {"y", "q"}):
        months = reading.moments.view("M8[us]").astype("M8[M]").view(np.int64)
        ordinals = np.where(valid, months // (3 if "q" in roles else 1), _NOT_A_TIME)
        return pd.PeriodIndex.from_ordinals(ordinals, freq="Q" if "q" in roles else "M")
    moments, zone = _on_one_clock(reading)
    moments = moments if valid.all() else np.where(valid, moments, _NOT_A_TIME)
    dates = pd.DatetimeIndex(moments.view("M8[us]"))
    if (
        _unit_of_pandas() == "ns"
        and dates.min().year > 1677
        and dates.max().year < 2262
    ):
        dates = dates.as_unit("ns")
    return dates if zone is None else dates.tz_localize(zone)


@cache
def _unit_of_pandas() -> str:
    return pd.to_datetime(["2000-01-01"]).unit


def _on_one_clock(reading: Reading) -> tuple[np.ndarray, timezone | None]:
    """Keep each label on the day that it names, whatever its offset from UTC."""
    if reading.offsets is None:
        return reading.moments, None
    valid, offsets = reading.valid, reading.offsets
    offset = offsets[valid][reading.keys[valid].argmax()]
    if (offsets[valid] != offset).any():
        days = np.unique(reading.moments[valid] // DAY)
        if len(days) == len(np.unique(reading.keys[valid])):
            return reading.moments, None
    return reading.keys + offset, timezone(timedelta(microseconds=int(offset)))
