"""Refuse a table in which time does not run down the rows as given."""

import re
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.messages import format_label, warn
from jkunit.data.date_readings import RARE
from jkunit.data.date_words import (
    ROMAN_NUMERALS,
    fold,
    month_names,
    names_time,
    names_unit,
    units_named,
)
from jkunit.data.dates import count_steps, looks_like_years, off_step
from jkunit.data.labels import DATED, Times, are_dates, read_times
from jkunit.data.levels import join_times, name_parts_of_year
from jkunit.data.order import MOST_HEADER_ROWS, check_dated

SET_INDEX = "Make it the index, with data.set_index({})"
_FEWEST_DATES = 3
_FEWEST_YEARS = 15  # to judge by its values how a table runs
_MANY_COLUMNS = 200
_CYCLE = re.compile(r"[qm] ?\d\d?|(qtr|quarter|month) ?\d\d?")
_RISING = re.compile(r"year|date|time|period", re.IGNORECASE)


def check_time_runs_down(table: pd.DataFrame) -> None:
    """Refuse dates across the columns, and years down with months across."""
    if table.shape[1] < _FEWEST_DATES:
        return
    seasons = _seasons_across(table)
    if seasons is not None:
        raise _one_series_error(table, seasons)
    dated = dates_across(table)
    if dated is not None:
        raise _sideways_error(table, dated)


