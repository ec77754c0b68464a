"""List every way in which labels can be read as dates. `date_choice` picks one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Ints
from jkunit.data.date_text import DateFields, Field
from jkunit.data.dates import DAY, FIRST_YEAR, LAST_YEAR

USUAL, LESS_USUAL, RARE = range(3)

# Y is a year of four digits and y one of two; h, q, m, w, j and d count the halves,
# quarters, months, weeks and days of the year, and the days of the month.
_WORDS = {"y": "year", "h": "half", "q": "quarter", "m": "month", "w": "week"}
_WORDS |= {"j": "day", "d": "day", "H": "hour", "M": "minute", "S": "second"}
_MOST = {"h": 2, "q": 4, "m": 12, "w": 53, "j": 366, "d": 31}
# Digits alone, with each letter standing for one digit.
_PACKED = {
    USUAL: "YYYYmm YYYYmmdd YYYYmmddHH YYYYmmddHHMM YYYYmmddHHMMSS",
    LESS_USUAL: "YYYYq YYYYqq YYYYww YYYYh mmYYYY ddmmYYYY mmddYYYY YYYYjjj",
    RARE: "qYYYY qqYYYY wwYYYY YYYYddmm ddYYYYmm mmYYYYdd yymmdd ddmmyy mmddyy yyddmm "
    "ddyymm mmyydd yymm mmyy yyww wwyy yyqq qqyy yyq qyy",
}
_ORDERS = dict.fromkeys(["dmY", "mdY", "Ymd", "dmy", "mdy"], USUAL) | {
    "ymd": LESS_USUAL
}
_LONGEST_SPAN = 10  # of a label such as 1980-84


@dataclass(frozen=True)
class Reading:
    """What the labels mean under one guess at their form."""

    roles: str  # a letter for each field in turn; empty for plain numbers
    moments: np.ndarray  # microseconds since 1970 on the wall clock, or the numbers
    valid: np.ndarray
    rank: int
    telling: bool = False  # the form alone shows that the labels are dates
    exact: bool = True  # False if the order is known, but not the year or century
    offsets: Ints | None = None
    scale: float = 0  # a number is year * scale + part, or year + part * scale if < 1
    iso: bool = True  # whether weeks are ISO's, or count from the first of January

    @property
    def keys(self) -> np.ndarray:
        return self.moments if self.offsets is None else self.moments - self.offsets

    def describe(self) -> str:
        words = (_WORDS.get(role) or _WORDS[role.lower()] for role in self.roles)
        return "-".join(words) or "plain numbers"


@dataclass(frozen=True)
class Horizon:
    """What settles a century: the `observed` rows must not lie after `year`."""

    year: int | None = None  # by default, this year
    observed: np.ndarray | None = None

    @property
    def few(self) -> bool:
        """Whether these are a forecast's rows, too few to show their own form."""
        return self.year is not None


def text_readings(parts: DateFields, horizon: Horizon) -> Iterator[Reading]:
    fields, shared = parts.fields, parts.shared
    monthly = len(fields) == 3 and any(field.is_month for field in fields)
    for position in range(len(fields) - 1):
        first, second = fields[position : position + 2]
        long = monthly and (first.widths[shared] == 4).all()
        long = long and ((second.values - first.values)[shared] % 100 == 1).all()
        if len(fields) in (2, 4) or parts.units - {"year"} or long:
            spans = shared & _spans_years(first, second, shared)
            if 2 * spans.sum() > shared.sum() and (len(fields) == 2 or spans.sum() > 2):
                rest = (*fields[: position + 1], *fields[position + 2 :])
                alone = replace(parts, fields=rest, shared=spans)
                if len(rest) == 1:
                    alone = replace(alone, units=frozenset(["year"]))
                found = list(text_readings(alone, horizon))
                for reading in found:
                    yield replace(reading, rank=USUAL if len(spans) > 2 else RARE)
                if long and found and np.ptp(first.values[spans]):
                    _check_fiscal_order(found)
                    return
    if parts.worded and len(fields) == 2 and not fields[1].values.any():  # 2019JJ00
        yield from _single_field(replace(parts, fields=fields[:1]), horizon)
    elif len(fields) == 1 and not fields[0].is_month:
        yield from _single_field(parts, horizon)
    elif len(fields) == 2:
        yield from _two_fields(parts, horizon)
        for split in _day_and_year(parts):
            yield from text_readings(split, horizon)
    elif sum(field.is_month for field in fields) == 2 == len(fields) - 1:
        yield from _month_ranges(parts, horizon)
    elif len(fields) == 3 and parts.units - {"year", "day"} == {"week"}:
        yield from _week_dates(parts, horizon)
    elif len(fields) == 3:
        for order in map("".join, permutations("dmy")):
            for reading in _assemble(order, parts, horizon, RARE):
                named = any(field.is_month for field in fields)
                rank = _ORDERS.get(reading.roles, LESS_USUAL if named else RARE)
                yield replace(reading, rank=rank, telling=True)


