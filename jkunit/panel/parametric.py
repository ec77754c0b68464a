"""Estimate d with a full model of the short run, by one of the four criteria."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.panel.bias import Correction, asymptotic_bias
from jkunit.panel.covariance import coefficient_covariance, dynamics_covariance
from jkunit.panel.criteria import OBJECTIVES, SMALLEST_SQUARES, Criterion, Method
from jkunit.panel.design import Design, regress
from jkunit.panel.search import scan
from jkunit.panel.short_run import LARGEST_PARTIAL, lag_polynomial
from jkunit.panel.units import Units, Whitened

Variance = Literal["unit", "common"]
CovType = Literal["nonrobust", "cluster"]


@saveable("PanelOptions")
@dataclass(frozen=True)
class PanelOptions:
    method: Method
    variance: Variance
    bias_correction: Correction
    bounds: tuple[float, float]
    cov_type: CovType

    def criterion(self, design: Design, order: int) -> Criterion:
        return Criterion(design, self.method, self.variance == "common", order)

    def bias(self, d: float, units: Units) -> float:
        formula = OBJECTIVES[self.method].bias
        return asymptotic_bias(formula, self.bias_correction, d, units.lengths - 1)


@saveable("PanelFit")
@dataclass(frozen=True)
class PanelFit:
    """`params` are d, the `order` autoregressive coefficients, then the regressors'."""

    options: PanelOptions
    order: int
    params: Floats
    covariance: Floats
    d_uncorrected: float
    scanned: dict[float, float]  # the criterion, on a grid and at its local minima
    design_effect: float
    root_on_bound: bool
    coefficient_df: int | None
    coefficients_clustered: bool
    sigma2: float
    llf: float
    n_estimated: int
    df_resid: int

    @property
    def dynamics(self) -> Floats:
        return self.params[: 1 + self.order]

    @property
    def on_bound(self) -> bool:
        return self.d_uncorrected in self.options.bounds


def fit_parametric(design: Design, options: PanelOptions, order: int) -> PanelFit:
    units, criterion = design.units, options.criterion(design, order)
    scanned = scan(criterion, *options.bounds)
    partials = criterion.partials(scanned.best)
    polynomial = lag_polynomial(partials)
    d = scanned.best - options.bias(scanned.best, units)
    regression = regress(design, d, polynomial)
    has_regressors = design.n_regressors > 0
    fit = units.whiten(regression.path, d, polynomial, keep_resid=has_regressors)

    design_effect = 1.0
    if design.calendar:
        own = (fit.squares + SMALLEST_SQUARES) / units.differences
        design_effect = design.calendar.design_effect(None if criterion.pooled else own)
    cluster = options.cov_type == "cluster"
    root_on_bound = bool((np.abs(partials) >= LARGEST_PARTIAL).any())
    curved = cluster or OBJECTIVES[options.method].is_likelihood
    size = 1 + order
    covariance = np.zeros((size + design.n_regressors,) * 2)
    covariance[:size, :size] = design_effect * dynamics_covariance(
        criterion,
        np.append(scanned.best, -polynomial[1:]),
        from_curvature=curved and scanned.best not in options.bounds,
        cluster=cluster,
    )
    ratios = design.scales[0] / design.scales[1:]
    df, clustered = None, False
    if has_regressors:
        matrix, df, clustered = coefficient_covariance(
            design, regression.whitened_regressors, fit, cluster=cluster
        )
        covariance[size:, size:] = matrix * np.outer(ratios, ratios)

    n_variances = 1 if criterion.pooled else len(units)
    count = units.total_differences - design.n_time_effects
    sigma2 = float(fit.squares.sum()) / count * float(design.scales[0]) ** 2
    if not math.isfinite(sigma2):
        raise ValueError(
            f"At d = {d:.3g} the variance of the residuals overflows. Rescale the "
            "series, or narrow bounds."
        )
    return PanelFit(
        options=options,
        order=order,
        params=np.concatenate([[d], -polynomial[1:], regression.coefs * ratios]),
        covariance=covariance,
        d_uncorrected=scanned.best,
        scanned=scanned.values,
        design_effect=design_effect,
        root_on_bound=root_on_bound,
        coefficient_df=df,
        coefficients_clustered=clustered,
        sigma2=sigma2,
        llf=_log_likelihood(design, fit, criterion.pooled),
        n_estimated=len(covariance) + n_variances + design.n_time_effects,
        df_resid=design.free_differences - size,
    )


def _log_likelihood(design: Design, fit: Whitened, pooled: bool) -> float:
    """That of the first differences, at the most likely variances."""
    counts, squares = design.units.differences, fit.squares + SMALLEST_SQUARES
    share = 1.0
    if pooled:
        counts, squares = counts.sum(keepdims=True), squares.sum(keepdims=True)
        if design.calendar and design.calendar.balanced:
            share -= 1 / len(design.units)  # N - 1 units remain once means are out
    logs = np.log(2 * math.pi * squares / (share * counts))
    logs += 2 * math.log(design.scales[0])
    return -share / 2 * float(counts @ (logs + 1) + np.log(fit.norms).sum())