def dates_across(table: pd.DataFrame) -> np.ndarray | None:
    """Return the positions of the columns that are dates, if the rows are not."""
    labels = table.columns
    if isinstance(labels, pd.MultiIndex):
        labels = max(map(labels.get_level_values, range(labels.nlevels)), key=are_dates)
    if isinstance(labels, pd.RangeIndex) and not looks_like_years(labels):
        return None
    if isinstance(table.index, DATED) or looks_like_years(table.index):
        return None
    if len(labels) > _MANY_COLUMNS and not are_dates(labels[_MANY_COLUMNS // 2 :][:50]):
        return None
    kept = np.arange(len(labels))
    if labels.dtype.kind == "O" and not isinstance(labels, DATED):
        names = enumerate(map(str, labels.tolist()))
        kept = np.array([j for j, x in names if re.match(r"(?!Unnamed: ).*\d", x)], int)
        labels = pd.Index(labels[kept].tolist(), tupleize_cols=False)
    if len(kept) < _FEWEST_DATES:
        return None
    try:
        times = read_times(labels, explicit=False)
        if times.reading is not None and times.reading.rank == RARE:
            return None  # codes of units, more likely
        dates = times.dates
    except ValueError:  # dates, though of unclear form
        dates = None
    if dates is not None:
        kept, dates = kept[dates.notna()], dates.dropna()
        if not isinstance(dates, DATED):
            # Units may be numbered like years, but seldom at a regular step.
            if not looks_like_years(dates) or len(kept) < _FEWEST_DATES:
                return None
            if off_step(count_steps(dates.unique().sort_values())).mean() > 0.25:
                return None
    others = table.iloc[:, np.setdiff1d(np.arange(table.shape[1]), kept)]
    if any(dtype.kind == "M" for dtype in others.dtypes) or are_dates(table.index):
        return None
    numeric = others.select_dtypes("number").notna().any().sum()
    return kept if len(kept) > numeric else None


def _selection(table: pd.DataFrame, positions: np.ndarray) -> str:
    """Write the code that keeps only the columns at `positions`."""
    if len(positions) == table.shape[1]:
        return ""
    keys = table.columns[positions].tolist()
    if (np.diff(positions) > 1).any():
        return f"[{keys!r}]"
    if table.columns.is_unique and table.columns.inferred_type == "string":
        return f".loc[:, {keys[0]!r}:{keys[-1]!r}]"
    return f".iloc[:, {positions[0]}:{positions[-1] + 1}]"


def _sideways_error(table: pd.DataFrame, dated: np.ndarray) -> ValueError:
    keys, code = table.columns[dated], "data"
    filled = table.iloc[:, dated].notna().any(axis=1).to_numpy()
    others = table.drop(columns=keys)[filled]
    names = [key for key, x in others.items() if x.dtype.kind == "O" or x.is_unique]
    names = [key for key in names if others[key].notna().all()]
    if names:
        index = next((key for key in names if others[key].is_unique), names)
        table, code = table.set_index(index), f"data.set_index({index!r})"
    code += _selection(table, np.flatnonzero(table.columns.isin(keys)))
    code += "" if filled.all() else '.dropna(how="all")'
    return ValueError(
        f"The columns ({format_label(keys[0])}, ...) look like dates, and time must "
        f"run down the rows. Transpose the table with {code}.T, or pass .to_numpy() if "
        "the columns really are units."
    )


def _seasons_across(table: pd.DataFrame) -> np.ndarray | None:
    """Return the positions of the twelve months or the four quarters of a year."""
    labels = table.columns
    if not 4 <= len(labels) <= 24 or isinstance(table.index, DATED):
        return None
    words = [fold(format_label(label)).strip(" .") for label in labels]
    numbers = [int(x) if x.isdecimal() else ROMAN_NUMERALS.get(x, 0) for x in words]
    counted = np.flatnonzero(numbers)
    if len(counted) in (4, 12) and {*numbers} - {0} == {*range(1, len(counted) + 1)}:
        if names_time(labels.name) and are_dates(table.index):
            return counted
        years = _year_column(table) is not None or are_dates(table.index)
        if years and _runs_along_rows(table.iloc[:, counted]):
            return counted
    if len(labels) >= 12:
        months = month_names([word for word in words if word.isalpha()])
        if len(set(months.values())) == len(months) == 12:
            return np.flatnonzero([word in months for word in words])
    for letter, count in (("m", 12), ("q", 4)):
        found = [x[:1] == letter and bool(_CYCLE.fullmatch(x)) for x in words]
        if sum(found) == count and name_parts_of_year(labels[found]):
            years = _year_column(table) is not None or looks_like_years(table.index)
            return np.flatnonzero(found) if years else None
    return None


def _runs_along_rows(table: pd.DataFrame) -> bool:
    """Tell numbered months from numbered units: each row goes on where one ended."""
    if len(table) < _FEWEST_YEARS or any(x.kind not in "iuf" for x in table.dtypes):
        return False
    values = table.to_numpy(float, na_value=np.nan)
    values = values[np.isfinite(values).all(axis=1)]
    if len(values) < _FEWEST_YEARS:
        return False
    down, along = (np.abs(np.diff(values, axis=j)).mean() for j in (0, 1))
    turn = min(np.abs(x[1:, 0] - x[:-1, -1]).mean() for x in (values, values[::-1]))
    return bool(max(along, turn) < 0.7 * down)


def _year_column(table: pd.DataFrame) -> Any:
    for key, column in table.items():
        if names_time(key) or key == table.columns[0]:
            years = pd.Index(pd.to_numeric(column, errors="coerce").dropna())
            if looks_like_years(years) and not (years % 1).any() and years.is_unique:
                return key
    return None


def _one_series_error(table: pd.DataFrame, seasons: np.ndarray) -> ValueError:
    keys, code = table.columns[seasons], "data"
    year = _year_column(table.drop(columns=keys))
    if year is not None:
        table, code = table.set_index(year), f"data.set_index({year!r})"
    code += _selection(table, np.flatnonzero(table.columns.isin(keys)))
    return ValueError(
        f"The columns ({format_label(keys[0])}, ...) are the parts of a year, so the "
        f"table is one series, with a row for each year. Stack it with {code}.stack(), "
        "or pass .to_numpy() if the columns really are units."
    )


def check_unused_time(
    table: pd.DataFrame,
    blank: np.ndarray,
    name: str,
    advice: str,
    units: np.ndarray | None = None,
) -> None:
    """Where row order stands for time, look for a column that says otherwise.

    `advice` has a place for its name. `units` are the codes of a panel's rows.
    """
    if len(table) < 3 or isinstance(table.index, DATED):
        return
    if units is None and _counts_months_upwards(table):
        return
    found, coarse = [], None
    for position in _may_hold_times(table):
        key, written = table.columns[position], pd.Index(table.iloc[:, position])
        times = _times_in(written, key)
        if times is None:
            continue
        dated = np.asarray(times.labels.notna())
        if 0 < dated.argmax() <= MOST_HEADER_ROWS and isinstance(written[0], str):
            check_dated(times, written, blank | (dated.cumsum() > 0), name)
        if not written.is_unique and looks_like_years(times.labels):
            key, times = _with_part_of_year(table, key, written) or (key, times)
        keys = pd.Series(times.keys)[dated]
        steps = keys.diff() if units is None else keys.groupby(units[dated]).diff()
        rises, falls = bool((steps > 0).any()), bool((steps < 0).any())
        if rises and not falls:
            if not (steps == 0).any():
                return
            coarse = key, written  # it leaves the order within each date open
        if falls:
            certain = isinstance(times.dates, DATED) and units is None
            found.append((key, not rises or keys.is_unique or certain, keys.is_unique))
    if coarse is not None:
        found = [column for column in found if column[2]]
    if not (found or coarse) or are_dates(table.index):
        return
    if coarse is not None and not found:
        if units is None:
            _warn_of_stacked_units(table, *coarse)
        return
    key, certain, _ = max(found, key=lambda column: column[1])
    shown = repr(key) if isinstance(key, list) else f"'{key}'"
    fault = f"{shown} is not ascending{' within units' * (units is not None)}"
    advice = advice.format(repr(key))
    if certain:
        raise ValueError(
            f"The rows would be used in the order given, but {fault}. {advice}. If it "
            "is not the time of the rows, drop that column."
        )
    warn(f"The rows were used in the order given, but {fault}. {advice}.")


def _counts_months_upwards(table: pd.DataFrame) -> bool:
    """Tell at a glance that whole years and their months or quarters ascend."""
    keys = table.columns.tolist() if table.shape[1] <= _MANY_COLUMNS else []
    named = [(units_named(key), key) for key in keys]
    years = [key for units, key in named if units == {"year"}]
    parts = [key for units, key in named if units & {"quarter", "month", "week"}]
    if len(years) != 1 or not parts:
        return False
    year, part = table[years[0]].to_numpy(), table[parts[0]].to_numpy()
    if not (year.dtype.kind == part.dtype.kind == "i" and year.ndim == part.ndim == 1):
        return False
    return bool((np.diff(100 * year.astype(np.int64) + part) > 0).all())


def _with_part_of_year(
    table: pd.DataFrame, key: Any, years: pd.Index
) -> tuple[list[Any], Times] | None:
    """Join a column of years to the months, quarters or weeks beside it."""
    for other, column in table.items():
        units = units_named(other)
        if units & {"quarter", "month", "week"} or (names_time(other) and not units):
            part = pd.Index(column)
            if 1 < part.nunique() <= 53 and not are_dates(part.unique()):
                times = _times_in(join_times([years, part]), key)
                if times is not None and times.labels.notna().all():
                    return [key, other], times
    return None


def _warn_of_stacked_units(table: pd.DataFrame, key: Any, times: pd.Index) -> None:
    """Look for a column of names that come round again at each of the `times`."""
    for other, column in table.items():
        if names_time(other) or not (names_unit(other) or column.dtype.kind == "O"):
            continue
        codes, names = pd.factorize(column.astype(str))
        if not 1 < len(names) <= len(table) / 3 or name_parts_of_year(names):
            continue
        if pd.MultiIndex.from_arrays([codes, times]).is_unique:
            warn(
                f"The table looks like a stacked panel: each '{key}' has a row for "
                f"each '{other}'. The rows were used as one series, as given. "
                f"Select one unit, or give a panel model entity={other!r} and "
                f"time={key!r}. If it is one series, drop the column '{other}'."
            )
            return


def _may_hold_times(table: pd.DataFrame) -> list[int]:
    """List the columns of text with digits or of dates, and those named for time."""
    dtypes, keys = table.dtypes.tolist(), table.columns
    positions = set()
    if any(dtype.kind in "OM" for dtype in set(dtypes)):
        middle = table.iloc[len(table) // 2].tolist()
        positions = {
            j
            for j, dtype in enumerate(dtypes)
            if dtype.kind in "OM"
            and (pd.isna(middle[j]) is True or re.search(r"\d", str(middle[j])))
        }
    ends: Any = range(len(keys))  # in a wide table, dates come first or last
    ends = ends if len(keys) <= _MANY_COLUMNS else [*ends[:20], *ends[-20:]]
    return sorted(positions | {j for j in ends if names_time(keys[j])})


def _times_in(written: pd.Index, key: Any) -> Times | None:
    try:
        times = read_times(written, explicit=False)
    except (ValueError, TypeError):
        return None
    labels = times.labels
    if times.keys is not None:
        plain = labels.dtype.kind in "iuf" and times.reading is None
        return None if plain and not names_time(key) else times
    if labels.dtype.kind in "iuf" and names_time(key):
        counts = labels.dropna().is_unique and not np.nansum(labels.to_numpy() % 1)
        if looks_like_years(labels) or counts or _RISING.fullmatch(key):
            return Times(labels, labels.to_numpy(float))
    return None
