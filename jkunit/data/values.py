"""Stage four: turn the cells into float64, or say why that cannot be done."""

import math
import numbers
import re
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.data.container import as_container, refuse_categories
from jkunit.data.labels import DATED, are_dates, read_times
from jkunit.data.order import MOST_HEADER_ROWS, check_dated, skip_advice

# Variances are squares, and must neither overflow nor vanish.
LARGEST_VALUE = 1e150
SMALLEST_SPREAD = 1e-150

_MISSING_MARK = re.compile(
    r"\W*(n\W*[ad]\W*|nil|null|none|missing|[a-z])?\W*(?<![%$€£])|#.*", re.IGNORECASE
)
_NOT_NUMBERS = {
    "c": "complex values; pass the real part or the modulus",
    "M": "dates; pass them as the index, or name their column with time=",
    "m": "durations; divide them by a unit of time first",
    "V": "records; choose one field",
}


@dataclass(frozen=True)
class Columns:
    """A private float64 copy of the data, with NaN wherever a value is missing."""

    values: Floats  # rows x columns
    index: pd.Index | None  # None when the data carried no labels
    names: list[Any] | None


def read_columns(data: Any, name: str) -> Columns:
    """Convert a vector or a table. `name` stands in if the data has none."""
    own_name = getattr(data, "name", None)
    own_columns = getattr(data, "columns", None)
    data = as_container(data, name)
    if isinstance(data, pd.Series):
        names = None if own_name is None else [own_name]
        name = name if own_name is None else format_label(own_name)
        return Columns(to_floats(data, name)[:, None], data.index, names)
    if isinstance(data, pd.DataFrame):
        return Columns(_frame_to_floats(data), data.index, list(data.columns))
    if data.ndim == 1:
        names = [own_name] if isinstance(own_name, str) and own_name else None
        values = to_floats(data, names[0] if names else name)
        return Columns(values[:, None], None, names)
    named = isinstance(own_columns, list) and all(type(c) is str for c in own_columns)
    names = own_columns if named else None
    if data.dtype.kind in "biuf":
        return Columns(to_floats(data, name), None, names)
    return Columns(_frame_to_floats(pd.DataFrame(data, columns=names)), None, names)


def _frame_to_floats(frame: pd.DataFrame) -> Floats:
    if all(isinstance(t, np.dtype) and t.kind in "biuf" for t in set(frame.dtypes)):
        return frame.to_numpy(np.float64, copy=True)
    return np.column_stack(
        [to_floats(column, format_label(key)) for key, column in frame.items()]
    )


def to_floats(column: Any, name: str) -> Floats:
    """Copy a Series or an array to float64."""
    dtype = column.dtype
    if dtype.kind in "biuf":
        if not isinstance(dtype, np.dtype):
            return column.to_numpy(np.float64, na_value=np.nan, copy=True)
        if dtype.itemsize <= 8:
            values = column.to_numpy() if isinstance(column, pd.Series) else column
            return np.array(values, np.float64)
        with np.errstate(over="ignore", under="ignore"):
            return np.array(column, np.float64)
    refuse_categories(dtype, name)
    if dtype.kind in _NOT_NUMBERS:
        raise ValueError(f"'{name}' holds {_NOT_NUMBERS[dtype.kind]}.")
    values = np.empty(len(column))
    for position, item in enumerate(np.asarray(column, object)):
        number = _to_number(item)
        if number is None:
            if isinstance(item, str):
                _refuse_other_rows(column, name, position)
            label = column.index[position] if hasattr(column, "index") else position
            raise ValueError(_describe_non_number(item, name, format_label(label)))
        values[position] = number
    return values


