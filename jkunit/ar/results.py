"""The results of JackknifeAR."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from jkunit.ar import dynamics, report
from jkunit.ar import plot as plots
from jkunit.ar.forecasts import ARForecasts
from jkunit.base.arrays import Floats
from jkunit.base.caching import stored, stored_call
from jkunit.base.options import check_alpha
from jkunit.base.saving import saveable
from jkunit.output.summary import Summary
from jkunit.tsa.blocks import block_edges
from jkunit.tsa.lag_regression import lag_coefficients

_HALF_LIFE_CANDIDATES = 17


@saveable("JackknifeARResults")
class JackknifeARResults(ARForecasts):
    """What `JackknifeAR.fit` returns.

    With one lag, its row in `pvalues` and `conf_int` comes from the grid bootstrap.
    All other rows are normal approximations, which fail for the constant and trend
    near a unit root.

    See Also
    --------
    statsmodels.tsa.ar_model.AutoRegResults : Has the same names, for least squares.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import JackknifeAR
    >>> macro = sm.datasets.macrodata.load_pandas().data
    >>> results = JackknifeAR(macro["unemp"], lags=2).fit()
    >>> lower, upper = results.persistence_conf_int()
    >>> lower < results.persistence < upper
    True
    """

    @property
    def _has_one_lag(self) -> bool:
        return len(self._spec.ar_lags) == 1

    @property
    def _nonnormal_params(self) -> Sequence[str]:
        return ["the lags' sum"] if len(self._lag_names) > 1 else self._lag_names

    @stored
    def _simulates_whole_model(self) -> bool:
        return not self._spec.lags or self._grid.is_exact

    @property
    def persistence(self) -> float:
        """The sum of the lag coefficients: 1 at a unit root."""
        return 1 + float(self._fit.slopes[0]) if self._spec.lags else 0.0

    @property
    def persistence_ols(self) -> float:
        """The least-squares estimate of the persistence."""
        return float(self._fit.params_ols[self._design.lag_columns].sum())

    @stored
    def median_unbiased(self) -> float:
        """The persistence that is as likely to be too high as too low."""
        return 1 + self._grid.median_unbiased() if self._spec.lags else 0.0

    @stored
    def _median_half_life(self) -> float:
        if self._sample.observations is None:  # saved so in format 1
            return math.nan
        return self._half_life_at(self.median_unbiased - 1) if self._spec.lags else 0.0

    @stored_call
    def _intervals(self, alpha: float) -> tuple[float, float, float, float]:
        """Return the ends for the persistence, then those for the half-life."""
        if not self._spec.lags:
            return 0.0, 0.0, 0.0, 0.0
        lower, upper = self._grid.interval(alpha)
        slopes, lives = [lower, upper], []
        # With cycles, the half-life need not rise with the persistence.
        if self._spec.lags > 1 and math.isfinite(upper - lower):
            slopes = np.linspace(lower, upper, _HALF_LIFE_CANDIDATES).tolist()
            lives = [self.half_life] * (lower <= self.persistence - 1 <= upper)
        lives += map(self._half_life_at, slopes)
        return 1 + lower, 1 + upper, min(lives), max(lives)

    def _half_life_at(self, slope: float) -> float:
        if math.isinf(slope):
            return max(slope, 0.0)
        lags = lag_coefficients(self._grid.slopes_at(slope))
        return dynamics.half_life(self._design.every_lag(lags))

    def persistence_conf_int(self, alpha: float = 0.05) -> tuple[float, float]:
        """Return the grid-bootstrap interval for the persistence, at level 1 - alpha.

        It inverts the least-squares t-test, so it is the same for every `method`.
        """
        return self._intervals(check_alpha(alpha))[:2]

    @property
    def half_life(self) -> float:
        """The periods until a shock's effect stays below one half, or infinity.

        It follows from `forecast_params`.
        """
        return dynamics.half_life(self._forecast_lags)

    def half_life_conf_int(self, alpha: float = 0.05) -> tuple[float, float]:
        """Return the shortest and longest half-life over `persistence_conf_int`."""
        return self._intervals(check_alpha(alpha))[2:]

    @stored
    def _pvalue_of_no_persistence(self) -> float | None:
        return self._grid.pvalue(-1.0) if self._has_one_lag else None

    @property
    def pvalues(self) -> Floats:
        """Two-sided p-values for each parameter being zero."""
        pvalues = self._normal_pvalues()
        if self._has_one_lag:
            pvalues[self._design.lag_columns] = self._pvalue_of_no_persistence
        return pvalues

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return each parameter's interval. A single lag's is the grid bootstrap's."""
        intervals = self._normal_intervals(alpha)
        if self._has_one_lag:
            intervals[self._design.lag_columns] = self.persistence_conf_int(alpha)
        return intervals

    def plot(self, ax: Any = None) -> Any:
        """Plot the block estimates above the impulse response, and return the figure.

        Given one Axes as `ax`, draw the block estimates only.
        """
        fit, rows = self._fit, self._estimation.sample.labels[self._spec.lags :]
        edges = fit.flat.edges if fit.flat else block_edges(len(rows), self.m or 1)
        blocks = plots.Blocks(
            self._sample.name,
            rows,
            np.array(edges, int),
            self._fit.subsample_params.sum(axis=1),
            self.persistence,
            self.persistence_ols,
            self.persistence_conf_int(),
        )
        return plots.plot_both(blocks, self._responses, ax)

    @property
    def _responses(self) -> plots.Responses:
        return plots.Responses(
            self._sample.name,
            self.nobs,
            self._forecast_lags,
            self._design.lags_in(self._fit.params_ols),
            report.forecast_label(self._forecast_model.basis) if self.m else None,
        )

    def plot_impulse_responses(self, steps: int | None = None, ax: Any = None) -> Any:
        """Plot the impulse response beside that of OLS, and return the figure."""
        return plots.plot_responses(self._responses, steps, ax)

    def _row(self, pvalues: bool) -> dict[str, Any]:
        ends = self._intervals(0.05) if pvalues else [math.nan] * 4
        return {
            "persistence": self.persistence,
            "persistence_lower": ends[0],
            "persistence_upper": ends[1],
            "persistence_ols": self.persistence_ols,
            "median_unbiased": self.median_unbiased if pvalues else math.nan,
            "half_life": self.half_life,
            "half_life_lower": ends[2],
            "half_life_upper": ends[3],
            "lags": self.lags,
            "method": self.method,
            "m": self.m,
            "nobs": self.nobs,
        }

    def _summary(self, alpha: float) -> Summary:
        return report.summarise(
            report.ARReport(
                sample=self._sample,
                spec=self._spec,
                nobs=self.nobs,
                fit=self._fit,
                simulates_whole_model=self._simulates_whole_model,
                sigma2=self.sigma2,
                coefficients=self._coefficients(alpha),
                lags=self._design.lags_in(self._fit.params),
                lags_ols=self._design.lags_in(self._fit.params_ols),
                forecast_lags=self._forecast_lags,
                forecast_basis=self._forecast_model.basis,
                failed=[check.name for check in self._checks if not check.passed],
                persistence=self.persistence,
                interval=self.persistence_conf_int(alpha),
                median_unbiased=self.median_unbiased,
                half_life=self.half_life,
                median_half_life=self._median_half_life,
                half_life_interval=self.half_life_conf_int(alpha),
            )
        )

    def __repr__(self) -> str:
        return (
            f"<JackknifeARResults: {self._sample.name}, AR({self.lags}), "
            f"{self.method}, persistence {self.persistence:.4f}>"
        )
