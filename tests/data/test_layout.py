"""Tables that run sideways, stacked units, and rows that are no observations."""

import io
import re
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest

import jkunit
from jkunit import FractionalPanel, JackknifeAR, JkunitWarning
from jkunit.data.series import read_series
from tests.data.entries import (
    DIRECT,
    FORMULAS,
    PANEL_MODELS,
    cases,
    figure,
    refusal,
    through,
)
from tests.samples import autoregression

RNG = np.random.default_rng(0)
YEARS = range(1980, 2020)
WIDE = pd.DataFrame(
    RNG.normal(size=(40, 6)).cumsum(axis=0) + RNG.normal(100, 20, 6),
    YEARS,
    ["Aruba", "Benin", "Chile", "Fiji", "Ghana", "Haiti"],
)
LONG = WIDE.unstack().rename_axis(["country", "year"]).rename("y").reset_index()
MONTHS = pd.period_range("2010-01", periods=120, freq="M")
Y = pd.Series(100 + autoregression(120), MONTHS, name="y").round(3)
PANELS = [model.__name__ for model in PANEL_MODELS]
each_panel_model = pytest.mark.parametrize("model", PANEL_MODELS)


def way_out(message, data):
    return eval(re.search(r"with (data\..*), or pass", message)[1], {"data": data})


def with_names(table):
    named = table.rename_axis("Country Name").reset_index()
    named.insert(1, "Series Name", "GDP")
    return named


SIDEWAYS = {
    "years": WIDE.T,
    "World Bank": with_names(WIDE.T.rename(columns=lambda x: f"{x} [YR{x}]")).reindex(
        range(9)
    ),
    "empty last column": with_names(WIDE.T.rename(columns=str)).assign(
        **{"Unnamed: 69": np.nan}
    ),
    "numbers beside names": with_names(WIDE.T),
    "R": WIDE.T.add_prefix("X"),
    "quarters, newest first": WIDE.set_axis(
        pd.period_range("2000Q1", periods=40, freq="Q").astype(str)
    )[::-1].T,
    "dates": WIDE.set_axis(pd.date_range("2020-01-01", periods=40)).T,
}


@cases("table", SIDEWAYS)
def test_dates_across_give_one_error_with_the_call_that_turns_them(table):
    runs = (DIRECT | FORMULAS).values()
    messages = {refusal(lambda: run(table), "look like dates") for run in runs}  # noqa: B023
    (message,) = messages
    turned = way_out(message, table)
    assert list(turned) == list(WIDE)
    assert figure(FractionalPanel(turned)) == figure(FractionalPanel(WIDE))


def test_tables_that_only_resemble_them_are_read():
    assert len(FractionalPanel(WIDE.T.to_numpy())._sample.entities) == 40
    across = jkunit.fracdiff(WIDE.T, 0.4, axis=1)
    pd.testing.assert_frame_equal(across.T, jkunit.fracdiff(WIDE, 0.4))
    for names in (
        ["m1", "m2", "m3", "s1", "s2", "s3"],
        [1507, 1511, 1650, 1652, 1999, 2104],
    ):
        table = WIDE.set_axis(names, axis=1).reset_index(drop=True)
        assert len(jkunit.screen(table, pvalues=False)) == 6
    for form in (
        "s1{:02}",
        "a{:02}",
        "10{:02}",
        "6001{:02}",
        "t{}",
        "y{}",
        "Q1_{:02}",
        "unit_{}",
    ):
        table = WIDE.T.set_axis([form.format(j + 1) for j in range(40)], axis=1)
        assert len(FractionalPanel(table)._sample.entities) == 40
    towns = ["Marshall", "Augusta", "Decatur", "Juneau", "Mayfield", "Novato"]
    stacked = WIDE.set_axis(towns, axis=1).stack()
    assert len(FractionalPanel(stacked)._sample.entities) == 6
    dummies = pd.get_dummies(MONTHS.year, prefix="d").assign(y=Y.to_numpy())
    assert JackknifeAR.from_formula("y ~ d_2015", dummies).exog.sum() == 12


GRID = pd.DataFrame(
    Y.to_numpy().reshape(10, 12), pd.Index(range(2010, 2020), name="Year")
)
GERMAN = "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez"
GRIDS = {
    "names": GRID.set_axis(MONTHS[:12].strftime("%B"), axis=1),
    "BLS": GRID.set_axis(MONTHS[:12].strftime("%b"), axis=1)
    .assign(Annual=1.0)
    .reset_index(),
    "German": GRID.set_axis(GERMAN.split(), axis=1).rename_axis(None),
    "M01": GRID.set_axis(MONTHS[:12].strftime("M%m"), axis=1),
    "pivoted": GRID.set_axis(pd.Index(range(1, 13), name="month"), axis=1),
    "quarters": pd.DataFrame(
        Y.to_numpy().reshape(30, 4), range(1990, 2020), ["Q1", "Q2", "Q3", "Q4"]
    ),
}


