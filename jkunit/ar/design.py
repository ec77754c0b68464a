"""A specification laid over a sample: its regression, and where each parameter sits."""

from dataclasses import dataclass

import numpy as np

from jkunit.ar.specification import ARSpec
from jkunit.base.arrays import Floats
from jkunit.base.caching import derived
from jkunit.data.series import Sample
from jkunit.tsa.lag_regression import LagRegression, lag_coefficients


@dataclass(frozen=True)
class ARDesign:
    sample: Sample
    spec: ARSpec

    @derived
    def names(self) -> list[str]:
        return [
            *self.spec.terms.names,
            *(f"{self.sample.name}.L{lag}" for lag in range(1, self.spec.lags + 1)),
            *self.sample.exog_names,
        ]

    @property
    def lag_columns(self) -> slice:
        return slice(self.spec.terms.count, self.spec.terms.count + self.spec.lags)

    @derived
    def regression(self) -> LagRegression:
        sample, spec = self.sample, self.spec
        return LagRegression(sample.values, spec.lags - 1, spec.terms, sample.exog)

    def to_params(self, coefficients: Floats, *, offset: bool = True) -> Floats:
        """Turn rows of the regression's coefficients into AutoReg's parameters."""
        terms, level = self.spec.terms.count, self.regression.level
        lags = lag_coefficients(coefficients[:, level:], offset=offset)
        parts = coefficients[:, :terms], lags, coefficients[:, terms:level]
        return np.concatenate(parts, axis=1)
