"""The JackknifeAR model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from jkunit.ar.design import ARDesign
from jkunit.ar.fit import (
    COV_TYPES,
    FORECASTS,
    ARFit,
    CovType,
    Forecasts,
    jackknife_in_blocks,
)
from jkunit.ar.results import JackknifeARResults
from jkunit.ar.specification import (
    ARSpec,
    check_regressors,
    check_representable,
    choose_lags,
    refuse_lags_as_exog,
)
from jkunit.base.caching import derived
from jkunit.base.options import check_choice, check_integer
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import RandomSource, check_reps, draw_seed
from jkunit.core.results import wrap
from jkunit.core.series_model import SeriesModel
from jkunit.data.formula import OwnLag
from jkunit.data.seasons import settle_period
from jkunit.data.series import read_series
from jkunit.tsa import blocks
from jkunit.tsa.jackknife_weights import METHODS, MethodName, check_gamma
from jkunit.tsa.lag_order import CRITERIA, Criterion, read_lags
from jkunit.tsa.lag_regression import lag_coefficients
from jkunit.tsa.terms import TRENDS, Trend


@saveable("JackknifeAR")
class JackknifeAR(SeriesModel):
    """An autoregression with nearly unbiased lags, and intervals valid at a unit root.

    Parameters
    ----------
    endog : array_like
        One series. Dated rows are put in time order.
    exog : array_like, optional
        Regressors, without a constant. Seasonal, step and one-off dummies work.
    lags : int, list of int or {"aic", "bic"}
        The number of lags, from 0 to 250; a list of them, such as ``[1, 12]``; or the
        criterion that chooses their number, from 1 on.
    max_lags : int, optional
        The most that a criterion may choose. By default one more than
        12 (n / 100) ** 0.25 rounded up, or fewer where blocks would be too short.
    trend : {"c", "ct", "n"}
        A constant, a constant and a linear trend, or neither.
    seasonal : bool
        Whether to add seasonal dummies. The first row is in season 1.
    period : int, optional
        The number of seasons. By default it is read from the dates.
    missing : {"trim", "drop", "raise"}
        Cut missing values off the ends and refuse gaps, close gaps too, or refuse all.

    See Also
    --------
    ADFJackknife : Tests for a unit root.
    statsmodels.tsa.ar_model.AutoReg : The same model, by least squares.

    Notes
    -----
    Parameters are named and ordered as in statsmodels' ``AutoReg``. Only the lag
    coefficients are jackknifed. The rest are least-squares estimates given those.

    References
    ----------
    Chambers, M. J. and Kyriacou, M. (2010). Jackknife bias reduction in the presence
    of a unit root.

    Stoykov, M. (2017). Optimal jackknife estimation of local to unit root models.

    Hansen, B. E. (1999). The grid bootstrap and the autoregressive model. Review of
    Economics and Statistics 81, 594-607.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import JackknifeAR
    >>> macro = sm.datasets.macrodata.load_pandas().data
    >>> results = JackknifeAR.from_formula("unemp ~ 1", macro, lags=2).fit()
    >>> round(results.persistence, 4)
    0.9658
    """

    _spec: ARSpec

    def __init__(
        self,
        endog: Any,
        exog: Any = None,
        *,
        lags: int | Sequence[int] | Criterion | None = 1,
        max_lags: int | None = None,
        trend: Trend = "c",
        seasonal: bool = False,
        period: int | None = None,
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        trend = check_choice("trend", trend, TRENDS)
        if max_lags is not None:
            max_lags = check_integer("max_lags", max_lags, 1, blocks.MAX_LAGS)
        if isinstance(lags, str):
            check_choice("lags, if not an integer or a list,", lags, CRITERIA)
            spec = ARSpec(1, trend)
        else:
            listed = read_lags(lags, max_lags or blocks.MAX_LAGS)
            spec = ARSpec(len(listed), trend)
            if max(listed, default=0) > len(listed):
                spec = spec.with_lags(listed)
        if exog is not None:
            refuse_lags_as_exog(endog, exog)
        sample = read_series(
            endog,
            exog,
            missing=missing,
            least=lambda n, k: blocks.least_to_construct(n, spec.lags, spec.others(k)),
            advice=spec.advice_if_short,
        )
        if seasons := settle_period(seasonal, period, sample.labels):
            spec = replace(spec, period=seasons)
        if isinstance(lags, str):
            check_regressors(sample)
            spec = choose_lags(sample, replace(spec, max_lags=max_lags), lags)
        super().__init__(sample, spec)
        self._design.check()

    @classmethod
    def _with_own_lags(
        cls, endog: Any, own_lags: tuple[OwnLag, ...], **options: Any
    ) -> "JackknifeAR":
        """Add to `lags` those that a formula writes as ``y.shift(4)``."""
        model = cls(endog, **options)
        model._fold(own_lags)
        return model

    def _fold(self, own_lags: tuple[OwnLag, ...]) -> None:
        for own in own_lags:
            if twins := [x.name for x in own_lags if x.lag == own.lag and x != own]:
                raise ValueError(f"'{own.name}' and '{twins[0]}' are the same lag.")
        spec = replace(self._spec, own_lags=own_lags)
        if spec.criterion:
            self._spec = choose_lags(self._sample, spec, spec.criterion)
        else:
            self._spec = spec.with_lags(spec.ar_lags)
        del self.__dict__[derived.cache]
        self._design.check()

    @property
    def lags(self) -> int | list[int]:
        """The number of lags, as given or chosen, or their list if it has gaps."""
        return self._spec.lags_as_option

    @property
    def ar_lags(self) -> list[int] | None:
        """The list of lags, or None if there are none."""
        return list(self._spec.ar_lags) or None

    @property
    def hold_back(self) -> int:
        """The number of first observations that serve only as lags."""
        return self._spec.lags

    @property
    def nobs(self) -> int:
        """The number of regression rows."""
        return len(self._sample) - self._spec.lags

    @property
    def df_model(self) -> int:
        """The number of parameters, the constant included, as in AutoReg."""
        return len(self._param_names)

    @property
    def seasonal(self) -> bool:
        """Whether the model has seasonal dummies."""
        return bool(self._spec.period)

    @property
    def period(self) -> int | None:
        """The number of seasons, if the model has seasonal dummies."""
        return self._spec.period or None

    @property
    def trend(self) -> Trend:
        """The deterministic terms: "n", "c" or "ct"."""
        return self._spec.trend

    @derived
    def _design(self) -> ARDesign:
        return ARDesign(self._sample, self._spec)

    @property
    def _param_names(self) -> list[str]:
        return self._design.names

    def fit(
        self,
        method: Literal["auto"] | MethodName = "auto",
        *,
        m: int | None = None,
        gamma: float = 0.0,
        cov_type: CovType = "auto",
        forecasts: Forecasts = "auto",
        reps: int = 1999,
        rng: RandomSource = 0,
    ) -> JackknifeARResults:
        """Estimate the model.

        Parameters
        ----------
        method : str
            ``"standard"`` is the jackknife, and ``"ols"`` plain least squares.
            ``"adjusted"``, ``"bias_optimal"``, ``"min_variance"`` and ``"two_step"``
            are for a series that starts near zero, with ``trend="n"`` and no `exog`.
            ``"auto"`` is ``"two_step"`` for such a model, else ``"standard"``.
        m : int, optional
            The number of blocks, from 2 to 100. By default 4, or fewer where they
            would be too short, and of unequal length round a flat stretch.
            ``"ols"`` has none.
        gamma : float
            For ``"bias_optimal"`` and ``"min_variance"``: the weights are those for
            a root of exp(gamma / n). At most 3.
        cov_type : {"auto", "jackknife", "nonrobust", "HC0", "HC1", "HC2", "HC3"}
            The standard errors. ``"jackknife"`` adds the square of the bias correction
            to the variance of least squares, and is what ``"auto"`` means, but for
            ``method="ols"``. The others are those of least squares. The persistence's
            interval always allows for heteroskedasticity.
        forecasts : {"auto", "as_estimated"}
            Whether forecasts, impulse responses and the half-life replace a jackknife
            estimate that is explosive. See `JackknifeARResults.forecast_params`.
        reps : int
            Replications at each candidate of the grid bootstrap.
        rng : int, numpy.random.Generator or None
            Seeds the bootstrap.

        Returns
        -------
        JackknifeARResults

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import JackknifeAR
        >>> model = JackknifeAR(sm.datasets.macrodata.load_pandas().data["tbilrate"])
        >>> [round(model.fit(method).persistence, 4) for method in ("ols", "standard")]
        [0.9577, 0.9688]
        """
        method = self._settle_method(method)
        m, gamma = blocks.check_blocks(m), check_gamma(gamma)
        if gamma and not METHODS[method].takes_gamma:
            raise ValueError(
                f"method={method!r} does not use gamma. Leave it out, or use "
                "'bias_optimal' or 'min_variance'."
            )
        check_choice("cov_type", cov_type, COV_TYPES)
        check_choice("forecasts", forecasts, FORECASTS)
        reps, seed = check_reps(reps), draw_seed(rng)
        sample, regression = self._sample, self._design.regression
        jackknife, flat = jackknife_in_blocks(self._design, method, m, gamma)
        if not len(jackknife.block_slopes):
            method = "ols"
        if cov_type == "auto":
            cov_type = "nonrobust" if method == "ols" else "jackknife"
        check_representable(sample, regression, jackknife.slopes)
        params, params_ols = self._design.to_params(
            regression.coefficients(jackknife.slopes, regression.slopes)
        )
        fit = ARFit(
            method=method,
            gamma=jackknife.gamma,
            weights=jackknife.weights,
            slopes=jackknife.slopes,
            params=params,
            params_ols=params_ols,
            subsample_params=lag_coefficients(jackknife.block_slopes),
            recent=sample.values[len(sample) - self._spec.lags :].copy(),
            cov_type=cov_type,
            reps=reps,
            seed=seed,
            forecasts=forecasts,
            chosen_m=m,
            flat=flat,
        )
        return wrap(JackknifeARResults(self, fit))

    def _settle_method(self, method: Literal["auto"] | MethodName) -> MethodName:
        check_choice("method", method, ["auto", *METHODS])
        spec = self._spec
        if not spec.lags:
            return "ols"
        bare = not (spec.terms.count or self._sample.exog_names or spec.left_out)
        if method == "auto":
            return "two_step" if bare else "standard"
        if METHODS[method].near_unit_root and not bare:
            raise ValueError(
                f"method={method!r} needs trend='n' and no exog, seasonals or gaps in "
                "the lags, because its theory is that of a plain autoregression. With "
                "a constant in every block, method='standard' already holds at a unit "
                "root."
            )
        return method
