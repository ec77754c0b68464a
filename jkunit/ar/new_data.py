"""Read the data that `apply` and `append` take a fitted model to."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from jkunit.ar.design import ARDesign
from jkunit.base.messages import format_label, warn
from jkunit.data.formula import Formula
from jkunit.data.future_dates import future_labels
from jkunit.data.future_rows import future_regressors
from jkunit.data.labels import read_times
from jkunit.data.series import Sample, read_series
from jkunit.data.values import read_columns


def other_sample(design: ARDesign, endog: Any, exog: Any) -> Sample:
    """Read another series, under the names of the design's own."""
    old = design.sample
    _check_exog_given(old, exog)
    if isinstance(exog, pd.DataFrame):
        exog = exog.rename(columns=format_label)
        if {*old.exog_names} <= {*exog.columns}:
            exog = exog[list(old.exog_names)]
    new = read_series(endog, exog, least=design.spec.lags + 2)
    renamed = set(new.exog_names) & set(old.exog_names) and (
        new.exog_names != old.exog_names
    )
    if renamed or len(new.exog_names) != len(old.exog_names):
        raise ValueError(
            f"exog must have the model's regressors, {list(old.exog_names)}; it has "
            f"{list(new.exog_names)}. For a formula, pass the evaluated ones: "
            "JackknifeAR.from_formula(formula, data).exog."
        )
    return replace(new, exog_names=old.exog_names)


def warn_if_out_of_step(design: ARDesign, new: Sample) -> None:
    """The trend and the seasons count from the first row, as in AutoReg."""
    old, spec = design.sample, design.spec
    if not (old.labelled and new.labelled) or old.labels.dtype != new.labels.dtype:
        return
    ahead = old.labels.append(future_labels(old.labels, len(old)))
    later = np.flatnonzero(ahead == new.labels[0])
    earlier = np.flatnonzero(new.labels == old.labels[0])
    shift = int(np.concatenate([later, earlier, [0]])[0])
    if shift and (spec.trend == "ct" or shift % (spec.period or 1)):
        warn(
            f"The trend and seasons were counted from {format_label(old.labels[0])}, "
            f"and apply counts them from {format_label(new.labels[0])}, so they are "
            "out of step. Use append, or refit=True."
        )


def longer_sample(
    design: ARDesign, formula: Formula | None, endog: Any, exog: Any
) -> tuple[Sample, Formula | None]:
    """Join new rows to the design's sample, and to the formula's own data."""
    old = design.sample
    _check_exog_given(old, exog)
    columns = read_columns([endog] if np.isscalar(endog) else endog, old.name)
    if columns.values.shape[1] != 1 or not len(columns.values):
        raise ValueError(
            f"endog must be one column of new values of '{old.name}'; it has "
            f"{columns.values.shape[0]} rows and {columns.values.shape[1]} columns."
        )
    labels = _following_labels(old, columns.index, len(columns.values))
    index = old.labels.append(labels)
    values = pd.Series(np.append(old.values, columns.values), index, name=old.name)
    regressors = None
    if old.exog_names:
        rows = [design.regressors, future_regressors(old, formula, exog, labels)]
        regressors = pd.DataFrame(np.vstack(rows), index, list(old.exog_names))
    new = read_series(values, regressors)
    new = replace(new, labelled=old.labelled, gaps_closed=old.gaps_closed)
    return new, _longer_formula(formula, exog, len(labels))


def _check_exog_given(old: Sample, exog: Any) -> None:
    if exog is None and old.exog_names:
        raise ValueError("The model has regressors, so the new data needs exog too.")
    if exog is not None and not old.exog_names:
        raise ValueError("The model has no regressors, so leave exog out.")


def _following_labels(old: Sample, index: pd.Index | None, count: int) -> pd.Index:
    following = future_labels(old.labels, count)
    if index is None or not old.labelled:
        return following
    own = read_times(index, explicit=False).labels.rename(old.labels.name)
    numbers = own.dtype.kind in "iuf" and following.dtype.kind in "iuf"
    dates = all(isinstance(x, pd.DatetimeIndex) for x in (own, following))
    if dates and own.tz == following.tz:
        own = own.as_unit(following.unit)
    if (numbers or own.dtype == following.dtype) and own.min() > old.labels[-1]:
        return own
    raise ValueError(
        f"The new rows must follow the sample, from {format_label(following[0])} on, "
        f"but start at {format_label(own[0])}. To label them so, pass an array. For "
        "data that overlaps the sample, use apply."
    )


def _longer_formula(formula: Formula | None, exog: Any, count: int) -> Formula | None:
    """Without the new rows' own columns, it can evaluate no later ones."""
    if formula is None or formula.history is None:
        return formula
    needed = list(formula.history.columns)
    raw = isinstance(exog, pd.DataFrame) and {*needed} <= {*exog.columns}
    if not raw or len(exog) != count:
        return None if exog is not None else formula
    longer = replace(formula, history=pd.concat([formula.history, exog[needed]]))
    object.__setattr__(longer, "design", formula.design)
    return longer
