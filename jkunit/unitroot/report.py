"""What the reports of all unit-root tests share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from jkunit.bootstrap.replications import LEVELS, Replications, critical_values
from jkunit.output.rendering import Grid
from jkunit.output.summary import format_number, format_pvalue, format_statistic

RETURNS_TO = {"n": "zero", "c": "a constant", "ct": "a linear trend"}


@dataclass(frozen=True)
class Evidence:
    """A statistic beside its distribution under the null."""

    name: str
    stat: float
    null: Replications
    root: float = math.nan  # the one that its regression implies, if any

    @property
    def pvalue(self) -> float:
        return self.null.pvalue(self.stat)

    @property
    def rejects(self) -> bool:
        return self.pvalue <= 0.05


def evidence_table(tests: Sequence[Evidence]) -> Grid:
    """Give each test a row. The column of roots is left out if none has one."""
    header = ["", "statistic", "p-value", *(f"{key} crit." for key in LEVELS)]
    header += ["root"] * any(math.isfinite(test.root) for test in tests)
    rows = [
        [
            test.name,
            format_statistic(test.stat),
            format_pvalue(test.pvalue),
            *map(format_statistic, critical_values(test.null).values()),
            format_number(test.root),
        ]
        for test in tests
    ]
    return Grid(header, [row[: len(header)] for row in rows])


def hypothesis_notes(null: str, alternative: str) -> list[str]:
    return [f"Null hypothesis: {null}", f"Alternative: {alternative}"]


def bootstrap_note(reps: int) -> str:
    return (
        f"P-values and critical values come from a sieve wild bootstrap with {reps:,} "
        "replications, which allows for serial correlation and changing variance."
    )
