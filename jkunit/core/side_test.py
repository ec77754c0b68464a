"""The outcome of a test that is run on fitted results."""

from dataclasses import dataclass

from jkunit.base.saving import saveable
from jkunit.output.summary import format_pvalue, format_statistic


@saveable("SideTest")
@dataclass(frozen=True, repr=False)
class SideTest:
    """A statistic and its p-value, with the two hypotheses in words."""

    stat: float
    pvalue: float
    null_hypothesis: str
    alternative_hypothesis: str

    def __repr__(self) -> str:
        return (
            f"Null hypothesis: {self.null_hypothesis}\n"
            f"Alternative: {self.alternative_hypothesis}\n"
            f"Statistic: {format_statistic(self.stat)}\n"
            f"P-value: {format_pvalue(self.pvalue)}"
        )
