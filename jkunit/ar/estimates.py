"""The first layer of JackknifeAR's results: the estimates, and how well they fit."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tools import eval_measures
from statsmodels.tsa.ar_model import AutoRegResults

from jkunit.ar import plot as plots
from jkunit.ar.checks import run_checks
from jkunit.ar.design import ARDesign
from jkunit.ar.fit import ARFit
from jkunit.base.arrays import Floats
from jkunit.base.caching import derived, stored
from jkunit.base.options import check_integer
from jkunit.bootstrap.grid import GridBootstrap
from jkunit.core.checks import Check
from jkunit.core.results import Results


class AREstimates(Results):
    _labelled: ClassVar[dict[str, str]] = {"params_ols": "columns"}
    _fit: ARFit

    @derived
    def _design(self) -> ARDesign:
        """The data in hand, which residuals and predictions are for."""
        return ARDesign(self._sample, self._spec)

    @derived
    def _estimation(self) -> ARDesign:
        """The data behind the estimates: the same, unless `apply` has moved them."""
        sample = self._fit.estimated_on
        return self._design if sample is None else ARDesign(sample, self._spec)

    @derived
    def _grid(self) -> GridBootstrap:
        fit = self._fit
        return GridBootstrap(self._estimation.regression, fit.reps, fit.seed)

    def _run_checks(self) -> Sequence[Check]:
        return run_checks(self._estimation)

    def remove_data(self) -> None:
        """Discard the observations, keeping the estimates, summary and dates.

        Other results of the same model are not affected.
        """
        super().remove_data()
        if (sample := self._fit.estimated_on) is not None:
            self._fit = replace(self._fit, estimated_on=sample.without_data())

    @property
    def params(self) -> Floats:
        """The estimates: constant, trend, seasonals, lags, then regressors."""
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
        return pd.DataFrame(values, index, self._lag_names, copy=True)

    @property
    def _lag_names(self) -> list[str]:
        return [self._param_names[j] for j in self._design.lag_columns]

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
        """The kind of standard errors, with "auto" resolved."""
        return self._fit.cov_type

    @stored
    def _covariance(self) -> Floats:  # type: ignore[override]
        design, fit = self._estimation, self._fit
        regression, jackknifed = design.regression, fit.cov_type == "jackknife"
        kind = "nonrobust" if jackknifed else fit.cov_type
        root = regression.covariance_root(kind, unbiased=jackknifed)
        root = design.to_params(root.T, offset=False)
        if jackknifed:
            # The correction's square stands for its variance, and for any overshoot.
            ours, least = map(regression.mean_square, (fit.slopes, regression.slopes))
            correction = fit.params - fit.params_ols
            root = np.vstack([root * math.sqrt(ours / least), correction])
        return root.T @ root

    @property
    def lags(self) -> int | list[int]:
        """The number of lags, or their list if some are left out."""
        return self._model.lags

    @property
    def ar_lags(self) -> list[int] | None:
        """The list of lags, or None if there are none."""
        return self._model.ar_lags

    @property
    def roots(self) -> np.ndarray:
        """The lag polynomial's roots, as in AutoReg: above 1 in modulus if stable."""
        lags = self._design.lags_in(self._fit.params)
        roots = np.roots(np.append(-lags[::-1], 1))
        return roots[np.argsort(np.abs(roots), kind="stable")]

    @property
    def arfreq(self) -> Floats:
        """The frequency of each of `roots`, in cycles a period."""
        return np.angle(self.roots) / (2 * np.pi)

    @property
    def nobs(self) -> int:
        """The number of regression rows: the observations less the longest lag."""
        return len(self._sample) - self._spec.lags

    @property
    def df_model(self) -> int:
        """The number of parameters, the constant included, as in AutoReg."""
        return len(self._fit.params)

    @property
    def df_resid(self) -> int:
        """`nobs` less the number of parameters."""
        return self.nobs - self.df_model

    @property
    def _response(self) -> Floats:
        return self._sample.values[self._spec.lags :]

    @property
    def resid(self) -> Floats:
        """The residuals, from the first regression row on."""
        design, fit = self._design, self._fit
        if fit.estimated_on is None:
            return design.regression.residuals(fit.slopes)
        return self._response - design.one_step(fit.params, design.regressors)

    @property
    def fittedvalues(self) -> Floats:
        """The one-step predictions, from the first regression row on."""
        return self._response - self.resid

    @stored
    def sigma2(self) -> float:
        """The mean squared residual."""
        if self._fit.estimated_on is None:
            return self._design.regression.mean_square(self._fit.slopes)
        return float(np.mean(self.resid**2))

    @property
    def ssr(self) -> float:
        """The sum of squared residuals."""
        return self.nobs * self.sigma2

    @stored
    def _totals(self) -> tuple[float, float, float]:
        """The sums of squares: centred, raw, and the one that suits the model."""
        if self._sample.observations is None:  # saved so in format 1
            return math.nan, math.nan, math.nan
        y = self._response
        centred, raw = len(y) * float(y.var()), float(y @ y)
        return centred, raw, centred if self._design.has_constant else raw

    @property
    def centered_tss(self) -> float:
        """The series' sum of squares about its mean, over the regression rows."""
        return self._totals[0]

    @property
    def uncentered_tss(self) -> float:
        """The series' sum of squares, over the regression rows."""
        return self._totals[1]

    @property
    def ess(self) -> float:
        """The explained sum of squares: about the mean, if there is a constant."""
        return self._totals[2] - self.ssr

    @property
    def rsquared(self) -> float:
        """The share explained. It is near 1 for any persistent series."""
        return self.ess / self._totals[2]

    @property
    def llf(self) -> float:
        """The Gaussian log-likelihood at `params`, given the first observations."""
        return -self.nobs * (math.log(2 * math.pi) + math.log(self.sigma2) + 1) / 2

    @property
    def _likelihood(self) -> tuple[float, int, int]:
        return self.llf, self.nobs, self.df_model + 1  # the variance counts too

    @property
    def aic(self) -> float:
        """Akaike's criterion, as in AutoReg."""
        return float(eval_measures.aic(*self._likelihood))

    @property
    def aicc(self) -> float:
        """Akaike's criterion corrected for small samples, as in AutoReg."""
        if self.df_resid <= 2:
            return math.inf
        return float(eval_measures.aicc(*self._likelihood))

    @property
    def bic(self) -> float:
        """Schwarz's criterion, as in AutoReg."""
        return float(eval_measures.bic(*self._likelihood))

    @property
    def hqic(self) -> float:
        """Hannan and Quinn's criterion, as in AutoReg."""
        return float(eval_measures.hqic(*self._likelihood))

    @property
    def fpe(self) -> float:
        """Akaike's final prediction error, as in AutoReg."""
        if self.df_resid <= 0:
            return math.inf
        return self.sigma2 * (self.nobs + self.df_model) / self.df_resid

    def _test_lags(self, lags: int | None, most: int) -> int:
        lags = max(min(self.nobs // 5, 10), 1) if lags is None else lags
        return check_integer("lags", lags, 1, most)

    def test_serial_correlation(
        self, lags: int | None = None, model_df: int | None = None
    ) -> pd.DataFrame:
        """Run the Ljung-Box test on the residuals, at each lag up to `lags`.

        Parameters
        ----------
        lags : int, optional
            By default 10, or a fifth of `nobs` if that is fewer.
        model_df : int, optional
            The degrees of freedom that the model takes up. By default `df_model`.
            A row with none left has no p-value.
        """
        lags = self._test_lags(lags, self.nobs - 1)
        used = self.df_model if model_df is None else model_df
        used = check_integer("model_df", used, 0, max(self.nobs, self.df_model))
        # AutoRegResults' own method returns a table of NaN in statsmodels 0.15.
        table = acorr_ljungbox(self.resid, lags, model_df=used)
        table = table.set_axis(["Ljung-Box", "LB P-value"], axis=1)
        table.index = pd.RangeIndex(1, lags + 1, name="Lag")
        return table.assign(DF=np.maximum(np.arange(1, lags + 1) - used, 0))

    def test_normality(self) -> pd.Series:
        """Run the Jarque-Bera test on the residuals, as in AutoReg."""
        return AutoRegResults.test_normality(self)

    def test_heteroskedasticity(self, lags: int | None = None) -> pd.DataFrame:
        """Run the ARCH-LM test on the residuals, at each lag up to `lags`."""
        lags = self._test_lags(lags, (self.nobs - 1) // 2)
        return AutoRegResults.test_heteroskedasticity(self, lags)

    def diagnostic_summary(self) -> Any:
        """Tabulate the three tests of the residuals, as in AutoReg."""
        return AutoRegResults.diagnostic_summary(self)

    def plot_diagnostics(
        self, lags: int = 10, fig: Any = None, figsize: Any = None
    ) -> Any:
        """Plot the residuals, their histogram, Q-Q plot and correlogram.

        The arguments are AutoReg's, and the figure is returned.
        """
        lags = min(check_integer("lags", lags, 1, 10_000), self.nobs - 1)
        figure = AutoRegResults.plot_diagnostics(self, lags, fig, figsize)
        standardised = self.resid / math.sqrt(self.sigma2)
        rows = self._sample.labels[self._spec.lags :]
        plots.date_residuals(figure.axes[-4], rows, standardised)
        if fig is None:
            figure.set_layout_engine("constrained")
        return figure
