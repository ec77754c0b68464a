"""The results of MeanShiftTest.fit_breaks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats
from jkunit.base.messages import list_labels
from jkunit.base.options import check_alpha
from jkunit.base.saving import saveable
from jkunit.breaks.mean_shift import report
from jkunit.breaks.mean_shift.plot import plot_breaks
from jkunit.breaks.mean_shift.records import BreaksFit
from jkunit.breaks.mean_shift.regime_results import RegimeResults
from jkunit.output.summary import Summary


@saveable("MeanBreaksResults")
class MeanBreaksResults(RegimeResults):
    """The number and dates of shifts in mean, from `MeanShiftTest.fit_breaks`.

    Attributes
    ----------
    params : Series or ndarray
        The regime means, ``mean1``, ``mean2``, ... `bse` has their long-run standard
        errors. These, `pvalues` and `conf_int` take the dates as known.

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
    def n_breaks(self) -> int:
        """The number of breaks, as chosen or given. It may be zero."""
        return len(self._mean.breaks)

    @property
    def break_indices(self) -> list[int]:
        """For each break, how many observations come before it."""
        return list(self._mean.breaks)

    @property
    def break_dates(self) -> list[Any]:
        """For each break, the label of the last observation before it."""
        return [self._date(count) for count in self._mean.breaks]

    def break_conf_int(self, alpha: float = 0.05) -> list[tuple[Any, Any]]:
        """Return the earliest and latest date that the data allow for each break.

        Parameters
        ----------
        alpha : float
            One less the confidence level. Each interval holds the other dates fixed.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import MeanShiftTest
        >>> volume = sm.datasets.nile.load_pandas().data["volume"]
        >>> MeanShiftTest(volume).fit_breaks(n_breaks=1).break_conf_int()
        [(25, 29)]
        """
        intervals = self._break_intervals(check_alpha(alpha))
        return [(self._date(first), self._date(last)) for first, last in intervals]

    @property
    def params(self) -> Floats:
        """The mean of each regime."""
        return self._mean.means.copy()

    @property
    def tests(self) -> pd.DataFrame:
        """One row for each test of a number of breaks against more.

        ``breaks`` is the number under the null, and ``against`` the larger number
        that gave the largest ``stat``. There are no rows if `n_breaks` was given.
        """
        kinds: dict[str, type] = {"breaks": int, "against": int}
        kinds |= dict.fromkeys(("stat", "critical_value", "pvalue"), float)
        table = pd.DataFrame(
            {
                name: np.array([getattr(step, name) for step in self._fit.steps], kind)
                for name, kind in kinds.items()
            }
        )
        return table.assign(rejected=table["pvalue"] <= self._fit.alpha)

    def plot(self, ax: Any = None, *, alpha: float = 0.05) -> Any:
        """Draw the series with its regime means and the dates' intervals.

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
        return plot_breaks(self, ax, check_alpha(alpha))

    def __repr__(self) -> str:
        dates = f", after {list_labels(self.break_dates)}" if self.n_breaks else ""
        count = report.count_of_breaks(self.n_breaks)
        return f"<MeanBreaksResults: {self._sample.name}, {count}{dates}>"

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
        return report.summarise_breaks(self, alpha)
