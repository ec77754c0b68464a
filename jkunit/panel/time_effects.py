"""Effects shared by all units in a period."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import digamma, polygamma

from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived
from jkunit.panel.units import Units

_RIDGE = 1e-14  # keeps the equations solvable at a d far from the data's


@dataclass(frozen=True)
class Calendar:
    """Where each unit lies among the periods. Unit i starts in `entries[i]`.

    An effect is held as its change from the period before: unlike its level, that is
    identified whenever some unit is observed in both periods.
    """

    units: Units
    entries: Ints

    @derived
    def periods(self) -> Ints:
        return self.units.spread(self.entries) + self.units.ages()

    @derived
    def headcounts(self) -> Ints:
        """Count, for each period, the units observed in it and in the one before."""
        observed = np.bincount(self.periods)
        return observed - np.bincount(self.entries, minlength=len(observed))

    @derived
    def n_effects(self) -> int:
        return int(np.count_nonzero(self.headcounts))

    @derived
    def balanced(self) -> bool:
        return bool(self.headcounts[1:].min() == len(self.units))

    def mean_changes(self, column: Floats) -> Floats:
        totals = np.bincount(self.periods, self.units.changes(column))
        return totals / np.maximum(self.headcounts, 1)

    def subtract(
        self, paths: Floats, starts: Floats, changes: Floats
    ) -> tuple[Floats, Floats]:
        """Take the effects with these changes out of each column of a sample."""
        effects = np.cumsum(changes, axis=1)
        at_entry = effects[:, self.entries]
        paths = paths - (effects[:, self.periods] - self.units.spread(at_entry))
        starts = starts - at_entry
        return np.ascontiguousarray(paths), starts - starts.mean(axis=1, keepdims=True)

    @derived
    def _spans(self) -> tuple[Ints, Ints, Ints]:
        """Group units by first and last period: one of each, the group, its size."""
        keys = self.entries * (self.units.longest + 1) + self.units.lengths
        return np.unique(
            keys, return_index=True, return_inverse=True, return_counts=True
        )[1:]

    @derived
    def _cells(self) -> Ints:
        """Place each observation in a table of groups by periods."""
        return self.units.spread(self._spans[1]) * len(self.headcounts) + self.periods

    @derived
    def _coverage(self) -> tuple[Ints, Floats, Floats]:
        """Each group's age by period, where it has a change, and units per pair."""
        examples, _, sizes = self._spans
        ages = np.arange(len(self.headcounts)) - self.entries[examples, None]
        ages[ages >= self.units.lengths[examples, None]] = -1
        changing = (ages > 0).astype(float)
        return np.maximum(ages, -1), changing, (changing.T * sizes) @ changing

    def gls_changes(self, paths: Floats, d: float, polynomial: Floats) -> Floats:
        """Regress each column on period dummies by GLS, without building them.

        A change in period j, once filtered, is the filtered constant starting at j.
        """
        ages, changing, pairs = self._coverage
        constant = np.zeros(len(self.headcounts) + 1)  # the last stands for "absent"
        constant[: self.units.longest] = self.units.constant(d, polynomial)
        responses = np.tril(toeplitz(constant[:-1]))

        gram = np.triu((responses * pairs).T @ responses)
        gram += np.triu(gram, 1).T
        placed = constant[ages]
        loadings = (placed @ responses) * changing
        weights = self._spans[2] / np.sum(placed**2, axis=1)
        ridge = _RIDGE * gram.diagonal() + (self.headcounts == 0)
        gram += np.diag(ridge) - (loadings.T * weights) @ loadings

        moments = []
        for path in paths:
            resid = self.units.whiten(path, d, polynomial, keep_resid=True).resid
            table = np.bincount(self._cells, resid, ages.size).reshape(ages.shape)
            moments.append(np.sum((table @ responses) * changing, axis=0))
        return np.linalg.solve(gram, np.transpose(moments)).T

    def design_effect(self, variances: Floats | None) -> float:
        """Return the factor by which the units overstate the information they hold.

        Taking out a period's mean correlates the units. The variance of their summed
        scores grows by the sum of the squared correlations: by N / (N - 1) if all have
        one variance, and by more if `variances`, those of the residuals, differ.
        """
        size = self.units.total_differences / self.n_effects
        if variances is None or size <= 2:
            return size / (size - 1)
        variances = _without_noise(variances, self.units.differences)
        relative = variances / variances.mean() * (1 - 1 / size)
        own = np.maximum(relative - 1 / size, 0) / (1 - 2 / size)
        own /= own.mean()
        # The correlation of i and j is (share_i + share_j) sqrt(weight_i weight_j).
        share, weight = (0.5 - own) / size, 1 / (own * (1 - 2 / size) + 1 / size)
        squares = 2 * (weight.sum() * (weight @ share**2) + (weight @ share) ** 2)
        squares -= 4 * np.sum((weight * share) ** 2)
        count = len(variances)
        return float(1 + (size - 1) * squares / (count * (count - 1)))


def _without_noise(variances: Floats, counts: Floats) -> Floats:
    """Shrink estimated variances, whose logs are more spread out than the true ones."""
    logs = np.log(variances) - digamma(counts / 2) + np.log(counts / 2)
    logs -= logs.mean()
    noise = polygamma(1, counts / 2)
    signal = max(logs.var(ddof=1) - noise.mean(), 0.0)
    return np.exp(logs * np.sqrt(signal / (signal + noise)))