def _refuse_other_rows(column: Any, name: str, position: int) -> None:
    """Blame text on its row, if that is a header or a footer and no observation."""
    cells = np.asarray(column, object)
    text = np.array([_to_number(item) is None for item in cells])
    numbers = np.flatnonzero(~text & ~pd.isna(cells))
    item, rows = str(cells[position]), np.flatnonzero(text)
    fault = f"'{name}' holds text that is not a number: {item!r}"
    if _MISSING_MARK.fullmatch(item.strip()) or re.fullmatch(r"\W*\d[\W\d]*", item):
        return
    if not len(numbers):
        if len(set(map(str, cells))) > 1 and are_dates(pd.Index(cells)):
            raise ValueError(f"'{name}' holds {_NOT_NUMBERS['M']}.")
        if not re.match(r"\W*\d", item):
            raise ValueError(
                f"{fault}, and no number at all. If it names the units, pass it as "
                "entity=, or drop it."
            )
    elif (
        position < numbers[0] <= MOST_HEADER_ROWS
        and item not in cells[rows[rows > numbers[0]]]
    ):
        if isinstance(getattr(column, "index", None), DATED) and re.search(r"\d", item):
            return
        raise ValueError(
            f"{fault}, at row {position}. If it is a row of units, codes or tickers "
            f"under the header, {skip_advice(0, int(numbers[0]) - 1)}."
        )
    elif len(rows) <= MOST_HEADER_ROWS and isinstance(column, pd.Series):
        if not isinstance(column.index, pd.MultiIndex):
            times = read_times(column.index, explicit=False)
            if times.keys is not None:
                check_dated(times, column.index, np.asarray(pd.isna(cells)), name)
        if position > numbers[-1] and len(item) > 12:
            raise ValueError(
                f"{fault}, at row {position}. If it is a note under the table, "
                f"{skip_advice(int(numbers[-1]) + 1, len(cells) - 1)}."
            )


def _to_number(item: Any) -> float | None:
    if item is None or item is pd.NA or item is pd.NaT or item is np.ma.masked:
        return math.nan
    if isinstance(item, bytes):
        item = item.decode(errors="replace")
    if isinstance(item, str):
        if "_" in item:
            return None
        item = item.strip().replace("\N{MINUS SIGN}", "-") or "nan"
    elif not isinstance(item, numbers.Real | Decimal | np.bool_):
        return None
    try:
        return float(item)
    except OverflowError:
        return math.inf
    except (TypeError, ValueError):
        return None


def _describe_non_number(item: Any, name: str, label: str) -> str:
    if isinstance(item, complex):
        return f"'{name}' holds {_NOT_NUMBERS['c']}."
    if isinstance(item, date | pd.Period):
        return f"'{name}' holds {_NOT_NUMBERS['M']}."
    if isinstance(item, timedelta):
        return f"'{name}' holds {_NOT_NUMBERS['m']}."
    if not isinstance(item, str):
        return f"'{name}' holds a {type(item).__name__} at {label}, not a number."
    text = str(item)
    if re.fullmatch(r"[-+]?[\d.,'\s]*\d[\d.,'\s]*", text.strip()):
        advice = "Give read_csv the file's decimal= and thousands= marks"
    elif re.search(r"\d", text) and not text.startswith("#"):  # as in #DIV/0!
        advice = (
            "Strip any unit or footnote mark, as in .str.rstrip('%'), or see "
            "read_csv's na_values=, decimal= and thousands="
        )
    else:
        advice = f"If it marks a missing value, give read_csv na_values={text!r}"
    return f"'{name}' holds text that is not a number: {text!r} at {label}. {advice}."


def check_not_infinite(values: Floats, name: str, labels: Any) -> None:
    infinite = np.isinf(values)
    if infinite.any():
        raise ValueError(
            f"'{name}' is infinite at {format_label(labels[int(infinite.argmax())])}. "
            "The log of 0 and division by 0 are likely sources. Correct the value, "
            'or set it to NaN and pass missing="drop".'
        )


def is_constant(lowest: Any, highest: Any) -> Any:
    """Tell whether a range is no wider than the rounding of its ends."""
    return highest - lowest <= 1e-15 * (abs(lowest) / 2 + abs(highest) / 2)


def check_magnitude(lowest: float, highest: float, name: str) -> None:
    if max(-lowest, highest) > LARGEST_VALUE:
        raise ValueError(
            f"'{name}' reaches {max(lowest, highest, key=abs):.3g}, past the limit "
            f"of {LARGEST_VALUE:g} in size. Rescale it."
        )
    if 0 < highest - lowest < SMALLEST_SPREAD:
        raise ValueError(
            f"'{name}' varies by only {highest - lowest:.3g}, below the limit of "
            f"{SMALLEST_SPREAD:g}. Rescale it."
        )