def number_readings(numbers: np.ndarray, horizon: Horizon) -> Iterator[Reading]:
    """Read numbers as they stand, as digits alone, and as year.month or month.year."""
    finite = np.isfinite(numbers)
    yield Reading("", numbers, finite, LESS_USUAL)
    if _turn_a_century(numbers):
        years = Field(numbers.astype(np.int64), np.full(len(numbers), 2))
        for reading in _assemble("y", DateFields((years,), finite), horizon, RARE):
            yield replace(reading, exact=False)
    usable = finite & (numbers > 0) & (numbers < 1e14)
    if not usable.any():
        return
    numbers = np.where(usable, numbers, 0)
    whole = numbers.astype(np.int64)
    fraction = numbers - whole
    if not fraction.any():
        widths = np.searchsorted(10 ** np.arange(15, dtype=np.int64), whole, "right")
        parts = DateFields((Field(whole, widths),), usable)
        yield from _packed(parts, horizon, padded=False)
        return
    long = np.median(whole[usable]) >= FIRST_YEAR
    for width in (2, 1) if long else (4, 2, 1):
        scaled = fraction * 10**width
        part = np.rint(scaled).astype(np.int64)
        fields = (
            Field(whole, np.where(whole < 100, 2, 4)),
            Field(part, np.full(len(part), width)),
        )
        # Stata keeps such numbers in single precision.
        parts = DateFields(
            fields, usable & (np.abs(scaled - part) < 2e-7 * numbers * 10**width)
        )
        for reading in _two_fields(parts, horizon):
            if "Y" not in reading.roles:
                yield replace(reading, rank=RARE, telling=False)
            elif (
                FIRST_YEAR <= np.median((whole if long else part)[usable]) <= LAST_YEAR
            ):
                yield replace(reading, telling=False, scale=10.0**-width * long)


def _turn_a_century(numbers: np.ndarray) -> bool:
    """Tell whether the rows count as 98, 99, 0, 1 do, forwards or back."""
    if not 2 < len(numbers) < 100 or numbers.min() != 0 or numbers.max() != 99:
        return False
    steps = np.diff(numbers)
    wrapped = (steps + 50) % 100 - 50
    one_way = (wrapped > 0).all() or (wrapped < 0).all()
    return bool(one_way and (np.abs(steps) == 99).any() and not (steps % 1).any())


def _month_ranges(parts: DateFields, horizon: Horizon) -> Iterator[Reading]:
    """Date labels such as Nov-Jan 2020 by the month that the year belongs to."""
    for left_out in (field for field in parts.fields if field.is_month):
        rest = tuple(field for field in parts.fields if field is not left_out)
        for reading in _two_fields(replace(parts, fields=rest), horizon):
            yield replace(reading, exact=False)


def _week_dates(parts: DateFields, horizon: Horizon) -> Iterator[Reading]:
    """Read ISO's year, week and day of the week, as in 2019-W32-7."""
    day = parts.fields[2].values.astype(np.int64)
    clock = (day - 1) * DAY + (0 if parts.clock is None else parts.clock)
    shared = parts.shared & (day >= 1) & (day <= 7)
    weeks = replace(parts, fields=parts.fields[:2], shared=shared, clock=clock)
    for reading in _assemble("yw", weeks, horizon, USUAL):
        if reading.iso:
            yield replace(reading, telling=True)


