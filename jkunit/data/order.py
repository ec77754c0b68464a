"""Stage three: put rows in time order, and notice dates that repeat or are absent."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from jkunit.base.arrays import Ints
from jkunit.base.messages import format_label, warn
from jkunit.data.date_choice import are_row_numbers
from jkunit.data.date_words import names_time, names_unit
from jkunit.data.dates import count_steps, looks_like_years, off_step
from jkunit.data.labels import DATED, Times, as_dates, possible_dates, read_times
from jkunit.data.levels import name_parts_of_year, single_level

MOST_HEADER_ROWS = 5
_MOST_YEARS = 250
_ANNUAL = re.compile(r"\d{4}\W*(M?13|Q0?5|S03|annual.*|year|av(g|erage).*|total)", re.I)
_GAP, _GAP_IN_UNEVEN_TIMES = 1.5, 25  # in usual steps


def skip_advice(first: int, last: int) -> str:
    """Say how to leave out the rows from `first` to `last`, counted from 0."""
    lines = range(first + 1, last + 2)
    shown = list(lines) if len(lines) <= MOST_HEADER_ROWS else lines
    return f"give read_csv skiprows={shown}, counting the header as line 0"


def check_dated(times: Times, written: pd.Index, blank: np.ndarray, name: str) -> Ints:
    """Return the rows that have a date. Only `blank` rows, such as footers, may not."""
    undated = np.asarray(times.labels.isna())
    dated, lost = np.flatnonzero(~undated), undated & ~blank
    if not lost.any():
        return dated
    row = int(lost.argmax())
    label = written[row]
    shown = repr(label) if isinstance(label, str) else format_label(label)
    if pd.isna(label):
        fault = f"'{name}' has a value without a date, at row {row}."
        advice = "Fill in the date or remove the row."
    else:
        fault = (
            f"'{name}' has the label {shown} at row {row}, which is not a date of the "
            "same form as the others."
        )
        advice = "Correct or remove the row, or convert the dates with pd.to_datetime."
    if _ANNUAL.fullmatch(format_label(label).strip()):
        advice = (
            "It marks an annual average, not a period of its own. Remove all such "
            "rows, as in data[data['period'] != 'M13']."
        )
    elif len(dated) and row < dated[0] <= MOST_HEADER_ROWS:
        advice += (
            " If it is a row of units, codes or tickers under the header, "
            f"{skip_advice(0, int(dated[0]) - 1)}."
        )
    elif len(dated) and row > dated[-1]:
        advice += (
            " If it starts another table, such as annual figures under monthly ones, "
            f"{skip_advice(int(dated[-1]) + 1, len(undated) - 1)}."
        )
    raise ValueError(f"{fault} {advice}")


def time_order(
    index: pd.Index, blank: np.ndarray, name: str, *, explicit: bool = False
) -> tuple[pd.Index, Ints | None]:
    """Return one series' labels in time order, and its rows (None if unmoved)."""
    if isinstance(index, pd.MultiIndex):
        index, joined = single_level(index, name)
        explicit |= joined
    if _evenly_spaced(index):
        return index, None
    times = read_times(index, explicit=explicit, observed=~blank)
    if times.keys is None:
        times = _without_dates(times, name)
    labels, keys = times.labels, times.keys
    if keys is None or (not labels.hasnans and (keys[1:] > keys[:-1]).all()):
        return labels, None
    given = check_dated(times, index, blank, name)
    rows = given[np.argsort(keys[given], kind="stable")]
    repeats = np.flatnonzero(keys[rows[1:]] == keys[rows[:-1]])
    if repeats.size:
        raise ValueError(
            f"'{name}' has duplicate dates: {format_label(labels[rows[repeats[0]]])} "
            "occurs more than once. Keep one row for each date. If this is a panel, "
            "select one unit, or use jkunit.screen or FractionalPanel. If another "
            "column has the month or quarter, name both, as in time=['year', 'month']."
        )
    stray = stray_label(times.dates[given], keys[given])
    if stray is not None:
        raise stray_error(name, index[given[stray]], int(given[stray]))
    return whole_if_possible(labels[rows], labels), rows


