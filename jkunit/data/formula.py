"""The one formula path: evaluate with patsy, and drop no row.

Missing values come through as NaN, for the input reader to judge. patsy is called
directly, so a formula means the same whichever engine statsmodels is set to.
"""

import ast
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import patsy
from patsy.categorical import guess_categorical

from jkunit.base.messages import format_label, warn
from jkunit.base.saving import saveable
from jkunit.data.container import describe_columns, single_column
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
    return patsy.EvalEnvironment.capture(2).with_outer_namespace(_ALWAYS_KNOWN)


def response_columns(frame: pd.DataFrame, formula: str) -> tuple[str, pd.DataFrame]:
    """Return the left side, and the columns that it is made from."""
    response = _left_side(_normalise(formula)).strip()
    used = frame[_columns_in([response], frame)]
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
    text = _normalise(formula)
    response, terms = _parse(text)
    has_constant = patsy.INTERCEPT in terms and not drop_constant
    terms = [term for term in terms if term.factors]
    endog = _evaluate_response(response, frame, namespace)
    _warn_of_hidden_placeholders(response, frame, endog)
    if not terms:
        return Evaluated(Formula(text, has_constant, None), endog, None)
    history = frame[_columns_in(_codes(terms), frame)].copy()
    _check_levels(terms, history, namespace, most)
    record = Formula(text, has_constant, history)
    exog, design = _evaluate_regressors(record, history, namespace, None)
    complete = ~(np.isnan(endog.to_numpy()) | np.isnan(exog.to_numpy()).any(axis=1))
    record = replace(record, rows_after=int(complete[::-1].argmax()))
    if fold:
        own = _terms_of_own_past(response, terms, frame)
        lags = [_as_own_lag(term, endog, exog) for term in own]
        for term, lag in zip(own, lags, strict=True):
            if lag is None:
                warn(
                    f"'{term.name()}' is made from the same columns as '{endog.name}', "
                    "but is no plain lag of it. The persistence, its interval and the "
                    "half-life leave it out, and forecasts stop where it needs the "
                    "future. For the series' own past, use lags=."
                )
        if any(lags):
            record = replace(record, own_lags=tuple(filter(None, lags)))
            if len(record.own_lags) == len(terms):
                return Evaluated(record, endog, None)
            exog, design = _evaluate_regressors(record, history, namespace, None)
    object.__setattr__(record, "design", design)
    return Evaluated(record, endog, exog)


def _codes(terms: Iterable[patsy.Term]) -> list[str]:
    return [factor.code for term in terms for factor in term.factors]


def _regressor_terms(formula: Formula) -> list[patsy.Term]:
    folded = {own.name for own in formula.own_lags}
    return [t for t in _parse(formula.text)[1] if t.factors and t.name() not in folded]


def _terms_of_own_past(
    response: patsy.EvalFactor, terms: list[patsy.Term], frame: pd.DataFrame
) -> list[patsy.Term]:
    own = set(_columns_in([response.code], frame))
    return [t for t in terms if own and own <= set(_columns_in(_codes([t]), frame))]


def _as_own_lag(
    term: patsy.Term, endog: pd.Series, exog: pd.DataFrame
) -> OwnLag | None:
    name = term.name()
    if name not in exog.columns:
        return None
    # A row is missing in every regressor if it is in one.
    series, values = endog.to_numpy(), exog[name].to_numpy()
    rows = np.flatnonzero(~np.isnan(values))
    for lag in range(1, rows[0] + 1) if len(rows) else ():
        if np.allclose(values[rows], series[rows - lag], 1e-12, 0):
            return OwnLag(lag, name, exog.columns.get_loc(name))
    return None


def _warn_of_hidden_placeholders(
    response: patsy.EvalFactor, frame: pd.DataFrame, endog: pd.Series
) -> None:
    """A transform such as .diff() would hide them from the reader of the series."""
    for key in _columns_in([response.code], frame):
        column, name = frame[key], format_label(key)
        if name == endog.name or column.dtype.kind not in "iuf" or column.isna().all():
            continue
        if doubt := describe_placeholders(to_floats(column, name), name, frame.index):
            warn(doubt)


