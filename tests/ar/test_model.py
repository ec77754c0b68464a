import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.ar_model import AutoReg

from jkunit import JackknifeAR, jackknife_weights
from tests.reference import autoregression as plain
from tests.samples import TERMS, autoregression, macro


@pytest.mark.parametrize(
    ("formula", "options", "persistence"),
    [
        ("unemp", {"lags": 2}, 0.9658021009),
        ("tbilrate ~ 1", {}, 0.9687798545),
        ("np.log(realgdp) ~ 1", {"lags": 3, "trend": "ct"}, 0.9841845700),
    ],
)
def test_check_values(formula, options, persistence):
    """The figures are those of `jackknife_slopes` in tests/reference."""
    results = JackknifeAR.from_formula(formula, macro(), **options).fit()
    y, terms = results.model.endog, TERMS[results.model.trend]
    twin = 1 + plain.jackknife_slopes(y, results.lags - 1, terms, 4)[0]
    assert twin == pytest.approx(persistence, abs=1e-10)
    assert results.persistence == pytest.approx(persistence, abs=1e-10)
    assert (results.method, results.m, results.gamma) == ("standard", 4, None)


@pytest.mark.parametrize("trend", TERMS)
@pytest.mark.parametrize("lags", [1, 4])
@pytest.mark.parametrize("columns", [[], ["infl", "tbilrate"]])
def test_ols_equals_autoreg(trend, lags, columns):
    y, exog = macro()["unemp"], macro()[columns] if columns else None
    ours = JackknifeAR(y, exog, lags=lags, trend=trend).fit("ols")
    theirs = AutoReg(y, lags, trend=trend, exog=exog).fit()
    for name in ("params", "bse", "tvalues", "resid", "fittedvalues"):
        expected = getattr(theirs, name)
        pd.testing.assert_series_equal(getattr(ours, name), expected, check_names=False)
    for name in ("nobs", "sigma2", "llf", "aic", "bic"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name))
    assert_allclose(np.sort_complex(ours.roots), np.sort_complex(theirs.roots))
    assert_allclose(ours.params_ols, ours.params)


@pytest.mark.parametrize("cov_type", ["HC0", "HC1", "HC2", "HC3"])
def test_robust_covariances_equal_those_of_ols(cov_type, monkeypatch):
    monkeypatch.setattr("jkunit.tsa.lag_regression._ROWS_AT_ONCE", 99)
    data = macro()
    y = data["unemp"]
    x = np.column_stack(
        [np.ones(203), np.arange(1, 204), y.shift(1), y.shift(2), data["infl"]]
    )
    expected = sm.OLS(y.to_numpy()[2:], x[2:]).fit(cov_type=cov_type).cov_params()
    ours = JackknifeAR(y, data["infl"], lags=2, trend="ct").fit(cov_type=cov_type)
    assert_allclose(ours.cov_params(), expected, rtol=1e-7)


@pytest.mark.parametrize("lags", [1, 3])
@pytest.mark.parametrize("m", [2, 5, 24])
@pytest.mark.parametrize(
    ("method", "gamma"),
    [
        ("standard", 0),
        ("adjusted", 0),
        ("bias_optimal", -5),
        ("min_variance", 1),
        ("two_step", 0),
    ],
)
def test_every_method_equals_the_twin(lags, m, method, gamma):
    y = autoregression(250, 0.97)
    results = JackknifeAR(y, lags=lags, trend="n").fit(method, m=m, gamma=gamma)
    if method == "two_step":
        gamma = results.nobs * np.log(results.params_ols.sum())
    special = method not in ("standard", "adjusted")
    weights = jackknife_weights(method, m, gamma) if special else None
    slopes = plain.jackknife_slopes(
        y, lags - 1, 0, m, None, method == "adjusted", weights
    )
    assert_allclose(results.params, plain.parameters(y, slopes, 0), atol=1e-9)
    assert results.gamma == (pytest.approx(gamma) if special else None)
    sums = np.append(results.params_ols.sum(), results.subsample_params.sum(axis=1))
    assert results.weights @ sums == pytest.approx(results.persistence)


