"""The checks of single series, joined over the units of a panel.

With many units, some fail any check by chance. So a check fails when a quarter of
them do, by a rule that holds however the units depend on one another. Only a gross
outlier counts in a single unit.
"""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from jkunit.base.messages import format_label, list_labels
from jkunit.base.progress import with_progress
from jkunit.core.checks import Check
from jkunit.core.series_checks import SeriesChecks, label_as_code
from jkunit.data.panel import PanelSample
from jkunit.tsa import specification_tests as tests
from jkunit.tsa.segments import to_unit_scale
from jkunit.tsa.terms import Terms
from jkunit.unitroot.panel.null import count_dates
from jkunit.unitroot.panel.units import Unit, units_of

_MOST_UNITS = 200  # of a larger panel, evenly spaced units stand in for the rest
_GROSS_OUTLIER = 10.0  # in one unit, it can carry the whole panel's verdict
_MOST_NAMED = 5
_ADJUST = (
    "Adjust each unit first, as for a wide table: y.apply(lambda x: x - "
    "sm.tsa.seasonal_decompose(x.dropna(), period={period}).seasonal)."
)


def check_units(panel: PanelSample, terms: Terms) -> list[Check]:
    step = -(-len(panel.entities) // _MOST_UNITS)
    some = islice(units_of(panel), None, None, step)
    units = [SeriesChecks(unit.sample, terms) for unit in some]
    found = [_outliers(panel, terms), _seasonality(units)]
    return found if terms.trend == "ct" else [*found, _trend(panel, units, terms)]


def _joint_pvalue(checks: Sequence[Check]) -> float:
    """Scale up the lower quartile of the p-values, by Rüger's inequality."""
    pvalues = sorted(check.pvalue for check in checks if not math.isnan(check.pvalue))
    if not pvalues:
        return math.nan
    rank = -(-len(pvalues) // 4)
    return min(1.0, pvalues[rank - 1] * len(pvalues) / rank)


def _seasonality(units: Sequence[SeriesChecks]) -> Check:
    checks = [unit.seasonality(_ADJUST) for unit in units]
    pvalue = _joint_pvalue(checks)
    if math.isnan(pvalue):
        return checks[0]
    clearest = checks[int(np.nanargmin([check.pvalue for check in checks]))]
    advice = f"This holds for a quarter of the units or more. {clearest.advice}"
    return Check.from_pvalue("seasonality", pvalue, advice)


def _trend(panel: PanelSample, units: Sequence[SeriesChecks], terms: Terms) -> Check:
    own = _joint_pvalue([unit.trend() for unit in units])
    pvalue = float(np.minimum(2 * np.fmin(own, _shared_drift_pvalue(panel)), 1))
    advice = (
        "The units drift up or down, which the model has no term for, so the drift "
        'is taken for unit roots. Refit with trend="ct".'
    )
    if not terms.powers:
        advice = (
            "The units drift, or return to means other than zero, which is taken for "
            'unit roots. Refit with trend="c".'
        )
    return Check.from_pvalue("trend", pvalue, advice)


def _shared_drift_pvalue(panel: PanelSample) -> float:
    """A drift too weak to show in any unit can be plain in their mean step."""
    sums, counts = np.zeros((2, count_dates(panel)))
    for unit in units_of(panel):
        steps = np.diff(to_unit_scale(unit.sample.values)[0][0])
        sums[unit.periods[1:]] += steps / math.sqrt(np.mean(steps**2))
        counts[unit.periods[1:]] += 1
    steps = sums[counts > 0] / counts[counts > 0]
    return tests.drift_pvalue(np.cumsum(steps)) if steps.any() else math.nan


def _largest_shock(unit: Unit, terms: Terms) -> tuple[float, object]:
    """Return its size and date: a size of 0 if it is no outlier, NaN if untestable."""
    pilot = tests.pilot_regression(unit.sample.values, terms)
    if not tests.is_testable(pilot):
        return math.nan, None
    positions, sizes = tests.find_outliers(pilot)
    if not len(positions):
        return 0.0, None
    return float(abs(sizes[0])), unit.sample.labels[positions[0]]


def _outliers(panel: PanelSample, terms: Terms) -> Check:
    shocks = (_largest_shock(unit, terms) for unit in units_of(panel))
    found = with_progress(shocks, len(panel.entities), "units")
    sizes = np.array([size for size, _ in found])
    if np.isnan(sizes).all():
        return Check.skipped("outliers")
    culprits = np.flatnonzero(sizes > _GROSS_OUTLIER)
    if not len(culprits):
        return Check("outliers", True)
    culprits = culprits[np.argsort(-sizes[culprits])]
    (size, date), names = found[culprits[0]], panel.entities[culprits]
    advice = (
        f"The shock to {format_label(names[0])} at {format_label(date)} is {size:,.0f} "
        "times the usual size"
    )
    if len(names) > 1:
        advice += f" (also in {list_labels(names[1:], 3)})"
    advice += (
        ". A shock that reverses makes a unit look stationary. Make sure that it is "
        f"no error, and {_leave_out(panel, list(names))}."
    )
    return Check("outliers", False, advice=advice)


def _leave_out(panel: PanelSample, names: list[object]) -> str:
    if len(names) > _MOST_NAMED or 2 * len(names) > len(panel.entities):
        return "compare a period without it"
    listed = f"[{', '.join(map(label_as_code, names))}]"
    wide = panel.rows is not None and panel.rows.columns is not None
    if wide and panel.labelled:
        return f"compare the other units: y.drop(columns={listed})"
    if wide:
        return f"compare the other units: np.delete(y, {listed}, axis=1)"
    key = panel.entities.name
    if isinstance(key, str) and key.isidentifier():
        return f'compare the other units: data.query("{key} not in {listed}")'
    return f"compare the panel without the units {listed}"