def whole_if_possible(kept: pd.Index, labels: pd.Index) -> pd.Index:
    """Undo the floats that a blank row made of integer `labels`."""
    if kept.dtype.kind == "f" and labels.hasnans and not (kept % 1).any():
        return kept.astype(np.int64)
    return kept


def _without_dates(times: Times, name: str) -> Times:
    """Row order stands for labels that are no dates, unless they tell against it."""
    labels = times.labels
    if labels.dtype.kind == "b":
        return times
    if labels.dtype.kind not in "iuf":
        if len(labels) and re.search(r"\d;-?\d+$", str(labels[0])):
            raise ValueError(
                f"'{name}' has labels such as {labels[0]!r}, so the file was split at "
                "its decimal commas. Give read_csv sep=';', decimal=','."
            )
        _refuse_stacked_units(labels, name)
        return times
    numbers = labels.to_numpy()
    if (numbers[1:] > numbers[:-1]).all():
        return times
    known = labels.dropna()
    named, falls = names_time(labels.name), np.count_nonzero(np.diff(known * 1.0) < 0)
    # One of them may be mistyped.
    years = looks_like_years(known.sort_values()[1:-1] if len(known) > 9 else known)
    if years and falls:
        steps = count_steps(known.unique().sort_values())
        sure, one_way = named or not known.is_unique, not 1 < falls < len(known) - 2
        if not (sure or one_way) and off_step(steps).any():
            return times
        if not sure and stray_label(known, known.to_numpy()) is None:
            warn(
                f"The labels of '{name}' look like years but are not ascending, so the "
                "rows were put in order by them. To confirm that, use .sort_index(). "
                "To keep the order given, use .reset_index(drop=True)."
            )
        return replace(times, keys=numbers)
    # The months of a fiscal year fall back once.
    if named and known.is_unique and falls > 1:
        return replace(times, keys=numbers)
    if not (years or named):
        blocks = 1 + np.count_nonzero(numbers[1:] != numbers[:-1])
        if names_unit(labels.name) or 3 * blocks <= len(numbers):
            _refuse_stacked_units(labels, name)
    return times


def _refuse_stacked_units(labels: pd.Index, name: str) -> None:
    try:
        distinct = labels.unique().dropna()
    except TypeError:
        return
    if not 1 < len(distinct) <= labels.notna().sum() / 3 or names_time(labels.name):
        return
    if not name_parts_of_year(distinct):
        raise ValueError(
            f"'{name}' looks like a stacked panel: its index has {len(distinct):,} "
            f"labels, such as '{format_label(distinct[0])}', that occur more than "
            "once. Select one unit, pass .groupby(level=0) to jkunit.screen, or give "
            "a panel model entity=y.index. If it is one series, use "
            ".reset_index(drop=True)."
        )


def stray_label(dates: pd.Index, keys: np.ndarray) -> int | None:
    """Find the one row out of sequence, if sorting would not mend the calendar."""
    falls = keys[1:] < keys[:-1]
    if 2 * falls.sum() > len(falls):
        falls = ~falls
    if len(keys) < 6 or falls.sum() != 1 or dates.dtype.kind not in "iufmMO":
        return None
    if dates.dtype.kind == "O" and not isinstance(dates, DATED):
        return None
    order = np.argsort(keys)
    places, steps = np.argsort(order), count_steps(dates[order])
    gaps = np.concatenate([[np.inf], steps, [np.inf]]) > _GAP
    even = off_step(steps).mean() < 0.5
    for row in (int(falls.argmax()), int(falls.argmax()) + 1):
        others, place = np.diff(np.delete(keys, row)), places[row]
        if not ((others > 0).all() or (others < 0).all()):
            continue
        inner = even and 0 < row < len(keys) - 1
        hole = inner and gaps[max(places[row - 1], places[row + 1])]
        if place in (0, len(keys) - 1):
            reach = steps[min(place, len(steps) - 1)]
            if hole or reach > (3 if even else _GAP_IN_UNEVEN_TIMES):
                return row
        # It left a hole where it stood, and has no place where it went.
        elif hole and off_step(steps[place - 1 : place + 1]).any():
            return row
    return None


