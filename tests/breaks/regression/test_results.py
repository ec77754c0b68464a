"""Labels, summaries, checks, plots and saving."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from jkunit import RegressionBreakTest, screen
from tests.samples import autoregression, macro, words

TIME = np.arange(120)
NOISE, X = autoregression(120, 0.3), autoregression(120, 0.5, 1)


def phillips(**options):
    return RegressionBreakTest.from_formula("infl ~ unemp", macro(), **options)


def failed(results):
    return results.checks.index[~results.checks["passed"]].tolist()


def test_an_index_counts_rows_and_a_date_is_a_label():
    results = phillips(lags=2).fit()
    assert results.break_date == macro().index[2 + results.break_index - 1]
    assert results.path.idxmax() == results.break_date
    assert results.resid.index.equals(macro().index[2:])
    assert_allclose(results.fittedvalues + results.resid, macro()["infl"].iloc[2:])
    assert_allclose(results.ssr, (results.resid**2).sum())
    assert results.regime_bse.index[0] == f"1959Q3 to {results.break_date}"
    assert results.regime_bse["unemp"].iloc[1] == results.bse["unemp.regime2"]
    known = phillips(lags=2).fit(at=str(results.break_date))
    assert_allclose(known.stat, results.stat)
    assert known.path.to_dict() == {results.break_date: known.stat}
    assert known.break_conf_int() == (results.break_date,) * 2
    assert known.critical_values["5%"] < results.critical_values["5%"]


def test_own_lags_in_a_formula_are_lags():
    written = RegressionBreakTest.from_formula(
        "infl ~ unemp + infl.shift(4)", macro(), lags=1, fixed=["infl.shift(4)"]
    ).fit(reps=99)
    listed = phillips(lags=[1, 4], fixed=["infl.L4"]).fit(reps=99)
    assert written.critical_values == listed.critical_values
    assert written.params["infl.shift(4)"] == listed.params["infl.L4"]


def test_a_categorical_is_fixed_by_its_name():
    formula = "infl ~ C(quarter)"
    model = RegressionBreakTest.from_formula(formula, macro(), fixed="C(quarter)")
    assert model.fit().regime_params.nunique().tolist() == [2, 1, 1, 1]


def test_the_summary_names_the_change():
    results = RegressionBreakTest(NOISE + 2 * X * (TIME >= 60), X).fit(reps=199)
    before, after = results.regime_params[:, 1]
    text = words(results.summary())
    assert "Constant coefficients are rejected" in text
    assert f"x1 goes from {before:#.4g} to {after:.4f}" in text
    assert "Checks: none failed" in text
    assert "not rejected" in words(
        RegressionBreakTest(NOISE, X).fit(reps=199).summary()
    )


@pytest.mark.parametrize("start", [0, 4])
def test_log_gdp_is_said_to_wander(start):
    gdp = np.log(macro()["realgdp"].iloc[start:])
    results = RegressionBreakTest(gdp, trend="ct").fit(reps=199)
    assert failed(results) == ["unit_root"]
    assert "may have a unit root" in words(results.summary())
    assert failed(RegressionBreakTest(gdp.diff()).fit(reps=199)) == []


SEASONS = np.tile([2, 0, -2, 0], 30)
CHECKS = {
    "several_breaks": (NOISE + 3 * X * (TIME // 40 == 1), "fit_breaks()", None),
    "unit_root": (NOISE.cumsum(), "y.diff()", None),
    "end_of_sample": (NOISE + 8 * (TIME >= 113), "trim=7", None),
    "outliers": (NOISE + 15 * (TIME == 70), "The shock at 70", None),
    "seasonality": (
        NOISE + SEASONS,
        "seasonal=True, period=4",
        {"seasonal": True, "period": 4},
    ),
    "trend": (NOISE + 0.05 * TIME, 'trend="ct"', {"trend": "ct"}),
}


@pytest.mark.parametrize("name", CHECKS)
def test_each_check_fails_when_it_should(name):
    y, advice, options = CHECKS[name]
    results = RegressionBreakTest(y + X, X).fit(reps=199)
    assert name in failed(results)
    assert advice in results.checks.loc[name, "advice"]
    if options:
        assert failed(RegressionBreakTest(y + X, X, **options).fit(reps=199)) == []


def test_a_smaller_trim_finds_a_late_shift():
    model = RegressionBreakTest(CHECKS["end_of_sample"][0], X, trim=7)
    assert model.fit_breaks(reps=199).break_indices == [113]


def test_a_known_date_says_when_the_break_is_elsewhere():
    results = RegressionBreakTest(NOISE + 3 * X * (TIME >= 100), X).fit(at=9, reps=199)
    assert results.pvalue > 0.05
    assert "But the data call for more breaks" in words(results.summary())


def test_missing_lags_are_pointed_out():
    assert "Compare lags=3" in words(phillips(lags=1).fit(reps=99).summary())
    enough = RegressionBreakTest(NOISE, lags=1).fit(reps=99)
    assert "Further lags" not in words(enough.summary())


def test_a_shift_is_no_trend_or_outlier():
    assert failed(RegressionBreakTest(NOISE + 9 * (TIME >= 60), X).fit(reps=199)) == []


FITS = {
    "one": lambda model: model.fit("exp_wald", reps=99),
    "known": lambda model: model.fit(at="1979Q3", errors="iid"),
    "tests": lambda model: model.fit_breaks(max_breaks=2, reps=99),
    "bic": lambda model: model.fit_breaks(select="bic"),
    "none": lambda model: model.fit_breaks(n_breaks=0),
}


@pytest.mark.parametrize("kind", FITS)
def test_results_plot_and_outlive_their_data(kind):
    results = FITS[kind](phillips(lags=1, fixed="lags"))
    axes = results.plot().axes
    assert len(axes) == 1 + (kind == "one")
    drawn = [line.get_ydata() for line in axes[0].lines if line.get_color() == "black"]
    assert_allclose(np.concatenate(drawn), results.fittedvalues)
    copy = pickle.loads(pickle.dumps(results))
    copy.remove_data()
    copy = pickle.loads(pickle.dumps(copy))
    assert str(copy.summary()) == str(results.summary())
    assert_frame_equal(copy.regime_bse, results.regime_bse)
    with pytest.raises(ValueError, match="remove_data"):
        copy.plot()


def test_screen_takes_lags_and_a_shared_regressor():
    data = macro()
    options = {"exog": data[["unemp"]], "lags": 1, "fixed": ["lags"]}
    table = screen(
        data[["infl", "realint"]],
        RegressionBreakTest,
        model_kwargs=options,
        fit_kwargs={"reps": 99},
    )
    row = RegressionBreakTest(data["realint"], **options).fit(reps=99).to_series()
    pd.testing.assert_series_equal(table.loc["realint", row.index], row)
