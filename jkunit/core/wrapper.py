"""The wrapper that puts pandas labels on a result's arrays."""

from abc import ABCMeta
from functools import wraps
from typing import Any

from statsmodels.base.wrapper import ResultsWrapper, populate_wrapper

from jkunit.base.saving import Saved


class Wrapper(Saved, ResultsWrapper):
    _own_attributes = frozenset({"_results", "__doc__"})

    def __repr__(self) -> str:
        return repr(self._results)

    def _saved_tree(self) -> Any:
        return self._results._saved_tree()

    def _saved_parts(self) -> list[Saved]:
        return [*self._results._saved_parts(), self]

    def save(self, fname: Any, remove_data: bool = False) -> None:
        """Save the results to a file; see the results class."""
        self._results._write(self, fname, remove_data)


class SeesThroughWrapper(ABCMeta):
    """Makes what `fit` returns an instance of its results class."""

    def __instancecheck__(cls, value: Any) -> bool:
        inner = value._results if isinstance(value, Wrapper) else value
        return super().__instancecheck__(inner)


def make_wrapper(results_class: Any) -> type[Wrapper]:
    """Give a results class its own wrapper, so that its overrides are called."""

    @wraps(results_class.cov_params)
    def cov_params(self: Wrapper, *args: Any, **kwargs: Any) -> Any:
        covariance = self._results.cov_params(*args, **kwargs)
        selection = (*args[:2], kwargs.get("r_matrix"), kwargs.get("column"))
        if any(part is not None for part in selection):
            return covariance
        return self._results.model.data.wrap_output(covariance, "cov")

    labelled: dict[str, str] = {}
    for ancestor in reversed(results_class.__mro__):
        labelled |= vars(ancestor).get("_labelled", {})
    members = {
        "__module__": results_class.__module__,
        "_wrap_attrs": labelled,
        "_wrap_methods": {"conf_int": "columns"},
        "cov_params": cov_params,
    }
    wrapper = type(f"{results_class.__name__}Wrapper", (Wrapper,), members)
    populate_wrapper(wrapper, results_class)
    return wrapper
