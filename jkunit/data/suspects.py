"""Notice numbers that are no observations: placeholders, codes and rounded lines.

Each test starts from a series' extremes or its first few values, so that a clean
series costs next to nothing.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from jkunit.base.arrays import Floats, Ints
from jkunit.base.messages import format_label, warn

_FEWEST = 10  # other values, to judge one against
_FEWEST_ON_A_LINE = 20
_MOST_EXAMINED = 100  # of the series of one table
_SMALL_CODES = frozenset(range(1, 10))
_OPENING = 30  # the changes that a first value is compared with


def _list_placeholders() -> frozenset[float]:
    codes = {
        sign * float(f"{digit * whole}.{digit * places}")
        for sign in (1, -1)
        for digit in "789"
        for whole in range(1, 11)
        for places in range(7)
        if whole + places > (1 if digit == "9" else 2)
    }
    codes -= {9.9, -9.9}
    codes |= {-9, -98, -998, -997, -9998, -77, -88, -32767, -32768, -2147483648}
    codes |= {-999.25, 9.96921e36, 9.969209968386869e36}  # of well logs and netCDF
    codes |= {sign * size for sign in (1, -1) for size in (1e20, 1e30, 1e36, 9.99e33)}
    return frozenset(codes | {float(np.float32(code)) for code in codes})


_CODES = _list_placeholders()
_PLACEHOLDERS = _CODES | {0.0, -1.0}
_SORTED = np.array(sorted(_PLACEHOLDERS))


def check_series(
    values: Floats, lowest: float, highest: float, name: str, labels: Any
) -> None:
    """Refuse a rounded line, and warn of placeholders or of a wild first value."""
    if len(values) <= _FEWEST:
        return
    first, second, third, fourth = values[:4].tolist()
    if first in (lowest, highest) and is_rounded_line(values):
        raise rounded_line_error(name)
    doubt = None
    if lowest in _PLACEHOLDERS or highest in _PLACEHOLDERS:
        doubt = describe_placeholders(values, name, labels)
    if not doubt and abs(first - second) > 3 * max(
        abs(second - third), abs(third - fourth)
    ):
        doubt = _describe_first_value(values, name, labels)
    if doubt:
        warn(doubt)


def beyond_doubt(table: Floats) -> np.ndarray:
    """Tell at once in which rows, each a series, `check_series` would find nothing."""
    count = table.shape[1]
    if count <= _FEWEST:
        return np.ones(len(table), bool)
    lowest, highest = table.min(axis=1), table.max(axis=1)
    with np.errstate(invalid="ignore", over="ignore"):
        changes = np.abs(np.diff(table[:, : _FEWEST + 1]))
        wild = changes[:, 0] > 3 * changes[:, 1:].max(axis=1)
        rise, rows = table[:, -1:] - table[:, :1], np.array(_rows_to_try(count))
        bends = table[:, rows] - table[:, :1] - rise * rows / (count - 1)
        straight = (np.abs(bends) <= np.abs(rise) / 10).all(axis=1)
        straight &= (table[:, 0] == lowest) | (table[:, 0] == highest)
        straight[straight] = [is_rounded_line(row) for row in table[straight]]
        coded = np.isin(lowest, _SORTED) | np.isin(highest, _SORTED)
        return ~(wild | straight | coded) & np.isfinite(highest - lowest)


def _rows_to_try(count: int) -> tuple[int, ...]:
    return count // 2, count // 4, count - count // 4, 2, count - 3


def check_regressor(
    values: Floats, lowest: float, highest: float, name: str, labels: Any
) -> None:
    """Warn of placeholders. In a regressor, a run of zeros is usual."""
    coded = lowest in _CODES or highest in _CODES
    if coded and (doubt := describe_placeholders(values, name, labels, _CODES)):
        warn(doubt)


class _Shifted:
    """The labels of the rows from `start` on."""

    def __init__(self, labels: Any, start: int) -> None:
        self.labels, self.start = labels, start

    def __getitem__(self, row: int) -> Any:
        return self.labels[self.start + row]


def check_units(
    values: Floats, edges: Ints, lowest: Floats, highest: Floats, name: str, labels: Any
) -> None:
    """Warn once of placeholders or wild first values in series laid end to end."""
    units = np.flatnonzero(np.diff(edges) > _FEWEST)
    coded = np.isin(lowest[units], _SORTED) | np.isin(highest[units], _SORTED)
    changes = np.abs(
        np.diff(values[edges[units] + np.arange(_FEWEST + 1)[:, None]], axis=0)
    )
    wild = changes[0] > 3 * changes[1:].max(axis=0)
    # Among many units a few start oddly by chance, but a row of codes spoils most.
    wild &= wild.sum() > len(units) / 50
    lone = ~np.isin(lowest[units], (0, -1)) | (values[edges[units + 1] - 1] == 0)
    suspects = np.argsort(~(coded & lone), kind="stable")
    for unit in suspects[(coded | wild)[suspects]][:_MOST_EXAMINED]:
        start, stop = edges[units[unit]], edges[units[unit] + 1]
        own, shifted = values[start:stop], _Shifted(labels, start)
        doubt = describe_placeholders(own, name, shifted) if coded[unit] else None
        if doubt := doubt or (wild[unit] and _describe_first_value(own, name, shifted)):
            warn(doubt)
            return


def check_rows(series: Floats, names: Any, labels: Any) -> None:
    """Warn once of placeholders or codes in a filter's input, a series in each row."""
    if series.shape[1] <= _FEWEST:
        return
    lowest, highest = np.fmin.reduce(series, 1), np.fmax.reduce(series, 1)
    # What was filtered before starts with a jump, so only a code counts as wild.
    coded = np.isin(series[:, 0], list(_SMALL_CODES))
    suspects = coded | np.isin(lowest, _SORTED) | np.isin(highest, _SORTED)
    for row in np.flatnonzero(suspects)[:_MOST_EXAMINED]:
        name = format_label(names[row])
        doubt = describe_placeholders(series[row], name, labels)
        if not doubt and coded[row] and np.isfinite(series[row, : _FEWEST + 1]).all():
            doubt = _describe_first_value(series[row], name, labels)
        if doubt:
            warn(doubt)
            return


