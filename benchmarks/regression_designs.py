"""The regressions that the validity benchmark of RegressionBreakTest draws from."""

from dataclasses import dataclass
from typing import Any
from zlib import crc32

import numpy as np
from scipy.signal import lfilter

_RUN_IN = 200
OWN_LAG = 0.5
REGRESSORS = ("trend", "AR 0.8 regressor", "random-walk regressor", "own lag")
# The autoregressive and moving-average coefficient of each kind of error.
ERRORS = {
    "iid": (0.0, 0.0),
    "AR 0.5": (0.5, 0.0),
    "AR 0.8": (0.8, 0.0),
    "AR 0.95": (0.95, 0.0),
    "ARMA 0.9, -0.6": (0.9, -0.6),
    "MA -0.5": (0.0, -0.5),
    "s.d. falls to a third": (0.0, 0.0),
    "s.d. triples late": (0.0, 0.0),
    "s.d. follows the regressor": (0.0, 0.0),
}


@dataclass(frozen=True)
class Draw:
    y: np.ndarray
    x: np.ndarray | None
    options: dict[str, Any]
    truth: np.ndarray  # the constant and the slope, in a row for each regime


@dataclass(frozen=True)
class Regression:
    """A constant and one more term, whose slope rises by `change` at mid-sample.

    `change` is in standard deviations of the innovations, per standard deviation of
    the term. For an own lag it is the constant that rises.
    """

    regressor: str
    errors: str
    length: int = 100
    change: float = 0.0

    @property
    def date(self) -> int:
        return self.length // 2

    def draw(self, sample: int) -> Draw:
        key = crc32(f"{self.regressor}, {self.errors}".encode())
        generator = np.random.default_rng([key, self.length, sample])
        steps, shocks = generator.standard_normal((2, _RUN_IN + self.length))
        time = np.arange(1.0 - _RUN_IN, self.length + 1)
        x = {
            "trend": time,
            "random-walk regressor": np.cumsum(steps * (time > 0)),
        }.get(self.regressor, lfilter([1], [1, -0.8], steps))
        spread, after = x[_RUN_IN:].std(), time > self.date
        shocks *= {
            "s.d. falls to a third": np.where(after, 1 / 3, 1),
            "s.d. triples late": np.where(time > 0.8 * self.length, 3, 1),
            "s.d. follows the regressor": np.abs(x) / spread,
        }.get(self.errors, 1)
        ar, ma = ERRORS[self.errors]
        errors = lfilter([1, ma], [1, -ar], shocks)
        if self.regressor == "own lag":
            y = lfilter([1], [1, -OWN_LAG], errors + self.change * after)
            truth = np.array([[0, OWN_LAG], [self.change, OWN_LAG]])
            return Draw(y[_RUN_IN - 1 :], None, {"lags": 1}, truth)
        # The two lines cross at the mean of the term.
        slope, centre = self.change / spread, x[_RUN_IN:].mean()
        y = (errors + slope * (x - centre) * after)[_RUN_IN:]
        truth = np.array([[0, 0], [-slope * centre, slope]])
        if self.regressor == "trend":
            return Draw(y, None, {"trend": "ct"}, truth)
        return Draw(y, x[_RUN_IN:], {}, truth)
