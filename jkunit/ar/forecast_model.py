"""The model that forecasts use, where the jackknife has overshot into explosion."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import linalg

from jkunit.ar.design import ARDesign
from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.tsa.lag_regression import LagRegression, lag_coefficients, slopes_of
from jkunit.tsa.roots import largest_root, shrink_roots

Basis = Literal["as_estimated", "bubble", "restricted", "shrunk"]

_UNIT = 1 + 1e-7  # a unit root, to the rounding of an eigenvalue
# By the powers of time: t-statistics that about 0.3% of random walks pass at most. A
# drift left out makes the statistic normal, and with a trend there can be none.
_CLEARLY_EXPLOSIVE = (2.75, 2.75, 0.4)


@saveable("ForecastModel")
@dataclass(frozen=True)
class ForecastModel:
    params: Floats
    sigma2: float
    basis: Basis = "as_estimated"


def is_explosive(lags: Floats) -> bool:
    return largest_root(lags) > _UNIT


def is_bubble(regression: LagRegression) -> bool:
    """Tell whether least squares puts the persistence clearly above 1."""
    inverse = regression.inverse_factor
    noise = regression.factor[-1, -1] / np.sqrt(regression.rows - len(inverse))
    error = noise * np.linalg.norm(inverse[regression.level])
    return bool(regression.slopes[0] > _CLEARLY_EXPLOSIVE[regression.powers] * error)


def least_squares_given(
    regression: LagRegression,
    slopes: Floats,
    *,
    fix_trend: bool,
    noise: Floats | float = 0.0,
) -> Floats:
    """Return working coefficients: a row for each row of leading `slopes`.

    In working units the series is net of its mean change, so a trend coefficient of
    zero keeps that change. `noise` is added to the response, in the factor's basis.
    """
    upper, level = regression.factor[:-1, :-1], regression.level
    given = list(range(level, level + slopes.shape[1]))
    fixed = given + [1] * (fix_trend and regression.powers == 2)
    free = np.delete(np.arange(len(upper)), fixed)
    found = np.zeros((len(slopes), len(upper)))
    found[:, given] = slopes
    if len(free):
        targets = regression.factor[:-1, -1] + noise - found @ upper.T
        basis, square = np.linalg.qr(upper[:, free])
        found[:, free] = linalg.solve_triangular(square, (targets @ basis).T).T
    return found


def tame(design: ARDesign, persistence: float) -> ForecastModel:
    """Replace an explosive estimate that has this persistence."""
    regression = design.regression
    level = regression.level
    if is_bubble(regression):
        return _model(
            design, regression.working_coefficients(regression.slopes), "bubble"
        )
    # A free trend at a unit root would be a quadratic.
    capped = np.array([[min(persistence, 1) - 1]])
    (found,) = least_squares_given(regression, capped, fix_trend=True)
    lags = design.every_lag(lag_coefficients(found[level:]))
    if not is_explosive(lags):
        return _model(design, found, "restricted")
    shrunk = slopes_of(shrink_roots(lags, 1.0)[np.array(regression.lags) - 1])
    (found,) = least_squares_given(regression, shrunk[None], fix_trend=True)
    return _model(design, found, "shrunk")


def _model(design: ARDesign, working: Floats, basis: Basis) -> ForecastModel:
    regression = design.regression
    (params,) = design.to_params(regression.in_user_units(working[None]))
    length = np.linalg.norm(regression.factor @ np.append(-working, 1))
    sigma = float(length / np.sqrt(regression.rows) / regression.scale)
    return ForecastModel(params, sigma**2, basis)
