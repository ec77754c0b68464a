"""The MeanShiftTest model."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import numpy as np

from jkunit.base.options import check_alpha, check_choice, check_integer
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import RandomSource, check_reps, draw_seed
from jkunit.breaks.mean_shift import settings
from jkunit.breaks.mean_shift.mean_fit import describe_mean, refuse_exact_fit
from jkunit.breaks.mean_shift.null import ESTIMATOR, Bootstrap, test_against_more
from jkunit.breaks.mean_shift.records import (
    BreaksFit,
    ShiftFit,
    ShiftOptions,
    ShiftSpec,
)
from jkunit.breaks.mean_shift.results import MeanBreaksResults, MeanShiftResults
from jkunit.breaks.mean_shift.statistics import STATISTICS, StatisticName
from jkunit.breaks.sequential import (
    SELECTS,
    BreakStep,
    Select,
    count_by_bic,
    count_by_tests,
)
from jkunit.core.results import wrap
from jkunit.core.series_model import SeriesModel
from jkunit.core.trimming import check_trim, length_for_trim
from jkunit.data.series import read_series
from jkunit.tsa.lag_order import Criterion
from jkunit.tsa.long_run_variance import VARIANCES, LagRule, VarianceName
from jkunit.tsa.segments import (
    best_regimes,
    row_squares,
    scan_breaks,
    shortest_regime,
    to_unit_scale,
)

_ANY_NUMBER = 1_000_000


@saveable("MeanShiftTest")
class MeanShiftTest(SeriesModel):
    """Test whether the mean of a serially correlated series has shifted, and when.

    Parameters
    ----------
    endog : array_like
        The series, of at least 20 observations. Dated rows are put in time order.
    trim : float or int
        The least share of the sample in any regime, from 0.05 to 0.45. An integer
        is a count of observations, from 2 to 45% of the sample.
    missing : {"trim", "drop", "raise"}
        ``"trim"`` cuts missing values off both ends and refuses gaps inside,
        ``"drop"`` closes gaps too, and ``"raise"`` refuses all.

    See Also
    --------
    RegressionBreakTest : Breaks in a trend or in the coefficients of regressors.
    UnitRootBreakTest : Whether a series with a break has a unit root.
    long_run_variance : The variance that the statistics are scaled by.
    statsmodels.stats.diagnostic.breaks_cusumolsresid : A test for independent errors.

    Notes
    -----
    The long-run variance is estimated around the break, so that power does not fall
    as the shift grows, and its bias is removed, so that persistent errors are not
    taken for a shift. The errors' variance may change, but they must return to the
    mean: `fit` warns of a series that looks as if it has a unit root or a trend.

    References
    ----------
    Yamazaki, D. and Kurozumi, E. (2014). Improving the finite sample performance of
    tests for a shift in mean.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import MeanShiftTest
    >>> nile = sm.datasets.nile.load_pandas().data
    >>> results = MeanShiftTest.from_formula("volume ~ 1", nile, time="year").fit()
    >>> int(results.break_date), results.pvalue < 0.01
    (1898, True)
    """

    _spec: ShiftSpec

    def __init__(
        self,
        endog: Any,
        *,
        trim: float = 0.15,
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        trim = check_trim(trim)
        for_lags = settings.least_length(LagRule().highest)
        for_trim, advice = length_for_trim(trim)
        advice = advice if for_trim > for_lags else ""
        least = max(for_lags, for_trim)
        sample = read_series(endog, missing=missing, least=least, advice=advice)
        super().__init__(sample, ShiftSpec(trim))

    @property
    def _param_names(self) -> Sequence[str]:
        return "const", "shift"

    @property
    def _shortest(self) -> int:
        return shortest_regime(len(self._sample), self._spec.trim)

    def fit(
        self,
        statistic: StatisticName = "sup_wald",
        *,
        lrv: VarianceName = "bias_corrected",
        lags: int | tuple[int, int] = (2, 5),
        ic: Criterion = "aic",
        pvalue: settings.PValue = "auto",
        variance: settings.Variance = "common",
        reps: int = 1999,
        rng: RandomSource = 0,
    ) -> MeanShiftResults:
        """Test for one shift at an unknown date.

        Parameters
        ----------
        statistic : str
            ``"sup_wald"``, ``"mean_wald"``, ``"exp_wald"``, ``"cusum"``, ``"lm"``,
            ``"qll"``, ``"self_normalized"`` or ``"fixed_b"``. The last two scale
            themselves, and use `lrv` only for standard errors and intervals.
        lrv : {"bias_corrected", "ar", "kernel", "hybrid", "iid"}
            The estimator of the long-run variance; see `long_run_variance`.
        lags : int or (int, int)
            The autoregressive order, or the lowest and highest to choose from, up
            to 24. The bootstrap uses it with any `lrv`.
        ic : {"aic", "bic"}
            The criterion that chooses the order, anew at each date.
        pvalue : {"auto", "wild", "bootstrap", "bootstrap_null", "asymptotic"}
            ``"auto"`` is ``"wild"``, a bootstrap that keeps the errors' persistence
            and their changes in variance. The others presume a constant variance:
            ``"bootstrap"`` resamples an autoregression fitted around the break,
            ``"bootstrap_null"`` one fitted without it, and ``"asymptotic"`` reads
            the limit distribution.
        variance : {"common", "regime"}
            Whether the standard errors and the date's interval take one long-run
            variance, or one for each regime. The test is the same.
        reps : int
            The number of bootstrap replications, which run on first use.
        rng : int, numpy.random.Generator or None
            The source of randomness. The default makes a rerun give the same numbers.

        Returns
        -------
        MeanShiftResults

        See Also
        --------
        fit_breaks : Allow for several shifts.

        Examples
        --------
        The test as Yamazaki and Kurozumi (2014) ran it:

        >>> import statsmodels.api as sm
        >>> from jkunit import MeanShiftTest
        >>> model = MeanShiftTest(sm.datasets.nile.load_pandas().data["volume"])
        >>> round(model.fit(lags=(0, 5), ic="bic", pvalue="asymptotic").stat, 2)
        74.13
        """
        sample = self._sample
        kind = STATISTICS[check_choice("statistic", statistic, STATISTICS)]
        rule = settings.check_lags(lags, ic)
        estimator = VARIANCES[check_choice("lrv", lrv, VARIANCES)].estimator(rule)
        check_choice("pvalue", pvalue, settings.PVALUES)
        check_choice("variance", variance, settings.VARIANCE_KINDS)
        reps, seed = check_reps(reps), draw_seed(rng)
        settings.check_tabulated(self._spec.trim, len(sample), kind, pvalue)
        settings.check_room_for_lags(sample, rule)
        settings.check_scan_length(sample, estimator, lrv)
        source = settings.choose_pvalue(pvalue, reps, len(sample), kind, estimator)
        options = ShiftOptions(statistic, lrv, rule, source, reps, seed)

        series, scale = to_unit_scale(sample.values)
        scan = scan_breaks(series, self._shortest)
        refuse_exact_fit(sample.name, scan.null, scan.best)
        stat = float(options.statistic_for(scan, self._spec.trim).value(scan)[0])
        mean = describe_mean(
            sample.name, scan.null, scan.best, estimator, scale, scan.first, variance
        )
        return wrap(MeanShiftResults(self, ShiftFit(mean, options, stat)))

    def fit_breaks(
        self,
        *,
        max_breaks: int = 5,
        n_breaks: int | None = None,
        select: Select = "tests",
        pvalue: settings.StepPValue = "auto",
        variance: settings.Variance = "common",
        alpha: float = 0.05,
        reps: int = 999,
        rng: RandomSource = 0,
    ) -> MeanBreaksResults:
        """Find how many times the mean shifted, and when.

        The dates minimise the sum of squares exactly. Each number of breaks, from
        none upwards, is tested against all larger ones until one is not rejected.

        Parameters
        ----------
        max_breaks : int
            The most breaks to consider. It is cut to what `trim` allows.
        n_breaks : int, optional
            Date this many breaks, and test nothing.
        select : {"tests", "bic"}
            What chooses the number. BIC presumes independent errors.
        pvalue : {"auto", "wild", "bootstrap"}
            The bootstrap of each test, as in `fit`. ``"auto"`` is ``"wild"``.
        variance : {"common", "regime"}
            Whether the intervals of the means and dates take one long-run variance,
            or one for each regime. The tests are the same.
        alpha : float
            The level of each test.
        reps : int
            The number of bootstrap replications for each test.
        rng : int, numpy.random.Generator or None
            The source of randomness. The default makes a rerun give the same numbers.

        Returns
        -------
        MeanBreaksResults

        See Also
        --------
        fit : The more powerful test, if there is at most one shift.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import MeanShiftTest
        >>> nile = sm.datasets.nile.load_pandas().data
        >>> model = MeanShiftTest.from_formula("volume ~ 1", nile, time="year")
        >>> model.fit_breaks().break_indices
        [28]
        """
        sample, shortest = self._sample, self._shortest
        room = len(sample) // shortest - 1
        most = min(check_integer("max_breaks", max_breaks, 1, _ANY_NUMBER), room)
        alpha, reps, seed = check_alpha(alpha), check_reps(reps), draw_seed(rng)
        check_choice("select", select, SELECTS)
        check_choice("pvalue", pvalue, settings.STEP_PVALUES)
        check_choice("variance", variance, settings.VARIANCE_KINDS)
        kind: Bootstrap = "bootstrap" if pvalue == "bootstrap" else "wild"
        if n_breaks is None:
            settings.check_dating_work(sample, most, "max_breaks")
            if select == "tests":
                settings.check_sequential_reps(reps, alpha, len(sample), most)
        else:
            name = f"With trim={self._spec.trim:g}, n_breaks"
            most = check_integer(name, n_breaks, 0, room)
            settings.check_dating_work(sample, most, "n_breaks")

        series, scale = to_unit_scale(sample.values)
        fits = best_regimes(series, shortest, most)
        refuse_exact_fit(sample.name, fits[0], fits[min(most, 1)])
        count = most
        steps: tuple[BreakStep, ...] = ()
        bic: tuple[float, ...] = ()
        if n_breaks is None and select == "bic":
            squares = np.array([row_squares(fit.residuals)[0] for fit in fits])
            count, bic = count_by_bic(squares, len(sample), 1, scale=scale)
        elif n_breaks is None:
            test = partial(test_against_more, fits, shortest, kind, alpha, reps, seed)
            count, steps = count_by_tests(test, most, alpha)
        mean = describe_mean(
            sample.name, fits[0], fits[count], ESTIMATOR, scale, shortest, variance
        )
        record = BreaksFit(mean, steps, most, alpha, reps, kind, bic, seed)
        return wrap(MeanBreaksResults(self, record))
