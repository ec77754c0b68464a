"""The format of saved results.

A result is pickled as a call of `restore` on a format version and a tree of
built-in values and NumPy arrays. So a file depends on no pandas internals and on
no module path but this one. The tags and fields of the `saveable` classes, and the
names of the `stored` values, are the format: to change one after a release, raise
FORMAT_VERSION and add a `migration`.
"""

import copy
import io
import pickle
from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from jkunit.base.messages import warn
from jkunit.base.saved_labels import decode_labels, encode_labels

FORMAT_VERSION = 2

State = dict[str, Any]
Migration = Callable[[State], State]
Class = TypeVar("Class", bound=type)

_CLASSES: dict[str, Any] = {}
_TAGS: dict[type, str] = {}
_MIGRATIONS: dict[tuple[str, int], Migration] = {}


def saveable(tag: str) -> Callable[[Class], Class]:
    """Save a dataclass, or a subclass of `Saved`, under a tag that never changes."""

    def register(cls: Class) -> Class:
        if _CLASSES.setdefault(tag, cls).__module__ != cls.__module__:
            raise TypeError(f"Two saveable classes have the tag {tag}.")
        _TAGS[cls] = tag
        return cls

    return register


def migration(tag: str, *, from_format: int) -> Callable[[Migration], Migration]:
    """Register what turns a class's fields in one format into those of the next.

    The values that it gets have been restored, and so migrated, already.
    """

    def register(migrate: Migration) -> Migration:
        _MIGRATIONS[tag, from_format] = migrate
        return migrate

    return register


class Saved:
    """Pickled and copied in the format, with any attributes that its user has added.

    Those travel beside the tree, as pickle's own state, so they may refer back to it.
    """

    _own_attributes: frozenset[str] = frozenset()

    def _saved_state(self) -> State:
        raise NotImplementedError

    def _saved_parts(self) -> "list[Saved]":
        """List the objects in this one that a user can reach, and then itself."""
        return [self]

    def _saved_tree(self) -> Any:
        return _encode(self)

    def _added_attributes(self) -> list[State]:
        return [
            {k: x for k, x in vars(part).items() if k not in part._own_attributes}
            for part in self._saved_parts()
        ]

    def __setstate__(self, added: list[State]) -> None:
        for part, attributes in zip(self._saved_parts(), added, strict=False):
            vars(part).update(attributes)

    def __reduce__(self) -> tuple[Any, ...]:
        added = [
            {name: x for name, x in attributes.items() if _can_pickle(name, x)}
            for attributes in self._added_attributes()
        ]
        arguments = FORMAT_VERSION, self._saved_tree()
        return (restore, arguments, added) if any(added) else (restore, arguments)

    def __copy__(self) -> Any:
        twin = restore(FORMAT_VERSION, self._saved_tree())
        twin.__setstate__(self._added_attributes())
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        tree = copy.deepcopy(self._saved_tree(), memo)
        twin = memo[id(self)] = restore(FORMAT_VERSION, tree)
        twin.__setstate__(copy.deepcopy(self._added_attributes(), memo))
        return twin


class _Trial(pickle.Pickler):
    def persistent_id(self, value: Any) -> int | None:
        return id(value) if isinstance(value, Saved) else None


def _can_pickle(name: str, value: Any) -> bool:
    try:
        _Trial(io.BytesIO()).dump(value)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        warn(f"The added attribute '{name}' cannot be saved, and is left out: {error}")
        return False
    return True


def restore(version: int, tree: Any) -> Any:
    if version > FORMAT_VERSION:
        raise ValueError(
            f"This result was saved in format {version}, by a newer jkunit than this "
            f"one, which reads formats up to {FORMAT_VERSION}. Upgrade jkunit."
        )
    return _decode(tree, version)


def _nearest_tag(cls: type) -> str:
    for ancestor in cls.__mro__:
        if ancestor in _TAGS:
            return _TAGS[ancestor]
    raise TypeError(f"{cls.__name__} must be marked @saveable.")


