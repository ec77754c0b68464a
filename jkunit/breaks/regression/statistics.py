"""Wald statistics for breaks, on a regression that is filtered to white noise."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.bootstrap.sieve import bias_matrix
from jkunit.breaks.regression.design import Design
from jkunit.breaks.regression.least_squares import (
    NO_FILTER,
    Filters,
    Fits,
    add_break,
    fit,
    scan,
)
from jkunit.breaks.sequential import count_by_bic
from jkunit.tsa.long_run_variance import LagRule

StatisticName = Literal["sup_wald", "mean_wald", "exp_wald"]
Errors = Literal["ar", "iid"]
ERRORS: tuple[Errors, ...] = ("ar", "iid")
MOST_PERSISTENCE = 0.99
# The search for a date takes as much persistence out of the residuals as these would.
_TERMS_PER_SEARCH = 2


class Functional(NamedTuple):
    title: str
    of_path: Callable[[Floats], Floats]


def _log_mean_exp(path: Floats) -> Floats:
    top = path.max(axis=1)
    return top / 2 + np.log(np.exp((path - top[:, None]) / 2).mean(axis=1))


STATISTICS: dict[StatisticName, Functional] = {
    "sup_wald": Functional("sup-Wald", lambda path: path.max(axis=1)),
    "mean_wald": Functional("mean-Wald", lambda path: path.mean(axis=1)),
    "exp_wald": Functional("exp-Wald", _log_mean_exp),
}


def slowness(terms: Floats) -> Floats:
    """Return each term's autocorrelation, beside those before it: 1 for a trend."""
    basis = np.linalg.qr(terms.T)[0]
    return np.einsum("tj,tj->j", basis[1:], basis[:-1]).clip(0)


@dataclass(frozen=True)
class Wald:
    """The statistics of one design, for the data and for replications alike.

    Fitting a slow term takes persistence out of the residuals, as fitting a mean does.
    `slow` counts such terms without a break, and `slow_per_break` those that one adds.
    """

    design: Design
    errors: Errors
    shortest: int
    rule: LagRule
    slow: float
    slow_per_break: float

    @classmethod
    def of(cls, design: Design, errors: Errors, shortest: int) -> "Wald":
        # A filter spends its order in rows of the first regime.
        room = min((shortest - design.breaking) // 2, design.nobs // 8)
        highest = max(1, min(room, LagRule().highest))
        rule = LagRule(min(LagRule().lowest, highest), highest)
        slow = slowness(design.terms)
        counts = float(slow.sum()), float(slow[: design.breaking].sum())
        return cls(design, errors, shortest, rule, *counts)

    @property
    def is_filtered(self) -> bool:
        """With own lags, the dynamics are in the regression."""
        return self.errors == "ar" and not self.design.has_lags

    def more_terms(self, breaks: int) -> int:
        """Count the slow terms beyond a constant, as the bias correction takes them."""
        return round(self.slow + breaks * self.slow_per_break) - 1

    def filters(self, fits: Fits) -> Filters:
        """Fit an autoregression to each row's residuals, and remove its bias."""
        if not self.is_filtered:
            return NO_FILTER
        fitted, highest = self.rule.fit(fits.residuals, 0), self.rule.highest
        phi = np.array(fitted.coefficients)
        terms = self.more_terms(fits.n_breaks) + _TERMS_PER_SEARCH * fits.n_breaks
        for order in range(self.rule.lowest, highest + 1):
            rows = fitted.orders == order
            bias = bias_matrix(order, terms) / (self.design.nobs - order)
            phi[rows, :order] += bias[:, 0] + phi[rows, :order] @ bias[:, 1:].T
        phi[:, 0] -= np.maximum(phi.sum(axis=1) - MOST_PERSISTENCE, 0.0)
        return Filters(phi, fitted.orders)

    def _freedom(self, filters: Filters, breaks: int) -> Floats:
        rows = self.design.nobs - filters.orders
        return np.maximum(rows - self.design.count_params(breaks), 1.0)

    def one_break(self, series: Floats, at: int | None) -> Fits:
        dates = np.array([[at]], np.intp) if at else None
        if dates is None:
            dates = add_break(self.design, series, self.shortest)[0]
        return fit(self.design, series, dates)

    def path(self, series: Floats, at: int | None) -> Floats:
        """Return the statistic at each candidate date, or at the known one."""
        filters = NO_FILTER
        if self.is_filtered:
            filters = self.filters(self.one_break(series, at))
        first, last = at or self.shortest, at or self.design.nobs - self.shortest
        before, after = scan(self.design, series, first, last, filters)
        ratios = np.maximum(before[:, None] / after - 1, 0.0)
        return ratios * self._freedom(filters, 1)[:, None]

    def per_added_break(self, series: Floats, null: Fits, larger: list[Fits]) -> Floats:
        """Return the statistic per added break, in a row for each of `larger`."""
        rows = []
        for broken in larger:
            filters, pair = self.filters(broken), [null, broken]
            if self.is_filtered:
                pair = [fit(self.design, series, x.dates, filters) for x in pair]
            ratios = pair[0].squares / pair[1].squares - 1
            freedom = self._freedom(filters, broken.n_breaks)
            rows.append(ratios * freedom / (broken.n_breaks - null.n_breaks))
        return np.array(rows)

    def count_by_bic(self, fits: list[Fits]) -> tuple[int, tuple[float, ...]]:
        """Filter the data's fits on the same rows, and count each filter's order."""
        design, skipped = self.design, self.rule.highest * self.is_filtered
        rows, squares = design.nobs - skipped, []
        for found in fits:
            phi, order = self.filters(found)
            filters = Filters(phi, np.full(1, skipped, np.intp))
            refit = fit(design, design.series, found.dates, filters)
            squares.append(refit.squares[0] * rows ** (order[0] / rows))
        terms = design.breaking, len(design.terms) - design.breaking
        return count_by_bic(np.array(squares), rows, *terms, design.scales[-1])
