"""Find the rows that a prediction asks for, and their regressors."""

from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.data.dates import looks_like_years
from jkunit.data.formula import Formula, evaluate_future
from jkunit.data.labels import read_times
from jkunit.data.sample import Sample
from jkunit.data.values import check_not_infinite, read_columns


def rows_matching(labels: pd.Index, key: Any) -> np.ndarray:
    """Return the positions that a label, or a longer period such as "2010", covers."""
    if isinstance(key, str) and labels.dtype.kind in "iuf" and key.isdecimal():
        key = int(key)
    elif isinstance(key, pd.Period) and isinstance(labels, pd.DatetimeIndex):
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
        if exog is not None:
            reason = "no row lies past the sample" if names else "the model has none"
            raise ValueError(f"exog holds future regressors, but {reason}.")
        return np.zeros((steps, len(names)))
    if exog is None:
        raise ValueError(
            f"The model has regressors, so a forecast needs exog: their values for "
            f"the {steps} rows from {format_label(future[0])} on."
        )
    if isinstance(exog, dict) or (isinstance(exog, pd.Series) and len(names) == 1):
        exog = pd.DataFrame(exog)
    if isinstance(exog, pd.DataFrame):
        exog = _named_columns(sample, formula, _future_rows(exog, future))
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
            raise ValueError(f"'{key}' has a missing value at {label}. Fill it in.")
    return values


def _future_rows(exog: pd.DataFrame, future: pd.Index) -> pd.DataFrame:
    """Match dated rows by date, and take any others in the order given."""
    dated = future.name in exog.columns
    index = pd.Index(exog[future.name]) if dated else exog.index
    own = read_times(index, explicit=False).labels
    dates = (pd.DatetimeIndex, pd.PeriodIndex)
    years = looks_like_years(own) and looks_like_years(future)
    if not years and not (isinstance(own, dates) and isinstance(future, dates)):
        return exog.iloc[: len(future)]
    if isinstance(own, pd.DatetimeIndex) and isinstance(future, pd.PeriodIndex):
        own = own.tz_localize(None).to_period(future.freq)
    elif isinstance(own, pd.PeriodIndex) and isinstance(future, pd.DatetimeIndex):
        future = future.tz_localize(None).to_period(own.freq)
    rows = own.get_indexer(future) if own.is_unique else np.full(len(future), -1)
    if (rows < 0).any():
        raise ValueError(
            f"exog needs exactly one row for {format_label(future[rows < 0][0])}. "
            "Give it the dates of the forecast, or pass an array."
        )
    return exog.iloc[rows]


def _named_columns(
    sample: Sample, formula: Formula | None, exog: pd.DataFrame
) -> pd.DataFrame:
    names = list(sample.exog_names)
    exog = exog.rename(columns=format_label)
    absent = [key for key in names if key not in exog.columns]
    if not absent:
        return exog[names]
    if formula is not None:
        needed = [] if formula.history is None else formula.history.columns
        absent = [key for key in needed if key not in exog.columns]
        # The series' own past may enter the formula through a shift.
        if set(absent) <= {sample.name}:
            return evaluate_future(formula, exog)
    elif list(exog.columns) == [str(j) for j in range(len(names))]:
        return exog
    raise ValueError(f"exog lacks the column '{absent[0]}'.")
