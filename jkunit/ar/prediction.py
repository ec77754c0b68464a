"""Predictions in and past the sample: which rows, their regressors, their values."""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jkunit.ar.design import ARDesign
from jkunit.ar.dynamics import impulse_responses, run_forward
from jkunit.ar.forecast_model import ForecastModel
from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.base.options import check_integer
from jkunit.data.dates import looks_like_years
from jkunit.data.formula import Formula
from jkunit.data.future_dates import future_labels
from jkunit.data.future_rows import future_regressors, rows_matching
from jkunit.data.series import Sample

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
        rows = rows_matching(extended, key)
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


def checked_responses(coefficients: Floats, steps: int) -> Floats:
    steps = check_integer("steps", steps, 0, MAX_STEPS)
    return check_no_overflow(impulse_responses(coefficients, steps + 1))


def check_no_overflow(path: Floats) -> Floats:
    finite = np.isfinite(path)
    if not finite.all():
        raise ValueError(
            f"The fitted model is explosive, and overflows after {finite.argmin():,} "
            "steps. Ask for fewer."
        )
    return path


@dataclass(frozen=True)
class Request:
    """Rows `first` to `last`: one step ahead before `switch`, and dynamic from it."""

    first: int
    last: int
    switch: int
    labels: pd.Index
    future_labels: pd.Index  # of all rows past the sample, up to `last`
    future: Floats  # their regressors
    within: Floats | None  # regressors to replace the sample's


def read_request(
    design: ARDesign,
    formula: Formula | None,
    start: Any,
    end: Any,
    dynamic: Any,
    exog: Any,
    exog_oos: Any,
) -> Request:
    labels = design.sample.labels
    first = 0 if start is None else locate(labels, start, "start")
    last = max(first, len(labels) - 1)
    if end is not None:
        last = locate(labels, end, "end", last=True)
    if last < first:
        raise ValueError(f"end={end!r} comes before start={start!r}.")
    steps = last + 1 - len(labels)
    if steps > 0 and exog_oos is None and not _is_in_sample(exog, labels, steps):
        exog, exog_oos = None, exog
    switch = dynamic_start(labels, dynamic, first)
    return make_request(design, formula, first, last, switch, exog, exog_oos)


def _is_in_sample(exog: Any, labels: pd.Index, steps: int) -> bool:
    """Tell the sample's own rows from future ones with some to spare."""
    if isinstance(exog, pd.Series | pd.DataFrame):
        return steps != len(labels) and exog.index.equals(labels)
    return isinstance(exog, np.ndarray | list) and steps != len(exog) == len(labels)


def make_request(
    design: ARDesign,
    formula: Formula | None,
    first: int,
    last: int,
    switch: int,
    exog: Any,
    exog_oos: Any,
) -> Request:
    sample = design.sample
    length, labels = len(sample), sample.labels
    future = future_labels(labels, last + 1 - length) if last >= length else labels[:0]
    if not sample.exog_names and design.spec.own_lags:
        exog = exog_oos = None  # they could hold only the series' own future
    if not sample.exog_names and exog is not None:
        raise ValueError("exog holds regressors, but the model has none.")
    if exog is not None and len(future) and exog_oos is None:
        raise ValueError(
            "exog has the sample's rows, so it replaces those. Pass the regressors "
            "past the sample as exog_oos."
        )
    if sample.exog_names and not len(future):
        exog_oos = None
    regressors = future_regressors(sample, formula, exog_oos, future)
    within = None if exog is None else _replacement(sample, exog)
    rows = future[first - length :]
    if first < length:
        rows = labels[first : last + 1]
        rows = rows.append(future) if len(future) else rows
    switch = min(max(switch, design.spec.lags), length)
    return Request(first, last, switch, rows, future, regressors, within)


def _replacement(sample: Sample, exog: Any) -> Floats:
    exog = pd.DataFrame(exog) if isinstance(exog, dict) else exog
    labelled = isinstance(exog, pd.Series | pd.DataFrame) and exog.index.is_unique
    if labelled and sample.labelled and sample.labels.isin(exog.index).all():
        exog = exog.loc[sample.labels]
    if (count := len(np.atleast_1d(exog))) != len(sample):
        raise ValueError(
            f"As no row lies past the sample, or exog_oos has those, exog replaces the "
            f"sample's regressors. It needs {len(sample):,} rows, and has {count:,}."
        )
    return future_regressors(sample, None, exog, sample.labels)


def predict_rows(
    design: ARDesign,
    one_step: ForecastModel,
    dynamic: ForecastModel,
    recent: Floats,
    request: Request,
) -> tuple[Floats, Floats]:
    """Return the means and variances. Forecasts alone need no data but `recent`."""
    first, last, switch = request.first, request.last, request.switch
    length, lags = len(design.sample), design.spec.lags
    offset, regressors = min(first, switch), request.future
    means, variances = np.full((2, max(last + 1, length) - offset), np.nan)
    if offset < length:
        within = design.regressors if request.within is None else request.within
        known = max(offset, lags)
        fitted = design.one_step(one_step.params, within)
        means[known - offset : switch - offset] = fitted[known - lags : switch - lags]
        variances[known - offset : switch - offset] = one_step.sigma2
        recent = design.sample.values[switch - lags : switch]
        regressors = np.vstack([within[switch:], regressors])
    if last >= switch:
        means[switch - offset :], variances[switch - offset :] = dynamic_path(
            design.lags_in(dynamic.params),
            recent,
            design.inputs(dynamic.params, switch, regressors),
            dynamic.sigma2,
        )
    rows = slice(first - offset, last + 1 - offset)
    return means[rows], variances[rows]