def stray_error(name: str, label: object, row: int) -> ValueError:
    return ValueError(
        f"'{name}' has the date {format_label(label)} at row {row}, far out of "
        "sequence with the rows around it. It is likely a typing error: correct it. "
        "If it is right, sort the rows by date first."
    )


def warn_of_irregular_dates(labels: pd.Index, name: str) -> None:
    """Warn of years out of order, or of periods absent."""
    if len(labels) < 3 or _evenly_spaced(labels):
        return
    dates = as_dates(labels)
    if not isinstance(dates, DATED):
        if dates.dtype.kind not in "iuf":
            return
        years, backwards = looks_like_years(dates), np.diff(dates.to_numpy(float)) <= 0
        if years and backwards.any():
            warn(
                f"The labels of '{name}' look like years but are not ascending, "
                f"first at {format_label(labels[int(backwards.argmax()) + 1])}. The "
                "rows were used in the order given. To order them by year, use "
                ".sort_index(), or from_formula with time=."
            )
        if backwards.any() and not years:
            _warn_if_ends_of_years(labels, name)
        # Holes in the row numbers are what any filter leaves.
        counts = labels.name is not None and not str(labels.name).startswith("Unnamed")
        if backwards.any() or dates.hasnans:
            return
        # Codes, such as 541231 and 551231, keep a step that no filter leaves.
        coded = (
            np.diff(dates).min() >= 100 and off_step(count_steps(dates)).mean() < 0.2
        )
        if not (years or counts or coded):
            return
    steps = count_steps(dates)
    even = 2 * np.count_nonzero(off_step(steps)) <= len(steps)
    whole = not (steps % 1).any()
    gaps = steps > (_GAP if even or whole else _GAP_IN_UNEVEN_TIMES)
    if gaps.any():
        row = int(gaps.argmax())
        warn(
            f"'{name}' has whole periods absent, first the gap between "
            f"{format_label(labels[row])} and {format_label(labels[row + 1])}. The "
            "rows on each side were taken as consecutive. Supply the missing rows, or "
            "use a stretch without gaps."
        )


def _warn_if_ends_of_years(labels: pd.Index, name: str) -> None:
    """Row numbers such as 122019, 122018 may as well be a date in each year."""
    if (
        len(labels) > _MOST_YEARS
        or labels.min() < 10_000
        or not are_row_numbers(labels)
    ):
        return
    now = pd.Timestamp.now().year
    for dates in possible_dates(labels, now):
        if not isinstance(dates, DATED) or dates.hasnans or not dates.year.is_unique:
            continue
        if isinstance(dates, pd.PeriodIndex):
            ends = dates.month.isin([1, 12]) | (dates.freqstr != "M")
        else:
            ends = dates.is_year_start | dates.is_year_end
        if (
            ends.all()
            and now - _MOST_YEARS <= dates.year.min() <= dates.year.max() <= now
        ):
            warn(
                f"The labels of '{name}', such as {labels[0]}, were taken for row "
                "numbers, and the rows used in the order given. If they are dates, use "
                ".sort_index(). If not, .reset_index(drop=True) ends this warning."
            )
            return


def _evenly_spaced(labels: pd.Index) -> bool:
    """Tell at a glance that dates or numbers ascend with no gap, as most do."""
    if isinstance(labels, pd.RangeIndex):
        return labels.step > 0
    if isinstance(labels, pd.DatetimeIndex) and labels.freq is not None:
        return labels.freq.n > 0
    if isinstance(labels, DATED):
        ticks = labels.asi8
    elif isinstance(labels.dtype, np.dtype) and labels.dtype.kind in "if":
        ticks = labels.to_numpy()
    else:
        return False
    if len(ticks) < 3 or not ticks[0] < ticks[1] < ticks[-1] < np.inf:
        return False
    steps = ticks[1:] - ticks[:-1]
    shortest, longest = steps.min(), steps.max()
    if longest == 89 and shortest == 1 and not isinstance(labels, DATED):  # 201912
        return bool((steps == np.where(ticks[:-1] % 100 == 12, 89, 1)).all())
    return bool(shortest > 0 and longest < 1.2 * shortest)
