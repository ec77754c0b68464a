"""The results of RegressionBreakTest, for one break and for several."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived, stored, stored_call
from jkunit.base.messages import format_label, list_labels
from jkunit.base.options import check_alpha
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import Replications
from jkunit.breaks.dates import BreakDates
from jkunit.breaks.plot import StatisticPath
from jkunit.breaks.regression import report
from jkunit.breaks.regression.checks import RegressionChecks
from jkunit.breaks.regression.design import make_design
from jkunit.breaks.regression.inference import Regimes
from jkunit.breaks.regression.null import bootstrap_one_break
from jkunit.breaks.regression.plot import plot_breaks, plot_test
from jkunit.breaks.regression.records import (
    ChowDistribution,
    OneBreakFit,
    RegimeEstimates,
    SeveralBreaksFit,
)
from jkunit.breaks.regression.statistics import Wald
from jkunit.breaks.report import count_of_breaks
from jkunit.breaks.results import BreakResults, OneBreakResults, SeveralBreaksResults
from jkunit.breaks.sequential import BreakCount
from jkunit.core.checks import Check
from jkunit.output.summary import Summary

_Null = Replications | ChowDistribution


class RegimeCoefficients(BreakResults):
    """Results whose record has `RegimeEstimates` as its `estimates`."""

    @property
    def nobs(self) -> int:
        """The number of rows: observations, less those that serve only as lags."""
        return len(self._sample) - self._spec.held_back

    @property
    def df_resid(self) -> int:
        """Rows, less coefficients."""
        return self.nobs - len(self._estimates.params)

    @property
    def params(self) -> Floats:
        """The breaking terms of one regime after another, and then the fixed terms."""
        return self._estimates.params.copy()

    @property
    def ssr(self) -> float:
        """The sum of squared residuals, with the breaks."""
        return float(self._estimates.squares.sum())

    @property
    def regime_params(self) -> Any:
        """The coefficients, with a row for each regime and a column for each term.

        A fixed term has the same value in every row.
        """
        return self._by_regime(self.params)

    @property
    def regime_bse(self) -> Any:
        """The standard errors of `regime_params`.

        With ``errors="ar"`` they allow for serial correlation, a changing variance and
        the uncertainty of the dates. With ``"iid"`` they are the classical ones.
        """
        return self._by_regime(self.bse)

    @property
    def resid(self) -> Floats:
        """The series less `fittedvalues`."""
        return self._regimes.residuals * self._wald.design.scales[-1]

    @property
    def fittedvalues(self) -> Floats:
        """The fit of each row's own regime."""
        return self._sample.values[self._spec.held_back :] - self.resid

    @property
    def _estimates(self) -> RegimeEstimates:
        return self._fit.estimates

    @property
    def _breaks(self) -> tuple[int, ...]:
        return self._estimates.breaks

    @property
    def _shortest(self) -> int:
        return self._estimates.shortest

    @property
    def _param_names(self) -> Sequence[str]:
        return self._spec.param_names(len(self._breaks) + 1)

    @property
    def _nonnormal_params(self) -> Sequence[str]:
        searched = self._breaks and not self._estimates.known
        return ("differences between the regimes",) if searched else ()

    @derived
    def _wald(self) -> Wald:
        design = make_design(self._sample, self._spec)
        return Wald.of(design, self._estimates.errors, self._shortest)

    @derived
    def _regimes(self) -> Regimes:
        return Regimes(self._wald, np.array(self._breaks, np.intp))

    @stored
    def _covariance(self) -> Floats:  # type: ignore[override]
        matrix = self._wald.design.to_user_units(len(self._breaks))[0]
        covariance = self._regimes.covariance(searched=not self._estimates.known)
        return matrix @ covariance @ matrix.T

    @stored_call
    def _break_intervals(self, alpha: float) -> Ints:
        if self._estimates.known:
            return np.array([self._breaks * 2], np.intp)
        profiles = map(self._regimes.profile, range(len(self._breaks)))
        return np.array([x.interval(alpha) for x in profiles], np.intp).reshape(-1, 2)

    def _by_regime(self, values: Floats) -> Any:
        table = values[self._spec.positions(len(self._breaks) + 1)]
        if not self._sample.labelled:
            return table
        dates = BreakDates(self._labels, self._breaks, np.empty(0, np.intp), 0, 0.0)
        return pd.DataFrame(
            table, pd.Index(dates.spans(), name="regime"), self._spec.names
        )

    def _checks_with(self, found: Sequence[int]) -> RegressionChecks:
        return RegressionChecks(
            self._sample, self._spec, self._wald, np.array(found, np.intp)
        )

    def _report(self, alpha: float) -> report.RegimesReport:
        return report.RegimesReport(
            self._sample,
            self._spec,
            self._estimates,
            self._dates(alpha),
            self._covariance,
            self.conf_int(alpha),
        )

    def _regime_fields(self) -> dict[str, Any]:
        """A tuple for each regime, as the terms' names differ from series to series."""
        table = self.params[self._spec.positions(len(self._breaks) + 1)]
        regimes = tuple(map(tuple, table.tolist()))
        return {"regime_params": regimes, "ssr": self.ssr, "nobs": self.nobs}


