"""The estimates of a fitted panel, and its residuals."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

from jkunit.base.arrays import Floats
from jkunit.base.caching import derived, stored
from jkunit.core.inherited import NotOffered, asked_by_stargazer
from jkunit.core.results import Results
from jkunit.data.series import unless_removed
from jkunit.panel.covariance import polynomial_of
from jkunit.panel.design import Design, Regression, regress
from jkunit.panel.identification import design_of
from jkunit.panel.records import PanelFit
from jkunit.panel.units import Units, Whitened


def parameter_names(order: int, exog_names: Sequence[str]) -> list[str]:
    return ["d", *(f"ar.L{lag + 1}" for lag in range(order)), *exog_names]


class PanelEstimates(Results):
    """What a fit gives directly. `FractionalPanelResults` adds the inference."""

    # These keep the shape of the user's data, so they label themselves.
    _labelled: ClassVar[dict[str, str]] = {"resid": "", "fittedvalues": ""}
    _fit: PanelFit

    @derived
    def _design(self) -> Design:
        return design_of(self._sample, self._spec.time_effects, self._spec.drifts)

    @property
    def _units(self) -> Units:
        return Units(self._sample.edges, self._spec.drifts)

    @property
    def params(self) -> Floats:
        """d, the autoregressive coefficients, then those of the regressors."""
        return self._fit.params.copy()

    @property
    def d(self) -> float:
        """The memory parameter, after any bias correction."""
        return float(self._fit.params[0])

    @property
    def d_uncorrected(self) -> float:
        """The memory parameter before bias correction."""
        return self._fit.d_uncorrected

    @property
    def ar(self) -> int:
        """The order of the autoregression, as given or chosen."""
        return self._fit.order

    @property
    def bandwidth(self) -> int | None:
        """The number of frequencies that local Whittle used, or None."""
        return self._fit.options.bandwidth

    @property
    def cov_type(self) -> str:
        """The `cov_type` used, with ``"auto"`` resolved."""
        return self._fit.options.cov_type

    @property
    def sigma2(self) -> float:
        """The variance of the innovations, averaged over units."""
        return self._fit.sigma2

    @property
    def llf(self) -> float:
        """The Gaussian log likelihood of the first differences, at `params`.

        With ``trend="ct"`` it is that of the second differences, so neither it nor
        the criteria can be compared with those of ``trend="c"``.
        """
        if self.bandwidth:
            raise NotOffered(
                "Local Whittle has no likelihood of the whole sample. For llf, aic "
                "and bic, use fit() with method='pml'."
            )
        return self._fit.llf

    @property
    def aic(self) -> float:
        """Akaike's criterion. It counts the variances and any time effects."""
        return -2 * self.llf + 2 * self._fit.n_estimated

    @property
    def bic(self) -> float:
        """Schwarz's criterion, with the number of differences as the sample size."""
        penalty = math.log(self._units.total_differences)
        return -2 * self.llf + penalty * self._fit.n_estimated

    @property
    def nobs(self) -> int:
        """The number of observations used, over all units."""
        return len(self._sample)

    @property
    def n_entities(self) -> int:
        """The number of units used."""
        return len(self._sample.entities)

    @property
    def df_resid(self) -> int:
        """Observations, less effects and parameters."""
        return self._fit.df_resid

    @property
    def df_resid_inference(self) -> int:
        """The degrees of freedom of t tests, which a model with regressors uses."""
        return self._fit.coefficient_df or self.df_resid

    @property
    def _use_t(self) -> bool:  # type: ignore[override]
        return self._fit.coefficient_df is not None

    @property
    def _param_names(self) -> Sequence[str]:
        return parameter_names(self.ar, self._sample.exog_names)

    @property
    def _covariance(self) -> Floats:
        return self._fit.covariance.copy()

    @derived
    def _regression(self) -> Regression:
        return regress(self._design, self.d, polynomial_of(self._fit.dynamics))

    @derived
    def _whitened(self) -> Whitened:
        design, polynomial = self._design, polynomial_of(self._fit.dynamics)
        path = self._regression.path
        return design.units.whiten(path, self.d, polynomial, keep_resid=True)

    @property
    def _innovations(self) -> Floats:
        return self._whitened.resid * self._design.scales[0]

    def _as_given(self, values: Floats) -> Any:
        return unless_removed(self._sample.rows).restore(values, self._sample.labelled)

    @property
    def resid(self) -> Any:
        """The estimated innovations, on the index and in the shape of the data."""
        if asked_by_stargazer():
            return self._innovations
        return self._as_given(self._innovations)

    @property
    def fittedvalues(self) -> Any:
        """The data less `resid`."""
        return self._as_given(self._sample.values - self._innovations)

    @stored
    def _entity_effects(self) -> Floats:
        scale = self._design.scales[0]
        return (self._whitened.effects + self._regression.starts) * scale

    @property
    def entity_effects(self) -> Any:
        """Each unit's fixed effect. For d near 1 it is close to the first value."""
        return self._label(self._entity_effects, self._sample.entities, "effect")

    @stored
    def _entity_drifts(self) -> Floats | None:
        if not self._spec.drifts:
            return None
        return (self._whitened.drifts + self._regression.slopes) * self._design.scales[
            0
        ]

    @property
    def entity_drifts(self) -> Any:
        """Each unit's growth per period, for a model with ``trend="ct"``.

        With time effects it is measured from the average over units.
        """
        if self._entity_drifts is None:
            raise NotOffered(
                'Units have drifts only with trend="ct". Add that, and fit().'
            )
        return self._label(self._entity_drifts, self._sample.entities, "drift")
