"""Labels and tables with two meanings, between which only their pattern decides."""

import re

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date
from numpy.testing import assert_allclose, assert_array_equal

from jkunit import FractionalPanel, JackknifeAR, JkunitWarning
from jkunit.data.future_dates import future_labels
from jkunit.data.series import read_series
from tests.data.entries import DIRECT, FORMULAS, cases, figure, refusal, through
from tests.samples import autoregression

N = 60
Y = autoregression(N, 0.6)
ROWS = np.arange(N)
SHUFFLE = np.random.default_rng(0).permutation(N)
MONTHS = pd.period_range("2011-04", periods=N, freq="M")
DAYS = pd.date_range("2019-11-01", periods=N)
MONTH_ENDS = pd.date_range("2014-01-31", periods=N, freq="ME")
HOURS = pd.date_range("2020-03-01", periods=N, freq="h")
YEARS = pd.Index(range(1960, 2020))


def series(labels):
    return pd.Series(Y[: len(labels)], labels, name="y")


def in_language(dates, pattern, language):
    return [format_date(day, pattern, language) for day in dates]


@through(DIRECT)
def test_row_numbers_that_could_spell_dates_leave_the_rows_as_given(run):
    clean = run(series(ROWS))
    for first in (10_310, 12_060, 52_000, 120_301, 131_960, 201_501, 301_210):
        for rows in (ROWS[::-1], SHUFFLE, 2 * SHUFFLE):
            assert run(series(first + rows)) == pytest.approx(clean), first


@pytest.mark.parametrize("first", [11_960, 121_960, 311_210])
def test_row_numbers_that_spell_the_ends_of_years_are_pointed_out(first):
    y = series(first + ROWS)[::-1]
    with pytest.warns(JkunitWarning, match="taken for row numbers"):
        assert_array_equal(read_series(y).values, y)
    assert_array_equal(read_series(y.sort_index()).values, Y)
    assert_array_equal(read_series(y.reset_index(drop=True)).values, y)


def test_the_same_numbers_are_dates_under_the_name_of_one():
    y = series(pd.Index(120_000 + YEARS, name="date"))
    assert_array_equal(read_series(y[::-1]).values, Y)


def test_shuffled_months_of_split_years_are_refused():
    y = series([f"{x.strftime('%b')} {(x - 3).year}/{(x + 9).year}" for x in MONTHS])
    refusal(lambda: read_series(y.iloc[SHUFFLE]), "starts a year is unknown")
    assert_array_equal(read_series(y).values, Y)
    assert_array_equal(read_series(series(MONTHS).iloc[SHUFFLE]).values, Y)


FORMS = {
    "Sep1430": (MONTH_ENDS.strftime("%b%y%d"), MONTH_ENDS),
    "Nov0119": (DAYS.strftime("%b%d%y"), DAYS),
    "Sep2014": (MONTHS.strftime("%b%Y"), MONTHS),
    "2019-W44-5": (DAYS.strftime("%G-W%V-%u"), DAYS),
    "2020-03-01T05": (HOURS.strftime("%Y-%m-%dT%H"), HOURS),
    "2019JJ00": ([f"{year}JJ00" for year in YEARS], YEARS),
    "Catalan": (in_language(MONTH_ENDS, "LLL y", "ca"), MONTH_ENDS.to_period()),
    "Catalan days": (in_language(MONTH_ENDS, "d MMM y", "ca"), MONTH_ENDS),
    "setiembre": (in_language(MONTH_ENDS, "LLLL y", "es_PE"), MONTH_ENDS.to_period()),
}


@cases("form", FORMS)
@pytest.mark.parametrize("rows", [ROWS, ROWS[::-1], SHUFFLE])
def test_each_form_gives_its_dates_in_any_order(form, rows):
    sample = read_series(series(form[0]).iloc[rows])
    assert_array_equal(sample.values, Y)
    assert list(sample.labels) == list(form[1])


@cases(
    "labels",
    {
        "Nov-Jan 2012": [
            f"{(x - 2).strftime('%b')}-{x.strftime('%b %Y')}" for x in MONTHS
        ],
        "two digits alone": list(YEARS % 100),
        "two digits as text": [f"{year % 100:02}" for year in YEARS],
        "08.12.31": [f"{year:02}.12.31" for year in range(8, 20)],
        "05/01/01": [f"{year:02}/01/01" for year in range(5, 25)],
        "2011-12 Apr": [
            f"{(x - 3).year}-{(x + 9).year % 100} {x.strftime('%b')}" for x in MONTHS
        ],
    },
)
@pytest.mark.parametrize("step", [1, -1])
def test_labels_that_prove_only_their_order_stay_as_written(labels, step):
    y = series(pd.Index(labels, name="when"))
    sample = read_series(y[::step])
    assert_array_equal(sample.values, y)
    assert list(sample.labels) == labels


@through(FORMULAS)
def test_months_beside_a_fiscal_year_keep_their_order(run):
    clean = run(series(YEARS))
    for months in (MONTHS.month, MONTHS.strftime("%b")):
        labels = [(MONTHS + 9).year.rename("fy"), months.rename("month")]
        y = series(pd.MultiIndex.from_arrays(labels))
        assert run(y) == run(y[::-1]) == clean


@pytest.mark.parametrize("start", ["1998-03-02", "2003-06-02", "2015-01-05"])
@pytest.mark.parametrize("freq", ["D", "B", "W", "MS"])
@pytest.mark.parametrize("absent", [1, 25])
def test_a_gap_in_unnamed_yymmdd_numbers_warns(start, freq, absent):
    dates = pd.date_range(start, periods=N + absent + 9 * (freq == "B"), freq=freq)
    dates = dates[:20].append(dates[len(dates) - 40 :])
    with pytest.warns(JkunitWarning, match="periods absent"):
        sample = read_series(series(dates.strftime("%y%m%d").astype(int)))
    assert_array_equal(sample.values, Y)


