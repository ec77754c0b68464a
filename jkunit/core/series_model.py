"""The base of the models that take one series, and their formulas."""

from typing import Any, TypeVar

from jkunit.core.model import Model
from jkunit.data.container import select_rows
from jkunit.data.formula import (
    caller_namespace,
    evaluate_formula,
    in_time_order,
)

AnySeriesModel = TypeVar("AnySeriesModel", bound="SeriesModel")


class SeriesModel(Model):
    """A model of one series. Its formula may set `trend` and `exog`, if it has them."""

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
        time : str or list of str, optional
            The column to order and label the rows by, or several, such as a year
            and a month. By default, the index.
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
            formula,
            frame,
            caller_namespace(),
            drop_constant=no_constant,
            fold=hasattr(cls, "_with_own_lags"),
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
        regressors = () if parts.exog is None else parts.exog.columns
        cls._check_takes_regressors(options, parts.endog.name, regressors)
        if parts.exog is not None:
            options["exog"] = parts.exog
        if own_lags := parts.formula.own_lags:
            model = cls._with_own_lags(parts.endog, own_lags, **options)  # type: ignore[attr-defined]
        else:
            model = cls(parts.endog, **options)
        model._formula = parts.formula
        return model
