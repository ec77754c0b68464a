"""The ADFJackknife model."""

from dataclasses import replace
from typing import Any, Literal, get_args

from jkunit.base.options import check_choice
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import RandomSource, check_reps, draw_seed
from jkunit.core.results import wrap
from jkunit.core.series_model import SeriesModel
from jkunit.data.seasons import settle_period
from jkunit.data.series import Sample, check_length, read_series
from jkunit.tsa import blocks
from jkunit.tsa.jackknife_weights import MethodName
from jkunit.tsa.terms import Trend
from jkunit.unitroot.adf.results import ADFFit, ADFJackknifeResults
from jkunit.unitroot.estimate import estimate
from jkunit.unitroot.null import check_bootstrap_size
from jkunit.unitroot.specification import (
    ADFSpec,
    Detrending,
    PValueMethod,
    read_specification,
)
from jkunit.unitroot.statistic import LagRule

PVALUES: tuple[PValueMethod | Literal["auto"], ...] = ("auto", *get_args(PValueMethod))
LONGEST_AUTO_BOOTSTRAP = 10_000
_FEWEST_CYCLES = 3


def _check_seasons(sample: Sample, period: int) -> None:
    advice = f"Each of the {period} seasons must be seen {_FEWEST_CYCLES} times."
    check_length(sample.name, len(sample), _FEWEST_CYCLES * period, advice)
    if sample.gaps_closed:
        raise ValueError(
            f"Dropping rows from '{sample.name}' would move later ones into the wrong "
            "season. Fill the gaps, as with y.interpolate(), or use a stretch without."
        )


@saveable("ADFJackknife")
class ADFJackknife(SeriesModel):
    """A unit-root test that keeps its size in short samples.

    The null is a unit root, and the alternative a stationary series. The statistic
    is the jackknifed coefficient on the lagged level in the augmented Dickey-Fuller
    regression, over its least-squares standard error.

    Parameters
    ----------
    endog : array_like
        One series. Dated rows are put in time order.
    trend : {"c", "ct", "n"}
        What a stationary series would return to: a constant, a linear trend, or zero.
    detrend : {"auto", "gls", "ols", "union"}
        ``"gls"`` removes those terms beforehand, which has the most power if the
        series starts near them. ``"ols"`` puts them in the regression, as the
        classical test does. ``"union"`` rejects if either the GLS or the classical
        statistic is low enough. ``"auto"`` is ``"gls"``, but ``"union"`` where the
        classical statistic is decisive and the GLS one is not.
    seasonal : bool
        Whether to give each season its own mean. They include a constant.
    period : int, optional
        The number of seasons, from 2 to 366. By default the dates tell.
    lags : int, optional
        The number of lagged differences, from 0 to 250. By default `ic` chooses it.
    max_lags : int, optional
        The most that `ic` may choose. By default 12 (n / 100) ** 0.25 rounded up, or
        fewer where blocks would be too short.
    ic : {"aic", "maic", "bic", "t-stat"}
        The rule that chooses the lags. Prefer "maic" where the differences may have
        a large negative moving-average term, as those of inflation do.
    missing : {"trim", "drop", "raise"}
        Cut missing values off the ends and refuse gaps, close gaps too, or refuse all.

    See Also
    --------
    JackknifeAR : How persistent the series is, with half-lives and forecasts.
    screen : The same test on every column of a table.
    statsmodels.tsa.stattools.adfuller : The classical test.

    References
    ----------
    Chambers, M. J. and Kyriacou, M. (2010). Jackknife bias reduction in the presence
    of a unit root.

    Elliott, G., Rothenberg, T. J. and Stock, J. H. (1996). Efficient tests for an
    autoregressive unit root. Econometrica 64, 813-836.

    Harvey, D. I., Leybourne, S. J. and Taylor, A. M. R. (2009). Unit root testing in
    practice: dealing with uncertainty over the trend and initial condition.
    Econometric Theory 25, 587-636.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import ADFJackknife
    >>> macro = sm.datasets.macrodata.load_pandas().data
    >>> model = ADFJackknife.from_formula("np.log(realgdp) ~ 1", macro, trend="ct")
    >>> model.fit().pvalue > 0.05
    True
    """

    _spec: ADFSpec

    def __init__(
        self,
        endog: Any,
        *,
        trend: Trend = "c",
        detrend: Detrending = "auto",
        seasonal: bool = False,
        period: int | None = None,
        lags: int | None = None,
        max_lags: int | None = None,
        ic: LagRule = "aic",
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        spec = read_specification(trend, detrend, lags, max_lags, ic)
        sample = read_series(
            endog, missing=missing, least=spec.least_length, advice=spec.advice
        )
        if period := settle_period(seasonal, period, sample.labels):
            _check_seasons(sample, period)
            spec = replace(spec, period=period)
        super().__init__(sample, spec)

    @property
    def trend(self) -> Trend:
        """The deterministic terms: "n", "c" or "ct"."""
        return self._spec.trend

    @property
    def _param_names(self) -> list[str]:
        return self._spec.param_names(self._spec.lags or 0)

    def fit(
        self,
        method: MethodName | Literal["auto", "intercept"] = "auto",
        *,
        m: int | None = None,
        pvalue: PValueMethod | Literal["auto"] = "auto",
        reps: int = 1999,
        rng: RandomSource = 0,
    ) -> ADFJackknifeResults:
        """Compute the statistic. Its p-value is simulated when first needed.

        Parameters
        ----------
        method : str
            Any method of `JackknifeAR.fit`, at gamma = 0, or ``"intercept"``: the
            standard jackknife with an intercept in the full sample and each block.
            ``"auto"`` is ``"bias_optimal"``, but ``"intercept"`` for GLS with a trend,
            and ``"standard"`` for ``detrend="ols"`` with a constant or trend.
        m : int, optional
            The number of blocks, from 2 to 100. By default 4, or fewer where they
            would be too short, or one would be flat.
        pvalue : {"auto", "bootstrap", "asymptotic"}
            ``"auto"`` is the sieve wild bootstrap up to 10,000 observations. The
            asymptotic p-value assumes a constant variance.
        reps : int
            Bootstrap replications.
        rng : int, numpy.random.Generator or None
            Seeds the bootstrap.

        Returns
        -------
        ADFJackknifeResults

        Examples
        --------
        >>> import numpy as np, statsmodels.api as sm
        >>> from jkunit import ADFJackknife
        >>> gdp = np.log(sm.datasets.macrodata.load_pandas().data["realgdp"])
        >>> results = ADFJackknife(gdp, trend="ct", lags=2).fit()
        >>> round(results.coef, 4), round(results.ols_stat, 4)
        (-0.0162, -1.4385)
        """
        sample = self._sample
        length, reps, seed = len(sample), check_reps(reps), draw_seed(rng)
        if check_choice("pvalue", pvalue, PVALUES) == "auto":
            pvalue = "bootstrap" if length <= LONGEST_AUTO_BOOTSTRAP else "asymptotic"
        if pvalue == "bootstrap":
            check_bootstrap_size(length, reps)
        found = estimate(sample, self._spec, method, blocks.check_blocks(m))
        return wrap(ADFJackknifeResults(self, ADFFit(found, pvalue, reps, seed)))
