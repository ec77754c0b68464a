"""The StationarityTest model."""

from dataclasses import dataclass
from typing import Any, Literal

from jkunit.base.options import check_choice, check_integer, check_number
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import RandomSource, check_reps, draw_seed
from jkunit.core.block_choice import exact_fit
from jkunit.core.results import wrap
from jkunit.core.series_model import SeriesModel
from jkunit.data.series import read_series
from jkunit.tsa.detrending import detrend
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import Terms
from jkunit.unitroot.null import check_bootstrap_size
from jkunit.unitroot.stationarity import statistic
from jkunit.unitroot.stationarity.results import StationarityFit, StationarityResults

_MOST_LAGS = 100_000
_TRENDS: tuple[Literal["c", "ct"], ...] = ("c", "ct")


@saveable("StationaritySpec")
@dataclass(frozen=True)
class StationaritySpec:
    trend: Literal["c", "ct"]
    lags: int | None

    @property
    def terms(self) -> Terms:
        return Terms(self.trend)


@saveable("StationarityTest")
class StationarityTest(SeriesModel):
    """A KPSS test that does not mistake ordinary persistence for a unit root.

    The null is that the series is stationary, with a persistence of at most the
    `max_persistence` of `fit`. The statistic is large when the series stays on one
    side of its mean or trend for long.

    Parameters
    ----------
    endog : array_like
        One series, of 10 to 1,000,000 observations. Dated rows are put in time order.
    trend : {"c", "ct"}
        What the series returns to under the null: a constant, or a linear trend.
    lags : int, optional
        The lags of the Bartlett kernel for the long-run variance, fewer than the
        observations. By default 4 (n / 100) ** 0.25, rounded down.
    missing : {"trim", "drop", "raise"}
        Cut missing values off the ends and refuse gaps, close gaps too, or refuse all.

    See Also
    --------
    ADFJackknife : The opposite test, whose null is a unit root.
    MeanShiftTest : Looks for a shift in the mean, which this test also rejects.
    integration_order : How often to difference.
    statsmodels.tsa.stattools.kpss : The same statistic, with the asymptotic table.

    References
    ----------
    Kwiatkowski, D., Phillips, P. C. B., Schmidt, P. and Shin, Y. (1992). Testing the
    null hypothesis of stationarity against the alternative of a unit root. Journal of
    Econometrics 54, 159-178.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import StationarityTest
    >>> macro = sm.datasets.macrodata.load_pandas().data
    >>> model = StationarityTest.from_formula("np.log(cpi) ~ 1", macro, trend="ct")
    >>> model.fit().pvalue <= 0.05
    True
    """

    _spec: StationaritySpec

    def __init__(
        self,
        endog: Any,
        *,
        trend: Literal["c", "ct"] = "c",
        lags: int | None = None,
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        if lags is not None:
            lags = check_integer("lags", lags, 0, _MOST_LAGS)
        spec = StationaritySpec(check_choice("trend", trend, _TRENDS), lags)
        least = max(statistic.LEAST_LENGTH, (lags or 0) + 1)
        lower = ", or lower lags" * (least > statistic.LEAST_LENGTH)
        sample = read_series(
            endog, missing=missing, least=least, advice=f"Use a longer series{lower}."
        )
        super().__init__(sample, spec)

    @property
    def trend(self) -> Literal["c", "ct"]:
        """The deterministic terms: "c" or "ct"."""
        return self._spec.trend

    @property
    def _param_names(self) -> list[str]:
        return self._spec.terms.names

    def fit(
        self,
        *,
        max_persistence: float | None = None,
        reps: int = 1999,
        rng: RandomSource = 0,
    ) -> StationarityResults:
        """Compute the statistic. Its p-value is simulated when first needed.

        Parameters
        ----------
        max_persistence : float, optional
            The largest sum of autoregressive coefficients that counts as stationary,
            from 0 to 0.99. By default 1 - 1.5 / sqrt(n), which is 0.85 at 100
            observations. A higher one costs power against a unit root.
        reps : int
            Bootstrap replications.
        rng : int, numpy.random.Generator or None
            Seeds the bootstrap.

        Returns
        -------
        StationarityResults

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import StationarityTest
        >>> nile = sm.datasets.nile.load_pandas().data["volume"]
        >>> results = StationarityTest(nile).fit()
        >>> round(results.stat, 4), results.lags, results.max_persistence
        (0.9654, 4, 0.85)
        """
        sample, spec = self._sample, self._spec
        length, reps, seed = len(sample), check_reps(reps), draw_seed(rng)
        if max_persistence is None:
            max_persistence = statistic.default_persistence(length)
        bound = check_number(
            "max_persistence", max_persistence, 0, statistic.MOST_PERSISTENCE
        )
        check_bootstrap_size(length, reps, "Use a shorter series, or fewer reps.")
        order = statistic.sieve_orders(length).highest - 1
        regression = LagRegression(sample.values, order, spec.terms)
        if regression.is_straight or not regression.factor[-1, -1]:
            raise exact_fit(sample.name)
        lags = statistic.default_lags(length) if spec.lags is None else spec.lags
        detrended = detrend(sample.values, spec.terms.powers)
        fit = StationarityFit(
            statistic.kpss(detrended, lags), lags, detrended.params, bound, reps, seed
        )
        return wrap(StationarityResults(self, fit))
