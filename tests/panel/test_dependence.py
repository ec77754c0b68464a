"""Intervals that allow for shocks that units share."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013

from jkunit import FractionalPanel
from jkunit.panel import period_table
from tests.panel import panels
from tests.reference import fractional_panel as twin

pytestmark = pytest.mark.filterwarnings("ignore:.*drift")


def inflation(model, **options):
    robust, plain = (model.fit(cov_type=x, **options) for x in ("auto", "nonrobust"))
    assert np.array_equal(robust.params, plain.params)
    return np.asarray(robust.bse / plain.bse) ** 2


def test_factor_is_the_dense_one():
    table = panels.wide(4, 140, loading=1)
    model = FractionalPanel(table)
    filtering = twin.filter_matrix(model.fit().d, 141)
    ones = filtering.sum(axis=1)[None]
    errors = np.array([twin.recursive_residuals(filtering @ y, ones) for y in table.T])
    excess = twin.design_effect(errors / errors.std(axis=1, keepdims=True)) - 1
    assert inflation(model)[0] == approx(1 + excess * (1 + 2 / 140), rel=1e-2)


@pytest.mark.parametrize("differences", [40, 300])
def test_copies_of_a_series_tell_no_more_than_it_does(differences):
    y = panels.wide(1, differences)
    alone, copies = (FractionalPanel(np.tile(y, n)).fit() for n in (1, 50))
    assert (alone.cov_type, copies.cov_type) == ("nonrobust", "cross_dependent")
    assert copies.bse[0] == approx(alone.bse[0], rel=0.03)


def test_serial_correlation_in_a_wide_panel_is_not_taken_for_common_shocks():
    """If it were, the statistic could not exceed the 15 pairs of periods."""
    results = FractionalPanel(panels.wide(3000, 6, phi=-0.5)).fit()
    assert results.test_serial_correlation().stat > 15


def test_statistic_is_standard_normal_under_a_common_factor():
    fits = (
        FractionalPanel(panels.wide(20, 30, 1, seed=x, loading=1)) for x in range(200)
    )
    statistics = [model.fit().test_d(1).stat for model in fits]
    assert np.mean(np.square(statistics)) == approx(1, abs=3 * (2 / 200) ** 0.5)


def test_regressor_gets_the_panel_corrected_standard_error():
    frame = panels.long(units=6, differences=30, loading=2)
    common = np.random.default_rng(2).normal(0, 2, 31).cumsum()
    frame["x"] += common[frame["year"] - 2000]
    model = panels.model(frame, "y ~ x")
    results, plain = model.fit(), model.fit(cov_type="nonrobust")
    root = np.linalg.cholesky(twin.difference_covariance(31, results.d))
    y, x = (np.linalg.solve(root, np.diff(panels.by_unit(frame, k)).T) for k in "yx")
    resid = y - results.params["x"] * x
    pairs = (resid.T @ resid) * (x.T @ x) / 29 / np.sum(x**2) ** 2
    expected = plain.bse["x"] ** 2 + pairs.sum() - pairs.trace()
    assert results.bse["x"] ** 2 == approx(expected)
    assert results.bse["x"] > 1.5 * plain.bse["x"]
    assert 29 <= results.df_resid_inference < plain.df_resid_inference


def test_covariance_follows_a_change_of_regressors():
    frame = panels.long(True, units=20, loading=1)
    frame["z"] = np.sin(frame["year"])
    one = panels.model(frame, "y ~ x + z").fit()
    other = panels.model(frame, "y ~ I(1e8 * (x + z)) + z").fit()
    assert other.bse.iloc[1] * 1e8 == approx(one.bse["x"], rel=1e-5)


@pytest.mark.parametrize("cohorts", [3, 14])
def test_sparse_and_dense_tables_agree(cohorts, monkeypatch):
    parts = [panels.long(units=5, seed=k, loading=1) for k in range(cohorts)]
    frame = pd.concat(
        part.assign(firm=part["firm"] + f"-{k}", year=part["year"] + 11 * k)
        for k, part in enumerate(parts)
    ).reset_index(drop=True)
    found = []
    for emptiest in (0, 1000):
        monkeypatch.setattr(period_table, "_EMPTIEST_DENSE", emptiest)
        results = panels.model(frame, "y ~ x").fit()
        found.append([*results.bse, *results.checks["pvalue"]])
    assert_allclose(*found, rtol=1e-7)


def test_units_are_matched_by_date_across_closed_gaps():
    table = panels.wide(10, 60, loading=2)
    whole = inflation(FractionalPanel(table))[0]
    table[3 + np.arange(10), np.arange(10)] = np.nan
    assert inflation(FractionalPanel(table, missing="drop"))[0] == approx(
        whole, rel=0.2
    )


def test_other_estimators_allow_for_it_only_if_asked():
    model = FractionalPanel(panels.wide(20, 30, loading=1))
    assert inflation(model, method="difference")[0] == 1
    asked = model.fit("difference", cov_type="cross_dependent")
    assert asked.bse[0] > 1.5 * model.fit("difference").bse[0]
