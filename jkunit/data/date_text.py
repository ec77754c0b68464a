"""Read dates that are written as text, judging the form from the whole column."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_YEAR = r"(?P<year>\d{4})"
_ANY_YEAR = r"(?P<year>\d{4}|\d{2})"
_MONTH = r"(?P<month>\d{1,2})"
_NAME = rf"(?P<month>{_MONTHS})[a-z]*\.?"
_DAY = r"(?P<day>\d{1,2})"
_QUARTER = r"q(?P<quarter>[1-4])"
_CLOCK = r"(?:[ t](?P<clock>\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?)(?: ?(?P<noon>[ap])m)?)?"

_FORMS = [
    re.compile(f"^{pattern}$")
    for pattern in (
        rf"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}{_CLOCK}",
        rf"{_YEAR}(?P<month>[01]\d)(?P<day>[0-3]\d)",
        rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]{_ANY_YEAR}{_CLOCK}",
        rf"{_DAY}[-. ]*{_NAME}[-, ]*{_ANY_YEAR}{_CLOCK}",
        rf"{_NAME} {_DAY},? {_YEAR}{_CLOCK}",
        rf"{_YEAR}[-:/ ]?{_QUARTER}",
        rf"{_QUARTER}[-/ ]?{_YEAR}",
        rf"{_YEAR}(?:[-/]|[-: ]?m){_MONTH}",
        rf"{_YEAR}:(?P<part>\d\d?)",
        rf"{_MONTH}[-/]{_YEAR}",
        rf"{_NAME}[-/ ]?{_ANY_YEAR}",
        rf"{_YEAR}[-/ ]?{_NAME}",
    )
]
_ZONED = re.compile(r"\d{4}-\d\d-\d\d[ t][\d:.]+ ?(z|[-+]\d\d:?\d\d)")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_LAST_SHORT_YEAR = 49  # two-digit years from here to 68 could be of either century


def parse_date_text(labels: pd.Index) -> tuple[pd.Index, np.ndarray] | None:
    """Return the labels as dates, and keys that sort them; None if they are not dates.

    A label that does not share the column's form becomes missing. Dates that sort
    alike day-first and month-first, with neither more regular, stay as text.
    """
    codes, distinct = pd.factorize(labels)
    text = pd.Series(np.asarray(distinct, object)).map(_tidy).astype(object)
    parsed = _parse_distinct(text)
    if parsed is None:
        return None
    dates, settled = parsed
    dates = dates.take(codes, allow_fill=True, fill_value=np.nan)
    keys = pd.factorize(dates, sort=True)[0]
    return (dates.rename(labels.name) if settled else labels.where(keys >= 0)), keys


def _tidy(label: object) -> str:
    return " ".join(str(label).lower().split())


def _parse_distinct(text: pd.Series) -> tuple[pd.Index, bool] | None:
    probe = text.iloc[:: max(1, len(text) // 200)].tolist()

    def share(match: Callable[[str], object]) -> float:
        return sum(bool(match(item)) for item in probe) / max(1, len(probe))

    if share(_ZONED.fullmatch) > 0.5:
        zoned = pd.to_datetime(
            text.str.upper(), format="ISO8601", utc=True, errors="coerce"
        )
        return pd.Index(zoned), True
    form = max(_FORMS, key=lambda form: share(form.match))
    if share(form.match) > 0.5:
        return _assemble(text.str.extract(form), text)
    if share(_NUMBER.fullmatch) > 0.5:
        return pd.Index(pd.to_numeric(text, errors="coerce").astype(float)), True
    if sum(share(form.match) for form in _FORMS) > 0.5:
        raise ValueError(
            f"The dates, from {text.iloc[0]!r} on, are written in several forms. "
            "Convert them with pd.to_datetime first."
        )
    return None


def _assemble(parts: pd.DataFrame, text: pd.Series) -> tuple[pd.Index, bool]:
    year = _full_years(parts["year"], text)
    if "part" in parts:
        quarterly = pd.to_numeric(parts["part"]).max() <= 4
        parts = parts.rename(columns={"part": "quarter" if quarterly else "month"})
    if "quarter" in parts:
        return _periods(year, pd.to_numeric(parts["quarter"]), "Q", 4), True
    if "first" in parts:
        first, second = pd.to_numeric(parts["first"]), pd.to_numeric(parts["second"])
        day_first = _timestamps(year, second, first, parts)
        return _settle(day_first, _timestamps(year, first, second, parts), text)
    numbers = {name: str(number) for number, name in enumerate(_MONTHS.split("|"), 1)}
    month = pd.to_numeric(parts["month"].map(lambda item: numbers.get(item, item)))
    if "day" in parts:
        return _timestamps(year, month, pd.to_numeric(parts["day"]), parts), True
    return _periods(year, month, "M", 12), True


def _full_years(written: pd.Series, text: pd.Series) -> pd.Series:
    year = pd.to_numeric(written)
    doubtful = (year > _LAST_SHORT_YEAR) & (year < 69)
    if doubtful.any():
        raise ValueError(
            f"The date {text[doubtful].iloc[0]!r} has a two-digit year, which leaves "
            "its century in doubt. Write the years with four digits."
        )
    return year + np.select([year < 69, year < 100], [2000, 1900], 0)


def _periods(year: pd.Series, part: pd.Series, freq: str, per_year: int) -> pd.Index:
    valid = part.between(1, per_year).to_numpy()
    ordinals = ((year - 1970) * per_year + part - 1).fillna(0).to_numpy(np.int64)
    return pd.PeriodIndex.from_ordinals(ordinals, freq=freq).where(valid)


def _timestamps(
    year: pd.Series, month: pd.Series, day: pd.Series, parts: pd.DataFrame
) -> pd.Index:
    fields = pd.DataFrame({"year": year, "month": month, "day": day})
    dates = pd.to_datetime(fields.fillna(0).astype(int), errors="coerce")
    if "clock" in parts and parts["clock"].notna().any():
        clock = parts["clock"].map(_with_seconds)
        elapsed = pd.to_timedelta(clock, errors="coerce")
        half_day = pd.Timedelta(hours=12)
        elapsed = elapsed.where(parts["noon"].isna(), elapsed % half_day)
        dates = dates + elapsed + (parts["noon"] == "p").astype(int) * half_day
    return pd.Index(dates)


def _with_seconds(clock: object) -> str:
    if not isinstance(clock, str):
        return "0:00:00"
    return clock if clock.count(":") == 2 else f"{clock}:00"


def _settle(
    day_first: pd.Index, month_first: pd.Index, text: pd.Series
) -> tuple[pd.Index, bool]:
    unread = day_first.isna(), month_first.isna()
    if not np.array_equal(*unread) or day_first.equals(month_first):
        return (day_first if unread[0].sum() <= unread[1].sum() else month_first), True
    one_way, other_way = day_first.argsort(), month_first.argsort()
    if not np.array_equal(one_way, other_way):
        example = text[np.asarray(day_first != month_first)].iloc[0]
        raise ValueError(
            f"Dates such as {example!r} can be read day-first or month-first, and "
            "sort differently each way. Convert them with "
            "pd.to_datetime(..., dayfirst=True) or dayfirst=False."
        )
    # First days of months, misread, are a few days in each January.
    by_day, by_month = _unevenness(day_first), _unevenness(month_first)
    settled = max(by_day, by_month) > 2 * min(by_day, by_month)
    return (day_first if by_day < by_month else month_first), settled


def _unevenness(dates: pd.Index) -> float:
    gaps = np.diff(np.unique(dates.dropna().asi8))
    return float(gaps.max() / gaps.min()) if gaps.size else 1.0