@cases("table", GRIDS)
def test_years_down_and_months_across_are_one_series(table):
    for run in (DIRECT | FORMULAS).values():
        message = refusal(lambda: run(table), "one series.*Stack")  # noqa: B023
    for run in DIRECT.values():
        assert run(way_out(message, table)) == pytest.approx(run(Y))


@through(DIRECT)
def test_a_stacked_panel_is_not_one_series(run):
    for table in (
        LONG,
        LONG.sort_values("year"),
        LONG.assign(country=LONG.index // 40),
    ):
        y = table.set_index("country")["y"]
        refusal(lambda: run(y), "stacked panel.*6 labels")  # noqa: B023
    refusal(lambda: run(LONG.set_index("year")["y"]), "duplicate dates: 1980")


def test_the_ways_out_for_a_stacked_panel_work():
    y = LONG.set_index("country")["y"]
    assert list(jkunit.screen(y.groupby(level=0), pvalues=False).index) == list(WIDE)
    assert figure(FractionalPanel(y, entity=y.index)) == figure(FractionalPanel(WIDE))
    assert len(read_series(y.reset_index(drop=True))) == 240


@pytest.mark.parametrize("form", ["%b", "Q%q", "%a"])
def test_an_index_of_seasons_is_no_panel(form):
    assert len(read_series(Y.set_axis(MONTHS.strftime(form)))) == 120


@through(DIRECT)
def test_years_of_52_weeks_are_one_series(run):
    weeks = pd.MultiIndex.from_product(
        [[2015, 2016], range(1, 53)], names=["year", "week"]
    )
    assert run(Y[:104].set_axis(weeks)[::-1]) == pytest.approx(run(Y[:104]))


NUMBERED = LONG.assign(country=LONG.index // 40)


@each_panel_model
@pytest.mark.parametrize(
    "names",
    [
        ("fyear", "id"),
        ("t", "i"),
        ("wave", "hh"),
        ("a", "gvkey"),
        ("a", "b"),
        (None, None),
    ],
)
def test_time_may_come_first_under_any_names(model, names):
    y = NUMBERED.set_index(["year", "country"])["y"].rename_axis(names)
    for read in (model(y), model(y.swaplevel()), model.from_formula("y", y)):
        assert figure(read) == figure(model(WIDE))


@each_panel_model
@pytest.mark.parametrize("names", [("a", "b"), (None, None)])
def test_levels_that_cannot_be_told_apart_are_refused(model, names):
    counted = NUMBERED.assign(year=LONG["year"] - 1980)
    y = counted.set_index(["year", "country"])["y"].rename_axis(names)
    refusal(lambda: model(y), r"told apart.*rename_axis\(\['time', 'entity'\]\)")
    for mended in (y.rename_axis(["time", "entity"]), y.swaplevel()):
        assert figure(model(mended)) == figure(model(WIDE))


def test_an_unnamed_year_and_month_are_not_taken_for_a_panel():
    y = Y.set_axis(pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month]))
    y = y.rename_axis([None, None])
    assert read_series(y).labels.equals(MONTHS)
    refusal(lambda: FractionalPanel(y), r"rename_axis\(\['year', 'month'\]\)")
    assert FractionalPanel(y.rename_axis(["year", "month"])).fit().n_entities == 1


@each_panel_model
def test_entity_and_time_may_be_several_columns(model):
    table = LONG.assign(
        region=LONG["country"] > "D",
        number=LONG.index // 40 % 3,
        year=2000 + LONG.index % 40 // 4,
        quarter=1 + LONG.index % 4,
    ).sample(frac=1, random_state=0)
    keys = {"entity": ["region", "number"], "time": ["year", "quarter"]}
    for read in (
        model.from_formula("y", table, **keys),
        model(table.drop(columns="country"), **keys),
        model(table.set_index(["country", "year", "quarter"])["y"]),
    ):
        assert figure(read) == figure(model(WIDE))
        assert read._sample.span == "2000Q1 to 2009Q4"


@each_panel_model
@pytest.mark.parametrize("form", ["%m.%Y", "%y-%m-%d", "%b-%y"])
def test_a_panel_takes_dates_in_any_form(model, form):
    dates = MONTHS[:40].to_timestamp().strftime(form)
    table = LONG.assign(year=np.tile(dates, 6)).sample(frac=1, random_state=0)
    read = model.from_formula("y", table, entity="country", time="year")
    assert figure(read) == figure(model(WIDE))


