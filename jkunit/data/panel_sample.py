"""Stage five for a panel: keep the usable rows and units, and check them."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from jkunit.base.arrays import Floats, Ints
from jkunit.base.messages import collecting_warnings, format_label, list_labels, warn
from jkunit.base.saving import saveable
from jkunit.data.order import warn_of_irregular_dates
from jkunit.data.panel_layout import Layout
from jkunit.data.sample import check_length, check_regressors, unless_removed
from jkunit.data.suspects import check_units, is_rounded_line, rounded_line_error
from jkunit.data.values import check_magnitude, check_not_infinite, is_constant

SHORTEST_UNIT = 3  # a single difference says nothing about memory
FEWEST_OBSERVATIONS = 4
_SHORTEST_LINE = 8  # fewer rounded values may lie on a line by chance
_WIDEST_SCALE_RATIO = 1e100


@saveable("PanelRows")
@dataclass(frozen=True)
class PanelRows:
    """Where each observation lies in the user's data: a wide table, if `columns`.

    `positions` count down each column in turn. They are None if nothing moved.
    """

    index: pd.Index
    columns: pd.Index | None
    positions: Ints | None

    def restore(self, values: Floats, labelled: bool) -> Any:
        """Put values back in the shape and order of the user's data."""
        positions = np.arange(len(values)) if self.positions is None else self.positions
        if self.columns is None:
            order = np.argsort(positions, kind="stable")
            index = (
                self.index if self.positions is None else self.index[positions[order]]
            )
            return pd.Series(values[order], index) if labelled else values[order]
        cells = np.full(len(self.index) * len(self.columns), np.nan)
        cells[positions] = values
        table = cells.reshape(len(self.columns), -1).T
        return pd.DataFrame(table, self.index, self.columns) if labelled else table


@saveable("PanelSample")
@dataclass(frozen=True)
class PanelSample:
    """Finite, varying series end to end: unit i is `edges[i]` up to `edges[i + 1]`."""

    name: str
    labelled: bool
    entities: pd.Index
    edges: Ints
    span: str
    entries: Ints | None  # each unit's first period; None if gaps put units out of step
    rows: PanelRows | None
    observations: Floats | None
    exog: Floats | None
    exog_names: tuple[str, ...]
    gaps_closed: int
    units_left_out: int
    periods: Ints | None = None  # that of each observation, if `entries` is None
    dates: pd.Index | None = None  # the labels that `entries` and `periods` count

    @property
    def values(self) -> Floats:
        return unless_removed(self.observations)

    @property
    def labels(self) -> pd.Index:
        rows = self.rows
        if rows is None or rows.columns is not None:
            return pd.RangeIndex(len(self))
        return rows.index if rows.positions is None else rows.index[rows.positions]

    def __len__(self) -> int:
        return int(self.edges[-1])

    def period_codes(self) -> Ints:
        """Return each observation's position in `dates`."""
        if self.entries is None:
            return unless_removed(self.periods)
        starts = np.repeat(self.entries - self.edges[:-1], np.diff(self.edges))
        return starts + np.arange(len(self))

    def without_data(self) -> "PanelSample":
        return replace(self, rows=None, observations=None, exog=None, periods=None)


@dataclass(frozen=True)
class OrderedPanel:
    """Float64 rows in the order of `layout`, yet to be checked."""

    name: str
    labelled: bool
    layout: Layout
    index: pd.Index
    values: Floats
    exog: Floats | None = None
    exog_names: tuple[str, ...] = ()
    columns: pd.Index | None = None

    def select(self, kept: np.ndarray) -> "OrderedPanel":
        exog = None if self.exog is None else self.exog[kept]
        layout = self.layout.select(kept)
        return replace(self, layout=layout, values=self.values[kept], exog=exog)


