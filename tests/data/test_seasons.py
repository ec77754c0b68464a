import numpy as np
import pandas as pd
import pytest

from jkunit.data.seasons import seasonal_period, settle_period


# The periods are those of statsmodels' freq_to_period.
@pytest.mark.parametrize(
    ("freq", "period"),
    [
        ("YS", 1),
        ("QE", 4),
        ("MS", 12),
        ("BME", 12),
        ("W", 52),
        ("D", 7),
        ("B", 5),
        ("h", 24),
    ],
)
def test_the_period_comes_from_the_dates(freq, period):
    dates = pd.date_range("2001-01-01", periods=60, freq=freq, tz="Europe/Paris")
    assert seasonal_period(dates) == seasonal_period(dates.delete(7)) == period


def test_periods_and_years_tell_and_positions_do_not():
    assert seasonal_period(pd.period_range("1700Q1", periods=30, freq="Q")) == 4
    assert seasonal_period(pd.Index(1990 + np.arange(40) / 4)) == 4
    assert seasonal_period(pd.Index(range(1900, 1950))) == 1
    coded = pd.period_range("1990-01", periods=40, freq="M").strftime("%Y%m")
    assert seasonal_period(coded.astype(int)) == 12
    assert seasonal_period(pd.RangeIndex(50)) is None


def test_a_period_that_cannot_be_read_is_asked_for():
    with pytest.raises(ValueError, match="period=12"):
        settle_period(True, None, pd.RangeIndex(50))
    assert settle_period(True, 6, pd.RangeIndex(50)) == 6
    assert settle_period(False, 6, pd.RangeIndex(50)) == 0
