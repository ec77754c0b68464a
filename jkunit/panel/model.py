"""The FractionalPanel model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from jkunit.base.caching import derived
from jkunit.base.messages import warn
from jkunit.base.options import check_choice, check_flag, check_integer, check_number
from jkunit.base.saving import saveable
from jkunit.core.model import Model, refuse_exog_option
from jkunit.core.results import wrap
from jkunit.data.formula import caller_namespace, select_rows
from jkunit.data.panel import FEWEST_OBSERVATIONS, read_panel
from jkunit.data.panel_formula import evaluate_on_panel
from jkunit.panel.bias import CORRECTIONS, Correction
from jkunit.panel.criteria import HIGHEST_D, LOWEST_D, OBJECTIVES, Method
from jkunit.panel.design import Design
from jkunit.panel.identification import (
    check_identified,
    check_size,
    design_of,
    highest_order,
)
from jkunit.panel.parametric import CovType, PanelOptions, Variance, fit_parametric
from jkunit.panel.report import describe_bounds
from jkunit.panel.results import FractionalPanelResults, parameter_names
from jkunit.tsa.lag_order import CRITERIA, Criterion, best_order

MOST_LAGS = 12
MOST_CHOSEN_LAGS = 3
FEWEST_CLUSTERS = 5  # the squared score statistic never exceeds the number of units


@saveable("PanelSpec")
@dataclass(frozen=True)
class PanelSpec:
    time_effects: bool
    ar: int | Criterion

    @property
    def lowest_order(self) -> int:
        return self.ar if isinstance(self.ar, int) else 0

    @property
    def highest_order(self) -> int:
        return self.ar if isinstance(self.ar, int) else MOST_CHOSEN_LAGS


@saveable("FractionalPanel")
class FractionalPanel(Model):
    """Estimate how long the memory of a panel is, allowing for fixed effects.

    Each unit is its own constant plus a process that is fractionally integrated of
    an order d that all units share: 0 is short memory, and 1 is a unit root.

    Parameters
    ----------
    endog : array_like
        A Series on an (entity, time) MultiIndex; a long vector with `entity` and
        `time`; a wide DataFrame or 2-D array with time in rows; or one series.
    exog : array_like, optional
        Strictly exogenous regressors, without a constant, in the rows of a long
        `endog`.
    entity, time : array_like or str, optional
        The unit and the period of each row, or the name of the index level or
        column that holds them.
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

    Units with fewer than three observations, and those that are constant or an
    exact straight line, are left out with a warning.

    References
    ----------
    Robinson, P. M. and Velasco, C. (2013). Efficient Inference on Fractionally
    Integrated Panel Data Models with Fixed Effects.

    Examples
    --------
    >>> from jkunit import FractionalPanel
    >>> from jkunit.datasets import load_pwt
    >>> gdp = load_pwt().set_index(["isocode", "year"])["log_rgdp_pc"]
    >>> round(FractionalPanel(gdp, time_effects=True).fit().d, 3)
    1.271
    """

    def __init__(
        self,
        endog: Any,
        exog: Any = None,
        *,
        entity: Any = None,
        time: Any = None,
        time_effects: bool = False,
        ar: int | Criterion = 0,
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        spec = PanelSpec(check_flag("time_effects", time_effects), _check_ar(ar))
        order = spec.lowest_order
        least, advice = FEWEST_OBSERVATIONS + order, "Lower ar." if order else ""
        sample = read_panel(endog, exog, entity, time, missing, least, advice)
        check_size(sample, spec.time_effects, spec.highest_order)
        super().__init__(sample, spec)
        reserved = parameter_names(spec.highest_order, ())
        for name in set(reserved).intersection(sample.exog_names):
            raise ValueError(
                f"The regressor '{name}' has the name of a parameter. Rename it."
            )
        check_identified(sample, self._design, order)

    @classmethod
    def from_formula(
        cls,
        formula: str,
        data: Any,
        subset: Any = None,
        *,
        entity: Any = None,
        time: Any = None,
        **options: Any,
    ) -> "FractionalPanel":
        """Create the model from a formula and a long DataFrame.

        Parameters
        ----------
        formula : str
            A patsy formula, such as ``"y ~ 1"`` or ``"y ~ x"``. The fixed effects
            take the place of its constant. It is evaluated on an (entity, time)
            index, so ``x.groupby(level=0).shift()`` is a lag.
        data : DataFrame
            One row for each unit and period, in any order.
        subset : array_like, optional
            A mask or labels of the rows to use.
        entity, time : str, optional
            The columns that hold the unit and the period. By default, the two
            levels of the index. Without either, the data is a single series.
        **options
            The keyword arguments of the constructor.

        Returns
        -------
        FractionalPanel

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> FractionalPanel.from_formula(
        ...     "log_rgdp_pc ~ 1", load_pwt(), entity="isocode", time="year"
        ... )
        <FractionalPanel: log_rgdp_pc, 111 units, 6,438 observations>
        """
        refuse_exog_option(options)
        endog, exog, record = evaluate_on_panel(
            formula, select_rows(data, subset), entity, time, caller_namespace()
        )
        model = cls(endog, exog, **options)
        model._formula = record
        return model

    @property
    def _param_names(self) -> Sequence[str]:
        return parameter_names(self._spec.lowest_order, self._sample.exog_names)

    @derived
    def _design(self) -> Design:
        return design_of(self._sample, self._spec.time_effects)

    def __repr__(self) -> str:
        sample, count = self._sample, len(self._sample.entities)
        return (
            f"<FractionalPanel: {sample.name}, {count:,} unit{'s' * (count > 1)}, "
            f"{len(sample):,} observations>"
        )

    def fit(
        self,
        method: Method = "pml",
        *,
        variance: Variance | None = None,
        bias_correction: Correction | None = None,
        bounds: tuple[float, float] = (-0.4, 3.0),
        cov_type: CovType = "nonrobust",
    ) -> FractionalPanelResults:
        """Estimate d.

        Parameters
        ----------
        method : {"pml", "fixed_effects", "difference", "uncorrected"}
            ``"pml"`` maximises the exact Gaussian likelihood of the differences.
            The others minimise sums of squares, and are biased in short panels.
        variance : {"unit", "common"}, optional
            Whether each unit has its own variance. That is the default for
            ``"pml"``; the other methods take ``"common"`` only.
        bias_correction : {"none", "full", "simple"}, optional
            Subtract the asymptotic bias, or only its leading term. The default is
            ``"full"`` for ``"fixed_effects"`` and ``"difference"``, else ``"none"``.
        bounds : (float, float)
            The range to search for the global minimum, within -5 to 10.
        cov_type : {"nonrobust", "cluster"}
            ``"cluster"`` allows for any heteroskedasticity within units. It needs
            five units or more.

        Returns
        -------
        FractionalPanelResults

        Warns
        -----
        JkunitWarning
            If the estimate is on a bound.

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> model = FractionalPanel(load_pwt(), entity="isocode", time="year")
        >>> round(model.fit().d, 3), round(model.fit(variance="common").d, 3)
        (1.355, 1.272)
        """
        options = self._check_options(
            method, variance, bias_correction, bounds, cov_type
        )
        ar, design = self._spec.ar, self._design
        if isinstance(ar, int):
            fit = fit_parametric(design, options, ar)
        else:
            orders = range(min(MOST_CHOSEN_LAGS, highest_order(design)) + 1)
            fits = [fit_parametric(design, options, order) for order in orders]
            deviances = [-2 * candidate.llf for candidate in fits]
            fit = fits[best_order(deviances, ar, design.units.total_differences)]
        if caution := describe_bounds(fit, self._sample.name):
            warn(caution)
        return wrap(FractionalPanelResults(self, fit, design))

    def _check_options(
        self, method: Any, variance: Any, correction: Any, bounds: Any, cov_type: Any
    ) -> PanelOptions:
        objective = OBJECTIVES[check_choice("method", method, OBJECTIVES)]
        if variance is None:
            variance = "unit" if objective.is_likelihood else "common"
        if correction is None:
            correction = objective.default_correction
        check_choice("variance", variance, get_args(Variance))
        check_choice("bias_correction", correction, CORRECTIONS)
        check_choice("cov_type", cov_type, get_args(CovType))
        if variance == "unit" and not objective.is_likelihood:
            raise ValueError(
                f"method={method!r} takes variance='common' only. For unit "
                "variances, use method='pml'."
            )
        if correction != "none" and objective.bias is None:
            raise ValueError(
                f"method={method!r} takes bias_correction='none' only: its bias "
                "depends on the unknown effects."
            )
        if self._spec.ar and (correction != "none" or not objective.is_likelihood):
            raise ValueError(
                f"ar={self._spec.ar!r} needs method='pml' and bias_correction='none': "
                "the other estimators' biases are known only without dynamics."
            )
        count = len(self._sample.entities)
        if cov_type == "cluster" and count < FEWEST_CLUSTERS:
            raise ValueError(
                f"cov_type='cluster' needs at least {FEWEST_CLUSTERS} units, and the "
                f"panel has {count}. Use cov_type='nonrobust'."
            )
        return PanelOptions(
            method, variance, correction, _check_bounds(bounds), cov_type
        )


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
