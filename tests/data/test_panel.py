"""Every form of a panel gives one result; a faulty one, a message with the cause."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from jkunit import FractionalPanel, JkunitWarning
from tests.panel import panels
from tests.panel.panels import model

LONG = panels.long()
SHUFFLED = LONG.sample(frac=1, random_state=0)
INDEXED = SHUFFLED.set_index(["firm", "year"])
WIDE = LONG.pivot(index="year", columns="firm", values="y")
YEARS = SHUFFLED["year"].astype(str)


def replaced(rows, value):
    return LONG.assign(y=LONG["y"].mask(rows, value))


SAME = {
    "shuffled rows": lambda: model(SHUFFLED),
    "MultiIndex": lambda: FractionalPanel(INDEXED["y"]),
    "time level first": lambda: FractionalPanel(INDEXED["y"].swaplevel()),
    "unnamed, time first": lambda: FractionalPanel(
        WIDE.stack().rename_axis([None] * 2)
    ),
    "formula on a MultiIndex": lambda: FractionalPanel.from_formula("y", INDEXED),
    "vectors": lambda: FractionalPanel(
        SHUFFLED["y"].to_numpy(), entity=list(SHUFFLED["firm"]), time=SHUFFLED["year"]
    ),
    "row order for time": lambda: FractionalPanel(LONG["y"], entity=LONG["firm"]),
    "wide": lambda: FractionalPanel(WIDE),
    "wide with a time column": lambda: FractionalPanel(
        WIDE[::-1].reset_index(), time="year"
    ),
    "wide, newest first": lambda: FractionalPanel(
        WIDE.set_axis(pd.period_range("2000", periods=13, freq="Y"))[::-1]
    ),
    "wide, units numbered like years": lambda: FractionalPanel(
        WIDE.set_axis(range(2001, 2009), axis=1)
    ),
    "array": lambda: FractionalPanel(WIDE.to_numpy()),
    "integer entities": lambda: model(
        SHUFFLED.assign(firm=SHUFFLED["firm"].str[1].astype(int))
    ),
    "unused categories": lambda: model(
        SHUFFLED.assign(firm=pd.Categorical(SHUFFLED["firm"], ["none", *WIDE]))
    ),
    "dates as text": lambda: model(SHUFFLED.assign(year="31/12/" + YEARS)),
    "numbers as text": lambda: model(LONG.assign(y=LONG["y"].map(repr))),
    "blank ends": lambda: FractionalPanel(WIDE.reindex(range(1998, 2015))),
    "blank footer": lambda: model(LONG.reindex(range(len(LONG) + 2))),
}


@pytest.mark.parametrize("form", SAME)
def test_same_result(form):
    assert_allclose(SAME[form]().fit().conf_int(), model(LONG).fit().conf_int())


def test_single_series_in_every_form():
    series, firm = WIDE["f0"], LONG[LONG["firm"] == "f0"]
    expected = FractionalPanel(series.to_list()).fit().d
    for other in (
        FractionalPanel(series.to_frame()),
        FractionalPanel.from_formula("y", firm[::-1], time="year"),
        model(firm),
    ):
        assert other.fit().d == pytest.approx(expected)


def test_residuals_are_on_the_users_index():
    expected = model(LONG).fit().resid
    pd.testing.assert_series_equal(
        model(SHUFFLED).fit().resid, expected[SHUFFLED.index]
    )
    assert FractionalPanel(INDEXED["y"]).fit().resid.index.equals(INDEXED.index)
    ragged = WIDE.copy()
    ragged.iloc[:3, 2] = np.nan
    results = FractionalPanel(ragged).fit()
    pd.testing.assert_frame_equal(results.resid.isna(), ragged.isna())
    assert list(results.entity_effects.index) == list(WIDE)
    assert FractionalPanel(WIDE.to_numpy()).fit().resid.shape == WIDE.shape


def test_regressors_follow_their_rows():
    expected = model(LONG, "y ~ x").fit().params
    actual = FractionalPanel(INDEXED["y"], INDEXED["x"].sort_index()).fit().params
    pd.testing.assert_series_equal(actual, expected)


def test_formula_lags_within_units():
    lagged = LONG.assign(lag=LONG.groupby("firm")["x"].shift())
    actual = model(SHUFFLED, "y ~ x.groupby(level=0).shift()").fit()
    assert_allclose(actual.params, model(lagged, "y ~ lag").fit().params)
    assert actual.nobs == len(LONG) - 8


def test_drop_closes_a_gap_and_says_so():
    results = model(LONG.drop(5), missing="drop").fit()
    joined = LONG.drop(5)
    assert results.d == FractionalPanel(joined["y"], entity=joined["firm"]).fit().d
    assert "Missing rows dropped" in str(results.summary())


def fit(method="pml", **options):
    return lambda: model(LONG).fit(method, **options)


REFUSED = {
    "duplicate .* 2000 in unit f0": lambda: model(pd.concat([LONG, LONG[:1]])),
    "gap after 2004 in unit f0.*drop": lambda: model(LONG.drop(5)),
    "missing value at 2005 in unit f0": lambda: model(replaced(LONG.index == 5, None)),
    'unit f0, and missing="raise"': lambda: model(
        replaced(LONG.index == 0, None), missing="raise"
    ),
    "infinite at 2001 in unit f1": lambda: model(replaced(LONG.index == 14, np.inf)),
    "without an entity, at row 3": lambda: model(
        LONG.assign(firm=LONG["firm"].mask(LONG.index == 3))
    ),
    "entity must name a column": lambda: FractionalPanel.from_formula(
        "y", LONG, entity="frim"
    ),
    "one label for each of the 104": lambda: FractionalPanel(LONG["y"], entity=[1, 2]),
    "look like dates.*Transpose": lambda: FractionalPanel(WIDE.T),
    r"\(2000, ...\) look like": lambda: FractionalPanel(WIDE.rename(str).T),
    "column 'year'.*stacked": lambda: FractionalPanel(LONG),
    "Two columns are named 'f0'": lambda: FractionalPanel(WIDE[["f0", "f0"]]),
    "Regressors need .* long form": lambda: FractionalPanel(WIDE, WIDE),
    "'x'.* not on the same index": lambda: FractionalPanel(INDEXED["y"], LONG["x"]),
    "is empty": lambda: model(LONG[:0]),
    "longest unit has 2 .* at least 3": lambda: FractionalPanel(WIDE[:2]),
    "at least 14 are needed. Lower ar": lambda: model(LONG, ar=11),
    "constant within every unit": lambda: model(LONG.assign(y=1.0)),
    "exact straight line": lambda: model(LONG, "year ~ 1"),
    "regressors .* exact fit": lambda: model(LONG, "I(2 * x) ~ x"),
    "absorbed by the unit effects": lambda: model(LONG, "y ~ C(firm)"),
    "'year' is absorbed .* time": lambda: model(LONG, "y ~ year", time_effects=True),
    r"'I\(2 \* x\)' is collinear": lambda: model(LONG, "y ~ x + I(2 * x)"),
    "'d' has the name of a parameter": lambda: model(LONG.assign(d=LONG["x"]), "y ~ d"),
    "from the end of one unit": lambda: model(LONG, "y ~ x.shift()"),
    "needs at least 2 units": lambda: FractionalPanel(WIDE["f0"], time_effects=True),
    "out of step": lambda: model(LONG.drop(5), missing="drop", time_effects=True),
    "ar must be an integer from 0 to 12": lambda: model(LONG, ar=13),
    "method must be one of 'pml'": fit("mle"),
    "lower < upper": fit(bounds=(2, 1)),
    "variance='common' only": fit("difference", variance="unit"),
    "bias_correction='none' only": fit("uncorrected", bias_correction="full"),
    "ar=1 needs method='pml'": lambda: model(LONG, ar=1).fit("difference"),
    "at least 5 units": lambda: FractionalPanel(WIDE["f0"]).fit(cov_type="cluster"),
    "alternative must be one of": lambda: model(LONG).fit().test_d(1, "smaller"),
    "201 regressors, past the limit": lambda: FractionalPanel(
        INDEXED["y"], np.ones((104, 201))
    ),
    "501 periods, past the limit": lambda: FractionalPanel(
        np.vstack([[np.nan, 0], panels.wide(2, 499)]), time_effects=True
    ),
    "120,000 units, past the limit": lambda: FractionalPanel(
        panels.wide(120_000, 2), ar=12
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refused(message):
    with pytest.raises(ValueError, match=message):
        REFUSED[message]()


def test_units_left_out_are_named_in_one_warning():
    table = WIDE.assign(flat=3.0, line=np.arange(13.0), brief=WIDE["f0"].loc[:2001])
    with pytest.warns(JkunitWarning, match="brief.*flat.*line") as caught:
        results = FractionalPanel(table).fit()
    assert len(caught) == 1
    assert results.d == pytest.approx(model(LONG).fit().d)
    assert results.n_entities == 8


def test_absent_period_warns():
    with pytest.warns(JkunitWarning, match="between 2004 and 2006"):
        model(LONG[LONG["year"] != 2005])


@pytest.mark.parametrize("entity", [None, "firm"])
def test_forgotten_time_column_warns(entity):
    with pytest.warns(JkunitWarning, match="Pass time='year'"):
        FractionalPanel.from_formula("y", SHUFFLED, entity=entity)


@settings(max_examples=60)
@given(
    table=arrays(
        float,
        st.sampled_from([(5, 1), (9, 5), (30, 2)]),
        elements=st.floats(-1e6, 1e6) | st.floats(),
        fill=st.floats(-1e150, 1e150),
    ),
    options=st.sampled_from([{}, {"time_effects": True}, {"ar": 1}]),
)
def test_any_floats_give_a_finite_result_or_a_clear_error(table, options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JkunitWarning)
        try:
            results = FractionalPanel(table, **options).fit()
        except ValueError as error:
            message = str(error)
        else:
            figures = [results.bse, results.pvalues, *results.conf_int().T]
            assert np.isfinite([*np.ravel(figures), results.llf]).all()
            assert "nan" not in str(results.summary())
            return
    assert "'y'" in message or "time_effects" in message
