"""Stage three: put rows in time order, and notice dates that repeat or are absent."""

import numpy as np
import pandas as pd

from jkunit.base.arrays import Ints
from jkunit.base.messages import format_label, warn
from jkunit.data.dates import looks_like_years, month_numbers
from jkunit.data.labels import Times, read_times, single_level


def check_dated(times: Times, written: pd.Index, blank: np.ndarray, name: str) -> Ints:
    """Return the rows that have a date. Only `blank` rows, such as footers, may not."""
    undated = np.asarray(times.labels.isna())
    lost = undated & ~blank
    if lost.any():
        row = int(lost.argmax())
        if pd.isna(written[row]):
            raise ValueError(
                f"'{name}' has a value without a date, at row {row}. Fill in the "
                "date or remove the row."
            )
        raise ValueError(
            f"'{name}' has the label {written[row]!r} at row {row}, which is not a "
            "date of the same form as the others. Correct or remove the row, or "
            "convert the dates with pd.to_datetime."
        )
    return np.flatnonzero(~undated)


def time_order(
    index: pd.Index, blank: np.ndarray, name: str, *, explicit: bool = False
) -> tuple[pd.Index, Ints | None]:
    """Return one series' labels in time order, and its rows (None if unmoved)."""
    if isinstance(index, pd.MultiIndex):
        index = single_level(index, name)
    times = read_times(index, explicit=explicit)
    labels, keys = times.labels, times.keys
    if keys is None or (not labels.hasnans and (keys[1:] > keys[:-1]).all()):
        return labels, None
    rows = check_dated(times, index, blank, name)
    rows = rows[np.argsort(keys[rows], kind="stable")]
    repeats = np.flatnonzero(keys[rows[1:]] == keys[rows[:-1]])
    if repeats.size:
        raise ValueError(
            f"'{name}' has duplicate dates: {format_label(labels[rows[repeats[0]]])} "
            "occurs more than once. Keep one row for each date. If this is a panel, "
            "select one unit, or use jkunit.screen or FractionalPanel."
        )
    return labels[rows], rows


def warn_of_irregular_dates(labels: pd.Index, name: str) -> None:
    """Warn of years out of order, or of whole months, quarters or years absent."""
    if getattr(labels, "freq", None) and isinstance(labels, pd.DatetimeIndex):
        return
    if isinstance(labels, pd.RangeIndex) and labels.step > 0:
        return
    if looks_like_years(labels):
        backwards = np.diff(labels.to_numpy(float)) <= 0
        if backwards.any():
            warn(
                f"The labels of '{name}' look like years but are not ascending, "
                f"first at {format_label(labels[int(backwards.argmax()) + 1])}. The "
                "rows were used in the order given. To order them by year, use "
                ".sort_index(), or from_formula with time=."
            )
            return
    months = month_numbers(labels)
    if months is not None:
        steps = np.diff(months)
        jumps = np.flatnonzero(steps > steps.min())
        if jumps.size:
            warn(
                f"'{name}' has whole periods absent, first the gap between "
                f"{format_label(labels[jumps[0]])} and "
                f"{format_label(labels[jumps[0] + 1])}. The rows on each side were "
                "taken as consecutive. Supply the missing rows, or use a stretch "
                "without gaps."
            )
