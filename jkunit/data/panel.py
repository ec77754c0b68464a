"""The reader of panels: long, wide, or a single series."""

from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.messages import format_label
from jkunit.base.options import check_choice
from jkunit.data.container import as_container, as_table
from jkunit.data.levels import names_columns
from jkunit.data.order import time_order
from jkunit.data.orientation import check_time_runs_down, check_unused_time
from jkunit.data.panel_index import warn_of_like_names
from jkunit.data.panel_layout import Coded, Layout, check_wide, find_labels, locate
from jkunit.data.panel_sample import (
    FEWEST_OBSERVATIONS,
    SHORTEST_UNIT,
    OrderedPanel,
    PanelRows,
    PanelSample,
    make_panel_sample,
    on_a_line,
)
from jkunit.data.sample import MISSING_RULES, check_length, make_sample
from jkunit.data.series import order_series, read_regressors, series_name
from jkunit.data.values import Columns, read_columns

__all__ = [
    "FEWEST_OBSERVATIONS",
    "SHORTEST_UNIT",
    "PanelSample",
    "on_a_line",
    "read_panel",
]


def read_panel(
    endog: Any,
    exog: Any,
    entity: Any,
    time: Any,
    missing: str,
    least: int,
    advice: str,
    *,
    drifts: bool = False,
    shortest: int = SHORTEST_UNIT,
) -> PanelSample:
    """Check and convert a panel. `least` and `advice` apply to a single series.

    With `drifts`, each unit will have a linear trend of its own. Units with fewer
    than `shortest` observations are left out.
    """
    check_choice("missing", missing, MISSING_RULES)
    if isinstance(endog, OrderedPanel):
        return make_panel_sample(endog, missing, drifts, shortest)
    container = as_container(endog, "y")
    holder = container if isinstance(container, pd.Series | pd.DataFrame) else None
    if time is None and (table := as_table(endog, container)) is not None:
        check_time_runs_down(table)
    entities, times = find_labels(
        holder,
        len(container),
        entity,
        time,
        lambda: read_columns(endog, "y").values[:, 0],
    )
    if isinstance(endog, pd.DataFrame):
        if entities is None and times is None and endog.shape[1] > 1:
            check_wide(endog)
            advice = "Pass time={}"
            check_unused_time(endog, np.zeros(len(endog), bool), "y", advice)
        lists = (x if names_columns(endog, x) else [x] for x in (entity, time))
        keys = [key for named in lists for key in named if isinstance(key, str)]
        endog = endog.drop(columns=keys, errors="ignore") if keys else endog
    columns = read_columns(endog, "y")
    if columns.values.size == 0:
        check_length("y", 0, least)
    if entities is not None:
        labelled = holder is not None or isinstance(entity, pd.Series)
        return make_panel_sample(
            _order_long(columns, exog, entities, times, labelled),
            missing,
            drifts,
            shortest,
        )
    if columns.values.shape[1] > 1:
        units = endog.columns if isinstance(endog, pd.DataFrame) else columns.names
        return make_panel_sample(
            _order_wide(columns, units, exog, times), missing, drifts, shortest
        )
    ordered = order_series(columns, exog, None if times is None else times.labels())
    series = make_sample(ordered, missing, least, advice)
    return PanelSample(
        name=series.name,
        labelled=series.labelled,
        entities=pd.Index([series.name]),
        edges=np.array([0, len(series)]),
        span=series.span(),
        entries=np.zeros(1, np.intp),
        rows=PanelRows(series.labels, None, None),
        observations=series.values,
        exog=series.exog,
        exog_names=series.exog_names,
        gaps_closed=series.gaps_closed,
        units_left_out=0,
        dates=series.labels,
    )


def _order_long(
    columns: Columns, exog: Any, entities: Coded, times: Coded | None, labelled: bool
) -> OrderedPanel:
    if columns.values.shape[1] != 1:
        raise ValueError(
            f"The data has {columns.values.shape[1]} columns, and a panel in long "
            "form takes one. Select one column, or use from_formula. For a wide "
            "table, with a column for each unit, leave entity out."
        )
    values, name = columns.values[:, 0], series_name(columns)
    regressors, names, _ = read_regressors(exog, columns)
    layout = locate(entities, times, np.isnan(values), name)
    index = pd.RangeIndex(len(values)) if columns.index is None else columns.index
    regressors = None if regressors is None else layout.arrange(regressors)
    values = layout.arrange(values)
    return OrderedPanel(name, labelled, layout, index, values, regressors, names)


def _order_wide(
    columns: Columns, units: Any, exog: Any, times: Coded | None
) -> OrderedPanel:
    if exog is not None:
        raise ValueError(
            "Regressors need the panel in long form: a Series on an (entity, time) "
            "MultiIndex, such as wide.unstack(), or from_formula."
        )
    length, count = columns.values.shape
    index = pd.RangeIndex(length) if columns.index is None else columns.index
    entities = pd.RangeIndex(count) if units is None else units
    entities = pd.Index(units) if isinstance(units, list) else entities
    if not entities.is_unique:
        repeated = format_label(entities[entities.duplicated()][0])
        raise ValueError(f"Two columns are named '{repeated}'. Rename or remove one.")
    warn_of_like_names(entities)
    blank = np.asarray(np.isnan(columns.values).all(axis=1))
    labels = index if times is None else times.labels()
    periods, rows = time_order(labels, blank, "y", explicit=times is not None)
    layout = Layout(
        entities,
        periods,
        np.repeat(np.arange(count, dtype=np.int32), len(periods)),
        np.tile(np.arange(len(periods), dtype=np.int32), count),
        None if rows is None else (length * np.arange(count)[:, None] + rows).ravel(),
    )
    values = layout.arrange(columns.values.T.ravel())
    labelled = columns.index is not None
    return OrderedPanel("y", labelled, layout, index, values, columns=entities)
