"""The results of UnitRootBreakTest."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived, stored
from jkunit.base.options import check_alpha
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import Replications
from jkunit.core.checks import Check
from jkunit.core.results import HypothesisTest, Results
from jkunit.core.series_checks import SeriesChecks
from jkunit.output.summary import Summary
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import Terms
from jkunit.unitroot.report import Evidence
from jkunit.unitroot.with_break import null, plot, report
from jkunit.unitroot.with_break.detrending import BrokenTrend, TrendFit
from jkunit.unitroot.with_break.reversal import Reversal, judge_reversal
from jkunit.unitroot.with_break.statistic import Observed, Statistic, Working, observe


@saveable("RootBreakFit")
@dataclass(frozen=True)
class BreakFit:
    observed: Observed
    reps: int
    seed: int


@saveable("UnitRootBreakResults")
class UnitRootBreakResults(HypothesisTest, Results):
    """What `UnitRootBreakTest.fit` returns.

    `params` are those of the test regression, with the lagged level first.
    `trend_params` has the mean or trend and the size of its break.

    See Also
    --------
    UnitRootBreakTest : The model.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import UnitRootBreakTest
    >>> results = UnitRootBreakTest(sm.datasets.nile.load_pandas().data["volume"]).fit()
    >>> results.break_index, bool(results.trend_params["level_shift"] < 0)
    (28, True)
    """

    _fit: BreakFit
    _labelled = {"broken_trend": "rows"}  # noqa: RUF012

    @property
    def null_hypothesis(self) -> str:
        """The null, in words."""
        return report.hypotheses(self._spec, self.break_date)[0]

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative, in words."""
        return report.hypotheses(self._spec, self.break_date)[1]

    @property
    def stat(self) -> float:
        """The t-statistic of the lagged level at `break_date`. Low values reject."""
        return self._fit.observed.stat

    @property
    def statistic(self) -> str:
        """Its name: "gls" or "zivot_andrews"."""
        return self._statistic.name

    @property
    def coef(self) -> float:
        """The coefficient on the lagged level: 0 under the null."""
        return float(self._estimates[0])

    @property
    def break_index(self) -> int:
        """How many observations the first regime has."""
        return self._fit.observed.date

    @property
    def break_date(self) -> Any:
        """The label of the last observation of the first regime."""
        label = self._sample.labels[self.break_index - 1]
        return label.item() if isinstance(label, np.generic) else label

    @property
    def lags(self) -> int:
        """The number of lagged differences, as given or chosen."""
        return self._fit.observed.order

    @property
    def max_lags(self) -> int:
        """The most lagged differences that were considered."""
        return self._statistic.lag_choice.max_order

    @property
    def nobs(self) -> int:
        """The number of regression rows."""
        return len(self._sample) - self.lags - 1

    @property
    def df_resid(self) -> int:
        """`nobs` less the number of parameters."""
        return self.nobs - len(self._param_names)

    @property
    def path(self) -> Any:
        """The statistic at each candidate `break_date`, with the same `lags`.

        For ``"zivot_andrews"``, `stat` is its least value. For ``"gls"`` the date is
        the one that fits best, so another can be lower; and past about 6,500
        observations only evenly spaced dates are given.
        """
        dates, values = self._path
        return self._label(values, self._sample.labels[dates - 1], "stat")

    @property
    def trend_params(self) -> Any:
        """The GLS estimates of the mean or trend, and of its change at the break.

        They are those that the model has of ``const``, ``trend``, ``level_shift`` and
        ``slope_shift``. The trend counts the first observation as 1, and the change of
        slope the first of the new regime.
        """
        return self._label(self._trend_params, self._spec.term_names)

    @property
    def broken_trend(self) -> Floats:
        """The mean or trend of `trend_params` at each date."""
        terms = self._shape.terms(self.break_index)
        return terms.values(0, len(self._sample)) @ self._trend_params

    @property
    def params(self) -> Floats:
        """The lagged level and differences, then for Zivot-Andrews its other terms."""
        return self._estimates.copy()

    @property
    def resid(self) -> Floats:
        """The residuals of the test regression."""
        return self._regression.residuals(self._regression.slopes)

    @property
    def pvalues(self) -> Floats:
        """The test's p-value for the lagged level, and normal ones for the rest."""
        return np.append(self.pvalue, self._normal_pvalues()[1:])

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return each parameter's interval. The lagged level's errs on the wide side.

        That estimate is biased down, the most at a unit root. So its upper limit takes
        the bootstrap's critical value, and its lower limit the normal one. The upper
        limit stops at 0, a unit root, unless the normal one is past it.
        """
        intervals = self._normal_intervals(alpha)
        critical = self._null.critical_value(check_alpha(alpha) / 2)
        upper = min(self.coef - critical * self.bse[0], 0.0)
        intervals[0, 1] = max(intervals[0, 1], upper)
        return intervals

    def plot(self, ax: Any = None) -> Any:
        """Plot the series with its broken trend, and the statistic's null distribution.

        Returns the figure. Given one `ax`, it draws the first.
        """
        record = plot.BreakPlot(
            sample=self._sample,
            broken_trend=self.broken_trend,
            trended=self._shape.trend == "ct",
            date=self.break_index,
            test=Evidence("Under a unit root (bootstrap)", self.stat, self._null),
        )
        return plot.plot_break(record, ax)

    @property
    def _statistic(self) -> Statistic:
        return self._fit.observed.statistic

    @property
    def _shape(self) -> BrokenTrend:
        return self._spec.shape

    @property
    def _param_names(self) -> list[str]:
        return self._spec.param_names(self.lags, with_terms=self.statistic != "gls")

    @property
    def _nonnormal_params(self) -> list[str]:
        return [self._param_names[0], *self._param_names[self.lags + 1 :]]

    @derived
    def _working(self) -> Working:
        return Working.of(self._sample)

    @derived
    def _trend_fit(self) -> TrendFit:
        gls = self.statistic == "gls"
        shape = self._shape if gls else self._shape.at(self.break_index)
        return shape.fit(self._working.values)

    @stored
    def _trend_params(self) -> Floats:
        params = self._trend_fit.coefficients[self._shape.used] * self._working.scale
        params[0] += self._working.origin
        return params

    @stored
    def _path(self) -> tuple[Ints, Floats]:
        return self._statistic.path(self._working.values, self.lags, self._trend_fit)

    @derived
    def _regression(self) -> LagRegression:
        if self.statistic == "gls":
            detrended = self._trend_fit.residuals * self._working.scale
            return LagRegression(detrended, self.lags, Terms("n"))
        terms = self._shape.terms(self.break_index)
        return LagRegression(self._sample.values, self.lags, terms)

    @stored
    def _estimates(self) -> Floats:
        regression = self._regression
        (params,) = regression.coefficients(regression.slopes)
        return np.roll(params, -regression.terms.count)

    @stored
    def _covariance(self) -> Floats:  # type: ignore[override]
        root = self._regression.covariance_root("nonrobust", unbiased=True)
        root = np.roll(root, -self._regression.terms.count, axis=0)
        return root @ root.T

    @stored
    def _reversal(self) -> Reversal:
        return judge_reversal(self._working.values, self._shape)

    def _bootstrap(self, *, reversing: bool) -> Replications:
        walk = null.broken_walk(
            self._working.values, self._spec, self.statistic, reversing=reversing
        )
        draws = walk.draws(self._statistic, self._fit.reps, self._fit.seed)
        return Replications(draws, "lower")

    @stored
    def _null(self) -> Replications:
        return self._bootstrap(reversing=self._reversal == "likely")

    @stored
    def _other_pvalue(self) -> float:
        """That of the other bootstrap, where the choice between them was in doubt."""
        if self._reversal == "no":
            return self.pvalue
        return self._bootstrap(reversing=self._reversal != "likely").pvalue(self.stat)

    @stored
    def _pvalue_without_break(self) -> float:
        fit = self._fit
        return null.pvalue_without_break(self._sample, self._spec, fit.reps, fit.seed)

    @stored
    def _date_beyond_trimming(self) -> int | None:
        """Find a break near an end that would turn the verdict, or move the date."""
        if self._spec.known_date:
            return None
        try:
            wider = observe(self._sample, self._spec.untrimmed, self._statistic.name)
        except ValueError:  # that break leaves no noise
            return self._spec.untrimmed.shape.fit(self._working.values).date
        outside = not self._shape.first <= wider.date <= self._shape.last
        clear = wider.stat < min(self._null.critical_value(0.01), self.stat - 1)
        return wider.date if outside and clear else None

    def _run_checks(self) -> list[Check]:
        """They look at the series less its break, which is no outlier here."""
        values = self._shape.without_break(self._working.values)
        unbroken = replace(self._sample, observations=values)
        checks = SeriesChecks(unbroken, Terms(self._shape.trend))
        remedy = "One break is too few here."
        found = [checks.outliers(), checks.seasonality(), checks.stability(remedy)]
        return found if self._shape.trend == "ct" else [*found, checks.trend()]

    def _row(self, pvalues: bool) -> dict[str, Any]:
        terms = zip(self._spec.term_names, self._trend_params.tolist(), strict=True)
        return {
            "stat": self.stat,
            "pvalue": self.pvalue if pvalues else math.nan,
            "coef": self.coef,
            "break_date": self.break_date,
            "break_index": self.break_index,
            **{name: value for name, value in terms if name.endswith("shift")},
            "lags": self.lags,
            "nobs": self.nobs,
        }

    def _summary(self, alpha: float) -> Summary:
        name = "GLS with a break" if self.statistic == "gls" else "Zivot-Andrews"
        record = report.BreakReport(
            sample=self._sample,
            spec=self._spec,
            observed=self._fit.observed,
            test=Evidence(name, self.stat, self._null, 1 + self.coef),
            coefficients=self._coefficients(alpha),
            trend_params=self._trend_params,
            pvalue_without_break=self._pvalue_without_break,
            date_beyond_trimming=self._date_beyond_trimming,
            reversal=self._reversal,
            other_pvalue=self._other_pvalue,
            drifts=self._failed("trend"),
        )
        return report.summarise(record)

    def __repr__(self) -> str:
        return (
            f"<UnitRootBreakResults: {self._sample.name}, trend {self._shape.trend!r}, "
            f"shift {self._shape.shift!r}, lags {self.lags}, stat {self.stat:.3f}>"
        )
