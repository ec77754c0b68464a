"""The base of all results, and what those of a test add."""

import inspect
import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd
from scipy import special

from jkunit.base.arrays import Floats
from jkunit.base.caching import derived, stored
from jkunit.base.options import check_alpha
from jkunit.base.saving import Saved, State
from jkunit.bootstrap.replications import critical_values
from jkunit.core.checks import Check, checks_notes, checks_table
from jkunit.core.inherited import InheritedResults
from jkunit.core.wrapper import SeesThroughWrapper, Wrapper, make_wrapper
from jkunit.data.formula import Formula
from jkunit.output.summary import Coefficients, Summary

AnyResults = TypeVar("AnyResults", bound="Results")


class Results(Saved, InheritedResults, metaclass=SeesThroughWrapper):
    """A model, one frozen `saveable` record of its fit, and what follows from them.

    A subclass gives `params`, `nobs`, `df_resid`, `resid`, `_covariance`, `_row`,
    `_summary`, `_run_checks`, `plot` and `__repr__`. `fit` returns it through `wrap`.
    The record holds nothing as long as the data. Whatever the summary computes from
    the data must be `stored`, to outlive remove_data(); long arrays are `derived`.
    """

    # How the wrapper labels an attribute. A subclass lists only what it adds.
    _labelled: ClassVar[dict[str, str]] = {
        "params": "columns",
        "bse": "columns",
        "tvalues": "columns",
        "pvalues": "columns",
        "normalized_cov_params": "cov",
        "resid": "rows",
        "fittedvalues": "rows",
    }
    _wrapper: ClassVar[type[Wrapper]]
    _own_attributes = frozenset({"_model", "_fit", derived.cache, stored.cache})

    scale = 1.0
    _use_t = False

    def __init__(self, model: Any, fit: Any) -> None:
        self._model = model
        self._fit = fit

    def __init_subclass__(cls) -> None:
        cls._wrapper = make_wrapper(cls)

    @derived
    def model(self) -> Any:
        """The model that was fitted."""
        return self._model._with_param_names(self._param_names)

    @property
    def _sample(self) -> Any:
        return self._model._sample

    @property
    def _spec(self) -> Any:
        return self._model._spec

    @property
    def _formula(self) -> Formula | None:
        return self._model._formula

    @property
    def _param_names(self) -> Sequence[str]:
        return self._model._param_names

    @property
    def _covariance(self) -> Floats:
        raise NotImplementedError

    def _row(self, pvalues: bool) -> dict[str, Any]:
        """The fields of to_series(). Without `pvalues`, only those not simulated."""
        raise NotImplementedError

    def _summary(self, alpha: float) -> Summary:
        raise NotImplementedError

    def _run_checks(self) -> Sequence[Check]:
        return ()

    @stored
    def _checks(self) -> tuple[Check, ...]:
        # A result of format 1 that was saved without its data has had none.
        return () if self._sample.observations is None else tuple(self._run_checks())

    def _failed(self, name: str) -> bool:
        return any(check.name == name and not check.passed for check in self._checks)

    @property
    def checks(self) -> pd.DataFrame:
        """The model's assumptions, tested on this data when first needed.

        Each has a row with `passed`, a `pvalue` (NaN where there is none) and, if it
        failed, `advice` on what to do. The summary repeats that advice.

        Examples
        --------
        >>> import numpy as np, statsmodels.api as sm
        >>> from jkunit import ADFJackknife
        >>> gdp = np.log(sm.datasets.macrodata.load_pandas().data["realgdp"])
        >>> bool(ADFJackknife(gdp).fit().checks.loc["trend", "passed"])
        False
        """
        return checks_table(self._checks)

    def _coefficients(self, alpha: float) -> Coefficients:
        inference = self.bse, self.tvalues, self.pvalues, self.conf_int(alpha)
        return Coefficients(self._param_names, self.params, *inference, alpha)

    def _label(self, values: Any, index: Any, name: Any = None) -> Any:
        """Return a Series if the data was pandas, else the array."""
        if not self._sample.labelled:
            return np.array(values)
        return pd.Series(values, index, name=name, copy=True)

    @property
    def normalized_cov_params(self) -> Floats:
        """The covariance of the parameters, as `scale` is 1."""
        return self._covariance.copy()

    @property
    def bse(self) -> Floats:
        """Standard errors of the parameters."""
        return np.sqrt(np.diag(self._covariance))

    @property
    def tvalues(self) -> Floats:
        """Parameters over their standard errors."""
        params = self.params
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return np.where(params == 0, 0.0, params / self.bse)

    @property
    def pvalues(self) -> Floats:
        """Two-sided p-values for each parameter being zero."""
        return self._normal_pvalues()

    def conf_int(self, alpha: float = 0.05) -> Floats:
        """Return the lower and upper confidence limit of each parameter."""
        return self._normal_intervals(alpha)

    def _normal_pvalues(self) -> Floats:
        return 2 * special.ndtr(-np.abs(self.tvalues))

    def _normal_intervals(self, alpha: float) -> Floats:
        margin = -special.ndtri(check_alpha(alpha) / 2) * self.bse
        return np.column_stack([self.params - margin, self.params + margin])

    def summary(self, alpha: float = 0.05) -> Summary:
        """Report the results, with intervals at level 1 - `alpha`.

        Returns
        -------
        Summary
            Prints as text and shows as HTML in a notebook. It has `as_text`,
            `as_html`, `as_latex` and `as_csv`.
        """
        return self._summary(check_alpha(alpha)).with_notes(checks_notes(self._checks))

    def to_series(self) -> pd.Series:
        """Return the headline figures, as one row of a report."""
        return pd.Series(self._row(True), name=self._sample.name, dtype=object)

    def _compute_stored(self) -> None:
        self.summary()
        self.to_series()
        self.conf_int()
        for name, _ in inspect.getmembers(type(self), lambda x: isinstance(x, stored)):
            getattr(self, name)

    def remove_data(self) -> None:
        """Discard the observations, keeping the estimates, summary and dates.

        Other results of the same model are not affected.
        """
        self._compute_stored()
        self._model = self.model._without_data()
        self.__dict__.pop(derived.cache, None)

    def save(self, fname: Any, remove_data: bool = False) -> None:
        """Save the results, with all that the summary simulates, for `load`.

        Parameters
        ----------
        fname : str, path or binary file
        remove_data : bool
            Whether to call `remove_data` first.
        """
        self._write(self, fname, remove_data)

    def _write(self, holder: Saved, fname: Any, remove_data: bool) -> None:
        if remove_data:
            self.remove_data()
        self._compute_stored()
        content = pickle.dumps(holder, protocol=4)  # before a file is overwritten
        if hasattr(fname, "write"):
            fname.write(content)
        else:
            Path(fname).write_bytes(content)

    def _saved_parts(self) -> list[Saved]:
        return [self.model, self]

    def _saved_state(self) -> State:
        values = self.__dict__.get(stored.cache, {})
        return {"model": self._model, "fit": self._fit, "values": values}

    @classmethod
    def _from_saved_state(cls, model: Any, fit: Any, values: dict[Any, Any]) -> Any:
        results = cls(model, fit)
        results.__dict__[stored.cache] = values
        return wrap(results)


def wrap(results: AnyResults) -> AnyResults:
    """Return the results as users get them, with pandas labels on their arrays."""
    return results._wrapper(results)


def headline_figures(results: Any, pvalues: bool, checks: bool) -> dict[str, Any]:
    """Return the fields of to_series(). Without `pvalues`, nothing is simulated."""
    row = results._results._row(pvalues)
    if checks:
        row["failed_checks"] = ", ".join(
            c.name for c in results._checks if not c.passed
        )
    return row


class HypothesisTest:
    """For results with a `stat` and its distribution under the null, `_null`."""

    @property
    def pvalue(self: Any) -> float:
        """The p-value of the test. Any simulation runs on first use."""
        return self._null.pvalue(self.stat)

    @property
    def critical_values(self: Any) -> dict[str, float]:
        """The 1%, 5% and 10% critical values, from the distribution of `pvalue`."""
        return critical_values(self._null)
