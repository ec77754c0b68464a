"""The tabulated limit distributions of the mean-shift statistics.

examples/replication/mean_shift_limits.py simulates the tables.
"""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import Replications, Tail

TABULATED_STEPS = 1000
_OVERSHOOT = 0.5826  # of a Gaussian random walk over a boundary, in steps (Siegmund)


@saveable("TabulatedLimit")
@dataclass(frozen=True)
class TabulatedLimit:
    """Quantiles, mildest first, and the probability of a statistic beyond each."""

    quantiles: Floats
    probabilities: Floats
    tail: Tail

    def pvalue(self, stat: float) -> float:
        """Interpolate the table. Beyond its end, this is an upper bound."""
        sign = -1 if self.tail == "lower" else 1
        logs = np.log(self.probabilities)
        return float(np.exp(np.interp(sign * stat, sign * self.quantiles, logs)))

    def critical_value(self, level: float) -> float:
        logs = np.log(self.probabilities)
        return float(np.interp(-np.log(level), -logs, self.quantiles))

    def check_level(self, alpha: float) -> None:
        if alpha < self.probabilities[-1]:
            raise ValueError(
                f"alpha must be at least {self.probabilities[-1]:g}, where the table "
                f"of the limit distribution ends; got {alpha:g}."
            )


NullDistribution = Replications | TabulatedLimit


def missed_between_steps(length: int) -> float:
    """Return how much higher Brownian motion peaks on `length` steps than tabulated."""
    return _OVERSHOOT * max(TABULATED_STEPS**-0.5 - length**-0.5, 0.0)


@cache
def _read_table(file: str) -> tuple[Floats, dict[str, Floats]]:
    """Return a table's column heads, and each name's rows, led by the trimming."""
    text = files("jkunit.breaks.mean_shift").joinpath(file).read_text(encoding="ascii")
    header, *lines = csv.reader(text.splitlines())
    rows: dict[str, list[list[str]]] = {}
    for name, *figures in lines:
        rows.setdefault(name, []).append(figures)
    tables = {name: np.array(figures, float) for name, figures in rows.items()}
    return np.array(header[2:], float), tables


def _at_trim(table: Floats, trim: float) -> Floats:
    return np.array([np.interp(trim, table[:, 0], column) for column in table.T[1:]])


def limit_distribution(name: str, trim: float, tail: Tail) -> TabulatedLimit:
    probabilities, tables = _read_table("limit_quantiles.csv")
    return TabulatedLimit(_at_trim(tables[name], trim), probabilities, tail)


def unit_root_constant(share: float, trim: float) -> float:
    """Return the c that gives the fixed-b test its 5% size under a unit root too."""
    shares, tables = _read_table("fixed_b_constants.csv")
    return float(_at_trim(tables["c"], trim)[list(shares).index(share)])
