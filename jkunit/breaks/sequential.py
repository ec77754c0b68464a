"""Choose the number of breaks by testing each against more, or by BIC."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats
from jkunit.base.progress import replications_bar
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import critical_value, simulated_pvalue

Select = Literal["tests", "bic"]
SELECTS: tuple[Select, ...] = get_args(Select)

_ROUNDING_VARIANCE = 1e-30  # of a series of order one


@saveable("BreakStep")
@dataclass(frozen=True)
class BreakStep:
    """The test of `breaks` against more. `against` is the most telling number."""

    breaks: int
    against: int
    stat: float
    critical_value: float
    pvalue: float

    @classmethod
    def from_draws(
        cls, breaks: int, against: int, stat: float, draws: Floats, alpha: float
    ) -> "BreakStep":
        critical = critical_value(draws, alpha, "upper")
        pvalue = simulated_pvalue(stat, draws, "upper")
        return cls(breaks, against, stat, critical, pvalue)


@dataclass(frozen=True)
class BreakCount:
    """How the number of breaks was settled."""

    steps: Sequence[BreakStep]  # none if the number was not tested
    max_breaks: int
    alpha: float
    reps: int
    bic: Sequence[float] = ()  # for no break and each number, if it chose among them
    bic_allows_correlation: bool = False

    def table(self) -> pd.DataFrame:
        kinds: dict[str, type] = {"breaks": int, "against": int}
        kinds |= dict.fromkeys(("stat", "critical_value", "pvalue"), float)
        table = pd.DataFrame(
            {
                name: np.array([getattr(step, name) for step in self.steps], kind)
                for name, kind in kinds.items()
            }
        )
        return table.assign(rejected=table["pvalue"] <= self.alpha)


def count_by_tests(
    test: Callable[[int], BreakStep | None], max_breaks: int, alpha: float
) -> tuple[int, tuple[BreakStep, ...]]:
    """Return the first number of breaks that is not rejected, and the tests made.

    `test` gives None for a number that leaves no noise to test.
    """
    steps: tuple[BreakStep, ...] = ()
    with replications_bar():
        for breaks in range(max_breaks):
            step = test(breaks)
            if step is None:
                return breaks, steps
            steps += (step,)
            if step.pvalue > alpha:
                return breaks, steps
    return max_breaks, steps


def count_by_bic(
    squares: Floats, nobs: int, breaking: int, fixed: int = 0, scale: float = 1.0
) -> tuple[int, tuple[float, ...]]:
    """Return the number of breaks with the least BIC, and the BIC of each number.

    `squares` are the sums of squares with 0, 1, ... breaks, of the series over `scale`.
    The terms, the dates and the variance all count, as in R's strucchange.
    """
    variances = np.maximum(squares / nobs, _ROUNDING_VARIANCE)
    deviance = nobs * (np.log(2 * np.pi * variances) + 2 * np.log(scale) + 1)
    parameters = fixed + (breaking + 1) * np.arange(1, len(squares) + 1)
    bic = deviance + parameters * np.log(nobs)
    return int(bic.argmin()), tuple(bic.tolist())
