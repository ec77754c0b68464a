"""Unit trends: the likelihood of the second differences."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013
from scipy.optimize import minimize

from jkunit import FractionalPanel, JkunitWarning
from jkunit.datasets import load_pwt
from tests.panel import panels
from tests.reference import fractional_panel as twin


@pytest.mark.parametrize(("effects", "expected"), [(False, 1.284307), (True, 1.280741)])
def test_known_values(effects, expected):
    """The values are those that tests/reference/fractional_panel.py prints."""
    gdp = load_pwt().set_index(["isocode", "year"])
    model = FractionalPanel(gdp, trend="ct", time_effects=effects)
    assert model.fit().d == approx(expected, abs=1e-6)


@pytest.mark.parametrize("variance", ["unit", "common"])
@pytest.mark.parametrize("unbalanced", [False, True])
@pytest.mark.parametrize("effects", [False, True])
def test_pml_maximises_the_dense_likelihood(variance, unbalanced, effects):
    frame = panels.long(unbalanced)
    dummies = pd.get_dummies(frame["year"]).iloc[:, 2 : None if effects else 2]
    x = panels.by_unit(frame.join(dummies), ["x", *dummies])
    series = panels.by_unit(frame, "y")
    model = panels.model(frame, "y ~ x", trend="ct", time_effects=effects)
    results = model.fit(variance=variance)

    def dense(d):
        return twin.log_likelihood(series, d, (), variance, x, 2)

    assert results.d == approx(twin.lowest(lambda d: -dense(d)), abs=1e-6)
    assert results.params["x"] == approx(twin.gls(series, x, results.d, (), 2)[0])
    assert results.df_resid == len(frame) - 2 * 8 - x[0].shape[1] - 1
    if not effects:
        assert results.llf == approx(dense(results.d))


def test_autoregression_maximises_the_dense_likelihood():
    frame = panels.long(True, units=5, differences=25, phi=-0.4)
    results = panels.model(frame, trend="ct", ar=2).fit(bounds=(0.4, 2))
    series = panels.by_unit(frame, "y")
    dense = minimize(
        lambda p: -twin.log_likelihood(series, p[0], p[1:], times=2), [0.8, -0.4, 0]
    )
    assert_allclose(results.params, dense.x, atol=1e-4)


def test_long_series_filtered_by_fft_has_the_dense_likelihood():
    table = panels.wide(units=1, differences=530)
    results = FractionalPanel(table, trend="ct").fit()
    assert results.llf == approx(twin.log_likelihood(table.T, results.d, times=2))


@pytest.mark.parametrize("effects", [False, True])
def test_residuals_effects_and_drifts_rebuild_the_data(effects):
    frame = panels.long(True)
    results = panels.model(frame, "y ~ x", trend="ct", time_effects=effects).fit()
    left = frame["y"] - results.params["x"] * frame["x"]
    for firm, unit in frame.groupby("firm"):
        process = twin.filter_matrix(-results.d, len(unit)) @ results.resid[unit.index]
        trend = results.entity_drifts[firm] * np.arange(len(unit))
        left[unit.index] -= process + results.entity_effects[firm] + trend
    if effects:
        left -= left.groupby(frame["year"]).transform("mean")
    assert_allclose(left, 0, atol=1e-9)


@settings(max_examples=15)
@given(seed=st.integers(0, 1000), effects=st.booleans())
def test_drifts_move_only_the_drifts(seed, effects):
    table = panels.wide(differences=20, seed=seed)
    table[:3, 0] = np.nan
    slopes = np.random.default_rng(seed).normal(0, 1e4, 8)
    before, after = (
        FractionalPanel(y, trend="ct", time_effects=effects).fit()
        for y in (table, table + np.arange(21)[:, None] * slopes)
    )
    assert_allclose(after.conf_int(), before.conf_int(), atol=1e-5)
    moved = after.entity_drifts - before.entity_drifts
    assert_allclose(moved, slopes - effects * slopes.mean(), atol=1e-4)


def test_tiny_sample_is_simulated_with_its_trend():
    y = panels.wide(1, 12, d=1.2)
    results = FractionalPanel(y, trend="ct").fit()
    assert "3,999 simulated" in " ".join(str(results.summary()).split())
    assert 0 < results.test_d(1.2).pvalue <= 1


def test_units_too_short_for_a_trend_are_left_out():
    table = panels.wide()
    table[3:, 0] = np.nan
    with pytest.warns(JkunitWarning, match=r"under 4 observations\): 0"):
        assert FractionalPanel(table, trend="ct").fit().n_entities == 7


def test_what_a_trend_rules_out_is_refused():
    frame = panels.long()
    with pytest.raises(ValueError, match=r"'year' is absorbed by .* units' trends"):
        panels.model(frame, "y ~ year", trend="ct")
    with pytest.raises(ValueError, match="trend must be"):
        panels.model(frame, trend="n")
    with pytest.raises(ValueError, match="trend='ct' needs method='pml'"):
        panels.model(frame, trend="ct").fit("difference")
    with pytest.raises(NotImplementedError, match='trend="ct"'):
        _ = panels.model(frame).fit().entity_drifts
