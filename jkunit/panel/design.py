"""A panel in the form that the estimators use, and its regression at a given d."""

from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Floats, Ints
from jkunit.panel.time_effects import Calendar
from jkunit.panel.units import Units


@dataclass(frozen=True)
class Design:
    """The series in row 0 and the regressors below it, each divided by its scale.

    `paths` are measured from each unit's first observation, which is in `starts`, so
    that a large level costs no precision. With time effects there is a `calendar`,
    and each period's mean change has been taken out.
    """

    units: Units
    paths: Floats
    starts: Floats
    scales: Floats
    calendar: Calendar | None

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


def make_design(columns: Floats, units: Units, entries: Ints | None) -> Design:
    """Prepare `columns`, with time effects if units have periods of entry."""
    starts = columns[:, units.firsts]
    paths = columns - units.spread(starts)
    scales = np.maximum(paths.max(axis=1), -paths.min(axis=1))
    scales[scales == 0] = 1.0
    paths /= scales[:, None]
    starts = starts / scales[:, None]
    if entries is None:
        return Design(units, paths, starts, scales, None)
    calendar = Calendar(units, entries)
    changes = np.array([calendar.mean_changes(path) for path in paths])
    return Design(units, *calendar.subtract(paths, starts, changes), scales, calendar)


@dataclass(frozen=True)
class Regression:
    """What the regressors and time effects leave of the series, laid out as it is."""

    path: Floats
    starts: Floats
    coefs: Floats
    whitened_regressors: Floats


def regress(design: Design, d: float, polynomial: Floats) -> Regression:
    """Estimate the coefficients by pooled GLS.

    Units are not weighted by their own variances: estimating those jointly with the
    coefficients could drive one of them to zero.
    """
    paths, starts, calendar = design.paths, design.starts, design.calendar
    if calendar and not calendar.balanced:
        changes = calendar.gls_changes(paths, d, polynomial)
        paths, starts = calendar.subtract(paths, starts, changes)
    if not design.n_regressors:
        return Regression(paths[0], starts[0], np.empty(0), paths[1:])
    whitened = np.array(
        [design.units.whiten(x, d, polynomial, keep_resid=True).resid for x in paths]
    )
    coefs = np.linalg.lstsq(whitened[1:].T, whitened[0], rcond=None)[0]
    return Regression(
        paths[0] - coefs @ paths[1:],
        starts[0] - coefs @ starts[1:],
        coefs,
        whitened[1:],
    )
