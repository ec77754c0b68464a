"""The results of JackknifeAR."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from statsmodels.tsa.base.prediction import PredictionResults

from jkunit.ar import dynamics, prediction, report
from jkunit.ar import plot as plots
from jkunit.ar.design import ARDesign
from jkunit.base.arrays import Floats
from jkunit.base.caching import derived, stored, stored_call
from jkunit.base.options import check_alpha
from jkunit.base.saving import saveable
from jkunit.bootstrap.grid import GridBootstrap
from jkunit.core.results import Results
from jkunit.output.summary import Summary
from jkunit.tsa.lag_regression import lag_coefficients

_HALF_LIFE_CANDIDATES = 17


@saveable("ARFit")
@dataclass(frozen=True)
class ARFit:
    method: str
    gamma: float | None
    weights: Floats
    slopes: Floats  # of the lagged level and differences
    params: Floats
    params_ols: Floats
    subsample_params: Floats
    recent: Floats  # the last observations, from which forecasts start
    cov_type: str
    reps: int
    seed: int


@saveable("JackknifeARResults")
class JackknifeARResults(Results):
    """What `JackknifeAR.fit` returns.

    Standard errors are those of least squares, which the jackknife shares in large
    samples. With one lag, its row in `pvalues` and `conf_int` comes from the grid
    bootstrap. All other rows are normal approximations, which fail for the constant
    and trend near a unit root.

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

    _labelled: ClassVar[dict[str, str]] = {"params_ols": "columns"}
    _fit: ARFit

    @derived
    def _design(self) -> ARDesign:
        return ARDesign(self._sample, self._spec)

    @property
    def params(self) -> Floats:
        """The estimates: constant, trend, lags, then regressors."""
        return self._fit.params.copy()

    @property
    def params_ols(self) -> Floats:
        """The least-squares estimates."""
        return self._fit.params_ols.copy()

    @property
    def subsample_params(self) -> Any:
        """The lag coefficients in each block, one row a block."""
        values = self._fit.subsample_params
        if not self._sample.labelled:
            return values.copy()
        index = pd.RangeIndex(1, self.m + 1, name="block")
        return pd.DataFrame(values, index, self._param_names[self._lag_rows], copy=True)

    @property
    def weights(self) -> Floats:
        """The weights behind the persistence: the full sample's, then the blocks'."""
        return self._fit.weights.copy()

    @property
    def method(self) -> str:
        """The method used, with "auto" resolved."""
        return self._fit.method

    @property
    def m(self) -> int:
        """The number of blocks: 0 for least squares."""
        return len(self._fit.weights) - 1

    @property
    def gamma(self) -> float | None:
        """The gamma at which the weights were computed, or None if they need none."""
        return self._fit.gamma

    @property
    def cov_type(self) -> str:
        """The kind of standard errors."""
        return self._fit.cov_type

    @property
    def lags(self) -> int:
        """The number of lags."""
        return self._model.lags

    @property
    def nobs(self) -> int:
        """The number of regression rows: the observations less the lags."""
        return len(self._sample) - self.lags

    @property
    def df_resid(self) -> int:
        """`nobs` less the number of parameters."""
        return self.nobs - len(self._fit.params)

    @property
    def resid(self) -> Floats:
        """The residuals, from the first regression row on."""
        return self._design.regression.residuals(self._fit.slopes)

    @property
    def fittedvalues(self) -> Floats:
        """The one-step predictions, from the first regression row on."""
        return self._sample.values[self.lags :] - self.resid

    @stored
    def sigma2(self) -> float:
        """The mean squared residual."""
        return self._design.regression.mean_square(self._fit.slopes)

    @property
    def llf(self) -> float:
        """The Gaussian log-likelihood at `params`, given the first observations."""
        return -self.nobs * (math.log(2 * math.pi) + math.log(self.sigma2) + 1) / 2

    @property
    def aic(self) -> float:
        """Akaike's criterion, as in AutoReg."""
        return 2 * (len(self._fit.params) + 1) - 2 * self.llf

    @property
    def bic(self) -> float:
        """Schwarz's criterion, as in AutoReg."""
        return math.log(self.nobs) * (len(self._fit.params) + 1) - 2 * self.llf

    @stored
    def _covariance(self) -> Floats:  # type: ignore[override]
        root = self._design.regression.covariance_root(self.cov_type)
        root = self._design.to_params(root.T, offset=False)
        return root.T @ root

    @property
    def _lag_rows(self) -> slice:
        return self._design.lag_columns

    @property
    def _lag_params(self) -> Floats:
        return self._fit.params[self._lag_rows]

    @property
    def _nonnormal_params(self) -> Sequence[str]:
        return (
            self._param_names[self._lag_rows] if self.lags == 1 else ["the lags' sum"]
        )

    @derived
    def _grid(self) -> GridBootstrap:
        return GridBootstrap(self._design.regression, self._fit.reps, self._fit.seed)

    @stored
    def _simulates_whole_model(self) -> bool:
        return self._grid.is_exact

    @property
    def persistence(self) -> float:
        """The sum of the lag coefficients: 1 at a unit root."""
        return 1 + float(self._fit.slopes[0])

    @property
    def persistence_ols(self) -> float:
        """The least-squares estimate of the persistence."""
        return float(self._fit.params_ols[self._lag_rows].sum())

    @stored
    def median_unbiased(self) -> float:
        """The persistence that is as likely to be too high as too low."""
        return 1 + self._grid.median_unbiased()

    @stored_call
    def _intervals(self, alpha: float) -> tuple[float, float, float, float]:
        """Return the ends for the persistence, then those for the half-life."""
        lower, upper = self._grid.interval(alpha)
        slopes, lives = [lower, upper], []
        # With cycles, the half-life need not rise with the persistence.
        if self.lags > 1 and math.isfinite(upper - lower):
            slopes = np.linspace(lower, upper, _HALF_LIFE_CANDIDATES).tolist()
            lives = [self.half_life] * (lower <= self.persistence - 1 <= upper)
        lives += map(self._half_life_at, slopes)
        return 1 + lower, 1 + upper, min(lives), max(lives)

    def _half_life_at(self, slope: float) -> float:
        if math.isinf(slope):
            return max(slope, 0.0)
        return dynamics.half_life(lag_coefficients(self._grid.slopes_at(slope)))

    def persistence_conf_int(self, alpha: float = 0.05) -> tuple[float, float]:
        """Return the grid-bootstrap interval for the persistence, at level 1 - alpha.

        It inverts the least-squares t-test, so it is the same for every `method`.
        """
        return self._intervals(check_alpha(alpha))[:2]

    @property
    def half_life(self) -> float:
        """The periods until a shock's effect stays below one half, or infinity."""
        return dynamics.half_life(self._lag_params)

    def half_life_conf_int(self, alpha: float = 0.05) -> tuple[float, float]:
        """Return the shortest and longest half-life over `persistence_conf_int`."""
        return self._intervals(check_alpha(alpha))[2:]

    @stored
    def _pvalue_of_no_persistence(self) -> float | None:
        return self._grid.pvalue(-1.0) if self.lags == 1 else None

    @property
    def pvalues(self) -> Floats:
        """Two-sided p-values for each parameter being zero."""
        pvalues = self._normal_pvalues()
        if self.lags == 1:
            pvalues[self._lag_rows] = self._pvalue_of_no_persistence
        return pvalues

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return each parameter's interval. A single lag's is the grid bootstrap's."""
        intervals = self._normal_intervals(alpha)
        if self.lags == 1:
            intervals[self._lag_rows] = self.persistence_conf_int(alpha)
        return intervals

    @property
    def roots(self) -> np.ndarray:
        """The lag polynomial's roots, as in AutoReg: above 1 in modulus if stable."""
        roots = np.roots(np.append(-self._lag_params[::-1], 1))
        return roots[np.argsort(np.abs(roots), kind="stable")]

    def impulse_responses(self, steps: int = 20) -> Any:
        """Return the response to a unit shock, at horizons 0 to `steps`."""
        responses = prediction.checked_responses(self._lag_params, steps)
        index = pd.RangeIndex(len(responses), name="horizon")
        return self._label(responses, index, self._sample.name)

    def get_prediction(
        self,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        exog: Any = None,
        exog_oos: Any = None,
    ) -> PredictionResults:
        """Predict in or past the sample, with standard errors and intervals.

        Parameters
        ----------
        start, end : int, str or date, optional
            The first and last row, both included: a position, a date or a year.
            By default, the sample. Its first `lags` rows have no prediction.
        dynamic : bool, int, str or date
            From which row predictions replace the observed lags: `start` if True,
            an offset from `start`, or a date.
        exog, exog_oos : array_like, optional
            The regressors past the sample, under either name. For a formula, a
            DataFrame of the columns that it uses.

        Returns
        -------
        PredictionResults
            statsmodels' class, with `predicted_mean`, `se_mean`, `conf_int` and
            `summary_frame`. The intervals take the parameters as known, so near a
            unit root they are too narrow at long horizons.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import JackknifeAR
        >>> nile = sm.datasets.nile.load_pandas().data
        >>> results = JackknifeAR.from_formula("volume", nile, time="year").fit()
        >>> results.get_prediction(1971, 1973).summary_frame().shape
        (3, 4)
        """
        if exog is not None and exog_oos is not None:
            raise ValueError("exog and exog_oos both mean future regressors. Pass one.")
        labels = self._sample.labels
        first = 0 if start is None else prediction.locate(labels, start, "start")
        last = max(first, len(labels) - 1)
        if end is not None:
            last = prediction.locate(labels, end, "end", last=True)
        if last < first:
            raise ValueError(f"end={end!r} comes before start={start!r}.")
        switch = prediction.dynamic_start(labels, dynamic, first)
        future = exog_oos if exog is None else exog
        return self._predict(first, last, switch, future)

    def _predict(self, first: int, last: int, switch: int, exog: Any) -> Any:
        fit = self._fit
        predictor = prediction.Predictor(
            self._design, self._formula, fit.params, fit.slopes, self.sigma2, fit.recent
        )
        means, variances, rows = prediction.predict_rows(
            predictor, first, last, switch, exog
        )
        return PredictionResults(self._label(means, rows), variances)

    def predict(
        self,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        exog: Any = None,
        exog_oos: Any = None,
    ) -> Any:
        """Return the predictions alone. The arguments are those of `get_prediction`."""
        return self.get_prediction(start, end, dynamic, exog, exog_oos).predicted_mean

    def get_forecast(self, steps: Any = 1, exog: Any = None) -> PredictionResults:
        """Forecast with intervals, for a number of `steps` or up to a date.

        See `get_prediction` for `exog` and the result.
        """
        labels = self._sample.labels
        last = prediction.last_step(labels, steps)
        return self._predict(len(labels), last, len(labels), exog)

    def forecast(self, steps: Any = 1, exog: Any = None) -> Any:
        """Forecast a number of `steps` or up to a date, given the future `exog`."""
        return self.get_forecast(steps, exog).predicted_mean

    def plot(self, ax: Any = None) -> Any:
        """Plot the block estimates above the impulse response, and return the figure.

        Given one Axes as `ax`, draw the block estimates only.
        """
        blocks = plots.Blocks(
            self._sample.name,
            self._sample.labels[self.lags :],
            self._fit.subsample_params.sum(axis=1),
            self.persistence,
            self.persistence_ols,
            self.persistence_conf_int(),
        )
        return plots.plot_both(blocks, self._responses, ax)

    @property
    def _responses(self) -> plots.Responses:
        lags = self._lag_params, self._fit.params_ols[self._lag_rows]
        return plots.Responses(self._sample.name, self.nobs, *lags, bool(self.m))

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
                method=self.method,
                m=self.m,
                gamma=self.gamma,
                cov_type=self.cov_type,
                reps=self._fit.reps,
                simulates_whole_model=self._simulates_whole_model,
                sigma2=self.sigma2,
                coefficients=self._coefficients(alpha),
                params_ols=self.params_ols,
                lags=self._lag_params,
                lags_ols=self.params_ols[self._lag_rows],
                persistence=self.persistence,
                interval=self.persistence_conf_int(alpha),
                median_unbiased=self.median_unbiased,
                half_life=self.half_life,
                half_life_interval=self.half_life_conf_int(alpha),
            )
        )

    def __repr__(self) -> str:
        return (
            f"<JackknifeARResults: {self._sample.name}, AR({self.lags}), "
            f"{self.method}, persistence {self.persistence:.4f}>"
        )
