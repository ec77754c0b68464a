"""The checks of a regression with breaks."""

import math
from dataclasses import dataclass, replace

import numpy as np

from jkunit.base.arrays import Floats, Ints
from jkunit.breaks import checks
from jkunit.breaks.regression import specification
from jkunit.breaks.regression.design import RegressionSpec
from jkunit.breaks.regression.least_squares import NO_BREAK, Fits, best_fits, fit
from jkunit.breaks.regression.null import test_against_more
from jkunit.breaks.regression.statistics import Wald, slowness
from jkunit.breaks.sequential import BreakStep
from jkunit.core.checks import Check
from jkunit.core.series_checks import SeriesChecks
from jkunit.data.sample import Sample
from jkunit.tsa.long_run_variance import LagRule
from jkunit.tsa.segments import shortest_regime
from jkunit.tsa.terms import Terms

_MOST_BREAKS = 5
_CLEAR_EXCESS = 2.33  # in standard errors
_NO_UNIT_ROOT = 4.0  # the 1% Dickey-Fuller value beside a trend
_TRENDING = 0.9  # the autocorrelation at which a term can take up part of a walk
_MOST_DATING_WORK = 2e8  # a hundred replications of this take a few seconds


def _residuals(matrix: Floats, response: Floats) -> Floats:
    return response - matrix @ np.linalg.lstsq(matrix, response, rcond=1e-13)[0]


def _excess_persistence(residuals: Floats) -> float | None:
    """Return the persistence if it is clearly above 1 - 1.5 / sqrt(n), and may be 1.

    Smooth cycles, as of GDP around its trend, make such errors look mean-reverting.
    """
    fitted = LagRule().fit(residuals[None], 0)
    persistence = float(fitted.coefficients.sum())
    dickey_fuller = math.sqrt(residuals @ residuals * fitted.precisions[0])
    excess = persistence - (1 - 1.5 / math.sqrt(len(residuals)))
    is_clear = excess * dickey_fuller > _CLEAR_EXCESS * (1 - persistence)
    return persistence if is_clear and dickey_fuller < _NO_UNIT_ROOT else None


@dataclass(frozen=True)
class RegressionChecks:
    """`dates` are the breaks that were found, which leaves out a mere candidate."""

    sample: Sample
    spec: RegressionSpec
    wald: Wald
    dates: Ints

    @property
    def _shortest(self) -> int:
        return shortest_regime(self.wald.design.nobs, self.spec.trim)

    def _fit(self, dates: Ints) -> Fits:
        return fit(self.wald.design, self.wald.design.series, dates)

    def _rows_used(self, values: Floats, exog: Floats | None = None) -> Sample:
        labels = self.sample.labels[self.spec.held_back :]
        return replace(self.sample, labels=labels, observations=values, exog=exog)

    def of_the_fit(self) -> list[Check]:
        found = self._fit(self.dates[None])
        names = ["unit_root", "end_of_sample", "outliers", "seasonality"]
        if found.noiseless:
            names += ["trend"] * (self.spec.trend != "ct")
            return [Check.skipped(name, "the fit is exact") for name in names]
        terms = Terms("c", self.spec.period)
        errors = SeriesChecks(self._rows_used(found.residuals[0]), terms)
        return [
            self._unit_root(found),
            self._end_of_sample(),
            errors.outliers(),
            errors.seasonality("Refit with seasonal=True, period={period}."),
            *([self._trend(found)] if self.spec.trend != "ct" else []),
        ]

    def _without_lags(self, dates: Ints) -> Floats:
        design = self.wald.design
        return design.matrix(dates)[:, ~design.own_lags(len(dates)).any(axis=0)]

    def _unit_root(self, found: Fits) -> Check:
        """Own lags would hide one, so this looks at the relation in levels."""
        wald, design = self.wald, self.wald.design
        stat = 0.0
        if found.n_breaks:
            stat = wald.per_added_break(
                design.series, self._fit(NO_BREAK), [found]
            ).item()
        broken, null = (
            _residuals(self._without_lags(dates), design.response)
            for dates in (self.dates, NO_BREAK[0])
        )
        remedy = "Test the changes instead: y.diff()"
        remedy += ", on the regressors' changes" * bool(self.sample.exog_names)
        remedy += ', with trend="c"' * (self.spec.trend == "ct")
        slow = int((slowness(design.terms[design.lags == 0]) > _TRENDING).sum())
        more_terms, stat = max(slow - 1, 0), stat / design.breaking
        check = checks.unit_root(broken, null, stat, f"{remedy}.", more_terms)
        persistence = _excess_persistence(broken) if check.passed else None
        if persistence is None:
            return check
        advice = (
            f"The errors have a persistence of {persistence:.2f}, too near a unit root "
            f"to tell a break from a long swing. {remedy}."
        )
        return Check("unit_root", False, advice=advice)

    def _end_of_sample(self) -> Check:
        design = self.wald.design
        matrix = design.matrix(self.dates)
        shift = checks.find_end_shift(design.response, matrix, self._shortest)
        rows = max(shift.rows, design.breaking + 1)
        remedy = f"Refit with trim={rows} and fit_breaks(), or leave those rows out."
        return checks.end_of_sample(self.sample, shift, design.nobs, remedy)

    def _trend(self, found: Fits) -> Check:
        """A shift resembles a trend, so it must also fit better, or show beside it."""
        design, terms = self.wald.design, self.spec.terms
        check = SeriesChecks(self.sample, terms).trend()
        if check.passed or not found.n_breaks:
            return check
        powers = np.vander(np.linspace(-1, 1, design.nobs), 2)
        left = _residuals(np.hstack([design.terms.T, powers]), design.response)
        if left @ left <= found.squares[0]:
            return check
        errors = self._rows_used(found.residuals[0], self._without_lags(self.dates))
        return SeriesChecks(errors, Terms("c")).trend()

    def several_breaks(self, numbers: range, seed: int) -> Check:
        design, shortest = self.wald.design, self._shortest
        room = (
            specification.most_breaks(design, shortest)
            if shortest > design.breaking
            else 0
        )
        most = min(max(_MOST_BREAKS, numbers.stop), room)
        if most < numbers.stop:
            return Check.skipped("several_breaks", "trim leaves no room for more")
        if specification.dating_work(design, most) > _MOST_DATING_WORK:
            return Check.skipped("several_breaks", "the series is too long")
        wald = Wald.of(design, self.wald.errors, shortest)
        fits = best_fits(design, design.series, shortest, most)

        def test(breaks: int, reps: int) -> BreakStep | None:
            return test_against_more(wald, fits, 0.05, seed, breaks, reps)

        option = f"max_breaks={most}" * (most > _MOST_BREAKS)
        return checks.several_breaks(test, numbers, f"Refit with fit_breaks({option}).")