def first_fiscal_month(year: np.ndarray, month: np.ndarray) -> int:
    """Return the month at which the rows always change their year, or else 1."""
    turns = np.flatnonzero(year[1:] != year[:-1])
    before, after = month[turns].astype(np.int64), month[turns + 1].astype(np.int64)
    if not len(turns) or (before != before[0]).any() or (after != after[0]).any():
        return 1
    # Within a year, such rows pass between December and January.
    passes = np.abs(np.diff(month.astype(np.int64))) == 11
    if abs(before[0] - after[0]) != 1 or not passes.any():
        return 1
    return int(max(before[0], after[0]))


def _check_fiscal_order(readings: list[Reading]) -> None:
    """Only the order of the rows can show where a year such as 2011-12 starts."""
    steps = (np.diff(pd.unique(x.keys[x.valid])) for x in readings)
    if not any((x > 0).all() or (x < 0).all() for x in steps):
        raise ValueError(
            "The dates are months of years that span two, as in '2011-12 Apr', and are "
            "not in order, so the month that starts a year is unknown. Sort the rows, "
            "or give each month its calendar year."
        )


def _as_fiscal(reading: Reading) -> Iterator[Reading]:
    """Reread months beside a year that starts in April, say, and not in January."""
    months = reading.moments.view("M8[us]").astype("M8[M]").view(np.int64)
    year, month = np.divmod(months[reading.valid], 12)
    first = first_fiscal_month(year, month + 1)
    if first > 1:
        months = months + 12 * (months % 12 + 1 < first)
        moments = months.astype("M8[M]").astype("M8[us]").view(np.int64)
        # Such a year is named for its start in some places, and its end in others.
        yield replace(reading, moments=moments, exact=False, telling=True)


def _spans_years(first: Field, second: Field, shared: np.ndarray) -> np.ndarray:
    """Mark labels such as 1980-81, whose second number only closes the period."""
    years = np.isin(first.widths, (2, 4)) & np.isin(second.widths, (2, 4))
    years &= shared & (second.widths <= first.widths)
    if first.is_month or second.is_month or not years.any():
        return np.zeros(len(shared), bool)
    lengths = (second.values - first.values) % 100
    usual = np.bincount(lengths[years]).argmax()
    return years & (lengths == usual) & (usual <= _LONGEST_SPAN)


def _day_and_year(parts: DateFields) -> Iterator[DateFields]:
    """Cut the digits beside a month's name in two, as in Dec312019."""
    name, (values, widths, _) = sorted(parts.fields, key=lambda x: not x.is_month)
    years = FIRST_YEAR <= np.median(values[parts.shared]) <= LAST_YEAR
    if years and parts.solid:  # Dec1931 may be the last day of 2019
        steps = np.diff(np.unique((12 * values + name.values)[parts.shared]))
        years = len(set(steps.tolist())) < 2
    for size in (2, 4) if name.is_month and not years else ():
        if (widths[parts.shared] > size).all():
            others = np.maximum(widths - size, 1).astype(np.int64)
            for first, last in (
                (others, size + 0 * others),
                (size + 0 * others, others),
            ):
                high, low = np.divmod(values, 10**last)
                cut = Field(high, first), Field(low, last)
                ordered = (name, *cut) if parts.fields[0].is_month else (*cut, name)
                yield replace(parts, fields=ordered)


def _single_field(parts: DateFields, horizon: Horizon) -> Iterator[Reading]:
    field, marked = parts.fields[0], "year" in parts.units
    if marked or parts.worded or parts.units or (field.widths == 4).any():
        years = (field.values >= FIRST_YEAR) & (field.values <= LAST_YEAR)
        if parts.worded or parts.units - {"year"}:
            years &= (field.values >= 1800) & (field.values <= 2100)
        elif marked:
            years |= field.widths == 2
        alone = replace(parts, shared=parts.shared & years)
        for reading in _assemble("y", alone, horizon, USUAL):
            plain = not parts.worded and parts.units <= {"year"}
            yield replace(reading, telling=plain and reading.roles == "Y")
    yield from _packed(parts, horizon, padded=True)


