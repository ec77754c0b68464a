"""The plot of a unit-root test."""

from typing import Any

import numpy as np

from jkunit.output.plotting import make_axes, plain
from jkunit.output.summary import format_pvalue

_BINS = 40
_TAIL_LEFT_OUT = 0.001  # a few wild draws would squeeze the rest into one bar


def plot_null(results: Any, ax: Any) -> Any:
    draws = results._null.draws
    finite = draws[np.isfinite(draws)]
    (ax,) = make_axes(ax)
    ends = np.quantile(finite, [_TAIL_LEFT_OUT, 1 - _TAIL_LEFT_OUT])
    label = f"Under a unit root ({results.pvalue_method})"
    ax.hist(finite, _BINS, range=tuple(ends), density=True, alpha=0.5, label=label)
    critical = results.critical_values["5%"]
    label = f"5% critical value, {critical:.2f}"
    ax.axvline(critical, color="C3", linestyle="--", label=label)
    label = f"Statistic, {results.stat:.2f} (p-value {format_pvalue(results.pvalue)})"
    ax.axvline(results.stat, color="black", linewidth=2, label=label)
    ax.margins(y=0.35)
    ax.set_xlabel("Test statistic (low values reject)")
    ax.set_ylabel("Density")
    ax.set_title(f"Unit-root test of {plain(results._sample.name)}")
    ax.legend(loc="upper right", framealpha=1)
    return ax.figure
