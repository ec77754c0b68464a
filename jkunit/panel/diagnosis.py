"""What the data say of a fitted panel's assumptions, in numbers."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from jkunit.base.arrays import Floats
from jkunit.base.caching import derived
from jkunit.panel.by_entity import EntityMemories, fit_entities
from jkunit.panel.covariance import polynomial_of
from jkunit.panel.criteria import Criterion, unit_fits
from jkunit.panel.dependence import (
    Dependence,
    measure_dependence,
    slow_part,
    without_time_effects,
)
from jkunit.panel.design import Design, make_design
from jkunit.panel.drift import DriftProfile, drift_size, profile_drifts
from jkunit.panel.local_whittle import Whittle
from jkunit.panel.period_table import PeriodTable
from jkunit.panel.portmanteau import next_lag_score
from jkunit.panel.records import MOST_CHOSEN_LAGS, PanelFit
from jkunit.panel.units import Units
from jkunit.tsa.fractional_filter import LONGEST_DIRECT

DRIFT_LEVEL = 0.005  # below that of other checks, as this one also warns
MOST_DRIFT_UNITS = 300  # any drift that matters shows in so many
_BELOW, _ABOVE = 1.35, 0.9  # where d may lie, from an estimate that a drift has raised
_FIRST_STEP_ERRORS = 4
_AIC_PENALTY = 2
_SCREENING_LEVEL = 0.1
_TIME_EFFECT_MARGIN = 1.1


@dataclass(frozen=True)
class Diagnosis:
    """`path` is the series, less its regressors and time effects as fitted."""

    design: Design
    path: Floats
    fit: PanelFit

    @derived
    def dependence(self) -> Dependence:
        """That among the units' errors, as it bears on the variance of d."""
        return self._dependence(self.design.units, self.path, self.design.layout)

    def dependence_pvalue(self) -> float:
        """Test for more dependence than taking out time effects leaves."""
        design = self.design
        if not design.calendar:
            return self.dependence.pvalue()
        size = design.units.total_differences / design.n_time_effects
        if size < 3:
            return math.nan
        left = self._dependence(design.units, self.path, design.layout, weigh=True)
        return left.pvalue(_TIME_EFFECT_MARGIN * size / (size - 1))

    def _dependence(
        self,
        units: Units,
        path: Floats,
        layout: PeriodTable | None,
        dynamics: Floats | None = None,
        weigh: bool = False,
    ) -> Dependence:
        if layout is None or len(units) == 1:
            return Dependence()
        dynamics = self.fit.dynamics if dynamics is None else dynamics
        d, polynomial = float(dynamics[0]), polynomial_of(dynamics)
        whitened = units.whiten(path, d, polynomial, keep_resid=True)
        errors = units.innovations(whitened, d, polynomial)
        if weigh:
            deviations = units.spread(np.sqrt(units.variances(whitened)))
            errors = units.standardise(without_time_effects(layout, errors, deviations))
        if bandwidth := self.fit.options.bandwidth:
            layout, errors = slow_part(layout, errors, units.longest, bandwidth)
        return measure_dependence(layout, errors)

    def serial_pvalue(self, portmanteau: float) -> float:
        """Combine the portmanteau's p-value with that of one more lag, by Bonferroni.

        The check never fails while the summary shows the portmanteau passing at 5%.
        """
        stat = next_lag_score(self.design.units, self.path, self.fit.dynamics)
        next_lag = special.chdtrc(1, stat / self.fit.design_effect)
        return min(portmanteau / 0.3, max(next_lag / 0.7, portmanteau / 5), 1.0)

    def entities(self) -> EntityMemories:
        """Estimate each unit's d, with the other parameters as fitted."""
        units, options = self.design.units, self.fit.options
        if options.bandwidth:
            whittle = Whittle(units, self.path, options.bandwidth)
            return fit_entities(whittle.restricted(*options.bounds), options.bounds)
        polynomial = polynomial_of(self.fit.dynamics)
        fits = partial(unit_fits, units, self.path, polynomial=polynomial)
        return fit_entities(fits, options.bounds)

    def may_drift(self) -> bool:
        """Rule drifts out in one pass, where long series make the full test slow.

        They also fix d so closely that the test could not fail if this one passes.
        """
        units = Units(self.design.units.edges, drifts=True)
        if units.lengths.min() <= LONGEST_DIRECT:
            return True
        d, polynomial = self.fit.searched, polynomial_of(self.fit.dynamics)
        if bandwidth := self.fit.options.bandwidth:
            fits = Whittle(units, self.path, bandwidth, detrend=False).regress(d)
        else:
            fits = unit_fits(units, self.path, d, polynomial)
        return (
            special.chdtrc(len(units), len(units) * drift_size(fits)) < _SCREENING_LEVEL
        )

    def drift_pvalue(self) -> float:
        """Test for unit drifts, from the same model with a trend in each unit."""
        order = self.fit.order
        found = self._profile_drifts(order)
        if found is None:
            return math.nan
        profile, effect = found
        pvalue = profile.pvalue(effect)
        if (
            pvalue > DRIFT_LEVEL
            or self.fit.options.bandwidth
            or order > MOST_CHOSEN_LAGS
        ):
            return pvalue
        # Omitted dynamics can make d too low, so that a wander passes for a drift.
        richer = self._profile_drifts(order + 1)
        if richer and profile.lowest - richer[0].lowest > _AIC_PENALTY * effect:
            return richer[0].pvalue(richer[1])
        return pvalue

    def _profile_drifts(self, order: int) -> tuple[DriftProfile, float] | None:
        """Return the profile and its design effect, unless the panel is too short."""
        whole = self.design.units
        kept = np.flatnonzero(whole.lengths >= self.fit.order + 4)
        kept = kept[:: max(math.ceil(len(kept) / MOST_DRIFT_UNITS), 1)]
        if np.sum(whole.lengths[kept] - 2) < 3 + order:
            return None
        units = Units(np.append(0, np.cumsum(whole.lengths[kept])), drifts=True)
        cells = units.spread(whole.firsts[kept]) + units.ages()
        path, centre = self.path[cells], self.fit.searched
        criterion = Criterion(make_design(path[None], units), "pml", False, order)
        if bandwidth := self.fit.options.bandwidth:
            whittle = Whittle(units, path, bandwidth, detrend=False)
            reach = min(_FIRST_STEP_ERRORS * whittle.first_step_error, _ABOVE)
            ends = whittle.first_step - reach, whittle.first_step + reach
            profile = profile_drifts(whittle.restricted(*ends), *ends)
        else:
            profile = profile_drifts(
                lambda d: unit_fits(units, path, d, criterion.polynomial(d)),
                centre - _BELOW,
                centre + _ABOVE,
            )
        dynamics = np.append(profile.best, -criterion.polynomial(profile.best)[1:])
        layout = self.design.layout and self.design.layout.select(units.edges, cells)
        return profile, self._dependence(units, path, layout, dynamics).factor
