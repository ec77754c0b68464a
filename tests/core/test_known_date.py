import datetime

import numpy as np
import pandas as pd
import pytest

from jkunit.core.known_date import count_through
from jkunit.data.series import read_series

MONTH_STARTS = pd.date_range("1970-01-01", periods=60, freq="MS")
MONTH_ENDS = MONTH_STARTS + pd.offsets.MonthEnd(0)
QUARTERS = pd.period_range("1970Q1", periods=60, freq="Q")
WEEKDAYS = pd.bdate_range("2020-01-06", periods=60)
HOURS = pd.date_range("2020-01-01", periods=60, freq="h", tz="Europe/Paris")
YEARS = pd.Index(range(1900, 1960))
FRACTIONS = pd.Index(1970 + np.arange(60) / 12)
WORDS = pd.Index([f"wave {chr(65 + j)}" for j in range(60)])


def sample_on(labels):
    return read_series(pd.Series(np.sin(np.arange(60.0)), labels))


@pytest.mark.parametrize(
    "labels",
    [MONTH_STARTS, MONTH_ENDS, QUARTERS, WEEKDAYS, HOURS, YEARS, FRACTIONS, WORDS],
)
def test_each_label_finds_its_own_row(labels):
    sample = sample_on(labels)
    assert [count_through(sample, at) for at in labels[:-1]] == list(range(1, 60))


@pytest.mark.parametrize(
    ("labels", "at", "count"),
    [
        (MONTH_STARTS, 1971, 24),
        (MONTH_STARTS, "1971", 24),
        (MONTH_STARTS, "1971Q2", 18),
        (MONTH_STARTS, "1971-03", 15),
        (MONTH_STARTS, "1971-03-31", 15),
        (MONTH_ENDS, "1971-03-01", 15),
        (MONTH_ENDS, datetime.date(1971, 3, 31), 15),
        (MONTH_ENDS, np.datetime64("1971-03-31"), 15),
        (QUARTERS, 1973, 16),
        (QUARTERS, "1973q3", 15),
        (QUARTERS, "1973-08-15", 15),
        (HOURS, "2020-01-01", 24),
        (HOURS, "2020-01-02 00:00", 25),
        (HOURS, pd.Timestamp("2020-01-01 09:00", tz="UTC"), 11),
        (YEARS, "1929", 30),
        (YEARS, 1929.0, 30),
        (FRACTIONS, 1970.917, 12),
    ],
)
def test_a_stretch_of_time_stands_for_its_last_observation(labels, at, count):
    assert count_through(sample_on(labels), at) == count


def test_an_array_takes_a_position_in_what_the_user_gave():
    values = np.append([np.nan, np.nan], np.sin(np.arange(60.0)))
    assert count_through(read_series(values), 11) == 10


@pytest.mark.parametrize(
    ("labels", "at", "message"),
    [
        (QUARTERS, 20, "not a date of the same kind.*at='1977Q3'"),
        (QUARTERS, "soon", "not a date of the same kind"),
        (QUARTERS, ["1973Q1"], "not a date of the same kind"),
        (QUARTERS, 1950, "outside 'y', which runs from 1970Q1 to 1984Q4"),
        (QUARTERS, 1984, "60 of the observations in the old regime and 0 in the new"),
        (WEEKDAYS, "2020-01-11", "between.*at='2020-01-10' or at='2020-01-13'"),
        (YEARS, 30, "not a label of 'y'"),
        (YEARS, True, "not a date"),
        (YEARS, np.nan, "not a date"),
        (YEARS, "1929-10", "not a date.*at=1930"),
        (pd.Index(["a", "b"] * 30), "a", "more than once"),
    ],
)
def test_other_dates_are_refused(labels, at, message):
    with pytest.raises(ValueError, match=message):
        count_through(sample_on(labels), at)


def test_each_regime_keeps_its_fewest_observations():
    sample = sample_on(YEARS)
    assert count_through(sample, 1904, before=5, after=3) == 5
    for at in (1903, 1957):
        with pytest.raises(ValueError, match="from 1904 to 1956"):
            count_through(sample, at, before=5, after=3)


@pytest.mark.parametrize("at", [201305, "201305", "2013-05", pd.Period("2013-05")])
def test_coded_months_take_a_code_or_a_date(at):
    codes = [100 * year + month for year in (2012, 2013) for month in range(1, 13)]
    assert count_through(read_series(pd.Series(np.arange(24.0), codes)), at) == 17
