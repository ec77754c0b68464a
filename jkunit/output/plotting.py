"""What the plots share. matplotlib is imported only when one is drawn."""

from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.messages import format_label


def make_axes(ax: Any, panels: int = 1, *, sharex: bool = False) -> list[Any]:
    """Return the axes to draw on, top to bottom: new ones, or the user's.

    Given fewer axes than `panels`, a plot draws its first panels only.
    """
    if ax is not None:
        axes = list(np.ravel(ax))
        if not axes or not all(hasattr(item, "set_xlabel") for item in axes):
            raise ValueError(
                f"ax must be matplotlib Axes, or a list of them; got {ax!r}."
            )
        return axes[:panels]
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError(
            "Plots need matplotlib. Install jkunit's plot extra, jkunit[plot], or "
            "run: pip install matplotlib"
        ) from None
    size = (7.5, 1.4 + 2.8 * panels)
    _, axes = pyplot.subplots(panels, sharex=sharex, figsize=size, layout="constrained")
    return list(np.ravel(axes))


def plain(text: str) -> str:
    """Keep matplotlib from typesetting $...$, or hiding a legend entry like _x."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def time_axis(ax: Any, labels: pd.Index) -> np.ndarray:
    """Label the x-axis for these rows, and return their coordinates on it."""
    dated = isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex)
    name = "date" if dated else "observation"
    ax.set_xlabel(plain(name if labels.name is None else format_label(labels.name)))
    if isinstance(labels, pd.PeriodIndex):
        return np.asarray(labels.asfreq("s", "start").asi8, "datetime64[s]")
    if dated:
        return labels.tz_localize(None).to_numpy()
    if (
        labels.dtype.kind in "iuf"
        and labels.is_monotonic_increasing
        and labels.is_unique
    ):
        return labels.to_numpy(float)
    positions = np.arange(len(labels))
    ticks = positions[:: max(1, len(labels) // 5)]
    ax.set_xticks(ticks, [plain(format_label(labels[tick])) for tick in ticks])
    return positions
