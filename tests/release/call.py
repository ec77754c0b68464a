"""A public call whose figures a release has fixed."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real

import numpy as np
import pandas as pd

import jkunit


@dataclass(frozen=True)
class Call:
    """`data` gives the model's positional arguments. A leading text is a formula."""

    data: Callable[[], tuple]
    options: dict = field(default_factory=dict)
    fit_options: dict = field(default_factory=dict)
    method: str = "fit"
    saved: bool = False  # whether the release's pickles of it are kept

    def run(self, model, options=(), fit_options=()):
        """Fit with the given options, wherever the call leaves them out."""
        arguments = self.data()
        make = model.from_formula if isinstance(arguments[0], str) else model
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", jkunit.JkunitWarning)
            made = make(*arguments, **dict(options) | self.options)
            return getattr(made, self.method)(**dict(fit_options) | self.fit_options)


def plain(value):
    """Turn a figure into what JSON holds: numbers, text, lists and dicts."""
    if isinstance(value, pd.DataFrame):
        return {str(key): plain(column) for key, column in value.items()}
    if isinstance(value, pd.Series):
        return plain(dict(zip(map(str, value.index), value, strict=True)))
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | list | tuple | pd.Index):
        return [plain(item) for item in value]
    if isinstance(value, Real):
        return float(f"{value:.12g}")
    return None if value is None else str(value)


def read(results, expressions):
    """Evaluate each expression, such as "conf_int(0.1)", on the results."""

    def evaluate(expression):
        name, _, rows = expression.partition("[-")
        value = eval(f"results.{name}", {"results": results})
        # By position: pandas 2 would slice float years by label.
        return (
            eval(f"x[-{rows}", {"x": getattr(value, "iloc", value)}) if rows else value
        )

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", jkunit.JkunitWarning)
        return {x: plain(evaluate(x)) for x in expressions}


# What every model gives. Those of `FROM_DATA` do not outlive remove_data().
ESTIMATES = ("params", "nobs", "df_resid")
INFERENCE = ("bse", "pvalues", "conf_int()", "cov_params()", "to_series()")
FROM_DATA = ("conf_int(0.2)", "resid[-3:]")
