"""Least squares of an autoregression in its Dickey-Fuller form, and its jackknife.

The change in the series is regressed on deterministic terms, regressors, the lagged
level and `order` lagged differences. The last two kinds have the "slopes".
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.linalg import lapack

from jkunit._cext import subsamples
from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived
from jkunit.tsa.blocks import block_edges, edges_by_movement
from jkunit.tsa.jackknife_weights import METHODS, estimated_gamma, standard_weights
from jkunit.tsa.lag_order import Criterion, best_order
from jkunit.tsa.terms import Terms

# The power of 1 - leverage that divides a squared residual.
_LEVERAGE_POWERS = {"HC0": 0, "HC1": 0, "HC2": 1, "HC3": 2}
_ROWS_AT_ONCE = 2**14


@dataclass(frozen=True)
class Jackknife:
    slopes: Floats
    block_slopes: Floats
    weights: Floats  # those of the lagged level
    gamma: float | None
    unidentified: int = -1  # the first block that does not identify its slopes, if any


class LagRegression:
    """The full-sample regression, in centred and scaled "working" units."""

    def __init__(
        self, values: Floats, order: int, terms: Terms, exog: Floats | None = None
    ) -> None:
        self.values, self.order, self.terms = values, order, terms
        self.powers = powers = terms.powers
        if terms.count > powers:
            dummies = terms.dummies(0, len(values))
            exog = dummies if exog is None else np.hstack([dummies, exog])
        self.rows = len(values) - order - 1
        self.scale, self.is_straight = subsamples.describe(values)
        self._exog = np.empty((0, len(values)))
        self._exog_centres = self._exog_sizes = np.empty(0)
        if exog is not None:
            # A value of the column, not its mean: a constant one becomes exact zeros.
            self._exog_centres = exog[-1] * bool(powers)
            centred = exog - self._exog_centres
            sizes = np.abs(centred).max(axis=0)
            self._exog_sizes = np.where(sizes > 1e-14 * np.abs(exog[-1]), sizes, np.inf)
            self._exog = np.ascontiguousarray((centred / self._exog_sizes).T)
        self.level = powers + len(self._exog)  # the position of its column
        kernel = self._workspace()
        self.factor = kernel.factor(values, order, powers)
        self._centring = kernel.origin, kernel.centre, kernel.slope, kernel.drift

    @property
    def lags(self) -> tuple[int, ...]:
        return tuple(range(1, self.order + 2))

    def all_slopes(self, slopes: Floats) -> Floats:
        """Return those of the level and of all `order` differences."""
        return slopes

    def _workspace(self) -> subsamples.Regression:
        # A new one each time, as threads may fit the same model.
        return subsamples.Regression(self.order, self.scale, self._exog)

    def first_spanned_column(self) -> int | None:
        """Find one that those before it fit exactly. The response is the last."""
        pivots = self.factor.diagonal()
        return None if pivots.all() else int(pivots.argmin())

    @property
    def inverse_factor(self) -> Floats:
        square = self.factor[:-1, :-1]
        return lapack.dtrtri(square)[0] if square.size else square

    @derived
    def slopes(self) -> Floats:
        return solve_factor(self.factor[self.level :, self.level :])

    def best_order(self, criterion: Criterion) -> int:
        """Choose from 0 to `order` differences, all fitted on the same rows."""
        squares = np.cumsum(self.factor[: self.level : -1, -1] ** 2)[::-1]
        with np.errstate(divide="ignore"):
            return best_order(self.rows * np.log(squares), criterion, self.rows)

    def working_coefficients(self, slopes: Floats) -> Floats:
        """Put before `slopes` the least-squares estimates of the rest, given them."""
        if not self.level:
            return slopes
        upper = self.factor[: self.level]
        target = upper[:, -1] - upper[:, self.level : -1] @ slopes
        return np.concatenate(
            [lapack.dtrtrs(upper[:, : self.level], target)[0], slopes]
        )

    def working_columns(self) -> list[Floats]:
        """Return the design's columns, then the response. The lags share memory."""
        origin, centre, slope, drift = self._centring
        first, scaled = self.order + 1, self.values * self.scale
        time = np.arange(first - 1 - origin, len(scaled) - 1 - origin, dtype=float)
        changes = np.diff(scaled) - drift
        return [
            *[np.ones(self.rows), time][: self.powers],
            *self._exog[:, first:],
            scaled[first - 1 : -1] - centre - slope * time,
            *(changes[self.order - j : -j] for j in range(1, first)),
            changes[self.order :],
        ]

    def working_residuals(self, slopes: Floats) -> Floats:
        weights = np.append(-self.working_coefficients(slopes), 1)
        return combine(weights, self.working_columns())

    def residuals(self, slopes: Floats) -> Floats:
        return self.working_residuals(slopes) / self.scale

    def mean_square(self, slopes: Floats) -> float:
        """Return that of the residuals at `slopes`, without forming them."""
        parts = self.factor[self.level :, self.level :] @ np.append(-slopes, 1)
        return float(np.linalg.norm(parts) / np.sqrt(self.rows) / self.scale) ** 2

    def _to_user_units(self) -> tuple[Floats, Floats]:
        """Return the matrix and the offset that undo the centring and scaling.

        The trend counts the first observation as 1, as in statsmodels.
        """
        origin, centre, slope, drift = self._centring
        level, powers = self.level, self.powers
        matrix, offset = (
            np.eye(level + self.order + 1),
            np.zeros(level + self.order + 1),
        )
        if level > powers:
            matrix[powers:level, powers:level] /= self._exog_sizes
        if powers:
            offset[0] = drift / self.scale
            matrix[0, powers:level] = -self._exog_centres / self._exog_sizes
            matrix[0, level], matrix[0, level + 1 :] = -centre, -drift
        if powers == 2:
            matrix[1, level] = -slope
            matrix[0] -= (origin + 2) * matrix[1]
        matrix[:level] /= self.scale
        return matrix, offset

    def coefficients(self, *slopes: Floats) -> Floats:
        """Return all coefficients in the user's units: a row for each set of slopes."""
        return self.in_user_units(np.array([*map(self.working_coefficients, slopes)]))

    def in_user_units(self, working: Floats) -> Floats:
        matrix, offset = self._to_user_units()
        return working @ matrix.T + offset

    def covariance_root(self, cov_type: str, *, unbiased: bool = False) -> Floats:
        """Return A, in the user's units, such that the covariance is A A'.

        Without `unbiased`, the error variance is over all rows, as in AutoReg.
        """
        inverse = self.inverse_factor
        root = self._to_user_units()[0] @ inverse
        inflation = self.rows / (self.rows - len(inverse))
        if cov_type == "nonrobust":
            return root * self.factor[-1, -1] * np.sqrt(inflation**unbiased / self.rows)
        columns = self.working_columns()[:-1]
        squares = self.working_residuals(self.slopes) ** 2
        squares *= inflation ** (cov_type == "HC1")
        middle: Any = np.empty((0, len(inverse)))
        for start in range(0, self.rows, _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            basis = np.column_stack([column[part] for column in columns]) @ inverse
            # A one-off dummy gives its row a leverage of one, and a residual of zero.
            freedom = np.maximum(1 - np.einsum("ij,ij->i", basis, basis), 1e-8)
            sizes = np.sqrt(squares[part] / freedom ** _LEVERAGE_POWERS[cov_type])
            middle = np.linalg.qr(np.vstack([middle, basis * sizes[:, None]]), mode="r")
        return root @ middle.T

    def _block_slopes(self, edges: Ints, adjusted: bool) -> tuple[Floats, int]:
        return self._workspace().block_slopes(
            self.values, self.order, self.powers, edges, adjusted
        )

    def jackknife(
        self, method: str, m: int, gamma: float = 0.0, moving: Ints | None = None
    ) -> Jackknife:
        """Given the `moving` rows, blocks are cut and weighted by those alone."""
        full = self.slopes
        if method == "ols":
            return Jackknife(full, np.empty((0, len(full))), np.ones(1), None)
        edges, weights = _equal_blocks(self.rows if moving is None else len(moving), m)
        if moving is not None:
            edges = edges_by_movement(moving, self.rows, m)
        blocks, unidentified = self._block_slopes(edges, method == "adjusted")
        estimates = np.concatenate([full[None], blocks])
        slopes = weights @ estimates
        if method == "two_step":
            gamma = float(estimated_gamma(full[0], self.rows))
        level_weights = METHODS[method].level_weights
        if level_weights is None or gamma == -np.inf:
            return Jackknife(slopes, blocks, weights.copy(), None, unidentified)
        weights = level_weights(m, gamma).copy()
        slopes[0] = weights @ estimates[:, 0]
        return Jackknife(slopes, blocks, weights, gamma, unidentified)


@lru_cache(maxsize=256)
def _equal_blocks(rows: int, m: int) -> tuple[Ints, Floats]:
    """Return their edges and standard weights, which callers must not change."""
    edges = block_edges(rows, m)
    return edges, standard_weights(np.diff(edges))


def solve_factor(factor: Floats) -> Floats:
    """Return the coefficients from a triangular factor that ends with the response."""
    if len(factor) == 1:
        return np.empty(0)
    # A spanned column has a row of zeros, so a unit pivot gives it a slope of zero.
    square = factor[:-1, :-1]
    solution, singular = lapack.dtrtrs(square, factor[:-1, -1])
    if singular:
        square = square + np.diag(square.diagonal() == 0)
        solution = lapack.dtrtrs(square, factor[:-1, -1])[0]
    return solution


def combine(weights: Floats, columns: list[Floats]) -> Floats:
    """Return the weighted sum of columns, without stacking them."""
    total = np.zeros(len(columns[0]))
    for weight, column in zip(weights, columns, strict=True):
        total += weight * column
    return total


def lag_coefficients(slopes: Floats, *, offset: bool = True) -> Floats:
    """Rewrite slopes, or rows of them, as the coefficients of the lagged levels.

    Without `offset`, the first lag's lacks its 1: the map for a covariance.
    """
    coefficients = -slopes
    coefficients[..., :1] = slopes[..., :1] + offset
    coefficients[..., :-1] += slopes[..., 1:]
    return coefficients


def slopes_of(coefficients: Floats) -> Floats:
    """Undo `lag_coefficients`."""
    later = np.cumsum(coefficients[::-1])[::-1]
    return np.concatenate([[later[0] - 1], -later[1:]])