def make_panel_sample(
    panel: OrderedPanel, missing: str, drifts: bool, shortest: int
) -> PanelSample:
    check_length(panel.name, len(panel.values), FEWEST_OBSERVATIONS)
    offered = panel.layout.entity_codes[panel.layout.edges()[:-1]]
    panel = _complete_rows(panel, missing)
    gaps_closed = _count_gaps(panel, missing)
    panel = _informative_units(panel, offered, drifts, shortest)
    check_regressors(panel.exog, panel.exog_names, panel.layout)
    layout, edges = panel.layout, panel.layout.edges()
    used = np.zeros(len(layout.periods), bool)
    used[layout.period_codes] = True
    ranks = np.cumsum(used) - 1
    entries, exits = layout.period_codes[edges[:-1]], layout.period_codes[edges[1:] - 1]
    in_step = np.array_equal(ranks[exits] - ranks[entries] + 1, np.diff(edges))
    _warn_of_absent_periods(layout.periods, entries, exits, panel.name)
    first, last = layout.periods[entries.min()], layout.periods[exits.max()]
    return PanelSample(
        name=panel.name,
        labelled=panel.labelled,
        entities=layout.entities[layout.entity_codes[edges[:-1]]],
        edges=edges,
        span=f"{format_label(first)} to {format_label(last)}",
        entries=ranks[entries] if in_step else None,
        rows=PanelRows(panel.index, panel.columns, layout.rows),
        observations=np.ascontiguousarray(panel.values),
        exog=panel.exog,
        exog_names=panel.exog_names,
        gaps_closed=gaps_closed,
        units_left_out=len(offered) - (len(edges) - 1),
        periods=None if in_step else ranks[layout.period_codes],
        dates=layout.periods[used],
    )


def _complete_rows(panel: OrderedPanel, missing: str) -> OrderedPanel:
    columns = [(panel.name, panel.values)]
    if panel.exog is not None:
        columns += zip(panel.exog_names, panel.exog.T, strict=True)
    complete = np.logical_and.reduce([np.isfinite(column) for _, column in columns])
    if complete.all():
        return panel
    refused = ~complete
    if missing != "raise":
        # Inside a unit, a missing row has complete rows of that unit on both sides.
        edges, seen = panel.layout.edges(), np.append(0, np.cumsum(complete))
        refused &= seen[1:] > np.repeat(seen[edges[:-1]], np.diff(edges))
        refused &= seen[1:] < np.repeat(seen[edges[1:]], np.diff(edges))
    for key, column in columns:
        check_not_infinite(column, key, panel.layout)
        if np.isnan(column).all():
            raise ValueError(f"'{key}' is empty: all its values are missing.")
    if missing != "drop" and refused.any():
        row = int(refused.argmax())
        key = next(key for key, column in columns if np.isnan(column[row]))
        way_out = (
            'and missing="raise". Use missing="trim" to cut missing values off the '
            'ends of each unit, or missing="drop" to close gaps too'
            if missing == "raise"
            else "inside the series. Fill it in, use a stretch without gaps, or "
            'pass missing="drop" to join the two sides'
        )
        raise ValueError(
            f"'{key}' has a missing value at {panel.layout[row]}, {way_out}."
        )
    check_length(panel.name, int(complete.sum()), FEWEST_OBSERVATIONS)
    return panel.select(complete)


def _count_gaps(panel: OrderedPanel, missing: str) -> int:
    layout = panel.layout
    skipped = np.diff(layout.period_codes) - 1
    skipped[layout.edges()[1:-1] - 1] = 0
    if missing != "drop" and skipped.any():
        row = int((skipped > 0).argmax())
        absent = format_label(layout.periods[layout.period_codes[row] + 1])
        raise ValueError(
            f"'{panel.name}' has a gap after {layout[row]}: the row for {absent}, "
            "which other units have, is missing. Supply it, use a stretch without "
            'gaps, or pass missing="drop" to join the two sides.'
        )
    return int(skipped.sum())


