"""The estimates against dense twins, known values and invariances."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013
from scipy.linalg import helmert
from scipy.optimize import minimize

from jkunit import FractionalPanel, JkunitWarning
from jkunit.datasets import load_pwt
from tests.panel import panels
from tests.reference import fractional_panel as twin
from tests.reference.fractional_panel import lowest

VARIANCES = ("common", "unit")


@pytest.mark.filterwarnings("ignore:.*drift")
@pytest.mark.parametrize(
    ("time_effects", "gdp", "investment"),
    [
        (False, (1.272098, 1.354684), (0.918909, 0.950033)),
        (True, (1.209170, 1.271374), (0.749709, 0.722988)),
    ],
)
def test_known_values(time_effects, gdp, investment):
    """The values are those that tests/reference/fractional_panel.py prints."""
    countries = load_pwt().rename(columns={"isocode": "firm"})
    for frame, formula, expected in [
        (countries, "log_rgdp_pc ~ 1", gdp),
        (panels.grunfeld(), "np.log(invest) ~ 1", investment),
    ]:
        model = panels.model(frame, formula, time_effects=time_effects)
        assert [model.fit(variance=v).d for v in VARIANCES] == approx(
            expected, abs=1e-6
        )


@pytest.mark.filterwarnings("ignore:.*drift")
@pytest.mark.parametrize(
    ("method", "expected"),
    [("uncorrected", 1.008996), ("fixed_effects", 1.274822), ("difference", 1.271966)],
)
def test_known_values_before_correction(method, expected):
    """The values are those that tests/reference/fractional_panel.py prints."""
    results = FractionalPanel(load_pwt(), entity="isocode", time="year").fit(method)
    assert results.d_uncorrected == approx(expected, abs=1e-6)


@pytest.mark.parametrize("method", ["uncorrected", "fixed_effects", "difference"])
def test_sums_of_squares_are_the_papers(method):
    table = panels.wide(d=1.1)
    expected = lowest(lambda d: twin.sum_of_squares(method, table, d), (0.6, 1.8))
    actual = FractionalPanel(table).fit(method, bounds=(0.6, 1.8)).d_uncorrected
    assert actual == approx(expected, abs=1e-6)


@pytest.mark.parametrize("variance", VARIANCES)
@pytest.mark.parametrize("unbalanced", [False, True])
@pytest.mark.parametrize("regressor", [False, True])
def test_pml_maximises_the_dense_likelihood(variance, unbalanced, regressor):
    frame = panels.long(unbalanced)
    results = panels.model(frame, "y ~ x" if regressor else "y").fit(variance=variance)
    series = panels.by_unit(frame, "y")
    x = panels.by_unit(frame, ["x"]) if regressor else None

    def dense(d):
        return twin.log_likelihood(series, d, (), variance, x)

    assert results.d == approx(lowest(lambda d: -dense(d)), abs=1e-6)
    assert results.llf == approx(dense(results.d))
    if regressor:
        assert results.params["x"] == approx(twin.gls(series, x, results.d)[0])


@pytest.mark.parametrize(
    ("variance", "order", "regressor"),
    [("unit", 1, False), ("common", 1, True), ("unit", 2, False)],
)
def test_autoregression_maximises_the_dense_likelihood(variance, order, regressor):
    frame = panels.long(True, units=5, differences=25, phi=-0.4)
    model = panels.model(frame, "y ~ x" if regressor else "y", ar=order)
    results = model.fit(variance=variance, bounds=(0.4, 2))
    series = panels.by_unit(frame, "y")
    x = panels.by_unit(frame, ["x"]) if regressor else None
    dense = minimize(
        lambda p: -twin.log_likelihood(series, p[0], p[1:], variance, x),
        [0.8, -0.4, 0][: 1 + order],
    )
    assert_allclose(results.params.iloc[: 1 + order], dense.x, atol=1e-4)
    assert results.llf == approx(-dense.fun)


def test_long_series_filtered_by_fft_has_the_dense_likelihood():
    table = panels.wide(units=2, differences=560)
    table[:30, 0] = np.nan
    results = FractionalPanel(table).fit()
    dense = twin.log_likelihood([table[30:, 0], table[:, 1]], results.d)
    assert results.llf == approx(dense)


@pytest.mark.parametrize("variance", VARIANCES)
def test_unbalanced_time_effects_are_period_dummies(variance):
    frame = panels.long(True)
    dummies = pd.get_dummies(frame["year"], drop_first=True)
    x = panels.by_unit(frame.join(dummies), ["x", *dummies])
    series = panels.by_unit(frame, "y")
    results = panels.model(frame, "y ~ x", time_effects=True).fit(variance=variance)
    expected = lowest(lambda d: -twin.log_likelihood(series, d, (), variance, x))
    assert results.d == approx(expected, abs=1e-6)
    assert results.params["x"] == approx(twin.gls(series, x, results.d)[0])


def test_balanced_time_effects_cost_one_unit():
    table = panels.wide()
    options = {"variance": "common", "cov_type": "nonrobust"}
    results = FractionalPanel(table, time_effects=True).fit(**options)
    contrasts = FractionalPanel(table @ helmert(8).T).fit(**options)
    assert results.llf == approx(contrasts.llf)
    assert results.sigma2 == approx(contrasts.sigma2)
    assert_allclose(results.conf_int(), contrasts.conf_int(), atol=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_minimum_is_global(seed):
    """With dynamics there is a second minimum, about one lower."""
    table = panels.wide(d=1.2, phi=0.2, seed=seed)
    model = FractionalPanel(table, ar=1)
    with pytest.warns(JkunitWarning, match="bound"):
        parts = [model.fit(bounds=(d, d + 0.2)) for d in np.arange(-0.4, 2.9, 0.2)]
    assert model.fit().llf == approx(max(part.llf for part in parts))


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_order_is_chosen_by_the_criterion(criterion):
    table = panels.wide(units=30, differences=30, phi=-0.5)
    values = [getattr(FractionalPanel(table, ar=p).fit(), criterion) for p in range(4)]
    results = FractionalPanel(table, ar=criterion).fit()
    assert results.ar == np.argmin(values) > 0
    assert len(results.params) == len(results.model.data.param_names) == 1 + results.ar


def test_criteria_count_d_and_the_variances():
    results = FractionalPanel(panels.wide()).fit()
    assert results.aic == approx(-2 * results.llf + 2 * 9)
    assert results.bic == approx(-2 * results.llf + np.log(8 * 12) * 9)


def test_residuals_and_effects_rebuild_the_data():
    frame = panels.long(True)
    results = panels.model(frame, "y ~ x").fit()
    for firm, unit in frame.groupby("firm"):
        process = twin.filter_matrix(-results.d, len(unit)) @ results.resid[unit.index]
        mean = results.entity_effects[firm] + results.params["x"] * unit["x"]
        assert_allclose(mean + process, unit["y"], atol=1e-10)
    assert_allclose(results.fittedvalues + results.resid, frame["y"])
    assert results.sigma2 == approx(np.sum(results.resid**2) / (len(frame) - 8))


@pytest.mark.filterwarnings("ignore::jkunit.JkunitWarning")
@pytest.mark.parametrize("method", ["fixed_effects", "difference", "pml"])
@pytest.mark.parametrize("d", [0.8, 1.4])
def test_simple_correction_is_the_limit_of_the_full_one(method, d):
    model = FractionalPanel(panels.wide(units=1, differences=20_000))
    full, simple = (
        model.fit(method, bias_correction=correction, bounds=(d, d + 1e-9))
        for correction in ("full", "simple")
    )
    expected = full.d - full.d_uncorrected
    assert simple.d - simple.d_uncorrected == approx(expected, rel=0.15)


def test_estimate_on_a_bound_warns():
    with pytest.warns(JkunitWarning, match="on the upper bound, 0.3"):
        results = FractionalPanel(panels.wide()).fit(bounds=(0, 0.3))
    assert results.d == 0.3 == results.conf_int()[0, 1]


@pytest.mark.filterwarnings("ignore:.*drift")
@settings(max_examples=25)
@given(
    seed=st.integers(0, 1000),
    exponent=st.integers(-100, 100),
    method=st.sampled_from(["pml", "fixed_effects", "difference"]),
    time_effects=st.booleans(),
)
def test_levels_scale_and_order_change_nothing(seed, exponent, method, time_effects):
    table, rng = panels.wide(differences=30, d=1.1, seed=seed), np.random.default_rng(0)
    moved = table[:, rng.permutation(8)] + 1e6 * rng.standard_normal(8)
    if time_effects:
        moved += 100 * rng.standard_normal((31, 1))
    elif method == "pml":
        moved *= rng.lognormal(0, 3, 8)
    before, after = (
        FractionalPanel(y, time_effects=time_effects).fit(method, bounds=(0.5, 2))
        for y in (table, moved * 10.0**exponent)
    )
    assert_allclose(after.conf_int(), before.conf_int(), atol=1e-5)
