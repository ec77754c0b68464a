"""A formula's forecasts use the right rows, and nothing that they could not know."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.ar_model import AutoReg

from jkunit import FractionalPanel, JackknifeAR, JkunitWarning, RegressionBreakTest
from tests.data.entries import MODELS, refusal
from tests.samples import autoregression

TABLE = pd.DataFrame(
    {"x": autoregression(80, 0, seed=1), "t": np.arange(80.0)},
    pd.period_range("2000Q1", periods=80, freq="Q"),
)
TABLE["y"] = 5 * TABLE["x"].shift(fill_value=0) + autoregression(80, 0.5)
PAST, AHEAD = TABLE[:-6], TABLE[-6:]


def fit(formula, table=PAST):
    return JackknifeAR.from_formula(formula, table).fit("ols")


def saved(results):
    return pickle.loads(pickle.dumps(results))


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("term", ["x.shift(1)", "x.diff()", "x.rolling(3).mean()"])
def test_later_rows_without_y_do_not_move_a_shift(term, dated):
    table = TABLE if dated else TABLE.reset_index(drop=True)
    ragged = table.assign(y=table["y"].mask(table["t"] >= 74))
    made = table.assign(made=eval(term, {"x": table["x"]}))
    expected = fit("y ~ made", made[:-6]).forecast(6, made[-6:])
    for results in (fit(f"y ~ {term}", ragged), saved(fit(f"y ~ {term}", ragged))):
        assert_allclose(results.forecast(6, ragged[-6:]), expected)


@pytest.mark.parametrize("term", ["I(t - t.mean())", "I(t / t.max())", "x.rank()"])
def test_a_term_that_rewrites_its_past_is_refused_in_a_forecast(term):
    refusal(lambda: fit(f"y ~ {term}").forecast(6, AHEAD), r"past values.*center\(t\)")


@pytest.mark.parametrize("term", ["center(t)", "standardize(t)"])
def test_terms_that_remember_the_sample_forecast(term):
    expected = fit("y ~ t").forecast(6, AHEAD)
    assert_allclose(saved(fit(f"y ~ {term}")).forecast(6, AHEAD), expected)


def test_a_shift_forecasts_on_fractional_years():
    table = TABLE.set_axis(2000 + np.arange(80) / 4)
    found = fit("y ~ x.shift(1)", table.iloc[:-6]).forecast(6, table.iloc[-6:])
    assert_allclose(found, fit("y ~ x.shift(1)").forecast(6, AHEAD))


def test_an_own_lag_joins_the_lags():
    results = fit("y ~ y.shift(4)")
    expected = AutoReg(PAST["y"], [1, 4]).fit()
    assert results.params.index[-1] == "y.shift(4)"
    assert results.persistence == pytest.approx(
        expected.params.iloc[1:].sum(), abs=0.05
    )
    for exog in (None, AHEAD, AHEAD + 10):
        assert_allclose(results.forecast(6, exog), results.forecast(6))
    mixed = fit("y ~ y.shift(4) + x")
    assert_allclose(
        mixed.forecast(6, AHEAD[["x"]]), mixed.forecast(6, AHEAD.assign(y=9))
    )


@pytest.mark.parametrize("term", ["np.abs(y.shift(2))", "y.shift(2):x"])
def test_another_use_of_the_own_past_warns_and_never_reads_the_future(term):
    with pytest.warns(JkunitWarning, match="no plain lag.*lags="):
        results = fit(f"y ~ {term}")
    assert_allclose(results.forecast(2, AHEAD), results.forecast(2, AHEAD[["x"]]))
    refusal(lambda: results.forecast(3, AHEAD), "future value of 'y'.*fewer steps")


def test_a_break_test_takes_an_own_lag_as_a_lag():
    written = RegressionBreakTest.from_formula("y ~ x + y.shift(2)", TABLE).fit()
    listed = RegressionBreakTest.from_formula("y ~ x", TABLE, lags=[2]).fit()
    assert written.stat == pytest.approx(listed.stat)
    assert written.model.exog.shape[1] == 1


def test_an_own_lag_in_a_panel_warns():
    panel = pd.concat({"a": TABLE, "b": TABLE[::-1].set_axis(TABLE.index)})
    with pytest.warns(JkunitWarning, match=r"made from 'y' itself.*ar="):
        FractionalPanel.from_formula("y ~ y.groupby(level=0).shift()", panel)
    assert FractionalPanel.from_formula("y ~ 1", panel, ar=1).exog is None


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("term", ["name", "C(t)", "C(t // 60):C(t % 60)"])
def test_too_many_levels_are_refused_before_their_matrix_is_built(model, term):
    table = pd.DataFrame({"y": autoregression(5000), "t": np.arange(5000)})
    table["name"] = "u" + table["t"].astype(str)
    tracemalloc.start()
    try:
        refusal(
            lambda: model.from_formula(f"y ~ {term}", table), "levels.*past the limit"
        )
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_a_loaded_result_asks_for_what_its_own_function_made():
    def square(x):
        return x**2

    results = JackknifeAR.from_formula("y ~ square(x)", PAST).fit()
    loaded = saved(results)
    message = refusal(lambda: loaded.forecast(6, AHEAD), "your own 'square'.*params")
    assert "Q(" not in message
    made = square(AHEAD["x"]).to_frame("square(x)")
    assert_allclose(loaded.forecast(6, made), results.forecast(6, AHEAD))
