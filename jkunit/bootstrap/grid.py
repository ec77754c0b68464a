"""The grid bootstrap of Hansen (1999) for the slope on the lagged level.

A candidate slope is kept unless its t-statistic is extreme among those simulated
with that slope as the truth. All candidates share their random signs, so the ends
of the interval are roots of a continuous function.
"""

import math

import numpy as np
from scipy import optimize, special

from jkunit._cext.grid import level_t_statistics
from jkunit.base.arrays import Floats
from jkunit.base.caching import derived
from jkunit.bootstrap import replications
from jkunit.tsa.blocks import block_edges
from jkunit.tsa.lag_regression import (
    LagRegression,
    combine,
    lag_coefficients,
    slopes_of,
)
from jkunit.tsa.roots import shrink_roots

# The whole model is simulated while that takes a second or two.
_MOST_ROWS = 10_000
_MOST_PRODUCTS = 400_000
_LIMIT_ROWS = 500  # the length of the paths that stand in for a larger model
_FAR_FROM_UNIT_ROOT = -400.0  # below this gamma, such a model's statistic is normal
# Past growth by exp(12) over the sample, the distribution no longer changes.
_MOST_GROWTH = 12.0
_MOST_STEPS = 200
_CURVE_POINTS = 21


class GridBootstrap:
    """Candidates are counted in standard errors above the least-squares slope."""

    def __init__(self, regression: LagRegression, reps: int, seed: int) -> None:
        self._regression, self._reps, self._seed = regression, reps, seed
        self._draws: dict[float, Floats] = {}
        level, rows, lags = regression.level, regression.rows, len(regression.lags)
        inverse = regression.inverse_factor
        self._estimates = inverse @ regression.factor[:-1, -1]
        noise = regression.factor[-1, -1] / np.sqrt(rows - len(inverse))
        reach = np.linalg.norm(inverse[level])
        # How restricted least squares moves every coefficient in one step.
        self._step = noise * inverse @ inverse[level] / reach
        self._noise = noise
        columns = regression.working_columns()
        self._residuals = combine(np.append(-self._estimates, 1), columns) / noise
        products = rows * (3 * lags + level * (lags + 1)) + lags**3 / 6
        small = rows <= _LIMIT_ROWS or (
            rows <= _MOST_ROWS and products <= _MOST_PRODUCTS
        )
        # Lags such as [4, 8] have seasonal unit roots too, which the limit lacks.
        self.is_exact = small or math.gcd(*regression.lags) > 1
        # How one step moves the fitted values, in units of the noise.
        self._influence = combine(self._step / noise, columns[:-1])
        self._robust_spread = np.linalg.norm(self._influence * self._residuals)
        others = np.reshape(columns[:level], (level, rows))
        self._basis = inverse[:level, :level].T @ others
        self._terms = regression.powers
        if level and not self._terms:  # a full set of dummies holds a constant
            self._terms = int(np.isclose(np.sum(self._basis.sum(axis=1) ** 2), rows))
        self._start = self._detrended_start() / noise

    def _detrended_start(self) -> Floats:
        regression = self._regression
        series = regression.values * regression.scale
        lags = regression.order + 1
        if not self._terms:
            return series[:lags]
        series = series - series.mean()
        time = np.arange(len(series)) - (len(series) - 1) / 2
        slope = time @ series / (time @ time) if self._terms == 2 else 0.0
        return series[:lags] - slope * time[:lags]

    def slopes_at(self, slope: float) -> Floats:
        """Return the least-squares slopes, given that of the lagged level."""
        level = self._regression.level
        return (self._estimates + self._steps_to(slope) * self._step)[level:]

    def _steps_to(self, slope: float) -> float:
        level = self._regression.level
        return float((slope - self._estimates[level]) / self._step[level])

    def interval(self, alpha: float) -> tuple[float, float]:
        """Return the ends. They are infinite if `reps` is too small for `alpha`."""
        return self._solve(alpha / 2, "upper"), self._solve(alpha / 2, "lower")

    def median_unbiased(self) -> float:
        return self._solve(0.5, "lower")

    def quantiles(self, probabilities: Floats) -> Floats:
        """Return the slopes below which the truth lies with these confidences."""
        lower, upper = self.interval(max(0.01, 2 / (self._reps + 1)))
        steps = np.linspace(self._steps_to(lower), self._steps_to(upper), _CURVE_POINTS)
        shares = [np.mean(self._simulate(x) > -x) for x in steps]
        level = self._regression.level
        found = np.interp(probabilities, np.maximum.accumulate(shares), steps)
        return self._estimates[level] + found * self._step[level]

    def pvalue(self, slope: float) -> float:
        """Test one value against both sides, in agreement with `interval`."""
        steps = self._steps_to(slope)
        draws = self._simulate(steps)
        tails: tuple[replications.Tail, ...] = ("lower", "upper")
        return min(
            1.0, *(2 * replications.simulated_pvalue(-steps, draws, t) for t in tails)
        )

    def _solve(self, probability: float, tail: replications.Tail) -> float:
        """Find the candidate whose statistic equals its own critical value."""

        def excess(steps: float) -> float:
            draws = self._simulate(steps)
            return steps + replications.critical_value(draws, probability, tail)

        at_estimate = excess(0.0)
        if np.isinf(at_estimate):
            return -at_estimate
        direction = -1.0 if at_estimate > 0 else 1.0
        near = 0.0
        for _ in range(_MOST_STEPS):
            far = near + direction * max(1.0, abs(near) // 4)
            if excess(far) * direction >= 0:
                steps = optimize.brentq(excess, near, far, xtol=1e-3)
                level = self._regression.level
                return float(self._estimates[level] + steps * self._step[level])
            near = far
        return direction * np.inf

    def _simulate(self, steps: float) -> Floats:
        if steps not in self._draws:
            candidate = self._estimates + steps * self._step
            if self.is_exact:
                # The candidate's own residuals. With those of least squares, short
                # samples are covered too rarely, above all if the variance changes.
                residuals = self._residuals - steps * self._influence
                draws = self._model_draws(candidate, residuals)
            else:
                draws = self._limit_draws(candidate)
            # Collinear paths are all but deterministic, so the statistic is normal.
            usable = np.isfinite(draws).all()
            self._draws[steps] = draws if usable else self._normal_draws()
        return self._draws[steps]

    def _drive(self, candidate: Floats) -> Floats:
        """Return what the regressors add to each change in the series."""
        regression = self._regression
        level, terms = regression.level, regression.powers
        # The statistic does not depend on the constant or the trend, so they stay out.
        loadings = regression.factor[terms:level, terms:level] @ candidate[terms:level]
        drive = loadings @ self._basis[terms:] / self._noise
        return drive - drive.mean() if self._terms > terms else drive

    def _model_draws(self, candidate: Floats, residuals: Floats) -> Floats:
        regression, drive = self._regression, self._drive(candidate)
        slopes = regression.all_slopes(candidate[regression.level :])
        slopes, basis = _limit_growth(slopes, regression.rows), self._basis
        return self._run(slopes, self._start, drive, residuals, basis, regression.lags)

    def _limit_draws(self, candidate: Floats) -> Floats:
        """Simulate the local-to-unity limit, on the residuals' path of variance."""
        level, rows = self._regression.level, self._regression.rows
        short_run = self._regression.all_slopes(self._estimates[level:])[1:]
        damping = max(1 - short_run.sum(), 1 / rows)
        estimated = rows * self._estimates[level] / damping
        if estimated < _FAR_FROM_UNIT_ROOT:
            # Near one the bias is -(2 + 2 terms) / n, and the variance -2 gamma / n^2.
            bias = -(2 + 2 * self._terms) / np.sqrt(-2 * estimated)
            return self._normal_draws() + bias
        gamma = min(rows * candidate[level] / damping, _MOST_GROWTH)
        slopes, start = np.expm1([gamma / _LIMIT_ROWS]), self._start[-1:] * damping
        drive = self._coarsen(self._drive(candidate))
        return self._run(slopes, start, drive, self._shock_sizes, self._slow_basis)

    def _coarsen(self, values: Floats) -> Floats:
        """Sum over the rows that each step of the limit stands for."""
        starts = block_edges(self._regression.rows, _LIMIT_ROWS)[:-1]
        return np.add.reduceat(values, starts, axis=-1)

    @derived
    def _shock_sizes(self) -> Floats:
        return np.sqrt(self._coarsen(self._residuals**2))

    @derived
    def _slow_basis(self) -> Floats:
        """Span the regressors that survive averaging, as trends and steps do."""
        counts = np.diff(block_edges(self._regression.rows, _LIMIT_ROWS))
        sums = self._coarsen(self._basis) / np.sqrt(counts)
        _, shares, directions = np.linalg.svd(sums, full_matrices=False)
        return np.ascontiguousarray(directions[shares**2 > 0.5])

    def _normal_draws(self) -> Floats:
        ranks = np.arange(1, self._reps + 1) / (self._reps + 1)
        return special.ndtri(ranks) * self._robust_spread

    def _run(
        self,
        slopes: Floats,
        start: Floats,
        drive: Floats,
        residuals: Floats,
        basis: Floats,
        lags: tuple[int, ...] = (1,),
    ) -> Floats:
        def simulate(generator: np.random.Generator, count: int) -> Floats:
            bits = replications.random_bits(generator, count, len(residuals))
            arguments = slopes, start, drive, residuals, basis, bits, lags
            return level_t_statistics(*arguments)[:count]

        # Eight replications cost about as much as one of the other bootstraps'.
        length = -(-len(residuals) // 8)
        return replications.run_replications(simulate, self._reps, self._seed, length)


def _limit_growth(slopes: Floats, rows: int) -> Floats:
    coefficients = lag_coefficients(slopes)
    limited = shrink_roots(coefficients, np.exp(_MOST_GROWTH / rows))
    return slopes if limited is coefficients else slopes_of(limited)
