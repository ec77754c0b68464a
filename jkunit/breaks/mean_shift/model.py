"""The MeanShiftTest model."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

from jkunit.base.options import check_alpha, check_choice, check_integer, check_number
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import RandomSource, check_reps, draw_seed
from jkunit.breaks.mean_shift import settings
from jkunit.breaks.mean_shift.mean_fit import describe_mean, refuse_exact_fit
from jkunit.breaks.mean_shift.null import ESTIMATOR, test_against_more
from jkunit.breaks.mean_shift.records import (
    BreaksFit,
    ShiftFit,
    ShiftOptions,
    ShiftSpec,
)
from jkunit.breaks.mean_shift.results import MeanBreaksResults, MeanShiftResults
from jkunit.breaks.mean_shift.statistics import STATISTICS, StatisticName
from jkunit.breaks.sequential import count_by_tests
from jkunit.core.results import wrap
from jkunit.core.series_model import SeriesModel
from jkunit.data.series import read_series
from jkunit.tsa.lag_order import Criterion
from jkunit.tsa.long_run_variance import VARIANCES, LagRule, VarianceName
from jkunit.tsa.segments import (
    best_regimes,
    scan_breaks,
    shortest_regime,
    to_unit_scale,
)

_SHORTEST_REGIME = 2
_ANY_NUMBER = 1_000_000


@saveable("MeanShiftTest")
class MeanShiftTest(SeriesModel):
    """Test whether the mean of a serially correlated series has shifted, and when.

    Parameters
    ----------
    endog : array_like
        The series, of at least 20 observations. Dated rows are put in time order.
    trim : float
        The least share of the sample in any regime, from 0.05 to 0.45.
    missing : {"trim", "drop", "raise"}
        ``"trim"`` cuts missing values off both ends and refuses gaps inside,
        ``"drop"`` closes gaps too, and ``"raise"`` refuses all.

    Notes
    -----
    The long-run variance is estimated around the break, so that power does not fall
    as the shift grows, and its bias is removed, so that persistent errors are not
    taken for a shift. The errors must be stationary: `fit` warns of a series that
    looks as if it has a unit root or a trend.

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
        trim = check_number("trim", trim, 0.05, 0.45)
        for_lags = settings.least_length(LagRule().highest)
        for_trim = math.ceil(_SHORTEST_REGIME / trim - 1e-9)
        advice = f"Raise trim, now {trim:g}." if for_trim > for_lags else ""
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
        pvalue : {"auto", "bootstrap", "bootstrap_null", "asymptotic"}
            ``"bootstrap"`` simulates an autoregression fitted around the break.
            ``"bootstrap_null"`` fits it without a break, which rejects less often,
            rightly or wrongly. ``"auto"`` is ``"bootstrap"``, or ``"asymptotic"``
            for a long series: above 10,000 observations with the other defaults.
        reps : int
            The number of bootstrap replications, which run on first use.
        rng : int, numpy.random.Generator or None
            The source of randomness. The default makes a rerun give the same numbers.

        Returns
        -------
        MeanShiftResults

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
        reps, seed = check_reps(reps), draw_seed(rng)
        settings.check_room_for_lags(sample, rule)
        settings.check_scan_length(sample, estimator, lrv)
        pvalue = settings.choose_pvalue(pvalue, reps, len(sample), kind, estimator)
        options = ShiftOptions(statistic, lrv, rule, pvalue, reps, seed)

        series, scale = to_unit_scale(sample.values)
        scan = scan_breaks(series, self._shortest)
        refuse_exact_fit(sample.name, scan.null, scan.best)
        stat = float(options.statistic_for(scan, self._spec.trim).value(scan)[0])
        mean = describe_mean(sample.name, scan.null, scan.best, estimator, scale)
        return wrap(MeanShiftResults(self, ShiftFit(mean, options, stat)))

    def fit_breaks(
        self,
        *,
        max_breaks: int = 5,
        n_breaks: int | None = None,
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
        alpha : float
            The level of each test.
        reps : int
            The number of bootstrap replications for each test.
        rng : int, numpy.random.Generator or None
            The source of randomness. The default makes a rerun give the same numbers.

        Returns
        -------
        MeanBreaksResults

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
        if n_breaks is None:
            settings.check_dating_work(sample, most, "max_breaks")
            settings.check_sequential_reps(reps, alpha, len(sample), most)
        else:
            name = f"With trim={self._spec.trim:g}, n_breaks"
            most = check_integer(name, n_breaks, 0, room)
            settings.check_dating_work(sample, most, "n_breaks")

        series, scale = to_unit_scale(sample.values)
        fits = best_regimes(series, shortest, most)
        refuse_exact_fit(sample.name, fits[0], fits[min(most, 1)])
        if n_breaks is None:
            test = partial(test_against_more, fits, shortest, alpha, reps, seed)
            count, steps = count_by_tests(test, most, alpha)
        else:
            count, steps = most, ()
        mean = describe_mean(sample.name, fits[0], fits[count], ESTIMATOR, scale)
        record = BreaksFit(mean, steps, most, alpha, reps)
        return wrap(MeanBreaksResults(self, record))
