import warnings

import numpy as np
import pytest
from arch.unitroot import DFGLS
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import adfuller

from jkunit import ADFJackknife, JackknifeAR
from tests.reference import autoregression as plain
from tests.reference import unit_root
from tests.samples import TERMS, autoregression, macro


def test_check_values():
    """They are those of tests/reference/unit_root.py, and of arch's DFGLS."""
    y = np.log(macro()["realgdp"].to_numpy())
    twin = unit_root.statistics(y, 2, True, "fixed", 2, "intercept", 4)
    model = ADFJackknife.from_formula("np.log(realgdp)", macro(), trend="ct", lags=2)
    results = model.fit()
    assert results.coef == pytest.approx(-0.0161679198, abs=1e-10)
    assert results.ols_stat == pytest.approx(-1.4384829667, abs=1e-9)
    assert results.stat == pytest.approx(twin[0], abs=1e-9)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("column", ["unemp", "infl", "realgdp"])
@pytest.mark.parametrize("ic", ["aic", "bic", "t-stat"])
def test_gls_detrending_equals_arch(trend, column, ic):
    y = macro()[column]
    ours, theirs = (
        ADFJackknife(y, trend=trend, ic=ic).fit(),
        DFGLS(y, trend=trend, method=ic),
    )
    assert ours.ols_stat == pytest.approx(theirs.stat, abs=1e-9)
    assert (ours.lags, ours.nobs) == (theirs.lags, theirs.nobs)


@pytest.mark.parametrize("trend", TERMS)
@pytest.mark.parametrize("lags", [0, 5])
def test_ols_detrending_equals_adfuller(trend, lags):
    y = macro()["tbilrate"]
    ours = ADFJackknife(y, trend=trend, detrend="ols", lags=lags).fit("ols")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        stat, *_, store = adfuller(y, lags, trend, autolag=None, store=True)
    assert ours.stat == ours.ols_stat == pytest.approx(stat, abs=1e-9)
    assert_allclose(ours.resid, store.resols.resid, atol=1e-10)
    # adfuller starts its trend at the first regression row, which moves the constant.
    same = [name != "const" or trend == "c" for name in ours.params.index]
    assert_allclose(ours.params[same], store.resols.params[same])
    assert_allclose(ours.bse[same], store.resols.bse[same])


@pytest.mark.parametrize(
    ("trend", "detrend", "method"),
    [
        ("n", "ols", "bias_optimal"),
        ("c", "gls", "bias_optimal"),
        ("ct", "gls", "intercept"),
        ("c", "ols", "standard"),
        ("ct", "ols", "standard"),
    ],
)
def test_auto_and_the_regression_that_it_reports(trend, detrend, method):
    y = macro()["unemp"].to_numpy()
    results = ADFJackknife(y, trend=trend, detrend=detrend, lags=2).fit()
    assert (results.method, results.m) == (method, 4)
    assert results.params[0] == results.coef
    assert results.tvalues[0] == pytest.approx(results.stat)
    terms = TERMS[trend]
    if detrend == "gls":
        y, terms = unit_root.detrend(y, terms, gls=True), int(method == "intercept")
    assert_allclose(results.params[1:3], plain.jackknife_slopes(y, 2, terms, 4)[1:])


@pytest.mark.parametrize("method", ["adjusted", "two_step", "intercept"])
def test_methods_without_deterministic_terms_refuse_them(method):
    with pytest.raises(ValueError, match="Use method='standard', or detrend='gls'"):
        ADFJackknife(autoregression(80), detrend="ols").fit(method)


@pytest.mark.parametrize("n", range(13, 75, 3))
@pytest.mark.parametrize("options", [{}, {"trend": "ct"}, {"detrend": "ols"}])
def test_short_series_leave_each_block_spare_rows(n, options):
    results = ADFJackknife(autoregression(n, 1), **options).fit(reps=99)
    regressors = results.max_lags + 1 + bool(options)
    assert (n - results.max_lags - 1) // results.m >= regressors + 4
    assert np.isfinite(results._draws).all()


def test_a_given_lag_lowers_m_and_a_given_m_lowers_the_longest_lag():
    y = autoregression(60, 1)
    assert ADFJackknife(y, lags=10).fit().m == 3
    assert ADFJackknife(y).fit(m=8).max_lags < ADFJackknife(y).fit().max_lags
    with pytest.raises(ValueError, match=r"at least 107 .* lower lags\. Or lower m"):
        ADFJackknife(y, lags=10).fit(m=8)


@given(
    shift=st.floats(-1e3, 1e3),
    slope=st.floats(-10, 10),
    scale=st.sampled_from([-3.0, 1e-8, 1e30]),
    detrend=st.sampled_from(["gls", "ols"]),
    seed=st.integers(0, 99),
)
def test_level_trend_and_scale_change_nothing(shift, slope, scale, detrend, seed):
    y = autoregression(70, 0.9, seed)
    before, after = (
        ADFJackknife(z, trend="ct", detrend=detrend).fit(reps=99)
        for z in (y, scale * (y + shift + slope * np.arange(70)))
    )
    assert after.stat == pytest.approx(before.stat, abs=1e-8)
    assert after.pvalue == before.pvalue


def test_the_level_has_the_tests_pvalue_and_the_grid_interval():
    results = ADFJackknife(macro()["unemp"], lags=1).fit()
    assert results.pvalues["Level.L1"] == results.pvalue
    expected = JackknifeAR(macro()["unemp"], lags=2).fit().persistence_conf_int(0.1)
    assert_allclose(results.conf_int(0.1).loc["Level.L1"] + 1, expected)


def test_a_second_fit_with_another_lag_leaves_the_first_its_names():
    model = ADFJackknife(macro()["unemp"])
    first, second = model.fit(), model.fit(m=24)
    assert first.lags != second.lags
    for results in (first, second):
        assert list(results.params.index)[-1] == f"Diff.L{results.lags}"
        assert results.t_test("Diff.L1 = 0").effect == results.params["Diff.L1"]
