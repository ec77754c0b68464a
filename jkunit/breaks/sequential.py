"""Choose the number of breaks by testing each number against more."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import critical_value, simulated_pvalue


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
    for breaks in range(max_breaks):
        step = test(breaks)
        if step is None:
            return breaks, steps
        steps += (step,)
        if step.pvalue > alpha:
            return breaks, steps
    return max_breaks, steps
