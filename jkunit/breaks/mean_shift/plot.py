"""The plots of a mean that shifts, and of the test for it."""

from collections.abc import Callable, Sequence
from typing import Any

from jkunit.breaks.mean_shift.report import MeanReport
from jkunit.breaks.plot import StatisticPath, draw_dates, draw_path
from jkunit.breaks.report import count_of_breaks, missed_breaks
from jkunit.core.checks import Check
from jkunit.output.plotting import make_axes, plain, time_axis


def _draw_regimes(ax: Any, mean: MeanReport) -> None:
    sample, edges = mean.sample, mean.dates.edges
    time = time_axis(ax, sample.labels)
    ax.plot(time, sample.values, color="C0", linewidth=1, label="Series")
    margins = mean.multipliers * mean.errors
    for j, (level, margin) in enumerate(zip(mean.fit.means, margins, strict=True)):
        ends = time[[edges[j], edges[j + 1] - 1]]
        label = None if j else "Mean, with band"
        ax.plot(ends, [level, level], color="black", label=label)
        band = level - margin, level + margin
        ax.fill_between(ends, *band, color="black", alpha=0.15, lw=0)
    ax.set_ylabel(plain(sample.name))
    draw_dates(ax, mean.dates)


def plot_test(
    ax: Any,
    mean: MeanReport,
    pvalue: float,
    path: Callable[[], StatisticPath],
    checks: Sequence[Check],
) -> Any:
    top, *below = make_axes(ax, 2, sharex=True)
    _draw_regimes(top, mean)
    date = plain(mean.dates.text(mean.dates.counts[0]))
    if pvalue <= mean.dates.alpha:
        top.set_title(f"Shift in mean after {date}")
    elif missed_breaks(checks):
        top.set_title("One shift in mean does not fit: see the failed checks")
    else:
        top.set_title(f"No significant shift in mean; the best candidate is {date}")
    for axes in below:
        draw_path(axes, path(), mean.dates)
    return top.figure


def plot_breaks(ax: Any, mean: MeanReport) -> Any:
    (ax,) = make_axes(ax)
    _draw_regimes(ax, mean)
    ax.set_title(f"{count_of_breaks(len(mean.dates.counts)).capitalize()} in the mean")
    return ax.figure
