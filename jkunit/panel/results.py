"""The results of FractionalPanel."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import special

from jkunit.base.arrays import Floats
from jkunit.base.caching import derived, stored, stored_call
from jkunit.base.messages import warn
from jkunit.base.options import check_alpha, check_choice, check_number
from jkunit.base.saving import saveable
from jkunit.core.checks import Check
from jkunit.core.side_test import SideTest
from jkunit.data.series import unless_removed
from jkunit.output.summary import Summary
from jkunit.panel import checks, report
from jkunit.panel.by_entity import EntityMemories
from jkunit.panel.criteria import HIGHEST_D, LOWEST_D
from jkunit.panel.design import Design
from jkunit.panel.diagnosis import Diagnosis
from jkunit.panel.estimates import PanelEstimates
from jkunit.panel.identification import check_whittle
from jkunit.panel.inference import (
    MOST_SIMULATED_DIFFERENCES,
    ClusteredScore,
    Inference,
    LikelihoodRatio,
    NormalNull,
    Pieces,
    Ridge,
    Wald,
    simulate_null,
    trace_ridge,
)
from jkunit.panel.local_whittle import trace_bandwidths
from jkunit.panel.plot import Profile, plot_bandwidths, plot_entities, plot_profile
from jkunit.panel.portmanteau import Portmanteau, portmanteau
from jkunit.panel.records import PanelFit
from jkunit.panel.search import searching

_RELATIONS = {"two-sided": "!=", "less": "<", "greater": ">"}


PanelTest = SideTest  # pickles made with version 0.1 name it


@saveable("FractionalPanelResults")
class FractionalPanelResults(PanelEstimates):
    """The estimated memory of a panel, from `FractionalPanel.fit`.

    Attributes
    ----------
    params : Series or ndarray
        ``d``, then ``ar.L1``, ... and the regressors' coefficients. `bse`,
        `tvalues` and `pvalues` follow it. The p-value of d is that of ``test_d(0)``.

    See Also
    --------
    FractionalPanel : The model.

    Examples
    --------
    >>> from jkunit import FractionalPanel
    >>> from jkunit.datasets import load_pwt
    >>> gdp = load_pwt().set_index(["isocode", "year"])
    >>> results = FractionalPanel(gdp, trend="ct").fit()
    >>> results.conf_int().round(2)
          0     1
    d  1.25  1.32
    >>> results.test_d(1).pvalue < 0.001
    True
    """

    def __init__(self, model: Any, fit: PanelFit, design: Design | None = None) -> None:
        super().__init__(model, fit)
        if design is not None:  # just fitted, not loaded
            self.__dict__[derived.cache] = {"_design": design}
            self._warn_of_faults()

    @property
    def _nonnormal_params(self) -> Sequence[str]:
        if self._default_inference != "profile":
            return ()
        return "d (see test_d)", *self._param_names[1 : 1 + self.ar]

    @derived
    def _diagnosis(self) -> Diagnosis:
        return Diagnosis(self._design, self._regression.path, self._fit)

    @stored
    def _entity_memories(self) -> EntityMemories | None:
        if self.n_entities == 1:
            return EntityMemories(np.append(self.d, self.conf_int()[0])[None], 0.0)
        if self._sample.observations is None:  # saved in format 1, without its data
            return None
        with searching():
            return self._diagnosis.entities()

    @property
    def d_by_entity(self) -> pd.DataFrame:
        """Each unit's own `d`, with the `lower` and `upper` end of its 95% interval.

        Each maximises the unit's own likelihood, or its local Whittle objective. Time
        effects and all other coefficients are held at their pooled estimates, whose
        uncertainty the intervals leave out.

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> gdp = load_pwt().set_index(["isocode", "year"])
        >>> results = FractionalPanel(gdp, trend="ct").fit()
        >>> results.d_by_entity.loc["USA"].round(2).tolist()
        [1.24, 0.98, 1.55]
        """
        table = unless_removed(self._entity_memories).table
        return pd.DataFrame(
            table, self._sample.entities, ["d", "lower", "upper"], copy=True
        )

    @stored
    def _trend_check(self) -> Check | None:
        if self._sample.observations is None:
            return None
        with searching():
            return checks.check_trend(self._diagnosis, self._spec)

    def _warn_of_faults(self) -> None:
        """Many users read `d` alone, so what ruins it cannot wait for the summary."""
        name = self._sample.name
        if caution := report.describe_bounds(self._fit, name):
            warn(caution)
        if self._spec.drifts or not self._diagnosis.may_drift():
            return
        if not (trend := unless_removed(self._trend_check)).passed:
            warn(f"The estimate of d for '{name}' is not reliable. {trend.advice}")

    def _run_checks(self) -> Sequence[Check]:
        diagnosis, memories = self._diagnosis, unless_removed(self._entity_memories)
        effect = diagnosis.dependence.factor
        return (
            unless_removed(self._trend_check),
            checks.check_dependence(diagnosis, self._spec),
            checks.check_serial_correlation(diagnosis, self._serial_test),
            checks.check_common_d(memories, self._sample.entities, effect),
        )

    @property
    def _default_inference(self) -> Literal["profile", "wald"]:
        options = self._fit.options
        exact = options.is_likelihood and options.bias_correction == "none"
        return "profile" if exact else "wald"

    def _inference(self, method: str) -> Inference:
        fit = self._fit
        if method == "wald":
            return Wald(fit, self._units)
        criterion = fit.options.criterion(self._design, fit.order)
        if fit.options.cov_type == "cluster":
            return ClusteredScore(fit, criterion)
        if not self._simulates_null:
            return LikelihoodRatio(fit, criterion, NormalNull())
        lengths = tuple(sorted(np.diff(self._sample.edges).tolist()))
        null = simulate_null(
            lengths, self._spec.drifts, criterion.pooled, fit.options.bounds
        )
        return LikelihoodRatio(fit, criterion, null)

    @property
    def _simulates_null(self) -> bool:
        """Only without other parameters does d alone fix the distribution."""
        plain = len(self._fit.params) == 1 and not self._spec.time_effects
        return plain and self._units.total_differences <= MOST_SIMULATED_DIFFERENCES

    @stored
    def _ridge(self) -> Ridge | None:
        if not self.ar or self._fit.options.cov_type == "cluster":
            return None
        criterion = self._fit.options.criterion(self._design, self.ar)
        with searching():
            return trace_ridge(self._fit, criterion)

    @stored_call
    def _confidence_set(self, alpha: float, method: str) -> Pieces:
        inference = self._inference(method)
        with searching():
            return inference.confidence_set(alpha)

    @stored_call
    def _warn_of_pieces(self, alpha: float, method: str) -> None:
        """Stored, so that it warns once."""
        if len(pieces := self._confidence_set(alpha, method)) > 1:
            warn(report.describe_pieces(pieces, alpha, self.ar))

    def confidence_set(self, alpha: float = 0.05) -> list[tuple[float, float]]:
        """Return the values of d that `test_d` accepts, as (lower, upper) pairs.

        There is usually one pair. With `ar` there are often two, about one apart, and
        `conf_int`, which spans them, covers more often than it says.

        Parameters
        ----------
        alpha : float
            One less the coverage.

        See Also
        --------
        conf_int : One interval for each parameter.

        Examples
        --------
        >>> import numpy as np
        >>> from jkunit import FractionalPanel
        >>> walks = np.random.default_rng(0).normal(size=(20, 30)).cumsum(axis=0)
        >>> pieces = FractionalPanel(walks, ar=1).fit().confidence_set()
        >>> [round(upper, 1) for lower, upper in pieces]
        [0.1, 1.2]
        """
        return list(self._confidence_set(check_alpha(alpha), self._default_inference))

    def conf_int(
        self, alpha: float = 0.05, method: Literal["auto", "profile", "wald"] = "auto"
    ) -> Floats:
        """Return the lower and upper confidence limit of each parameter.

        Parameters
        ----------
        alpha : float
            One less the coverage.
        method : {"auto", "profile", "wald"}
            ``"profile"`` inverts the likelihood-ratio tests of d and of the
            autoregressive coefficients, or with ``cov_type="cluster"`` the score
            test of d. ``"wald"`` is the estimate plus or minus a multiple of `bse`,
            which the other parameters always get. ``"auto"`` is ``"profile"`` for
            ``"pml"`` without a bias correction.

        Warns
        -----
        JkunitWarning
            If the confidence set for d is in pieces. The interval spans them all,
            and `confidence_set` lists them.

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> gdp = load_pwt().set_index(["isocode", "year"])
        >>> results = FractionalPanel(gdp, trend="ct").fit()
        >>> results.conf_int(0.01).round(2)
              0     1
        d  1.23  1.34
        """
        alpha = check_alpha(alpha)
        if check_choice("method", method, ("auto", "profile", "wald")) == "auto":
            method = self._default_inference
        estimator = self._fit.options.method
        if method == "profile" and not self._fit.options.is_likelihood:
            raise ValueError(
                f"The {estimator!r} estimator has no likelihood to profile. Use "
                "method='wald' here, or fit with method='pml'."
            )
        pieces = self._confidence_set(alpha, method)
        self._warn_of_pieces(alpha, method)
        intervals = self._normal_intervals(alpha)
        if self._use_t:
            margin = -special.stdtrit(self.df_resid_inference, alpha / 2) * self.bse
            intervals = np.column_stack([self.params - margin, self.params + margin])
        intervals[0] = pieces[0][0], pieces[-1][1]
        if method == "profile" and self._ridge:
            intervals[1 : 1 + self.ar] = self._ridge.intervals(special.ndtri(alpha / 2))
        return intervals

    @property
    def pvalues(self) -> Floats:
        """Two-sided p-values for each parameter being zero."""
        pvalues = self._normal_pvalues()
        if self._use_t:
            pvalues = 2 * special.stdtr(self.df_resid_inference, -np.abs(self.tvalues))
        pvalues[0] = self.test_d(0).pvalue
        if self._ridge:
            pvalues[1 : 1 + self.ar] = special.chdtrc(1, self._ridge.ratios_at_zero())
        return pvalues

    @stored_call
    def _test(self, d0: float) -> tuple[float, dict[str, float]]:
        inference = self._inference(self._default_inference)
        stat = inference.stat(d0) + 0.0
        return stat, inference.null.pvalues(stat, d0)

    def test_d(
        self,
        d0: float = 1,
        alternative: Literal["two-sided", "less", "greater"] = "two-sided",
    ) -> SideTest:
        """Test that d equals `d0`: by default, that the panel has a unit root.

        Parameters
        ----------
        d0 : float
        alternative : {"two-sided", "less", "greater"}
            With ``d0=1``, ``"less"`` is mean reversion.

        Returns
        -------
        test
            Has `stat`, `pvalue`, `null_hypothesis` and `alternative_hypothesis`.
            The statistic is standard normal under the null, and positive if d seems
            larger than `d0`. For ``"pml"`` it is the signed root of the likelihood
            ratio, or the score statistic if ``cov_type="cluster"``. For the other
            estimators it is the Wald statistic, with the bias taken at `d0`.
            With 24 differences or fewer in all, and d the only parameter, the
            distribution of the likelihood ratio is simulated.

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> gdp = load_pwt().set_index(["isocode", "year"])
        >>> results = FractionalPanel(gdp, trend="ct").fit()
        >>> results.test_d(1, alternative="less").pvalue
        1.0
        """
        d0 = check_number("d0", d0, LOWEST_D, HIGHEST_D)
        relation = _RELATIONS[check_choice("alternative", alternative, _RELATIONS)]
        stat, pvalues = self._test(d0)
        hypotheses = f"d = {d0:g}", f"d {relation} {d0:g}"
        return SideTest(stat, pvalues[alternative], *hypotheses)

    @stored
    def _portmanteau(self) -> tuple[float, float, int, int]:
        units = self._design.units
        test = portmanteau(units, self._regression.path, self._fit.dynamics)
        stat = test.stat / self._fit.design_effect
        return test.first_autocorrelation, stat, test.lags, test.df

    def test_serial_correlation(self) -> SideTest:
        """Test for serial correlation left in the residuals, which would bias d.

        Returns
        -------
        test
            As from `test_d`. The statistic is a Box-Pierce sum over ``ar + 4`` lags
            that allows for the fixed effects and the estimates. It is chi-squared
            with 3 degrees of freedom, or fewer in a very short panel.

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> gdp = load_pwt().set_index(["isocode", "year"])
        >>> results = FractionalPanel(gdp, trend="ct").fit()
        >>> results.test_serial_correlation().null_hypothesis
        'no serial correlation at lags 1 to 4'
        """
        _, stat, lags, df = self._portmanteau
        if df < 1:
            raise ValueError(
                "The panel is too short to test for serial correlation: some unit "
                f"must have at least {self.ar + 4 + self._spec.drifts} observations."
            )
        where = f"serial correlation at lags 1 to {lags}"
        return SideTest(stat, float(special.chdtrc(df, stat)), f"no {where}", where)

    @property
    def _serial_test(self) -> SideTest | None:
        if self.bandwidth or Portmanteau(*self._portmanteau).df < 1:
            return None
        return self.test_serial_correlation()

    def _row(self, pvalues: bool) -> dict[str, Any]:
        lower, upper = self.conf_int()[0].tolist()
        return {
            "d": self.d,
            "bse": float(self.bse[0]),
            "lower": lower,
            "upper": upper,
            "pvalue_d0": self.test_d(0).pvalue,
            "pvalue_d1": self.test_d(1).pvalue,
            "ar": self.ar,
            "n_entities": self.n_entities,
            "nobs": self.nobs,
            "method": self._fit.options.method,
        }

    def _summary(self, alpha: float) -> Summary:
        serial = Portmanteau(*self._portmanteau)
        record = report.PanelReport(
            sample=self._sample,
            fit=self._fit,
            spec=self._spec,
            criteria=None if self.bandwidth else (self.aic, self.bic),
            coefficients=self._coefficients(alpha),
            inference=self._default_inference,
            simulated=self._simulates_null,
            pieces=self._confidence_set(alpha, self._default_inference),
            memory_tests=(self.test_d(0), self.test_d(1)),
            autocorrelation=serial.first_autocorrelation,
            serial_test=self._serial_test,
            failed={check.name for check in self._checks if not check.passed},
        )
        return report.summarise(record)

    def plot(self, ax: Any = None, *, alpha: float = 0.05) -> Any:
        """Plot the profile likelihood of d, with the estimate and its interval.

        For a clustered or a Wald test, the curve is the squared test statistic.
        For local Whittle, the plot is that of `plot_bandwidth`.

        Parameters
        ----------
        ax : matplotlib Axes, optional
        alpha : float
            One less the coverage of the interval.

        Returns
        -------
        matplotlib Figure

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> gdp = load_pwt().set_index(["isocode", "year"])
        >>> results = FractionalPanel(gdp, trend="ct").fit()
        >>> figure = results.plot()
        """
        if self.bandwidth:
            return self.plot_bandwidth(ax, alpha=alpha)
        alpha, method = check_alpha(alpha), self._default_inference
        inference, pieces = self._inference(method), self._confidence_set(alpha, method)
        profile = Profile(self._sample.name, self.d, inference, pieces, alpha)
        with searching():
            return plot_profile(profile, ax)

    def plot_bandwidth(self, ax: Any = None, *, alpha: float = 0.05) -> Any:
        """Plot the local Whittle estimate and its interval against the bandwidth.

        A curve that climbs or falls shows short-run dynamics passing for memory: trust
        its flat stretch on the left. This fit's own estimate is drawn too.

        Parameters
        ----------
        ax : matplotlib Axes, optional
        alpha : float
            One less the coverage of the intervals.

        Returns
        -------
        matplotlib Figure

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import FractionalPanel
        >>> inflation = sm.datasets.macrodata.load_pandas().data["infl"]
        >>> figure = FractionalPanel(inflation).fit("local_whittle").plot_bandwidth()
        """
        alpha = check_alpha(alpha)
        check_whittle(self._sample)
        with searching():
            fits = trace_bandwidths(self._design, self._fit.options)
        return plot_bandwidths(self._sample.name, self._fit, fits, alpha, ax)

    def plot_by_entity(self, ax: Any = None) -> Any:
        """Plot `d_by_entity` in order of size, against the pooled estimate.

        Parameters
        ----------
        ax : matplotlib Axes, optional

        Returns
        -------
        matplotlib Figure

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> gdp = load_pwt().set_index(["isocode", "year"])
        >>> results = FractionalPanel(gdp, trend="ct").fit()
        >>> figure = results.plot_by_entity()
        """
        return plot_entities(self._sample.name, self.d, self.d_by_entity, ax)

    def __repr__(self) -> str:
        return (
            f"<FractionalPanelResults: {self._sample.name}, d = {self.d:.4f} "
            f"({self._fit.options.method}), N = {self.n_entities:,}>"
        )
