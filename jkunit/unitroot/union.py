"""The union of the jackknifed GLS test and the classical one.

GLS detrending has the more power when a series starts near its mean, and none when
it starts far away. The union rejects if either does (Harvey, Leybourne and Taylor
2009).
"""

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import critical_value
from jkunit.tsa.terms import TRENDS, Terms
from jkunit.unitroot.null import limit_draws
from jkunit.unitroot.statistic import ADFDesign, without_union
from jkunit.unitroot.weighted import volatility_falls, weighted_statistic

# By the number of deterministic terms (MacKinnon 2010).
_CLASSICAL_5_PERCENT = (-1.94, -2.86, -3.41)
_CLASSICAL_1_PERCENT = (-2.57, -3.43, -3.96)
# Bootstrap critical values lie up to this far below the limit. Wider margins add more
# false rejections, under a negative MA term, than true ones.
_MARGINS = (2.0, 2.0, 1.25)
_ARRIVED = 0.1  # the share of a far start that may be left after a quarter of the rows
_WEIGHTING_MARGIN = 0.3  # estimated weights lag behind a sudden fall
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
        limit_draws(without_union(design))[:, 0], 0.05, "lower"
    )


def classical_shift(design: ADFDesign) -> float:
    """Return what gives the classical statistic the 5% point of the GLS one.

    Their lower tails are about equally wide. A ratio would narrow the classical one's,
    and leave it a fraction of its share of the rejections.
    """
    return gls_limit(design) - _CLASSICAL_5_PERCENT[design.terms]


def union_statistic(design: ADFDesign, statistics: Floats) -> Floats:
    """Reduce the columns of `statistic.statistics` to the lower of the two."""
    return np.minimum(statistics[..., 0], statistics[..., 2] + classical_shift(design))


def needs_union(
    design: ADFDesign, values: Floats, gls: float, classical: float, order: int
) -> bool:
    """Tell whether the classical test is decisive where the GLS one may well fail.

    Slowing growth and falling volatility both mislead it, so they are ruled out.
    """
    if not classical < _CLASSICAL_1_PERCENT[design.terms]:
        return False
    safe = gls_limit(design) - _MARGINS[design.terms]
    if gls <= max(classical + classical_shift(design), safe):
        return False
    terms = Terms(TRENDS[design.terms])
    if not _arrives(values, terms):
        return False
    if not volatility_falls(values):
        return True
    stat = weighted_statistic(values, terms, order)
    return stat < _CLASSICAL_1_PERCENT[design.terms] - _WEIGHTING_MARGIN


def _arrives(values: Floats, terms: Terms) -> bool:
    """Tell whether the first half reaches the mean or trend of the second.

    Growth that slows, as that of a log price level does, looks like a pull towards a
    mean, but one that the series never gets to.
    """
    half = len(values) // 2
    scaled = values / np.abs(values).max()
    columns = np.vander(np.linspace(-3, 1, len(values)), terms.powers)
    slopes = np.linalg.lstsq(columns[half:], scaled[half:], rcond=None)[0]
    gaps = scaled[:half] - columns[:half] @ slopes
    nearest = np.abs(gaps[: half // 2 + 1]).min()
    return bool(gaps.min() <= 0 <= gaps.max() or nearest < _ARRIVED * abs(gaps[0]))
