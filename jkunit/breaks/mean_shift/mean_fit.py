"""Turn fitted regimes into figures in the user's units, or say why there are none."""

import math
from itertools import pairwise

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.messages import warn
from jkunit.breaks.mean_shift.diagnostics import is_exact_recursion, stationarity_checks
from jkunit.breaks.mean_shift.records import MeanFit, OwnVariances
from jkunit.breaks.mean_shift.settings import Variance
from jkunit.tsa.long_run_variance import Independent, PrecisionEstimator
from jkunit.tsa.segments import VARIANCE_FLOOR, Regimes, fit_regimes

_RESEMBLANCES = {"trend": "a trend", "unit_root": "a unit root"}
_FEWEST_INNOVATIONS = 10
_DATING_NOISE = 1.5  # estimated dates add to the error; set by simulated coverage
_LONG_REGIME = 200  # enough rows to estimate its own serial correlation


def refuse_exact_fit(name: str, null: Regimes, fit: Regimes) -> None:
    if is_exact_recursion(null, fit):
        raise ValueError(
            f"'{name}' is an exact straight line, cycle or other exact fit to its own "
            "past values, so there is no noise whose variance could be estimated. "
            "Check that this is the right column."
        )


def variance_in_units(name: str, precision: float, scale: float) -> float:
    variance = scale / precision * scale
    if math.isinf(variance):
        raise ValueError(f"The long-run variance of '{name}' overflows. Rescale it.")
    return variance


def _innovations(
    fit: Regimes, estimator: PrecisionEstimator
) -> tuple[Floats, int, float]:
    """Return the innovations, and the lags before the first of them.

    The third value is the relative variance that estimating the lags' coefficients
    gives the long-run variance.
    """
    if isinstance(estimator, Independent):
        return fit.residuals[0], 0, 0.0
    fitted = estimator.rule.fit(fit.residuals, fit.n_breaks)
    order = int(fitted.orders[0])
    phi = fitted.coefficients[0, :order]
    mean_lag = phi @ np.arange(1, order + 1) / max(1 - phi.sum(), 1 / fit.length)
    innovations = np.convolve(fit.residuals[0], [1.0, *-phi], mode="valid")
    return innovations, order, 4 * max(order + 2 * float(mean_lag), 0.0) / fit.length


def _spread(fit: Regimes) -> Floats:
    """Return each regime's standard deviation."""
    squares = np.add.reduceat(fit.residuals[0] ** 2, fit.edges[:-1])
    return np.sqrt(squares / (np.diff(fit.edges) - 1) + VARIANCE_FLOOR)


def _own_variances(fit: Regimes, estimator: PrecisionEstimator) -> OwnVariances:
    """Give each regime its own volatility. Short ones share their serial correlation.

    The degrees of freedom are Satterthwaite's.
    """
    counts, bounds = np.diff(fit.edges), list(pairwise(fit.edges))
    spread = _spread(fit)
    # Levelled, so that a volatile regime does not settle the correlation alone.
    levelled = fit_regimes(fit.residuals / np.repeat(spread, counts), fit.breaks)
    innovations, order, shared = _innovations(levelled, estimator)
    overall = np.mean(innovations**2) + VARIANCE_FLOOR
    variances = spread**2 / estimator.precision(levelled)[0]
    noise = shared + 2 / (counts - 1)
    for j, (start, stop) in enumerate(bounds):
        own = innovations[max(start - order, 0) : max(stop - order, 0)]
        if stop - start >= _LONG_REGIME:
            alone = fit_regimes(fit.residuals[:, start:stop].copy())
            variances[j] = 1 / estimator.precision(alone)[0]
            noise[j] += _innovations(alone, estimator)[2] - shared
        elif len(own) >= _FEWEST_INNOVATIONS:
            variances[j] *= np.mean(own**2) / overall
    ratios = np.maximum(variances, VARIANCE_FLOOR) * estimator.precision(fit)[0]
    return OwnVariances(ratios, np.maximum(2 / (_DATING_NOISE * noise), 1.0))


def _warn_of_nonstationarity(
    name: str, null: Regimes, fit: Regimes, shortest: int
) -> str | None:
    for check in stationarity_checks(null, fit, shortest):
        if not check.passed:
            resembles = _RESEMBLANCES[check.name]
            warn(f"'{name}' looks as if it has {resembles}. {check.advice}")
            return resembles
    return None


def describe_mean(
    name: str,
    null: Regimes,
    fit: Regimes,
    estimator: PrecisionEstimator,
    scale: float,
    shortest: int,
    variance: Variance,
) -> MeanFit:
    """Record the fit, and warn if the series does not suit the model."""
    precision = float(estimator.precision(fit)[0])
    common = variance_in_units(name, precision, scale)
    lags = int(estimator.rule.fit(fit.residuals, fit.n_breaks).orders[0])
    spread = _spread(fit)
    own = _own_variances(fit, estimator) if variance == "regime" else None
    if own is not None:
        variance_in_units(name, precision / float(own.ratios.max()), scale)
    resembles = _warn_of_nonstationarity(name, null, fit, shortest)
    ratio = 1.0 if fit.noiseless else float(spread.max() / spread.min())
    breaks, means = tuple(fit.breaks[0].tolist()), fit.means[0] * scale
    return MeanFit(breaks, means, common, precision, lags, resembles, own, ratio)
