"""What the user asked UnitRootBreakTest for, and what a sample allows."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, get_args

from jkunit.base.options import check_choice
from jkunit.base.saving import saveable
from jkunit.core.known_date import count_through
from jkunit.core.trimming import length_for_trim
from jkunit.data.series import Sample
from jkunit.tsa.segments import shortest_regime
from jkunit.unitroot.specification import ADFSpec
from jkunit.unitroot.with_break.detrending import BreakShift, BreakTrend, BrokenTrend

SHORTEST_SERIES = 20
LONGEST_SERIES = 100_000
SHORTEST_REGIME = 3
# In a regime with a smaller share, rounding cannot tell the ramp from the trend.
_MOST_LENGTH_PER_REGIME = 1000
_TERM_NAMES = ("const", "trend", "level_shift", "slope_shift")
_ROWS_BEYOND_LAGS = 12  # for the level, four deterministic terms and a few to spare


@saveable("RootBreakSpec")
@dataclass(frozen=True)
class BreakSpec:
    shape: BrokenTrend
    lag_choice: ADFSpec
    trim: float | None  # None if the date is known

    @property
    def known_date(self) -> bool:
        return self.trim is None

    @property
    def term_names(self) -> list[str]:
        return list(compress(_TERM_NAMES, self.shape.used))

    @property
    def untrimmed(self) -> "BreakSpec":
        """The same, over all dates that can be searched."""
        shortest = shortest_allowed(self.shape.length)
        shape = replace(self.shape, first=shortest, last=self.shape.length - shortest)
        return replace(self, shape=shape, trim=shortest)

    def param_names(self, order: int, *, with_terms: bool) -> list[str]:
        slopes = replace(self.lag_choice, trend="n").param_names(order)
        return slopes + self.term_names * with_terms


def check_terms(trend: Any, shift: Any) -> tuple[BreakTrend, BreakShift]:
    trend = check_choice("trend", trend, get_args(BreakTrend))
    if shift is None:
        return trend, "level" if trend == "c" else "both"
    shift = check_choice("shift", shift, get_args(BreakShift))
    if trend == "c" and shift != "level":
        raise ValueError(
            f'shift={shift!r} changes the slope of a trend, but trend="c" has none. '
            'Pass trend="ct", or shift="level".'
        )
    return trend, shift


def least_length(lag_choice: ADFSpec, trim: float | None) -> tuple[int, str]:
    """Return the fewest observations, and the option that would lower that."""
    needs = [
        (SHORTEST_SERIES, "Use a longer series."),
        (2 * (lag_choice.given_order or 0) + _ROWS_BEYOND_LAGS, lag_choice.advice),
    ]
    if trim is not None:
        needs.append(length_for_trim(trim, SHORTEST_REGIME))
    return max(needs, key=lambda need: need[0])


def shortest_allowed(length: int) -> int:
    return max(SHORTEST_REGIME, length // _MOST_LENGTH_PER_REGIME)


def settle_dates(
    sample: Sample, trend: BreakTrend, shift: BreakShift, at: Any, trim: float
) -> BrokenTrend:
    length = len(sample)
    if length > LONGEST_SERIES:
        raise ValueError(
            f"'{sample.name}' has {length:,} observations, past the limit of "
            f"{LONGEST_SERIES:,} for UnitRootBreakTest. Average it over longer "
            "periods, or test a stretch of it."
        )
    fewest = shortest_allowed(length)
    shortest = shortest_regime(length, trim)
    shape = BrokenTrend(trend, shift, length, shortest, length - shortest)
    if at is not None:
        return shape.at(count_through(sample, at, fewest, fewest))
    if shortest < fewest:
        raise ValueError(
            f"trim={trim!r} is too small: each regime of '{sample.name}' needs at "
            f"least {fewest} observations. Pass trim={fewest} or more."
        )
    return shape


def zivot_andrews_dates(spec: BreakSpec) -> BrokenTrend:
    """Leave out the one date that statsmodels and arch do, so as to equal them."""
    shape = spec.shape
    if spec.known_date:
        return shape
    if shape.step:
        return replace(shape, first=shape.first + 1)
    return replace(shape, last=shape.last - 1)
