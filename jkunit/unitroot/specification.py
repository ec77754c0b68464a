"""What the user asked of an augmented Dickey-Fuller test."""

from dataclasses import dataclass
from typing import Literal, get_args

from jkunit.base.options import check_choice, check_integer
from jkunit.base.saving import saveable
from jkunit.tsa import blocks
from jkunit.tsa.terms import TRENDS, Terms, Trend
from jkunit.unitroot.statistic import LAG_RULES, LagRule

Detrending = Literal["auto", "gls", "ols", "union"]
PValueMethod = Literal["bootstrap", "asymptotic"]


@saveable("ADFSpec")
@dataclass(frozen=True)
class ADFSpec:
    trend: Trend
    detrend: Detrending
    lags: int | None
    max_lags: int | None
    ic: LagRule
    period: int = 0  # of the seasonal means, or 0 for none

    @property
    def terms(self) -> Terms:
        """A full set of seasonal means holds a constant."""
        trend = "c" if self.period and self.trend == "n" else self.trend
        return Terms(trend, self.period)

    @property
    def terms_in_blocks(self) -> int:
        """Count the deterministic terms that the default method puts in a block."""
        return self.terms.powers // (1 if self.detrend == "ols" else 2)

    @property
    def given_order(self) -> int | None:
        return self.max_lags if self.lags is None else self.lags

    @property
    def advice(self) -> str:
        option = "max_lags" if self.lags is None else "lags"
        lower = f", or lower {option}" if self.given_order else ""
        return f"Use a longer series{lower}."

    def least_length(self, length: int, _regressors: int = 0) -> int:
        """The `least` that `read_series` takes."""
        lagged = (self.given_order or 0) + 1
        return blocks.least_to_construct(length, lagged, self.terms_in_blocks)

    def describe_lags(self, order: int, max_order: int) -> str:
        if self.lags is not None:
            return f"{order} (given)"
        rule = "t-tests" if self.ic == "t-stat" else self.ic.upper()
        return f"{order} (by {rule}, of up to {max_order})"

    def param_names(self, order: int) -> list[str]:
        terms = self.terms.names[: self.terms.powers] if self.detrend == "ols" else []
        return ["Level.L1", *(f"Diff.L{lag}" for lag in range(1, order + 1)), *terms]


def read_specification(
    trend: Trend = "c",
    detrend: Detrending = "auto",
    lags: int | None = None,
    max_lags: int | None = None,
    ic: LagRule = "aic",
) -> ADFSpec:
    """Check the user's options."""
    most = blocks.MAX_LAGS
    if max_lags is not None:
        max_lags = most = check_integer("max_lags", max_lags, 0, most)
    if isinstance(lags, str) and lags in LAG_RULES:
        raise ValueError(f"lags must be an integer or None. Write ic={lags!r}.")
    return ADFSpec(
        check_choice("trend", trend, TRENDS),
        check_choice("detrend", detrend, get_args(Detrending)),
        None if lags is None else check_integer("lags", lags, 0, most),
        max_lags,
        check_choice("ic", ic, LAG_RULES),
    )
