"""The checks that results make of their own assumptions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from jkunit.base.saving import saveable

# Low, so that a summary with several checks stays clean when all is well.
CHECK_LEVEL = 0.01


@saveable("Check")
@dataclass(frozen=True)
class Check:
    """One assumption. If it fails, `advice` says what is wrong and what to type."""

    name: str
    passed: bool
    pvalue: float = math.nan
    advice: str = ""

    @classmethod
    def from_pvalue(
        cls, name: str, pvalue: float, advice: str, level: float = CHECK_LEVEL
    ) -> "Check":
        """A p-value of NaN means that the data cannot tell."""
        if math.isnan(pvalue):
            return cls.skipped(name)
        passed = bool(pvalue > level)
        return cls(name, passed, float(pvalue), "" if passed else advice)

    @classmethod
    def skipped(cls, name: str, reason: str = "too little data") -> "Check":
        return cls(name, True, advice=f"Not checked: {reason}.")


def checks_table(checks: Sequence[Check]) -> pd.DataFrame:
    index = pd.Index([check.name for check in checks], name="check")
    rows = [(check.passed, check.pvalue, check.advice) for check in checks]
    table = pd.DataFrame(rows, index, ["passed", "pvalue", "advice"])
    return table.astype({"passed": bool, "pvalue": float})


def checks_notes(checks: Sequence[Check]) -> list[str]:
    """Write a summary's closing notes."""
    failed = [f"Failed check ({c.name}): {c.advice}" for c in checks if not c.passed]
    made = ", ".join(check.name for check in checks if not check.advice)
    return failed or [f"Checks: none failed ({made})." if made else "Checks: none run."]