def _encode(value: Any) -> Any:
    """Write containers as (kind, ...) tuples. Anything else is left to pickle."""
    cls = type(value)
    if isinstance(value, Saved):
        tag, state = _nearest_tag(cls), _encode(value._saved_state())
        if cls in _TAGS:
            return "object", tag, state
        return "subclass", tag, state, cls.__module__, cls.__qualname__
    if is_dataclass(value):
        state = {f.name: getattr(value, f.name) for f in fields(value) if f.init}
        return "record", _nearest_tag(cls), _encode(state)
    if isinstance(value, dict):
        return "dict", [(_encode(key), _encode(item)) for key, item in value.items()]
    if isinstance(value, tuple | list):
        return "tuple" if isinstance(value, tuple) else "list", [*map(_encode, value)]
    if isinstance(value, pd.Index):
        return "index", _encode(value.names[:]), encode_labels(value, _encode)
    if isinstance(value, pd.Series):
        return "series", _encode_cells(value), _encode(value.index), _encode(value.name)
    if isinstance(value, pd.DataFrame):
        cells = [_encode_cells(column.array) for _, column in value.items()]
        return "frame", cells, _encode(value.index), _encode(value.columns)
    if isinstance(value, pd.Timestamp | pd.Period | pd.Timedelta):
        return "label", _encode_cells([value])
    if value is pd.NA or value is pd.NaT:
        return None
    return value.item() if isinstance(value, np.number | np.bool_ | np.str_) else value


def _encode_cells(cells: Any) -> tuple[Any, ...]:
    return encode_labels(pd.Index(cells, tupleize_cols=False), _encode)


def _descendants(cls: type) -> Iterator[type]:
    """Yield the subclasses, the latest first, as a notebook may define one twice."""
    children: list[type] = cls.__subclasses__()
    for child in reversed(children):
        yield child
        yield from _descendants(child)


def _users_subclass(tag: str, module: str, name: str) -> Any:
    found = [c for c in _descendants(_CLASSES[tag]) if c.__qualname__ == name]
    if found:
        return max(found, key=lambda cls: cls.__module__ == module)
    warn(
        f"This was saved from your subclass {module}.{name}, which is not defined "
        f"here, so it opens as a {_CLASSES[tag].__name__}. To get the subclass back, "
        "import or define it before loading."
    )
    return _CLASSES[tag]


def _class_named(name: str) -> Any:
    """Format 1 names a user's subclass as it does the package's own classes."""
    if name in _CLASSES:
        return _CLASSES[name]
    for cls in _descendants(Saved):
        if cls.__name__ == name:
            return cls
    raise ValueError(
        f"This was saved from your subclass {name}. Import or define it before loading."
    )


def _decode(tree: Any, version: int) -> Any:
    def decode(branch: Any) -> Any:
        return _decode(branch, version)

    def migrated(cls: type, state: Any) -> State:
        fields = decode(state)
        for step in range(version, FORMAT_VERSION):
            fields = _MIGRATIONS.get((_nearest_tag(cls), step), dict)(fields)
        return fields

    match tree if isinstance(tree, tuple) else None:
        case "object", tag, state:
            cls = _class_named(tag)
            return cls._from_saved_state(**migrated(cls, state))
        case "subclass", tag, state, module, name:
            cls = _users_subclass(tag, module, name)
            return cls._from_saved_state(**migrated(cls, state))
        case "record", tag, state:
            return _CLASSES[tag](**migrated(_CLASSES[tag], state))
        case "dict", items:
            return {decode(key): decode(item) for key, item in items}
        case "tuple", items:
            return tuple(map(decode, items))
        case "list", items:
            return list(map(decode, items))
        case "index", names, labels:
            return decode_labels(labels, decode).set_names(decode(names))
        case "series", cells, index, name:
            series = decode_labels(cells, decode).to_series(decode(index))
            return series.rename(decode(name))
        case "frame", cells, index, columns:
            data = {j: decode_labels(column, decode) for j, column in enumerate(cells)}
            return pd.DataFrame(data, decode(index)).set_axis(decode(columns), axis=1)
        case "label", labels:
            return decode_labels(labels, decode)[0]
    return tree
