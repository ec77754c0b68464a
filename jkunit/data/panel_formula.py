"""Evaluate a formula on a panel, with its rows by unit and then by time."""

import re
from typing import Any

import pandas as pd
import patsy

from jkunit.base.messages import warn
from jkunit.data.formula import (
    PASS_TIME,
    Formula,
    blank_rows,
    evaluate_formula,
    in_time_order,
    response_columns,
)
from jkunit.data.future_terms import unknown_columns
from jkunit.data.orientation import check_unused_time
from jkunit.data.panel_layout import find_labels, locate
from jkunit.data.panel_sample import FEWEST_OBSERVATIONS, OrderedPanel
from jkunit.data.sample import check_length

MOST_REGRESSORS = 200

_EFFECTS = re.compile(r"([~+])\s*(Entity|Fixed|Time)Effects\s*(?=[-+]|$)")
_LOOKS_BACK = re.compile(
    r"\.(diff|shift|pct_change|cumsum|cumprod|rolling|ewm|ffill|bfill|interpolate)\("
    r"|\bfracdiff\("
)


def take_effects(formula: str) -> tuple[str, bool]:
    """Take out linearmodels' terms for effects, and tell if TimeEffects was one.

    Each unit has its own effect in any case.
    """
    if not isinstance(formula, str):
        return formula, False
    timed = any(term[2] == "Time" for term in _EFFECTS.finditer(formula))
    return _EFFECTS.sub(lambda term: "~ 1 " * (term[1] == "~"), formula).strip(), timed


def evaluate_on_panel(
    formula: str,
    frame: pd.DataFrame,
    entity: Any,
    time: Any,
    namespace: patsy.EvalEnvironment,
) -> tuple[Any, pd.DataFrame | None, Formula]:
    """Return the constructor's `endog` and `exog`, and the record of the formula."""
    response, used = response_columns(frame, formula)
    blank = blank_rows(used)
    check_length(response, len(frame), FEWEST_OBSERVATIONS)

    def values() -> Any:
        return used.apply(pd.to_numeric, errors="coerce").sum(axis=1, min_count=1)

    entities, times = find_labels(frame, len(frame), entity, time, values)
    if entities is None:
        frame = in_time_order(frame, time, formula)
        parts = evaluate_formula(formula, frame, namespace, most=MOST_REGRESSORS)
        _warn_of_own_past(parts.formula, response)
        return parts.endog, parts.exog, parts.formula.without_data()
    if times is None:
        check_unused_time(frame, blank, response, PASS_TIME, entities.codes)
    layout = locate(entities, times, blank, response)
    if len(layout.entities) > 1:
        _refuse_crossing_units(formula)
    index = pd.MultiIndex(
        [layout.entities, layout.periods],
        [layout.entity_codes, layout.period_codes],
        verify_integrity=False,
    )
    arranged = layout.arrange(frame).set_axis(index)
    parts = evaluate_formula(formula, arranged, namespace, most=MOST_REGRESSORS)
    _warn_of_own_past(parts.formula, response)
    panel = OrderedPanel(
        name=str(parts.endog.name),
        labelled=True,
        layout=layout,
        index=frame.index,
        values=parts.endog.to_numpy(),
        exog=None if parts.exog is None else parts.exog.to_numpy(),
        exog_names=() if parts.exog is None else tuple(parts.exog.columns),
    )
    return panel, None, parts.formula.without_data()


def _warn_of_own_past(formula: Formula, response: str) -> None:
    if unknown_columns(formula) and _LOOKS_BACK.search(formula.text.partition("~")[2]):
        warn(
            f"A regressor is made from '{response}' itself, and regressors must be "
            "strictly exogenous, so the estimates are biased. For the series' own "
            "past, leave that term out and use ar=."
        )


def _refuse_crossing_units(formula: str) -> None:
    for call in _LOOKS_BACK.finditer(formula):
        term = re.split(r"[~+]", formula[: call.start()])[-1]
        if ".groupby(" not in term:
            raise ValueError(
                f"In the formula, {call[0]}) would run from the end of one unit into "
                "the next. Apply it within units, as in y.groupby(level=0).diff()."
            )
