"""The format of saved results.

A result is pickled as a call of `restore` on a format version and a tree of
built-in values and NumPy arrays. So a file depends on no pandas internals and on
no module path but this one. The names of the `saveable` classes and their fields,
and of the `stored` values, are the format: to change one, raise FORMAT_VERSION and
add a migration.
"""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

FORMAT_VERSION = 1
# Entry v turns a tree of format v into one of format v + 1.
_MIGRATIONS: dict[int, Callable[[Any], Any]] = {}

_CLASSES: dict[str, Any] = {}

Class = TypeVar("Class", bound=type)


def saveable(cls: Class) -> Class:
    """Let a class be saved: a dataclass by its fields, any other by `_saved_state`."""
    if _CLASSES.setdefault(cls.__name__, cls).__module__ != cls.__module__:
        raise TypeError(f"Two saveable classes are named {cls.__name__}.")
    return cls


def restore(version: int, tree: Any) -> Any:
    if version > FORMAT_VERSION:
        raise ValueError(
            f"This result was saved in format {version}, by a newer jkunit than this "
            f"one, which reads formats up to {FORMAT_VERSION}. Upgrade jkunit."
        )
    for step in range(version, FORMAT_VERSION):
        tree = _MIGRATIONS[step](tree)
    return _decode(tree)


def reduce_for_pickle(value: Any) -> tuple[Any, ...]:
    return restore, (FORMAT_VERSION, _encode(value))


def _encode(value: Any) -> Any:
    """Write containers as (tag, ...) tuples. Anything else is left to pickle."""
    if hasattr(value, "_saved_state"):
        return "object", value._saved_name(), _encode(value._saved_state())
    if is_dataclass(value):
        name = type(value).__name__
        if _CLASSES.get(name) is not type(value):
            raise TypeError(f"{name} must be marked @saveable.")
        state = {f.name: getattr(value, f.name) for f in fields(value) if f.init}
        return "record", name, _encode(state)
    if isinstance(value, dict):
        return "dict", [(_encode(key), _encode(item)) for key, item in value.items()]
    if isinstance(value, tuple | list):
        return "tuple" if isinstance(value, tuple) else "list", [*map(_encode, value)]
    if isinstance(value, pd.Index):
        return "index", _encode(value.names[:]), _encode_labels(value)
    if isinstance(value, pd.Series):
        items = _encode_labels(pd.Index(value, tupleize_cols=False))
        return "series", items, _encode(value.index), _encode(value.name)
    if isinstance(value, pd.DataFrame):
        columns = [column.array for _, column in value.items()]
        cells = [_encode_labels(pd.Index(c, tupleize_cols=False)) for c in columns]
        return "frame", cells, _encode(value.index), _encode(value.columns)
    if isinstance(value, pd.Timestamp | pd.Period | pd.Timedelta):
        return "label", _encode_labels(pd.Index([value]))
    if value is pd.NA or value is pd.NaT:
        return None
    return value.item() if isinstance(value, np.number | np.bool_ | np.str_) else value


def _encode_labels(labels: pd.Index) -> tuple[Any, ...]:
    if isinstance(labels, pd.RangeIndex):
        return "range", labels.start, labels.stop, labels.step
    if isinstance(labels, pd.MultiIndex):
        codes = [np.asarray(level) for level in labels.codes]
        return "levels", [*map(_encode_labels, labels.levels)], codes
    if isinstance(labels, pd.CategoricalIndex):
        categories = _encode_labels(labels.categories)
        return "categories", np.asarray(labels.codes), categories, labels.ordered
    if isinstance(labels, pd.PeriodIndex):
        return "periods", np.array(labels.asi8), labels.freqstr
    if isinstance(labels, pd.DatetimeIndex):
        zone = labels.tz
        zone = getattr(zone, "key", None) or getattr(zone, "zone", None) or zone
        # A custom calendar, such as one with holidays, has no name that restores it.
        named = labels.freq is not None and "C" not in labels.freq._prefix[:1]
        named = named and type(labels.freq) is not pd.DateOffset
        instants = (labels if zone is None else labels.tz_convert(None)).to_numpy()
        return "dates", instants, zone, labels.freqstr if named else None
    if isinstance(labels.dtype, np.dtype) and labels.dtype.kind != "O":
        return "array", labels.to_numpy()
    return "objects", [*map(_encode, labels)]


def _decode(tree: Any) -> Any:
    match tree if isinstance(tree, tuple) else None:
        case "object", name, state:
            return _CLASSES[name]._from_saved_state(**_decode(state))
        case "record", name, state:
            return _CLASSES[name](**_decode(state))
        case "dict", items:
            return {_decode(key): _decode(item) for key, item in items}
        case "tuple", items:
            return tuple(map(_decode, items))
        case "list", items:
            return list(map(_decode, items))
        case "index", names, labels:
            return _decode_labels(labels).set_names(_decode(names))
        case "series", cells, index, name:
            return _decode_labels(cells).to_series(_decode(index)).rename(_decode(name))
        case "frame", cells, index, columns:
            data = {j: _decode_labels(column) for j, column in enumerate(cells)}
            return pd.DataFrame(data, _decode(index)).set_axis(_decode(columns), axis=1)
        case "label", labels:
            return _decode_labels(labels)[0]
    return tree


def _decode_labels(tree: tuple[Any, ...]) -> pd.Index:
    match tree:
        case "range", start, stop, step:
            return pd.RangeIndex(start, stop, step)
        case "levels", levels, codes:
            return pd.MultiIndex([*map(_decode_labels, levels)], codes)
        case "categories", codes, categories, ordered:
            values = pd.Categorical.from_codes(
                codes, _decode_labels(categories), ordered
            )
            return pd.CategoricalIndex(values)
        case "periods", ordinals, freq:
            return pd.PeriodIndex.from_ordinals(ordinals, freq=freq)
        case "dates", values, zone, freq:
            dates = pd.DatetimeIndex(values)
            if zone is not None:
                dates = dates.tz_localize("UTC").tz_convert(zone)
            try:
                return pd.DatetimeIndex(dates, freq=freq)
            except ValueError:  # pandas renames its frequencies; the dates stand
                return dates
        case "array", values:
            return pd.Index(values)
    return pd.Index([*map(_decode, tree[1])], tupleize_cols=False)
