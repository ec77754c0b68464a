"""What the plots of all break tests share: the dates, and the statistic's path."""

from dataclasses import dataclass
from typing import Any

from jkunit.base.arrays import Floats
from jkunit.breaks.dates import BreakDates
from jkunit.output.plotting import time_axis
from jkunit.output.summary import format_level


@dataclass(frozen=True)
class StatisticPath:
    title: str
    values: Floats  # at each candidate date
    critical_value: float  # of their maximum


def draw_dates(ax: Any, dates: BreakDates) -> None:
    """Mark each date and its interval. Call it last: it adds the legend."""
    time = time_axis(ax, dates.labels)
    names = "Break date", f"{format_level(dates.alpha)} interval"
    for j, (first, last) in enumerate(dates.intervals):
        date, interval = (None, None) if j else names
        ax.axvline(time[dates.counts[j] - 1], color="C1", linewidth=1, label=date)
        span = time[first - 1], time[last - 1]
        ax.axvspan(*span, color="C1", alpha=0.2, lw=0, label=interval)
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.15 * (high - low))  # room for the legend
    ax.legend(loc="upper right", ncols=4, fontsize="small", framealpha=1)


def draw_path(ax: Any, path: StatisticPath, dates: BreakDates) -> None:
    time = time_axis(ax, dates.labels)[dates.shortest - 1 : -dates.shortest]
    ax.plot(time, path.values, color="C0", label="Statistic at each date")
    label = f"{100 * dates.alpha:g}% critical value of the maximum"
    ax.axhline(path.critical_value, color="C3", linestyle="--", label=label)
    ax.set_ylabel(f"{path.title} statistic")
    ax.set_ylim(0, 1.25 * max(path.critical_value, path.values.max()))
    ax.legend(loc="upper right", ncols=2, fontsize="small", framealpha=1)
