"""Forecast intervals that allow for the error in the parameters.

Each path has its own model. The persistence is drawn from the grid bootstrap's
confidence distribution, and the rest from that of least squares given it. The path
then continues the observed series, with resampled residuals as its shocks.
"""

from typing import Any

import numpy as np
from statsmodels.tsa.base.prediction import PredictionResults

from jkunit.ar.design import ARDesign
from jkunit.ar.forecast_model import is_bubble, least_squares_given
from jkunit.base.arrays import Floats
from jkunit.base.options import check_alpha
from jkunit.bootstrap.grid import GridBootstrap
from jkunit.bootstrap.replications import check_reps_reach, run_replications

MAX_SIMULATED = 20_000_000  # steps times replications: all are kept, for any alpha
# A path has a unit root if any of this many draws reaches 1. A short random walk often
# looks stationary, and with one draw those with a trend are covered too rarely.
_UNIT_ROOT_TRIES = 3


def check_size(steps: int, reps: int) -> None:
    if steps * reps > MAX_SIMULATED:
        raise ValueError(
            f"Bootstrap intervals with reps={reps:,} reach {MAX_SIMULATED // reps:,} "
            'steps at most. Ask for fewer, lower reps, or use intervals="normal".'
        )


def simulate_paths(
    design: ARDesign,
    grid: GridBootstrap | None,
    first: int,
    recent: Floats,
    regressors: Floats,
    reps: int,
    seed: int,
) -> Floats:
    """Continue `recent` from position `first`: a row a path, a column a step."""
    regression, steps, lags = design.regression, len(regressors), len(recent)
    columns = len(regression.factor) - 1
    residuals = regression.working_residuals(regression.slopes)
    residuals = (residuals - residuals.mean()) / residuals.std()
    capped = bool(lags) and not is_bubble(regression)

    def draw_models(
        generator: np.random.Generator, count: int
    ) -> tuple[Floats, Floats]:
        squares = generator.chisquare(regression.rows - columns, (count, 1))
        sigmas = regression.factor[-1, -1] / np.sqrt(squares)
        noise = sigmas * generator.standard_normal((count, columns))
        slopes = np.empty((count, 0))
        if grid is not None:
            slopes = grid.quantiles(generator.random((count, 1)))
        working = least_squares_given(regression, slopes, fix_trend=False, noise=noise)
        if grid is not None and capped:
            tries = grid.quantiles(generator.random((count, _UNIT_ROOT_TRIES - 1)))
            over = np.hstack([slopes, tries]).max(axis=1) >= 0
            working[over] = least_squares_given(
                regression, 0 * slopes[over], fix_trend=True, noise=noise[over]
            )
        params = design.to_params(regression.in_user_units(working))
        return params, sigmas / regression.scale

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        params, sigmas = draw_models(generator, count)
        inputs = design.inputs(params, first, regressors)
        inputs += sigmas * generator.choice(residuals, (count, steps))
        paths = np.hstack([np.tile(recent, (count, 1)), inputs])
        oldest_first = design.lags_in(params)[:, ::-1]
        with np.errstate(over="ignore", invalid="ignore"):
            for step in range(steps):
                past = paths[:, step : step + lags]
                paths[:, step + lags] += np.einsum("ij,ij->i", oldest_first, past)
        return paths[:, lags:]

    if grid is not None:
        grid.quantiles(np.empty(0))  # simulated here once, not in each thread
    # The next seed, as the grid has this one. Long chunks spread the cost of a step.
    return run_replications(simulate, reps, seed + 1, min(steps + columns, 256))


class BootstrapPrediction(PredictionResults):
    """statsmodels' class, with intervals that are percentiles of simulated paths."""

    def __init__(self, means: Any, variances: Floats, paths: Floats) -> None:
        super().__init__(means, variances)
        self._paths = paths

    def conf_int(self, alpha: float = 0.05) -> Any:
        """Return the lower and upper limit at each step, at level 1 - alpha."""
        check_reps_reach(check_alpha(alpha) / 2, len(self._paths))
        tails = [alpha / 2, 1 - alpha / 2]
        lower, upper = np.quantile(self._paths, tails, axis=0, method="weibull")
        means = np.asarray(self.predicted_mean)
        limits = super().conf_int(alpha)
        limits[:] = np.column_stack(
            [np.minimum(lower, means), np.maximum(upper, means)]
        )
        return limits
