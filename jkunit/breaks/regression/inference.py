"""Estimate the regimes, with the uncertainty of their coefficients and dates."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize, signal

from jkunit.base.arrays import Floats, Ints
from jkunit.bootstrap.sieve import RUN_IN, wild_sieve
from jkunit.breaks.regression.least_squares import scan
from jkunit.breaks.regression.null import missing_order
from jkunit.breaks.regression.statistics import MOST_PERSISTENCE, Wald
from jkunit.tsa.roots import shrink_roots
from jkunit.tsa.segments import VARIANCE_FLOOR

_MOST_LEVERAGE = 0.9
_DATES_AVERAGED = 16
_GAIN_PER_TERM = 3.0  # in variances: what fitting a term may add to a wrong date's lead


@dataclass(frozen=True)
class DateProfile:
    """What each date from `first` on adds to the least sum of squares."""

    first: int
    losses: Floats
    variances: Floats  # of the errors, along the break, in the regime on either side
    freedom: Ints
    breaking: int

    def _threshold(self, alpha: float) -> float:
        """Return the loss that the true date passes with chance `alpha`, in variances.

        On each side, the most by which a wrong date beats it is exponential, with twice
        that side's variance as its mean. As in an F test, the tail is widened for the
        variance being an estimate.
        """
        scales = self.variances / self.variances.max() * self.freedom

        def excess(loss: float) -> float:
            beaten = (1 + loss / scales) ** (-self.freedom / 2)
            return float(beaten.sum() - beaten.prod() - alpha)

        reach = 10.0
        while excess(reach) > 0:
            reach *= 10
            if reach > 1e20:
                return math.inf
        return optimize.brentq(excess, 0.0, reach)

    def interval(self, alpha: float) -> tuple[int, int]:
        """Invert the likelihood ratio test of a date (Eo and Morley 2015).

        Its limit takes the coefficients as known, which fails as far as the dates kept
        fill the range, so the threshold rises with that share.
        """
        losses, threshold = self.losses / self.variances.max(), self._threshold(alpha)
        share = np.mean(losses <= threshold)
        threshold += _GAIN_PER_TERM * (self.breaking - 1) * float(share)
        kept = np.flatnonzero(losses <= threshold)
        return self.first + int(kept[0]), self.first + int(kept[-1])

    def quantiles(self) -> tuple[Ints, Floats]:
        """Return typical dates and their weights, with the likelihood as a density."""
        shares = np.cumsum(np.exp(-self.losses / (2 * self.variances.max())))
        levels = (np.arange(_DATES_AVERAGED) + 0.5) / _DATES_AVERAGED * shares[-1]
        cells, counts = np.unique(np.searchsorted(shares, levels), return_counts=True)
        return self.first + cells, counts / _DATES_AVERAGED


def _cautious_errors(
    wald: Wald, residuals: Floats, breaks: int
) -> tuple[Floats, Floats]:
    """Return an autoregression and its innovations, for standard errors.

    Its persistence is raised by one to two standard errors: an interval loses far more
    coverage from too little of it than it gains from too much. That stops short
    of the roots that cannot be told from one.
    """
    sieve = wild_sieve(
        residuals,
        wald.rule,
        more_terms=wald.more_terms(breaks) + breaks,  # a date is fitted too
        most_persistence=MOST_PERSISTENCE,
    )
    phi = sieve.coefficients.copy()
    persistence = float(np.clip(phi.sum(), 0, 1))
    error = math.sqrt((1 - persistence**2) / len(residuals))
    room = max(1 - 1.5 / math.sqrt(len(residuals)) - persistence, 0.0)
    phi[:1] += min((1 + persistence) * error, room)
    return shrink_roots(phi, MOST_PERSISTENCE), sieve.scale * sieve.innovations


class Regimes:
    """The data's least-squares fit at given dates, in the units of its design."""

    def __init__(self, wald: Wald, dates: Ints) -> None:
        self._wald, self._design, self._dates = wald, wald.design, dates
        self._edges = np.array([0, *dates, wald.design.nobs])
        self._basis, self._factor = np.linalg.qr(wald.design.matrix(dates))
        along = self._basis.T @ wald.design.response
        self.slopes: Floats = linalg.solve_triangular(self._factor, along)
        self.residuals: Floats = wald.design.response - self._basis @ along
        self._phi, shocks = np.empty(0), self.residuals
        if wald.is_filtered:
            self._phi, shocks = _cautious_errors(wald, self.residuals, len(dates))
        self.error_order = len(self._phi)
        if wald.errors == "ar" and wald.design.has_lags:
            self.error_order = missing_order(wald, dates, "bic")
        leverage = np.einsum("tj,tj->t", self._basis, self._basis)
        self._shocks = shocks / (1 - np.minimum(leverage, _MOST_LEVERAGE))  # as in HC3

    def _covariance_of_sums(self, weights: Floats) -> Floats:
        """Return the covariance of the errors' sums, weighted by each column."""
        wald, nobs = self._wald, self._design.nobs
        if wald.errors == "iid":
            variance = self.residuals @ self.residuals / (nobs - len(self.slopes))
            return variance * weights.T @ weights
        if wald.is_filtered:
            # What each innovation, from before the sample on, adds to each sum.
            padded = np.vstack([weights[::-1], np.zeros((RUN_IN, weights.shape[1]))])
            reach = signal.lfilter([1.0], [1.0, *-self._phi], padded, axis=0)[::-1]
            early = np.sqrt(np.mean(self._shocks[: max(nobs // 10, 5)] ** 2))
            scores = reach * np.append(np.full(RUN_IN, early), self._shocks)[:, None]
            return scores.T @ scores
        # Own lags depend on past errors, so this takes Newey and West's (1987) form.
        width = 1 + int(4 * (nobs / 100) ** (2 / 9)) * bool(self.error_order)
        sums = signal.convolve(weights * self._shocks[:, None], np.ones((width, 1)))
        return sums.T @ sums / width

    def covariance(self, searched: bool) -> Floats:
        """Unless errors are iid, add the lags' bias, and the doubt about the dates."""
        inverse = linalg.solve_triangular(self._factor, np.eye(len(self.slopes)))
        covariance = inverse @ self._covariance_of_sums(self._basis) @ inverse.T
        if self._wald.errors == "iid":
            return covariance
        if self._design.has_lags:
            covariance += self._squared_bias(inverse @ inverse.T)
        for j in range(len(self._dates) * searched):
            covariance += self._spread_over_dates(j)
        return covariance

    def _squared_bias(self, inverse_products: Floats) -> Floats:
        """Each slow term lowers a regime's persistence p by about (1 + p) / rows."""
        design, sizes = self._design, np.diff(self._edges)
        total = np.zeros_like(inverse_products)
        for own, size in zip(design.own_lags(len(self._dates)), sizes, strict=True):
            bias = self._wald.slow * (1 + np.clip(self.slopes @ own, 0, 1)) / size
            moves = inverse_products @ own
            moves *= bias / (moves @ own)
            total += np.outer(moves, moves)
        return (
            total if design.lags[: design.breaking].any() else total / len(sizes) ** 3
        )

    def _spread_over_dates(self, j: int) -> Floats:
        dates, (typical, weights) = self._dates.copy(), self.profile(j).quantiles()
        moves = []
        for date in typical:
            dates[j] = date
            matrix = self._design.matrix(dates)
            unexplained = self._design.response - matrix @ self.slopes
            moves.append(np.linalg.lstsq(matrix, unexplained, rcond=1e-13)[0])
        return np.einsum("k,ki,kj->ij", weights, moves, moves)

    def profile(self, j: int) -> DateProfile:
        """Move one date between its neighbours, which stay where they are."""
        design, breaking = self._design, self._design.breaking
        start, date, stop = self._edges[j : j + 3].tolist()
        first, last = start + self._wald.shortest, stop - self._wald.shortest
        others = np.delete(self._dates, j)[None]
        squares = scan(design, design.series, first, last, beside=others)[1][0]
        losses = np.maximum(squares - squares[date - first], 0.0)

        old, new = self.slopes[j * breaking : (j + 2) * breaking].reshape(2, -1)
        sides = design.regime_of_rows(self._dates)[:, None] == [j, j + 1]
        gaps = sides * ((new - old) @ design.terms[:breaking])[:, None]
        gaps /= np.maximum(np.linalg.norm(gaps, axis=0), 1e-300)
        variances = np.maximum(np.diag(self._covariance_of_sums(gaps)), VARIANCE_FLOOR)
        freedom = sides.sum(axis=0) - breaking
        if self._wald.errors == "iid":
            freedom[:] = design.nobs - len(self.slopes)
        return DateProfile(first, losses, variances, freedom, breaking)
