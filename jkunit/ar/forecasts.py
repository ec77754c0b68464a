"""The second layer of JackknifeAR's results: predictions, forecasts and new data."""

from dataclasses import replace
from typing import Any, ClassVar, Literal, TypeVar, get_args

import numpy as np
import pandas as pd
from statsmodels.tsa.base.prediction import PredictionResults

from jkunit.ar import forecast_bootstrap, new_data, prediction
from jkunit.ar import plot as plots
from jkunit.ar.design import ARDesign
from jkunit.ar.estimates import AREstimates
from jkunit.ar.forecast_model import ForecastModel, is_explosive, tame
from jkunit.base.arrays import Floats
from jkunit.base.caching import stored
from jkunit.base.options import check_alpha, check_choice, check_flag
from jkunit.core.results import wrap
from jkunit.data.formula import Formula
from jkunit.data.series import Sample
from jkunit.tsa.jackknife_weights import METHODS

Intervals = Literal["normal", "bootstrap"]
Self = TypeVar("Self", bound="ARForecasts")


class ARForecasts(AREstimates):
    _labelled: ClassVar[dict[str, str]] = {"forecast_params": "columns"}

    @stored
    def _forecast_model(self) -> ForecastModel:
        fit, design = self._fit, self._estimation
        kept = fit.forecasts == "as_estimated" or not self.m
        if kept or not is_explosive(design.lags_in(fit.params)):
            return ForecastModel(fit.params, self.sigma2)
        model = tame(design, 1 + float(fit.slopes[0]))
        if fit.estimated_on is None:
            return model
        design = self._design
        errors = self._response - design.one_step(model.params, design.regressors)
        return replace(model, sigma2=float(np.mean(errors**2)))

    @property
    def forecast_params(self) -> Floats:
        """What forecasts, impulse responses and the half-life use.

        These are `params`, unless the jackknife has made those explosive. Then the
        persistence is capped at 1, a trend is set to the mean change, and the rest is
        fitted by least squares. Where least squares is clearly explosive too, as in a
        bubble, they are `params_ols`. ``fit(forecasts="as_estimated")`` keeps `params`.
        """
        return self._forecast_model.params.copy()

    def get_prediction(
        self,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        exog: Any = None,
        exog_oos: Any = None,
    ) -> PredictionResults:
        """Predict in or past the sample, with standard errors and intervals.

        One-step predictions in the sample use `params`. Dynamic ones, and those past
        the sample, use `forecast_params`.

        Parameters
        ----------
        start, end : int, str or date, optional
            The first and last row, both included: a position, a date or a year.
            By default, the sample. Its first `lags` rows have no prediction.
        dynamic : bool, int, str or date
            From which row predictions replace the observed lags: `start` if True,
            an offset from `start`, or a date.
        exog : array_like, optional
            Regressors to replace the sample's own. If `end` is past the sample and
            there is no `exog_oos`, it is taken for that.
        exog_oos : array_like, optional
            The regressors past the sample. For a formula, a DataFrame of the columns
            that it uses. Spare rows are ignored.

        Returns
        -------
        PredictionResults
            statsmodels' class, with `predicted_mean`, `se_mean`, `conf_int` and
            `summary_frame`. The intervals take the parameters as known.

        See Also
        --------
        get_forecast : Has intervals that allow for the error in the parameters.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import JackknifeAR
        >>> nile = sm.datasets.nile.load_pandas().data
        >>> results = JackknifeAR.from_formula("volume", nile, time="year").fit()
        >>> results.get_prediction(1971, 1973).summary_frame().shape
        (3, 4)
        """
        return self._predict(self._request(start, end, dynamic, exog, exog_oos))

    def _request(self, *arguments: Any) -> prediction.Request:
        return prediction.read_request(self._design, self._formula, *arguments)

    def _predict(
        self, request: prediction.Request, intervals: Intervals = "normal"
    ) -> PredictionResults:
        check_choice("intervals", intervals, get_args(Intervals))
        fit = self._fit
        estimated = ForecastModel(fit.params, self.sigma2)
        means, variances = prediction.predict_rows(
            self._design, estimated, self._forecast_model, fit.recent, request
        )
        means = self._label(means, request.labels)
        if intervals == "normal":
            return PredictionResults(means, variances)
        forecast_bootstrap.check_size(len(request.future), fit.reps)
        paths = forecast_bootstrap.simulate_paths(
            self._estimation,
            self._grid if self._spec.lags else None,
            len(self._sample),
            fit.recent,
            request.future,
            fit.reps,
            fit.seed,
        )
        with np.errstate(over="ignore", invalid="ignore"):
            variances = prediction.check_no_overflow(paths.var(axis=0))
        return forecast_bootstrap.BootstrapPrediction(means, variances, paths)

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

    def get_forecast(
        self, steps: Any = 1, exog: Any = None, *, intervals: Intervals = "normal"
    ) -> PredictionResults:
        """Forecast with intervals.

        Parameters
        ----------
        steps : int, str or date
            The number of steps, or the last date.
        exog : array_like, optional
            The regressors past the sample, as `exog_oos` in `get_prediction`.
        intervals : {"normal", "bootstrap"}
            ``"normal"`` takes the parameters as known, as AutoReg does. Near a unit
            root that is too narrow. ``"bootstrap"`` allows for their error, and for
            shocks that are not normal, with the `reps` and `rng` of the fit.

        Returns
        -------
        PredictionResults
            statsmodels' class. The means are the same for both kinds of interval.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import JackknifeAR
        >>> macro = sm.datasets.macrodata.load_pandas().data
        >>> results = JackknifeAR(macro["unemp"], lags=2).fit()
        >>> results.get_forecast(8, intervals="bootstrap").conf_int().shape
        (8, 2)
        """
        first, last = (
            len(self._sample),
            prediction.last_step(self._sample.labels, steps),
        )
        request = prediction.make_request(
            self._design, self._formula, first, last, first, None, exog
        )
        return self._predict(request, intervals)

    def forecast(self, steps: Any = 1, exog: Any = None) -> Any:
        """Forecast a number of `steps` or up to a date, given the future `exog`."""
        return self.get_forecast(steps, exog).predicted_mean

    def plot_predict(
        self,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        exog: Any = None,
        exog_oos: Any = None,
        alpha: float | None = 0.05,
        in_sample: bool = True,
        fig: Any = None,
        figsize: Any = None,
        *,
        intervals: Intervals = "normal",
        ax: Any = None,
    ) -> Any:
        """Plot predictions beside the data, with a fan round those past the sample.

        Parameters
        ----------
        start, end, dynamic, exog, exog_oos
            As in `get_prediction`.
        alpha : float or None
            The outer band is at level 1 - alpha. None draws no fan.
        in_sample : bool
            Whether to draw the predictions inside the sample.
        fig, figsize, ax : optional
            A figure to draw on, the size of a new one, or Axes to draw on.
        intervals : {"normal", "bootstrap"}
            As in `get_forecast`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        check_choice("intervals", intervals, get_args(Intervals))
        request = self._request(start, end, dynamic, exog, exog_oos)
        sample, steps = self._sample, len(request.future)
        if not check_flag("in_sample", in_sample) and not steps:
            raise ValueError("in_sample=False leaves nothing to draw. Set a later end.")
        predicted = self._predict(request)
        means = np.asarray(predicted.predicted_mean)
        ahead = min(steps, len(means))
        if ahead and intervals == "bootstrap":
            if request.switch < len(sample):
                raise ValueError(
                    "Bootstrap intervals start from the last observations, so they "
                    "need dynamic=False."
                )
            future = replace(request, first=len(sample), labels=request.future_labels)
            predicted = self._predict(future, intervals)
        alphas = [] if alpha is None or not ahead else plots.fan(check_alpha(alpha))
        chart = plots.Fan(
            sample.name,
            sample.labels.append(request.future_labels)[: request.last + 1],
            sample.observations,
            len(sample),
            means if in_sample else means[-ahead:],
            {x: np.asarray(predicted.conf_int(x))[-ahead:] for x in alphas},
        )
        return plots.plot_fan(chart, plots.axes_for(ax, fig, figsize))

    def apply(
        self: Self,
        endog: Any,
        exog: Any = None,
        refit: bool = False,
        fit_kwargs: dict[str, Any] | None = None,
    ) -> Self:
        """Take the model to another series, as in AutoReg.

        Parameters
        ----------
        endog, exog : array_like
            The series and its regressors. The trend and the seasons count from its
            first row.
        refit : bool
            Whether to estimate again. If not, the estimates, their inference and the
            checks stay, and the residuals and forecasts are those of the new data.
        fit_kwargs : dict, optional
            With `refit`, arguments of `fit` to replace those of this result.

        Returns
        -------
        JackknifeARResults

        See Also
        --------
        append : Adds rows to the same series.
        """
        sample = new_data.other_sample(self._design, endog, exog)
        if not refit:
            new_data.warn_if_out_of_step(self._estimation, sample)
        formula = None if sample.exog_names else self._formula
        return self._moved_to(sample, formula, refit, fit_kwargs)

    def append(
        self: Self,
        endog: Any,
        exog: Any = None,
        refit: bool = False,
        fit_kwargs: dict[str, Any] | None = None,
    ) -> Self:
        """Add rows that follow the sample, as in AutoReg.

        `exog` is as in `get_forecast`, and the other arguments as in `apply`.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import JackknifeAR
        >>> unemp = sm.datasets.macrodata.load_pandas().data["unemp"]
        >>> results = JackknifeAR(unemp[:200], lags=2).fit()
        >>> results.append(unemp[200:]).forecast().index.tolist()
        [203]
        """
        sample, formula = new_data.longer_sample(
            self._design, self._formula, endog, exog
        )
        return self._moved_to(sample, formula, refit, fit_kwargs)

    def _moved_to(
        self: Self,
        sample: Sample,
        formula: Formula | None,
        refit: bool,
        fit_kwargs: dict[str, Any] | None,
    ) -> Self:
        model = self._model._twin(sample, formula)  # noqa: SLF001 - its own model
        if check_flag("refit", refit):
            ARDesign(sample, self._spec).check()
            return model.fit(**self._refit_options(fit_kwargs or {}))
        if fit_kwargs:
            raise ValueError("fit_kwargs is for a new estimate. Pass refit=True too.")
        original = self._estimation.sample
        if original.observations is None:
            raise ValueError(
                "To keep the estimates and their intervals, this needs the data that "
                "remove_data() discarded. Pass refit=True."
            )
        recent = sample.values[len(sample) - self._spec.lags :].copy()
        fit = replace(self._fit, recent=recent, estimated_on=original)
        return wrap(type(self)(model, fit))

    def _refit_options(self, changes: dict[str, Any]) -> dict[str, Any]:
        fit = self._fit
        options: dict[str, Any] = {"m": fit.chosen_m, "reps": fit.reps, "rng": fit.seed}
        options["forecasts"] = fit.forecasts
        implied = "jackknife" if self.m else "nonrobust"
        options["cov_type"] = "auto" if fit.cov_type == implied else fit.cov_type
        if "method" not in changes and (self.m or fit.flat is None):
            options["method"] = fit.method
            if METHODS[fit.method].takes_gamma:
                options["gamma"] = fit.gamma
        return options | changes

    def impulse_responses(self, steps: int = 20) -> Any:
        """Return the response to a unit shock, at horizons 0 to `steps`.

        It follows from `forecast_params`.
        """
        responses = prediction.checked_responses(self._forecast_lags, steps)
        index = pd.RangeIndex(len(responses), name="horizon")
        return self._label(responses, index, self._sample.name)

    @property
    def _forecast_lags(self) -> Floats:
        return self._design.lags_in(self._forecast_model.params)
