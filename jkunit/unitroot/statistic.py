"""One settled test statistic, for the user's series and its replications alike."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, get_args

import numpy as np

from jkunit._cext.unit_root import ADFStatistic
from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.tsa import jackknife_weights as weights

LagRule = Literal["aic", "maic", "bic", "t-stat"]
LAG_RULES: tuple[LagRule, ...] = get_args(LagRule)
METHODS = {
    **weights.METHODS,
    "intercept": weights.Method("jackknife with intercepts", near_unit_root=True),
}
# The columns of the kernel's rows. The blocks' coefficients follow.
COEF, COEF_OLS, ERROR, ORDER, FAULT, CLASSICAL, CLASSICAL_ORDER, BLOCKS = range(8)


@saveable("ADFDesign")
@dataclass(frozen=True)
class ADFDesign:
    terms: int
    gls: bool
    rule: LagRule | Literal["fixed"]
    max_order: int
    method: str
    m: int
    union: bool = False  # whether the classical statistic is computed too
    period: int = 0  # of a seasonal pattern to remove first

    @property
    def detrend(self) -> str:
        return "union" if self.union else "gls" if self.gls else "ols"


@lru_cache(maxsize=256)
def kernel_for(design: ADFDesign) -> ADFStatistic:
    # Two-step weights differ by replication, so `coefficients` applies them.
    fixed = design.method != "two_step" and METHODS[design.method].level_weights
    return ADFStatistic(
        design.terms,
        design.gls,
        design.rule,
        design.max_order,
        design.m,
        fixed(design.m, 0.0) if fixed else None,
        adjusted=design.method == "adjusted",
        intercept=design.method == "intercept",
        classical=design.union,
        period=design.period,
    )


@lru_cache(maxsize=256)
def without_union(design: ADFDesign) -> ADFDesign:
    return replace(design, union=False)


def coefficients(design: ADFDesign, rows: Floats, length: int) -> Floats:
    """Return the jackknifed coefficient for each of the kernel's rows."""
    if design.method != "two_step":
        return rows[:, COEF]
    gamma = weights.estimated_gamma(rows[:, COEF_OLS], length - 1 - rows[:, ORDER])
    estimates = np.column_stack([rows[:, COEF_OLS], rows[:, BLOCKS:]])
    combined = np.sum(weights.two_step_weights(design.m, gamma) * estimates, axis=1)
    return np.where(np.isfinite(gamma), combined, rows[:, COEF])


def statistics(design: ADFDesign, rows: Floats, length: int) -> Floats:
    """Return the jackknife statistic and the plain one, and a union's classical one.

    A replication that fits exactly counts against rejection.
    """
    both = np.column_stack([coefficients(design, rows, length), rows[:, COEF_OLS]])
    error = rows[:, ERROR, None]
    both = np.divide(both, error, out=np.full_like(both, -np.inf), where=error > 0)
    if not design.union:
        return both
    return np.column_stack([both, np.fmax(rows[:, CLASSICAL], -np.inf)])
