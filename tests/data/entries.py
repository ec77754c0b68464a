"""Every way in for a series, each giving one figure that depends on the rows' order."""

import inspect

import numpy as np
import pandas as pd
import pytest

import jkunit
from jkunit.core.model import Model
from jkunit.core.panel_model import PanelModel

MODELS = [
    model
    for model in map(vars(jkunit).get, jkunit.__all__)
    if inspect.isclass(model) and issubclass(model, Model)
]
PANEL_MODELS = [model for model in MODELS if issubclass(model, PanelModel)]


def figure(model):
    """Weigh each observation that the model holds by its place."""
    return float(model.endog @ np.log(np.arange(1.0, len(model.endog) + 1)))


def by_constructor(model):
    return lambda y: figure(model(y))


def by_formula(model):
    def run(y):
        if isinstance(y, pd.DataFrame):
            return figure(model.from_formula("y ~ 1", y))
        table = y.rename("y").reset_index()
        return figure(model.from_formula("y ~ 1", table, time=list(table)[:-1]))

    return run


def by_screen(y):
    row = jkunit.screen(y, pvalues=False).iloc[0]
    if row["error"]:
        raise ValueError(row["error"])
    return row["stat"]


def by_fracdiff(y):
    return np.nansum(np.asarray(jkunit.fracdiff(y, 0.4)) ** 2)


DIRECT = {model.__name__: by_constructor(model) for model in MODELS} | {
    "long_run_variance": jkunit.long_run_variance,
    "integration_order": lambda y: np.sum(jkunit.integration_order(y, reps=19)),
    "screen": by_screen,
    "fracdiff": by_fracdiff,
}
FORMULAS = {f"{model.__name__} formula": by_formula(model) for model in MODELS}
ENTRIES = DIRECT | FORMULAS


def through(entries=ENTRIES, but=()):
    names = [name for name in entries if name.split()[0] not in but]
    return pytest.mark.parametrize("run", [entries[name] for name in names], ids=names)


def cases(argument, table):
    return pytest.mark.parametrize(argument, table.values(), ids=list(table))


def refusal(call, message):
    """Return the text of the error, to take the way out from."""
    with pytest.raises(ValueError, match=message) as caught:
        call()
    return str(caught.value)
