"""The plot of a statistic against its distribution under the null."""

from typing import Any

import numpy as np

from jkunit.output.plotting import make_axes, plain
from jkunit.output.summary import format_pvalue
from jkunit.unitroot.report import Evidence

_BINS = 40
_TAIL_LEFT_OUT = 0.001  # a few wild draws would squeeze the rest into one bar


def plot_null(test: Evidence, title: str, ax: Any) -> Any:
    """The name of the evidence labels the histogram."""
    draws = test.null.draws
    finite = draws[np.isfinite(draws)]
    (ax,) = make_axes(ax)
    ends = np.quantile(finite, [_TAIL_LEFT_OUT, 1 - _TAIL_LEFT_OUT])
    ax.hist(finite, _BINS, range=tuple(ends), density=True, alpha=0.5, label=test.name)
    critical = test.null.critical_value(0.05)
    label = f"5% critical value, {critical:.2f}"
    ax.axvline(critical, color="C3", linestyle="--", label=label)
    label = f"Statistic, {test.stat:.2f} (p-value {format_pvalue(test.pvalue)})"
    ax.axvline(test.stat, color="black", linewidth=2, label=label)
    ax.margins(y=0.35)
    low = test.null.tail == "lower"
    ax.set_xlabel(f"Test statistic ({'low' if low else 'high'} values reject)")
    ax.set_ylabel("Density")
    ax.set_title(plain(title))
    ax.legend(loc="upper right", framealpha=1)
    return ax.figure
