"""The base of all models."""

import inspect
from collections.abc import Sequence
from typing import Any, ClassVar, TypeVar

import pandas as pd
from statsmodels.base.model import Model as StatsmodelsModel

from jkunit.base.caching import derived
from jkunit.base.saving import Saved, State
from jkunit.core.inherited import NotOffered
from jkunit.data.formula import Formula

AnyModel = TypeVar("AnyModel", bound="Model")


def refuse_exog_option(options: dict[str, Any]) -> None:
    if "exog" in options:
        raise TypeError("With from_formula, regressors go in the formula, not exog.")


class ModelLabels:
    """What statsmodels looks up on `model.data`, without its copy of the data."""

    def __init__(self, sample: Any, param_names: Sequence[str]) -> None:
        self._sample = sample
        self.ynames = sample.name
        self.xnames = self.param_names = self.cov_names = list(param_names)

    @property
    def row_labels(self) -> pd.Index:
        return self._sample.labels

    def wrap_output(self, obj: Any, how: str = "columns") -> Any:
        """Label `obj` by parameter ("columns", "cov") or by the last "rows"."""
        if obj is None or not self._sample.labelled:
            return obj
        if how == "cov":
            return pd.DataFrame(obj, self.cov_names, self.cov_names, copy=True)
        index = self.param_names
        if how == "rows":
            index = self.row_labels[len(self.row_labels) - len(obj) :]
        return (pd.Series if obj.ndim == 1 else pd.DataFrame)(obj, index, copy=True)


class Model(Saved, StatsmodelsModel):
    """A checked sample and a specification, both frozen `saveable` dataclasses.

    They and the formula are all that is saved, so whatever else a model keeps must be
    `derived` from them. The sample has `name`, `labels`, `labelled`, `observations`,
    `exog` and `without_data()`, as `Sample` does.
    """

    _own_attributes = frozenset({"_sample", "_spec", "_formula", derived.cache})
    _options: ClassVar[frozenset[str]]  # the constructor's, which a formula may set

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        parameters = inspect.signature(cls.__init__).parameters
        # A user's subclass may hand its keywords on.
        hands_on = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
        inherited = getattr(cls, "_options", ()) if hands_on else ()
        cls._options = frozenset([*parameters, *inherited])

    def __init__(self, sample: Any, spec: Any) -> None:
        # statsmodels' constructor would copy and check the data a second time.
        self._sample = sample
        self._spec = spec
        self._formula: Formula | None = None

    @classmethod
    def _check_takes_regressors(
        cls, options: dict[str, Any], name: str, regressors: Sequence[str]
    ) -> None:
        refuse_exog_option(options)
        if len(regressors) and "exog" not in cls._options:
            raise ValueError(
                f"{cls.__name__} takes no regressors, but the formula has "
                f"'{regressors[0]}'. Write it as '{name} ~ 1'."
            )

    @property
    def _param_names(self) -> Sequence[str]:
        """Those of the default fit. Results with other names get their own model."""
        raise NotImplementedError

    @derived
    def data(self) -> ModelLabels:
        return ModelLabels(self._sample, self._param_names)

    @property
    def endog(self) -> Any:
        """The observations used, in time order."""
        return self._sample.observations

    @property
    def exog(self) -> Any:
        """The user's regressors, without deterministic terms, or None."""
        return self._sample.exog

    @property
    def formula(self) -> str | None:
        """The formula, if the model was made from one."""
        return None if self._formula is None else self._formula.text

    def predict(self, *args: Any, **kwargs: Any) -> Any:
        """Not offered: predictions come from results."""
        raise NotOffered(
            "Predictions come from results: call fit(), then predict() or forecast(). "
            "Of jkunit's models, only JackknifeAR predicts."
        )

    def __repr__(self) -> str:
        rows = len(self._sample.labels)
        return f"<{type(self).__name__}: {self._sample.name}, {rows:,} observations>"

    def _saved_state(self) -> State:
        return {"sample": self._sample, "spec": self._spec, "formula": self._formula}

    @classmethod
    def _from_saved_state(
        cls: type[AnyModel], sample: Any, spec: Any, formula: Formula | None
    ) -> AnyModel:
        model = cls.__new__(cls)
        Model.__init__(model, sample, spec)
        model._formula = formula
        return model

    def _with_param_names(self: AnyModel, names: Sequence[str]) -> AnyModel:
        if list(names) == self.data.param_names:
            return self
        twin = self._twin(self._sample, self._formula)
        twin.__dict__[derived.cache] = {"data": ModelLabels(self._sample, names)}
        return twin

    def _without_data(self: AnyModel) -> AnyModel:
        formula = self._formula and self._formula.without_data()
        return self._twin(self._sample.without_data(), formula)

    def _twin(self: AnyModel, sample: Any, formula: Formula | None) -> AnyModel:
        twin = self._from_saved_state(sample, self._spec, formula)
        twin.__setstate__(self._added_attributes())
        return twin
