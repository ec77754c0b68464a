"""The plot of a fitted panel."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from jkunit.output.plotting import make_axes, plain
from jkunit.output.summary import format_level
from jkunit.panel.inference import (
    ClusteredScore,
    Inference,
    LikelihoodRatio,
    Pieces,
    Wald,
)

_POINTS = 81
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
