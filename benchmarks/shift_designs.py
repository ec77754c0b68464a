"""The error processes that the mean-shift validity benchmarks draw from."""

import argparse
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from jkunit import JkunitWarning

Part = Callable[[int], None]

_RUN_IN = 200


@dataclass(frozen=True)
class Errors:
    """A Gaussian ARMA process whose innovations start with unit variance."""

    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    late_scale: float = 1.0  # of the innovations after the share `late` of the sample
    late: float = 0.5

    def __str__(self) -> str:
        if self.late_scale != 1:
            return f"s.d. times {self.late_scale:.2g} in the last {1 - self.late:.0%}"
        kind = "AR" * bool(self.ar) + "MA" * bool(self.ma)
        return f"{kind} " + ", ".join(f"{x:g}" for x in (*self.ar, *self.ma))

    @property
    def long_run_deviation(self) -> float:
        return (1 + sum(self.ma)) / (1 - sum(self.ar))

    def draw(self, samples: int, length: int) -> np.ndarray:
        """Return one series a row. Every design filters the same innovations."""
        shape = samples, _RUN_IN + length
        shocks = np.random.default_rng(length).standard_normal(shape)
        shocks[:, _RUN_IN + int(self.late * length) :] *= self.late_scale
        return lfilter([1, *self.ma], [1, *-np.array(self.ar)], shocks)[:, _RUN_IN:]


AR1 = [Errors((phi,)) for phi in (0, 0.5, 0.8)]
CHANGING = [
    Errors(late_scale=1 / 3, late=0.25),
    Errors(late_scale=3, late=0.8),
    Errors(late_scale=1 / 3),
]
PERSISTENT = [Errors((0.95,)), Errors((0.9,), (-0.6,))]
WALK = Errors((1,))


def run_parts(description: str | None, parts: dict[str, tuple[Part, int]]) -> None:
    """Run each part, or those named, with its own number of samples."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--samples", type=int, help="for each cell")
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    options = parser.parse_args()
    for name in options.only:
        part, samples = parts[name]
        part(options.samples or samples)


def ignore_cautions() -> None:
    warnings.simplefilter("ignore", JkunitWarning)
