"""The one formula path, from a table to a series, its regressors and their record."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import patsy

from jkunit.base.messages import format_label, warn
from jkunit.base.saving import saveable
from jkunit.data.formula_text import (
    codes_of,
    columns_in,
    left_side,
    normalise,
    parse,
    terms_of_own_past,
)
from jkunit.data.formula_values import check_levels, evaluate_response, evaluate_terms
from jkunit.data.levels import labels_named, name_parts_of_year
from jkunit.data.order import time_order
from jkunit.data.orientation import (
    check_time_runs_down,
    check_unused_time,
    dates_across,
)
from jkunit.data.suspects import describe_placeholders
from jkunit.data.values import to_floats

MOST_REGRESSORS = 500
PASS_TIME = "Pass time={}, and for a panel entity= too"
ALWAYS_KNOWN = {"np": np, "pd": pd}

_LONGEST_MADE_LAG = 24  # that is looked for in a column with no missing start
_SHAPE_ONLY = re.compile(r"\blen\(\w+\)|\w+\.(index|size|shape)\b")


@saveable("OwnLag")
@dataclass(frozen=True)
class OwnLag:
    """A term, such as ``y.shift(4)``, that is a plain lag of the left side."""

    lag: int
    name: str
    position: int  # among all the formula's regressors, these included


@saveable("Formula")
@dataclass(frozen=True)
class Formula:
    """A formula, with what it takes to evaluate its regressors on later rows."""

    text: str
    has_constant: bool
    history: pd.DataFrame | None  # the columns that the regressors are made from
    own_lags: tuple[OwnLag, ...] = ()  # taken out of the regressors
    rows_after: int = 0  # of `history`, past the last row of the sample
    # It may refer to the caller's own functions, so it is never saved.
    design: Any = field(default=None, init=False, compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        kept = self.text, self.has_constant, self.history, self.own_lags
        return Formula, (*kept, self.rows_after)

    def without_data(self) -> "Formula":
        return replace(self, history=None)


@dataclass(frozen=True)
class Evaluated:
    formula: Formula
    endog: pd.Series
    exog: pd.DataFrame | None  # without the constant


def caller_namespace() -> patsy.EvalEnvironment:
    """Capture the names seen by whoever called the function that calls this one."""
    return patsy.EvalEnvironment.capture(2).with_outer_namespace(ALWAYS_KNOWN)


def response_columns(frame: pd.DataFrame, formula: str) -> tuple[str, pd.DataFrame]:
    """Return the left side, and the columns that it is made from."""
    response = left_side(normalise(formula)).strip()
    used = frame[columns_in([response], frame)]
    if not used.shape[1] or re.search(r"\d\d", response):
        dated = dates_across(frame)
        if (
            dated is None
            or frame.columns[dated].isin(used.columns).sum() == used.shape[1]
        ):
            check_time_runs_down(frame)
    elif len(response) > 1 and name_parts_of_year(pd.Index([response]), least=1):
        check_time_runs_down(frame)
    return response, used


def blank_rows(used: pd.DataFrame) -> np.ndarray:
    return pd.isna(used.to_numpy()).all(axis=1) & (used.shape[1] > 0)


def in_time_order(frame: pd.DataFrame, time: Any, formula: str) -> pd.DataFrame:
    """Order and label the rows first, so that a formula's .diff() looks back."""
    response, used = response_columns(frame, formula)
    blank = blank_rows(used)
    if time is None:
        check_unused_time(frame, blank, response, PASS_TIME)
    index = frame.index if time is None else labels_named(frame, time, "time")
    labels, rows = time_order(index, blank, response, explicit=time is not None)
    return (frame if rows is None else frame.iloc[rows]).set_axis(labels)


