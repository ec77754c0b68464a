"""The two statistics, for the user's series and its replications alike."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from jkunit._cext.zivot_andrews import t_statistics
from jkunit.base.arrays import Floats, Ints
from jkunit.base.saving import saveable
from jkunit.data.series import Sample
from jkunit.tsa.blocks import default_max_order
from jkunit.tsa.segments import to_unit_scale
from jkunit.unitroot.estimate import estimate
from jkunit.unitroot.statistic import ORDER, ADFDesign, kernel_for, statistics
from jkunit.unitroot.with_break.detrending import BrokenTrend, TrendFit
from jkunit.unitroot.with_break.specification import BreakSpec, zivot_andrews_dates

StatisticName = Literal["gls", "zivot_andrews"]

_ROUNDING = 1e-13  # of the largest value
_MOST_PATH_OBSERVATIONS = 30_000_000  # the dates times the length


class Working(NamedTuple):
    """A series as the kernels take it: less its first value, and at unit scale."""

    values: Floats
    origin: float
    scale: float

    @classmethod
    def of(cls, sample: Sample) -> "Working":
        (values,), scale = to_unit_scale(sample.values)
        return cls(values - values[0], float(sample.values[0]), scale)


@saveable("RootBreakStatistic")
@dataclass(frozen=True)
class Statistic:
    name: StatisticName
    shape: BrokenTrend
    lag_choice: ADFDesign  # for "gls", the test regression too

    def on_series(self, series: Floats) -> Floats:
        """Repeat the search for the date and the choice of lags on each row."""
        if self.name == "gls":
            return _dickey_fuller(self.lag_choice, self.shape.detrend(series)[0])
        orders = kernel_for(self.lag_choice).on_series(series)[:, ORDER]
        return self._zivot_andrews(series, orders.astype(np.intp)).min(axis=1)

    def path(self, values: Floats, order: int, fit: TrendFit) -> tuple[Ints, Floats]:
        """Return the dates, and the statistic at each with the same lags and GLS."""
        shape = self.shape
        dates = np.arange(shape.first, shape.last + 1)
        if self.name == "zivot_andrews":
            (path,) = self._zivot_andrews(values[None], np.array([order], np.intp))
            return dates[np.isfinite(path)], path[np.isfinite(path)]
        # Each date costs a regression, so a very long series has only some of them.
        stride = -(-len(dates) * shape.length // _MOST_PATH_OBSERVATIONS)
        dates = dates[(dates - fit.date) % stride == 0]
        fixed = replace(self.lag_choice, rule="fixed", max_order=order)
        rows = (shape.residuals_at(values, fit.root, date)[None] for date in dates)
        return dates, np.concatenate([_dickey_fuller(fixed, row) for row in rows])

    def _zivot_andrews(self, series: Floats, orders: Ints) -> Floats:
        shape = self.shape
        dates = shape.first, shape.last
        return t_statistics(series, orders, *dates, shape.step, shape.ramp)


def _dickey_fuller(design: ADFDesign, series: Floats) -> Floats:
    rows = kernel_for(design).on_series(series)
    return statistics(design, rows, series.shape[1])[:, 1]


@saveable("RootBreakEstimate")
@dataclass(frozen=True)
class Observed:
    statistic: Statistic
    stat: float
    date: int
    order: int


def observe(sample: Sample, spec: BreakSpec, name: StatisticName) -> Observed:
    """Compute the statistic, or say why the sample has none."""
    values = Working.of(sample).values
    fit = spec.shape.fit(values)
    if np.abs(fit.residuals).max() < _ROUNDING * np.sqrt(len(values)):
        raise ValueError(
            f"'{sample.name}' is an exact straight line, or two of them. With no noise "
            "there is nothing to test. Check that this is the right column, and not a "
            "date, a counter or a dummy."
        )
    choice = spec.lag_choice
    if choice.given_order is None:
        choice = replace(choice, max_lags=_default_max_lags(spec, name))
    if name == "gls":
        detrended = replace(sample, observations=fit.residuals)
        test = estimate(detrended, replace(choice, trend="n"), "ols")
        statistic = Statistic(name, spec.shape, test.design)
        return Observed(statistic, test.stat, fit.date, test.order)
    test = estimate(replace(sample, observations=values), choice, "ols")
    statistic = Statistic(name, zivot_andrews_dates(spec), test.design)
    _check_room_before_break(spec, test.design.max_order)
    dates, path = statistic.path(values, test.order, fit)
    return Observed(statistic, float(path.min()), int(dates[path.argmin()]), test.order)


def usual_max_lags(length: int) -> int:
    """Two thirds of Schwert's rule: a long lag, chosen by chance, costs much power."""
    return -(-2 * default_max_order(length, 0) // 3)


def _default_max_lags(spec: BreakSpec, name: StatisticName) -> int:
    length = spec.shape.length
    if name == "gls":
        return usual_max_lags(length)
    return max(0, min(default_max_order(length, 0), _lags_before_break(spec)))


def _lags_before_break(spec: BreakSpec) -> int:
    """The old regime must keep a regression row for each of its terms."""
    return zivot_andrews_dates(spec).last - 2 - spec.shape.ramp


def _check_room_before_break(spec: BreakSpec, order: int) -> None:
    most = _lags_before_break(spec)
    if order > most:
        option = "max_lags" if spec.lag_choice.lags is None else "lags"
        raise ValueError(
            f"{option}={order} uses up the {spec.shape.last} observations before the "
            f'break. Pass {option}={most} or less, or use statistic="gls".'
        )
