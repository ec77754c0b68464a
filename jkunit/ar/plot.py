"""The plots of a fitted autoregression."""

import math
from typing import Any

import numpy as np

from jkunit.ar.dynamics import impulse_responses
from jkunit.output.plotting import make_axes, plain, time_axis
from jkunit.tsa.blocks import block_edges

_FEWEST_STEPS, _MOST_STEPS = 12, 200


def plot_both(results: Any, ax: Any) -> Any:
    axes = make_axes(ax, 2)
    _draw_blocks(results, axes[0])
    if len(axes) > 1:
        plot_responses(results, None, axes[1])
    return axes[0].figure


def _draw_blocks(results: Any, ax: Any) -> None:
    times = time_axis(ax, results._sample.labels)[results.lags :]
    if results.m:
        edges = np.minimum(block_edges(results.nobs, results.m), results.nobs - 1)
        estimates = results._fit.subsample_params.sum(axis=1)
        starts, ends = times[edges[:-1]], times[edges[1:]]
        ax.hlines(estimates, starts, ends, "C1", linewidth=3, label="OLS in each block")
        ax.axhline(results.persistence, color="C0", label="Jackknife")
    ax.axhline(results.persistence_ols, color="black", linestyle="--", label="OLS")
    lower, upper = results.persistence_conf_int()
    if math.isfinite(upper - lower):
        ax.axhspan(lower, upper, color="C0", alpha=0.15, lw=0, label="95% interval")
    ax.set_xlim(times[0], times[-1])
    ax.margins(y=0.1)
    ax.set_ylabel("Persistence")
    ax.set_title(f"Persistence of {plain(results._sample.name)}")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def plot_responses(results: Any, steps: int | None, ax: Any) -> Any:
    if steps is None:
        life = results.half_life
        wanted = 3 * life if math.isfinite(life) else results.nobs / 4
        steps = int(np.clip(wanted, _FEWEST_STEPS, _MOST_STEPS))
    responses = np.asarray(results.impulse_responses(steps))
    (ax,) = make_axes(ax)
    if results.m:
        ax.plot(responses, color="C0", label="Jackknife")
    ols = impulse_responses(results.params_ols[results._lag_rows], steps + 1)
    ax.plot(ols, color="black", linestyle="--", label="OLS")
    ax.axhline(0.5, color="grey", linestyle=":", label="Half the shock")
    ax.axhline(0, color="grey", linewidth=0.5)
    ax.margins(x=0)
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.set_xlabel("Periods after a unit shock")
    ax.set_ylabel("Response")
    ax.set_title(f"Impulse response of {plain(results._sample.name)}")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax.figure
