"""The units of a panel as single series."""

from collections.abc import Iterator
from dataclasses import dataclass

from jkunit.base.arrays import Ints
from jkunit.base.messages import format_label
from jkunit.data.panel import PanelSample
from jkunit.data.series import Sample, unless_removed


@dataclass(frozen=True)
class Unit:
    sample: Sample
    periods: Ints  # the position of each observation among the panel's dates


def units_of(panel: PanelSample) -> Iterator[Unit]:
    codes, dates = panel.period_codes(), unless_removed(panel.dates)
    for position, entity in enumerate(panel.entities):
        rows = slice(*panel.edges[position : position + 2])
        name, labels = format_label(entity), dates[codes[rows]]
        yield Unit(
            Sample(name, labels, panel.labelled, panel.values[rows]), codes[rows]
        )
