"""The results of PanelUnitRootTest."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from statsmodels.stats.multitest import multipletests

from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived, stored
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import Replications
from jkunit.core.checks import Check
from jkunit.core.inherited import asked_by_stargazer
from jkunit.core.results import HypothesisTest, Results
from jkunit.data.series import unless_removed
from jkunit.output.summary import Summary
from jkunit.tsa.lag_regression import LagRegression
from jkunit.unitroot.estimate import Estimate
from jkunit.unitroot.panel import plot, report
from jkunit.unitroot.panel.checks import check_units
from jkunit.unitroot.panel.null import PanelNull, simulate_null
from jkunit.unitroot.panel.sieve import Reversals, find_reversals
from jkunit.unitroot.panel.units import units_of
from jkunit.unitroot.report import RETURNS_TO, Evidence


@saveable("PanelUnitRootFit")
@dataclass(frozen=True)
class PanelUnitRootFit:
    tests: tuple[Estimate, ...]  # one for each unit
    reps: int
    seed: int


@saveable("PanelUnitRootResults")
class PanelUnitRootResults(HypothesisTest, Results):
    """What `PanelUnitRootTest.fit` returns.

    The units share no coefficient, so `params` has one entry, for table makers:
    `stat` less its mean under the null. `bse` is its standard deviation there,
    `tvalues` the standardised statistic, and `pvalues` the test's p-value.

    See Also
    --------
    PanelUnitRootTest : The model.

    Examples
    --------
    >>> from jkunit import PanelUnitRootTest
    >>> from jkunit.datasets import load_pwt
    >>> gdp = load_pwt().pivot(index="year", columns="isocode")["log_rgdp_pc"]
    >>> results = PanelUnitRootTest(gdp[["CAN", "MEX", "USA"]], trend="ct").fit()
    >>> results.entities.columns.tolist()
    ['stat', 'pvalue', 'pvalue_adj', 'lags', 'nobs']
    """

    _labelled: ClassVar[dict[str, str]] = {"resid": ""}  # it keeps the data's shape
    _fit: PanelUnitRootFit
    _nonnormal_params = ("centred_stat",)

    @property
    def null_hypothesis(self) -> str:
        """The null, in words."""
        return "Every unit has a unit root."

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative, in words."""
        return f"Some units are stationary around {RETURNS_TO[self._spec.trend]}."

    @derived
    def _stats(self) -> Floats:
        return np.array([test.stat for test in self._fit.tests])

    @derived
    def _lags(self) -> Ints:
        return np.array([test.order for test in self._fit.tests])

    @property
    def _rows(self) -> Ints:
        return np.diff(self._sample.edges) - self._lags - 1

    @property
    def stat(self) -> float:
        """The mean of the units' statistics. Low values reject."""
        return float(self._stats.mean())

    @property
    def entities(self) -> pd.DataFrame:
        """Each unit's own test, from the same replications as the panel's.

        The columns are `stat`, `pvalue`, `pvalue_adj`, `lags` and `nobs`, the rows of
        its regression. `pvalue_adj` controls the false discovery rate, as in `screen`.
        """
        pvalues = self._simulated.unit_pvalues
        columns = {
            "stat": self._stats,
            "pvalue": pvalues,
            "pvalue_adj": multipletests(pvalues, method="fdr_bh")[1],
            "lags": self._lags,
            "nobs": self._rows,
        }
        return pd.DataFrame(columns, self._sample.entities.copy(), copy=True)

    @property
    def n_entities(self) -> int:
        """The number of units tested."""
        return len(self._fit.tests)

    @property
    def nobs(self) -> int:
        """The number of regression rows, over all units."""
        return int(self._rows.sum())

    @property
    def df_resid(self) -> int:
        """`nobs` less the coefficients of all the units' regressions."""
        return self.nobs - int(np.sum(self._lags + 1 + self._spec.terms.count))

    @stored
    def _reversals(self) -> Reversals:
        series = (unit.sample.values for unit in units_of(self._sample))
        return find_reversals(series, self._spec.terms)

    def _simulate(self, *, reversing: bool) -> PanelNull:
        fit, sizes = self._fit, self._reversals.sizes * reversing
        return simulate_null(
            self._sample, self._spec, fit.tests, sizes, fit.reps, fit.seed
        )

    @stored
    def _simulated(self) -> PanelNull:
        return self._simulate(reversing=self._reversals.likely)

    @stored
    def _pvalue_if_reversing(self) -> float:
        """That for walks whose steps reverse, where it could undo a rejection."""
        reversals = self._reversals
        if reversals.likely or not reversals.sizes.any() or self.pvalue > 0.05:
            return self.pvalue
        means = self._simulate(reversing=True).means
        return Replications(means, "lower").pvalue(self.stat)

    @property
    def _null(self) -> Replications:
        return Replications(self._simulated.means, "lower")

    @property
    def _finite_draws(self) -> Floats:
        draws = self._simulated.means
        return draws[np.isfinite(draws)]

    @property
    def params(self) -> Floats:
        """`stat` less its mean under the null."""
        return np.array([self.stat - self._finite_draws.mean()])

    @property
    def _covariance(self) -> Floats:
        return np.array([[self._finite_draws.var()]])

    @property
    def pvalues(self) -> Floats:
        """The test's p-value."""
        return np.array([self.pvalue])

    @property
    def resid(self) -> Any:
        """Those of each unit's classical ADF regression, in the shape of the data.

        They are NaN where a unit's lags are missing.
        """
        panel = self._sample
        residuals = np.full(len(panel), np.nan)
        for unit, lags, stop in zip(
            units_of(panel), self._lags, panel.edges[1:], strict=True
        ):
            fit = LagRegression(unit.sample.values, int(lags), self._spec.terms)
            residuals[stop - fit.rows : stop] = fit.residuals(fit.slopes)
        if asked_by_stargazer():
            return residuals[~np.isnan(residuals)]
        return unless_removed(panel.rows).restore(residuals, panel.labelled)

    def _run_checks(self) -> list[Check]:
        return check_units(self._sample, self._spec.terms)

    def plot(self, ax: Any = None) -> Any:
        """Plot the statistic on its null distribution, and the units' p-values below.

        Returns the figure. Given one `ax`, it draws the first.
        """
        test = Evidence("Under unit roots (bootstrap)", self.stat, self._null)
        return plot.plot_panel(test, self._sample.name, self.entities, ax)

    def _row(self, pvalues: bool) -> dict[str, Any]:
        found = len(report.stationary_units(self.entities)) if pvalues else math.nan
        return {
            "stat": self.stat,
            "pvalue": self.pvalue if pvalues else math.nan,
            "n_entities": self.n_entities,
            "n_stationary": found,
            "nobs": self.nobs,
        }

    def _summary(self, alpha: float) -> Summary:
        record = report.PanelUnitRootReport(
            sample=self._sample,
            spec=self._spec,
            hypotheses=(self.null_hypothesis, self.alternative_hypothesis),
            test=Evidence("Mean of units", self.stat, self._null),
            entities=self.entities,
            reversals=self._reversals,
            pvalue_if_reversing=self._pvalue_if_reversing,
        )
        return report.summarise(record)

    def __repr__(self) -> str:
        return (
            f"<PanelUnitRootResults: {self._sample.name}, trend {self._spec.trend!r}, "
            f"units {self.n_entities:,}, stat {self.stat:.3f}>"
        )
