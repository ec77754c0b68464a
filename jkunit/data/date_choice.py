"""Choose among the readings of labels by the calendar that each makes of them.

The right reading leaves few labels unread, keeps a regular step, and usually finds
the rows already running one way. Custom decides only where the evidence does not.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from jkunit.data.date_readings import RARE, Reading
from jkunit.data.date_words import names_rows
from jkunit.data.dates import DAY, date_steps, number_steps, off_step

_MOST_BREAKS = 0.15  # the share of steps that a regular calendar may miss
_LEAST_COVER = 0.75  # the share of its span that it fills
_LEAST_COVER_OF_NUMBERS = 0.2  # below this, numbers are a code rather than a count
_MOST_ROWS = 10**7  # larger numbers are dates sooner than row numbers


@dataclass(frozen=True)
class _Evidence:
    reading: Reading
    unread: int
    breaks: int  # steps between the sorted dates that are not the usual one
    steps: int
    cover: float
    reversals: int  # steps between the rows, as given, that go against the rest

    @property
    def faults(self) -> int:
        return self.unread + self.breaks

    @property
    def even(self) -> bool:
        return self.breaks <= _MOST_BREAKS * self.steps

    @property
    def regular(self) -> bool:
        return self.even and self.cover >= _LEAST_COVER

    @property
    def one_way(self) -> bool:
        return self.reversals <= (self.steps > 5)  # allowing for a typing error

    @property
    def merit(self) -> tuple[int, int, int]:
        return self.faults, min(self.reversals, 2), self.reading.rank


def _weigh(reading: Reading) -> _Evidence:
    keys = pd.unique(reading.keys[reading.valid])
    falls = int(np.count_nonzero(keys[1:] < keys[:-1]))
    if reading.roles:
        steps = date_steps(np.unique(reading.moments[reading.valid]))
    else:
        steps = number_steps(np.sort(keys))
    return _Evidence(
        reading,
        unread=len(reading.valid) - int(np.count_nonzero(reading.valid)),
        breaks=int(np.count_nonzero(off_step(steps))),
        steps=len(steps),
        cover=len(steps) / steps.sum() if len(steps) else 1.0,
        reversals=min(falls, len(keys) - 1 - falls),
    )


def choose(readings: list[Reading], labels: pd.Index, explicit: bool) -> Reading | None:
    """Return the reading that the labels bear out, or None if they are no times.

    Labels that the user named as times, being `explicit`, need less proof.
    """
    if len(readings) == 1 and readings[0].telling and readings[0].exact:
        return readings[0]
    weighed = [_weigh(reading) for reading in readings]
    # A gap in a sound reading is likelier than a rare form with labels left unread.
    sound = [
        x.unread
        for x in weighed
        if x.even
        and x.reading.rank < RARE
        and (x.reading.roles or x.cover > _LEAST_COVER_OF_NUMBERS)
    ]
    if sound:
        weighed = [
            x for x in weighed if x.reading.rank < RARE or x.unread <= min(sound)
        ]
    pool = [x for x in weighed if x.regular]
    if not pool:
        pool = _likelier([x for x in weighed if _credible(x, explicit)])
        fewest = min((x.unread for x in pool), default=0)
        # A few typing errors must not hand the labels to a reading with no calendar.
        even = [x for x in pool if x.even and x.reading.roles and x.one_way]
        least = min((x.faults for x in pool if x.unread == fewest), default=0)
        pool = [x for x in pool if x.unread == fewest] + [
            x for x in even if x.unread > fewest and 2 * x.faults < least
        ]
    if not pool:
        return None
    pool.sort(key=lambda x: x.merit)
    best = (
        pool[0] if not pool[0].faults else next((x for x in pool if x.one_way), pool[0])
    )
    if not (best.reading.roles or explicit):
        if not _may_be_dates(best, pool, labels):
            return None
        chosen = choose([x.reading for x in pool if x is not best], labels, explicit)
        return chosen and replace(chosen, exact="Y" in chosen.roles)
    for rival in pool:
        if rival is not best and _contests(rival, best):
            if not _sort_alike(best.reading, rival.reading):
                raise _ambiguous(best.reading, rival.reading, labels)
            if rival.merit == best.merit and _other_days(best.reading, rival.reading):
                return replace(best.reading, exact=False)
    if not best.one_way:
        _check_proves_order(best, labels)
    if (years := _as_years(best, pool)) is not None:
        return replace(years, exact=False)
    return best.reading


def are_row_numbers(labels: pd.Index) -> bool:
    """Tell the index that sorting or filtering a table leaves, in whatever order."""
    if labels.dtype.kind not in "iu" or not names_rows(labels.name):
        return False
    last = int(labels.max())
    return last < _MOST_ROWS and last - int(labels.min()) < 10 * len(labels)


def _as_years(best: _Evidence, pool: list[_Evidence]) -> Reading | None:
    """Find that days of one month, as 08.12.31 to 19.12.31, are as well years' ends."""
    days = best.reading
    if not {"y", "d"} <= set(days.roles) or np.ptp(days.moments) >= 31 * DAY:
        return None
    for rival in pool:
        reading = rival.reading
        if "d" in reading.roles and rival.faults <= best.faults + 1:
            dates = pd.DatetimeIndex(reading.moments[reading.valid].view("M8[us]"))
            ends = (dates.is_month_start | dates.is_month_end).all()
            usual = reading.rank < RARE or reading.rank == days.rank
            if ends and usual and dates.year.is_unique and _sort_alike(days, reading):
                return reading
    return None


