"""Predictions in and past the sample: which rows, their regressors, their values."""

import numbers
from typing import Any

import numpy as np
import pandas as pd

from jkunit.ar.dynamics import impulse_responses, run_forward
from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.base.options import check_integer
from jkunit.data.conversion import check_not_infinite, read_columns
from jkunit.data.dates import looks_like_years, read_times
from jkunit.data.formula import evaluate_future
from jkunit.data.future_dates import future_labels

MAX_STEPS = 1_000_000
_SEARCHED_STEPS = (16, 256, 4096, 65_536)


def locate(labels: pd.Index, key: Any, option: str, *, last: bool = False) -> int:
    """Return the position of a label, or check a position. Either may lie ahead.

    A key such as "2010" may cover several rows: take the first, or the `last`.
    """
    if _is_count(labels, key):
        position = int(key) + len(labels) * (key < 0)
        if not 0 <= position < len(labels) + MAX_STEPS:
            raise ValueError(
                f"{option}={key} is out of range: there are {len(labels):,} "
                f"observations, and the limit is {MAX_STEPS:,} steps past them."
            )
        return position
    for steps in _SEARCHED_STEPS:
        try:
            extended = labels.append(future_labels(labels, steps))
        except (OverflowError, ValueError):  # past the last date that pandas can hold
            break
        rows = _rows_matching(extended, key)
        if len(rows) and rows[-1] < len(extended) - 1:
            return int(rows[-1 if last else 0])
    raise ValueError(
        f"{option}={key!r} is neither a position nor one of the series' labels, "
        f"{format_label(labels[0])} to {format_label(labels[-1])}, or a later one."
    )


def dynamic_start(labels: pd.Index, dynamic: Any, first: int) -> int:
    """Return the position from which predictions stand in for observed lags."""
    if isinstance(dynamic, bool | np.bool_):
        return first if dynamic else len(labels)
    if _is_count(labels, dynamic):
        return first + check_integer("dynamic", dynamic, 0, len(labels) + MAX_STEPS)
    return locate(labels, dynamic, "dynamic")


def last_step(labels: pd.Index, steps: Any) -> int:
    """Return the position at which a forecast ends. A number is always a count."""
    if isinstance(steps, numbers.Number):
        return len(labels) - 1 + check_integer("steps", steps, 1, MAX_STEPS)
    last = locate(labels, steps, "steps", last=True)
    if last < len(labels):
        raise ValueError(
            f"steps={steps!r} is not past the sample, which ends at "
            f"{format_label(labels[-1])}. For rows inside it, use predict."
        )
    return last


def _is_count(labels: pd.Index, key: Any) -> bool:
    """Integers count rows, as in AutoReg, unless they can only be years or dates."""
    if isinstance(key, bool) or not isinstance(key, int | np.integer):
        return False
    if labels.dtype.kind not in "iuf" or not labels.is_monotonic_increasing:
        return True
    dated = looks_like_years(labels) or labels[0] > max(10_000, 2 * len(labels))
    return not dated or key < labels[0] - 100


def _rows_matching(labels: pd.Index, key: Any) -> np.ndarray:
    if isinstance(key, str) and labels.dtype.kind in "iuf" and key.isdecimal():
        key = int(key)
    elif isinstance(key, pd.Period) and isinstance(labels, pd.DatetimeIndex):
        key = str(key)
    try:
        return np.atleast_1d(np.arange(len(labels))[labels.get_loc(key)])
    except (KeyError, TypeError, ValueError, pd.errors.InvalidIndexError):
        return np.empty(0, int)


def future_regressors(model: Any, exog: Any, future: pd.Index) -> Floats:
    """Return a row of regressors for each of the `future` labels."""
    names, steps = model._sample.exog_names, len(future)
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
        exog = _named_columns(model, _future_rows(exog, future))
    values = read_columns(exog, "exog").values
    if steps == 1 and values.shape == (len(names), 1):
        values = values.T
    if values.shape != (steps, len(names)):
        raise ValueError(
            f"exog must have {steps} rows, one for each step past the sample, and "
            f"{len(names)} columns; it has {values.shape[0]} and {values.shape[1]}."
        )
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
        return exog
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


def _named_columns(model: Any, exog: pd.DataFrame) -> pd.DataFrame:
    names = list(model._sample.exog_names)
    exog = exog.rename(columns=format_label)
    absent = [key for key in names if key not in exog.columns]
    if not absent:
        return exog[names]
    formula = model._formula
    if formula is not None:
        needed = [] if formula.history is None else formula.history.columns
        absent = [key for key in needed if key not in exog.columns]
        # The series' own past may enter the formula through a shift.
        if set(absent) <= {model._sample.name}:
            return evaluate_future(formula, exog)
    elif list(exog.columns) == [str(j) for j in range(len(names))]:
        return exog
    raise ValueError(f"exog lacks the column '{absent[0]}'.")


def dynamic_path(
    coefficients: Floats, recent: Floats, inputs: Floats, sigma2: float
) -> tuple[Floats, Floats]:
    """Return the means and variances of forecasts that feed on each other."""
    with np.errstate(over="ignore", invalid="ignore"):
        means = run_forward(coefficients, recent, inputs)
        responses = impulse_responses(coefficients, len(inputs))
        variances = sigma2 * np.cumsum(responses**2)
    check_no_overflow(means)
    return means, check_no_overflow(variances)


def check_no_overflow(path: Floats) -> Floats:
    finite = np.isfinite(path)
    if not finite.all():
        raise ValueError(
            f"The fitted model is explosive, and overflows after {finite.argmin():,} "
            "steps. Ask for fewer."
        )
    return path


def predict_rows(
    results: Any, first: int, last: int, dynamic_from: int, exog: Any
) -> tuple[Floats, Floats, pd.Index]:
    """Predict one step ahead before position `dynamic_from`, and dynamically after."""
    model, sample = results._model, results._sample
    length, lags, terms = len(sample), model.lags, model._terms
    labels = sample.labels
    future = future_labels(labels, last + 1 - length) if last >= length else labels[:0]
    regressors = future_regressors(model, exog, future)
    switch = min(max(dynamic_from, lags), length)
    offset = min(first, switch)
    means, variances = np.full((2, max(last + 1, length) - offset), np.nan)
    if first < switch:
        known = max(first, lags)
        fitted = results.fittedvalues[known - lags : switch - lags]
        means[known - offset : switch - offset] = fitted
        variances[known - offset : switch - offset] = results.sigma2
    if last >= switch:
        recent = results._fit.recent
        if switch < length:
            recent = sample.values[switch - lags : switch]
            within = np.zeros((length, 0)) if sample.exog is None else sample.exog
            regressors = np.vstack([within[switch:], regressors])
        params = results.params
        inputs = (
            model._spec.terms.values(switch, switch + len(regressors)) @ params[:terms]
        )
        inputs += regressors @ params[terms + lags :]
        means[switch - offset :], variances[switch - offset :] = dynamic_path(
            results._lag_params, recent, inputs, results.sigma2
        )
    rows = slice(first - offset, last + 1 - offset)
    if first >= length:
        return means[rows], variances[rows], future[first - length :]
    labels = labels[first : last + 1]
    return (
        means[rows],
        variances[rows],
        labels.append(future) if len(future) else labels,
    )
