"""The UnitRootBreakTest model."""

from typing import Any, Literal, get_args

from jkunit.base.options import check_choice
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import RandomSource, check_reps, draw_seed
from jkunit.core.results import wrap
from jkunit.core.series_model import SeriesModel
from jkunit.core.trimming import check_trim
from jkunit.data.series import read_series
from jkunit.unitroot.specification import read_specification
from jkunit.unitroot.statistic import LagRule
from jkunit.unitroot.with_break import null, specification
from jkunit.unitroot.with_break.detrending import BreakShift, BreakTrend
from jkunit.unitroot.with_break.results import BreakFit, UnitRootBreakResults
from jkunit.unitroot.with_break.specification import BreakSpec
from jkunit.unitroot.with_break.statistic import StatisticName, observe


@saveable("UnitRootBreakTest")
class UnitRootBreakTest(SeriesModel):
    """A unit-root test that allows for one break, under both hypotheses.

    A break makes a stationary series look like a unit root, and makes the usual tests
    with a break reject a true one. Here the null is a unit root with or without a
    break, and the alternative a series that is stationary around a broken mean or
    trend.

    Parameters
    ----------
    endog : array_like
        One series, of 20 to 100,000 observations. Dated rows are put in time order.
    trend : {"c", "ct"}
        What a stationary series would return to: a constant, or a linear trend.
    shift : {"level", "slope", "both"}, optional
        What the break changes. By default ``"level"`` for ``"c"`` and ``"both"`` for
        ``"ct"``. With ``"slope"`` the two trends meet.
    at : label, optional
        The last date of the old regime, or its position in an array. Give it only if
        history names the date: one picked from a plot makes the test reject too often.
        By default the date is searched for.
    trim : float or int
        The least share of the sample in either regime, from 0.05 to 0.45, or as an
        integer, the fewest observations. Not used with `at`.
    lags : int, optional
        The number of lagged differences. By default `ic` chooses it.
    max_lags : int, optional
        The most that `ic` may choose. By default about 8 (n / 100) ** 0.25, or
        12 (n / 100) ** 0.25 for the Zivot-Andrews statistic; fewer in short series.
    ic : {"aic", "maic", "bic", "t-stat"}
        The rule that chooses the lags, as in `ADFJackknife`.
    missing : {"trim", "drop", "raise"}
        Cut missing values off the ends and refuse gaps, close gaps too, or refuse all.

    See Also
    --------
    ADFJackknife : The test without a break, which has more power if there is none.
    MeanShiftTest : Whether the mean of a stationary series breaks, and when.
    statsmodels.tsa.stattools.zivot_andrews : Allows no break under the null.

    References
    ----------
    Harvey, D. I., Leybourne, S. J. and Taylor, A. M. R. (2013). Testing for unit roots
    in the possible presence of multiple trend breaks using minimum Dickey-Fuller
    statistics. Journal of Econometrics 177, 265-284.

    Zivot, E. and Andrews, D. W. K. (1992). Further evidence on the Great Crash, the
    oil-price shock, and the unit-root hypothesis. Journal of Business and Economic
    Statistics 10, 251-270.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import UnitRootBreakTest
    >>> nile = sm.datasets.nile.load_pandas().data
    >>> results = UnitRootBreakTest.from_formula("volume ~ 1", nile, time="year").fit()
    >>> int(results.break_date), results.pvalue < 0.05
    (1898, True)
    """

    _spec: BreakSpec

    def __init__(
        self,
        endog: Any,
        *,
        trend: BreakTrend = "c",
        shift: BreakShift | None = None,
        at: Any = None,
        trim: float = 0.15,
        lags: int | None = None,
        max_lags: int | None = None,
        ic: LagRule = "aic",
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        trend, shift = specification.check_terms(trend, shift)
        trim = check_trim(trim)
        used_trim = trim if at is None else None
        lag_choice = read_specification(trend, "ols", lags, max_lags, ic)
        least, advice = specification.least_length(lag_choice, used_trim)
        sample = read_series(endog, missing=missing, least=least, advice=advice)
        shape = specification.settle_dates(sample, trend, shift, at, trim)
        super().__init__(sample, BreakSpec(shape, lag_choice, used_trim))

    @property
    def trend(self) -> BreakTrend:
        """The deterministic terms: "c" or "ct"."""
        return self._spec.shape.trend

    @property
    def shift(self) -> BreakShift:
        """What the break changes: "level", "slope" or "both"."""
        return self._spec.shape.shift

    @property
    def _param_names(self) -> list[str]:
        return self._spec.param_names(self._spec.lag_choice.lags or 0, with_terms=False)

    def fit(
        self,
        statistic: StatisticName = "gls",
        *,
        reps: int = 1999,
        rng: RandomSource = 0,
    ) -> UnitRootBreakResults:
        """Find the date and the statistic. Its p-value is simulated when first needed.

        Parameters
        ----------
        statistic : {"gls", "zivot_andrews"}
            ``"gls"`` removes the broken mean or trend by GLS at the date that fits
            best, and takes the ADF statistic of what is left. ``"zivot_andrews"`` puts
            the terms in the ADF regression and takes the least statistic over dates;
            it needs ``trend="ct"``. Both have the same bootstrap.
        reps : int
            Bootstrap replications.
        rng : int, numpy.random.Generator or None
            Seeds the bootstrap.

        Returns
        -------
        UnitRootBreakResults

        Examples
        --------
        >>> import numpy as np, statsmodels.api as sm
        >>> from jkunit import UnitRootBreakTest
        >>> gdp = np.log(sm.datasets.macrodata.load_pandas().data["realgdp"])
        >>> ours = UnitRootBreakTest(gdp, trend="ct", lags=2).fit("zivot_andrews")
        >>> theirs = sm.tsa.stattools.zivot_andrews(gdp, 0.15, 2, "ct", autolag=None)
        >>> bool(np.isclose(ours.stat, theirs[0]))
        True
        """
        statistic = check_choice("statistic", statistic, get_args(StatisticName))
        if statistic == "zivot_andrews" and self.trend != "ct":
            raise ValueError(
                'statistic="zivot_andrews" always has a trend. Build the model with '
                'trend="ct", and shift="level", "slope" or "both" for statsmodels\' '
                'regression="c", "t" or "ct".'
            )
        reps, seed = check_reps(reps), draw_seed(rng)
        null.check_size(self._spec, statistic, reps)
        fit = BreakFit(observe(self._sample, self._spec, statistic), reps, seed)
        return wrap(UnitRootBreakResults(self, fit))
