"""Simulated and real panels for the tests."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.signal import lfilter

from jkunit import FractionalPanel, fracdiff


def wide(units=8, differences=12, d=0.8, phi=0.0, seed=0, loading=0.0):
    """Units with their own level and variance, and time in rows."""
    rng = np.random.default_rng(seed)
    errors = rng.standard_normal((differences + 1, units))
    errors += loading * np.random.default_rng([seed, 1]).normal(size=(len(errors), 1))
    errors = lfilter([1], [1, -phi], errors * rng.lognormal(0, 0.4, units), axis=0)
    return fracdiff(errors, -d) + rng.normal(0, 5, units)


def long(unbalanced=False, **design):
    """Columns firm, year, y, and a regressor x that y does not depend on."""
    table = wide(**design)
    year, firm = np.indices(table.shape)
    x = np.random.default_rng(99).standard_normal(table.shape).cumsum(axis=0)
    columns = {"firm": firm, "year": 2000 + year, "y": table, "x": x}
    frame = pd.DataFrame({key: value.T.ravel() for key, value in columns.items()})
    if unbalanced:
        early = frame["year"] < 2000 + frame["firm"] % 3
        late = frame["year"] > frame["year"].max() - frame["firm"] % 4
        frame = frame[~early & ~late]
    return frame.assign(firm="f" + frame["firm"].astype(str))


def model(frame, formula="y ~ 1", **options):
    return FractionalPanel.from_formula(
        formula, frame, entity="firm", time="year", **options
    )


def by_unit(frame, columns):
    return [unit[columns].to_numpy(float) for _, unit in frame.groupby("firm")]


def grunfeld():
    return sm.datasets.grunfeld.load_pandas().data
