"""The FractionalPanel model."""

from collections.abc import Sequence
from typing import Any, Literal, get_args

from jkunit.base.caching import derived
from jkunit.base.options import check_choice, check_flag, check_integer, check_number
from jkunit.base.saving import saveable
from jkunit.core.panel_model import PanelModel
from jkunit.core.results import wrap
from jkunit.data.panel import FEWEST_OBSERVATIONS, read_panel
from jkunit.panel.bias import CORRECTIONS, Correction
from jkunit.panel.covariance import CovType
from jkunit.panel.criteria import HIGHEST_D, LOWEST_D, OBJECTIVES
from jkunit.panel.design import Design
from jkunit.panel.estimates import parameter_names
from jkunit.panel.identification import (
    check_identified,
    check_size,
    check_whittle,
    design_of,
    highest_order,
)
from jkunit.panel.local_whittle import (
    FEWEST_FREQUENCIES,
    default_bandwidth,
    fit_local_whittle,
    most_frequencies,
)
from jkunit.panel.parametric import fit_parametric
from jkunit.panel.records import (
    MOST_CHOSEN_LAGS,
    Method,
    PanelFit,
    PanelOptions,
    PanelSpec,
    PanelTrend,
    Variance,
)
from jkunit.panel.results import FractionalPanelResults
from jkunit.panel.search import searching
from jkunit.tsa.lag_order import CRITERIA, Criterion, best_order

MOST_LAGS = 12
FEWEST_CLUSTERS = 5  # the squared score statistic never exceeds the number of units
_RECOMMENDED = ("pml", "local_whittle")


