"""The plot of a stationarity test."""

from typing import Any

from jkunit.base.arrays import Floats
from jkunit.data.series import Sample
from jkunit.output.plotting import make_axes, plain, time_axis
from jkunit.tsa.terms import Terms
from jkunit.unitroot.plot import plot_null
from jkunit.unitroot.report import Evidence


def plot_stationarity(
    test: Evidence, sample: Sample, terms: Terms, fitted: Floats, ax: Any
) -> Any:
    top, *below = make_axes(ax, 1 if sample.observations is None else 2)
    for axes in below:
        time = time_axis(axes, sample.labels)
        axes.plot(time, sample.values, linewidth=1, label="Series")
        label = "Trend" if terms.trend == "ct" else "Mean"
        axes.plot(time, fitted, color="C3", label=label)
        axes.set_ylabel(plain(sample.name))
        axes.legend(framealpha=1)
    return plot_null(test, f"Stationarity test of {sample.name}", top)