@saveable("RegressionBreakResults")
class RegressionBreakResults(RegimeCoefficients, OneBreakResults):
    """A test for one break in a regression, from `RegressionBreakTest.fit`.

    Attributes
    ----------
    params : Series or ndarray
        ``x.regime1`` and ``x.regime2`` for a term ``x`` that breaks. `pvalues` and
        `conf_int` are for each coefficient alone. Judge their change by `pvalue`.

    See Also
    --------
    RegressionBreaksResults : Any number of breaks.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import RegressionBreakTest
    >>> nile = sm.datasets.nile.load_pandas().data
    >>> model = RegressionBreakTest.from_formula("volume ~ 1", nile, time="year")
    >>> model.fit().regime_params["const"].round().to_dict()
    {'1871 to 1898': 1098.0, '1899 to 1970': 850.0}
    """

    _fit: OneBreakFit

    null_hypothesis = "The coefficients are constant."

    @property
    def alternative_hypothesis(self) -> str:
        """What the test looks for, in words."""
        date = format_label(self.break_date)
        when = f"after {date}" if self._estimates.known else "at an unknown date"
        return f"At least one changes {when}."

    @property
    def stat(self) -> float:
        """The test statistic, on the Wald scale: not divided by the number of terms."""
        return self._fit.stat

    @property
    def path(self) -> Any:
        """The Wald statistic at each candidate `break_date`, or at the known one."""
        dates = self._labels[self._shortest - 1 :][: len(self._path)]
        return self._label(self._path, dates, "statistic")

    def plot(self, ax: Any = None, *, alpha: float = 0.05) -> Any:
        """Draw the series with its fit, above `path` and its critical value.

        Parameters
        ----------
        ax : Axes or pair of Axes, optional
            Where to draw. A single one, or a known date, gets the series only.
        alpha : float
            The level of the critical value and of the date's interval.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import RegressionBreakTest
        >>> volume = sm.datasets.nile.load_pandas().data["volume"]
        >>> len(RegressionBreakTest(volume, trend="ct").fit().plot().axes)
        2
        """
        regimes, path = self._report(check_alpha(alpha)), partial(self._path_at, alpha)
        return plot_test(ax, regimes, self.fittedvalues, self.pvalue, path)

    def __repr__(self) -> str:
        return (
            f"<RegressionBreakResults: {self._sample.name}, {self._fit.statistic} = "
            f"{self.stat:.4g}, break_date = {format_label(self.break_date)}>"
        )

    @property
    def _at(self) -> int | None:
        return self.break_index if self._estimates.known else None

    @derived
    def _path(self) -> Floats:  # type: ignore[override]
        return self._wald.path(self._wald.design.series, self._at)[0]

    def _path_at(self, alpha: float) -> StatisticPath:
        maximum = self._distributions[1]
        maximum.check_level(alpha)
        return StatisticPath("Wald", self._path, maximum.critical_value(alpha))

    @stored
    def _distributions(self) -> tuple[_Null, _Null]:
        """Those of the statistic and of its path's maximum, without a break."""
        fit, estimates = self._fit, self._estimates
        if estimates.known and estimates.errors == "iid":
            chow = ChowDistribution(len(self._spec.breaking), self.df_resid)
            return chow, chow
        draws = bootstrap_one_break(
            self._wald, fit.statistic, self._at, fit.reps, fit.seed
        )
        own, maximum = (Replications(column.copy(), "upper") for column in draws.T)
        return own, maximum

    @property
    def _null(self) -> _Null:
        return self._distributions[0]

    def _run_checks(self) -> Sequence[Check]:
        found = self._breaks if self.pvalue <= 0.05 else ()
        checks = self._checks_with(found)
        # Only a search over the dates has looked for a single break.
        stop = 1 if self._estimates.known and not found else 2
        several = checks.several_breaks(range(len(found), stop), self._fit.seed)
        return [several, *checks.of_the_fit()]

    def _row(self, pvalues: bool) -> dict[str, Any]:
        earliest, latest = self.break_conf_int()
        return {
            "stat": self.stat,
            "pvalue": self.pvalue if pvalues else math.nan,
            "break_date": self.break_date,
            "break_lower": earliest,
            "break_upper": latest,
            "break_index": self.break_index,
            **self._regime_fields(),
        }

    def _summary(self, alpha: float) -> Summary:
        hypotheses = self.null_hypothesis, self.alternative_hypothesis
        test = report.TestReport(
            self._fit, hypotheses, self.pvalue, self.critical_values
        )
        return report.summarise_test(self._report(alpha), test, self._checks)


