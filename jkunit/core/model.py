"""The base of all models."""

import inspect
from collections.abc import Sequence
from typing import Any, ClassVar, TypeVar

import pandas as pd
from statsmodels.base.model import Model as StatsmodelsModel

from jkunit.base.caching import derived
from jkunit.base.saving import Saved, State
from jkunit.data.formula import (
    Formula,
    caller_namespace,
    evaluate_formula,
    in_time_order,
    select_rows,
)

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

    def __init__(self, sample: Any, spec: Any) -> None:
        # statsmodels' constructor would copy and check the data a second time.
        self._sample = sample
        self._spec = spec
        self._formula: Formula | None = None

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


AnySeriesModel = TypeVar("AnySeriesModel", bound="SeriesModel")


class SeriesModel(Model):
    """A model of one series. Its formula may set `trend` and `exog`, if it has them."""

    _options: ClassVar[frozenset[str]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls._options = frozenset(inspect.signature(cls.__init__).parameters)

    @classmethod
    def from_formula(
        cls: type[AnySeriesModel],
        formula: str,
        data: Any,
        subset: Any = None,
        *,
        time: Any = None,
        **options: Any,
    ) -> AnySeriesModel:
        """Create the model from a formula and a DataFrame.

        Parameters
        ----------
        formula : str
            A patsy formula. ``"y"`` means ``"y ~ 1"``, which has a constant;
            ``"y ~ 0"`` has none. It is evaluated with the rows in time order.
        data : DataFrame
            The columns that the formula names.
        subset : array_like, optional
            A mask or labels of the rows to use.
        time : str, optional
            The column to order and label the rows by. By default, the index.
        **options
            The keyword arguments of the constructor.

        Returns
        -------
        model

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import JackknifeAR
        >>> nile = sm.datasets.nile.load_pandas().data
        >>> JackknifeAR.from_formula("np.log(volume) ~ 1", nile, time="year")
        <JackknifeAR: np.log(volume), 100 observations>
        """
        frame = in_time_order(select_rows(data, subset), time, formula)
        trend = options.get("trend")
        no_constant = isinstance(trend, str) and trend == "n"
        parts = evaluate_formula(
            formula, frame, caller_namespace(), drop_constant=no_constant
        )
        if not parts.formula.has_constant:
            if "trend" not in cls._options:
                raise ValueError(
                    f"{cls.__name__} always has a constant. Write the formula as "
                    f"'{parts.endog.name} ~ 1'."
                )
            if options.setdefault("trend", "n") != "n":
                raise ValueError(
                    f"The formula removes the constant, but trend={trend!r} has one. "
                    "Keep the constant in the formula, or leave trend out."
                )
        refuse_exog_option(options)
        if parts.exog is not None:
            if "exog" not in cls._options:
                raise ValueError(
                    f"{cls.__name__} takes no regressors, but the formula has "
                    f"'{parts.exog.columns[0]}'. Write it as '{parts.endog.name} ~ 1'."
                )
            options["exog"] = parts.exog
        model = cls(parts.endog, **options)
        model._formula = parts.formula
        return model
