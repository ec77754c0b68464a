"""The autoregression that bootstrap replications are drawn from."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from jkunit._cext.break_sieve import simulate_autoregressions
from jkunit._cext.unit_root import Statistic
from jkunit.base.arrays import Floats
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.long_run_variance import LagRule
from jkunit.tsa.roots import shrink_roots
from jkunit.tsa.segments import VARIANCE_FLOOR, Regimes
from jkunit.tsa.terms import Terms

RUN_IN = 100
_LARGEST_ROOT = 0.99
_CHOSEN_ORDER = 3  # its column in the unit-root kernel's rows


@dataclass(frozen=True)
class Sieve:
    """A stationary autoregression, for a series or for the steps of a unit root."""

    coefficients: Floats
    innovations: Floats  # divided by `scale`, so that their mean square is one
    scale: float
    start: float = 0.0  # the level that a unit root sets out from, over `scale`

    def resampled(
        self, generator: np.random.Generator, count: int, length: int
    ) -> Floats:
        """Draw a stationary series in each row, with innovations picked at random."""
        shape = count, RUN_IN + length
        picks = generator.integers(len(self.innovations), size=shape, dtype=np.uint32)
        return simulate_autoregressions(
            self.coefficients, self.innovations, picks, RUN_IN
        )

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


def stationary_sieve(fit: Regimes, rule: LagRule) -> Sieve:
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
    phi = shrink_roots(phi, _LARGEST_ROOT, stepwise=True)
    return Sieve(phi, (innovations - innovations.mean()) / scale, scale)


def unit_root_sieve(values: Floats, terms: Terms, max_order: int) -> Sieve:
    """Fit the steps of a series, with an innovation for each observation.

    MAIC sets the order, as it alone picks enough lags for a negative MA term.
    """
    chooser = Statistic(terms.powers, False, "maic", max_order)
    order = int(chooser.observe(values)[0, _CHOSEN_ORDER])
    regression = LagRegression(chooser.detrend(values), order, Terms("n"))
    residuals = regression.working_residuals(regression.slopes)
    size = np.sqrt(np.mean(residuals**2)) or 1.0
    # The first rows have no residual, and their neighbours have the nearest variance.
    residuals = np.concatenate([residuals[: order + 1], residuals]) / size
    scale = size / regression.scale
    short_run = shrink_roots(regression.slopes[1:], _LARGEST_ROOT)
    return Sieve(short_run, residuals, scale, 0.0 if terms.count else values[0] / scale)
