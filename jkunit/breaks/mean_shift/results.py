"""The results of MeanShiftTest.fit."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.caching import derived, stored
from jkunit.base.messages import format_label
from jkunit.base.options import check_alpha
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import Replications
from jkunit.breaks.mean_shift import report
from jkunit.breaks.mean_shift.distributions import NullDistribution
from jkunit.breaks.mean_shift.null import bootstrap_statistic
from jkunit.breaks.mean_shift.plot import plot_test
from jkunit.breaks.mean_shift.records import ShiftFit
from jkunit.breaks.mean_shift.regime_results import RegimeResults
from jkunit.breaks.mean_shift.statistics import Statistic, SupWald
from jkunit.core.results import HypothesisTest
from jkunit.output.summary import Summary
from jkunit.tsa.segments import BreakScan, scan_breaks


@saveable("MeanShiftResults")
class MeanShiftResults(HypothesisTest, RegimeResults):
    """A test for one shift in mean, from `MeanShiftTest.fit`.

    Attributes
    ----------
    params : Series or ndarray
        ``const``, the mean up to `break_date`, and ``shift``, its change after. `bse`
        has their long-run standard errors.
    pvalue : float
        An asymptotic one is 0.0001 or more.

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
    def break_index(self) -> int:
        """How many observations the first regime has, at the least-squares date."""
        return self._mean.breaks[0]

    @property
    def break_date(self) -> Any:
        """The label of the last observation of the first regime."""
        return self._date(self.break_index)

    def break_conf_int(self, alpha: float = 0.05) -> tuple[Any, Any]:
        """Return the earliest and latest `break_date` that the data allow.

        Parameters
        ----------
        alpha : float
            One less the confidence level. The interval presumes that there is a
            break, and lies within the dates that `trim` leaves.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import MeanShiftTest
        >>> nile = sm.datasets.nile.load_pandas().data
        >>> results = MeanShiftTest.from_formula("volume ~ 1", nile, time="year").fit()
        >>> [int(year) for year in results.break_conf_int()]
        [1896, 1900]
        """
        first, last = self._break_intervals(check_alpha(alpha))[0]
        return self._date(first), self._date(last)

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
        margin = self._multiplier(check_alpha(alpha)) * self.bse
        return np.column_stack([self.params - margin, self.params + margin])

    @property
    def path(self) -> Any:
        """The statistic at each candidate `break_date`.

        For the mean-Wald, exp-Wald, LM and qLL tests, this is the Wald statistic.
        """
        dates = self._sample.labels[self._candidates]
        return self._label(self._path, dates, "statistic")

    def plot(self, ax: Any = None, *, alpha: float = 0.05) -> Any:
        """Draw the series with its two means, above `path` and its critical value.

        Parameters
        ----------
        ax : Axes or pair of Axes, optional
            Where to draw. A single one gets the series only.
        alpha : float
            The level of the critical value and of the date's interval.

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
        return plot_test(self, ax, check_alpha(alpha))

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

    @property
    def _candidates(self) -> slice:
        """The positions of the labels that `break_date` can have."""
        return slice(self._model._shortest - 1, self.nobs - self._model._shortest)

    @derived
    def _scan(self) -> BreakScan:
        return scan_breaks(self._unit_series, self._model._shortest)

    @derived
    def _statistic(self) -> Statistic:
        return self._fit.options.statistic_for(self._scan, self._model._spec.trim)

    @derived
    def _path(self) -> Floats:
        return self._statistic.path(self._scan)[0]

    def _distribution_of(self, statistic: Statistic) -> NullDistribution:
        options, scan = self._fit.options, self._scan
        if options.pvalue == "asymptotic":
            return statistic.limit(self.nobs)
        fit = scan.null if options.pvalue == "bootstrap_null" else scan.best
        draws = bootstrap_statistic(
            statistic, fit, scan.first, options.reps, options.seed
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
        return self._distribution_of(SupWald(options.estimator, self._model._spec.trim))

    def _multiplier(self, alpha: float) -> float:
        """Return the standard errors on each side of an interval."""
        self._wald_null.check_level(alpha)
        return math.sqrt(self._wald_null.critical_value(alpha))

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
        return report.summarise_test(self, alpha)
