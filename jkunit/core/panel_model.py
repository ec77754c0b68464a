"""The base of the models that take a panel, and their formulas."""

from typing import Any, TypeVar

from jkunit.core.model import Model
from jkunit.data.container import select_rows
from jkunit.data.formula import caller_namespace
from jkunit.data.panel_formula import evaluate_on_panel, take_effects
from jkunit.data.panel_sample import OrderedPanel

AnyPanelModel = TypeVar("AnyPanelModel", bound="PanelModel")


class PanelModel(Model):
    """A model of a panel. Its formula may set `exog` and `time_effects`."""

    @classmethod
    def from_formula(
        cls: type[AnyPanelModel],
        formula: str,
        data: Any,
        subset: Any = None,
        *,
        entity: Any = None,
        time: Any = None,
        **options: Any,
    ) -> AnyPanelModel:
        """Create the model from a formula and a long DataFrame.

        Parameters
        ----------
        formula : str
            A patsy formula, such as ``"y ~ 1"`` or ``"y ~ x"``. The fixed effects
            take the place of its constant, so ``EntityEffects`` changes nothing.
            ``TimeEffects`` stands for ``time_effects=True``. It is evaluated on an
            (entity, time) index, so ``x.groupby(level=0).shift()`` is a lag.
        data : DataFrame
            One row for each unit and period, in any order.
        subset : array_like, optional
            A mask or labels of the rows to use.
        entity, time : str or list of str, optional
            The columns that hold the unit and the period. By default, the two
            levels of the index. Without either, the data is a single series.
        **options
            The keyword arguments of the constructor.

        Returns
        -------
        model

        Examples
        --------
        >>> from jkunit import FractionalPanel
        >>> from jkunit.datasets import load_pwt
        >>> FractionalPanel.from_formula(
        ...     "log_rgdp_pc ~ 1", load_pwt(), entity="isocode", time="year"
        ... )
        <FractionalPanel: log_rgdp_pc, 111 units, 6,438 observations>
        """
        formula, time_effects = take_effects(formula)
        if time_effects and "time_effects" not in cls._options:
            raise ValueError(
                f"{cls.__name__} takes no TimeEffects. Write it as {formula!r}."
            )
        if time_effects and not options.setdefault("time_effects", True):
            raise ValueError(
                "The formula has TimeEffects, but time_effects=False. Leave one out."
            )
        endog, exog, record = evaluate_on_panel(
            formula, select_rows(data, subset), entity, time, caller_namespace()
        )
        regressors = endog.exog_names if isinstance(endog, OrderedPanel) else ()
        cls._check_takes_regressors(
            options, endog.name, regressors if exog is None else exog.columns
        )
        if exog is not None:
            options["exog"] = exog
        model = cls(endog, **options)
        model._formula = record
        return model

    def __repr__(self) -> str:
        sample, count = self._sample, len(self._sample.entities)
        return (
            f"<{type(self).__name__}: {sample.name}, {count:,} "
            f"unit{'s' * (count > 1)}, {len(sample):,} observations>"
        )
