"""The results of StationarityTest."""

import math
from dataclasses import dataclass
from typing import Any

from jkunit.base.arrays import Floats
from jkunit.base.caching import derived, stored
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import Replications
from jkunit.core.checks import Check
from jkunit.core.results import HypothesisTest, Results
from jkunit.core.series_checks import SeriesChecks
from jkunit.output.summary import Summary
from jkunit.tsa.detrending import Detrended, detrend
from jkunit.unitroot.report import RETURNS_TO, Evidence
from jkunit.unitroot.stationarity import plot, report, statistic


@saveable("StationarityFit")
@dataclass(frozen=True)
class StationarityFit:
    stat: float
    lags: int
    params: Floats
    max_persistence: float
    reps: int
    seed: int


@saveable("StationarityResults")
class StationarityResults(HypothesisTest, Results):
    """What `StationarityTest.fit` returns.

    `params` are the least-squares mean, or constant and trend. Their standard errors
    allow for serial correlation, and hold only if the series is stationary.

    See Also
    --------
    StationarityTest : The model.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import StationarityTest
    >>> macro = sm.datasets.macrodata.load_pandas().data
    >>> results = StationarityTest(macro["unemp"]).fit()
    >>> (results.stat > results.critical_values["5%"]) == (results.pvalue <= 0.05)
    True
    """

    _fit: StationarityFit

    @property
    def null_hypothesis(self) -> str:
        """The null, in words."""
        return (
            f"The series is stationary around {RETURNS_TO[self._spec.trend]}, with a "
            f"persistence of at most {self.max_persistence:.3g}."
        )

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative, in words."""
        return "The series is more persistent than that, as with a unit root."

    @property
    def stat(self) -> float:
        """The KPSS statistic. High values reject."""
        return self._fit.stat

    @property
    def lags(self) -> int:
        """The lags of the Bartlett kernel."""
        return self._fit.lags

    @property
    def max_persistence(self) -> float:
        """The most persistence that the null allows."""
        return self._fit.max_persistence

    @stored
    def persistence(self) -> float:
        """The bias-corrected sum of autoregressive coefficients, up to 0.99.

        Replications have this or `max_persistence`, whichever is lower.
        """
        return float(statistic.fit_sieve(self._detrended).coefficients.sum())

    @property
    def nobs(self) -> int:
        """The number of observations."""
        return len(self._sample)

    @property
    def df_resid(self) -> int:
        """`nobs` less the number of parameters."""
        return self.nobs - len(self._param_names)

    @property
    def params(self) -> Floats:
        """The constant and any trend, which counts the first observation as 1."""
        return self._fit.params.copy()

    @property
    def resid(self) -> Floats:
        """The series less its mean or trend."""
        return self._detrended.residuals * self._detrended.scale

    @property
    def fittedvalues(self) -> Floats:
        """The mean or trend at each date."""
        return self._spec.terms.values(0, self.nobs) @ self._fit.params

    @derived
    def _detrended(self) -> Detrended:
        return detrend(self._sample.values, self._spec.terms.powers)

    @stored
    def _covariance(self) -> Floats:  # type: ignore[override]
        return statistic.terms_covariance(self._detrended, self._spec.terms)

    @stored
    def _null(self) -> Replications:
        fit, terms = self._fit, self._spec.terms
        sieve = statistic.fit_sieve(self._detrended, fit.max_persistence)
        draws = statistic.null_draws(sieve, terms, fit.lags, fit.reps, fit.seed)
        return Replications(draws, "upper")

    def _run_checks(self) -> list[Check]:
        checks = SeriesChecks(self._sample, self._spec.terms)
        found = [checks.outliers(), checks.seasonality()]
        return found if self._spec.trend == "ct" else [*found, checks.trend()]

    def plot(self, ax: Any = None) -> Any:
        """Plot the statistic on its null distribution, and the series below it.

        Returns the figure. Given one `ax`, or after `remove_data`, it draws the first.
        """
        test = Evidence("Under stationarity (bootstrap)", self.stat, self._null)
        return plot.plot_stationarity(
            test, self._sample, self._spec.terms, self.fittedvalues, ax
        )

    def _row(self, pvalues: bool) -> dict[str, Any]:
        return {
            "stat": self.stat,
            "pvalue": self.pvalue if pvalues else math.nan,
            "persistence": self.persistence,
            "max_persistence": self.max_persistence,
            "lags": self.lags,
            "nobs": self.nobs,
        }

    def _summary(self, alpha: float) -> Summary:
        record = report.StationarityReport(
            sample=self._sample,
            terms=self._spec.terms,
            lags=self.lags,
            lags_given=self._spec.lags is not None,
            persistence=self.persistence,
            max_persistence=self.max_persistence,
            hypotheses=(self.null_hypothesis, self.alternative_hypothesis),
            test=Evidence("KPSS", self.stat, self._null),
            coefficients=self._coefficients(alpha),
            drifts=self._failed("trend"),
        )
        return report.summarise(record)

    def __repr__(self) -> str:
        return (
            f"<StationarityResults: {self._sample.name}, trend {self._spec.trend!r}, "
            f"lags {self.lags}, stat {self.stat:.3f}>"
        )
