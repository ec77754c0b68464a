"""The KPSS statistic of one series, and its replications under stationarity."""

import math

import numpy as np

from jkunit._cext.kpss import kpss_statistics
from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import run_replications
from jkunit.bootstrap.sieve import RUN_IN, Sieve, wild_sieve
from jkunit.tsa.detrending import Detrended
from jkunit.tsa.long_run_variance import LagRule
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
    """Four lags suit 100 observations. A longer series can show a longer cycle."""
    return LagRule(1, min(length // 5, max(4, length // 25), 12))


def kpss(series: Detrended, lags: int) -> float:
    return float(kpss_statistics(series.residuals[None], len(series.params), lags)[0])


def fit_sieve(series: Detrended, most_persistence: float = MOST_PERSISTENCE) -> Sieve:
    return wild_sieve(
        series.residuals,
        sieve_orders(len(series.residuals)),
        more_terms=len(series.params) - 1,
        most_persistence=most_persistence,
    )


def null_draws(sieve: Sieve, terms: Terms, lags: int, reps: int, seed: int) -> Floats:
    def simulate(generator: np.random.Generator, count: int) -> Floats:
        return kpss_statistics(sieve.wild(generator, count), terms.powers, lags)

    return run_replications(simulate, reps, seed, RUN_IN + len(sieve.innovations))


def terms_covariance(series: Detrended, terms: Terms) -> Floats:
    """Return that of the least-squares terms under the sieve, date by date."""
    sieve, columns = fit_sieve(series), terms.values(0, len(series.residuals))
    deviation = series.scale * sieve.scale / (1 - sieve.coefficients.sum())
    influence = np.linalg.pinv(columns) * (deviation * sieve.innovations)
    return influence @ influence.T