def _two_fields(parts: DateFields, horizon: Horizon) -> Iterator[Reading]:
    marked = [role for role in "mqwhj" if _WORDS[role] in parts.units]
    for role in marked or "mqwhj":
        rank = USUAL if marked or role == "m" else LESS_USUAL
        for order in (f"y{role}", f"{role}y"):
            part = parts.fields[order.index(role)]
            # Months with an annual average run to 13, and are no weeks.
            least = {"w": 14, "j": 54}.get(role, 0) * (not (marked or horizon.few))
            if part.values.max(where=parts.shared, initial=0) < least:
                continue
            for reading in _assemble(order, parts, horizon, rank):
                named = bool(marked) or part.is_month
                varies = part.is_month or len(set(part.values[reading.valid][:99])) > 1
                if not (varies or horizon.few or "Y" in reading.roles):
                    yield replace(reading, rank=RARE)  # names, such as Q1_01
                    continue
                late = order[0] == "y" and "Y" not in reading.roles and not marked
                yield replace(
                    reading,
                    rank=rank + late,
                    telling=named or ("Y" in reading.roles and role == "m"),
                )
                if named and role == "m":
                    yield from _as_fiscal(reading)
    if not marked and not parts.worded:
        for order in ("md", "dm"):
            yield from _assemble(order, parts, horizon, RARE)


def _packed(parts: DateFields, horizon: Horizon, *, padded: bool) -> Iterator[Reading]:
    """Cut digits into fields. Numbers, unlike `padded` text, lose a leading zero."""
    values, widths, _ = parts.fields[0]
    values = values.astype(np.int64)
    counts = np.bincount(widths[parts.shared], minlength=16)
    mostly_years = FIRST_YEAR <= np.median(values) <= LAST_YEAR if counts[4] else False
    for rank, layouts in _PACKED.items():
        for layout in layouts.split():
            size = len(layout)
            lost = (
                0
                if padded or layout[0] == "Y"
                else 1 + (layout[0] == "y") * min(2, size - 2)
            )
            if 2 * counts[size - lost : size + 1].sum() <= counts.sum():
                continue
            if (parts.units or parts.worded) and rank != USUAL:  # names, such as s101
                continue
            if mostly_years and layout not in ("yymm", "yyqq", "yyww"):
                continue
            shared = parts.shared & (widths <= size) & (widths >= size - lost)
            fields = {}
            for role in dict.fromkeys(layout):
                width, after = layout.count(role), size - layout.rindex(role) - 1
                digits = values // 10**after % 10**width
                fields[role] = Field(digits, np.full(len(values), width, np.int8))
            if "Y" in fields and not (padded and layout == "YYYYmmdd"):
                year = fields["Y"].values
                shared &= (year >= FIRST_YEAR) & (year <= LAST_YEAR)
            clock, seconds = parts.clock, {"H": 3600, "M": 60, "S": 1}
            for role in seconds.keys() & fields.keys():
                count = fields.pop(role).values
                shared &= count < (24 if role == "H" else 60)
                clock = (0 if clock is None else clock) + count * seconds[role] * 10**6
            cut = replace(parts, fields=(*fields.values(),), shared=shared, clock=clock)
            order = "".join(fields).lower()
            weeks = fields["w"].values[shared] if "w" in fields else None
            if weeks is not None and weeks.max(initial=0) < 14 and not horizon.few:
                continue
            for reading in _assemble(order, cut, horizon, rank):
                scale = 10 ** (size - 4) if layout[0] == "Y" else 0
                yield replace(reading, telling=rank == USUAL, scale=scale)
    unpadded = counts[5] + counts[6] > counts.sum() / 2 and counts[5] > 0
    if unpadded and not (parts.units or parts.worded):  # as in 20151 to 201512
        years, months = np.divmod(values, np.where(widths == 6, 100, 10))
        shared = parts.shared & (years >= FIRST_YEAR) & (years <= LAST_YEAR)
        cut = DateFields(
            (Field(years, 0 * widths + 4), Field(months, widths - 4)), shared
        )
        for order in ("ym", "yw") if months.max() > 13 else ("ym",):
            yield from _assemble(order, cut, horizon, LESS_USUAL)


