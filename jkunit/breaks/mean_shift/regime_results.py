"""What the results for one break and for several share."""

from typing import Any

import numpy as np

from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import stored_call
from jkunit.breaks.mean_shift.records import MeanFit
from jkunit.core.results import Results
from jkunit.tsa.segments import Regimes, date_intervals, fit_regimes, to_unit_scale


class RegimeResults(Results):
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
    def _edges(self) -> Ints:
        return np.array([0, *self._mean.breaks, self.nobs])

    @property
    def _mean_variances(self) -> Floats:
        return self.long_run_variance / np.diff(self._edges)

    @property
    def _unit_series(self) -> Floats:
        return to_unit_scale(self._sample.values)[0]

    def _regimes(self, series: Floats) -> Regimes:
        return fit_regimes(series, np.array([self._mean.breaks], np.intp))

    def _date(self, count: int) -> Any:
        """Return the label of the last of the first `count` observations."""
        label = self._sample.labels[count - 1]
        return label.item() if isinstance(label, np.generic) else label

    @stored_call
    def _break_intervals(self, alpha: float) -> Ints:
        fit, precision = self._regimes(self._unit_series), self._mean.unit_precision
        return date_intervals(fit, precision, self._model._shortest, alpha)
