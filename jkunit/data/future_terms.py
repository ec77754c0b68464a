"""Evaluate a formula's regressors on the rows of a forecast."""

import re
from typing import Any

import numpy as np
import pandas as pd
import patsy

from jkunit.base.messages import format_label
from jkunit.data.formula import (
    ALWAYS_KNOWN,
    Formula,
    evaluate_regressors,
    regressor_terms,
)
from jkunit.data.formula_text import codes_of, columns_in, parse, terms_of_own_past


def needed_columns(formula: Formula) -> list[str]:
    """Return the columns that future rows must have. The series itself is not one."""
    if formula.history is None:
        return []
    used = columns_in(codes_of(regressor_terms(formula)), formula.history)
    return [format_label(key) for key in used if key not in unknown_columns(formula)]


def unknown_columns(formula: Formula) -> list[Any]:
    """Return the columns whose future is the series' own, and is never read."""
    response, terms = parse(formula.text)[0], regressor_terms(formula)
    history = formula.history
    if history is None:
        return []
    own = terms_of_own_past(response, terms, history)
    others = columns_in(codes_of(term for term in terms if term not in own), history)
    return [key for key in columns_in([response.code], history) if key not in others]


def evaluate_future(formula: Formula, future: pd.DataFrame) -> pd.DataFrame:
    """Evaluate the regressors on rows that follow the data, which lags may reach."""
    history = formula.history
    if history is None:
        raise ValueError(
            "After remove_data(), exog must hold the evaluated regressors, named as "
            "in params."
        )
    namespace = patsy.EvalEnvironment([ALWAYS_KNOWN])
    try:
        design = (
            formula.design or evaluate_regressors(formula, history, namespace, None)[1]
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
    fitted = evaluate_regressors(formula, history, namespace, design)[0]
    exog = evaluate_regressors(formula, rows, namespace, design)[0]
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
