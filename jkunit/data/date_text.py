"""Split text labels into the numbers of a date, without yet saying which is which.

Labels have few shapes, such as ``00/00/0000``. Each shape is parsed once, and the
digits of all its labels are read together.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jkunit.base.arrays import Ints
from jkunit.data.date_words import (
    ROMAN_NUMERALS,
    Months,
    fold,
    is_filler,
    month_names,
    units_of,
)

_PROBED = 200
_LONGEST_NUMBER = 14  # YYYYMMDDhhmmss
_MASK = bytes.maketrans(b"123456789", b"0" * 9)
_WORD = re.compile(r"[^\W\d_]+")
_TOKEN = re.compile(r"0+|[^\W\d_]+")
_ASIDE = re.compile(r"(?<=\S)\s*(\[.*?\]|\(.*?\))")
_CLOCK = re.compile(
    r"(?<=0)(?:t|,?\s+|[_:])(?P<hour>00?):(?P<minute>00)"
    r"(?::(?P<second>00)(?:[.,](?P<fraction>0+))?)?(?:\s*(?P<noon>[ap])\.?m\.?)?"
    r"\s*(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<hours>00):?(?P<minutes>00)?)?\s*$"
)
_HOUR_ALONE = re.compile(r"(?<=0000-00-00)t(?P<hour>00)(?P<utc>z)?\s*$")
_ELIDED = re.compile(r"\bd['\u2019](?=[^\W\d])")  # "of", before a month's name
_TIME_OF_DAY = re.compile(r"\s*00?:00(:00([.,]0+)?)?\s*([ap]\.?m\.?)?\s*")

Span = tuple[int, int]


class Field(NamedTuple):
    """One number from each label, and the digits it was written with."""

    values: Ints
    widths: Ints
    is_month: bool = False  # it was written as a name


@dataclass(frozen=True)
class DateFields:
    fields: tuple[Field, ...]
    shared: np.ndarray  # the labels that have the column's form
    units: frozenset[str] = frozenset()  # those that its letters may stand for
    worded: bool = False  # it has other words too
    clock: Ints | None = None  # in microseconds, as are the offsets from UTC
    offsets: Ints | None = None
    solid: bool = False  # nothing parts the fields, as in Sep1430


class _Form(NamedTuple):
    named: tuple[bool, ...]  # for each field, whether it is a month's name
    units: frozenset[str]
    words: tuple[str, ...]
    zoned: bool


class _Shape(NamedTuple):
    form: _Form
    fields: list[Span | int]  # where the digits are, or the number that a word means
    clock: dict[str, Any]  # the groups of _CLOCK, with spans for digits


def split_dates(labels: pd.Index) -> DateFields | None:
    """Return the fields of the form that most labels share, if there is one."""
    if len(labels) > 2 * _PROBED:
        probe = labels[:: len(labels) // _PROBED]
        if split_dates(probe) is None:
            return None
    text = _joined(labels)
    masked = text.translate(_MASK)
    if b"0" not in masked:
        return None
    first = masked[: masked.index(b"\0") + 1]
    if masked == first * len(labels):
        codes, written, counts = None, [first[:-1]], [len(labels)]
    else:
        codes, distinct = pd.factorize(np.array(masked.split(b"\0")[:-1], object))
        written, counts = list(distinct), np.bincount(codes).tolist()
    shapes = _parse_shapes(written, text[: len(first)])
    form = _usual_form(shapes, counts, labels)
    if form is None:
        return None
    characters, solid = np.frombuffer(text, np.uint8), first[:-1].isalnum()
    if codes is None:
        return _read_shape(shapes[0], characters.reshape(len(labels), -1))
    sizes = np.array([len(shape) + 1 for shape in written])
    starts = np.cumsum(sizes[codes]) - sizes[codes]
    parts = []
    for code, shape in enumerate(shapes):
        if shape.form == form:
            rows = np.flatnonzero(codes == code)
            windows = np.lib.stride_tricks.sliding_window_view(characters, sizes[code])
            parts.append((rows, _read_shape(shape, windows[starts[rows]])))
    return replace(_gathered(parts, len(labels)), solid=solid)


def _joined(labels: pd.Index) -> bytes:
    items = np.asarray(labels, object).tolist()
    try:
        text = "\0".join(items)
    except TypeError:
        text = ""
    if not text or text.count("\0") != len(items) - 1:
        plain = ("" if item is None or item is pd.NA else str(item) for item in items)
        text = "\0".join(item.replace("\0", " ") for item in plain)
    return text.encode(errors="replace") + b"\0"


def _parse_shapes(written: list[bytes], example: bytes) -> list[_Shape]:
    texts = [_ELIDED.sub("", fold(shape.decode())) for shape in written]
    dated = " ".join(_CLOCK.sub("", text) for text in texts if "0" in text)
    words = {x for x in _WORD.findall(dated) if not is_filler(x)}
    numerals = {word: ROMAN_NUMERALS[word] for word in words & ROMAN_NUMERALS.keys()}
    numerals = numerals if len(numerals) > 1 else {}
    words = {word for word in words if not units_of(word) and word not in numerals}
    months = month_names(words, dated=bool(re.search(rb"(18|19|20)\d\d", example)))
    return [
        _parse_shape(text, shape, months, numerals)
        for text, shape in zip(texts, written, strict=True)
    ]


def _parse_shape(text: str, written: bytes, months: Months, numerals: Months) -> _Shape:
    # Folding moves the digits, and the text is read as bytes.
    here = (match.start() for match in re.finditer("0", text))
    there = (match.start() for match in re.finditer(b"0", written))
    places = dict(zip(here, there, strict=True))

    def span(start: int, stop: int) -> Span:
        return places[start], places[start] + stop - start

    clock: dict[str, Any] = {}
    time = _CLOCK.search(text) or _HOUR_ALONE.search(text)
    if time and text.count("0", 0, time.start()) > 2:
        for key, found in time.groupdict().items():
            if found:
                clock[key] = span(*time.span(key)) if found[0] == "0" else found
        text = text[: time.start()]
    elif _TIME_OF_DAY.fullmatch(text):
        text = ""
    fields: list[Span | int] = []
    named: list[bool] = []
    words, units = [], frozenset[str]()
    for token in _TOKEN.finditer(_ASIDE.sub(lambda x: " " * len(x[0]), text)):
        word = token[0]
        if word[0] == "0" and len(word) <= _LONGEST_NUMBER:
            fields.append(span(*token.span()))
        elif word in months or word in numerals:
            fields.append(months.get(word) or numerals[word])
        elif not is_filler(word):
            units |= units_of(word)
            words += [] if units_of(word) else [word]
        named += [word in months] * (len(fields) - len(named))
    zoned = "utc" in clock or "sign" in clock
    return _Shape(_Form(tuple(named), units, tuple(words), zoned), fields, clock)


def _usual_form(
    shapes: list[_Shape], counts: list[int], labels: pd.Index
) -> _Form | None:
    votes: Counter[_Form] = Counter()
    for shape, count in zip(shapes, counts, strict=True):
        votes[shape.form] += count
    filled = len(labels) - (int(labels.isna().sum()) if len(votes) > 1 else 0)
    form, count = max(votes.items(), key=lambda x: x[1] * bool(x[0].named))
    if 2 * count > filled:
        return form if 0 < len(form.named) < 5 else None
    dated = sum(
        count
        for shape, count in zip(shapes, counts, strict=True)
        if 1 < len(shape.fields) < 4
        and not shape.form.words
        and any(isinstance(x, tuple) and x[1] - x[0] == 4 for x in shape.fields)
    )
    if 2 * dated > filled:
        raise several_forms(labels)
    return None


def several_forms(labels: pd.Index) -> ValueError:
    return ValueError(
        f"The dates, from {labels[0]!r} on, are written in several forms. Convert "
        'them with pd.to_datetime(..., format="mixed") first.'
    )


def _read_shape(shape: _Shape, characters: np.ndarray) -> DateFields:
    """Read labels of one shape, each a row of `characters`."""
    count, form, time = len(characters), shape.form, shape.clock

    def number(where: Span | int) -> Ints:
        if isinstance(where, int):
            return np.full(count, where)
        start, stop = where
        values: Any = characters[:, start].astype(
            np.int32 if stop - start < 8 else np.int64
        )
        for column in range(start + 1, stop):
            values *= 10
            values += characters[:, column]
        values -= ord("0") * int("1" * (stop - start))
        return values

    fields = tuple(
        Field(number(x), np.full(count, _width(x), np.int8), is_month)
        for x, is_month in zip(shape.fields, form.named, strict=True)
    )
    shared, clock, offsets = np.ones(count, bool), None, None
    if time:
        hour, minute = number(time["hour"]), number(time.get("minute", 0))
        second = number(time.get("second", 0))
        shared = (hour <= 24) & (minute < 60) & (second <= 60)
        if "noon" in time:
            hour = hour % 12 + 12 * (time["noon"] == "p")
        clock = ((hour * 60 + minute) * 60 + second).astype(np.int64) * 1_000_000
        if "fraction" in time:
            start, stop = time["fraction"]
            stop = min(stop, start + 6)
            clock += number((start, stop)) * 10 ** (6 + start - stop)
    if form.zoned:
        minutes = 60 * number(time.get("hours", 0)) + number(time.get("minutes", 0))
        sign = -1 if time.get("sign") == "-" else 1
        offsets = minutes.astype(np.int64) * sign * 60_000_000
    return DateFields(fields, shared, form.units, bool(form.words), clock, offsets)


def _width(where: Span | int) -> int:
    return 1 if isinstance(where, int) else where[1] - where[0]


def _gathered(parts: list[tuple[Ints, DateFields]], count: int) -> DateFields:
    def gather(pieces: list[Any], kind: type = np.int64) -> Any:
        if all(piece is None for piece in pieces):
            return None
        whole: Any = np.zeros(count, kind)
        for (rows, _), piece in zip(parts, pieces, strict=True):
            whole[rows] = 0 if piece is None else piece
        return whole

    read = [part for _, part in parts]
    fields = tuple(
        Field(
            gather([field.values for field in pieces]),
            gather([field.widths for field in pieces], np.int8),
            pieces[0].is_month,
        )
        for pieces in zip(*(part.fields for part in read), strict=True)
    )
    return DateFields(
        fields,
        gather([part.shared for part in read], bool),
        read[0].units,
        read[0].worded,
        gather([part.clock for part in read]),
        gather([part.offsets for part in read]),
    )
