"""The plots of a mean that shifts, and of the test for it."""

from typing import Any

import numpy as np

from jkunit.base.messages import format_label
from jkunit.breaks.mean_shift.report import count_of_breaks
from jkunit.output.plotting import make_axes, plain, time_axis
from jkunit.output.summary import format_level


def _draw_regimes(results: Any, ax: Any, alpha: float) -> None:
    sample, edges = results._sample, results._edges
    time = time_axis(ax, sample.labels)
    ax.plot(time, sample.values, color="C0", linewidth=1, label="Series")
    for j, mean in enumerate(results._mean.means):
        ends = time[[edges[j], edges[j + 1] - 1]]
        ax.plot(ends, [mean, mean], color="black", label=None if j else "Mean")
    for j, (first, last) in enumerate(results._break_intervals(alpha)):
        date, interval = "Break date", f"{format_level(alpha)} interval"
        line = time[edges[j + 1] - 1]
        ax.axvline(line, color="C1", linewidth=1, label=None if j else date)
        span = time[first - 1], time[last - 1]
        ax.axvspan(*span, color="C1", alpha=0.2, lw=0, label=None if j else interval)
    ax.set_ylabel(plain(sample.name))
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.15 * (high - low))  # room for the legend
    ax.legend(loc="upper right", ncols=4, fontsize="small", framealpha=1)


def _draw_path(results: Any, ax: Any, alpha: float) -> None:
    statistic = results._statistic
    null = results._null if statistic.is_maximum else results._wald_null
    null.check_level(alpha)
    time = time_axis(ax, results._sample.labels)[results._candidates]
    ax.plot(time, results._path, color="C0", label="Statistic at each date")
    label = f"{100 * alpha:g}% critical value of the maximum"
    critical = null.critical_value(alpha)
    ax.axhline(critical, color="C3", linestyle="--", label=label)
    ax.set_ylabel(f"{statistic.path_title} statistic")
    ax.set_ylim(0, 1.25 * max(critical, np.max(results._path)))
    ax.legend(loc="upper right", ncols=2, fontsize="small", framealpha=1)


def plot_test(results: Any, ax: Any, alpha: float) -> Any:
    top, *below = make_axes(ax, 2, sharex=True)
    _draw_regimes(results, top, alpha)
    date = plain(format_label(results.break_date))
    if results.pvalue <= alpha:
        top.set_title(f"Shift in mean after {date}")
    else:
        top.set_title(f"No significant shift in mean; the best candidate is {date}")
    for axes in below:
        _draw_path(results, axes, alpha)
    return top.figure


def plot_breaks(results: Any, ax: Any, alpha: float) -> Any:
    (ax,) = make_axes(ax)
    _draw_regimes(results, ax, alpha)
    ax.set_title(f"{count_of_breaks(results.n_breaks).capitalize()} in the mean")
    return ax.figure