def _may_be_dates(counter: _Evidence, pool: list[_Evidence], labels: pd.Index) -> bool:
    """Judge labels such as 31122019, as regular for a counter as they are for dates."""
    twins = [x.reading for x in pool if x.reading.roles and x.faults == counter.faults]
    numbers = counter.reading.keys[counter.reading.valid]
    if not twins or are_row_numbers(labels):
        return False
    if not counter.regular:
        return "Y" in twins[0].roles and bool(numbers.max() >= 100_000)
    numeric = labels.dtype.kind in "iuf"
    if (numbers[1:] > numbers[:-1]).all() and (numeric or numbers.max() < 10_000):
        return False
    # Rows are not numbered in fractions, so 12.99 down to 1.99 are months.
    if (numbers % 1).any() or not _sort_alike(twins[0], counter.reading):
        return True
    if not numeric or numbers.max() < 10_000:
        return bool(numbers.max() >= 10_000)
    if "Y" not in twins[0].roles or numbers.max() < 100_000:
        raise ValueError(
            f"The labels, such as {_shown(labels[0])}, are not ascending, and may be "
            f"dates ({twins[0].describe()}) or row numbers. For dates use "
            ".sort_index(), and for row numbers .reset_index(drop=True)."
        )
    return True


def _credible(evidence: _Evidence, explicit: bool) -> bool:
    """Tell whether a reading that gives no regular calendar is still in the running."""
    reading = evidence.reading
    if not reading.roles or (reading.telling and reading.rank < RARE):
        return True
    if reading.telling and evidence.one_way and not evidence.unread:
        return True
    return evidence.even and (evidence.one_way or (explicit and reading.rank < RARE))


def _likelier(pool: list[_Evidence]) -> list[_Evidence]:
    """Thin out readings of which none gives a regular calendar."""
    dated = [x for x in pool if x.reading.telling and not x.unread]
    if any("Y" in x.reading.roles for x in dated):
        return [x for x in pool if x.reading.roles]
    if len(dated) < 2 or dated[0].steps < 20:
        return pool
    # Days of the month, taken for years, scatter the dates over three decades.
    shortest = min(np.ptp(x.reading.moments) for x in dated)
    return [
        x
        for x in pool
        if x.even or x.one_way or np.ptp(x.reading.moments) <= 3 * shortest
    ]


def _contests(rival: _Evidence, best: _Evidence) -> bool:
    if best.one_way:
        alike = rival.reading.rank == best.reading.rank and rival.faults <= best.faults
        return alike and (rival.reversals <= best.reversals or not best.regular)
    return rival.faults <= 2 * best.faults or not best.regular


def _sort_alike(one: Reading, other: Reading) -> bool:
    both = one.valid & other.valid
    first, second = (np.argsort(x.keys[both], kind="stable") for x in (one, other))
    return np.array_equal(first, second)


def _other_days(one: Reading, other: Reading) -> bool:
    daily = "d" in one.roles and "d" in other.roles
    return daily and bool((one.moments != other.moments)[one.valid].any())


def _ambiguous(one: Reading, other: Reading, labels: pd.Index) -> ValueError:
    row = int((one.valid & other.valid & (one.keys != other.keys)).argmax())
    if {one.roles.lower(), other.roles.lower()} == {"dmy", "mdy"}:
        ways, advice = "day-first or month-first", "dayfirst=True) or dayfirst=False"
    else:
        ways = f"as {one.describe()} or as {other.describe()}"
        advice = "format=...), which says what they mean"
    return ValueError(
        f"Dates such as {_shown(labels[row])} can be read {ways}, and sort differently "
        f"each way. Convert them with pd.to_datetime(..., {advice}."
    )


def _check_proves_order(best: _Evidence, labels: pd.Index) -> None:
    """Refuse to sort rows by labels that may not rise with time."""
    reading = best.reading
    example = _shown(labels[int(reading.valid.argmax())])
    if not reading.roles and best.cover < _LEAST_COVER_OF_NUMBERS and best.breaks > 2:
        raise ValueError(
            f"The times, such as {example}, are not in order, and sorted as numbers "
            "they keep no regular step. If they are dates, convert them with "
            "pd.to_datetime(..., format=...). If not, sort the rows first."
        )
    ends = reading.keys[reading.valid].min(), reading.keys[reading.valid].max()
    if not reading.roles and ends == (0, 99) and best.breaks == 1 and best.cover < 0.9:
        raise ValueError(
            f"The times, such as {example}, are not in order, and may be years on both "
            "sides of 2000. Write the years with four digits, or sort the rows first."
        )
    years = reading.moments[reading.valid].astype("M8[us]").astype("M8[Y]")
    if "y" in reading.roles and len(np.unique(years)) >= 100:
        raise ValueError(
            f"The dates, such as {example}, have two-digit years that fill a whole "
            "century, and are not in order. Write the years with four digits."
        )
    if reading.roles and "y" not in reading.roles.lower():
        raise ValueError(
            f"The dates, such as {example}, have no year and are not in order. Add "
            "the year."
        )


def _shown(label: Any) -> str:
    return repr(label.item() if isinstance(label, np.generic) else label)
