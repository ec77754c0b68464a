"""Estimate an autoregression, and the record of that."""

from dataclasses import dataclass
from typing import Literal, get_args

from jkunit.ar.design import ARDesign
from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.core import block_choice
from jkunit.data.series import Sample
from jkunit.tsa import blocks
from jkunit.tsa.lag_regression import Jackknife

CovType = Literal["auto", "jackknife", "nonrobust", "HC0", "HC1", "HC2", "HC3"]
Forecasts = Literal["auto", "as_estimated"]
COV_TYPES, FORECASTS = get_args(CovType), get_args(Forecasts)


@saveable("FlatStretch")
@dataclass(frozen=True)
class FlatStretch:
    span: str  # the dates of the first equal block that gave no estimate
    edges: tuple[int, ...]  # of the blocks used instead, in regression rows


@saveable("ARFit")
@dataclass(frozen=True)
class ARFit:
    method: str
    gamma: float | None
    weights: Floats
    slopes: Floats  # of the lagged level and differences
    params: Floats
    params_ols: Floats
    subsample_params: Floats
    recent: Floats  # the last observations, from which forecasts start
    cov_type: str
    reps: int
    seed: int
    forecasts: Forecasts = "as_estimated"
    chosen_m: int | None = None  # by the user
    flat: FlatStretch | None = None
    estimated_on: Sample | None = None  # if `apply` took the estimates to other data


def jackknife_in_blocks(
    design: ARDesign, method: str, m: int | None, gamma: float
) -> tuple[Jackknife, FlatStretch | None]:
    """Without `m`, cut round a flat stretch. If no cut will do, use no blocks."""
    sample, spec, regression = design.sample, design.spec, design.regression
    if method == "ols":
        return regression.jackknife(method, 0), None
    others = spec.others(len(sample.exog_names))
    count = block_choice.settle_blocks(
        sample, spec.lags, others, m, spec.advice_if_short
    )
    found = regression.jackknife(method, count, gamma)
    if found.unidentified < 0:
        return found, None
    if m is not None:
        raise block_choice.unidentified_block(sample, spec.lags, m, found.unidentified)
    span = block_choice.describe_block(sample, spec.lags, count, found.unidentified)
    moving = blocks.moving_rows(sample.values, spec.lags)
    count = block_choice.most_usable_blocks(
        min(count, len(moving) // (spec.lags + others + blocks.SPARE_ROWS)),
        lambda k: regression.jackknife(method, k, gamma, moving).unidentified < 0,
    )
    if not count:
        return regression.jackknife("ols", 0), FlatStretch(span, ())
    edges = blocks.edges_by_movement(moving, regression.rows, count)
    found = regression.jackknife(method, count, gamma, moving)
    return found, FlatStretch(span, tuple(edges.tolist()))