def _assemble(
    order: str, parts: DateFields, horizon: Horizon, rank: int
) -> Iterator[Reading]:
    """Give the fields the roles in `order`, unless few labels then make a date."""
    fields = dict(zip(order, parts.fields, strict=True))
    valid = parts.shared.copy()
    for role, field in fields.items():
        if field.is_month and role != "m":
            return
        if role == "y":
            valid &= (field.widths == 4) | (field.widths == 2)
        else:
            valid &= (field.values >= 1) & (field.values <= _MOST[role])
            valid &= field.widths <= 2 + (role == "j")
        if 5 * np.count_nonzero(valid) < 2 * np.count_nonzero(parts.shared):
            return
    if not valid.any():
        return
    stand_in, whole = int(valid.argmax()), valid.all()
    number = {
        role: field.values
        if whole
        else np.where(valid, field.values, field[0][stand_in])
        for role, field in fields.items()
    }
    year, exact = number.get("y"), False
    if year is None:
        if 2 * np.count_nonzero(np.diff(number["m"])) >= len(valid) - 1:
            return  # a month apart, so the other number is the year
        year = _years_unwritten(number["m"], number["d"])
    elif (short := valid & (fields["y"].widths == 2)).any():
        if parts.worded and not any(field.is_month for field in parts.fields):
            return
        year, exact = _with_centuries(year, short, valid, horizon)
    else:
        order, exact = order.replace("y", "Y"), True
    for iso in (True, False) if "w" in number else (True,):
        days, real = _days(year, number, iso)
        moments = days * DAY
        if parts.clock is not None:
            moments += parts.clock
        yield Reading(
            order, moments, valid & real, rank, False, exact, parts.offsets, iso=iso
        )


def _month_starts(year: Ints, month: Any, ahead: int = 0) -> tuple[Ints, Ints]:
    """Return the day on which each month starts, and the days in `ahead` months."""
    months = (year - 1970) * 12 + (month - 1)
    lowest = int(months.min())
    every = np.arange(lowest, months.max() + ahead + 1).astype("M8[M]")
    starts = every.astype("M8[D]").astype(np.int64)
    months -= lowest
    lengths = starts[ahead:] - starts[: len(starts) - ahead]
    return starts.take(months), lengths.take(months)


def _days(year: Ints, number: dict[str, Ints], iso: bool) -> tuple[Ints, Any]:
    """Return the first day of each period, and whether the calendar has it."""
    if "d" in number or "j" in number:
        day = number.get("d", number.get("j", 0))
        first, length = _month_starts(
            year, number.get("m", 1), 1 if "d" in number else 12
        )
        return first + (day - 1), day <= length
    if "w" in number:
        first, length = _month_starts(year, 1, 12)
        if not iso:  # as in Stata, whose 52nd week runs to the end of the year
            return first + 7 * (number["w"] - 1), True
        # An ISO week belongs to the year of its Thursday, which day 0 was.
        thursday = first + -first % 7 + 7 * (number["w"] - 1)
        return thursday - 3, thursday < first + length
    month: Any = 1
    for role in number.keys() & set("hqm"):
        month = (number[role] - 1) * (12 // _MOST[role]) + 1
    return _month_starts(year, month)[0], True


def _years_unwritten(month: Ints, day: Ints) -> Ints:
    """Count a new year wherever the rows pass from its end to its start, or back."""
    steps = np.diff(month, prepend=month[0])
    years: Any = np.cumsum(steps < -6) - np.cumsum(steps > 6)
    leap = (month == 2) & (day == 29)
    return years + (2000 - years[leap.argmax()] if leap.any() else 2001)


def _with_centuries(
    year: Ints, short: np.ndarray, valid: np.ndarray, horizon: Horizon
) -> tuple[Ints, bool]:
    """Keep the years together, and as late as they can be without being the future."""
    year = year.astype(np.int64)
    if (long := valid & ~short).any():
        middle = int(np.median(year[long]))
        return np.where(
            year < 100, middle + (year - middle + 50) % 100 - 50, year
        ), True
    steps = (np.diff(year[valid]) + 50) % 100 - 50
    if (steps >= 0).all() or (steps <= 0).all():
        year[valid] = year[valid][0] + np.append(0, np.cumsum(steps))
        year[~valid] = year[valid][0]
    else:
        written = np.flatnonzero(np.bincount(year))
        widest = np.diff(written, prepend=written[-1] - 100).argmax()
        year += 100 * (year < written[widest])
    observed = valid if horizon.observed is None else valid & horizon.observed
    seen = year[observed] if observed.any() else year
    now = horizon.year or date.today().year
    shift = (now - seen.max()) // 100 * 100
    # Years on both sides of today may be a projection, or a century old.
    doubtful = horizon.year is None and np.median(seen) + shift + 100 <= now
    return year + shift, not doubtful
