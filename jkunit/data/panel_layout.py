"""Find the unit and the period of each row of a panel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Ints
from jkunit.base.messages import format_label, warn
from jkunit.data.container import column_as_labels
from jkunit.data.dates import looks_like_years
from jkunit.data.labels import Times, read_times
from jkunit.data.order import check_dated

_RISING_NAMES = ("year", "date", "time", "period")
_TIME_NAMES = (*_RISING_NAMES, "quarter", "qtr", "month")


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
    holder: pd.Series | pd.DataFrame | None, length: int, entity: Any, time: Any
) -> tuple[Coded | None, Coded | None]:
    """Read `entity` and `time`, filling in from a MultiIndex what is not given."""
    entities = _given_labels(holder, length, entity, "entity")
    times = _given_labels(holder, length, time, "time")
    index = None if holder is None else holder.index
    if entities is not None and times is not None:
        return entities, times
    if not isinstance(index, pd.MultiIndex) or index.nlevels == 1:
        if entities is not None and index is not None:
            dated = read_times(index.get_level_values(0), explicit=False).keys
            times = None if dated is None else encode(index.get_level_values(0))
        return entities, times
    names = [str(name).lower() for name in index.names]
    if entities is None and names[0] == "year" and names[-1] in _TIME_NAMES:
        return None, times  # one series, on (year, quarter)
    if index.nlevels > 2:
        raise ValueError(
            f"The index has {index.nlevels} levels, and a panel has two: entity and "
            "time. Say which they are with entity= and time=."
        )
    first, second = (
        Coded(np.asarray(codes), level)
        for codes, level in zip(index.codes, index.levels, strict=True)
    )
    if entities is not None:
        swapped = entities.distinct.name == index.names[1] is not None
    elif times is not None:
        swapped = times.distinct.name == index.names[0] is not None
    elif _is_plain_text(second.distinct):
        swapped = not _is_plain_text(first.distinct)
    else:
        swapped = _is_time(first.distinct) and not _is_time(second.distinct)
    if swapped:
        first, second = second, first
    return entities or first, times or second


def _is_time(level: pd.Index) -> bool:
    named = str(level.name).lower() in _TIME_NAMES
    return named or isinstance(level, pd.DatetimeIndex | pd.PeriodIndex)


def _is_plain_text(level: pd.Index) -> bool:
    if isinstance(level, pd.CategoricalIndex) or _is_time(level):
        return False
    return read_times(level, explicit=False).labels.inferred_type == "string"


def check_wide(table: pd.DataFrame) -> None:
    """Refuse a table that would pass for a wide panel, but seems to be another kind."""
    for key in table.columns:
        if str(key).lower() in _TIME_NAMES:
            raise ValueError(
                f"The table has a column '{key}', which would be taken for a unit. "
                f"If each other column is a unit, pass time={key!r}. If the units "
                "are stacked, use from_formula with entity= and time=."
            )
    if _are_dates(table.columns) and not _are_dates(table.index):
        raise ValueError(
            f"The columns ({format_label(table.columns[0])}, ...) look like dates, "
            "and a wide table has time in rows. Transpose it with .T, or pass "
            ".to_numpy() if the columns really are units."
        )


def _are_dates(labels: pd.Index) -> bool:
    if isinstance(labels, pd.MultiIndex):
        return False
    try:
        labels = read_times(labels, explicit=False).labels
    except ValueError:  # dates, though of unclear form
        return True
    if looks_like_years(labels):
        return bool((np.abs(np.diff(labels.to_numpy(float), 2)) < 1e-6).all())
    return isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex)


def warn_of_unused_time(frame: pd.DataFrame, entities: Coded | None) -> None:
    """Where row order stands for time, look for a column that says otherwise."""
    for key, column in frame.items():
        if str(key).lower() not in _RISING_NAMES or column.dtype.kind not in "iufM":
            continue
        units = np.zeros(len(frame)) if entities is None else entities.codes
        if (column < column.groupby(units).shift()).any():
            warn(
                f"The rows were used in the order given, but '{key}' is not ascending"
                f"{' within units' if entities else ''}. Pass time={key!r}, and for "
                "a panel entity= too."
            )
            return


def _given_labels(
    holder: pd.Series | pd.DataFrame | None, length: int, given: Any, option: str
) -> Coded | None:
    if given is None:
        return None
    frame = holder.to_frame() if isinstance(holder, pd.Series) else holder
    is_key = frame is not None and isinstance(given, tuple) and given in frame.columns
    if is_key or not (pd.api.types.is_list_like(given) or hasattr(given, "__array__")):
        if frame is None:
            raise ValueError(
                f"{option} must hold one label for each row; got {given!r}. To name "
                "a column, use from_formula."
            )
        return encode(column_as_labels(frame, given, option))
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
        raise ValueError(
            f"'{name}' has a value without an entity, at row "
            f"{int((nameless & ~blank).argmax())}. Fill in the entity or remove the "
            "row. If read_csv took a code such as NA for a missing value, give it "
            "keep_default_na=False."
        )
    entities = _in_order(entities)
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
    return layout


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
    return Coded(codes, read.labels[dated[examples]])
