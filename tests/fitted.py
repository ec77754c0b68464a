"""One small fit of each results class, from a formula, under any name."""

import numpy as np
import pandas as pd

from jkunit import ADFJackknife, FractionalPanel, JackknifeAR, MeanShiftTest
from tests.samples import macro, nile

KINDS = ("ar", "adf", "shift", "breaks", "panel")


def fit(kind, name=None, scale=1.0):
    """Without a name, the formula calls a local function, which cannot be pickled."""

    def double(x):
        return 2 * x

    formula = "double(y)" if name is None else f"Q({name!r})"
    column = "y" if name is None else name
    if kind in ("ar", "adf"):
        data = macro().iloc[:80].assign(**{column: macro()["unemp"] * scale})
        if kind == "adf":
            return ADFJackknife.from_formula(formula, data).fit(reps=199)
        return JackknifeAR.from_formula(f"{formula} ~ double(infl)", data).fit(reps=199)
    if kind == "panel":
        shocks = np.random.default_rng(0).normal(size=(6, 40))
        index = pd.MultiIndex.from_product(
            [range(6), range(1980, 2020)], names=["i", "t"]
        )
        data = pd.DataFrame({column: scale * shocks.cumsum(axis=1).ravel()}, index)
        return FractionalPanel.from_formula(
            formula, data.reset_index(), entity="i", time="t"
        ).fit()
    data = nile().assign(**{column: nile()["volume"] * scale})
    model = MeanShiftTest.from_formula(formula, data, time="year")
    return model.fit(reps=199) if kind == "shift" else model.fit_breaks(reps=199)
