"""How a pandas index is written in a saved result, free of pandas' internals."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

Convert = Callable[[Any], Any]  # for a single label of any other kind


def encode_labels(labels: pd.Index, encode: Convert) -> tuple[Any, ...]:
    if isinstance(labels, pd.RangeIndex):
        return "range", labels.start, labels.stop, labels.step
    if isinstance(labels, pd.MultiIndex):
        codes = [np.asarray(level) for level in labels.codes]
        return "levels", [encode_labels(x, encode) for x in labels.levels], codes
    if isinstance(labels, pd.CategoricalIndex):
        categories = encode_labels(labels.categories, encode)
        return "categories", np.asarray(labels.codes), categories, labels.ordered
    if isinstance(labels, pd.PeriodIndex):
        return "periods", np.array(labels.asi8), labels.freqstr
    if isinstance(labels, pd.DatetimeIndex):
        zone = labels.tz
        zone = getattr(zone, "key", None) or getattr(zone, "zone", None) or zone
        instants = (labels if zone is None else labels.tz_convert(None)).to_numpy()
        return "dates", instants, zone, _encode_frequency(labels.freq)
    if isinstance(labels.dtype, np.dtype) and labels.dtype.kind != "O":
        return "array", labels.to_numpy()
    return "objects", [*map(encode, labels)]


def _encode_frequency(freq: Any) -> tuple[Any, ...] | None:
    """Spell the offset out, as a name such as "C" loses its holidays and hours."""
    if freq is None:
        return None
    options = dict(freq.kwds)
    calendar = options.pop("calendar", None)
    if calendar is not None:
        options["weekmask"] = "".join(map(str, calendar.weekmask.astype(int)))
        options["holidays"] = calendar.holidays.astype(str).tolist()
    return type(freq).__name__, freq.n, freq.normalize, options


def _decode_frequency(saved: tuple[Any, ...] | str | None) -> Any:
    if not isinstance(saved, tuple):  # format 1 has the frequency's name
        return saved
    kind, count, normalize, options = saved
    return getattr(pd.offsets, kind)(n=count, normalize=normalize, **options)


def decode_labels(tree: tuple[Any, ...], decode: Convert) -> pd.Index:
    match tree:
        case "range", start, stop, step:
            return pd.RangeIndex(start, stop, step)
        case "levels", levels, codes:
            return pd.MultiIndex([decode_labels(x, decode) for x in levels], codes)
        case "categories", codes, categories, ordered:
            kinds = decode_labels(categories, decode)
            return pd.CategoricalIndex(pd.Categorical.from_codes(codes, kinds, ordered))
        case "periods", ordinals, freq:
            return pd.PeriodIndex.from_ordinals(ordinals, freq=freq)
        case "dates", values, zone, freq:
            dates = pd.DatetimeIndex(values)
            if zone is not None:
                dates = dates.tz_localize("UTC").tz_convert(zone)
            try:
                return pd.DatetimeIndex(dates, freq=_decode_frequency(freq))
            except (AttributeError, TypeError, ValueError):
                return dates  # pandas renames its frequencies; the dates stand
        case "array", values:
            return pd.Index(values)
    return pd.Index([*map(decode, tree[1])], tupleize_cols=False)
