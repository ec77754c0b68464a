import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.ar_model import AutoReg

from jkunit import JackknifeAR
from tests.samples import TERMS, autoregression, macro, nile


@pytest.mark.parametrize("trend", TERMS)
@pytest.mark.parametrize(
    "rows",
    [
        {},
        {"start": 10, "end": 20},
        {"start": 1, "end": 210},
        {"start": 205, "end": 208},
        {"start": "2005Q1", "end": "2012Q2"},
        {"start": 190, "end": 206, "dynamic": True},
        {"start": 190, "end": 200, "dynamic": 4},
    ],
)
def test_ols_predictions_equal_autoreg(trend, rows):
    y = macro()["unemp"]
    ours = JackknifeAR(y, lags=3, trend=trend).fit("ols").predict(**rows)
    theirs = AutoReg(y, 3, trend=trend).fit().predict(**rows)
    assert ours.index.equals(theirs.index)
    assert_allclose(ours, theirs)


def test_forecasts_with_regressors_and_their_intervals_equal_autoreg():
    data, future = macro().iloc[:-4], macro().iloc[-4:]
    options = {"exog": data[["infl", "tbilrate"]], "lags": 2, "trend": "ct"}
    theirs = AutoReg(data["unemp"], **options).fit()
    expected = theirs.get_prediction(199, 202, exog_oos=future[["infl", "tbilrate"]])
    ours = JackknifeAR(data["unemp"], **options).fit("ols")
    for exog in (future, macro().iloc[::-1], future[["infl", "tbilrate"]].to_numpy()):
        found = ours.get_forecast(4, exog).summary_frame()
        pd.testing.assert_frame_equal(found, expected.summary_frame())


def test_a_formula_is_evaluated_on_the_future_rows():
    data, future = macro().iloc[:-4], macro().iloc[-4:]
    formula = "unemp ~ C(quarter) + np.log(cpi).diff()"
    whole = JackknifeAR.from_formula(formula, macro()).exog
    results = JackknifeAR.from_formula(formula, data).fit()
    found = results.forecast(4, future[["quarter", "cpi"]])
    assert_allclose(found, results.forecast(4, whole[-4:]))
    with pytest.raises(ValueError, match="lacks the column 'cpi'"):
        results.forecast(4, future[["quarter"]])


def test_jackknife_forecasts_follow_the_recursion():
    y = autoregression(60)
    results = JackknifeAR(y, lags=2).fit()
    path = list(y)
    for _ in range(3):
        path.append(results.params @ [1, path[-1], path[-2]])
    assert_allclose(results.forecast(3), path[-3:])
    assert_allclose(results.fittedvalues + results.resid, y[2:])
    assert results.sigma2 == pytest.approx(np.mean(results.resid**2))


@pytest.mark.parametrize(
    ("index", "following"),
    [
        (pd.Index(range(1961, 2021)), [2021, 2022]),
        (pd.Index(np.arange(1725.0, 2021, 5)), [2025, 2030]),
        (
            pd.date_range(end="2020-12-31", periods=60, freq="ME").tolist(),
            ["2021-01-31", "2021-02-28"],
        ),
        (
            pd.date_range(end="2020-10-01", periods=60, freq="QS").strftime("%Y-%m-%d"),
            ["2021-01-01", "2021-04-01"],
        ),
        (
            pd.bdate_range(end="2021-01-08", periods=61).delete(9),
            ["2021-01-11", "2021-01-12"],
        ),
    ],
)
def test_forecasts_carry_the_next_dates(index, following):
    found = JackknifeAR(pd.Series(autoregression(60), index)).fit().forecast(2).index
    assert list(found) == [
        pd.Timestamp(x) if isinstance(x, str) else x for x in following
    ]


def test_years_and_positions_both_select_rows():
    results = JackknifeAR.from_formula("volume", nile(), time="year").fit()
    by_year = results.predict(1969, 1972)
    assert list(by_year.index) == [1969, 1970, 1971, 1972]
    pd.testing.assert_series_equal(by_year, results.predict(98, 101))
    pd.testing.assert_series_equal(by_year.iloc[2:], results.forecast("1972"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.forecast(2), "needs exog"),
        (lambda r: r.forecast(3, [1, 2]), "must have 3 rows"),
        (lambda r: r.forecast(2, [1, np.nan]), "'infl' has a missing value at 2010Q1"),
        (lambda r: r.forecast(2, macro()["infl"].iloc[:2]), "one row for 2009Q4"),
        (lambda r: r.forecast(0), "from 1 to 1,000,000"),
        (lambda r: r.forecast("1990Q1"), "not past the sample"),
        (lambda r: r.predict("soon"), "neither a position nor"),
        (lambda r: r.predict(9, 3), "comes before"),
        (lambda r: r.predict(exog=[1.0]), "no row lies past the sample"),
    ],
)
def test_bad_requests(call, message):
    results = JackknifeAR(macro()["unemp"], macro()["infl"]).fit()
    with pytest.raises(ValueError, match=message):
        call(results)


def test_an_overflowing_forecast_is_refused():
    with pytest.raises(ValueError, match="explosive"):
        JackknifeAR(autoregression(60, 1.1)).fit().forecast(100_000)
