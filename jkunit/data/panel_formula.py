"""Evaluate a formula on a panel, with its rows by unit and then by time."""

import re
from typing import Any

import pandas as pd
import patsy

from jkunit.data.formula import Formula, blank_rows, evaluate_formula, in_time_order
from jkunit.data.panel_layout import find_labels, locate, warn_of_unused_time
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
    response, blank = blank_rows(frame, formula)
    check_length(response, len(frame), FEWEST_OBSERVATIONS)
    entities, times = find_labels(frame, len(frame), entity, time)
    if times is None and frame.index.dtype.kind in "iu":
        warn_of_unused_time(frame, entities)
    if entities is None:
        parts = evaluate_formula(
            formula, in_time_order(frame, time, formula), namespace
        )
        return parts.endog, parts.exog, parts.formula.without_data()
    layout = locate(entities, times, blank, response)
    if len(layout.entities) > 1:
        _refuse_crossing_units(formula)
    index = pd.MultiIndex(
        [layout.entities, layout.periods],
        [layout.entity_codes, layout.period_codes],
        verify_integrity=False,
    )
    parts = evaluate_formula(formula, layout.arrange(frame).set_axis(index), namespace)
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


def _refuse_crossing_units(formula: str) -> None:
    for call in _LOOKS_BACK.finditer(formula):
        term = re.split(r"[~+]", formula[: call.start()])[-1]
        if ".groupby(" not in term:
            raise ValueError(
                f"In the formula, {call[0]}) would run from the end of one unit into "
                "the next. Apply it within units, as in y.groupby(level=0).diff()."
            )