@pytest.mark.parametrize("cov_type", ["nonrobust", "HC3"])
def test_dummies_may_be_constant_inside_a_block(cov_type):
    data = macro().assign(step=np.arange(203) > 120, once=np.arange(203) == 30)
    model = JackknifeAR.from_formula("unemp ~ C(quarter) + step + once", data, lags=2)
    results, y = model.fit(cov_type=cov_type), data["unemp"].to_numpy()
    slopes = plain.jackknife_slopes(y, 1, 1, 4, model.exog)
    assert_allclose(results.params, plain.parameters(y, slopes, 1, model.exog))
    assert np.isfinite(results.conf_int()).all(axis=None)


def test_a_full_set_of_dummies_is_a_constant():
    with_constant, without = (
        JackknifeAR.from_formula(f"unemp ~ {terms} + C(quarter)", macro()).fit()
        for terms in "10"
    )
    assert without.persistence == pytest.approx(with_constant.persistence)
    assert_allclose(
        without.persistence_conf_int(), with_constant.persistence_conf_int(), atol=2e-3
    )


@pytest.mark.parametrize("criterion", ["aic", "bic"])
@pytest.mark.parametrize("column", ["unemp", "infl", "tbilrate"])
def test_lag_choice_equals_a_search_with_autoreg(criterion, column):
    y = macro()[column]
    fits = [AutoReg(y, lags, hold_back=10).fit() for lags in range(1, 11)]
    best = 1 + np.argmin([getattr(fit, criterion) for fit in fits])
    results = JackknifeAR(y, lags=criterion, max_lags=10).fit()
    assert (results.lags, results.nobs) == (best, 203 - best)


def test_auto_is_two_step_only_without_other_terms():
    y = autoregression(80)
    assert JackknifeAR(y, trend="n").fit().method == "two_step"
    model = JackknifeAR(y, autoregression(80, seed=1), trend="n")
    assert model.fit().method == "standard"
    for refused in (model, JackknifeAR(y)):
        with pytest.raises(ValueError, match="needs trend='n' and no exog"):
            refused.fit("min_variance")


def test_two_step_caps_gamma_and_is_standard_for_a_negative_root():
    assert JackknifeAR(autoregression(100, 1.1), trend="n").fit().gamma == 3
    model = JackknifeAR(autoregression(100, -0.5), trend="n")
    assert_allclose(model.fit().params, model.fit("standard").params)


def test_short_series_get_fewer_blocks():
    assert [JackknifeAR(autoregression(n)).fit().m for n in (13, 19, 25)] == [2, 3, 4]


@given(
    shift=st.floats(-1e3, 1e3),
    slope=st.floats(-10, 10),
    scale=st.sampled_from([-3.0, 1e-8, 1e30]),
    seed=st.integers(0, 99),
)
def test_level_trend_and_scale_change_no_persistence(shift, slope, scale, seed):
    y = autoregression(70, 0.9, seed)
    plain_fit, moved = (
        JackknifeAR(z, lags=2, trend="ct").fit(reps=99)
        for z in (y, scale * (y + shift + slope * np.arange(70)))
    )
    assert_allclose(moved.params[2:], plain_fit.params[2:], atol=1e-9)
    assert_allclose(
        moved.persistence_conf_int(), plain_fit.persistence_conf_int(), atol=1e-6
    )


@pytest.mark.parametrize(
    ("make_exog", "message"),
    [
        (
            lambda y: y.shift(1).rename("lagged"),
            "'lagged' is collinear with 'unemp' or its lags",
        ),
        (lambda y: (2 * y).rename("twice"), "'twice' .* exact fit"),
        (lambda y: (y**2).rename("const"), "'const' has the name"),
        (lambda y: (1e140 * y**2).rename("huge"), "'huge' and 'unemp' differ in scale"),
    ],
)
def test_regressors_that_make_no_sense(make_exog, message):
    y = macro()["unemp"]
    with pytest.raises(ValueError, match=message):
        JackknifeAR(y, make_exog(y))


def test_an_unused_gamma_is_refused():
    with pytest.raises(ValueError, match="does not use gamma"):
        JackknifeAR(autoregression(50)).fit(gamma=-1)
