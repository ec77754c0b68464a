"""What is saved of a panel's specification, options and fit."""

from dataclasses import dataclass
from typing import Literal

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.panel.bias import Correction, asymptotic_bias
from jkunit.panel.covariance import CovType
from jkunit.panel.criteria import OBJECTIVES, Criterion
from jkunit.panel.design import Design
from jkunit.panel.units import Units
from jkunit.tsa import lag_order

Method = Literal["pml", "local_whittle", "fixed_effects", "difference", "uncorrected"]
Variance = Literal["unit", "common"]
PanelTrend = Literal["c", "ct"]

MOST_CHOSEN_LAGS = 3


@saveable("PanelSpec")
@dataclass(frozen=True)
class PanelSpec:
    time_effects: bool
    ar: int | lag_order.Criterion
    trend: PanelTrend = "c"

    @property
    def drifts(self) -> bool:
        return self.trend == "ct"

    @property
    def lowest_order(self) -> int:
        return self.ar if isinstance(self.ar, int) else 0

    @property
    def highest_order(self) -> int:
        return self.ar if isinstance(self.ar, int) else MOST_CHOSEN_LAGS


@saveable("PanelOptions")
@dataclass(frozen=True)
class PanelOptions:
    method: Method
    variance: Variance
    bias_correction: Correction
    bounds: tuple[float, float]
    cov_type: CovType
    bandwidth: int | None = None  # that of local Whittle, for the longest unit

    @property
    def is_likelihood(self) -> bool:
        return self.method == "pml"

    def criterion(self, design: Design, order: int) -> Criterion:
        return Criterion(design, self.method, self.variance == "common", order)

    def bias(self, d: float, units: Units) -> float:
        if self.method == "local_whittle":  # its correction is part of the objective
            return 0.0
        formula = OBJECTIVES[self.method].bias
        return asymptotic_bias(formula, self.bias_correction, d, units.lengths - 1)


@saveable("PanelFit")
@dataclass(frozen=True)
class PanelFit:
    """`params` are d, the `order` autoregressive coefficients, then the regressors'."""

    options: PanelOptions
    order: int
    params: Floats
    covariance: Floats
    d_uncorrected: float
    scanned: dict[float, float]  # the criterion, on a grid and at its local minima
    design_effect: float
    root_on_bound: bool
    coefficient_df: int | None
    coefficients_clustered: bool
    sigma2: float
    llf: float
    n_estimated: int
    df_resid: int

    @property
    def dynamics(self) -> Floats:
        return self.params[: 1 + self.order]

    @property
    def searched(self) -> float:
        """The estimate as the search found it, before any bias was subtracted."""
        return float(self.params[0]) if self.options.bandwidth else self.d_uncorrected

    @property
    def on_bound(self) -> bool:
        return self.searched in self.options.bounds
