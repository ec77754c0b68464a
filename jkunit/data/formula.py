"""The one formula path: evaluate with patsy, and drop no row.

Missing values come through as NaN, for the input reader to judge. patsy is called
directly, so a formula means the same whichever engine statsmodels is set to.
"""

import ast
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import patsy

from jkunit.base.messages import format_label
from jkunit.base.saving import saveable
from jkunit.data.container import (
    column_as_labels,
    describe_columns,
    select_rows,
    single_column,
)
from jkunit.data.order import time_order
from jkunit.data.values import to_floats

__all__ = ["select_rows"]

_NUMBER_LIKE = re.compile(
    r"\s*[-+\N{MINUS SIGN}$€£]?[\d.,'\s]*\d[\d.,\s]*(e[-+]?\d+)?%?\s*"
)
_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_QUOTED_NAME = re.compile(rf"Q\(\s*({_STRING})\s*\)")
_LEFT_SIDE = re.compile(rf"(?:{_STRING}|[^~])*")
_ALWAYS_KNOWN = {"np": np, "pd": pd}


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
    # It may refer to the caller's own functions, so it is never saved.
    design: Any = field(default=None, init=False, compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.text, self.has_constant, self.history, self.own_lags)

    def without_data(self) -> "Formula":
        return replace(self, history=None)


@dataclass(frozen=True)
class Evaluated:
    formula: Formula
    endog: pd.Series
    exog: pd.DataFrame | None  # without the constant


def caller_namespace() -> patsy.EvalEnvironment:
    """Capture the names seen by whoever called the function that calls this one."""
    return patsy.EvalEnvironment.capture(2).with_outer_namespace(_ALWAYS_KNOWN)


def blank_rows(frame: pd.DataFrame, formula: str) -> tuple[str, np.ndarray]:
    """Return the left side, and the rows in which all its columns are missing."""
    response = _left_side(_normalise(formula)).strip()
    used = frame[_columns_in([response], frame)]
    return response, used.isna().all(axis=1).to_numpy() & (used.shape[1] > 0)


def in_time_order(frame: pd.DataFrame, time: Any, formula: str) -> pd.DataFrame:
    """Order and label the rows first, so that a formula's .diff() looks back."""
    response, blank = blank_rows(frame, formula)
    index = frame.index if time is None else column_as_labels(frame, time, "time")
    labels, rows = time_order(index, blank, response, explicit=time is not None)
    return (frame if rows is None else frame.iloc[rows]).set_axis(labels)


def evaluate_formula(
    formula: str,
    frame: pd.DataFrame,
    namespace: patsy.EvalEnvironment,
    *,
    drop_constant: bool = False,
    fold: bool = False,
) -> Evaluated:
    """Evaluate both sides on every row of `frame`, keeping its index."""
    text = _normalise(formula)
    response, terms = _parse(text)
    has_constant = patsy.INTERCEPT in terms and not drop_constant
    terms = [term for term in terms if term.factors]
    endog = _evaluate_response(response, frame, namespace)
    if not terms:
        return Evaluated(Formula(text, has_constant, None), endog, None)
    codes = [factor.code for term in terms for factor in term.factors]
    history = frame[_columns_in(codes, frame)].copy()
    record = Formula(text, has_constant, history)
    exog, design = _evaluate_regressors(record, history, namespace, None)
    own = set(_columns_in([response.code], frame))
    if fold and own:
        found = []
        for term in terms:
            name = term.name()
            used = set(_columns_in([name], frame))
            if len(term.factors) == 1 and own <= used and name in exog.columns:
                values = _evaluate_response(term.factors[0], frame, namespace)
                lag = int(values.notna().argmax() - endog.notna().argmax())
                if lag > 0 and np.allclose(values, endog.shift(lag), 1e-12, 0, True):
                    found.append(OwnLag(lag, name, exog.columns.get_loc(name)))
        if found:
            record = replace(record, own_lags=tuple(found))
            if len(found) == len(terms):
                return Evaluated(record, endog, None)
            exog, design = _evaluate_regressors(record, history, namespace, None)
    object.__setattr__(record, "design", design)
    return Evaluated(record, endog, exog)


