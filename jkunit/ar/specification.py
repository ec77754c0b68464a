"""Choose an autoregression's order, and check that the data identifies it."""

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.options import check_integer
from jkunit.base.saving import saveable
from jkunit.core.block_choice import exact_fit
from jkunit.data.formula import OwnLag
from jkunit.data.series import Sample, check_length
from jkunit.tsa.blocks import MAX_LAGS, default_max_order, least_length
from jkunit.tsa.lag_order import Criterion, penalty
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.lag_subset import column_sums, regression_on_lags, restrict
from jkunit.tsa.terms import Terms, Trend

MAX_REGRESSORS = 500
# A coefficient's variance is the square of the ratio of two scales.
_LARGEST_SCALE_RATIO = 1e130
_LARGEST_RESIDUAL = 1e151
_terms = cache(Terms)  # a short fit asks for them often


@saveable("ARSpec")
@dataclass(frozen=True)
class ARSpec:
    lags: int  # the longest
    trend: Trend
    criterion: Criterion | None = None  # what chose `lags`, from up to `max_lags`
    max_lags: int | None = None
    left_out: tuple[int, ...] = ()  # shorter lags that the model does not have
    period: int = 0
    own_lags: tuple[OwnLag, ...] = ()  # those that a formula names

    @property
    def terms(self) -> Terms:
        return _terms(self.trend, self.period)

    @property
    def ar_lags(self) -> tuple[int, ...]:
        every = tuple(range(1, self.lags + 1))
        return tuple(sorted({*every} - {*self.left_out})) if self.left_out else every

    @property
    def lags_as_option(self) -> int | list[int]:
        return list(self.ar_lags) if self.left_out else self.lags

    def with_lags(self, lags: Iterable[int]) -> "ARSpec":
        """Take these lags, and any that the formula names."""
        kept = {*lags, *(own.lag for own in self.own_lags)}
        longest = check_integer("lags", max(kept, default=0), 0, MAX_LAGS)
        left_out = tuple(x for x in range(1, longest) if x not in kept)
        return replace(self, lags=longest, left_out=left_out)

    def others(self, regressors: int) -> int:
        """Count a regression's columns, less `lags`: what its length must allow for."""
        return self.terms.count + regressors - len(self.left_out)

    @property
    def advice_if_short(self) -> str:
        return (
            "Use a longer series"
            + ", fewer lags" * (self.lags > 1)
            + ", trend='c'" * (self.trend == "ct")
            + ", no seasonals" * bool(self.period)
            + ', or method="ols", which needs less.'
        )


def refuse_lags_as_exog(endog: Any, exog: Any) -> None:
    """AutoReg takes its lags in second place, where the regressors go here."""
    listed = isinstance(exog, list | tuple | range)
    if listed and (not hasattr(endog, "__len__") or len(exog) == len(endog)):
        return
    if all(isinstance(x, int | np.integer) for x in (exog if listed else [exog])):
        raise ValueError(
            "The second argument is exog, which needs a row for each observation. If "
            f"you mean the lags, name them: JackknifeAR(y, lags={reprlib.repr(exog)})."
        )


def choose_lags(sample: Sample, spec: ARSpec, criterion: Criterion) -> ARSpec:
    """Compare the orders from 1 on, over the rows that the longest leaves."""
    others = spec.terms.count + len(sample.exog_names)
    most = spec.max_lags or default_max_order(len(sample), others) + 1
    spec = replace(spec, criterion=criterion, max_lags=most)
    longest = spec.with_lags([most]).lags
    least = least_length(longest, others, 1)
    check_length(sample.name, len(sample), least, "Lower max_lags.")
    full = LagRegression(sample.values, longest - 1, spec.terms, sample.exog)
    if not spec.own_lags:
        return spec.with_lags(range(1, full.best_order(criterion) + 2))

    def cost(lags: tuple[int, ...]) -> float:
        factor = restrict(full.factor, full.level, column_sums(lags, longest))
        fit = 2 * full.rows * np.log(max(factor[-1, -1], 1e-300))
        return fit + penalty(criterion, full.rows) * len(lags)

    orders = (spec.with_lags(range(1, p + 1)).ar_lags for p in range(1, most + 1))
    return spec.with_lags(min(orders, key=cost))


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
    lags, terms = regression.lags, regression.terms.count
    if column is not None and terms <= column < regression.level:
        absorbing = ["", "the constant or ", "the constant, the trend or "][
            regression.powers
        ] + "the seasonals or " * bool(regression.terms.period)
        raise ValueError(
            f"The regressor '{sample.exog_names[column - terms]}' is collinear with "
            f"{absorbing}the regressors before it, or is zero, over the rows used, "
            f"{sample.span(max(lags, default=0))}. Drop it."
            + " The model adds its own constant, unless trend='n'."
            * bool(regression.powers)
        )

    def is_spanned(count: int) -> bool:
        exog = sample.exog[:, :count] if sample.exog is not None and count else None
        smaller = regression_on_lags(sample.values, lags, regression.terms, exog)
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
    if not float(np.abs(slopes).max(initial=0)) / regression.scale < _LARGEST_RESIDUAL:
        raise ValueError(
            f"'{sample.name}' spans so many orders of magnitude that its residual "
            "variance overflows. Check it for outliers, or take logs."
        )