@each_panel_model
def test_an_index_of_years_beside_an_entity_is_the_time(model):
    table = LONG[::-1].set_index("year")
    assert figure(model(table, entity="country")) == figure(model(WIDE))
    quarterly = LONG.assign(year=LONG["year"] // 4 + 1500).set_index("year")
    assert figure(model(quarterly, entity="country")) == figure(model(WIDE))


@each_panel_model
def test_a_typing_error_in_a_panel_is_named(model):
    table = LONG.assign(year=LONG["year"].mask(LONG.index == 60, 1900))
    with pytest.raises(ValueError, match=r"1900 in unit Benin at row 60.*typing error"):
        model.from_formula("y", table, entity="country", time="year")


@each_panel_model
@pytest.mark.parametrize("twin", ["Ghana ", "GHANA", "Ghana\N{NO-BREAK SPACE}"])
def test_unit_names_that_are_nearly_alike_warn(model, twin):
    late = (LONG["country"] == "Ghana") & (LONG["year"] >= 2000)
    table = LONG.assign(country=LONG["country"].mask(late, twin))
    for call in (
        lambda: model.from_formula("y", table, entity="country", time="year"),
        lambda: model(WIDE.rename(columns={"Haiti": twin})),
        lambda: jkunit.screen(table.groupby("country")["y"], pvalues=False),
    ):
        with pytest.warns(JkunitWarning, match=re.escape(repr(twin))) as caught:
            call()
    tidy = re.search(r"with (\.str.*)\.$", str(caught[0].message))[1]
    table["country"] = eval("names" + tidy, {"names": table["country"]})
    read = model.from_formula("y", table, entity="country", time="year")
    assert figure(read) == figure(model(WIDE))


@pytest.mark.parametrize(
    ("formula", "time_effects"),
    [
        ("y ~ x + EntityEffects", False),
        ("y ~ 1 + EntityEffects + x", False),
        ("y ~ TimeEffects + x", True),
        ("y ~ EntityEffects+TimeEffects + x", True),
    ],
)
def test_effects_are_written_as_in_linearmodels(formula, time_effects):
    table = LONG.assign(x=autoregression(240, 0)).set_index(["country", "year"])
    plain = FractionalPanel.from_formula("y ~ x", table, time_effects=time_effects)
    found = FractionalPanel.from_formula(formula, table)
    pd.testing.assert_series_equal(found.fit().params, plain.fit().params)


ROWS = [f"{month.strftime('%Y%m')},{value}" for month, value in Y.items()]
ANNUAL = [f"{year},{value}" for year, value in Y.groupby(MONTHS.year).sum().items()]
OTHER_ROWS = {
    "units": [",percent", *ROWS],
    "codes": ["Transform:,5", *ROWS],
    "tickers": ["Ticker,AAPL", "Date,", *ROWS],
    "units with digits": ["unit,Index 2015=100", *ROWS],
    "annual block": [*ROWS, *ANNUAL],
    "annual block with a header": [*ROWS, "Annual Factors,", ",Mkt-RF", *ANNUAL],
    "source": [*ROWS, "Source:,Office for Statistics"],
}


def from_file(rows, **options):
    file = io.StringIO("\n".join(["date,y", *rows]))
    return pd.read_csv(file, index_col=0, **options)["y"]


@through()
def test_other_rows_are_named_with_the_skiprows_that_works(run):
    for kind, rows in OTHER_ROWS.items():
        message = refusal(lambda: run(from_file(rows)), r"at row \d+.*skiprows=")  # noqa: B023
        assert "na_values" not in message, kind
        lines = eval(re.search(r"skiprows=(.*), counting", message)[1])
        assert run(from_file(rows, skiprows=lines)) == pytest.approx(run(Y)), kind


@through(FORMULAS)
def test_a_row_of_codes_is_noticed_without_time(run):
    table = pd.read_csv(io.StringIO("\n".join(["date,y", *OTHER_ROWS["codes"]])))
    refusal(lambda: run(table), r"'Transform:' at row 0.*skiprows=\[1\]")


@each_panel_model
def test_a_row_of_units_in_a_panel_is_named(model):
    text = LONG.to_csv(index=False).replace("\n", "\n,,dollars\n", 1)
    table = pd.read_csv(io.StringIO(text))
    keys = {"entity": "country", "time": "year"}
    for read in (partial(model.from_formula, "y"), model):
        refusal(partial(read, table, **keys), r"row 0.*skiprows=\[1\]")
    mended = model(pd.read_csv(io.StringIO(text), skiprows=[1]), **keys)
    assert figure(mended) == pytest.approx(figure(model(WIDE)))


@through(DIRECT)
def test_a_file_split_at_its_decimal_commas_is_refused(run):
    text = Y.rename_axis("date").to_csv(sep=";", decimal=",")
    wrong = pd.read_csv(io.StringIO(text)).iloc[:, 0]
    refusal(lambda: run(wrong), "sep=';', decimal=','")
    right = pd.read_csv(io.StringIO(text), sep=";", decimal=",", index_col=0)["y"]
    assert run(right) == pytest.approx(run(Y))


@each_panel_model
def test_a_period_that_every_unit_lacks_is_a_gap(model):
    table = LONG[LONG["year"] != 1999]
    with pytest.warns(JkunitWarning, match="between 18 and 20"):
        model(table["y"], entity=table["country"], time=table["year"].to_numpy() - 1980)


def test_dates_across_are_seen_with_an_entity_and_in_polars():
    table = SIDEWAYS["empty last column"]
    refusal(lambda: FractionalPanel(table, entity="Country Name"), "look like dates")
    for run in (FractionalPanel, jkunit.screen):
        refusal(partial(run, pl.from_pandas(table)), "look like dates")


def test_a_column_of_names_is_not_called_missing():
    message = refusal(lambda: FractionalPanel(WIDE.assign(name="x y")), "entity=")
    assert "na_values" not in message
