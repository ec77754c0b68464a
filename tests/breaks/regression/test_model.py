"""The statistics and dates, their invariances, and the bootstrap's rates."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.ar_model import AutoReg

from jkunit import RegressionBreakTest
from tests.reference import regression_breaks as twin
from tests.samples import autoregression, macro

TIME = np.arange(100)


def sample(seed, root=0.0, change=0.0):
    """The slope rises by `change` after 50 of 100 rows."""
    x = autoregression(100, 0.8, seed=(seed, 1)) * 0.6
    return autoregression(100, root, seed=(seed, 2)) + change * x * (TIME >= 50), x


@pytest.mark.parametrize(("root", "seed"), [(0.0, 0), (0.6, 1), (1.0, 2)])
def test_the_default_statistic_follows_its_recipe(root, seed):
    y = autoregression(100, root, seed)
    terms, none = np.column_stack([np.ones(100), TIME]), np.empty((100, 0))
    dates = twin.best_dates(y, terms, none, 15, 1)
    phi = twin.autoregression(twin.fit(y, terms, none, dates)[0], 2, 5)
    phi = twin.without_bias(phi, 100, 6)  # two terms in two regimes, and the search
    results = RegressionBreakTest(y, trend="ct").fit()
    assert [results.break_index] == dates
    assert_allclose(results.path, twin.wald_path(y, terms, none, 15, phi), rtol=1e-8)


def test_fixed_terms_and_seasonals_keep_one_coefficient():
    data = macro()
    options = {"trend": "ct", "lags": [1, 4], "seasonal": True}
    model = RegressionBreakTest(
        data["infl"], data[["unemp"]], fixed=["trend", "lags"], **options
    )
    whole = AutoReg(data["infl"], exog=data[["unemp"]], **options).fit().params
    unbroken = model.fit_breaks(n_breaks=0).params
    assert_allclose(unbroken[whole.index], whole)

    results = model.fit(errors="iid")
    table = results.regime_params
    assert table.columns.tolist() == whole.index.tolist()
    assert table.columns[table.nunique() == 2].tolist() == ["const", "unemp"]
    lags = [data["infl"].shift(lag) for lag in (1, 4)]
    seasons = [data.index.quarter == q for q in (2, 3, 4)]
    fixed = np.column_stack([np.arange(1, 204), *seasons, *lags])[4:]
    y, breaking = (
        data["infl"].to_numpy()[4:],
        sm.add_constant(data["unemp"]).to_numpy()[4:],
    )
    assert_allclose(results.path, twin.wald_path(y, breaking, fixed, 29), rtol=1e-8)
    ols = sm.OLS(y, twin.design(breaking, fixed, [results.break_index])).fit()
    assert_allclose(results.params, ols.params)
    assert_allclose(results.cov_params(), ols.cov_params(), rtol=1e-6)
    assert_allclose(results.resid, ols.resid, atol=1e-10)
    assert (results.nobs, results.df_resid) == (ols.nobs, ols.df_resid)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("breaks", "trim"), [(2, 5), (3, 8)])
def test_dates_beside_a_fixed_constant_are_the_best_of_all(seed, breaks, trim):
    y = 3 + autoregression(45, 0.7, seed)
    model = RegressionBreakTest(y, lags=1, fixed=["const"], trim=trim)
    results = model.fit_breaks(n_breaks=breaks)
    data = y[1:], y[:-1, None], np.ones((44, 1))
    assert results.break_indices == twin.best_dates(*data, trim, breaks)
    assert_allclose(results.params, twin.fit(*data, results.break_indices)[1])


@settings(max_examples=15)
@given(
    st.integers(0, 99), st.integers(-60, 60), st.floats(-1e5, 1e5), st.integers(0, 1)
)
def test_units_change_nothing(seed, power, level, lags):
    y, x = sample(seed, 0.5, 1.0)
    scale = -(10.0**power)
    plain = RegressionBreakTest(y, x, lags=lags).fit(reps=19)
    moved = RegressionBreakTest(
        scale * (y + level), (x - level) / scale, lags=lags
    ).fit(reps=19)
    assert_allclose(moved.path, plain.path, rtol=1e-6)
    assert_allclose(moved.critical_values["5%"], plain.critical_values["5%"], rtol=1e-6)
    assert moved.break_conf_int() == plain.break_conf_int()
    assert_allclose(
        moved.regime_bse[:, -1], scale**2 * plain.regime_bse[:, -1], rtol=1e-6
    )


@pytest.mark.parametrize("lags", [0, 1])
@pytest.mark.parametrize("change", [10, 1e3, 1e9])
def test_a_huge_break_is_found_and_keeps_its_digits(change, lags):
    y, x = sample(0, change=change)
    model = RegressionBreakTest(y, x, lags=lags)
    results = model.fit(reps=199)
    assert (results.pvalue, results.break_conf_int()) == (0.005, (49, 49))
    assert model.fit_breaks(reps=99).break_dates == [49]
    terms = np.column_stack([np.ones(100), x, *[np.roll(y, 1)] * lags])[lags:]
    direct = twin.ssr(y[lags:], terms / terms.max(axis=0), terms[:, :0], [50 - lags])
    assert_allclose(results.ssr, direct, rtol=1e-5)


def test_a_huge_shift_does_not_pass_for_a_unit_root_in_own_lags():
    y = autoregression(100, 0.5) + 1e4 * (TIME >= 50)
    assert RegressionBreakTest(y, lags=1).fit(reps=199).pvalue <= 0.02


def test_a_regressor_that_grows_a_millionfold_keeps_its_digits():
    y, x = sample(0)[0], np.exp(0.16 * TIME)
    terms = np.column_stack([np.ones(100), x])

    def squares(rows):
        return sm.OLS(y[rows], terms[rows] / terms[rows].max(axis=0)).fit().ssr

    broken = np.array([squares(k > TIME) + squares(k <= TIME) for k in range(15, 86)])
    path = RegressionBreakTest(y, x).fit(errors="iid").path
    assert_allclose(path, (squares(TIME >= 0) / broken - 1) * 96, rtol=1e-8)


@pytest.mark.parametrize(
    ("root", "spread", "options", "at"),
    [
        (0.8, 1, {}, None),
        (0, 1 / 3, {}, None),
        (-0.5, 1, {"lags": 1}, None),
        (0.8, 1, {}, 49),
    ],
)
def test_size(root, spread, options, at):
    """Of 150, 5% is 7.5 with a standard error of 2.7. A plain F rejects most."""
    rejections = 0
    for seed in range(150):
        y, x = sample(seed, root)
        model = RegressionBreakTest(y * np.where(TIME < 50, 1, spread), x, **options)
        rejections += model.fit(at=at, reps=19, rng=seed).pvalue <= 0.05
    assert 1 <= rejections <= 18


def test_intervals_cover_under_serial_correlation_and_iid_ones_do_not():
    """The standard error of each rate is about 0.03."""
    covered = {"ar": [], "iid": []}
    for seed in range(80):
        model = RegressionBreakTest(*sample(seed, 0.7, 4.0))
        for errors, rows in covered.items():
            results = model.fit(errors=errors)
            first, last = results.break_conf_int()
            lower, upper = (results.conf_int() - np.c_[[0, 0, 0, 4.0]]).T
            rows.append([first <= 49 <= last, *(lower * upper < 0)])
    assert np.mean(covered["ar"], axis=0).min() >= 0.87
    assert np.mean(covered["iid"], axis=0)[1:].max() < 0.8


def test_the_quiet_regime_has_the_smaller_errors():
    y, x = sample(0)
    results = RegressionBreakTest(y * np.where(TIME < 50, 1, 0.1), x).fit(at=49)
    assert (results.regime_bse[1] < 0.25 * results.regime_bse[0]).all()


@pytest.mark.parametrize("select", ["tests", "bic"])
@pytest.mark.parametrize(
    "options", [{}, {"fixed": "const"}, {"lags": 1}, {"lags": 1, "fixed": "lags"}]
)
def test_two_breaks_are_counted(select, options):
    y, x = sample(1, 0.3)
    y += 4 * x * ((TIME >= 30) & (TIME < 65))
    results = RegressionBreakTest(y, x, **options).fit_breaks(select=select, reps=99)
    assert_allclose(results.break_dates, [29, 64], atol=2)


def test_bic_allows_for_serial_correlation():
    found = {"ar": 0, "iid": 0}
    for seed in range(20):
        model = RegressionBreakTest(*sample(seed, 0.8))
        for errors in found:
            found[errors] += model.fit_breaks(select="bic", errors=errors).n_breaks > 0
    assert found["ar"] <= 3
    assert found["iid"] >= 15


def test_threads_and_reruns_change_no_draw(monkeypatch):
    model, values = RegressionBreakTest(*sample(0), lags=1), []
    for threads, rng in ("1", 0), ("2", 0), ("2", 1):
        monkeypatch.setenv("JKUNIT_NUM_THREADS", threads)
        values.append(model.fit(reps=5999, rng=rng).critical_values)
    assert values[0] == values[1] != values[2]
