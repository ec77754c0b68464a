"""Effects shared by all units in a period."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import digamma, polygamma

from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived
from jkunit.panel.units import Anchored, Units

_RIDGE = 1e-14  # keeps the equations solvable at a d far from the data's


@dataclass(frozen=True)
class Calendar:
    """Where each unit lies among the periods. Unit i starts in `entries[i]`.

    An effect is held as its change from the period before: unlike its level, that is
    identified whenever some unit is observed in both periods. Beside unit trends it
    is held as its second difference, which takes three periods.
    """

    units: Units
    entries: Ints

    @derived
    def periods(self) -> Ints:
        return self.units.spread(self.entries) + self.units.ages()

    @derived
    def headcounts(self) -> Ints:
        """Count, for each period, the units that have a change in it."""
        changing = self.units.ages() >= self.units.n_terms
        return np.bincount(self.periods[changing])

    @derived
    def n_effects(self) -> int:
        return int(np.count_nonzero(self.headcounts))

    @derived
    def balanced(self) -> bool:
        return bool(self.headcounts[self.units.n_terms :].min() == len(self.units))

    def mean_changes(self, column: Floats) -> Floats:
        totals = np.bincount(self.periods, self.units.changes(column))
        return totals / np.maximum(self.headcounts, 1)

    def subtract(self, columns: Anchored, changes: Floats) -> Anchored:
        """Take out the effects with these changes, and the mean level and slope."""
        effects = changes
        for _ in range(self.units.n_terms):
            effects = np.cumsum(effects, axis=1)
        taken = self.units.anchor(effects[:, self.periods])
        slopes = columns.slopes - taken.slopes
        common = slopes.mean(axis=1, keepdims=True)
        starts = columns.starts - taken.starts - common * self.entries
        starts -= starts.mean(axis=1, keepdims=True)
        return Anchored(columns.paths - taken.paths, starts, slopes - common)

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
        changing = (ages >= self.units.n_terms).astype(float)
        return np.maximum(ages, -1), changing, (changing.T * sizes) @ changing

    def gls_changes(self, paths: Floats, d: float, polynomial: Floats) -> Floats:
        """Regress each column on period dummies by GLS, without building them.

        A change in period j, once filtered, is the last filtered term, starting at j.
        """
        ages, changing, pairs = self._coverage
        size, order = len(self.headcounts), self.units.n_terms
        terms = np.zeros((order, size + 1))  # the last column stands for "absent"
        terms[:, : self.units.longest] = self.units.terms(d, polynomial)
        responses = np.tril(toeplitz(terms[-1, order - 1 :][:size]))

        gram = np.triu((responses * pairs).T @ responses)
        gram += np.triu(gram, 1).T
        gram += np.diag(_RIDGE * gram.diagonal() + (self.headcounts == 0))
        basis: list[Floats] = []
        for placed in terms[:, ages]:
            for earlier in basis:
                placed -= earlier * np.sum(placed * earlier, axis=1, keepdims=True)
            basis.append(placed / np.linalg.norm(placed, axis=1, keepdims=True))
            loadings = (basis[-1] @ responses) * changing
            gram -= (loadings.T * self._spans[2]) @ loadings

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