@saveable("FractionalPanel")
class FractionalPanel(PanelModel):
    """Estimate how long the memory of a panel is, allowing for fixed effects.

    Each unit is its own constant or trend, plus a process that is fractionally
    integrated of an order d that all units share: 0 is short memory, and 1 is a unit
    root.

    Parameters
    ----------
    endog : array_like
        A Series on an (entity, time) MultiIndex; a long vector with `entity` and
        `time`; a wide DataFrame or 2-D array with time in rows; or one series.
    exog : array_like, optional
        Strictly exogenous regressors, without a constant, in the rows of a long
        `endog`.
    entity, time : array_like, str or list of str, optional
        The unit and the period of each row, or the names of the index levels or
        columns that hold them.
    trend : {"c", "ct"}
        Each unit has its own constant, and with ``"ct"`` its own linear trend. Use
        that for anything that grows: a drift left out is taken for memory.
    time_effects : bool
        Whether to allow for an effect shared by all units in each period.
    ar : int or {"aic", "bic"}
        The order of short-run autoregressive dynamics, up to 12, or the criterion
        that chooses it from 0 to 3.
    missing : {"trim", "drop", "raise"}
        ``"trim"`` cuts missing values off the ends of each unit and refuses gaps
        inside, ``"drop"`` closes gaps too, and ``"raise"`` refuses all.

    See Also
    --------
    fracdiff : The filter that the model applies.

    Notes
    -----
    Each unit's process is taken to start at its first observation. For a series
    that began long before the sample, this is an approximation.

    Units with fewer than three observations (four with a trend), and those that are
    constant or an exact straight line, are left out with a warning.

    References
    ----------
    Robinson, P. M. and Velasco, C. (2013). Efficient Inference on Fractionally
    Integrated Panel Data Models with Fixed Effects.

    Shimotsu, K. (2010). Exact Local Whittle Estimation of Fractional Integration with
    Unknown Mean and Time Trend.

    Examples
    --------
    >>> from jkunit import FractionalPanel
    >>> from jkunit.datasets import load_pwt
    >>> gdp = load_pwt().set_index(["isocode", "year"])["log_rgdp_pc"]
    >>> round(FractionalPanel(gdp, trend="ct", time_effects=True).fit().d, 3)
    1.281
    """

    def __init__(
        self,
        endog: Any,
        exog: Any = None,
        *,
        entity: Any = None,
        time: Any = None,
        trend: PanelTrend = "c",
        time_effects: bool = False,
        ar: int | Criterion = 0,
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        spec = PanelSpec(
            check_flag("time_effects", time_effects),
            _check_ar(ar),
            check_choice("trend", trend, get_args(PanelTrend)),
        )
        order = spec.lowest_order
        least, advice = (
            FEWEST_OBSERVATIONS + spec.drifts + order,
            "Lower ar." if order else "",
        )
        sample = read_panel(
            endog, exog, entity, time, missing, least, advice, drifts=spec.drifts
        )
        check_size(sample, spec.time_effects, spec.highest_order)
        super().__init__(sample, spec)
        reserved = parameter_names(spec.highest_order, ())
        for name in set(reserved).intersection(sample.exog_names):
            raise ValueError(
                f"The regressor '{name}' has the name of a parameter. Rename it."
            )
        check_identified(sample, self._design, order)

    @property
    def _param_names(self) -> Sequence[str]:
        return parameter_names(self._spec.lowest_order, self._sample.exog_names)

    @derived
    def _design(self) -> Design:
        return design_of(self._sample, self._spec.time_effects, self._spec.drifts)

    def fit(
        self,
        method: Method = "pml",
        *,
        variance: Variance | None = None,
        bias_correction: Correction | None = None,
        bounds: tuple[float, float] = (-0.4, 3.0),
        cov_type: Literal["auto", "cross_dependent", "nonrobust", "cluster"] = "auto",
        bandwidth: int | None = None,
    ) -> FractionalPanelResults:
        """Estimate d.

        Parameters
        ----------
        method : {"pml", "local_whittle", "fixed_effects", "difference", "uncorrected"}
            ``"pml"`` maximises the exact Gaussian likelihood of the differences.
            ``"local_whittle"`` uses low frequencies only, and so needs no model of
            the short run. The others minimise sums of squares, and are biased in
            short panels.
        variance : {"unit", "common"}, optional
            Whether each unit has its own variance. That is the default for ``"pml"``,
            and the only choice for ``"local_whittle"``. The others take ``"common"``.
        bias_correction : {"none", "full", "simple"}, optional
            Subtract the asymptotic bias, or only its leading term. The default is
            ``"full"`` for ``"fixed_effects"`` and ``"difference"``, and for
            ``"local_whittle"`` on several units. There it frees the objective of the
            bias from estimating each unit's level and trend. Elsewhere, ``"none"``.
        bounds : (float, float)
            The range to search for the global minimum, within -5 to 10.
        cov_type : {"auto", "cross_dependent", "nonrobust", "cluster"}
            ``"cross_dependent"`` allows for shocks that units share, in d and in the
            regressors' coefficients. ``"auto"`` is that for ``"pml"`` and
            ``"local_whittle"`` on several units, and otherwise ``"nonrobust"``.
            ``"cluster"`` allows for any heteroskedasticity within independent units.
            It needs five units or more.
        bandwidth : int, optional
            The number of frequencies that ``"local_whittle"`` uses. The default is
            n^0.65 / N^0.2, for N units of n observations. A lower one gives less bias
            from short-run dynamics, and a wider interval.

        Returns
        -------
        FractionalPanelResults

        Warns
        -----
        JkunitWarning
            If the estimate is on a bound, or a drift has been left out.

        See Also
        --------
        FractionalPanelResults.plot_bandwidth : How the estimate depends on `bandwidth`.

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> gdp = load_pwt().set_index(["isocode", "year"])
        >>> model = FractionalPanel(gdp, trend="ct")
        >>> round(model.fit().d, 3), round(model.fit("local_whittle").d, 3)
        (1.284, 1.381)
        """
        check_choice("method", method, get_args(Method))
        options = PanelOptions(
            method,
            self._check_variance(method, variance),
            self._check_correction(method, bias_correction),
            _check_bounds(bounds),
            self._check_cov_type(method, cov_type),
        )
        with searching():
            if method == "local_whittle":
                count = self._check_bandwidth(bandwidth)
                fit = fit_local_whittle(self._design, options, count)
            elif bandwidth is not None:
                raise ValueError(
                    f"bandwidth is for method='local_whittle', and method={method!r} "
                    "has none. Leave it out."
                )
            else:
                fit = self._fit_parametric(options)
        return wrap(FractionalPanelResults(self, fit, self._design))

    def _fit_parametric(self, options: PanelOptions) -> PanelFit:
        ar, design = self._spec.ar, self._design
        if not options.is_likelihood or options.bias_correction != "none":
            if ar:
                raise ValueError(
                    f"ar={ar!r} needs method='pml' and bias_correction='none': the "
                    "other estimators' biases are known only without dynamics."
                )
            if self._spec.drifts:
                raise ValueError(
                    "trend='ct' needs method='pml' and bias_correction='none', or "
                    "method='local_whittle': the other estimators' biases are known "
                    "only without trends."
                )
        if isinstance(ar, int):
            return fit_parametric(design, options, ar)
        orders = range(min(MOST_CHOSEN_LAGS, highest_order(design)) + 1)
        fits = [fit_parametric(design, options, order) for order in orders]
        deviances = [-2 * candidate.llf for candidate in fits]
        return fits[best_order(deviances, ar, design.units.total_differences)]

    def _check_bandwidth(self, bandwidth: Any) -> int:
        if self._spec.ar:
            raise ValueError(
                "method='local_whittle' needs no model of the short run. Leave "
                f"ar={self._spec.ar!r} out, or use method='pml'."
            )
        check_whittle(self._sample)
        units = self._design.units
        if bandwidth is None:
            return default_bandwidth(units)
        name = "bandwidth, a number of frequencies,"
        most = most_frequencies(units.longest)
        return check_integer(name, bandwidth, FEWEST_FREQUENCIES, most)

    @staticmethod
    def _check_variance(method: str, variance: Any) -> Variance:
        default: Variance = "unit" if method in _RECOMMENDED else "common"
        if variance is None:
            return default
        check_choice("variance", variance, get_args(Variance))
        if variance != default and method != "pml":
            raise ValueError(
                f"method={method!r} takes variance={default!r} only. For "
                f"variance={variance!r}, use method='pml'."
            )
        return variance

    def _check_correction(self, method: str, correction: Any) -> Correction:
        if method == "local_whittle":
            if correction is None:
                return "full" if len(self._sample.entities) > 1 else "none"
            name = "bias_correction, for method='local_whittle',"
            return check_choice(name, correction, ("none", "full"))
        if correction is None:
            return OBJECTIVES[method].default_correction
        check_choice("bias_correction", correction, CORRECTIONS)
        if correction != "none" and OBJECTIVES[method].bias is None:
            raise ValueError(
                f"method={method!r} takes bias_correction='none' only: its bias "
                "depends on the unknown effects."
            )
        return correction

    def _check_cov_type(self, method: str, cov_type: Any) -> CovType:
        check_choice("cov_type", cov_type, ("auto", *get_args(CovType)))
        count = len(self._sample.entities)
        if cov_type == "auto":
            shared = count > 1 and method in _RECOMMENDED
            return "cross_dependent" if shared else "nonrobust"
        if cov_type == "cluster" and method == "local_whittle":
            raise ValueError(
                "cov_type='cluster' is not offered for method='local_whittle'. Use "
                "cov_type='auto', or method='pml'."
            )
        if cov_type == "cluster" and count < FEWEST_CLUSTERS:
            raise ValueError(
                f"cov_type='cluster' needs at least {FEWEST_CLUSTERS} units, and the "
                f"panel has {count}. Use cov_type='nonrobust'."
            )
        return cov_type


def _check_ar(ar: Any) -> int | Criterion:
    if isinstance(ar, str):
        return check_choice("ar, if not an integer,", ar, CRITERIA)
    return check_integer("ar", ar, 0, MOST_LAGS)


def _check_bounds(bounds: Any) -> tuple[float, float]:
    try:
        lower, upper = (check_number("", end, LOWEST_D, HIGHEST_D) for end in bounds)
    except (TypeError, ValueError):
        lower = upper = 0.0
    if lower >= upper:
        raise ValueError(
            f"bounds must be (lower, upper) with {LOWEST_D:g} <= lower < upper <= "
            f"{HIGHEST_D:g}; got {bounds!r}."
        )
    return lower, upper
