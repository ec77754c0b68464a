"""The JackknifeAR model."""

from typing import Any, Literal

from jkunit.ar.design import ARDesign
from jkunit.ar.results import ARFit, JackknifeARResults
from jkunit.ar.specification import (
    ARSpec,
    check_identified,
    check_regressors,
    check_representable,
    choose_lags,
)
from jkunit.base.caching import derived
from jkunit.base.options import check_choice, check_integer
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import RandomSource, check_reps, draw_seed
from jkunit.core import block_choice
from jkunit.core.results import wrap
from jkunit.core.series_model import SeriesModel
from jkunit.data.series import read_series
from jkunit.tsa import blocks
from jkunit.tsa.jackknife_weights import METHODS, MethodName, check_gamma
from jkunit.tsa.lag_order import CRITERIA, Criterion
from jkunit.tsa.lag_regression import COV_TYPES, lag_coefficients
from jkunit.tsa.terms import TRENDS, Terms, Trend


@saveable("JackknifeAR")
class JackknifeAR(SeriesModel):
    """An autoregression with nearly unbiased lags, and intervals valid at a unit root.

    Parameters
    ----------
    endog : array_like
        One series. Dated rows are put in time order.
    exog : array_like, optional
        Regressors, without a constant. Seasonal, step and one-off dummies work.
    lags : int or {"aic", "bic"}
        The number of lags, from 1 to 250, or the criterion that chooses it.
    max_lags : int, optional
        The most that a criterion may choose. By default one more than
        12 (n / 100) ** 0.25 rounded up, or fewer where blocks would be too short.
    trend : {"c", "ct", "n"}
        A constant, a constant and a linear trend, or neither.
    missing : {"trim", "drop", "raise"}
        Cut missing values off the ends and refuse gaps, close gaps too, or refuse all.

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
        lags: int | Criterion = 1,
        max_lags: int | None = None,
        trend: Trend = "c",
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        terms = Terms(check_choice("trend", trend, TRENDS)).count
        if max_lags is not None:
            max_lags = check_integer("max_lags", max_lags, 1, blocks.MAX_LAGS)
        if isinstance(lags, str):
            check_choice("lags, if not an integer,", lags, CRITERIA)
            fewest = 1
        else:
            lags = fewest = check_integer("lags", lags, 1, max_lags or blocks.MAX_LAGS)
        sample = read_series(
            endog,
            exog,
            missing=missing,
            least=lambda n, count: blocks.least_to_construct(n, fewest, terms + count),
            advice=_fewer_regressors(fewest, terms),
        )
        check_regressors(sample)
        if isinstance(lags, str):
            super().__init__(sample, choose_lags(sample, trend, lags, max_lags))
        else:
            super().__init__(sample, ARSpec(lags, trend))
        check_identified(sample, self._design.regression)
        for key in sample.exog_names:
            if self._param_names.count(key) > 1:
                raise ValueError(
                    f"The regressor '{key}' has the name of one of the model's own "
                    "terms. Rename it."
                )

    @property
    def lags(self) -> int:
        """The number of lags, as given or chosen."""
        return self._spec.lags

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
        cov_type: str = "nonrobust",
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
            would be too short. ``"ols"`` has none.
        gamma : float
            For ``"bias_optimal"`` and ``"min_variance"``: the weights are those for
            a root of exp(gamma / n). At most 3.
        cov_type : {"nonrobust", "HC0", "HC1", "HC2", "HC3"}
            The standard errors. The persistence's interval always allows for
            heteroskedasticity.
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
        reps, seed = check_reps(reps), draw_seed(rng)
        sample, regression, lags = self._sample, self._design.regression, self.lags
        if method == "ols":
            m = 0
        else:
            advice = _fewer_regressors(lags, self._spec.terms.count)
            m = block_choice.settle_blocks(sample, lags, regression.level, m, advice)
        jackknife = regression.jackknife(method, m, gamma)
        if jackknife.unidentified >= 0:
            raise block_choice.unidentified_block(
                sample, lags, m, jackknife.unidentified
            )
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
            recent=sample.values[-lags:].copy(),
            cov_type=cov_type,
            reps=reps,
            seed=seed,
        )
        return wrap(JackknifeARResults(self, fit))

    def _settle_method(self, method: Literal["auto"] | MethodName) -> MethodName:
        check_choice("method", method, ["auto", *METHODS])
        bare = not self._spec.terms.count and not self._sample.exog_names
        if method == "auto":
            return "two_step" if bare else "standard"
        if METHODS[method].near_unit_root and not bare:
            raise ValueError(
                f"method={method!r} needs trend='n' and no exog, because its theory "
                "is that of a series with no deterministic terms. With a constant in "
                "every block, method='standard' already holds at a unit root."
            )
        return method


def _fewer_regressors(lags: int, terms: int) -> str:
    fewer = [
        "Use a longer series",
        "fewer lags" * (lags > 1),
        "trend='c'" * (terms > 1),
    ]
    return ", ".join(filter(None, fewer)) + ', or method="ols", which needs less.'
