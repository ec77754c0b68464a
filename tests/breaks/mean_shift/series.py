"""Series that the mean-shift tests share."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsmodels.datasets import macrodata, nile


def ar1(length, rho=0.5, seed=0, shift=0.0, at=0.4):
    shocks = np.random.default_rng(seed).standard_normal(length + 50)
    errors = lfilter([1.0], [1.0, -rho], shocks)[50:]
    return errors + shift * (np.arange(length) >= at * length)


def nile_volume():
    data = nile.load_pandas().data
    return data.set_index(data["year"].astype(int))["volume"]


def real_rate():
    rate = macrodata.load_pandas().data["realint"]
    return rate.set_axis(pd.period_range("1959Q1", periods=len(rate), freq="Q"))[1:]
