"""Labels that come in several columns or index levels, such as a year and a month."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.messages import format_label
from jkunit.data.container import column_as_labels
from jkunit.data.date_readings import first_fiscal_month
from jkunit.data.date_words import (
    ROMAN_NUMERALS,
    fold,
    is_filler,
    month_names,
    names_time,
    names_unit,
    units_named,
)
from jkunit.data.dates import looks_like_years
from jkunit.data.labels import DATED, are_dates, as_dates

JOINER = ", "  # between the names of the columns that made one label
_LARGEST_FIRST = ("year", "half", "quarter", "month", "week", "day", "hour")
_MARKS = {"half": "H", "quarter": "Q", "month": "M", "week": "W", "day": "D"}
_PART = re.compile(
    r"(m|month) ?(0?[1-9]|1[0-3])|(q|qtr|quarter) ?0?[1-5]|[1-4] ?q|t[1-4]"
    r"|[hs] ?0?[12]|(w|wk|week|kw) ?[0-5]?\d"
)
_PARTS_IN_A_YEAR = (4, 12, 52, 53)


def names_columns(frame: pd.DataFrame, keys: Any) -> bool:
    """Tell a list of the names of columns from a list of labels."""
    if not isinstance(keys, list | tuple) or not 0 < len(keys) <= len(_LARGEST_FIRST):
        return False
    if isinstance(keys, tuple) and keys in frame.columns:
        return False
    known = [*frame.columns, *frame.index.names]
    misspelt = len(keys) != len(frame) and all(isinstance(key, str) for key in keys)
    return misspelt or all(key in known for key in keys)


def labels_named(frame: pd.DataFrame, keys: Any, option: str) -> pd.Index:
    """Return the labels in the column, or columns, that time= or entity= names."""
    if not names_columns(frame, keys):
        return column_as_labels(frame, keys, option)
    levels = [column_as_labels(frame, key, option) for key in keys]
    if len(levels) == 1:
        return levels[0]
    return join_times(levels) if option == "time" else join_entities(levels)


def _joined(levels: Sequence[pd.Index], write: Any) -> pd.Index:
    """Write each distinct combination once. One with a missing part is missing."""
    frame = pd.DataFrame(dict(enumerate(levels)))
    groups = frame.groupby(list(frame), sort=False, observed=True).ngroup()
    codes = groups.fillna(-1).to_numpy(np.intp)
    found, firsts = np.unique(codes, return_index=True)
    rows = frame.iloc[firsts[found >= 0]].itertuples(index=False, name=None)
    written = pd.Series([*map(write, rows), None], dtype=object).to_numpy()
    return pd.Index(written[codes], name=_joint_name(levels), tupleize_cols=False)


def _joint_name(levels: Sequence[pd.Index]) -> str | None:
    names = (format_label(x.name) for x in levels if x.name is not None)
    return JOINER.join(names) or None


def _as_periods(levels: Sequence[pd.Index], units: list[str]) -> pd.Index | None:
    """Spare whole years beside their quarters or months the way through text."""
    if units not in (["year", "quarter"], ["year", "month"]):
        return None
    year, part = (level.to_numpy() for level in levels)
    count = 4 if units[1] == "quarter" else 12
    if not (year.dtype.kind in "iuf" and part.dtype.kind in "iuf"):
        return None
    if not looks_like_years(levels[0]) or not 1 <= part.min() <= part.max() <= count:
        return None
    ordinals = (year.astype(float) - 1970) * count + part - 1
    if (ordinals % 1).any() or first_fiscal_month(year, part) > 1:
        return None
    return pd.PeriodIndex.from_ordinals(
        ordinals.astype(np.int64), freq=units[1][0].upper(), name=_joint_name(levels)
    )


def join_entities(levels: Sequence[pd.Index]) -> pd.Index:
    return _joined(levels, tuple)


def join_times(levels: Sequence[pd.Index]) -> pd.Index:
    """Write the parts of each date as one text, such as "2019 M12"."""
    units = [_unit_of(level) for level in levels]
    if (periods := _as_periods(levels, units)) is not None:
        return periods
    order = list(range(len(levels)))
    if all(units):
        order.sort(key=lambda position: _LARGEST_FIRST.index(units[position]))
    for larger, smaller in (("quarter", "month"), ("half", "quarter")):
        if larger in units and smaller in units:  # the smaller says it all
            order.remove(units.index(larger))
    order = sorted(order, key=lambda position: units[position] == "hour")

    def write(parts: tuple[Any, ...]) -> str:
        texts = []
        for position in order:
            text, unit = format_label(parts[position]).strip(), units[position]
            if text.isdecimal():
                text = f"{text}:00" if unit == "hour" else _MARKS.get(unit, "") + text
            texts.append(text)
        return " ".join(texts)

    return _joined(levels, write)


def _unit_of(level: pd.Index) -> str:
    units = units_named(level.name)
    if level.dtype.kind == "M":
        return "day"
    return next(iter(units)) if len(units) == 1 else ""


def name_parts_of_year(labels: pd.Index, least: int = 2) -> bool:
    """Tell whether the labels are such as Jan, M01, Q1 or Monday."""
    if (
        isinstance(labels, DATED)
        or labels.dtype.kind in "iufb"
        or not least <= len(labels) <= 60
    ):
        return False
    texts = [fold(format_label(label)).strip(" .") for label in labels]
    count = sum(bool(_PART.fullmatch(text)) for text in texts)
    count *= count >= len(texts) - 1  # or they are units, such as t1 to t9
    count += sum(x in ROMAN_NUMERALS or (len(x) > 2 and is_filler(x)) for x in texts)
    if 3 * count <= 2 * len(texts):
        words = [text for text in texts if text.isalpha()]
        count = len(month_names(words))
    return 3 * count > 2 * len(texts)


def _is_part_of_date(level: pd.Index, *, unnamed: bool) -> bool:
    """`unnamed` admits a level that only counts to 4, 12 or 52."""
    if names_unit(level.name):
        return False
    if len(level) > 366:
        return False
    distinct = level.dropna()
    if isinstance(distinct, pd.CategoricalIndex):
        distinct = pd.Index(np.asarray(distinct))
    if units_named(level.name) - {"year"} or name_parts_of_year(distinct):
        return not are_dates(distinct)
    if distinct.dtype.kind not in "iuf" or distinct.min() < 1:
        return False
    if names_time(level.name):
        return distinct.max() <= 53
    counts = distinct.max() in _PARTS_IN_A_YEAR and len(distinct) == distinct.max()
    return unnamed and level.name is None and counts


def date_levels(index: pd.MultiIndex, *, unnamed: bool = False) -> list[int]:
    """Return the levels that make one date together, such as a year and a week."""
    distinct = [x.rename(n) for x, n in zip(index.levels, index.names, strict=True)]
    if index.nlevels > 1 and len(index):
        parts = [
            j for j, x in enumerate(distinct) if _is_part_of_date(x, unnamed=unnamed)
        ]
        years = [
            j
            for j, level in enumerate(distinct)
            if j not in parts
            and parts
            and not names_unit(level.name)
            and ("year" in units_named(level.name) or are_dates(level))
        ]
        if len(years) == 1:
            dated = isinstance(as_dates(distinct[years[0]]), DATED)
            if not dated or all(
                _unit_of(distinct[j]) in ("day", "hour") for j in parts
            ):
                return sorted([*years, *parts])
    return []


def single_level(index: pd.MultiIndex, name: str) -> tuple[pd.Index, bool]:
    """Return the labels of one series, and whether they must be dates."""
    levels = [index.get_level_values(j) for j in range(index.nlevels)]
    if (periods := _as_periods(levels, [*map(_unit_of, levels)])) is not None:
        return periods, True
    varying = [j for j, level in enumerate(levels) if level.nunique() > 1]
    dated = date_levels(index.remove_unused_levels(), unnamed=True)
    if dated and set(varying) <= set(dated):
        return join_times([levels[j] for j in dated]), True
    if len(varying) > 1:
        raise ValueError(
            f"'{name}' is a panel (its index is a MultiIndex with several units), "
            "and this takes a single series. Select one unit, or use "
            "jkunit.screen or FractionalPanel. If the levels are parts of one date, "
            "name them, as in .rename_axis(['year', 'month'])."
        )
    return levels[varying[0] if varying else -1], False
