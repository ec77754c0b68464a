"""The plot of a series with its broken trend, above the test."""

from dataclasses import dataclass
from typing import Any

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.data.series import Sample
from jkunit.output.plotting import make_axes, plain, time_axis
from jkunit.unitroot.plot import plot_null
from jkunit.unitroot.report import Evidence


@dataclass(frozen=True)
class BreakPlot:
    sample: Sample
    broken_trend: Floats
    trended: bool
    date: int
    test: Evidence


def plot_break(record: BreakPlot, ax: Any) -> Any:
    sample, date = record.sample, record.date
    top, *below = make_axes(ax, 2)
    time = time_axis(top, sample.labels)
    if sample.observations is not None:
        top.plot(time, sample.values, linewidth=1, label="Series")
    label = "Broken trend" if record.trended else "Broken mean"
    top.plot(time[:date], record.broken_trend[:date], color="black", label=label)
    top.plot(time[date:], record.broken_trend[date:], color="black")
    label = plain(f"Break after {format_label(sample.labels[date - 1])}")
    top.axvline(time[date - 1], color="C1", linewidth=1, label=label)
    top.set_ylabel(plain(sample.name))
    top.margins(y=0.15)
    top.legend(fontsize="small", framealpha=1)
    outcome = "rejected" if record.test.rejects else "not rejected"
    top.set_title(f"With a break allowed for, a unit root is {outcome} at 5%")
    for axes in below:
        plot_null(record.test, "", axes)
    return top.figure
