"""The plots of a fitted autoregression."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jkunit.ar.dynamics import half_life, impulse_responses
from jkunit.ar.prediction import checked_responses
from jkunit.base.arrays import Floats, Ints
from jkunit.output.plotting import make_axes, plain, time_axis
from jkunit.output.summary import format_level

_FEWEST_STEPS, _MOST_STEPS = 12, 200
_INNER_BANDS = (0.2, 0.5)
_LEAST_HISTORY = 24


@dataclass(frozen=True)
class Blocks:
    name: str
    labels: pd.Index  # of the regression's rows
    edges: Ints
    estimates: Floats  # each block's persistence
    persistence: float
    persistence_ols: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class Responses:
    name: str
    nobs: int
    lags: Floats  # their coefficients
    lags_ols: Floats
    label: str | None  # None if `lags` are those of least squares


@dataclass(frozen=True)
class Fan:
    name: str
    labels: pd.Index  # from the sample's first row to the last that is predicted
    observations: Floats | None
    length: int  # of the sample
    means: Floats  # for the last rows
    bands: dict[float, Floats]  # by alpha, the widest first, for rows past the sample


def plot_both(blocks: Blocks, model: Responses, ax: Any) -> Any:
    axes = make_axes(ax, 2)
    _draw_blocks(blocks, axes[0])
    if len(axes) > 1:
        plot_responses(model, None, axes[1])
    return axes[0].figure


def _draw_blocks(blocks: Blocks, ax: Any) -> None:
    times = time_axis(ax, blocks.labels)
    rows, estimates = len(times), blocks.estimates
    if len(estimates):
        edges = np.minimum(blocks.edges, rows - 1)
        starts, ends = times[edges[:-1]], times[edges[1:]]
        ax.hlines(estimates, starts, ends, "C1", linewidth=3, label="OLS in each block")
        ax.axhline(blocks.persistence, color="C0", label="Jackknife")
    ax.axhline(blocks.persistence_ols, color="black", linestyle="--", label="OLS")
    lower, upper = blocks.interval
    if math.isfinite(upper - lower):
        ax.axhspan(lower, upper, color="C0", alpha=0.15, lw=0, label="95% interval")
    ax.set_xlim(times[0], times[-1])
    ax.margins(y=0.1)
    ax.set_ylabel("Persistence")
    ax.set_title(f"Persistence of {plain(blocks.name)}")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def plot_responses(model: Responses, steps: int | None, ax: Any) -> Any:
    if steps is None:
        life = half_life(model.lags)
        wanted = 3 * life if math.isfinite(life) else model.nobs / 4
        steps = int(np.clip(wanted, _FEWEST_STEPS, _MOST_STEPS))
    responses = checked_responses(model.lags, steps)
    (ax,) = make_axes(ax)
    if model.label:
        ax.plot(responses, color="C0", label=model.label)
    ols = impulse_responses(model.lags_ols, steps + 1)
    ax.plot(ols, color="black", linestyle="--", label="OLS")
    ax.axhline(0.5, color="grey", linestyle=":", label="Half the shock")
    ax.axhline(0, color="grey", linewidth=0.5)
    ax.margins(x=0)
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.set_xlabel("Periods after a unit shock")
    ax.set_ylabel("Response")
    ax.set_title(f"Impulse response of {plain(model.name)}")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax.figure


def fan(alpha: float) -> list[float]:
    return [alpha, *(inner for inner in _INNER_BANDS if inner > alpha)]


def axes_for(ax: Any, fig: Any, figsize: Any) -> Any:
    """Honour AutoReg's `fig` and `figsize`, as well as `ax`."""
    if ax is None and fig is not None:
        return fig.add_subplot()
    (axes,) = make_axes(ax)
    if ax is None and figsize is not None:
        axes.figure.set_size_inches(figsize)
    return axes


def plot_fan(chart: Fan, ax: Any) -> Any:
    count = len(chart.labels)
    first = count - len(chart.means)
    ahead = max(count - max(first, chart.length), 0)
    if first >= chart.length:  # show what leads up to the forecasts
        first = max(chart.length - max(3 * ahead, _LEAST_HISTORY), 0)
    times = time_axis(ax, chart.labels[first:])
    if chart.observations is not None:
        seen = chart.observations[first:count]
        ax.plot(times[: len(seen)], seen, color="black", linewidth=1, label="Observed")
    marker = "o" if ahead == 1 or len(chart.means) == 1 else None
    label = "Forecast" if ahead else "Prediction"
    style = {"color": "C0", "marker": marker, "markevery": [-1], "label": label}
    ax.plot(times[-len(chart.means) :], chart.means, **style)
    for depth, (alpha, band) in enumerate(chart.bands.items()):
        shade = {"color": "C0", "alpha": 0.15 + 0.07 * depth}
        label = f"{format_level(alpha)} interval"
        if ahead == 1:
            ax.vlines(times[-1], *band[0], linewidth=8, label=label, **shade)
        else:
            ax.fill_between(times[-ahead:], *band.T, linewidth=0, label=label, **shade)
    ax.margins(x=0.01)
    ax.set_ylabel(plain(chart.name))
    ax.set_title(f"{'Forecasts' if ahead else 'Predictions'} of {plain(chart.name)}")
    ax.legend(loc="best", frameon=False)
    return ax.figure


def date_residuals(ax: Any, labels: pd.Index, residuals: Floats) -> None:
    """Redraw statsmodels' panel, which counts rows, against the series' own labels."""
    ax.clear()
    ax.plot(time_axis(ax, labels), residuals)
    ax.axhline(0, color="grey", linewidth=0.5)
    ax.margins(x=0)
    ax.tick_params(axis="x", labelrotation=30)
    ax.set_title("Standardized residual")
