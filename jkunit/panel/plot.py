"""The plots of a fitted panel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from jkunit.base.messages import format_label
from jkunit.output.plotting import make_axes, plain
from jkunit.output.summary import format_level
from jkunit.panel.inference import (
    ClusteredScore,
    Inference,
    LikelihoodRatio,
    Pieces,
    Wald,
)
from jkunit.panel.records import PanelFit

_POINTS = 81
_MOST_NAMES = 40
_CURVES = {
    LikelihoodRatio: "Profile likelihood ratio",
    ClusteredScore: "Squared clustered score statistic",
    Wald: "Squared Wald statistic",
}


@dataclass(frozen=True)
class Profile:
    name: str
    d: float
    inference: Inference
    pieces: Pieces
    alpha: float


def plot_profile(profile: Profile, ax: Any) -> Any:
    inference, pieces, alpha = profile.inference, profile.pieces, profile.alpha
    lower, upper = pieces[0][0], pieces[-1][1]
    margin = max(0.5 * (upper - lower), 1e-3)
    left, right = lower - margin, upper + margin
    if isinstance(inference, Wald):
        grid = np.linspace(left, right, _POINTS)
        curve = ((grid - profile.d) / inference.error) ** 2
    else:
        lowest, highest = inference.fit.options.bounds
        grid = np.linspace(max(left, lowest), min(right, highest), _POINTS)
        grid = np.union1d(grid, [profile.d, *np.ravel(pieces)])
        curve = np.array([inference.stat(d) ** 2 for d in grid.tolist()])

    (ax,) = make_axes(ax)
    level = format_level(alpha)
    critical = np.square([*map(inference.null.critical(alpha), grid)])
    ax.plot(grid, curve, color="C0", label=_CURVES[type(inference)])
    ax.plot(grid, critical, color="C3", linestyle="--", label="Critical value")
    for number, piece in enumerate(pieces):
        label = None if number else f"{level} interval, {lower:.3f} to {upper:.3f}"
        ax.axvspan(*piece, color="C0", alpha=0.15, linewidth=0, label=label)
    ax.axvline(profile.d, color="black", linewidth=1, label=f"d = {profile.d:.3f}")
    height = min(critical.max(), 100.0)  # infinite if alpha is too small to simulate
    ax.set_ylim(0, 1.05 * np.clip(curve.max(), 2 * height, 5 * height))
    ax.set_xlabel("Memory parameter d")
    ax.set_ylabel("Test statistic")
    ax.set_title(f"Memory of {plain(profile.name)}")
    ax.legend(loc="upper center", framealpha=1)
    return ax.figure


def plot_bandwidths(
    name: str, fit: PanelFit, fits: list[PanelFit], alpha: float, ax: Any
) -> Any:
    counts = [other.options.bandwidth for other in fits]
    memories = np.array([other.params[0] for other in fits])
    errors = np.sqrt([other.covariance[0, 0] for other in fits])
    margins = -special.ndtri(alpha / 2) * errors
    (ax,) = make_axes(ax)
    ax.plot(counts, memories, color="C0", marker=".", label="Local Whittle estimate")
    ends, label = (
        (memories - margins, memories + margins),
        f"{format_level(alpha)} interval",
    )
    ax.fill_between(counts, *ends, color="C0", alpha=0.15, linewidth=0, label=label)
    d, used = fit.params[0], fit.options.bandwidth
    if used:
        ax.plot(used, d, "o", color="black", label=f"d = {d:.3f}, at {used:,}")
    else:
        label = f"d = {d:.3f}, by {fit.options.method}"
        ax.axhline(d, color="black", linewidth=1, label=label)
    ax.locator_params(axis="x", integer=True)
    ax.set_xlabel("Bandwidth (number of frequencies)")
    ax.set_ylabel("Memory parameter d")
    ax.set_title(f"Memory of {plain(name)}, by bandwidth")
    ax.legend()
    return ax.figure


def plot_entities(name: str, pooled: float, table: pd.DataFrame, ax: Any) -> Any:
    table = table.sort_values("d", kind="stable")
    d, lower, upper = table.to_numpy().T
    ranks, apart = np.arange(len(table)), (lower > pooled) | (upper < pooled)
    (ax,) = make_axes(ax)
    for chosen, color, label in [
        (~apart, "C0", "95% interval holds the pooled d"),
        (apart, "C3", f"It does not ({apart.sum():,} of {len(table):,})"),
    ]:
        ax.vlines(ranks[chosen], lower[chosen], upper[chosen], color=color, alpha=0.4)
        ax.plot(ranks[chosen], d[chosen], ".", color=color, label=label)
    ax.axhline(pooled, color="black", linewidth=1, label=f"Pooled d = {pooled:.3f}")
    ticks = np.unique(np.linspace(0, len(table) - 1, _MOST_NAMES).round().astype(int))
    names = [plain(format_label(label)) for label in table.index[ticks]]
    ax.set_xticks(ticks, names, rotation=90, fontsize="small")
    some = f" ({len(ticks)} of {len(table):,} named)" * (len(ticks) < len(table))
    ax.set_xlabel(f"Units, in order of d{some}")
    ax.set_ylabel("Memory parameter d")
    ax.set_title(f"Memory of {plain(name)}, by unit")
    ax.legend(loc="upper left")
    return ax.figure
