import re

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from jkunit import JackknifeAR
from tests.samples import autoregression, words

TIME = np.arange(200)
SHOCKS = np.random.default_rng(0).standard_normal(200)


def monthly(values):
    return pd.Series(values, pd.period_range("2000-01", periods=200, freq="M"))


def test_a_clean_series_passes_every_check():
    results = JackknifeAR(monthly(autoregression(200))).fit(reps=99)
    rows = ["outliers", "seasonality", "serial_correlation", "trend", "stability"]
    assert list(results.checks.index) == rows
    assert "Checks: none failed" in words(results.summary())


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("serial_correlation", lfilter([1], [1, -0.5, -0.3], SHOCKS)),
        ("trend", np.cumsum(0.5 + SHOCKS)),
        ("seasonality", autoregression(200, 0.5) + 2 * np.sin(np.pi * TIME / 6)),
    ],
)
def test_the_advice_mends_the_check(name, values):
    failed = JackknifeAR(monthly(values)).fit().checks.loc[name]
    assert not failed["passed"]
    options = re.search(r"Refit with (.*?)(, which|\.$)", failed["advice"])[1]
    checks = JackknifeAR(monthly(values), **eval(f"dict({options})")).fit().checks
    assert checks["passed"].all()


@pytest.mark.parametrize(
    ("name", "values"),
    [("outliers", SHOCKS + 10 * (TIME == 70)), ("stability", SHOCKS + 2 * (TIME > 99))],
)
def test_a_failed_check_is_in_the_summary(name, values):
    summary = JackknifeAR(monthly(values)).fit(reps=99).summary()
    assert f"Failed check ({name})" in words(summary)


def test_growth_that_speeds_up_is_not_called_a_bubble():
    y = np.cumsum(lfilter([1], [1, -0.8], 0.05 * TIME + SHOCKS))
    results = JackknifeAR(y).fit(reps=99)
    assert results.persistence_conf_int()[0] > 1
    assert "shocks grow" not in words(results.summary())


def test_growth_that_slows_is_not_called_mean_reversion():
    results = JackknifeAR(np.cumsum(2 - 0.005 * TIME + 0.3 * SHOCKS)).fit(reps=99)
    assert results.persistence_conf_int()[1] < 1
    assert "shocks die out" not in words(results.summary())
