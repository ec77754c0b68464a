"""The asymptotic biases and variance of Robinson and Velasco (2013, sections 4-5)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import beta, digamma, rgamma

from jkunit._cext.fractional import filter_weights
from jkunit.base.arrays import Floats, Ints
from jkunit.tsa.fractional_filter import convolve_rows


@dataclass(frozen=True)
class TauSums:
    """Sums to each unit's T of tau_t times itself, its derivative and 1 / t."""

    norm: Floats
    slope: Floats
    harmonic: Floats
    information: Floats  # that of the large-T limit, for the leading terms


BiasFormula = Callable[[TauSums], Floats]


def information(differences: Ints) -> Floats:
    """Return T times the sum of t^-2, which tends to the paper's T pi^2 / 6."""
    lags = np.arange(1.0, differences.max() + 1)
    return differences * np.cumsum(lags**-2)[differences - 1]


def exact_sums(d: float, differences: Ints) -> TauSums:
    length = int(differences.max()) + 1
    tau = filter_weights(d - 1, length)
    reciprocals = np.append(0.0, 1 / np.arange(1, length))
    derivative = -convolve_rows(tau[None], reciprocals)[0]  # lemma 4
    norm, slope, harmonic = np.cumsum(tau * [tau, derivative, reciprocals], axis=1)
    return TauSums(
        norm[differences],
        slope[differences],
        harmonic[differences],
        information(differences),
    )


def leading_sums(d: float, differences: Ints) -> TauSums:
    """Keep the leading terms for large T (lemma 2)."""
    logs = np.log(differences)
    if d < 0.5:
        norm = differences ** (1 - 2 * d) * rgamma(1 - d) ** 2 / (1 - 2 * d)
        slope, harmonic = -norm * logs, 0.0
    elif d == 0.5:
        # The sum of log(t) / t is log(T)^2 / 2; the paper misprints this case.
        norm = logs / math.pi
        slope, harmonic = -norm * logs / 2, 0.0
    else:
        norm = np.full_like(logs, 1 / ((2 * d - 1) * beta(d, d)))
        slope = norm * (digamma(2 * d - 1) - digamma(d))
        harmonic = digamma(1) - digamma(d)
    limit = differences * math.pi**2 / 6
    return TauSums(norm, slope, np.full_like(logs, harmonic), limit)


Correction = Literal["none", "full", "simple"]
CORRECTIONS = {"none": None, "full": exact_sums, "simple": leading_sums}


def asymptotic_bias(
    formula: BiasFormula | None, correction: Correction, d: float, differences: Ints
) -> float:
    """Return b_T(d) / T, with units of unequal length weighted by information."""
    tau_sums = CORRECTIONS[correction]
    if tau_sums is None or formula is None:
        return 0.0
    sums = tau_sums(d, differences)
    return float(formula(sums).sum() / sums.information.sum())
