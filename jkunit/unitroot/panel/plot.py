"""The plot of a panel unit-root test."""

from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.messages import format_label
from jkunit.output.plotting import make_axes, plain
from jkunit.unitroot.panel.report import by_evidence
from jkunit.unitroot.plot import plot_null
from jkunit.unitroot.report import Evidence

_MOST_NAMED = 40
_LONGEST_NAME = 16


def plot_panel(test: Evidence, name: str, entities: pd.DataFrame, ax: Any) -> Any:
    top, *below = make_axes(ax, 2)
    for axes in below:
        _plot_units(by_evidence(entities), axes)
    return plot_null(test, f"Panel unit-root test of {name}", top)


def _plot_units(entities: pd.DataFrame, ax: Any) -> None:
    ranks = np.arange(1, len(entities) + 1)
    ax.plot(ranks, entities["pvalue"], "o", markersize=4, label="Own p-value")
    ax.plot(ranks, entities["pvalue_adj"], "x", markersize=4, label="Adjusted")
    ax.axhline(0.05, color="C3", linestyle="--", label="5%")
    if len(entities) <= _MOST_NAMED:
        names = [plain(format_label(key)[:_LONGEST_NAME]) for key in entities.index]
        ax.set_xticks(ranks, names, rotation=90)
    ax.set_yscale("log")
    ax.set_xlabel("Units, from the strongest evidence of stationarity")
    ax.set_ylabel("P-value")
    ax.legend(framealpha=1)
