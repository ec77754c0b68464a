"""Find the rows that a prediction asks for, and their regressors."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.data.dates import DAY, looks_like_years, wall_clock
from jkunit.data.formula import Formula
from jkunit.data.future_terms import evaluate_future, needed_columns, unknown_columns
from jkunit.data.labels import as_dates, possible_dates
from jkunit.data.levels import JOINER, labels_named, single_level
from jkunit.data.sample import Sample
from jkunit.data.values import check_not_infinite, read_columns

_YEARS_OF_SPARE_ROWS = 20  # past the forecast, for the century of two-digit years


def rows_matching(labels: pd.Index, key: Any) -> np.ndarray:
    """Return the positions that a label, or a longer period such as "2010", covers."""
    if isinstance(key, str) and labels.dtype.kind in "iuf" and key.isdecimal():
        key = int(key)
    elif isinstance(key, str | pd.Period | date) and labels.dtype.kind in "iuf":
        labels = as_dates(labels)
    if isinstance(key, pd.Period) and isinstance(labels, pd.DatetimeIndex):
        key = str(key)
    try:
        return np.atleast_1d(np.arange(len(labels))[labels.get_loc(key)])
    except (KeyError, TypeError, ValueError, pd.errors.InvalidIndexError):
        return np.empty(0, int)


def future_regressors(
    sample: Sample, formula: Formula | None, exog: Any, future: pd.Index
) -> Floats:
    """Return a row of regressors for each of the `future` labels.

    Rows after those needed are ignored, as in AutoReg.
    """
    names, steps = sample.exog_names, len(future)
    if not names or not steps:
        folded = steps and formula is not None and formula.own_lags
        if exog is not None and not folded:
            reason = "no row lies past the sample" if names else "the model has none"
            raise ValueError(f"exog holds future regressors, but {reason}.")
        return np.zeros((steps, len(names)))
    if exog is None and formula and unknown_columns(formula):
        exog = None if needed_columns(formula) else pd.DataFrame(index=future)
    if exog is None:
        raise ValueError(
            f"The model has regressors, so a forecast needs exog: their values for "
            f"the {steps} rows from {format_label(future[0])} on."
        )
    if isinstance(exog, dict) or (isinstance(exog, pd.Series) and len(names) == 1):
        exog = pd.DataFrame(exog)
    if isinstance(exog, pd.DataFrame):
        exog = _named_columns(sample, formula, _future_rows(exog, sample, future))
    values = read_columns(exog, "exog").values
    if steps == 1 and values.shape == (len(names), 1):
        values = values.T
    if len(values) < steps or values.shape[1] != len(names):
        raise ValueError(
            f"exog must have {steps} rows, one for each step past the sample, and "
            f"{len(names)} columns; it has {values.shape[0]} and {values.shape[1]}."
        )
    values = values[:steps]
    for key, column in zip(names, values.T, strict=True):
        check_not_infinite(column, key, future)
        if np.isnan(column).any():
            label = format_label(future[int(np.isnan(column).argmax())])
            advice = "Fill it in."
            if formula is not None and unknown_columns(formula):
                advice += (
                    f" If it needs a future value of '{sample.name}', which is never "
                    "read, forecast fewer steps, or use lags= for the series' own past."
                )
            raise ValueError(f"'{key}' has a missing value at {label}. {advice}")
    return values


def _future_rows(exog: pd.DataFrame, sample: Sample, future: pd.Index) -> pd.DataFrame:
    """Match dated rows by date, and take any others in the order given."""
    own, named = _own_labels(exog, future.name)
    wanted = as_dates(sample.labels.append(future))[len(sample) :]
    dated = isinstance(wanted, pd.DatetimeIndex | pd.PeriodIndex)
    matches = []
    if own.dtype.kind in "iuf" and future.dtype.kind in "iuf":
        years = looks_like_years(own) and looks_like_years(future)
        if named or years or (dated and _digits(own) == _digits(future)):
            matches = [_match(own, future)]
    if not matches and (dated or looks_like_years(wanted)):
        year = int(wanted[-1].year if dated else wanted[-1])
        annual = not dated or as_dates(sample.labels)[-3:].year.is_unique
        # Row numbers, such as 2000 to 2003, may look like years.
        readings = possible_dates(own, year + _YEARS_OF_SPARE_ROWS)
        matches = [
            _match(dates, wanted)
            for dates in (
                () if isinstance(own, pd.RangeIndex) and not annual else readings
            )
            if annual or dates.dtype.kind != "i"
        ]
    rows = max(matches, key=lambda rows: (rows >= 0).sum(), default=None)
    if rows is None:
        return exog.iloc[: len(future)]
    if (rows < 0).any():
        raise ValueError(
            f"exog needs exactly one row for {format_label(future[rows < 0][0])}. "
            "Give it the dates of the forecast, or pass an array."
        )
    return exog.iloc[rows].set_axis(future)


def _digits(numbers: pd.Index) -> int:
    return len(f"{numbers.max():.0f}")


def _own_labels(exog: pd.DataFrame, name: Any) -> tuple[pd.Index, bool]:
    """Return the rows' labels, and whether they bear the name of the sample's."""
    if name is not None:
        for keys in ([name], str(name).split(JOINER)):
            if all(key in exog.columns for key in keys):
                return labels_named(
                    exog, keys[0] if len(keys) == 1 else keys, "time"
                ), True
    index = exog.index
    if isinstance(index, pd.MultiIndex):
        index = single_level(index, "exog")[0]
    return index, name is not None and index.name == name


def _match(own: pd.Index, wanted: pd.Index) -> np.ndarray:
    """Return the one row of `own` for each of the `wanted` times, or -1."""
    if isinstance(own, pd.DatetimeIndex | pd.PeriodIndex):
        if wanted.dtype.kind in "iuf":
            own = own.year + (own.month - 1) / 12 * bool((wanted % 1).any())
        elif isinstance(own, pd.DatetimeIndex) and isinstance(wanted, pd.PeriodIndex):
            own = own.tz_localize(None).to_period(wanted.freq)
        elif isinstance(own, pd.PeriodIndex) and isinstance(wanted, pd.DatetimeIndex):
            wanted = wanted.tz_localize(None).to_period(own.freq)
        elif isinstance(own, pd.DatetimeIndex):
            moments = wall_clock(own), wall_clock(wanted)
            if not (own.tz and wanted.tz and (moments[1] % DAY).any()):
                own, wanted = map(pd.Index, moments)
    elif wanted.dtype.kind not in "iuf":
        wanted = wanted.year
    if own.dtype.kind == "f" or wanted.dtype.kind == "f":  # as in 1973.917
        own, wanted = (pd.Index(np.round(x.to_numpy(float), 3)) for x in (own, wanted))
    single = np.flatnonzero(~own.duplicated(keep=False))
    rows = np.append(single, -1)[own[single].get_indexer(wanted)]
    return np.where(wanted.duplicated(), -1, rows)


def _named_columns(
    sample: Sample, formula: Formula | None, exog: pd.DataFrame
) -> pd.DataFrame:
    names = list(sample.exog_names)
    exog = exog.rename(columns=format_label)
    absent = [key for key in names if key not in exog.columns]
    if not absent:
        return exog[names]
    if formula is not None:
        absent = [key for key in needed_columns(formula) if key not in exog.columns]
        if not absent:
            return evaluate_future(formula, exog)
    elif list(exog.columns) == [str(j) for j in range(len(names))]:
        return exog
    raise ValueError(f"exog lacks the column '{absent[0]}'.")
