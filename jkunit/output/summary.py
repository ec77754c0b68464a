"""The one summary builder. Every cell is plain text until it is rendered."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from statsmodels.iolib.summary import Summary as StatsmodelsSummary
from statsmodels.iolib.table import SimpleTable

from jkunit.base.arrays import Floats
from jkunit.output import rendering
from jkunit.output.rendering import Grid, Page


def format_number(value: float) -> str:
    """Write at least four significant digits, and nothing for NaN."""
    size = abs(value)
    if math.isnan(value):
        return ""
    if size == 0 or 0.1 <= size < 1e4:
        return f"{value + 0.0:.4f}"
    if 1e-4 <= size < 0.1:
        return f"{value:#.4g}"
    return f"{value:.2f}" if 1e4 <= size < 1e10 else f"{value:.4e}"


def format_statistic(value: float) -> str:
    return f"{value:.3f}" if abs(value) < 1e6 else format_number(value)


def format_pvalue(value: float) -> str:
    if math.isnan(value):
        return ""
    if value < 0.001:
        return "<0.001"
    # Rounding must not carry a p-value across 5%.
    return f"{value:.4f}" if 0.05 < value < 0.0505 else f"{value:.3f}"


def format_level(alpha: float) -> str:
    return f"{100 * (1 - alpha):.6g}%"


def interval_header(alpha: float) -> list[str]:
    return [f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]


class Described(Protocol):
    """What a summary says of the data."""

    @property
    def name(self) -> str: ...
    @property
    def gaps_closed(self) -> int: ...
    def span(self, first: int = 0) -> str: ...


class Coefficients(NamedTuple):
    names: Sequence[str]
    params: Floats
    bse: Floats
    tvalues: Floats
    pvalues: Floats
    intervals: Floats
    alpha: float


def sample_facts(sample: Described, nobs: int, first: int = 0) -> list[tuple[str, str]]:
    """Name the series and the rows used, from position `first` on."""
    facts = [
        ("Dep. Variable", sample.name),
        ("No. Observations", f"{nobs:,}"),
        ("Sample", sample.span(first)),
    ]
    if sample.gaps_closed:
        facts.append(("Missing rows dropped", f"{sample.gaps_closed:,}"))
    return facts


def coefficient_table(
    table: Coefficients, without_inference: Sequence[int] = (), **beside: Floats
) -> Grid:
    """Tabulate `params` with their inference. `beside` adds columns after the first."""
    pvalues, intervals = np.array(table.pvalues), np.array(table.intervals)
    pvalues[list(without_inference)] = intervals[list(without_inference)] = np.nan
    columns = [
        table.names,
        *(map(format_number, x) for x in (table.params, *beside.values())),
        map(format_number, table.bse),
        map(format_statistic, table.tvalues),
        map(format_pvalue, pvalues),
        *(map(format_number, end) for end in intervals.T),
    ]
    header = ["", "coef", *beside, "std err", "t", "p-value"]
    return Grid(header + interval_header(table.alpha), list(zip(*columns, strict=True)))


class _Table(SimpleTable):
    """One of `Summary.tables`, escaped like the whole when rendered alone."""

    def __init__(self, grid: Grid) -> None:
        super().__init__([list(row) for row in grid.rows], grid.header or None)
        self._page = Page("", [], [grid], [])

    def as_text(self) -> str:
        return rendering.as_text(self._page)

    def as_html(self) -> str:
        return rendering.as_html(self._page)

    def as_latex_tabular(self, center: bool = True) -> str:
        return rendering.as_latex(self._page)

    def as_csv(self) -> str:
        return rendering.as_csv(self._page)


class Summary(StatsmodelsSummary):
    """A title, labelled facts, tables, and notes of one paragraph each."""

    def __init__(
        self,
        title: str,
        facts: Sequence[tuple[str, str]],
        tables: Sequence[Grid],
        notes: Sequence[str],
    ) -> None:
        self._content = Page(title, facts, tables, notes)
        self.tables = [_Table(grid) for grid in (Grid([], facts), *tables)]
        self.extra_txt: str | None = None

    def with_notes(self, more: Sequence[str]) -> "Summary":
        title, facts, tables, notes = self._content
        self._content = Page(title, facts, tables, [*notes, *more])
        return self

    def _page(self) -> Page:
        title, facts, tables, notes = self._content
        added = self.extra_txt.splitlines() if self.extra_txt else []
        return Page(title, facts, tables, [*notes, *added])

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_latex_(self) -> None:
        """Leave notebooks the HTML: they cannot typeset a tabular."""

    def as_text(self) -> str:
        """Return plain text, at most 80 columns wide."""
        return rendering.as_text(self._page())

    def as_html(self) -> str:
        """Return an HTML fragment."""
        return rendering.as_html(self._page())

    def as_latex(self) -> str:
        """Return LaTeX that needs no package."""
        return rendering.as_latex(self._page())

    def as_csv(self) -> str:
        """Return CSV in which no cell runs as a spreadsheet formula."""
        return rendering.as_csv(self._page())
