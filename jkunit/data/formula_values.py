"""Evaluate the parts of a formula with patsy, and drop no row.

Missing values come through as NaN, for the input reader to judge. patsy is called
directly, so a formula means the same whichever engine statsmodels is set to.
"""

import ast
import math
import re
from typing import Any

import numpy as np
import pandas as pd
import patsy
from patsy.categorical import guess_categorical

from jkunit.base.messages import format_label
from jkunit.data.container import describe_columns, single_column
from jkunit.data.formula_text import (
    QUOTED_NAME,
    codes_of,
    columns_in,
)
from jkunit.data.values import to_floats

_NUMBER_LIKE = re.compile(
    r"\s*[-+\N{MINUS SIGN}$€£]?[\d.,'\s]*\d[\d.,\s]*(e[-+]?\d+)?%?\s*"
)


def evaluate_response(
    factor: patsy.EvalFactor, frame: pd.DataFrame, namespace: patsy.EvalEnvironment
) -> pd.Series:
    quoted = QUOTED_NAME.fullmatch(factor.code)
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


def check_levels(
    terms: list[patsy.Term],
    frame: pd.DataFrame,
    namespace: patsy.EvalEnvironment,
    most: int,
) -> None:
    """Count a term's dummies first, as patsy would run out of memory building them."""
    data = _prepare(frame, codes_of(terms), response=False)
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


def evaluate_terms(
    terms: list[patsy.Term],
    has_constant: bool,
    frame: pd.DataFrame,
    namespace: patsy.EvalEnvironment,
    design: Any,
) -> tuple[pd.DataFrame, Any]:
    codes = codes_of(terms)
    constant = [patsy.INTERCEPT] if has_constant else []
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


class _NoteMissingRows(patsy.NAAction):
    absent: np.ndarray

    def handle_NA(self, values: Any, is_NAs: Any, origins: Any) -> Any:
        self.absent = np.any(is_NAs, axis=0)
        return super().handle_NA(values, is_NAs, origins)


def _prepare(
    frame: pd.DataFrame, codes: list[str], *, response: bool
) -> dict[str, Any]:
    """Give patsy plain dtypes, so that numbers held as text do not become dummies."""
    prepared = {}
    for key in columns_in(codes, frame):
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
