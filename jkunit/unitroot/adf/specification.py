"""What the user asked ADFJackknife for."""

from dataclasses import dataclass
from typing import Literal

from jkunit.base.saving import saveable
from jkunit.tsa.terms import Terms, Trend
from jkunit.unitroot.statistic import LagRule

Detrending = Literal["gls", "ols"]
PValueMethod = Literal["bootstrap", "asymptotic"]


@saveable("ADFSpec")
@dataclass(frozen=True)
class ADFSpec:
    trend: Trend
    detrend: Detrending
    lags: int | None
    max_lags: int | None
    ic: LagRule

    @property
    def terms(self) -> Terms:
        return Terms(self.trend)

    @property
    def terms_in_blocks(self) -> int:
        """Count the deterministic terms that the default method puts in a block."""
        return self.terms.count // (1 if self.detrend == "ols" else 2)

    @property
    def given_order(self) -> int | None:
        return self.max_lags if self.lags is None else self.lags

    @property
    def advice(self) -> str:
        option = "max_lags" if self.lags is None else "lags"
        lower = f", or lower {option}" if self.given_order else ""
        return f"Use a longer series{lower}."

    def param_names(self, order: int) -> list[str]:
        terms = self.terms.names if self.detrend == "ols" else []
        return ["Level.L1", *(f"Diff.L{lag}" for lag in range(1, order + 1)), *terms]
