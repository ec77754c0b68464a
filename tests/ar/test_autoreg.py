"""JackknifeAR in the place of statsmodels' AutoReg."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.ar_model import AutoReg

from jkunit import JackknifeAR, JkunitWarning
from tests.samples import TERMS, macro, nile, words

Y, X = macro()["unemp"], macro()[["infl", "tbilrate"]]
NUMBERS = "nobs df_model df_resid sigma2 llf aic aicc bic hqic fpe"
SUMS = "rsquared ssr ess centered_tss uncentered_tss"  # new in statsmodels 0.15


def assert_same(ours, theirs):
    assert ours.index.equals(theirs.index)
    assert_allclose(ours, theirs, rtol=1e-6, atol=1e-8)


def both(stop=195, regressors=True, **options):
    y, exog = Y.iloc[:stop], X.iloc[:stop] if regressors else None
    return (
        JackknifeAR(y, exog, **options).fit("ols", reps=19),
        AutoReg(y, exog=exog, **options).fit(),
    )


@pytest.mark.parametrize("regressors", [False, True])
@pytest.mark.parametrize("seasonal", [False, True])
@pytest.mark.parametrize("trend", TERMS)
@pytest.mark.parametrize("lags", [0, 2, [1, 4], [5, 2, 3], [4]], ids=str)
def test_ols_equals_autoreg(lags, trend, seasonal, regressors):
    ours, theirs = both(
        regressors=regressors, lags=lags, trend=trend, seasonal=seasonal
    )
    if not theirs.df_model:  # there, AutoReg's residuals are all that works
        assert_allclose(ours.resid, Y.iloc[:195])
        assert_allclose(ours.forecast(2), 0)
        assert "No. Observations: 195" in words(ours.summary())
        return
    for name in ("params", "bse", "tvalues", "resid", "fittedvalues"):
        assert_same(getattr(ours, name), getattr(theirs, name))
    assert_same(ours.cov_params(), theirs.cov_params())
    for name in NUMBERS.split() + [x for x in SUMS.split() if hasattr(theirs, x)]:
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), abs=1e-8)
    for name in ("ar_lags", "hold_back", "seasonal", "period", "nobs", "df_model"):
        assert getattr(ours.model, name) == getattr(theirs.model, name)
    assert_allclose(np.sort(abs(ours.roots)), np.sort(abs(theirs.roots)))
    assert_allclose(np.sort(abs(ours.arfreq)), np.sort(abs(theirs.arfreq)), atol=1e-9)
    future = X.iloc[195:] if regressors else None
    assert_same(ours.forecast(5, future), theirs.forecast(5, future))
    found, expected = (
        x.get_prediction(end=200, exog_oos=future) for x in (ours, theirs)
    )
    assert_same(found.summary_frame(), expected.summary_frame())
    found, expected = (x.predict(180, 198, 3, None, future) for x in (ours, theirs))
    assert_same(found, expected)
    assert_same(ours.test_normality(), theirs.test_normality())
    assert_same(ours.test_heteroskedasticity(2), theirs.test_heteroskedasticity(2))
    expected = acorr_ljungbox(theirs.resid, 10, model_df=theirs.df_model)
    assert_same(ours.test_serial_correlation().iloc[:, :2], expected)


@pytest.mark.parametrize("convert", [pd.DataFrame, np.asarray])
@pytest.mark.parametrize("rows", [{}, {"start": 150, "end": 197, "dynamic": 9}])
def test_exog_replaces_the_samples_regressors(convert, rows):
    arguments = {"exog": convert(X.iloc[:195] + 1), "exog_oos": convert(X.iloc[195:])}
    ours, theirs = both(lags=[1, 4])
    assert_same(ours.predict(**rows, **arguments), theirs.predict(**rows, **arguments))
    with pytest.raises(ValueError, match="as exog_oos"):
        ours.predict(end=197, exog=arguments["exog"])
    assert_same(ours.predict(195, 197, exog=X.iloc[195:]), ours.forecast(3, X))


@pytest.mark.parametrize("refit", [False, True])
@pytest.mark.parametrize(("name", "rows"), [("append", 150), ("apply", 0)])
def test_new_data_equals_autoreg(name, rows, refit):
    ours, theirs = (
        getattr(x, name)(Y.iloc[rows:195], X.iloc[rows:195], refit)
        for x in both(150, lags=[1, 4], trend="ct", seasonal=True)
    )
    ours = pickle.loads(pickle.dumps(ours))
    for key in ("params", "bse", "resid"):
        assert_same(getattr(ours, key), getattr(theirs, key))
    assert (ours.nobs, ours.aic) == pytest.approx((theirs.nobs, theirs.aic))
    ours.remove_data()
    found, expected = (
        x.get_prediction(195, 199, exog_oos=X[195:]) for x in (ours, theirs)
    )
    assert_same(found.summary_frame(), expected.summary_frame())
    assert ("were applied to this sample" in words(ours.summary())) != refit


def test_applied_estimates_keep_their_inference():
    results = JackknifeAR(np.log(macro()["cpi"])[:80], lags=3).fit(reps=99)
    applied = results.apply(np.log(macro()["cpi"])[-6:].to_numpy())
    assert applied.persistence_conf_int() == results.persistence_conf_int()
    assert_allclose(applied.forecast_params, results.forecast_params)
    assert (applied.nobs, len(applied.plot().axes)) == (3, 2)
    last = np.append(1, np.log(macro()["cpi"]).iloc[:-4:-1])
    assert applied.forecast()[0] == pytest.approx(last @ applied.forecast_params)


def test_refit_keeps_the_options_of_the_fit():
    options = {"method": "min_variance", "m": 3, "gamma": -2, "cov_type": "HC1"}
    short, whole = (JackknifeAR(y, trend="n").fit(**options) for y in (Y[:150], Y))
    assert_same(short.append(Y[150:], refit=True).conf_int(), whole.conf_int())
    assert short.append(Y[150:], None, True, {"method": "ols"}).m == 0


def test_append_evaluates_the_formula_on_the_new_rows():
    data, formula = macro(), "unemp ~ infl.shift(1) + C(quarter)"
    short, longer = (
        JackknifeAR.from_formula(formula, data[:n]).fit() for n in (190, 198)
    )
    new = data[190:198]
    appended = short.append(new["unemp"], new, refit=True)
    assert_same(appended.forecast(3, data[198:]), longer.forecast(3, data[198:]))


def test_append_continues_the_labels():
    results = JackknifeAR.from_formula("volume", nile(), time="year").fit()
    assert list(results.append([900, 800]).append(700).forecast().index) == [1974]
    plain = JackknifeAR(Y.to_numpy()).fit().append([9.0])
    assert isinstance(plain.resid, np.ndarray)
    assert plain.nobs == 203


def test_apply_warns_when_the_seasons_slip():
    results = JackknifeAR(Y[:100], seasonal=True).fit()
    results.apply(Y[104:])
    with pytest.warns(JkunitWarning, match="out of step"):
        results.apply(Y[105:])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.append(Y[100:], X[100:]), "must follow the sample, from 1996Q3"),
        (lambda r: r.append(Y[150:]), "needs exog too"),
        (lambda r: r.append(X[150:], X[150:]), "one column"),
        (lambda r: r.apply(Y, X["infl"]), "must have the model's regressors"),
        (lambda r: r.apply(Y, X, fit_kwargs={"m": 2}), "refit=True"),
        (lambda r: r.apply(Y[:2], X[:2]), "too short"),
        (lambda r: r.apply(Y, X * [0, 1], refit=True), "'infl' is collinear"),
        (lambda r: r.test_serial_correlation(500), "lags must be"),
        (lambda r: r.plot_predict(in_sample=False), "nothing to draw"),
        (lambda r: JackknifeAR(Y, 2), r"JackknifeAR\(y, lags=2\)"),
        (lambda r: JackknifeAR(Y, [1, 4]), r"lags=\[1, 4\]"),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(ValueError, match=message):
        call(both(150, lags=1)[0])


def test_the_diagnostics_show_all_three_tests():
    results = JackknifeAR(Y, lags=2).fit()
    text = results.diagnostic_summary().as_text()
    assert f"{results.test_serial_correlation().iloc[-1, 0]:.3f}" in text
    assert "Jarque-Bera" in text
    assert "ARCH-LM" in text
    times, drawn = results.plot_diagnostics().axes[0].lines[0].get_data()
    assert_allclose(drawn, results.resid / np.sqrt(results.sigma2))
    assert times[0] == np.datetime64("1959-07-01")


@pytest.mark.parametrize("intervals", ["normal", "bootstrap"])
@pytest.mark.parametrize("start", [190, 203, 205])
def test_the_fan_chart_draws_the_forecast_and_its_interval(intervals, start):
    results = JackknifeAR(Y, lags=2).fit(reps=199)
    (ax,) = results.plot_predict(start, 210, intervals=intervals).axes
    assert_allclose(ax.lines[1].get_ydata(), results.predict(start, 210))
    heights = ax.collections[0].get_paths()[0].vertices[:, 1]
    limits = results.get_forecast(8, intervals=intervals).conf_int().iloc[start - 211 :]
    assert_allclose(np.unique(heights), np.unique(limits))
    assert len(ax.collections) == 3
