"""One small fit of each results class, from a formula, under any name."""

import numpy as np
import pandas as pd

import jkunit
from tests.samples import macro, nile


def quarters():
    return macro().iloc[:80].rename(columns={"unemp": "y"}), {}


def years():
    return nile().rename(columns={"volume": "y"}), {"time": "year"}


def units():
    walks = np.random.default_rng(0).normal(size=(6, 40)).cumsum(axis=1)
    index = pd.MultiIndex.from_product([range(6), range(1980, 2020)], names=["i", "t"])
    data = pd.DataFrame({"y": walks.ravel()}, index).reset_index()
    return data, {"entity": "i", "time": "t"}


# The model, its data, the formula's right side, and the method that fits it.
RECIPES = {
    "ar": (jkunit.JackknifeAR, quarters, "double(infl)", "fit"),
    "adf": (jkunit.ADFJackknife, quarters, "1", "fit"),
    "unit_root_break": (jkunit.UnitRootBreakTest, quarters, "1", "fit"),
    "stationarity": (jkunit.StationarityTest, quarters, "1", "fit"),
    "panel_unit_root": (jkunit.PanelUnitRootTest, units, "1", "fit"),
    "shift": (jkunit.MeanShiftTest, years, "1", "fit"),
    "breaks": (jkunit.MeanShiftTest, years, "1", "fit_breaks"),
    "regression": (jkunit.RegressionBreakTest, quarters, "double(infl)", "fit"),
    "regressions": (jkunit.RegressionBreakTest, quarters, "double(infl)", "fit_breaks"),
    "panel": (jkunit.FractionalPanel, units, "1", "fit"),
}
KINDS = tuple(RECIPES)
MODELS = tuple(dict.fromkeys(recipe[0] for recipe in RECIPES.values()))


def fit(kind, name=None, scale=1.0):
    """Without a name, the formula calls a local function, which cannot be pickled."""

    def double(x):
        return 2 * x

    model, load, right, method = RECIPES[kind]
    data, options = load()
    data["y" if name is None else name] = data["y"] * scale
    left = "double(y)" if name is None else f"Q({name!r})"
    few = {} if model is jkunit.FractionalPanel else {"reps": 199}
    made = model.from_formula(f"{left} ~ {right}", data, **options)
    return getattr(made, method)(**few)
