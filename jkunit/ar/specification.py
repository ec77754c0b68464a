"""Choose an autoregression's order, and check that the data identifies it."""

from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.core.block_choice import exact_fit
from jkunit.data.series import Sample, check_length
from jkunit.tsa.blocks import (
    default_max_order,
    least_length,
)
from jkunit.tsa.lag_order import Criterion
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import Terms, Trend

MAX_REGRESSORS = 500
# A coefficient's variance is the square of the ratio of two scales.
_LARGEST_SCALE_RATIO = 1e130
_LARGEST_RESIDUAL = 1e151


@saveable("ARSpec")
@dataclass(frozen=True)
class ARSpec:
    lags: int
    trend: Trend
    criterion: Criterion | None = None  # what chose `lags`, from up to `max_lags`
    max_lags: int | None = None

    @property
    def terms(self) -> Terms:
        return Terms(self.trend)


def choose_lags(
    sample: Sample, trend: Trend, criterion: Criterion, max_lags: int | None
) -> ARSpec:
    """Compare the orders from 1 on, over the rows that the longest leaves."""
    terms = Terms(trend)
    others = terms.count + len(sample.exog_names)
    max_lags = max_lags or default_max_order(len(sample), others) + 1
    least = least_length(max_lags, others, 1)
    check_length(sample.name, len(sample), least, "Lower max_lags.")
    longest = LagRegression(sample.values, max_lags - 1, terms, sample.exog)
    return ARSpec(1 + longest.best_order(criterion), trend, criterion, max_lags)


def check_regressors(sample: Sample) -> None:
    if sample.exog is None:
        return
    if len(sample.exog_names) > MAX_REGRESSORS:
        raise ValueError(
            f"exog has {len(sample.exog_names):,} columns, past the limit of "
            f"{MAX_REGRESSORS}. If a number was read as text, each of its values has "
            "become a dummy."
        )
    spread = np.log(np.ptp(sample.values))
    sizes = np.abs(sample.exog).max(axis=0)
    for key, size in zip(sample.exog_names, sizes, strict=True):
        if size and abs(np.log(size) - spread) > np.log(_LARGEST_SCALE_RATIO):
            raise ValueError(
                f"'{key}' and '{sample.name}' differ in scale by more than the limit "
                f"of {_LARGEST_SCALE_RATIO:g}. Rescale one."
            )


def check_identified(sample: Sample, regression: LagRegression) -> None:
    """Refuse collinear columns and exact fits, naming the regressor to blame."""
    column = regression.first_spanned_column()
    if column is None and not regression.is_straight:
        return
    order, terms = regression.order, regression.terms.count
    if column is not None and terms <= column < regression.level:
        absorbing = ["", "the constant or ", "the constant, the trend or "][terms]
        raise ValueError(
            f"The regressor '{sample.exog_names[column - terms]}' is collinear with "
            f"{absorbing}the regressors before it, or is zero, over the rows used, "
            f"{sample.span(order + 1)}. Drop it."
            + " The model adds its own constant, unless trend='n'."
            * bool(terms)
        )

    def is_spanned(count: int) -> bool:
        exog = sample.exog[:, :count] if sample.exog is not None and count else None
        smaller = LagRegression(sample.values, order, regression.terms, exog)
        return smaller.is_straight or smaller.first_spanned_column() is not None

    count = next(filter(is_spanned, range(len(sample.exog_names) + 1)))
    if not count:
        raise exact_fit(sample.name)
    raise ValueError(
        f"The regressor '{sample.exog_names[count - 1]}' is collinear with "
        f"'{sample.name}' or its lags, or completes an exact fit of it. Drop it. The "
        "model adds the lags itself: set their number with lags=."
    )


def check_representable(
    sample: Sample, regression: LagRegression, slopes: Floats
) -> None:
    """Refuse slopes so wild that the squares of their residuals would overflow."""
    if not float(np.abs(slopes).max()) / regression.scale < _LARGEST_RESIDUAL:
        raise ValueError(
            f"'{sample.name}' spans so many orders of magnitude that its residual "
            "variance overflows. Check it for outliers, or take logs."
        )