def describe_placeholders(
    values: Floats, name: str, labels: Any, codes: frozenset[float] = _PLACEHOLDERS
) -> str | None:
    """Name extreme values, such as -999, that the series jumps to and from."""
    for extreme in (np.nanmin, np.nanmax):
        code = float(extreme(values))
        if code not in codes:
            continue
        marked = values == code
        if code == 0 and marked[0] and not marked[1:].any():
            continue  # many series start from zero, and a wild start is judged apart
        others = np.isin(values, _SORTED) & (np.abs(values) > 9)
        if _stands_apart(values, marked, marked | others | np.isnan(values), code):
            count, first = int(marked.sum()), format_label(labels[int(marked.argmax())])
            shown = f"{code:.12g}" if float(f"{code:.12g}") in codes else repr(code)
            where = (
                f"in {count:,} rows, first at {first}" if count > 1 else f"at {first}"
            )
            return (
                f"'{name}' is {code:.7g}{' (zero)' * (not code)} {where}, far from its "
                "other values. It was used as data. If it is a placeholder for a "
                f"missing value, use .replace({shown}, np.nan)."
            )
    return None


def _stands_apart(
    values: Floats, marked: np.ndarray, unusable: np.ndarray, code: float
) -> bool:
    rest = values[~unusable]
    changes = np.abs(np.diff(rest))
    if len(rest) < _FEWEST or np.count_nonzero(changes) < _FEWEST / 2:
        return False
    borders = np.flatnonzero(marked[1:] != marked[:-1])
    jumps = np.abs(values[borders + 1] - values[borders])
    # Zeros that come and go, as when shops close, are data.
    if not np.isfinite(jumps).any() or (
        abs(code) <= 1 and len(borders) > 2 + len(rest) / 10
    ):
        return False
    changes = np.sort(changes[changes > 0])
    usual, large = changes[len(changes) // 2], changes[int(0.95 * (len(changes) - 1))]
    jump = np.median(jumps[np.isfinite(jumps)])
    if code < -1 and rest.min() >= 0:  # no other value is negative
        return bool(rest.min() - code > 3 * usual or marked.sum() > 1 or code < -98)
    if abs(code) <= 1 and np.abs(rest - code).min() < 2 * usual:
        return bool(jump > 4 * changes[-1])
    return bool(jump > max(6 * usual, 2 * large))


def _describe_first_value(values: Floats, name: str, labels: Any) -> str | None:
    opening = values[: 4 * _OPENING].tolist()
    first, jump, changes = opening[0], abs(opening[0] - opening[1]), 0
    # FRED-MD's codes are small whole numbers, which the data seldom is.
    code = first in _SMALL_CODES and any(x % 1 or x > 20 for x in opening[1:4])
    bound = jump / (3 if code else 8)
    for earlier, later in pairwise(opening[1:]):
        if abs(later - earlier) > bound:
            return None
        changes += later != earlier
        if changes == _OPENING:
            break
    if changes < _FEWEST:
        return None
    return (
        f"The first value of '{name}', {first:g} at {format_label(labels[0])}, is far "
        f"from the next ones ({opening[1]:g}, {opening[2]:g}, ...). It was used as "
        "data. If it comes from a row of codes under the header, give read_csv "
        "skiprows=[1], or leave it out with .iloc[1:]."
    )


def is_rounded_line(values: Floats) -> bool:
    """Tell whether all that parts the values from a line is their rounding."""
    count = len(values)
    if count < _FEWEST_ON_A_LINE:
        return False
    first, last = float(values[0]), float(values[-1])
    slope, rise = (last - first) / (count - 1), abs(last - first)
    for row in _rows_to_try(count):
        if abs(float(values[row]) - first - slope * row) > rise / 10:
            return False
    # Rounding leaves few distinct second differences, and noise many.
    bends = np.abs(np.diff(values[:_FEWEST_ON_A_LINE], 2))
    if len(set(np.round(bends / (bends.max() or 1), 3).tolist())) > 6:
        return False
    unit = _rounding_of(values)
    residuals = values - first - slope * np.arange(count)
    if not 1e-13 * max(abs(first), abs(last)) < np.abs(residuals).max() <= unit:
        return False  # an exact line is for each model to judge
    time = np.arange(count) - (count - 1) / 2
    residuals -= residuals.mean() + time * (residuals @ time) / (time @ time)
    return bool(10 * unit <= rise and residuals.std() < 0.34 * unit)


def _rounding_of(values: Floats) -> float:
    """Return the last decimal place of the largest values, or single precision's."""
    ends = values[:_FEWEST] if abs(values[0]) > abs(values[-1]) else values[-_FEWEST:]
    texts = [f"{value:.14e}".split("e") for value in ends.tolist()]
    places = min(int(power) - len(x.strip("-").rstrip("0")) + 2 for x, power in texts)
    size = float(np.abs(ends).max())
    single = size < 1e38 and (ends.astype(np.float32) == ends).all()
    return max(10.0**places, single and float(np.spacing(np.float32(size))))


def rounded_line_error(name: str) -> ValueError:
    return ValueError(
        f"'{name}' is a straight line but for rounding, so there is nothing to "
        "estimate or test. Check that this is the right column, and not a date, a "
        "counter or an interpolated series."
    )
