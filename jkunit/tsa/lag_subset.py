"""The lag regression with some lags left out, as in lags=[1, 12], or with none.

For lags a < b < ..., the slopes are those of y[t-a], y[t-a] - y[t-b], and so on, with
y[t] - y[t-a] as the response. So the first is still the persistence less one. These
columns are sums of the full regression's, whose factor gives theirs.
"""

import numpy as np

from jkunit.base.arrays import Floats, Ints
from jkunit.tsa.lag_regression import LagRegression, combine, solve_factor
from jkunit.tsa.terms import Terms

_ROUNDING = 1e-11  # the share of a column that projection may leave of it by error


def regression_on_lags(
    values: Floats, lags: tuple[int, ...], terms: Terms, exog: Floats | None = None
) -> LagRegression:
    """Fit any ascending `lags`."""
    if not lags:
        return _NoLags(values, terms, exog)
    if len(lags) < lags[-1]:
        return LagSubset(values, lags, terms, exog)
    return LagRegression(values, len(lags) - 1, terms, exog)


def column_sums(lags: tuple[int, ...], longest: int) -> Floats:
    """Map the level, differences and response of `longest` lags to those of `lags`."""
    sums = np.zeros((longest + 1, len(lags) + 1))
    sums[-1, -1] = 1
    if not lags:
        sums[0, -1] = 1
        return sums
    sums[0, 0] = 1
    sums[1 : lags[0], 0], sums[1 : lags[0], -1] = -1, 1
    for j in range(1, len(lags)):
        sums[lags[j - 1] : lags[j], j] = 1
    return sums


def restrict(factor: Floats, level: int, sums: Floats) -> Floats:
    """Return the factor for the summed columns. A spanned one gets a pivot of zero."""
    columns = factor[:, level:] @ sums
    lower = np.asarray(np.linalg.qr(columns[level:], mode="r"))
    sizes = np.linalg.norm(factor[:, level:], axis=0) @ np.abs(sums)
    pivots = lower.diagonal()
    lower = lower * (np.sign(pivots) * (np.abs(pivots) > _ROUNDING * sizes))[:, None]
    left = factor[: level + len(lower), :level]
    return np.hstack([left, np.vstack([columns[:level], lower])])


class LagSubset(LagRegression):
    def __init__(
        self, values: Floats, lags: tuple[int, ...], terms: Terms, exog: Floats | None
    ) -> None:
        super().__init__(values, max(lags, default=1) - 1, terms, exog)
        self._lags, self._sums = lags, column_sums(lags, self.order + 1)
        self.factor = restrict(self.factor, self.level, self._sums)

    @property
    def lags(self) -> tuple[int, ...]:
        return self._lags

    def all_slopes(self, slopes: Floats) -> Floats:
        return self._sums[:-1] @ np.append(slopes, -1)

    def working_columns(self) -> list[Floats]:
        columns = super().working_columns()
        others, parts = columns[: self.level], columns[self.level :]
        return others + [
            combine(weights[weights != 0], [parts[j] for j in weights.nonzero()[0]])
            for weights in self._sums.T
        ]

    def _to_user_units(self) -> tuple[Floats, Floats]:
        matrix, offset = super()._to_user_units()
        level = self.level
        summed = matrix[:, level:] @ self._sums[:-1]
        kept = [*range(level), *(level + lag for lag in (0, *self.lags)[:-1])]
        matrix = np.hstack([matrix[:, :level], summed[:, :-1]])
        return matrix[kept], (offset - summed[:, -1])[kept]

    def _block_slopes(self, edges: Ints, adjusted: bool) -> tuple[Floats, int]:
        kernel, level = self._workspace(), self.level
        slopes, unidentified = [], []
        for block in range(len(edges) - 1):
            first, stop = edges[block : block + 2]
            full = kernel.factor(self.values, self.order, self.powers, first, stop)
            factor = restrict(full, level, self._sums)[level:, level:]
            slopes.append(solve_factor(factor))
            is_flat = not np.ptp(self.values[self.order :][first:stop])
            if is_flat or not factor.diagonal()[:-1].all():
                unidentified.append(block)
        return np.array(slopes), min(unidentified, default=-1)


class _NoLags(LagSubset):
    """The first row is doubled, to stand for the lag that every row then cancels."""

    def __init__(self, values: Floats, terms: Terms, exog: Floats | None) -> None:
        columns = terms.dummies(0, len(values))
        columns = columns if exog is None else np.hstack([columns, exog])
        doubled = np.vstack([columns[:1], columns]) if columns.size else None
        super().__init__(np.append(values[0], values), (), Terms(terms.trend), doubled)
        self.terms, self.is_straight = terms, False

    def _to_user_units(self) -> tuple[Floats, Floats]:
        matrix, offset = super()._to_user_units()
        if self.powers == 2:  # the trend has counted the added row
            matrix[0] += matrix[1]
            offset[0] += offset[1]
        return matrix, offset
