"""The plots of a regression with breaks, and of the test for one."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from jkunit.base.arrays import Floats
from jkunit.breaks.plot import StatisticPath, draw_dates, draw_path
from jkunit.breaks.regression.report import RegimesReport
from jkunit.breaks.report import count_of_breaks
from jkunit.output.plotting import make_axes, plain, time_axis


def _draw_fit(ax: Any, regimes: RegimesReport, fitted: Floats) -> None:
    time = time_axis(ax, regimes.dates.labels)
    series = regimes.sample.values[regimes.spec.held_back :]
    ax.plot(time, series, color="C0", linewidth=1, label="Series")
    for start, stop in pairwise(regimes.dates.edges):
        rows, label = slice(start, stop), None if start else "Fit"
        ax.plot(time[rows], fitted[rows], color="black", linewidth=1, label=label)
    ax.set_ylabel(plain(regimes.sample.name))
    draw_dates(ax, regimes.dates)


def plot_test(
    ax: Any,
    regimes: RegimesReport,
    fitted: Floats,
    pvalue: float,
    path: Callable[[], StatisticPath],
) -> Any:
    dates, known = regimes.dates, regimes.estimates.known
    top, *below = make_axes(ax, 1 if known else 2, sharex=True)
    _draw_fit(top, regimes, fitted)
    opening = "Break in the regression after"
    if pvalue > dates.alpha:
        opening = "No significant break" + (
            " after" if known else "; the best candidate is"
        )
    top.set_title(f"{opening} {plain(dates.text(dates.counts[0]))}")
    for axes in below:
        draw_path(axes, path(), dates)
    return top.figure


def plot_breaks(ax: Any, regimes: RegimesReport, fitted: Floats) -> Any:
    (ax,) = make_axes(ax)
    _draw_fit(ax, regimes, fitted)
    count = count_of_breaks(len(regimes.dates.counts))
    ax.set_title(f"{count.capitalize()} in the regression")
    return ax.figure
