"""What the results of all break tests offer, for one break and for several."""

from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats, Ints
from jkunit.base.options import check_alpha
from jkunit.breaks.dates import BreakDates, last_label
from jkunit.breaks.sequential import BreakCount
from jkunit.core.results import HypothesisTest, Results
from jkunit.tsa.segments import shortest_regime


class BreakResults(Results):
    """A subclass gives `_breaks` and `_break_intervals`, and its spec has `trim`."""

    @property
    def _breaks(self) -> tuple[int, ...]:
        """For each break, how many of the rows used come before it."""
        raise NotImplementedError

    def _break_intervals(self, alpha: float) -> Ints:
        """Return each break's least and greatest count. It is a `stored_call`."""
        raise NotImplementedError

    @property
    def _labels(self) -> pd.Index:
        """Those of the rows used, which are the sample's last."""
        return self._sample.labels[len(self._sample) - self.nobs :]

    @property
    def _shortest(self) -> int:
        return shortest_regime(self.nobs, self._spec.trim)

    @property
    def _edges(self) -> Ints:
        return np.array([0, *self._breaks, self.nobs])

    def _date(self, count: int) -> Any:
        return last_label(self._labels, count)

    def _dates(self, alpha: float) -> BreakDates:
        intervals = self._break_intervals(alpha)
        return BreakDates(self._labels, self._breaks, intervals, self._shortest, alpha)


class OneBreakResults(HypothesisTest, BreakResults):
    """A subclass adds `stat`, `_null` and `_path`."""

    @property
    def _path(self) -> Floats:
        raise NotImplementedError

    @property
    def break_index(self) -> int:
        """How many observations the first regime has, at the least-squares date."""
        return self._breaks[0]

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
    def path(self) -> Any:
        """The statistic at each candidate `break_date`.

        For a test that is not a maximum over the dates, this is the Wald statistic.
        """
        dates = self._labels[self._shortest - 1 : self.nobs - self._shortest]
        return self._label(self._path, dates, "statistic")


class SeveralBreaksResults(BreakResults):
    """A subclass adds `_count`."""

    @property
    def _count(self) -> BreakCount:
        raise NotImplementedError

    @property
    def n_breaks(self) -> int:
        """The number of breaks, as chosen or given. It may be zero."""
        return len(self._breaks)

    @property
    def break_indices(self) -> list[int]:
        """For each break, how many observations come before it."""
        return list(self._breaks)

    @property
    def break_dates(self) -> list[Any]:
        """For each break, the label of the last observation before it."""
        return [self._date(count) for count in self._breaks]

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
    def tests(self) -> pd.DataFrame:
        """One row for each test of a number of breaks against more.

        ``breaks`` is the number under the null, and ``against`` the larger number
        that gave the largest ``stat``. There are no rows if nothing was tested.
        """
        return self._count.table()