def evaluate_future(formula: Formula, future: pd.DataFrame) -> pd.DataFrame:
    """Evaluate the regressors on rows that follow the data, which lags may reach."""
    history = formula.history
    if history is None:
        raise ValueError(
            "After remove_data(), exog must hold the evaluated regressors, named as "
            "in params."
        )
    namespace = patsy.EvalEnvironment([_ALWAYS_KNOWN])
    try:
        design = (
            formula.design or _evaluate_regressors(formula, history, namespace, None)[1]
        )
    except ValueError as error:
        unknown = re.search(r"name '(\w+)' is not defined", str(error))
        if unknown is None:
            raise
        raise ValueError(
            f"The formula uses your own '{unknown[1]}', which is not saved with a "
            "result. Give exog the evaluated regressors, in columns named as in "
            "params, or fit the model again."
        ) from None
    rows = pd.concat([history, future[history.columns.intersection(future.columns)]])
    return _evaluate_regressors(formula, rows, namespace, design)[0].iloc[
        len(history) :
    ]


def _normalise(formula: str) -> str:
    if not isinstance(formula, str):
        raise ValueError(
            f"formula must be text such as 'y ~ 1'; got a {type(formula).__name__}."
        )
    text = re.sub(r"`([^`]*)`", lambda match: f"Q({match[1]!r})", formula)
    return f"{text} ~ 1" if _left_side(text) == text else text


def _left_side(text: str) -> str:
    """Return all before the first ~ that is not in a quoted name."""
    return _LEFT_SIDE.findall(text)[0]


def _parse(text: str) -> tuple[patsy.EvalFactor, list[patsy.Term]]:
    try:
        description = patsy.ModelDesc.from_formula(text)
    except (patsy.PatsyError, SyntaxError) as error:
        raise ValueError(f"Cannot read the formula {text!r}: {error}") from None
    factors = [factor for term in description.lhs_termlist for factor in term.factors]
    if len(factors) != 1:
        raise ValueError(
            f"The formula {text!r} must have one series on the left of ~. For "
            "several columns use jkunit.screen, and for arithmetic, I(a + b)."
        )
    return factors[0], description.rhs_termlist


def _columns_in(codes: Iterable[str], frame: pd.DataFrame) -> list[Any]:
    code = " ".join(codes)
    mentioned = set(re.findall(r"(?<![\w.])\w+", code))
    mentioned |= set(map(ast.literal_eval, _QUOTED_NAME.findall(code)))
    return list(dict.fromkeys(k for k in frame.columns if format_label(k) in mentioned))


def _prepare(
    frame: pd.DataFrame, codes: list[str], *, response: bool
) -> dict[str, Any]:
    """Give patsy plain dtypes, so that numbers held as text do not become dummies."""
    prepared = {}
    for key in _columns_in(codes, frame):
        name, column = format_label(key), single_column(frame, key)
        as_factor = rf"""\bC\((Q\(['"])?{re.escape(name)}(?!\w)"""
        if isinstance(column.dtype, pd.CategoricalDtype):
            column = column.cat.remove_unused_categories()
        elif not response and any(re.search(as_factor, code) for code in codes):
            if not isinstance(column.dtype, np.dtype):
                column = column.astype(object).where(column.notna(), None)
        elif column.dtype.kind in "OSU" and not _mostly_numbers(column):
            column = column.astype(object).where(column.notna(), None)
        elif column.dtype.kind in "OSU" or (
            column.dtype.kind in "biuf"
            and (response or not isinstance(column.dtype, np.dtype))
        ):
            column = pd.Series(to_floats(column, name), column.index, name=name)
        prepared[name] = column
    return prepared


