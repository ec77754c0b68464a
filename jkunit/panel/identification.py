"""Refuse a panel that cannot tell the model's parameters apart."""

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.messages import list_labels
from jkunit.data.panel import (
    FEWEST_OBSERVATIONS,
    SHORTEST_UNIT,
    PanelSample,
    on_a_line,
)
from jkunit.data.series import unless_removed
from jkunit.panel.design import Design, make_design
from jkunit.panel.period_table import PeriodTable
from jkunit.panel.units import Units

MOST_REGRESSORS = 200
SHORTEST_BAND_UNIT = 10
MOST_UNBALANCED_PERIODS = 500  # their effects cost the cube of this at each d
MOST_LAG_PRODUCTS = 20_000_000  # units times (ar + 1)^2; 24 bytes each
_WIDEST_SCALE_RATIO = 1e120
_COLLINEAR = 1e-9


def design_of(sample: PanelSample, time_effects: bool, drifts: bool) -> Design:
    columns = sample.values[None]
    if sample.exog is not None:
        columns = np.vstack([columns, sample.exog.T])
    units, entries = Units(sample.edges, drifts), sample.entries
    layout = None  # a panel with gaps that was saved in format 1 has no periods
    if entries is not None and not entries.any() and not np.ptp(units.lengths):
        layout = PeriodTable(sample.edges, None)
    elif entries is not None or sample.periods is not None:
        layout = PeriodTable(sample.edges, sample.period_codes())
    return make_design(columns, units, entries if time_effects else None, layout)


def check_size(sample: PanelSample, time_effects: bool, order: int) -> None:
    """Check what needs no arithmetic on the data."""
    if order and len(sample.entities) > MOST_LAG_PRODUCTS // (order + 1) ** 2:
        raise ValueError(
            f"The panel has {len(sample.entities):,} units, past the limit of "
            f"{MOST_LAG_PRODUCTS // (order + 1) ** 2:,} for {order} autoregressive "
            "lag(s). Lower ar."
        )
    if len(sample.exog_names) > MOST_REGRESSORS:
        raise ValueError(
            f"There are {len(sample.exog_names):,} regressors, past the limit of "
            f"{MOST_REGRESSORS}. For period dummies, use time_effects=True; each "
            "unit has its own effect already."
        )
    if not time_effects:
        return
    if len(sample.entities) < 2:
        raise ValueError(
            "time_effects=True needs at least 2 units: the effects would absorb a "
            "single series."
        )
    if sample.entries is None:
        raise ValueError(
            'time_effects=True needs units without gaps, and missing="drop" has put '
            "some out of step with the others. Fill the gaps, or leave those units out."
        )
    lengths = np.diff(sample.edges)
    periods = int((sample.entries + lengths).max())
    if lengths.min() < periods > MOST_UNBALANCED_PERIODS:
        raise ValueError(
            f"The panel is unbalanced and has {periods:,} periods, past the limit of "
            f"{MOST_UNBALANCED_PERIODS} for time effects. Use a balanced part of it."
        )


def check_whittle(sample: PanelSample) -> None:
    if sample.exog_names:
        raise ValueError(
            "Local Whittle estimates d alone, and the model has the regressor "
            f"'{sample.exog_names[0]}'. Leave it out, or use method='pml' with "
            "ar='bic'. For a time trend, use trend='ct'."
        )
    short = np.diff(sample.edges) < SHORTEST_BAND_UNIT
    if short.any():
        raise ValueError(
            f"Local Whittle needs at least {SHORTEST_BAND_UNIT} observations in each "
            f"unit, and there are fewer in {list_labels(sample.entities[short])}. "
            "Leave such units out, or use method='pml'."
        )


def highest_order(design: Design) -> int:
    """Return the most autoregressive lags that the panel is long enough for."""
    return min(
        design.units.longest - SHORTEST_UNIT - design.units.drifts,
        design.free_differences - (FEWEST_OBSERVATIONS - 1),
    )


def check_identified(sample: PanelSample, design: Design, order: int) -> None:
    name, units = sample.name, design.units
    needed = SHORTEST_UNIT + units.drifts + order
    if units.longest < needed:
        raise ValueError(
            f"'{name}' is too short: its longest unit has {units.longest} "
            f"observations, and at least {needed} are needed. Lower ar."
        )
    if order > highest_order(design):
        raise ValueError(
            f"'{name}' is too short: it has {len(sample)} observations, and at least "
            f"{len(sample) + order - highest_order(design)} are needed. Lower ar, or "
            "use fewer regressors, no trend or no time effects."
        )
    if len(units) == 1 and on_a_line(sample.values, sample.edges)[0]:
        raise ValueError(
            f"'{name}' is an exact straight line, so there is nothing to estimate. "
            "Check that this is the right column."
        )
    if design.n_regressors or design.calendar:
        _check_regression(sample, design)


def _rounding(values: Floats, scale: float) -> float:
    """Return a bound on the rounding error of a scaled change."""
    return 4e-15 * min(float(np.abs(values).max()), 1e15 * float(scale)) / scale


def _check_regression(sample: PanelSample, design: Design) -> None:
    """Regress the changes, as at d = 1. An exact fit there is exact at every d."""
    units, names = design.units, sample.exog_names
    changes = units.changes(design.paths)
    effects = "unit and time effects" if design.calendar else "unit effects"
    effects += " and the units' trends" * units.drifts
    for j, key in enumerate(names):
        column, scale = unless_removed(sample.exog)[:, j], design.scales[j + 1]
        if np.abs(changes[j + 1]).max() <= units.n_terms * _rounding(column, scale):
            raise ValueError(
                f"The regressor '{key}' is absorbed by the {effects}, so it has no "
                "coefficient. Leave it out."
            )
        if abs(np.log10(design.scales[0]) - np.log10(scale)) > np.log10(
            _WIDEST_SCALE_RATIO
        ):
            raise ValueError(
                f"The scales of '{sample.name}' and '{key}' differ by more than the "
                f"limit of {_WIDEST_SCALE_RATIO:g}. Rescale one."
            )
    rest = changes[0]
    if names:
        basis, triangle = np.linalg.qr(changes[1:].T)
        own = np.abs(triangle.diagonal()) / np.linalg.norm(changes[1:], axis=1)
        if own.min() < _COLLINEAR:
            raise ValueError(
                f"The regressor '{names[int((own < _COLLINEAR).argmax())]}' is "
                f"collinear with earlier regressors and the {effects}. Leave it out."
            )
        rest = rest - basis @ (basis.T @ rest)
    noise = units.n_terms * max(_rounding(sample.values, design.scales[0]), 1e-13)
    exact = np.maximum.reduceat(np.abs(rest), units.firsts) <= noise
    causes = " and ".join(["regressors"] * bool(names) + [effects])
    if exact.all():
        raise ValueError(
            f"The {causes} give an exact fit to '{sample.name}', so there is nothing "
            "to estimate."
        )
    if exact.any():
        raise ValueError(
            f"The {causes} give an exact fit to '{sample.name}' in unit "
            f"{list_labels(sample.entities[exact])}. Leave such units out. With time "
            "effects, each unit must share some periods with another."
        )
