"""Tell which level of a panel's index is the unit, and which the time."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.messages import format_label, list_labels, warn
from jkunit.data.date_words import names_time, names_unit
from jkunit.data.dates import looks_like_years
from jkunit.data.labels import DATED, read_times
from jkunit.data.levels import date_levels

Response = Callable[[], Any]  # gives a number for each row, and is seldom called

_LABELS_READ = 400
_CONCLUSIVE = 3  # a lead in `_timeliness` that the values need not confirm


def time_comes_first(index: pd.MultiIndex, response: Response) -> bool:
    """Judge two levels by their names and labels, and if need be by the values."""
    first, second = (
        level.rename(x) for level, x in zip(index.levels, index.names, strict=True)
    )
    if isinstance(first, DATED) != isinstance(second, DATED):
        return isinstance(first, DATED)
    lead = _timeliness(first) - _timeliness(second)
    if abs(lead) >= _CONCLUSIVE or min(len(first), len(second)) < 2:
        return lead > 0
    along_second, along_first = (_roughness(index, response(), j) for j in (0, 1))
    chosen, other = (
        (along_first, along_second) if lead > 0 else (along_second, along_first)
    )
    monthly = date_levels(index, unnamed=True)
    if lead > 0 and chosen > 1.5 * other and not monthly:
        return False  # the units are only numbered like years
    # Unnamed levels are (entity, time) by custom. Unknown names must be borne out.
    margin = 0.8 if not lead and None not in index.names else 1.5
    if chosen > margin * other or monthly:
        shown = " and ".join(f"({list_labels(level, 2)})" for level in (first, second))
        raise ValueError(
            f"The levels of the index, {shown}, cannot be told apart. Name them, as in "
            ".rename_axis(['entity', 'time']) or .rename_axis(['time', 'entity']), or "
            "for one series .rename_axis(['year', 'month'])."
        )
    return lead > 0


def _timeliness(level: pd.Index) -> int:
    score = 3 * (names_time(level.name) - names_unit(level.name))
    if level.dtype.kind == "O" and not isinstance(level, DATED):
        level = level[:_LABELS_READ]
    try:
        times = read_times(level, explicit=False)
    except ValueError:  # dates, though of unclear form
        return score + 6
    labels = times.labels
    if isinstance(labels, DATED):
        return score + 6
    if times.keys is not None or looks_like_years(labels):
        return score + 2
    if labels.dtype.kind in "iuf" or getattr(level, "ordered", False):
        return score
    text = pd.to_numeric(np.asarray(labels[:5], object), errors="coerce")
    return score - 6 * bool(np.isnan(text).all())


def _roughness(index: pd.MultiIndex, values: Any, unit: int) -> float:
    """Return the typical change from one row to the next, if `unit` is the entity."""
    units, times = index.codes[unit], index.codes[1 - unit]
    order = np.lexsort((times, units))
    changes = np.abs(np.diff(np.asarray(values, float)[order]))
    changes = changes[(np.diff(units[order]) == 0) & np.isfinite(changes)]
    return float(changes.mean()) if len(changes) > 20 else np.nan


def warn_of_like_names(entities: pd.Index) -> None:
    """Warn of units whose names differ only in spaces or letter case."""
    if entities.dtype.kind != "O" or len(entities) < 2:
        return
    names = entities.tolist()
    try:
        text = "\0".join(names)
    except TypeError:
        text = "\0".join(map(format_label, names))
    plain = "".join(text.split()).casefold()
    if len(plain) == len(text) and text in (plain, plain.upper()):
        return
    keys = plain.split("\0")
    if len(keys) != len(names) or len(set(keys)) == len(keys):
        return
    codes = pd.factorize(np.array(keys, object))[0]
    repeated = np.flatnonzero(np.bincount(codes)[codes] > 1)
    alike = [
        repr(names[j]) for j in repeated[np.argsort(codes[repeated], kind="stable")]
    ]
    warn(
        f"The unit names {list_labels(alike, 6)} differ only in spaces or letter case, "
        "and were taken as different units. To join them, tidy the names with "
        ".str.split().str.join(' ').str.upper()."
    )