def _mostly_numbers(column: pd.Series) -> bool:
    present = column.dropna()
    probe = present.iloc[:: max(1, len(present) // 200)]
    numbers = sum(bool(_NUMBER_LIKE.fullmatch(str(item).lower())) for item in probe)
    return 2 * numbers >= len(probe)


def _failure(error: Exception, frame: pd.DataFrame) -> ValueError:
    cause = getattr(error, "message", str(error))
    advice = ""
    if "NameError" in cause:
        advice = (
            f" {describe_columns(frame)} Write a name with spaces or signs as "
            "Q('my name')."
        )
    return ValueError(f"Cannot evaluate the formula: {cause}.{advice}")


def _evaluate_response(
    factor: patsy.EvalFactor, frame: pd.DataFrame, namespace: patsy.EvalEnvironment
) -> pd.Series:
    quoted = _QUOTED_NAME.fullmatch(factor.code)
    name = ast.literal_eval(quoted[1]) if quoted else factor.code
    data = _prepare(frame, [factor.code], response=True)
    invalid: list[str] = []
    state: dict[str, Any] = {}
    try:
        with np.errstate(
            all="ignore", invalid="call", call=lambda e, _: invalid.append(e)
        ):
            for which_pass in range(factor.memorize_passes_needed(state, namespace)):
                factor.memorize_chunk(state, which_pass, data)
                factor.memorize_finish(state, which_pass)
            values = factor.eval(state, data)
    except (patsy.PatsyError, SyntaxError) as error:
        for key, column in data.items():
            to_floats(column, key)  # text in a column is the likelier cause
        raise _failure(error, frame) from None
    if np.ndim(values) != 1 or len(values) != len(frame):
        raise ValueError(
            f"'{name}' must give one value for each of the {len(frame)} rows of "
            "data. For several columns, use jkunit.screen."
        )
    if isinstance(values, pd.Series) and not values.index.equals(frame.index):
        raise ValueError(f"'{name}' is not on the index of data. Add it as a column.")
    series = pd.Series(values, frame.index)
    endog = pd.Series(to_floats(series, name), frame.index, name=name)
    if invalid:
        _refuse_undefined(name, endog.isna().to_numpy(), data, frame.index)
    return endog


def _refuse_undefined(
    name: str, absent: np.ndarray, data: dict[str, Any], index: pd.Index
) -> None:
    """Keep the log of a negative number from passing as a missing value."""
    for column in data.values():
        absent = absent & column.notna().to_numpy()
    if absent.any():
        raise ValueError(
            f"'{name}' is undefined at {format_label(index[int(absent.argmax())])}, "
            "where the data is not missing. The log or root of a negative number is "
            "a likely source. Correct the value, or leave the row out with subset=."
        )


class _NoteMissingRows(patsy.NAAction):
    absent: np.ndarray

    def handle_NA(self, values: Any, is_NAs: Any, origins: Any) -> Any:
        self.absent = np.any(is_NAs, axis=0)
        return super().handle_NA(values, is_NAs, origins)


def _evaluate_regressors(
    formula: Formula, frame: pd.DataFrame, namespace: patsy.EvalEnvironment, design: Any
) -> tuple[pd.DataFrame, Any]:
    folded = {own.name for own in formula.own_lags}
    terms = [t for t in _parse(formula.text)[1] if t.factors and t.name() not in folded]
    codes = [factor.code for term in terms for factor in term.factors]
    constant = [patsy.INTERCEPT] if formula.has_constant else []
    data = _prepare(frame, codes, response=False)
    for code in codes:
        if code in data and data[code].dtype.kind in "cMm":
            to_floats(data[code], code)
    rows = _NoteMissingRows()
    invalid: list[str] = []
    try:
        with np.errstate(
            all="ignore", invalid="call", call=lambda e, _: invalid.append(e)
        ):
            description = design or patsy.ModelDesc([], constant + terms)
            matrix = patsy.dmatrix(description, data, namespace, NA_action=rows)
    except (patsy.PatsyError, SyntaxError) as error:
        raise _failure(error, frame) from None
    if len(rows.absent) != len(frame):
        raise ValueError("Each regressor must give one value for each row of data.")
    if invalid:
        _refuse_undefined(" + ".join(codes), rows.absent, data, frame.index)
    values = np.full((len(frame), matrix.shape[1]), np.nan)
    values[~rows.absent] = matrix
    exog = pd.DataFrame(values, frame.index, matrix.design_info.column_names)
    return exog.iloc[:, len(constant) :], matrix.design_info
