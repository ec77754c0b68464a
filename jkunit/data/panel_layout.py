"""Find the unit and the period of each row of a panel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Ints
from jkunit.base.messages import format_label
from jkunit.data.dates import looks_like_years
from jkunit.data.labels import Times, as_dates, read_times
from jkunit.data.levels import date_levels, join_times, labels_named, names_columns
from jkunit.data.order import (
    MOST_HEADER_ROWS,
    check_dated,
    skip_advice,
    stray_error,
    stray_label,
    whole_if_possible,
)
from jkunit.data.panel_index import Response, time_comes_first, warn_of_like_names

_TIME_NAMES = ("year", "date", "time", "period", "quarter", "qtr", "month")


@dataclass(frozen=True)
class Coded:
    """Labels as positions among the distinct ones, with -1 where one is missing."""

    codes: np.ndarray
    distinct: pd.Index

    def labels(self) -> pd.Index:
        values = pd.Series(self.distinct).reindex(self.codes)
        return pd.Index(values, name=self.distinct.name)


@dataclass(frozen=True)
class Layout:
    """A panel's rows, by unit and then by time.

    `rows` are their positions in the user's data, or None if nothing moved.
    """

    entities: pd.Index
    periods: pd.Index
    entity_codes: np.ndarray
    period_codes: np.ndarray
    rows: Ints | None

    def select(self, kept: np.ndarray) -> "Layout":
        rows = np.flatnonzero(kept) if self.rows is None else self.rows[kept]
        codes = self.entity_codes[kept], self.period_codes[kept]
        return Layout(self.entities, self.periods, *codes, rows)

    def arrange(self, values: Any) -> Any:
        return values if self.rows is None else values.take(self.rows, axis=0)

    def edges(self) -> Ints:
        """Return the first row of each unit that has rows, and then their count."""
        codes = self.entity_codes
        inner = np.flatnonzero(codes[1:] != codes[:-1]) + 1
        return np.concatenate([[0], inner, [len(codes)]])

    def __getitem__(self, row: int) -> str:
        entity = format_label(self.entities[self.entity_codes[row]])
        period = format_label(self.periods[self.period_codes[row]])
        return f"{period} in unit {entity}"


def encode(labels: pd.Index) -> Coded:
    try:
        codes, distinct = labels.factorize()
    except TypeError:
        raise ValueError(
            "entity and time must hold plain labels, such as text, numbers or dates."
        ) from None
    return Coded(codes, distinct.set_names(labels.names))


def find_labels(
    holder: pd.Series | pd.DataFrame | None,
    length: int,
    entity: Any,
    time: Any,
    response: Response,
) -> tuple[Coded | None, Coded | None]:
    """Read `entity` and `time`, filling in from a MultiIndex what is not given."""
    entities = _given_labels(holder, length, entity, "entity")
    times = _given_labels(holder, length, time, "time")
    index = None if holder is None else holder.index
    if index is None or (entities is not None and times is not None):
        return entities, times
    if not isinstance(index, pd.MultiIndex) or index.nlevels == 1:
        labels = index.get_level_values(0)
        if entities is not None and _are_times(labels, entities):
            times = encode(labels)
        return entities, times
    levels = [
        Coded(np.asarray(codes), level)
        for codes, level in zip(index.codes, index.levels, strict=True)
    ]
    if dated := date_levels(index):
        others = [level for j, level in enumerate(levels) if j not in dated]
        if entities is None and not others:
            return None, times  # one series, as on (year, quarter)
        if entities is not None or len(others) == 1:
            parts = [index.get_level_values(j) for j in dated]
            return entities or others[0], times or encode(join_times(parts))
    if index.nlevels > 2:
        raise ValueError(
            f"The index has {index.nlevels} levels, and a panel has two: entity and "
            "time. Say which they are with entity= and time=."
        )
    if entities is not None:
        swapped = entities.distinct.name == index.names[1] is not None
    elif times is not None:
        swapped = times.distinct.name == index.names[0] is not None
    else:
        swapped = time_comes_first(index, response)
    return entities or levels[swapped], times or levels[not swapped]


def _are_times(labels: pd.Index, entities: Coded) -> bool:
    if isinstance(labels, pd.RangeIndex):
        return False
    distinct = labels.unique()
    if read_times(distinct, explicit=False).keys is not None:
        return True
    if not looks_like_years(distinct) or len(distinct) == len(labels):
        return False
    return pd.MultiIndex.from_arrays([entities.codes, labels]).is_unique


def check_wide(table: pd.DataFrame) -> None:
    """Refuse a table that would pass for a wide panel, but seems to be another kind."""
    for key in table.columns:
        if str(key).lower() in _TIME_NAMES:
            raise ValueError(
                f"The table has a column '{key}', which would be taken for a unit. "
                f"If each other column is a unit, pass time={key!r}. If the units "
                "are stacked, use from_formula with entity= and time=."
            )


def _given_labels(
    holder: pd.Series | pd.DataFrame | None, length: int, given: Any, option: str
) -> Coded | None:
    if given is None:
        return None
    frame = holder.to_frame() if isinstance(holder, pd.Series) else holder
    is_key = frame is not None and (
        (isinstance(given, tuple) and given in frame.columns)
        or names_columns(frame, given)
    )
    if is_key or not (pd.api.types.is_list_like(given) or hasattr(given, "__array__")):
        if frame is None:
            raise ValueError(
                f"{option} must hold one label for each row; got {given!r}. To name "
                "a column, use from_formula."
            )
        return encode(labels_named(frame, given, option))
    if isinstance(given, pd.DataFrame) and given.shape[1] == 1:
        given = given.iloc[:, 0]
    if not isinstance(given, pd.Series | pd.Index | pd.Categorical | list | tuple):
        given = np.asarray(given)
        given = given.astype(given.dtype.newbyteorder("="))
        given = given[:, 0] if given.shape[1:] == (1,) else given
    if getattr(given, "ndim", 1) != 1 or len(given) != length:
        raise ValueError(
            f"{option} must hold one label for each of the {length:,} rows."
        )
    if isinstance(given, pd.Series) and holder is not None:
        given = _on_index(given, holder.index, option)
    return encode(pd.Index(given, tupleize_cols=False))


def _on_index(labels: pd.Series, index: pd.Index, option: str) -> pd.Series:
    own = labels.index
    if own.equals(index):
        return labels
    if own.is_unique and index.is_unique and own.nlevels == index.nlevels:
        rows = own.get_indexer(index)
        if (rows >= 0).all():
            return labels.iloc[rows]
    raise ValueError(
        f"{option} is not on the same index as the series. Put both in one "
        "DataFrame, or pass an array."
    )


def locate(
    entities: Coded, times: Coded | None, blank: np.ndarray, name: str
) -> Layout:
    """Order long data. Only `blank` rows, such as footers, may lack a label."""
    nameless = entities.codes < 0
    if (nameless & ~blank).any():
        row, first = int((nameless & ~blank).argmax()), int(nameless.argmin())
        advice = (
            "If it is a row of units or codes under the header, "
            + skip_advice(0, first - 1)
            if row < first <= MOST_HEADER_ROWS
            else "If read_csv took a code such as NA for a missing value, give it "
            "keep_default_na=False"
        )
        raise ValueError(
            f"'{name}' has a value without an entity, at row {row}. Fill in the entity "
            f"or remove the row. {advice}."
        )
    entities = _in_order(entities)
    warn_of_like_names(entities.distinct)
    if times is None:
        ages = pd.Series(entities.codes).groupby(entities.codes).cumcount().to_numpy()
        times = Coded(ages, pd.RangeIndex(int(ages.max()) + 1))
    else:
        times = _in_time_order(times, blank, name)
    layout = Layout(
        entities.distinct, times.distinct, entities.codes, times.codes, None
    )
    unplaced = nameless | (times.codes < 0)
    if unplaced.any():
        layout = layout.select(~unplaced)
    keys = layout.entity_codes.astype(np.int64) * len(layout.periods)
    keys += layout.period_codes
    if (keys[1:] > keys[:-1]).all():
        return layout
    order = np.argsort(keys)
    codes = layout.entity_codes[order], layout.period_codes[order]
    rows = order if layout.rows is None else layout.rows[order]
    layout = Layout(layout.entities, layout.periods, *codes, rows)
    repeats = np.diff(keys[order]) == 0
    if repeats.any():
        raise ValueError(
            f"'{name}' has duplicate (entity, time) pairs: "
            f"{layout[int(repeats.argmax())]} occurs more than once. Keep one row "
            "for each unit and period."
        )
    _refuse_stray_period(layout, name)
    return layout


def _refuse_stray_period(layout: Layout, name: str) -> None:
    """Look for a typing error in the first unit that skips a period."""
    edges = layout.edges()
    first, last = layout.period_codes[edges[:-1]], layout.period_codes[edges[1:] - 1]
    skipping = np.flatnonzero(last - first + 1 > np.diff(edges))
    if layout.rows is None or not len(skipping):
        return
    own = slice(edges[skipping[0]], edges[skipping[0] + 1])
    given = np.argsort(layout.rows[own])
    codes = layout.period_codes[own][given]
    stray = stray_label(as_dates(layout.periods)[codes], codes)
    if stray is not None:
        row = own.start + given[stray]
        raise stray_error(name, layout[row], int(layout.rows[row]))


def _recode(codes: np.ndarray, new_codes: np.ndarray) -> np.ndarray:
    if np.array_equal(new_codes, np.arange(len(new_codes))):
        return codes
    return np.append(new_codes, -1)[codes]


def _in_order(entities: Coded) -> Coded:
    """Sort the entities, so that the order of the rows changes nothing."""
    distinct = entities.distinct
    try:
        order = distinct.argsort()
    except TypeError:
        order = distinct.map(str).argsort()
    distinct = distinct[order]
    if isinstance(distinct, pd.CategoricalIndex):
        distinct = distinct.astype(distinct.categories.dtype)
    return Coded(_recode(entities.codes, np.argsort(order)), distinct)


def _in_time_order(times: Coded, blank: np.ndarray, name: str) -> Coded:
    """Read each distinct label once, and number the periods that have rows."""
    used = np.zeros(len(times.distinct) + 1, bool)
    used[times.codes] = True
    present = np.flatnonzero(used[:-1])
    if times.distinct.dtype.kind == "O":  # the order of the rows is evidence
        present = pd.unique(times.codes[times.codes >= 0])
    read = read_times(times.distinct[present], explicit=True)
    dated = np.flatnonzero(~np.asarray(read.labels.isna()))
    keys = dated if read.keys is None else read.keys[dated]
    _, examples, ranks = np.unique(keys, return_index=True, return_inverse=True)
    new_codes = np.full(len(times.distinct), -1)
    new_codes[present[dated]] = ranks
    codes = _recode(times.codes, new_codes)
    if used[-1] or len(dated) < len(present):
        found = pd.Index(np.where(codes < 0, np.nan, codes))
        check_dated(Times(found, None), times.labels(), blank, name)
    periods = whole_if_possible(read.labels[dated[examples]], read.labels)
    if periods.name is None and periods.dtype.kind in "iuf":
        periods = periods.rename("time")  # so that a hole in them counts as a gap
    return Coded(codes, periods)