def _check_levels(
    terms: list[patsy.Term],
    frame: pd.DataFrame,
    namespace: patsy.EvalEnvironment,
    most: int,
) -> None:
    """Count a term's dummies first, as patsy would run out of memory building them."""
    data = _prepare(frame, _codes(terms), response=False)
    dummies = {}
    for factor in {factor for term in terms for factor in term.factors}:
        try:
            with np.errstate(all="ignore"):
                values = data.get(factor.code)
                values = (
                    _evaluate(factor, data, namespace) if values is None else values
                )
        except (patsy.PatsyError, SyntaxError) as error:
            raise _failure(error, frame) from None
        if guess_categorical(values):
            if not hasattr(values, "__len__"):  # C() wraps them
                values = values.data
            dummies[factor] = max(1, pd.Series(np.ravel(values)).nunique() - 1)
    for term in terms:
        count = math.prod(dummies.get(factor, 1) for factor in term.factors)
        if count > most:
            raise ValueError(
                f"The term '{term.name()}' has so many levels that it makes {count:,} "
                f"regressors or more, past the limit of {most}. If it holds numbers, "
                "convert it with pd.to_numeric. If it holds names, leave it out."
            )


def needed_columns(formula: Formula) -> list[str]:
    """Return the columns that future rows must have. The series itself is not one."""
    if formula.history is None:
        return []
    used = _columns_in(_codes(_regressor_terms(formula)), formula.history)
    return [format_label(key) for key in used if key not in unknown_columns(formula)]


def unknown_columns(formula: Formula) -> list[Any]:
    """Return the columns whose future is the series' own, and is never read."""
    response, terms = _parse(formula.text)[0], _regressor_terms(formula)
    history = formula.history
    if history is None:
        return []
    own = _terms_of_own_past(response, terms, history)
    others = _columns_in(_codes(term for term in terms if term not in own), history)
    return [key for key in _columns_in([response.code], history) if key not in others]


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
    past = history.iloc[: len(history) - formula.rows_after]
    known = history.columns.difference(unknown_columns(formula), sort=False)
    ahead = {
        key: future[format_label(key)] for key in known if format_label(key) in future
    }
    rows = pd.concat([past, pd.DataFrame(ahead, future.index)], ignore_index=True)
    rows = rows.set_axis(_continued(past.index, future.index))
    fitted = _evaluate_regressors(formula, history, namespace, design)[0]
    exog = _evaluate_regressors(formula, rows, namespace, design)[0]
    before, after = (table.to_numpy()[: len(past)] for table in (fitted, exog))
    size = np.fmax.reduce(np.abs(before), axis=0)
    moved = (np.abs(after - before) > 1e-9 * size).any(axis=0)
    if moved.any():
        raise ValueError(
            f"The past values of '{exog.columns[moved.argmax()]}' change when future "
            "rows are added, so its coefficient does not apply to them. Use center(t) "
            "or standardize(t), which remember the sample, or make it a column of data."
        )
    return exog.iloc[len(past) :]


def _continued(past: pd.Index, future: pd.Index) -> pd.Index:
    """Keep dates as dates, for terms such as x.index.month."""
    same = type(past) is type(future) or past.dtype == future.dtype
    return past.append(future) if same else pd.RangeIndex(len(past) + len(future))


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


def _evaluate(
    factor: patsy.EvalFactor, data: dict[str, Any], namespace: patsy.EvalEnvironment
) -> Any:
    state: dict[str, Any] = {}
    for which_pass in range(factor.memorize_passes_needed(state, namespace)):
        factor.memorize_chunk(state, which_pass, data)
        factor.memorize_finish(state, which_pass)
    return factor.eval(state, data)


def _evaluate_response(
    factor: patsy.EvalFactor, frame: pd.DataFrame, namespace: patsy.EvalEnvironment
) -> pd.Series:
    quoted = _QUOTED_NAME.fullmatch(factor.code)
    name = ast.literal_eval(quoted[1]) if quoted else factor.code
    data = _prepare(frame, [factor.code], response=True)
    invalid: list[str] = []
    try:
        with np.errstate(
            all="ignore", invalid="call", call=lambda e, _: invalid.append(e)
        ):
            values = _evaluate(factor, data, namespace)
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
    terms = _regressor_terms(formula)
    codes = _codes(terms)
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
