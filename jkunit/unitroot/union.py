"""The union of the jackknifed GLS test and the classical one.

GLS detrending has the more power when a series starts near its mean, and none when
it starts far away. The union rejects if either does (Harvey, Leybourne and Taylor
2009).
"""

from dataclasses import replace

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import critical_value
from jkunit.unitroot.null import limit_draws
from jkunit.unitroot.statistic import ADFDesign

# By the number of deterministic terms (MacKinnon 2010).
_CLASSICAL_5_PERCENT = (-1.94, -2.86, -3.41)
# The 5% points of `limit_draws` for the default methods, by m. A constant leaves the
# limit as it is with no terms.
_WITHOUT_TREND = {
    ("ols", 0): -1.95,
    ("bias_optimal", 2): -1.92,
    ("bias_optimal", 3): -1.65,
    ("bias_optimal", 4): -1.55,
}
_WITH_TREND = {
    ("ols", 0): -2.86,
    ("intercept", 2): -2.54,
    ("intercept", 3): -2.41,
    ("intercept", 4): -2.32,
}


def gls_limit(design: ADFDesign) -> float:
    """Return the 5% point of the GLS statistic in long series."""
    known = _WITH_TREND if design.terms == 2 else _WITHOUT_TREND
    return known.get((design.method, design.m)) or critical_value(
        limit_draws(replace(design, union=False))[:, 0], 0.05, "lower"
    )


def union_statistic(design: ADFDesign, statistics: Floats) -> Floats:
    """Take the lower of the two, once they are scaled to one 5% point."""
    ratio = gls_limit(design) / _CLASSICAL_5_PERCENT[design.terms]
    return np.minimum(statistics[..., 0], ratio * statistics[..., 2])
