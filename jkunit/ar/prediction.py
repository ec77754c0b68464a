"""Predictions in and past the sample: which rows, their regressors, their values."""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jkunit.ar.design import ARDesign
from jkunit.ar.dynamics import impulse_responses, run_forward
from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.base.options import check_integer
from jkunit.data.dates import looks_like_years
from jkunit.data.formula import Formula
from jkunit.data.future_dates import future_labels
from jkunit.data.future_rows import future_regressors, rows_matching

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
class Predictor:
    design: ARDesign
    formula: Formula | None
    params: Floats
    slopes: Floats
    sigma2: float
    recent: Floats


def predict_rows(
    fit: Predictor, first: int, last: int, dynamic_from: int, exog: Any
) -> tuple[Floats, Floats, pd.Index]:
    """Predict one step ahead before position `dynamic_from`, and dynamically after."""
    sample, spec = fit.design.sample, fit.design.spec
    length, lags, terms = len(sample), spec.lags, spec.terms.count
    labels = sample.labels
    future = future_labels(labels, last + 1 - length) if last >= length else labels[:0]
    regressors = future_regressors(sample, fit.formula, exog, future)
    switch = min(max(dynamic_from, lags), length)
    offset = min(first, switch)
    means, variances = np.full((2, max(last + 1, length) - offset), np.nan)
    if first < switch:
        known = max(first, lags)
        fitted = sample.values[lags:] - fit.design.regression.residuals(fit.slopes)
        means[known - offset : switch - offset] = fitted[known - lags : switch - lags]
        variances[known - offset : switch - offset] = fit.sigma2
    if last >= switch:
        recent = fit.recent
        if switch < length:
            recent = sample.values[switch - lags : switch]
            within = np.zeros((length, 0)) if sample.exog is None else sample.exog
            regressors = np.vstack([within[switch:], regressors])
        params = fit.params
        inputs = spec.terms.values(switch, switch + len(regressors)) @ params[:terms]
        inputs += regressors @ params[terms + lags :]
        means[switch - offset :], variances[switch - offset :] = dynamic_path(
            params[fit.design.lag_columns], recent, inputs, fit.sigma2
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
