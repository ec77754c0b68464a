"""The plot of a fitted panel."""

from typing import Any

import numpy as np
from scipy import special

from jkunit.base.plotting import make_axes, plain
from jkunit.base.summary import format_level
from jkunit.panel.inference import ClusteredScore, LikelihoodRatio, Wald

_POINTS = 81
_CURVES = {
    LikelihoodRatio: "Profile likelihood ratio",
    ClusteredScore: "Squared clustered score statistic",
    Wald: "Squared Wald statistic",
}


def plot_profile(results: Any, ax: Any, alpha: float) -> Any:
    method = results._default_inference
    inference = results._inference(method)
    pieces = results._confidence_set(alpha, method)
    lower, upper = pieces[0][0], pieces[-1][1]
    margin = max(0.5 * (upper - lower), 1e-3)
    left, right = lower - margin, upper + margin
    if isinstance(inference, Wald):
        grid = np.linspace(left, right, _POINTS)
        curve = ((grid - results.d) / inference.error) ** 2
    else:
        lowest, highest = results._fit.options.bounds
        grid = np.linspace(max(left, lowest), min(right, highest), _POINTS)
        grid = np.union1d(grid, [results.d, *np.ravel(pieces)])
        curve = np.array([inference.stat(d) ** 2 for d in grid.tolist()])

    (ax,) = make_axes(ax)
    level, critical = format_level(alpha), special.ndtri(alpha / 2) ** 2
    ax.plot(grid, curve, color="C0", label=_CURVES[type(inference)])
    ax.axhline(critical, color="C3", linestyle="--", label="Critical value")
    for number, piece in enumerate(pieces):
        label = None if number else f"{level} interval, {lower:.3f} to {upper:.3f}"
        ax.axvspan(*piece, color="C0", alpha=0.15, linewidth=0, label=label)
    ax.axvline(results.d, color="black", linewidth=1, label=f"d = {results.d:.3f}")
    ax.set_ylim(0, max(min(curve.max(), 5 * critical), 2 * critical) * 1.05)
    ax.set_xlabel("Memory parameter d")
    ax.set_ylabel("Test statistic")
    ax.set_title(f"Memory of {plain(results._sample.name)}")
    ax.legend(loc="upper center", framealpha=1)
    return ax.figure
