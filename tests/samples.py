"""Series that many tests use."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.signal import lfilter

ROOT = Path(__file__).parents[1]
TERMS = {"n": 0, "c": 1, "ct": 2}


@cache
def _macro():
    data = sm.datasets.macrodata.load_pandas().data
    return data.set_axis(pd.period_range("1959Q1", periods=len(data), freq="Q"))


def macro():
    return _macro().copy()


def nile():
    return sm.datasets.nile.load_pandas().data


def autoregression(n, root=0.9, seed=0):
    return lfilter([1], [1, -root], np.random.default_rng(seed).standard_normal(n))


def words(summary):
    """Return a summary's text on one line."""
    return " ".join(summary.as_text().split())
