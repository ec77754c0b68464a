"""The autoregression that bootstrap replications are drawn from."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from jkunit._cext.break_sieve import simulate_autoregressions
from jkunit.base.arrays import Floats
from jkunit.base.resampling import run_replications
from jkunit.shift.regimes import VARIANCE_FLOOR, Regimes, scan_breaks
from jkunit.shift.statistics import Statistic
from jkunit.shift.variances import LagRule

RUN_IN = 100
_LARGEST_ROOT = 0.99


def bias_matrix(order: int, n_breaks: int) -> Floats:
    """Return [K, B] of Yamazaki and Kurozumi (2014), Theorem 1 and Remark 3."""
    i, j = np.ogrid[1 : order + 1, : order + 1]
    weight = n_breaks + 1.0 + ((i - j) % 2 == 0)
    matrix = i * (i == j) - weight * ((j < i) & (i <= order - j))
    matrix += weight * ((order - j < i) & (i <= j))
    matrix[:, 0] *= -1
    return matrix


def _stationary(phi: Floats) -> Floats:
    """Shrink all roots by 0.99 as often as it takes to bring them below 0.99."""
    largest = np.abs(np.roots([1.0, *-phi])).max(initial=0.0)
    if largest < _LARGEST_ROOT:
        return phi
    times = np.floor(np.log(largest) / -np.log(_LARGEST_ROOT)) + 2
    return phi * _LARGEST_ROOT ** (times * np.arange(1, len(phi) + 1))


@dataclass(frozen=True)
class Sieve:
    """Coefficients, and centred innovations that have been divided by `scale`."""

    phi: Floats
    innovations: Floats
    scale: float

    def simulate(
        self, generator: np.random.Generator, count: int, length: int
    ) -> Floats:
        shape = count, RUN_IN + length
        picks = generator.integers(len(self.innovations), size=shape, dtype=np.uint32)
        return simulate_autoregressions(self.phi, self.innovations, picks, RUN_IN)


def fit_sieve(fit: Regimes, rule: LagRule) -> Sieve:
    """Fit the residuals of one series, and remove the coefficients' bias."""
    fitted = rule.fit(fit.residuals, fit.n_breaks)
    order = int(fitted.orders[0])
    phi = fitted.coefficients[0, :order]
    innovations = np.convolve(fit.residuals[0], [1.0, *-phi], mode="valid")
    rows = len(innovations)
    scale = max(float(innovations.std()), VARIANCE_FLOOR**0.5)
    if fit.noiseless or scale < 1e-15:  # nothing but rounding to resample
        return Sieve(np.empty(0), ndtri((np.arange(rows) + 0.5) / rows), scale)
    phi = phi + bias_matrix(order, fit.n_breaks) @ np.append(1.0, phi) / rows
    return Sieve(_stationary(phi), (innovations - innovations.mean()) / scale, scale)


def bootstrap_statistic(
    statistic: Statistic, fit: Regimes, first: int, reps: int, seed: int
) -> Floats:
    """Draw the statistic without a break, from a sieve for the residuals of `fit`."""
    sieve = fit_sieve(fit, statistic.estimator.rule)

    def simulate(generator: np.random.Generator, count: int) -> Floats:
        series = sieve.simulate(generator, count, fit.length)
        return statistic.value(scan_breaks(series, first))

    return run_replications(simulate, reps, seed, RUN_IN + fit.length)
