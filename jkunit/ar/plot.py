"""The plots of a fitted autoregression."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jkunit.ar.dynamics import half_life, impulse_responses
from jkunit.ar.prediction import checked_responses
from jkunit.base.arrays import Floats
from jkunit.output.plotting import make_axes, plain, time_axis
from jkunit.tsa.blocks import block_edges

_FEWEST_STEPS, _MOST_STEPS = 12, 200


@dataclass(frozen=True)
class Blocks:
    name: str
    labels: pd.Index  # of the regression's rows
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
    jackknifed: bool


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
        edges = np.minimum(block_edges(rows, len(estimates)), rows - 1)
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
    if model.jackknifed:
        ax.plot(responses, color="C0", label="Jackknife")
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
