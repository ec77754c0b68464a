"""The results of MeanShiftTest, for one break and for several."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived, stored, stored_call
from jkunit.base.messages import format_label, list_labels
from jkunit.base.options import check_alpha
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import Replications
from jkunit.breaks.mean_shift import report
from jkunit.breaks.mean_shift.diagnostics import check_series, check_several_breaks
from jkunit.breaks.mean_shift.distributions import NullDistribution
from jkunit.breaks.mean_shift.null import bootstrap_statistic
from jkunit.breaks.mean_shift.plot import plot_breaks, plot_test
from jkunit.breaks.mean_shift.records import BreaksFit, MeanFit, ShiftFit
from jkunit.breaks.mean_shift.statistics import ShiftStatistic, SupWald
from jkunit.breaks.plot import StatisticPath
from jkunit.breaks.report import count_of_breaks
from jkunit.breaks.results import BreakResults, OneBreakResults, SeveralBreaksResults
from jkunit.breaks.sequential import BreakCount
from jkunit.core.checks import Check
from jkunit.core.trimming import trim_share
from jkunit.output.summary import Summary
from jkunit.tsa.segments import (
    BreakScan,
    Regimes,
    date_intervals,
    fit_regimes,
    scan_breaks,
    to_unit_scale,
)


class RegimeMeans(BreakResults):
    """Results whose record has a `MeanFit` as its `mean`."""

    @property
    def _mean(self) -> MeanFit:
        return self._fit.mean

    @property
    def nobs(self) -> int:
        """The number of observations used."""
        return len(self._sample)

    @property
    def df_resid(self) -> int:
        """Observations, less regime means."""
        return self.nobs - len(self._mean.means)

    @property
    def long_run_variance(self) -> float:
        """The long-run variance of the errors around the regime means."""
        return self._mean.long_run_variance

    @property
    def regime_variances(self) -> Any:
        """Each regime's long-run variance. They differ under ``variance="regime"``."""
        variances = self.long_run_variance * self._variance_ratios
        return self._label(variances, range(1, len(variances) + 1), "long_run_variance")

    @property
    def lags(self) -> int:
        """The order of the autoregression fitted to `resid`."""
        return self._mean.lags

    @property
    def fittedvalues(self) -> Floats:
        """The mean of each observation's regime."""
        return np.repeat(self._mean.means, np.diff(self._edges))

    @property
    def resid(self) -> Floats:
        """The series less `fittedvalues`."""
        return self._regimes(self._sample.values[None]).residuals[0]

    @property
    def _breaks(self) -> tuple[int, ...]:
        return self._mean.breaks

    @property
    def _mean_variances(self) -> Floats:
        return self.long_run_variance * self._variance_ratios / np.diff(self._edges)

    @property
    def _variance_ratios(self) -> Floats:
        own = self._mean.own_variances
        return np.ones(len(self._mean.means)) if own is None else own.ratios

    @property
    def _unit_series(self) -> Floats:
        return to_unit_scale(self._sample.values)[0]

    @property
    def _model_as_code(self) -> str:
        trim = self._spec.trim
        return "MeanShiftTest(y)" if trim == 0.15 else f"MeanShiftTest(y, trim={trim})"

    def _regimes(self, series: Floats) -> Regimes:
        return fit_regimes(series, np.array([self._mean.breaks], np.intp))

    def _multipliers(self, alpha: float) -> Floats:
        """Return the standard errors on each side of each mean's interval."""
        raise NotImplementedError

    def _report(self, alpha: float) -> report.MeanReport:
        spread = np.sqrt(self._mean_variances), self._multipliers(alpha)
        dates, trim = self._dates(alpha), self._spec.trim
        return report.MeanReport(self._sample, trim, self._mean, dates, *spread)

    @stored_call
    def _break_intervals(self, alpha: float) -> Ints:
        fit = self._regimes(self._unit_series)
        precisions = self._mean.unit_precision / self._variance_ratios
        return date_intervals(fit, precisions, self._shortest, alpha)


