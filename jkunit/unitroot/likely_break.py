"""Tell whether a break may be why a unit root was not rejected."""

from jkunit.data.series import Sample
from jkunit.tsa.specification_tests import (
    find_instability,
    is_testable,
    pilot_regression,
)
from jkunit.tsa.terms import Terms

# The share of the stability check's critical value that one random walk in 25 passes
# at 100 observations, and one in 14 at 200.
_LIKELY_BREAK = 0.7


def likely_break(sample: Sample, terms: Terms, lags: int) -> int:
    """Count the observations before it, or return 0. The stability check asks more."""
    pilot = pilot_regression(sample.values, terms, None, lags)
    if not is_testable(pilot):
        return 0
    stat, critical_value, after = find_instability(pilot)
    return after if stat > _LIKELY_BREAK * critical_value else 0
