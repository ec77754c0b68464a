"""The autoregression that bootstrap replications are drawn from."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtri

from jkunit._cext.break_sieve import simulate_autoregressions, simulate_wild
from jkunit._cext.unit_root import ADFStatistic
from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import random_bits
from jkunit.tsa.lag_order import penalty
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.long_run_variance import LagRule
from jkunit.tsa.roots import shrink_roots
from jkunit.tsa.segments import VARIANCE_FLOOR, Regimes
from jkunit.tsa.terms import Terms

RUN_IN = 100
_LARGEST_ROOT = 0.99
_THETA_MARGIN, _LARGEST_THETA = 3.5, 0.9
_THETA_SHARES = (0.25, 0.45, 0.62, 0.77, 0.9, 1.0)  # of the largest that is allowed
_ROUNDING = 1e-15  # innovations below this are no noise to draw from
_CHOSEN_ORDER = 3  # its column in the unit-root kernel's rows


@dataclass(frozen=True)
class Sieve:
    """A stationary autoregression, for a series or for the steps of a unit root."""

    coefficients: Floats
    innovations: Floats  # divided by `scale`, so that their mean square is one
    scale: float
    start: float = 0.0  # the level that a unit root sets out from, over `scale`
    moving_average: float = 0.0  # the weight of the last innovation, in `wild` alone

    def resampled(
        self, generator: np.random.Generator, count: int, length: int
    ) -> Floats:
        """Draw a stationary series in each row, with innovations picked at random."""
        shape = count, RUN_IN + length
        picks = generator.integers(len(self.innovations), size=shape, dtype=np.uint32)
        return simulate_autoregressions(
            self.coefficients, self.innovations, picks, RUN_IN
        )

    def wild(self, generator: np.random.Generator, count: int) -> Floats:
        """Draw a stationary series in each row, with random signs on the innovations.

        Each stays at its date, so the series keep the data's changes in variance.
        """
        first_tenth = self.innovations[: max(len(self.innovations) // 10, 5)]
        shocks = np.concatenate([np.resize(first_tenth, RUN_IN), self.innovations])
        bits = random_bits(generator, count, len(shocks))
        return simulate_wild(
            self.coefficients, self.moving_average, shocks, bits, count, RUN_IN
        )

    def shortened(self, length: int) -> "Sieve":
        """Merge neighbouring innovations into `length`, keeping their variances."""
        if length >= len(self.innovations):
            return self
        edges = np.arange(length + 1) * len(self.innovations) // length
        squares = np.add.reduceat(self.innovations**2, edges[:-1]) / np.diff(edges)
        return replace(self, innovations=np.sqrt(squares))

    @property
    def integrated(self) -> tuple[Floats, Floats, Floats]:
        """The slopes, first levels and shocks of its sum, as the kernels take them."""
        slopes = np.append(0.0, self.coefficients)
        return slopes, np.full(len(slopes), self.start), self.innovations


def bias_matrix(order: int, n_breaks: int) -> Floats:
    """Return [K, B] of Yamazaki and Kurozumi (2014), Theorem 1 and Remark 3."""
    i, j = np.ogrid[1 : order + 1, : order + 1]
    weight = n_breaks + 1.0 + ((i - j) % 2 == 0)
    matrix = i * (i == j) - weight * ((j < i) & (i <= order - j))
    matrix += weight * ((order - j < i) & (i <= j))
    matrix[:, 0] *= -1
    return matrix


def _fit_without_bias(
    residuals: Floats, rule: LagRule, n_breaks: int
) -> tuple[Floats, Floats]:
    """Return the corrected coefficients, and the innovations of least squares."""
    fitted = rule.fit(np.ascontiguousarray(residuals)[None], n_breaks)
    order = int(fitted.orders[0])
    phi = fitted.coefficients[0, :order]
    innovations = np.convolve(residuals, [1.0, *-phi], mode="valid")
    bias = bias_matrix(order, n_breaks) @ np.append(1.0, phi) / len(innovations)
    return phi + bias, innovations


def stationary_sieve(fit: Regimes, rule: LagRule) -> Sieve:
    """Fit the residuals of one series, for `Sieve.resampled`."""
    phi, innovations = _fit_without_bias(fit.residuals[0], rule, fit.n_breaks)
    scale = max(float(innovations.std()), VARIANCE_FLOOR**0.5)
    if fit.noiseless or scale < _ROUNDING:
        rows = len(innovations)
        return Sieve(np.empty(0), ndtri((np.arange(rows) + 0.5) / rows), scale)
    phi = shrink_roots(phi, _LARGEST_ROOT, stepwise=True)
    return Sieve(phi, (innovations - innovations.mean()) / scale, scale)


def shrunk_residuals(broken: Floats, null: Floats, wald: float, doubt: float) -> Floats:
    """Remove a clear break from the residuals, and leave a doubtful one in.

    The search for a break takes the slowest swing out of the `broken` residuals, which
    then understate the persistence; a real break makes the `null` ones overstate it.
    What is left of the break has a Wald statistic of at most `doubt`.
    """
    if wald <= doubt:
        return null
    return broken + math.sqrt(doubt / wald) * (null - broken)


def wild_sieve(
    residuals: Floats,
    rule: LagRule,
    *,
    more_terms: int = 0,
    most_persistence: float = 1.0,
) -> Sieve:
    """Fit the residuals of a series at unit scale, for `Sieve.wild`.

    The bias removed is that of a constant and `more_terms` trends or breaks. The sum
    of the coefficients is then cut to `most_persistence`.
    """
    phi, innovations = _fit_without_bias(residuals, rule, more_terms)
    # The first rows have none, and their neighbours have the nearest variance.
    innovations = np.concatenate([innovations[: len(phi)], innovations])
    scale = math.sqrt(max(float(np.mean(innovations**2)), VARIANCE_FLOOR))
    if scale < _ROUNDING:
        return Sieve(np.empty(0), np.ones(len(residuals)), scale)
    phi[:1] -= max(phi.sum() - most_persistence, 0.0)
    return Sieve(shrink_roots(phi, _LARGEST_ROOT), innovations / scale, scale)


def wild_arma_sieve(residuals: Floats, rule: LagRule, *, more_terms: int = 0) -> Sieve:
    """Return `wild_sieve`, or an ARMA(1, 1) if that fits better and is more persistent.

    A slow swing under noise, as in inflation, takes more lags than a short sample can
    bear. The moving-average term stays well short of -1, where it would imitate the
    part of a break that is left in the residuals.
    """
    sieve = wild_sieve(residuals, rule, more_terms=more_terms)
    length, first = len(residuals), max(rule.highest, 1)
    if rule.lowest == rule.highest or sieve.scale < _ROUNDING:
        return sieve

    def fit(theta: float) -> tuple[float, float, float, Floats]:
        summed = lfilter([1.0], [1.0, -theta], residuals)
        root = float(summed[1:] @ summed[:-1] / (summed[:-1] @ summed[:-1] + 1e-300))
        errors = summed[1:] - root * summed[:-1]
        return float(np.mean(errors[first - 1 :] ** 2)), theta, root, errors

    most = min(1 - _THETA_MARGIN / math.sqrt(length), _LARGEST_THETA)
    variance, theta, root, errors = min(
        (fit(most * share) for share in _THETA_SHARES), key=lambda found: found[0]
    )
    rival = np.mean(sieve.innovations[first:] ** 2) * sieve.scale**2
    saving = (len(sieve.coefficients) - 2) * penalty(rule.ic, length) / length
    root += (1 + 3 * root + more_terms * (1 + root)) / length  # the bias of an AR(1)
    root = min(root, _LARGEST_ROOT)
    persistence = (root - theta) / (1 - theta)
    if variance >= rival * math.exp(saving) or variance < _ROUNDING**2:
        return sieve
    if persistence <= max(sieve.coefficients.sum(), 0.0):
        return sieve
    errors = np.append(errors[0], errors)
    scale = math.sqrt(np.mean(errors**2))
    return Sieve(np.array([root]), errors / scale, scale, moving_average=-theta)


def unit_root_sieve(values: Floats, terms: Terms, max_order: int) -> Sieve:
    """Fit the steps of a series, with an innovation for each observation.

    MAIC sets the order, as it alone picks enough lags for a negative MA term.
    """
    chooser = ADFStatistic(terms.powers, False, "maic", max_order)
    order = int(chooser.observe(values)[0, _CHOSEN_ORDER])
    regression = LagRegression(chooser.detrend(values), order, Terms("n"))
    return sieve_of_steps(regression, 0.0 if terms.count else values[0])


def sieve_of_steps(regression: LagRegression, start: float) -> Sieve:
    """Keep a Dickey-Fuller regression's short run and residuals, and drop its level."""
    residuals = regression.working_residuals(regression.slopes)
    size = np.sqrt(np.mean(residuals**2)) or 1.0
    # The first rows have no residual, and their neighbours have the nearest variance.
    residuals = np.concatenate([residuals[: regression.order + 1], residuals]) / size
    scale = size / regression.scale
    short_run = shrink_roots(regression.slopes[1:], _LARGEST_ROOT)
    return Sieve(short_run, residuals, scale, start / scale)
