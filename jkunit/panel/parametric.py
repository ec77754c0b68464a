"""Estimate d with a full model of the short run, by one of the four criteria."""

import math

import numpy as np

from jkunit._cext.short_run import lag_polynomial
from jkunit.panel.covariance import coefficient_covariance, dynamics_covariance
from jkunit.panel.criteria import LARGEST_PARTIAL
from jkunit.panel.dependence import measure_dependence
from jkunit.panel.design import Design, regress
from jkunit.panel.records import PanelFit, PanelOptions
from jkunit.panel.search import scan
from jkunit.panel.units import SMALLEST_SQUARES, Whitened


def fit_parametric(design: Design, options: PanelOptions, order: int) -> PanelFit:
    units, criterion = design.units, options.criterion(design, order)
    scanned = scan(criterion, *options.bounds)
    partials = criterion.partials(scanned.best)
    polynomial = lag_polynomial(partials)
    d = scanned.best - options.bias(scanned.best, units)
    regression = regress(design, d, polynomial)
    fit = units.whiten(regression.path, d, polynomial, keep_resid=True)

    design_effect = 1.0
    if design.calendar:
        own = None if criterion.pooled else units.variances(fit)
        design_effect = design.calendar.design_effect(own)
    if options.cov_type == "cross_dependent" and design.layout and len(units) > 1:
        errors = units.innovations(fit, d, polynomial)
        measured = measure_dependence(design.layout, errors).factor
        design_effect = max(design_effect, measured)
    cluster = options.cov_type == "cluster"
    root_on_bound = bool((np.abs(partials) >= LARGEST_PARTIAL).any())
    curved = cluster or options.is_likelihood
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
    if design.n_regressors:
        matrix, df, clustered = coefficient_covariance(
            design, regression.whitened_regressors, fit, options.cov_type
        )
        covariance[size:, size:] = matrix * np.outer(ratios, ratios)

    n_variances = 1 if criterion.pooled else len(units)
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
        sigma2=mean_variance(design, fit, d),
        llf=_log_likelihood(design, fit, criterion.pooled),
        n_estimated=len(covariance) + n_variances + design.n_time_effects,
        df_resid=design.free_differences - size,
    )


def mean_variance(design: Design, fit: Whitened, d: float) -> float:
    count = design.units.total_differences - design.n_time_effects
    sigma2 = float(fit.squares.sum()) / count * float(design.scales[0]) ** 2
    if not math.isfinite(sigma2):
        raise ValueError(
            f"At d = {d:.3g} the variance of the residuals overflows. Rescale the "
            "series, or narrow bounds."
        )
    return sigma2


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
