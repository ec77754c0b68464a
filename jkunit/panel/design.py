"""A panel in the form that the estimators use, and its regression at a given d."""

from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Floats, Ints
from jkunit.panel.period_table import PeriodTable
from jkunit.panel.time_effects import Calendar
from jkunit.panel.units import Anchored, Units


@dataclass(frozen=True)
class Design:
    """The series in row 0 and the regressors below it, each divided by its scale.

    With time effects there is a `calendar`, and each period's mean change has been
    taken out. `layout` is None if the periods are not known.
    """

    units: Units
    columns: Anchored
    scales: Floats
    calendar: Calendar | None = None
    layout: PeriodTable | None = None

    @property
    def paths(self) -> Floats:
        return self.columns.paths

    @property
    def n_regressors(self) -> int:
        return len(self.paths) - 1

    @property
    def n_time_effects(self) -> int:
        return self.calendar.n_effects if self.calendar else 0

    @property
    def free_differences(self) -> int:
        """Count the differences that the regressors and time effects do not use up."""
        return self.units.total_differences - self.n_regressors - self.n_time_effects

    @property
    def has_regression(self) -> bool:
        """Whether what is taken out of the series depends on d."""
        return self.n_regressors > 0 or bool(
            self.calendar and not self.calendar.balanced
        )


def make_design(
    values: Floats,
    units: Units,
    entries: Ints | None = None,
    layout: PeriodTable | None = None,
) -> Design:
    """Prepare rows of `values`, with time effects if units have periods of entry."""
    columns = units.anchor(values)
    scales = np.maximum(columns.paths.max(axis=1), -columns.paths.min(axis=1))
    scales[scales == 0] = 1.0
    for part in columns:
        part /= scales[:, None]
    if entries is None:
        return Design(units, columns, scales, None, layout)
    calendar = Calendar(units, entries)
    changes = np.array([calendar.mean_changes(path) for path in columns.paths])
    return Design(units, calendar.subtract(columns, changes), scales, calendar, layout)


@dataclass(frozen=True)
class Regression:
    """What the regressors and time effects leave of the series, as in `Anchored`."""

    path: Floats
    starts: Floats
    slopes: Floats
    coefs: Floats
    whitened_regressors: Floats


def regress(design: Design, d: float, polynomial: Floats) -> Regression:
    """Estimate the coefficients by pooled GLS.

    Units are not weighted by their own variances: estimating those jointly with the
    coefficients could drive one of them to zero.
    """
    columns, calendar = design.columns, design.calendar
    if calendar and not calendar.balanced:
        changes = calendar.gls_changes(columns.paths, d, polynomial)
        columns = calendar.subtract(columns, changes)
    paths, starts, slopes = columns
    if not design.n_regressors:
        return Regression(paths[0], starts[0], slopes[0], np.empty(0), paths[1:])
    whitened = np.array(
        [design.units.whiten(x, d, polynomial, keep_resid=True).resid for x in paths]
    )
    coefs = np.linalg.lstsq(whitened[1:].T, whitened[0], rcond=None)[0]
    path, start, slope = (part[0] - coefs @ part[1:] for part in columns)
    return Regression(path, start, slope, coefs, whitened[1:])