def on_a_line(values: Floats, edges: Ints) -> np.ndarray:
    """Tell which units, each of three values or more, are exact straight lines."""
    firsts, lasts = edges[:-1], edges[1:] - 1
    rounding = 4e-15 * np.maximum(np.abs(values[firsts]), np.abs(values[lasts]))
    opening = values[firsts] - 2 * values[firsts + 1] + values[firsts + 2]
    if not (np.abs(opening) <= rounding).any():
        return np.zeros(len(firsts), bool)
    bends = np.abs(np.diff(values, 2, append=[0.0, 0.0]))
    bends[lasts] = bends[lasts - 1] = 0.0
    return np.maximum.reduceat(bends, firsts) <= rounding


def _informative_units(
    panel: OrderedPanel, offered: np.ndarray, drifts: bool, shortest: int
) -> OrderedPanel:
    """Leave out units that are too short, constant or straight, with one warning."""
    name, entities, edges = panel.name, panel.layout.entities, panel.layout.edges()
    lengths, shortest = np.diff(edges), max(shortest, SHORTEST_UNIT + drifts)
    if lengths.max() < shortest:
        raise ValueError(
            f"'{name}' is too short: its longest unit has {lengths.max()} "
            f"observation(s), and at least {shortest} are needed. A wide table "
            "has time in rows."
        )
    if lengths.min() < shortest:
        panel = panel.select(np.repeat(lengths >= shortest, lengths))
        edges = panel.layout.edges()
        lengths = np.diff(edges)
    codes = panel.layout.entity_codes[edges[:-1]]
    lowest = np.minimum.reduceat(panel.values, edges[:-1])
    highest = np.maximum.reduceat(panel.values, edges[:-1])
    check_magnitude(float(lowest.min()), float(highest.max()), name)
    constant = is_constant(lowest, highest)
    straight = on_a_line(panel.values, edges) & ~constant
    if (constant | straight).all():
        state = "an exact straight line" if straight.any() else "constant"
        raise ValueError(
            f"'{name}' is {state} within every unit, so there is nothing to "
            "estimate. Check that this is the right column."
        )
    if all(is_rounded_line(panel.values[a:b]) for a, b in pairwise(edges)):
        raise rounded_line_error(name)
    check_units(panel.values, edges, lowest, highest, name, panel.layout)
    straight &= drifts | (lengths >= _SHORTEST_LINE)
    kept = ~(constant | straight)
    _check_spreads((highest - lowest)[kept], entities[codes[kept]], name)
    reasons = {
        f"too short (under {shortest} observations)": np.setdiff1d(
            offered, codes, assume_unique=True
        ),
        "constant": codes[constant],
        "an exact straight line": codes[straight],
    }
    listed = [
        f"{reason}: {list_labels(entities[units])}"
        for reason, units in reasons.items()
        if len(units)
    ]
    if listed:
        warn(f"Units of '{name}' were left out for being {'; '.join(listed)}.")
    return panel if kept.all() else panel.select(np.repeat(kept, lengths))


def _check_spreads(spreads: Floats, entities: pd.Index, name: str) -> None:
    check_magnitude(0.0, float(spreads.min()), name)
    if spreads.max() > _WIDEST_SCALE_RATIO * spreads.min():
        raise ValueError(
            f"'{name}' varies over {_WIDEST_SCALE_RATIO:g} times as much in unit "
            f"{format_label(entities[spreads.argmax()])} as in unit "
            f"{format_label(entities[spreads.argmin()])}, past the limit. Rescale one."
        )


def _warn_of_absent_periods(
    periods: pd.Index, entries: np.ndarray, exits: np.ndarray, name: str
) -> None:
    """Look at each stretch that units span: a gap between two of them is harmless."""
    order = np.argsort(entries, kind="stable")
    starts, reach = entries[order], np.maximum.accumulate(exits[order])
    breaks = np.flatnonzero(starts[1:] > reach[:-1])
    with collecting_warnings() as messages:
        for first, last in zip([0, *breaks + 1], [*breaks, -1], strict=True):
            warn_of_irregular_dates(periods[starts[first] : reach[last] + 1], name)
    if messages:
        warn(messages[0])
