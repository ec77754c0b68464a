"""The RegressionBreakTest model."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from jkunit.base.arrays import Ints
from jkunit.base.caching import derived
from jkunit.base.options import check_alpha, check_choice, check_integer
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import (
    RandomSource,
    check_reps,
    check_reps_reach,
    draw_seed,
)
from jkunit.breaks.regression import specification
from jkunit.breaks.regression.design import Design, RegressionSpec, make_design
from jkunit.breaks.regression.least_squares import best_fits, polish
from jkunit.breaks.regression.null import test_against_more
from jkunit.breaks.regression.records import (
    OneBreakFit,
    RegimeEstimates,
    SeveralBreaksFit,
)
from jkunit.breaks.regression.results import (
    RegressionBreakResults,
    RegressionBreaksResults,
)
from jkunit.breaks.regression.statistics import (
    ERRORS,
    STATISTICS,
    Errors,
    StatisticName,
    Wald,
)
from jkunit.breaks.sequential import SELECTS, BreakStep, Select, count_by_tests
from jkunit.core.known_date import count_through
from jkunit.core.results import wrap
from jkunit.core.series_model import SeriesModel
from jkunit.core.trimming import check_trim
from jkunit.data.formula import OwnLag
from jkunit.data.seasons import settle_period
from jkunit.data.series import check_length, read_series
from jkunit.tsa.lag_order import read_lags
from jkunit.tsa.segments import shortest_regime
from jkunit.tsa.terms import TRENDS, Terms, Trend

_ANY_NUMBER = 1_000_000


@saveable("RegressionBreakTest")
class RegressionBreakTest(SeriesModel):
    """Test whether a slope, a trend or the dynamics have changed, and when.

    Parameters
    ----------
    endog : array_like
        The series. Dated rows are put in time order.
    exog : array_like, optional
        Regressors, without a constant.
    trend : {"c", "ct", "n"}
        A constant, a constant and a linear trend, or neither.
    lags : int or list of int
        The number of the series' own lags, or a list of them, up to 60.
    fixed : list of str
        The terms that do not break, such as ``"const"``, ``"trend"``, ``"y.L1"`` or a
        regressor. ``"lags"`` stands for all own lags, and a categorical's name for its
        dummies. At most 30 terms may break, of at most 200.
    seasonal : bool
        Whether to add seasonal dummies, which never break.
    period : int, optional
        The number of seasons. By default the dates give it.
    trim : float or int
        The shortest regime: a share of the rows from 0.05 to 0.45, or a count. It must
        have more rows than there are terms that break.
    missing : {"trim", "drop", "raise"}
        Cut missing values off the ends and refuse gaps, close gaps too, or refuse all.

    See Also
    --------
    MeanShiftTest : The same questions for a mean alone, with more statistics.

    Notes
    -----
    Terms are named and ordered as in statsmodels' ``AutoReg``. The errors may be
    serially correlated and change in variance, but must be stationary: the summary
    says if they do not look it.

    References
    ----------
    Andrews, D. W. K. (1993). Tests for parameter instability and structural change
    with unknown change point. Econometrica 61, 821-856.

    Bai, J. and Perron, P. (2003). Computation and analysis of multiple structural
    change models. Journal of Applied Econometrics 18, 1-22.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import RegressionBreakTest
    >>> macro = sm.datasets.macrodata.load_pandas().data
    >>> results = RegressionBreakTest.from_formula("infl ~ unemp", macro).fit()
    >>> results.break_index, results.regime_params["unemp"].round(2).tolist()
    (94, [0.59, -0.08])
    """

    _spec: RegressionSpec

    def __init__(
        self,
        endog: Any,
        exog: Any = None,
        *,
        trend: Trend = "c",
        lags: int | Sequence[int] = 0,
        fixed: Sequence[str] = (),
        seasonal: bool = False,
        period: int | None = None,
        trim: float = 0.15,
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        trend, trim = check_choice("trend", trend, TRENDS), check_trim(trim)
        own = tuple(sorted(read_lags(lags, specification.MAX_LAGS)))
        held = specification.read_fixed(fixed)
        held_back = max(own, default=0)
        least = held_back + specification.FEWEST_ROWS
        advice = "Use fewer lags." * bool(own)
        sample = read_series(endog, exog, missing=missing, least=least, advice=advice)
        terms = Terms(trend, settle_period(seasonal, period, sample.labels))
        lag_names = [f"{sample.name}.L{lag}" for lag in own]
        names = specification.name_terms(sample, terms.names, lag_names)
        spec = RegressionSpec(trend, terms.period, own, names, (), trim)
        spec = replace(spec, breaking=specification.breaking_terms(spec, held))
        params = len(names) + len(spec.breaking)
        least = held_back + params + specification.SPARE_ROWS
        check_length(sample.name, len(sample), least, "Use fewer terms, or fix some.")
        specification.check_cells(sample, params)
        super().__init__(sample, spec)
        specification.check_identified(sample, spec, self._design)

    @classmethod
    def _with_own_lags(
        cls, endog: Any, own_lags: tuple[OwnLag, ...], **options: Any
    ) -> "RegressionBreakTest":
        """Add to `lags` those that a formula writes as ``y.shift(4)``."""
        written = {own.name: f"{endog.name}.L{own.lag}" for own in own_lags}
        lags = read_lags(options.get("lags", 0), specification.MAX_LAGS)
        fixed = specification.read_fixed(options.get("fixed"))
        options["lags"] = sorted({*lags, *(own.lag for own in own_lags)})
        options["fixed"] = [written.get(key, key) for key in fixed]
        model = cls(endog, **options)
        renamed = {usual: name for name, usual in written.items()}
        names = tuple(renamed.get(name, name) for name in model._spec.names)
        model._spec = replace(model._spec, names=names)
        return model

    @property
    def _param_names(self) -> Sequence[str]:
        return self._spec.param_names(2)

    @derived
    def _design(self) -> Design:
        return make_design(self._sample, self._spec)

    def _search(self, errors: Errors, several: bool) -> Wald:
        """Check that every regime that a search may try can be estimated."""
        design, trim = self._design, self._spec.trim
        shortest = shortest_regime(design.nobs, trim)
        specification.check_shortest(design, trim, shortest)
        inner = range(shortest, design.nobs - 2 * shortest + 1) if several else ()
        starts = 0, *inner, design.nobs - shortest
        specification.check_regimes(self._sample, self._spec, design, starts, shortest)
        return Wald.of(design, errors, shortest)

    def _known_date(self, errors: Errors, at: Any) -> tuple[Wald, int]:
        sample, spec, design = self._sample, self._spec, self._design
        fewest = design.breaking + 1
        date = (
            count_through(sample, at, spec.held_back + fewest, fewest) - spec.held_back
        )
        for start, size in (0, date), (date, design.nobs - date):
            specification.check_regimes(sample, spec, design, [start], size, known=True)
        return Wald.of(design, errors, date), date

    def _estimate(
        self, wald: Wald, dates: Ints, known: bool = False
    ) -> RegimeEstimates:
        specification.check_fit(self._sample, self._spec, self._design, dates)
        return RegimeEstimates.at(wald, dates, known)

    def fit(
        self,
        statistic: StatisticName = "sup_wald",
        *,
        errors: Errors = "ar",
        at: Any = None,
        reps: int = 1999,
        rng: RandomSource = 0,
    ) -> RegressionBreakResults:
        """Test for one break, at an unknown date or a known one.

        Parameters
        ----------
        statistic : {"sup_wald", "mean_wald", "exp_wald"}
            The largest Wald statistic over the dates, their mean, or the exponential
            mean of Andrews and Ploberger (1994). With `at` there is only one date.
        errors : {"ar", "iid"}
            ``"ar"`` allows for serial correlation and a changing variance. ``"iid"``
            allows for neither, and gives the statistics of R's strucchange.
        at : date, optional
            The last date of the old regime, or for an array its position. It must be
            known from outside: a date read off the data makes the p-value too small.
        reps : int
            The number of bootstrap replications, which run on first use.
        rng : int, numpy.random.Generator or None
            The source of randomness. The default makes a rerun give the same numbers.

        Returns
        -------
        RegressionBreakResults

        See Also
        --------
        fit_breaks : Find several breaks.

        Examples
        --------
        Chow's test, for the first Aswan dam:

        >>> import statsmodels.api as sm
        >>> from jkunit import RegressionBreakTest
        >>> nile = sm.datasets.nile.load_pandas().data
        >>> model = RegressionBreakTest.from_formula("volume ~ 1", nile, time="year")
        >>> round(model.fit(at=1898, errors="iid").stat, 2)
        75.93
        """
        check_choice("statistic", statistic, STATISTICS)
        errors = check_choice("errors", errors, ERRORS)
        reps, seed, design = check_reps(reps), draw_seed(rng), self._design
        specification.check_scan_reps(design, reps)
        if at is None:
            wald, date = self._search(errors, several=False), None
        else:
            (wald, date), statistic = self._known_date(errors, at), "sup_wald"
        dates = wald.one_break(design.series, date).dates[0]
        estimates = self._estimate(wald, dates, known=at is not None)
        path = wald.path(design.series, date)
        stat = float(STATISTICS[statistic].of_path(path)[0])
        peak = wald.shortest + int(path.argmax())
        record = OneBreakFit(estimates, statistic, stat, peak, reps, seed)
        return wrap(RegressionBreakResults(self, record))

    def fit_breaks(
        self,
        *,
        max_breaks: int = 5,
        n_breaks: int | None = None,
        select: Select = "tests",
        errors: Errors = "ar",
        alpha: float = 0.05,
        reps: int = 999,
        rng: RandomSource = 0,
    ) -> RegressionBreaksResults:
        """Find how many times the coefficients changed, and when.

        The dates minimise the sum of squares. That is exact, but for three or more
        breaks beside fixed terms, where no move of any two dates fits better.

        Parameters
        ----------
        max_breaks : int
            The most breaks to consider. It is cut to what `trim` allows.
        n_breaks : int, optional
            Date this many breaks, and test nothing.
        select : {"tests", "bic"}
            Test each number of breaks against all larger ones, from none upwards,
            until one is not rejected. Or take the number with the least BIC.
        errors : {"ar", "iid"}
            As in `fit`. It changes the tests, BIC and the intervals, but no date.
        alpha : float
            The level of each test.
        reps : int
            The number of bootstrap replications for each test.
        rng : int, numpy.random.Generator or None
            The source of randomness. The default makes a rerun give the same numbers.

        Returns
        -------
        RegressionBreaksResults

        See Also
        --------
        fit : Test for one break.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import RegressionBreakTest
        >>> volume = sm.datasets.nile.load_pandas().data["volume"]
        >>> RegressionBreakTest(volume, lags=1, fixed=["lags"]).fit_breaks().break_dates
        [27]
        """
        sample, design = self._sample, self._design
        most = check_integer("max_breaks", max_breaks, 1, _ANY_NUMBER)
        select = check_choice("select", select, SELECTS)
        errors = check_choice("errors", errors, ERRORS)
        alpha, reps, seed = check_alpha(alpha), check_reps(reps), draw_seed(rng)
        wald = self._search(errors, several=False)
        room = specification.most_breaks(design, wald.shortest)
        if n_breaks is None:
            most, option = min(most, room), "max_breaks"
        else:
            name, option = f"With trim={self._spec.trim:g}, n_breaks", "n_breaks"
            most = check_integer(name, n_breaks, 0, room)
        specification.check_dating_work(sample, design, most, option)
        by_tests = n_breaks is None and select == "tests"
        if by_tests:
            check_reps_reach(alpha, reps)
            specification.check_dating_reps(design, most, reps)
        if most > 1:
            wald = self._search(errors, several=True)

        fits = best_fits(design, design.series, wald.shortest, most)
        polished = partial(polish, design, wald.shortest)
        steps: tuple[BreakStep, ...] = ()
        bic: tuple[float, ...] = ()
        count = most
        if by_tests:
            test = partial(test_against_more, wald, fits, alpha, seed, reps=reps)
            count, steps = count_by_tests(test, most, alpha)
        elif n_breaks is None:
            count, bic = wald.count_by_bic([*map(polished, fits)])
        estimates = self._estimate(wald, polished(fits[count]).dates[0])
        record = SeveralBreaksFit(estimates, steps, bic, most, alpha, reps, seed)
        return wrap(RegressionBreaksResults(self, record))
