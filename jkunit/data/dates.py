"""Put rows in time order, and notice dates that repeat or are absent."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from jkunit.base.arrays import Ints
from jkunit.base.messages import format_label, warn
from jkunit.data.date_text import parse_date_text

_DATED = (pd.DatetimeIndex, pd.PeriodIndex, pd.TimedeltaIndex)
_PARTS_OF_YEAR = {"quarter": ("Q", 4), "qtr": ("Q", 4), "month": ("M", 12)}
_FIRST_YEAR, _LAST_YEAR = 1500, 2200


@dataclass(frozen=True)
class Times:
    """Labels read as times, one for each row."""

    labels: pd.Index  # missing where a row has no readable date
    keys: np.ndarray | None  # sort these for time order; None if row order stands


def read_times(labels: pd.Index, *, explicit: bool) -> Times:
    """Read labels as times. Numbers count only if `explicit`: the user named them."""
    if isinstance(labels, pd.CategoricalIndex):
        plain = pd.Index(np.asarray(labels), name=labels.name)
        times = read_times(plain, explicit=explicit and not labels.ordered)
        if times.keys is None and explicit:
            return Times(plain, np.asarray(labels.codes))
        return times
    if not isinstance(labels, _DATED) and labels.dtype.kind not in "iufb":
        labels = _from_objects(labels)
    if isinstance(labels, _DATED):
        return Times(labels, labels.asi8)
    if labels.dtype.kind in "iuf":
        if not isinstance(labels.dtype, np.dtype):
            labels = labels.astype(
                float if labels.hasnans else labels.dtype.numpy_dtype
            )
        return Times(labels, labels.to_numpy() if explicit else None)
    parsed = parse_date_text(labels)
    if parsed is not None:
        dates, keys = parsed
        if dates.dtype.kind != "f" or explicit or looks_like_years(dates.dropna()):
            return Times(dates, keys)
    if explicit and len(labels):
        raise ValueError(
            f"The time column '{format_label(labels.name or 'time')}' holds "
            f"{labels[0]!r}, which is neither a number nor a date in a known form. "
            "Convert it with pd.to_datetime(..., format=...)."
        )
    return Times(labels, None)


def _from_objects(labels: pd.Index) -> pd.Index:
    objects = np.asarray(labels, object)
    kind = infer_dtype(objects, skipna=True)
    if kind in ("date", "datetime", "datetime64"):
        zones = {getattr(item, "tzinfo", None) for item in objects[~pd.isna(objects)]}
        return pd.to_datetime(objects, utc=len(zones) > 1).rename(labels.name)
    if kind == "period":
        return pd.PeriodIndex(objects, name=labels.name)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal"):
        return pd.Index(pd.to_numeric(objects), name=labels.name)
    return labels


def check_dated(times: Times, written: pd.Index, blank: np.ndarray, name: str) -> Ints:
    """Return the rows that have a date. Only `blank` rows, such as footers, may not."""
    undated = np.asarray(times.labels.isna())
    lost = undated & ~blank
    if lost.any():
        row = int(lost.argmax())
        if pd.isna(written[row]):
            raise ValueError(
                f"'{name}' has a value without a date, at row {row}. Fill in the "
                "date or remove the row."
            )
        raise ValueError(
            f"'{name}' has the label {written[row]!r} at row {row}, which is not a "
            "date of the same form as the others. Correct or remove the row, or "
            "convert the dates with pd.to_datetime."
        )
    return np.flatnonzero(~undated)


def time_order(
    index: pd.Index, blank: np.ndarray, name: str, *, explicit: bool = False
) -> tuple[pd.Index, Ints | None]:
    """Return one series' labels in time order, and its rows (None if unmoved)."""
    if isinstance(index, pd.MultiIndex):
        index = _single_level(index, name)
    times = read_times(index, explicit=explicit)
    labels, keys = times.labels, times.keys
    if keys is None or (not labels.hasnans and (keys[1:] > keys[:-1]).all()):
        return labels, None
    rows = check_dated(times, index, blank, name)
    rows = rows[np.argsort(keys[rows], kind="stable")]
    repeats = np.flatnonzero(keys[rows[1:]] == keys[rows[:-1]])
    if repeats.size:
        raise ValueError(
            f"'{name}' has duplicate dates: {format_label(labels[rows[repeats[0]]])} "
            "occurs more than once. Keep one row for each date. If this is a panel, "
            "select one unit, or use jkunit.screen or FractionalPanel."
        )
    return labels[rows], rows


def _single_level(index: pd.MultiIndex, name: str) -> pd.Index:
    levels = [index.get_level_values(i) for i in range(index.nlevels)]
    part = _PARTS_OF_YEAR.get(str(index.names[-1]).lower())
    if part and len(levels) == 2 and all(x.dtype.kind in "iuf" for x in levels):
        freq, per_year = part
        year, position = (level.to_numpy(float) for level in levels)
        if (
            looks_like_years(levels[0])
            and np.isin(position, range(1, 13)[:per_year]).all()
        ):
            ordinals = (year - 1970) * per_year + position - 1
            return pd.PeriodIndex.from_ordinals(ordinals.astype(np.int64), freq=freq)
    varying = [level for level in levels if level.nunique() > 1]
    if len(varying) > 1:
        raise ValueError(
            f"'{name}' is a panel (its index is a MultiIndex with several units), "
            "and this takes a single series. Select one unit, or use "
            "jkunit.screen or FractionalPanel."
        )
    return varying[0] if varying else levels[-1]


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


def warn_of_irregular_dates(labels: pd.Index, name: str) -> None:
    """Warn of years out of order, or of whole months, quarters or years absent."""
    if getattr(labels, "freq", None) and isinstance(labels, pd.DatetimeIndex):
        return
    if isinstance(labels, pd.RangeIndex) and labels.step > 0:
        return
    if looks_like_years(labels):
        backwards = np.diff(labels.to_numpy(float)) <= 0
        if backwards.any():
            warn(
                f"The labels of '{name}' look like years but are not ascending, "
                f"first at {format_label(labels[int(backwards.argmax()) + 1])}. The "
                "rows were used in the order given. To order them by year, use "
                ".sort_index(), or from_formula with time=."
            )
            return
    months = month_numbers(labels)
    if months is not None:
        steps = np.diff(months)
        jumps = np.flatnonzero(steps > steps.min())
        if jumps.size:
            warn(
                f"'{name}' has whole periods absent, first the gap between "
                f"{format_label(labels[jumps[0]])} and "
                f"{format_label(labels[jumps[0] + 1])}. The rows on each side were "
                "taken as consecutive. Supply the missing rows, or use a stretch "
                "without gaps."
            )
