"""Stage two: read the labels of the rows as times."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from jkunit.base.messages import format_label
from jkunit.data.date_text import parse_date_text
from jkunit.data.dates import looks_like_years

_DATED = (pd.DatetimeIndex, pd.PeriodIndex, pd.TimedeltaIndex)
_PARTS_OF_YEAR = {"quarter": ("Q", 4), "qtr": ("Q", 4), "month": ("M", 12)}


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


def single_level(index: pd.MultiIndex, name: str) -> pd.Index:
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
