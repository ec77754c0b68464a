"""The regression as the kernels take it, and the way back to the user's units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jkunit.base.arrays import Floats, Ints
from jkunit.base.saving import saveable
from jkunit.data.series import Sample
from jkunit.tsa.terms import Terms, Trend


@saveable("RegressionBreakSpec")
@dataclass(frozen=True)
class RegressionSpec:
    trend: Trend
    period: int
    lags: tuple[int, ...]
    names: tuple[str, ...]  # deterministic terms, own lags, then regressors
    breaking: tuple[int, ...]  # positions in `names`
    trim: float

    @property
    def terms(self) -> Terms:
        return Terms(self.trend, self.period)

    @property
    def held_back(self) -> int:
        """Count the first observations, which serve only as lags."""
        return max(self.lags, default=0)

    @property
    def seasonals(self) -> range:
        return range(self.terms.powers, self.terms.count)

    @property
    def fixed(self) -> tuple[int, ...]:
        return tuple(j for j in range(len(self.names)) if j not in self.breaking)

    def positions(self, regimes: int) -> Ints:
        """Return where each regime's coefficient of each term is among the parameters.

        Those are the breaking terms of one regime after another, then the fixed ones.
        """
        table = np.empty((regimes, len(self.names)), np.intp)
        split = regimes * len(self.breaking)
        table[:, self.breaking] = np.arange(split).reshape(regimes, -1)
        table[:, self.fixed] = split + np.arange(len(self.fixed))
        return table

    def param_names(self, regimes: int) -> list[str]:
        tags = [f".regime{r + 1}" for r in range(regimes)] if regimes > 1 else [""]
        breaking = [self.names[j] + tag for tag in tags for j in self.breaking]
        return breaking + [self.names[j] for j in self.fixed]


@dataclass(frozen=True)
class Design:
    """A series and its terms, centred and scaled, with those that break first."""

    series: Floats  # one row, with the observations held back
    terms: Floats  # a row for each
    lags: Ints  # which lag of the series a term is, or 0
    breaking: int
    centres: Floats  # of the terms, then of the series
    scales: Floats
    constant: int | None  # its row in `terms`

    @property
    def nobs(self) -> int:
        return self.terms.shape[1]

    @property
    def response(self) -> Floats:
        return self.series[0, -self.nobs :]

    @property
    def arguments(self) -> tuple[Floats, Ints, int]:
        """What each kernel takes after the series."""
        return self.terms, self.lags, self.breaking

    @property
    def has_lags(self) -> bool:
        return bool(self.lags.any())

    @property
    def has_fixed(self) -> bool:
        return self.breaking < len(self.terms)

    def count_params(self, breaks: int) -> int:
        return len(self.terms) + breaks * self.breaking

    def regime_of_rows(self, dates: Sequence[int] | Ints) -> Ints:
        return np.searchsorted(dates, np.arange(self.nobs), side="right")

    def matrix(self, dates: Sequence[int] | Ints) -> Floats:
        """Return the regressors, with a column for each parameter."""
        regime, breaking = self.regime_of_rows(dates), self.terms[: self.breaking]
        parts = [breaking * (regime == r) for r in range(len(dates) + 1)]
        return np.concatenate([*parts, self.terms[self.breaking :]]).T

    def term_of_params(self, breaks: int) -> Ints:
        rows = np.arange(len(self.terms))
        return np.concatenate([*[rows[: self.breaking]] * breaks, rows])

    def own_lags(self, breaks: int) -> NDArray[np.bool_]:
        """Mark the parameters that are own lags, in a row for each regime."""
        term = self.term_of_params(breaks)
        owner, regimes = np.arange(len(term)) // self.breaking, np.arange(breaks + 1)
        applies = (term >= self.breaking) | (owner == regimes[:, None])
        return applies & (self.lags[term] > 0)

    def to_user_units(self, breaks: int) -> tuple[Floats, Floats]:
        """Return the matrix and the offset that turn coefficients into parameters."""
        term = self.term_of_params(breaks)
        ratios = self.scales[-1] / self.scales[term]
        matrix, offset = np.diag(ratios), np.zeros(len(term))
        regime = np.arange(len(term)) // self.breaking
        for row in np.flatnonzero(term == self.constant):
            beside = (term >= self.breaking) | (regime == regime[row])
            matrix[row] -= beside * ratios * self.centres[term]
            offset[row] = self.centres[-1]
        return matrix, offset


def unused_lags(lags: Sequence[int], count: int) -> list[int]:
    """Return the first `count` lags that are not among `lags`."""
    return [x for x in range(1, max(lags) + count + 1) if x not in lags][:count]


def _standardise(values: Floats, centred: bool) -> tuple[Floats, float, float]:
    """Scale by a power of two, which changes no digit."""
    centre = float(values.mean()) if centred else 0.0
    values = values - centre
    scale = math.ldexp(1.0, math.frexp(float(np.abs(values).max()))[1] - 1)
    return values / scale, centre, scale


def make_design(sample: Sample, spec: RegressionSpec) -> Design:
    start, stop = spec.held_back, len(sample.values)
    exog = np.empty((0, stop)) if sample.exog is None else sample.exog[start:].T
    columns = [
        *spec.terms.values(start, stop).T,
        *[np.empty(0)] * len(spec.lags),
        *exog,
    ]
    lags = [*[0] * spec.terms.count, *spec.lags, *[0] * len(exog)]
    order = [*spec.breaking, *spec.fixed]

    def is_absorbed(term: int) -> bool:
        """Tell whether the constant can take up the term's mean in every regime."""
        return spec.trend != "n" and (0 in spec.breaking or term in spec.fixed)

    own = [j for j in order if lags[j]]
    centred = spec.trend != "n" and all(map(is_absorbed, own))
    series, centre, scale = _standardise(sample.values, centred)
    parts = [
        (series[start - lags[j] : stop - lags[j]], centre, scale)
        if lags[j]
        else _standardise(columns[j], j > 0 and is_absorbed(j))
        for j in order
    ]
    terms, centres, scales = zip(*parts, strict=True)
    return Design(
        series=series[None],
        terms=np.array(terms),
        lags=np.array(lags, np.intp)[order],
        breaking=len(spec.breaking),
        centres=np.array([*centres, centre]),
        scales=np.array([*scales, scale]),
        constant=None if spec.trend == "n" else order.index(0),
    )