@saveable("MeanShiftResults")
class MeanShiftResults(RegimeMeans, OneBreakResults):
    """A test for one shift in mean, from `MeanShiftTest.fit`.

    Attributes
    ----------
    params : Series or ndarray
        ``const``, the mean up to `break_date`, and ``shift``, its change after. `bse`
        has their long-run standard errors.
    pvalue : float
        An asymptotic one is 0.0001 or more.

    See Also
    --------
    MeanBreaksResults : Those of the search for several shifts.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import MeanShiftTest
    >>> nile = sm.datasets.nile.load_pandas().data
    >>> results = MeanShiftTest.from_formula("volume ~ 1", nile, time="year").fit()
    >>> results.params.round(1).to_dict()
    {'const': 1097.8, 'shift': -247.8}
    >>> results.stat > results.critical_values["1%"]
    True
    """

    _fit: ShiftFit

    null_hypothesis = "The mean is constant."
    alternative_hypothesis = "The mean shifts at an unknown date."

    @property
    def stat(self) -> float:
        """The test statistic. Large values reject, but for ``"qll"`` small ones."""
        return self._fit.stat

    @property
    def params(self) -> Floats:
        """The mean before the break, and the shift."""
        before, after = self._mean.means
        return np.array([before, after - before])

    @property
    def pvalues(self) -> Floats:
        """For ``shift``, the test's `pvalue`; for ``const``, that of `conf_int`."""
        ratio = float(self.tvalues[0])
        return np.array([self._wald_null.pvalue(ratio * ratio), self.pvalue])

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return intervals for `params` that allow for the search over dates.

        The root of the sup-Wald critical value, about 3 at 95%, replaces the normal
        1.96. That is right if there is no shift, and cautious if it is large.

        Parameters
        ----------
        alpha : float
            One less the confidence level.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import MeanShiftTest
        >>> results = MeanShiftTest(sm.datasets.nile.load_pandas().data["volume"]).fit()
        >>> bool(results.conf_int().loc["shift", 1] < 0)
        True
        """
        margin = self._multipliers(check_alpha(alpha)) * self.bse
        return np.column_stack([self.params - margin, self.params + margin])

    def plot(self, ax: Any = None, *, alpha: float = 0.05) -> Any:
        """Draw the series with its means and date, and their intervals, above `path`.

        Parameters
        ----------
        ax : Axes or pair of Axes, optional
            Where to draw. A single one gets the series only.
        alpha : float
            The level of the critical value and of the intervals.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import MeanShiftTest
        >>> results = MeanShiftTest(sm.datasets.nile.load_pandas().data["volume"]).fit()
        >>> len(results.plot().axes)
        2
        """
        path = partial(self._path_at, check_alpha(alpha))
        return plot_test(ax, self._report(alpha), self.pvalue, path, self._checks)

    def __repr__(self) -> str:
        return (
            f"<MeanShiftResults: {self._sample.name}, {self._fit.options.statistic} = "
            f"{self.stat:.4g}, break_date = {format_label(self.break_date)}>"
        )

    @property
    def _nonnormal_params(self) -> Sequence[str]:
        return self._param_names

    @property
    def _covariance(self) -> Floats:
        before, after = self._mean_variances
        return np.array([[before, -before], [-before, before + after]])

    @derived
    def _scan(self) -> BreakScan:
        return scan_breaks(self._unit_series, self._shortest)

    @derived
    def _statistic(self) -> ShiftStatistic:
        return self._fit.options.statistic_for(self._scan, self._spec.trim)

    @derived
    def _path(self) -> Floats:
        return self._statistic.path(self._scan)[0]

    def _path_at(self, alpha: float) -> StatisticPath:
        null = self._null if self._statistic.is_maximum else self._wald_null
        null.check_level(alpha)
        title = self._statistic.path_title
        return StatisticPath(title, self._path, null.critical_value(alpha))

    def _distribution_of(self, statistic: ShiftStatistic) -> NullDistribution:
        options, scan = self._fit.options, self._scan
        if options.pvalue == "asymptotic":
            return statistic.limit(self.nobs)
        draws = bootstrap_statistic(
            statistic, scan, options.pvalue, options.reps, options.seed
        )
        return Replications(draws, statistic.tail)

    @stored
    def _null(self) -> NullDistribution:
        return self._distribution_of(self._statistic)

    @stored
    def _wald_null(self) -> NullDistribution:
        options = self._fit.options
        if options.statistic == SupWald.name:
            return self._null
        share = trim_share(self._spec.trim, self.nobs)
        return self._distribution_of(SupWald(options.estimator, share))

    def _multipliers(self, alpha: float) -> Floats:
        self._wald_null.check_level(alpha)
        return np.full(2, math.sqrt(self._wald_null.critical_value(alpha)))

    def _run_checks(self) -> Sequence[Check]:
        fit, numbers = self._scan.best, range(int(self.pvalue <= 0.05), 2)
        remedy = f"Refit with {self._model_as_code}.fit_breaks()."
        seed = self._fit.options.seed
        return [
            check_several_breaks(fit, numbers, self._shortest, seed, remedy),
            *check_series(self._sample, fit, self._shortest, "fit"),
        ]

    def _row(self, pvalues: bool) -> dict[str, Any]:
        before, after = self._mean.means.tolist()
        known = pvalues or self._fit.options.pvalue == "asymptotic"
        earliest, latest = self.break_conf_int()
        return {
            "stat": self.stat,
            "pvalue": self.pvalue if known else math.nan,
            "break_date": self.break_date,
            "break_lower": earliest,
            "break_upper": latest,
            "break_index": self.break_index,
            "mean_before": before,
            "mean_after": after,
            "shift": after - before,
            "long_run_variance": self.long_run_variance,
            "lags": self.lags,
            "nobs": self.nobs,
        }

    def _summary(self, alpha: float) -> Summary:
        hypotheses = self.null_hypothesis, self.alternative_hypothesis
        outcome = self.stat, self.pvalue, self.critical_values
        test = report.ShiftReport(self._fit.options, hypotheses, *outcome)
        return report.summarise_test(self._report(alpha), test, self._checks)


@saveable("MeanBreaksResults")
class MeanBreaksResults(RegimeMeans, SeveralBreaksResults):
    """The number and dates of shifts in mean, from `MeanShiftTest.fit_breaks`.

    Attributes
    ----------
    params : Series or ndarray
        The regime means, ``mean1``, ``mean2``, ... `bse` has their long-run standard
        errors. These, `pvalues` and `conf_int` take the dates as known. Under
        ``variance="regime"`` the last two use Student's t.

    See Also
    --------
    MeanShiftResults : Those of the test for one shift.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import MeanShiftTest
    >>> nile = sm.datasets.nile.load_pandas().data
    >>> results = MeanShiftTest(nile["volume"]).fit_breaks()
    >>> results.params.round().to_dict()
    {'mean1': 1098.0, 'mean2': 850.0}
    >>> results.tests["rejected"].tolist()
    [True, False]
    """

    _fit: BreaksFit

    @property
    def params(self) -> Floats:
        """The mean of each regime."""
        return self._mean.means.copy()

    @property
    def pvalues(self) -> Floats:
        """Two-sided p-values for each mean being zero."""
        own = self._mean.own_variances
        if own is None:
            return self._normal_pvalues()
        return 2 * special.stdtr(own.freedom, -np.abs(self.tvalues))

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return the lower and upper confidence limit of each mean."""
        margin = self._multipliers(check_alpha(alpha)) * self.bse
        return np.column_stack([self.params - margin, self.params + margin])

    def plot(self, ax: Any = None, *, alpha: float = 0.05) -> Any:
        """Draw the series with its regime means and dates, and their intervals.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw.
        alpha : float
            One less the confidence level of the intervals.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import MeanShiftTest
        >>> volume = sm.datasets.nile.load_pandas().data["volume"]
        >>> len(MeanShiftTest(volume).fit_breaks().plot().axes)
        1
        """
        return plot_breaks(ax, self._report(check_alpha(alpha)))

    def __repr__(self) -> str:
        dates = f", after {list_labels(self.break_dates)}" if self.n_breaks else ""
        count = count_of_breaks(self.n_breaks)
        return f"<MeanBreaksResults: {self._sample.name}, {count}{dates}>"

    @property
    def _count(self) -> BreakCount:
        fit = self._fit
        return BreakCount(fit.steps, fit.max_breaks, fit.alpha, fit.reps, fit.bic)

    def _multipliers(self, alpha: float) -> Floats:
        own = self._mean.own_variances
        if own is None:
            return np.full(self.n_breaks + 1, -special.ndtri(alpha / 2))
        return -special.stdtrit(own.freedom, alpha / 2)

    def _run_checks(self) -> Sequence[Check]:
        fit, found = self._regimes(self._unit_series), self.n_breaks
        steps = self._fit.steps
        if steps and steps[-1].breaks == found:  # the tests have asked already
            several = Check("several_breaks", True, steps[-1].pvalue)
        else:
            most = max(5, found + 2)
            remedy = f"Refit with {self._model_as_code}.fit_breaks(max_breaks={most})."
            numbers, seed = range(found, found + 1), self._fit.seed
            several = check_several_breaks(fit, numbers, self._shortest, seed, remedy)
        return [several, *check_series(self._sample, fit, self._shortest, "fit_breaks")]

    @property
    def _param_names(self) -> Sequence[str]:
        return [f"mean{regime + 1}" for regime in range(self.n_breaks + 1)]

    @property
    def _nonnormal_params(self) -> Sequence[str]:
        return ("differences between the means",) if self.n_breaks else ()

    @property
    def _covariance(self) -> Floats:
        return np.diag(self._mean_variances)

    def _row(self, pvalues: bool) -> dict[str, Any]:
        return {
            "n_breaks": self.n_breaks,
            "break_dates": tuple(self.break_dates),
            "means": tuple(self._mean.means.tolist()),
            "long_run_variance": self.long_run_variance,
            "lags": self.lags,
            "nobs": self.nobs,
        }

    def _summary(self, alpha: float) -> Summary:
        return report.summarise_breaks(
            self._report(alpha), self._count, self._fit.pvalue, self._checks
        )
