"""A specification laid over a sample: its regression, and where each parameter sits."""

from dataclasses import dataclass

import numpy as np

from jkunit.ar.specification import ARSpec, check_identified, check_regressors
from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived
from jkunit.data.series import Sample, check_length
from jkunit.tsa.blocks import least_to_construct
from jkunit.tsa.lag_regression import LagRegression, lag_coefficients
from jkunit.tsa.lag_subset import regression_on_lags


@dataclass(frozen=True)
class ARDesign:
    """Parameters run: terms, lags, regressors. A formula's lags keep their place."""

    sample: Sample
    spec: ARSpec

    def check(self) -> None:
        """Refuse a model that least squares cannot fit."""
        sample, spec = self.sample, self.spec
        others = spec.others(len(sample.exog_names))
        if least := least_to_construct(len(sample), spec.lags, others):
            check_length(sample.name, len(sample), least, spec.advice_if_short)
        if spec.period and sample.gaps_closed:
            raise ValueError(
                'seasonal=True counts rows, so the gaps that missing="drop" closed '
                "would shift the seasons. Fill them in, or use dummies made from the "
                "dates, as in 'y ~ C(month)'."
            )
        check_regressors(sample)
        check_identified(sample, self.regression)
        for key in sample.exog_names:
            if self.names.count(key) > 1:
                raise ValueError(
                    f"The regressor '{key}' has the name of one of the model's own "
                    "terms. Rename it."
                )

    @derived
    def names(self) -> list[str]:
        spec, sample = self.spec, self.sample
        own = {x.lag: x.name for x in spec.own_lags}
        lags = [own.get(lag, f"{sample.name}.L{lag}") for lag in spec.ar_lags]
        plain = [*spec.terms.names, *lags, *sample.exog_names]
        return [plain[place] for place in self._order] if own else plain

    @derived
    def _order(self) -> list[int]:
        """Each parameter's place in the plain order of terms, lags and regressors."""
        spec, regressors = self.spec, len(self.sample.exog_names)
        terms, lags = spec.terms.count, spec.ar_lags
        named = {x.position: terms + lags.index(x.lag) for x in spec.own_lags}
        places = range(terms + len(lags) + regressors)
        order = [place for place in places if place not in named.values()]
        first = len(order) - regressors
        for position in sorted(named):
            order.insert(first + position, named[position])
        return order

    @derived
    def lag_columns(self) -> Ints:
        return np.argsort(self._order)[self.spec.terms.count :][
            : len(self.spec.ar_lags)
        ]

    @derived
    def regression(self) -> LagRegression:
        sample, spec = self.sample, self.spec
        return regression_on_lags(sample.values, spec.ar_lags, spec.terms, sample.exog)

    def to_params(self, coefficients: Floats, *, offset: bool = True) -> Floats:
        """Turn rows of the regression's coefficients into AutoReg's parameters."""
        terms, level = self.spec.terms.count, self.regression.level
        lags = lag_coefficients(coefficients[:, level:], offset=offset)
        parts = coefficients[:, :terms], lags, coefficients[:, terms:level]
        params = np.concatenate(parts, axis=1)
        return params[:, self._order] if self.spec.own_lags else params

    def every_lag(self, coefficients: Floats) -> Floats:
        """Put zeros among the lags' coefficients, for those left out."""
        spread = np.zeros((*coefficients.shape[:-1], self.spec.lags))
        spread[..., np.array(self.spec.ar_lags, int) - 1] = coefficients
        return spread

    def lags_in(self, params: Floats) -> Floats:
        """Return a coefficient for every lag up to the longest."""
        return self.every_lag(params[..., self.lag_columns])

    def inputs(self, params: Floats, first: int, regressors: Floats) -> Floats:
        """Return what all but the lags add to the rows from position `first` on."""
        terms = self.spec.terms.values(first, first + len(regressors))
        return (
            np.delete(params, self.lag_columns, -1) @ np.hstack([terms, regressors]).T
        )

    @property
    def regressors(self) -> Floats:
        exog = self.sample.exog
        return np.zeros((len(self.sample.values), 0)) if exog is None else exog

    @property
    def has_constant(self) -> bool:
        """A full set of dummies holds one too."""
        if self.spec.terms.count or self.sample.exog is None:
            return bool(self.spec.terms.count)
        columns = self.regressors / np.abs(self.regressors).max(axis=0, initial=1e-300)
        ones = np.ones(len(columns))
        return np.allclose(columns @ np.linalg.lstsq(columns, ones, rcond=None)[0], 1)

    def one_step(self, params: Floats, regressors: Floats) -> Floats:
        """Predict each row that has all its lags, from those observed."""
        lags, values = self.spec.lags, self.sample.values
        own = np.convolve(values, np.append(0, self.lags_in(params)), "valid")
        return own + self.inputs(params, lags, regressors[lags:])