@saveable("RegressionBreaksResults")
class RegressionBreaksResults(RegimeCoefficients, SeveralBreaksResults):
    """The number and dates of a regression's breaks, from its `fit_breaks`.

    Attributes
    ----------
    params : Series or ndarray
        ``x.regime1``, ``x.regime2``, ... for a term ``x`` that breaks. If there is no
        break, the terms have their plain names.

    See Also
    --------
    RegressionBreakResults : The test for one break.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import RegressionBreakTest
    >>> volume = sm.datasets.nile.load_pandas().data["volume"]
    >>> RegressionBreakTest(volume).fit_breaks().tests["rejected"].tolist()
    [True, False]
    """

    _fit: SeveralBreaksFit

    def plot(self, ax: Any = None, *, alpha: float = 0.05) -> Any:
        """Draw the series with its fit and the dates' intervals.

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
        >>> from jkunit import RegressionBreakTest
        >>> volume = sm.datasets.nile.load_pandas().data["volume"]
        >>> len(RegressionBreakTest(volume).fit_breaks(n_breaks=2).plot().axes)
        1
        """
        return plot_breaks(ax, self._report(check_alpha(alpha)), self.fittedvalues)

    def __repr__(self) -> str:
        dates = f", after {list_labels(self.break_dates)}" if self.n_breaks else ""
        count = count_of_breaks(self.n_breaks)
        return f"<RegressionBreaksResults: {self._sample.name}, {count}{dates}>"

    @property
    def _count(self) -> BreakCount:
        fit = self._fit
        filtered = fit.estimates.errors == "ar" and not self._spec.lags
        return BreakCount(
            fit.steps, fit.max_breaks, fit.alpha, fit.reps, fit.bic, filtered
        )

    def _run_checks(self) -> Sequence[Check]:
        checks, found, steps = (
            self._checks_with(self._breaks),
            self.n_breaks,
            self._fit.steps,
        )
        if steps and steps[-1].breaks == found and self._fit.max_breaks >= 5:
            several = Check("several_breaks", True, steps[-1].pvalue)  # asked already
        else:
            several = checks.several_breaks(range(found, found + 1), self._fit.seed)
        return [several, *checks.of_the_fit()]

    def _row(self, pvalues: bool) -> dict[str, Any]:
        dates = {"n_breaks": self.n_breaks, "break_dates": tuple(self.break_dates)}
        return dates | self._regime_fields()

    def _summary(self, alpha: float) -> Summary:
        return report.summarise_breaks(self._report(alpha), self._count, self._checks)
