"""The KPSS statistic of one series, and its replications under stationarity."""

import math
from dataclasses import dataclass

import numpy as np

from jkunit._cext.kpss import kpss_statistics
from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import run_replications
from jkunit.bootstrap.sieve import RUN_IN, Sieve, wild_sieve
from jkunit.tsa.long_run_variance import LagRule
from jkunit.tsa.segments import to_unit_scale
from jkunit.tsa.terms import Terms

LEAST_LENGTH = 10
MOST_PERSISTENCE = 0.99  # the sieve allows no larger root


def default_lags(length: int) -> int:
    """The shorter rule of Kwiatkowski, Phillips, Schmidt and Shin (1992)."""
    return math.floor(4 * (length / 100) ** 0.25)


def default_persistence(length: int) -> float:
    """It nears one slowly enough for the test to find a unit root in the end."""
    return min(1 - 1.5 / math.sqrt(length), MOST_PERSISTENCE)


def sieve_orders(length: int) -> LagRule:
    return LagRule(1, min(4, length // 5))


@dataclass(frozen=True)
class Detrended:
    """A series around its least-squares mean or trend."""

    terms: Terms
    params: Floats
    residuals: Floats  # divided by `scale`, so that the largest is near one
    scale: float

    def statistic(self, lags: int) -> float:
        return float(kpss_statistics(self.residuals[None], self.terms.powers, lags)[0])

    def sieve(self, most_persistence: float = MOST_PERSISTENCE) -> Sieve:
        return wild_sieve(
            self.residuals,
            sieve_orders(len(self.residuals)),
            more_terms=self.terms.powers - 1,
            most_persistence=most_persistence,
        )

    def draws(self, lags: int, most_persistence: float, reps: int, seed: int) -> Floats:
        sieve, powers = self.sieve(most_persistence), self.terms.powers

        def simulate(generator: np.random.Generator, count: int) -> Floats:
            return kpss_statistics(sieve.wild(generator, count), powers, lags)

        return run_replications(simulate, reps, seed, RUN_IN + len(self.residuals))

    def covariance(self) -> Floats:
        """Return that of `params`, from the sieve's long-run variance."""
        sieve, n = self.sieve(), float(len(self.residuals))
        deviation = self.scale * sieve.scale / (1 - sieve.coefficients.sum())
        inverse = [[n - 1]]  # of the terms' cross-products, times n (n - 1)
        if self.terms.powers == 2:
            inverse = [[4 * n + 2, -6], [-6, 12 / (n + 1)]]
        return deviation**2 / (n * (n - 1)) * np.array(inverse)


def detrend(values: Floats, terms: Terms) -> Detrended:
    # Measured from the first value, so that a high level costs no digits.
    (rest,), size = to_unit_scale(values - values[0])
    time = np.arange(len(rest)) - (len(rest) - 1) / 2
    mean = rest.mean()
    slope = time @ rest / (time @ time) if terms.powers == 2 else 0.0
    (residuals,), spread = to_unit_scale(rest - mean - slope * time)
    constant = values[0] + size * (mean + slope * (time[0] - 1))
    params = np.array([constant, size * slope])[: terms.powers]
    return Detrended(terms, params, residuals, size * spread)
