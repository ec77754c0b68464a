"""The error processes that the mean-shift validity benchmarks draw from."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from jkunit import JkunitWarning

_RUN_IN = 200


@dataclass(frozen=True)
class Errors:
    """A Gaussian ARMA process with innovations of unit variance."""

    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()

    def __str__(self) -> str:
        kind, values = ("MA", self.ma) if self.ma else ("AR", self.ar)
        return f"{kind} " + ", ".join(f"{value:g}" for value in values)

    @property
    def long_run_deviation(self) -> float:
        return (1 + sum(self.ma)) / (1 - sum(self.ar))

    def draw(self, samples: int, length: int) -> np.ndarray:
        """Return one series a row. Every design filters the same innovations."""
        shape = samples, _RUN_IN + length
        shocks = np.random.default_rng(length).standard_normal(shape)
        return lfilter([1, *self.ma], [1, *-np.array(self.ar)], shocks)[:, _RUN_IN:]


def ignore_cautions() -> None:
    warnings.simplefilter("ignore", JkunitWarning)