def evaluate_formula(
    formula: str,
    frame: pd.DataFrame,
    namespace: patsy.EvalEnvironment,
    *,
    drop_constant: bool = False,
    fold: bool = False,
    most: int = MOST_REGRESSORS,
) -> Evaluated:
    """Evaluate both sides on every row of `frame`, keeping its index.

    With `fold`, plain lags of the left side are listed in place of being regressors.
    """
    text = normalise(formula)
    response, terms = parse(text)
    has_constant = patsy.INTERCEPT in terms and not drop_constant
    terms = [term for term in terms if term.factors]
    endog = evaluate_response(response, frame, namespace)
    _warn_of_hidden_placeholders(response, frame, endog)
    if not terms:
        return Evaluated(Formula(text, has_constant, None), endog, None)
    history = frame[columns_in(codes_of(terms), frame)].copy()
    check_levels(terms, history, namespace, most)
    record = Formula(text, has_constant, history)
    exog, design = evaluate_regressors(record, history, namespace, None)
    complete = ~(np.isnan(endog.to_numpy()) | np.isnan(exog.to_numpy()).any(axis=1))
    record = replace(record, rows_after=int(complete[::-1].argmax()))
    if fold:
        own = terms_of_own_past(response, terms, frame)
        lags = [_as_own_lag(term, endog, exog) for term in terms]
        for term, lag in zip(terms, lags, strict=True):
            if lag is None and term in own and _reads_values(term, response, frame):
                warn(
                    f"'{term.name()}' is made from the same columns as '{endog.name}', "
                    "but is no plain lag of it. So it is taken as given, and is no "
                    "part of the dynamics. For the series' own past, use lags=."
                )
        if any(lags):
            record = replace(record, own_lags=tuple(filter(None, lags)))
            if len(record.own_lags) == len(terms):
                return Evaluated(record, endog, None)
            exog, design = evaluate_regressors(record, history, namespace, None)
    object.__setattr__(record, "design", design)
    return Evaluated(record, endog, exog)


def regressor_terms(formula: Formula) -> list[patsy.Term]:
    folded = {own.name for own in formula.own_lags}
    return [t for t in parse(formula.text)[1] if t.factors and t.name() not in folded]


def evaluate_regressors(
    formula: Formula, frame: pd.DataFrame, namespace: patsy.EvalEnvironment, design: Any
) -> tuple[pd.DataFrame, Any]:
    terms = regressor_terms(formula)
    return evaluate_terms(terms, formula.has_constant, frame, namespace, design)


def _as_own_lag(
    term: patsy.Term, endog: pd.Series, exog: pd.DataFrame
) -> OwnLag | None:
    name = term.name()
    if name not in exog.columns:
        return None
    # A row is missing in every regressor if it is in one.
    series, values = endog.to_numpy(), exog[name].to_numpy()
    rows = np.flatnonzero(~np.isnan(values))
    if not len(rows):
        return None
    last = values[rows[-1]]
    earlier = series[: rows[-1]][::-1][: max(rows[0], _LONGEST_MADE_LAG)]
    for lag in (
        np.flatnonzero(np.abs(earlier - last) <= 1e-12 * abs(last)) + 1
    ).tolist():
        known = rows[rows >= lag]
        if not np.allclose(values[known], series[known - lag], 1e-12, 0):
            continue
        if lag <= rows[0]:
            return OwnLag(lag, name, exog.columns.get_loc(name))
        if name.isidentifier() and 2 * len(known) > len(rows) and np.ptp(values[known]):
            warn(
                f"'{name}' is lag {lag} of '{endog.name}', but its first values lie "
                "before the data, so it was taken as exogenous. The persistence, its "
                "interval and the half-life leave it out. Use lags= in its place."
            )
        break
    return None


def _reads_values(
    term: patsy.Term, response: patsy.EvalFactor, frame: pd.DataFrame
) -> bool:
    """Tell a term made from the series from one made from its length or dates."""
    codes = [_SHAPE_ONLY.sub("", code) for code in codes_of([term])]
    return bool(set(columns_in(codes, frame)) & set(columns_in([response.code], frame)))


def _warn_of_hidden_placeholders(
    response: patsy.EvalFactor, frame: pd.DataFrame, endog: pd.Series
) -> None:
    """A transform such as .diff() would hide them from the reader of the series."""
    for key in columns_in([response.code], frame):
        column, name = frame[key], format_label(key)
        if name == endog.name or column.dtype.kind not in "iuf" or column.isna().all():
            continue
        if doubt := describe_placeholders(to_floats(column, name), name, frame.index):
            warn(doubt)
