"""The results of ADFJackknife."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.caching import derived, stored, stored_call
from jkunit.base.messages import format_label
from jkunit.base.options import check_alpha
from jkunit.base.saving import State, migration, saveable
from jkunit.bootstrap.grid import GridBootstrap
from jkunit.bootstrap.replications import Replications
from jkunit.core.checks import Check
from jkunit.core.results import HypothesisTest, Results
from jkunit.core.series_checks import SeriesChecks
from jkunit.output.summary import Summary
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import Terms
from jkunit.unitroot import null, plot
from jkunit.unitroot.adf import report
from jkunit.unitroot.estimate import Estimate, adjusted_values, null_sieve
from jkunit.unitroot.likely_break import likely_break
from jkunit.unitroot.report import RETURNS_TO, Evidence
from jkunit.unitroot.statistic import ADFDesign, kernel_for, without_union


@saveable("ADFFit")
@dataclass(frozen=True)
class ADFFit:
    estimate: Estimate
    pvalue_method: str
    reps: int
    seed: int


@migration("ADFFit", from_format=1)
def _gather_the_estimate(state: State) -> State:
    parts = map(state.pop, ("design", "coef", "coef_ols", "error", "order"))
    return {"estimate": Estimate(*parts), **state}


def unsimulated_row(estimate: Estimate, length: int) -> dict[str, Any]:
    """Return the fields of to_series(), with NaN for the p-values."""
    design = estimate.design
    return {
        "stat": estimate.stat,
        "pvalue": math.nan,
        "coef": estimate.coef,
        "coef_ols": estimate.coef_ols,
        "ols_stat": estimate.coef_ols / estimate.error,
        "ols_pvalue": math.nan,
        "lags": estimate.order,
        "method": design.method,
        "m": design.m,
        "nobs": length - estimate.order - 1,
        "detrend": design.detrend,
    }


@saveable("ADFJackknifeResults")
class ADFJackknifeResults(HypothesisTest, Results):
    """What `ADFJackknife.fit` returns.

    `params` are those of the test regression. The lagged level comes first, with the
    test's p-value in `pvalues` and a grid-bootstrap interval in `conf_int`.

    See Also
    --------
    ADFJackknife : The test and its options.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import ADFJackknife
    >>> results = ADFJackknife(sm.datasets.macrodata.load_pandas().data["unemp"]).fit()
    >>> (results.stat < results.critical_values["5%"]) == (results.pvalue <= 0.05)
    True
    """

    _fit: ADFFit
    _nonnormal_params = ("Level.L1",)

    @property
    def _estimate(self) -> Estimate:
        return self._fit.estimate

    @property
    def null_hypothesis(self) -> str:
        """The null, in words."""
        return "The series has a unit root."

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative, in words."""
        terms = self._spec.terms
        seasons = " and a seasonal pattern" * bool(terms.period)
        return f"The series is stationary around {RETURNS_TO[terms.trend]}{seasons}."

    @property
    def detrend(self) -> str:
        """The detrending used, with "auto" resolved: "gls", "ols" or "union"."""
        return self._estimate.design.detrend

    @property
    def coef(self) -> float:
        """The jackknifed coefficient on the lagged level: 0 under the null."""
        return self._estimate.coef

    @property
    def coef_ols(self) -> float:
        """The least-squares coefficient on the lagged level."""
        return self._estimate.coef_ols

    @property
    def stat(self) -> float:
        """`coef` over its standard error. Low values reject.

        For the union it is the lower of that and the shifted classical statistic.
        """
        return self._estimate.stat

    @property
    def ols_stat(self) -> float:
        """The statistic without the jackknife: the DF-GLS or the classical ADF."""
        return self._estimate.coef_ols / self._estimate.error

    @property
    def ols_pvalue(self) -> float:
        """The p-value of `ols_stat`, found as that of the jackknife statistic is."""
        return self._ols_null.pvalue(self.ols_stat)

    @property
    def lags(self) -> int:
        """The number of lagged differences, as given or chosen."""
        return self._estimate.order

    @property
    def max_lags(self) -> int:
        """The most lagged differences that were considered."""
        return self._estimate.design.max_order

    @property
    def method(self) -> str:
        """The method used, with "auto" resolved."""
        return self._estimate.design.method

    @property
    def m(self) -> int:
        """The number of blocks: 0 for least squares."""
        return self._estimate.design.m

    @property
    def pvalue_method(self) -> str:
        """How the p-values are got: "bootstrap" or "asymptotic"."""
        return self._fit.pvalue_method

    @property
    def nobs(self) -> int:
        """The number of regression rows."""
        return len(self._sample) - self.lags - 1

    @property
    def df_resid(self) -> int:
        """`nobs` less the number of parameters."""
        return self.nobs - len(self._param_names)

    def _simulate(self, design: ADFDesign) -> Floats:
        if self.pvalue_method == "asymptotic":
            return null.limit_draws(design)
        sieve = null_sieve(self._sample, self._spec, design)
        return null.bootstrap_draws(design, sieve, self._fit.reps, self._fit.seed)

    @stored
    def _draws(self) -> Floats:
        """Those of the test regression alone, with and without the jackknife."""
        return self._simulate(without_union(self._estimate.design))

    @stored
    def _union_draws(self) -> Floats | None:
        design = self._estimate.design
        return self._simulate(design) if design.union else None

    @property
    def _null(self) -> Replications:
        draws = self._draws if self._union_draws is None else self._union_draws
        return Replications(self._estimate.tested(draws), "lower")

    @property
    def _ols_null(self) -> Replications:
        return Replications(self._draws[:, 1], "lower")

    @property
    def _param_names(self) -> list[str]:
        return self._spec.param_names(self.lags)

    @derived
    def _regression(self) -> LagRegression:
        design = self._estimate.design
        values = adjusted_values(self._sample, design)
        if design.gls:
            return LagRegression(
                kernel_for(design).detrend(values), self.lags, Terms("n")
            )
        return LagRegression(values, self.lags, Terms(self._spec.terms.trend))

    @stored
    def _slopes(self) -> Floats:
        regression, method = self._regression, self.method
        if method == "intercept":
            regression = LagRegression(regression.values, self.lags, Terms("c"))
        if method not in ("ols", "adjusted"):
            method = "standard"  # the others differ in the level's weights alone
        return np.append(self.coef, regression.jackknife(method, self.m).slopes[1:])

    @stored
    def _estimates(self) -> Floats:
        regression = self._regression
        return np.roll(
            regression.coefficients(self._slopes)[0], -regression.terms.count
        )

    @property
    def params(self) -> Floats:
        """The lagged level, the lagged differences, and any deterministic terms."""
        return self._estimates.copy()

    @stored
    def _covariance(self) -> Floats:  # type: ignore[override]
        root = self._regression.covariance_root("nonrobust", unbiased=True)
        root = np.roll(root, -self._regression.terms.count, axis=0)
        return root @ root.T

    @property
    def resid(self) -> Floats:
        """The residuals of the test regression at `params`."""
        return self._regression.residuals(self._slopes)

    @property
    def pvalues(self) -> Floats:
        """The test's p-value for the lagged level, and normal ones for the rest."""
        return np.append(self.pvalue, self._normal_pvalues()[1:])

    @derived
    def _grid(self) -> GridBootstrap:
        # On the series itself, as GLS detrending suits only roots very near one.
        regression = LagRegression(self._sample.values, self.lags, self._spec.terms)
        return GridBootstrap(regression, self._fit.reps, self._fit.seed)

    @stored_call
    def _level_interval(self, alpha: float) -> tuple[float, float]:
        return self._grid.interval(alpha)

    @stored
    def _unbiased_root(self) -> float:
        """A result of format 1 that was saved without its data has none."""
        if self._sample.observations is None:
            return math.nan
        return 1 + self._grid.median_unbiased()

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return each parameter's interval. The level's is the grid bootstrap's.

        It is JackknifeAR's interval for the persistence, less 1. Being two-sided and
        built on another statistic, it may include 0 when the test rejects, or not
        when it does not.
        """
        intervals = self._normal_intervals(alpha)
        intervals[0] = self._level_interval(check_alpha(alpha))
        return intervals

    def plot(self, ax: Any = None) -> Any:
        """Plot the null distribution with the statistic, and return the figure."""
        label = f"Under a unit root ({self.pvalue_method})"
        title = f"Unit-root test of {self._sample.name}"
        return plot.plot_null(Evidence(label, self.stat, self._null), title, ax)

    def _row(self, pvalues: bool) -> dict[str, Any]:
        row = unsimulated_row(self._estimate, len(self._sample))
        if pvalues:
            row.update(pvalue=self.pvalue, ols_pvalue=self.ols_pvalue)
        return row

    @stored
    def _likely_break(self) -> str:
        if self._sample.observations is None:
            return ""
        after = likely_break(self._sample, self._spec.terms, self.lags)
        return format_label(self._sample.labels[after - 1]) if after else ""

    def _run_checks(self) -> list[Check]:
        terms = self._spec.terms
        series = SeriesChecks(self._sample, terms, self.lags)
        return [
            series.outliers(),
            series.seasonality("Refit with seasonal=True, period={period}."),
            *([series.trend()] if terms.powers < 2 else []),
            series.stability(),
        ]

    def _summary(self, alpha: float) -> Summary:
        coefficients = self._coefficients(alpha)
        lower, upper = coefficients.intervals[0]
        record = report.ADFReport(
            sample=self._sample,
            spec=self._spec,
            estimate=self._estimate,
            draws=self._draws,
            union_draws=self._union_draws,
            hypotheses=(self.null_hypothesis, self.alternative_hypothesis),
            asymptotic=self.pvalue_method == "asymptotic",
            coefficients=coefficients,
            better_root=None if lower <= self.coef <= upper else self._unbiased_root,
            drifts=self._failed("trend"),
            likely_break=self._likely_break,
        )
        return report.summarise(record)

    def __repr__(self) -> str:
        return (
            f"<ADFJackknifeResults: {self._sample.name}, trend {self._model.trend!r}, "
            f"lags {self.lags}, stat {self.stat:.3f}>"
        )