def test_a_gap_in_yearly_yymmdd_numbers_warns():
    with pytest.warns(JkunitWarning, match="between 691231 and 711231"):
        read_series(series(YEARS[:40].delete(10) % 100 * 10_000 + 1231))


def test_shuffled_years_of_two_digits_are_not_sorted_as_numbers():
    table = pd.DataFrame({"yy": YEARS % 100, "y": Y}).iloc[SHUFFLE]
    refusal(lambda: JackknifeAR.from_formula("y", table, time="yy"), "four digits")
    for mended in (table.sort_index(), table.assign(yy=YEARS[SHUFFLE])):
        assert_array_equal(JackknifeAR.from_formula("y", mended, time="yy").endog, Y)


def test_a_panel_on_fiscal_years_and_months_keeps_its_order():
    one = pd.DataFrame({"fy": (MONTHS + 9).year, "month": MONTHS.month, "y": Y})
    table = pd.concat([one.assign(id="a"), one.assign(id="b", y=Y[::-1])])
    given = FractionalPanel.from_formula("y", table, entity="id", time=["fy", "month"])
    indexed = FractionalPanel(table.set_index(["id", "fy", "month"])["y"])
    assert (
        figure(given) == figure(indexed) == figure(FractionalPanel(np.c_[Y, Y[::-1]]))
    )


def test_forecast_labels_keep_the_decimals_of_the_sample():
    labels = pd.Index(2010 + (ROWS + 0.5) / 12).round(3)
    assert future_labels(labels, 1)[0] == round(future_labels(labels, 1)[0], 3)
    assert future_labels(labels, 1)[0] == pytest.approx(2015 + 0.5 / 12, abs=1e-3)


def test_yymm_numbers_go_on_into_the_next_year():
    labels = read_series(series(MONTH_ENDS.strftime("%y%m").astype(int))).labels
    assert list(future_labels(labels, 2)) == [1901, 1902]


@through(FORMULAS)
def test_ascending_years_do_not_vouch_for_the_months_within_them(run):
    table = pd.DataFrame({"year": MONTHS.year, "month": MONTHS.strftime("%b"), "y": Y})
    clean = run(table)
    mixed = table.sort_values(["year", "month"], ignore_index=True)
    refusal(lambda: run(mixed), re.escape("Pass time=['year', 'month']"))
    assert run(mixed.set_index(["year", "month"])["y"]) == clean
    dated = mixed.assign(
        month=pd.to_datetime(
            mixed["month"] + mixed["year"].map(" {}".format), format="%b %Y"
        )
    )
    refusal(lambda: run(dated), "Pass time='month'")


def test_units_stacked_year_by_year_are_noticed():
    table = pd.DataFrame({"year": 1990 + ROWS // 3, "land": [*"abc"] * 20, "y": Y})
    with pytest.warns(JkunitWarning, match="entity='land' and time='year'"):
        JackknifeAR.from_formula("y", table)
    panel = FractionalPanel.from_formula("y", table, entity="land", time="year")
    assert panel.fit().n_entities == 3
    assert_array_equal(
        JackknifeAR.from_formula("y", table.drop(columns="land")).endog, Y
    )


@cases(
    "columns",
    {
        "numbers": range(1, 13),
        "padded": [f"{j:02}" for j in range(1, 13)],
        "numerals": ["I", "II", "III", "IV"],
    },
)
def test_numbered_months_across_are_told_from_numbered_units(columns):
    walk = autoregression(40 * len(columns), 1.0)
    grid = pd.DataFrame(walk.reshape(40, -1), YEARS[:40], columns)
    refusal(lambda: FractionalPanel(grid), r"one series.*data\.stack\(\)")
    stacked = grid.stack().rename_axis(["year", "month" if len(columns) > 4 else "qtr"])
    assert_array_equal(JackknifeAR(stacked).endog, walk)
    common = autoregression(40, 1.0, seed=1)[:, None]
    for values in (
        walk.reshape(-1, 40).T,
        common + np.diff(walk, prepend=0).reshape(40, -1) / 9,
    ):
        units = pd.DataFrame(values, YEARS[:40], columns)
        assert figure(FractionalPanel(units)) == figure(FractionalPanel(values))


def test_a_lag_made_as_a_column_joins_the_lags():
    table = pd.DataFrame({"y": Y}).assign(earlier=lambda x: x["y"].shift(4))
    results = JackknifeAR.from_formula("y ~ earlier", table).fit("ols")
    expected = JackknifeAR(Y, lags=[1, 4]).fit("ols")
    assert list(results.params.index) == ["const", "y.L1", "earlier"]
    assert results.persistence == pytest.approx(expected.persistence)
    ahead = pd.DataFrame({"earlier": np.full(8, 1e6)})
    assert_allclose(results.forecast(8, ahead), expected.forecast(8))
    with pytest.warns(JkunitWarning, match="'earlier' is lag 4 of 'y'.*lags="):
        JackknifeAR.from_formula("y ~ earlier", table.dropna())


@pytest.mark.parametrize("term", ["np.arange(len(y))", "I(y.index.year)"])
def test_the_length_and_dates_of_the_series_are_not_its_past(term):
    table = pd.DataFrame({"y": Y}, pd.period_range("1960", periods=N, freq="Y"))
    results = JackknifeAR.from_formula(f"y ~ {term}", table).fit("ols")
    expected = JackknifeAR(Y, ROWS).fit("ols")
    assert results.persistence == pytest.approx(expected.persistence)
