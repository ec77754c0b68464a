"""Turn fitted regimes into figures in the user's units, or say why there are none."""

import math

from jkunit.base.messages import warn
from jkunit.breaks.mean_shift.diagnostics import is_exact_recursion, resemblance
from jkunit.breaks.mean_shift.records import MeanFit
from jkunit.tsa.long_run_variance import PrecisionEstimator
from jkunit.tsa.segments import Regimes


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


def caution(name: str, resembles: str) -> str:
    return (
        f"'{name}' looks as if it has {resembles}, and then any test for a shift in "
        "mean finds breaks that are not there. Check with ADFJackknife, and consider "
        "testing its differences. Shifts left out of the fit can look the same; "
        "fit_breaks allows for several."
    )


def describe_mean(
    name: str, null: Regimes, fit: Regimes, estimator: PrecisionEstimator, scale: float
) -> MeanFit:
    """Record the fit, and warn if the series does not suit the model."""
    precision = float(estimator.precision(fit)[0])
    variance = variance_in_units(name, precision, scale)
    lags = int(estimator.rule.fit(fit.residuals, fit.n_breaks).orders[0])
    resembles = resemblance(null, fit)
    if resembles:
        warn(caution(name, resembles))
    breaks = tuple(fit.breaks[0].tolist())
    return MeanFit(breaks, fit.means[0] * scale, variance, precision, lags, resembles)
