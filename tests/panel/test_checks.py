"""Each check finds its fault, its advice mends it, and each unit has its own d."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from jkunit import FractionalPanel, JkunitWarning, fracdiff
from jkunit.panel.portmanteau import next_lag_score
from jkunit.panel.units import Units
from tests.panel import panels


def failed(results):
    return results.checks.query("~passed")["advice"].to_dict()


@pytest.mark.parametrize("method", ["pml", "local_whittle"])
def test_a_clean_panel_passes(method):
    results = FractionalPanel(panels.wide(30, 50)).fit(method)
    assert list(results.checks.index) == [
        "trend",
        "cross_dependence",
        "serial_correlation",
        "common_d",
    ]
    assert not failed(results)


@pytest.mark.parametrize("method", ["pml", "local_whittle"])
@pytest.mark.parametrize("shape", [(30, 50), (1, 150), (1, 900)])
def test_a_drift_warns_at_fit(method, shape):
    table = panels.wide(*shape) + np.arange(shape[1] + 1)[:, None]
    with pytest.warns(JkunitWarning, match='taken for memory. Refit with trend="ct"'):
        results = FractionalPanel(table).fit(method)
    assert "trend" in failed(results)
    assert "says little about memory" in " ".join(str(results.summary()).split())
    assert not failed(FractionalPanel(table, trend="ct").fit(method))


def test_a_drift_that_the_model_accounts_for_passes():
    frame = panels.long(units=30, differences=30)
    frame["y"] += frame["year"]
    assert not failed(panels.model(frame, "y ~ year").fit())
    assert not failed(panels.model(frame, time_effects=True).fit())


def test_omitted_dynamics_are_not_taken_for_a_drift():
    table = panels.wide(30, 50, phi=-0.5)
    found = failed(FractionalPanel(table).fit())
    assert "trend" not in found
    assert "ar=1" in found["serial_correlation"]
    assert not failed(FractionalPanel(table, ar=1).fit())


def test_common_shocks():
    common = panels.wide(1, 50, seed=1)
    table = panels.wide(30, 50) + common
    model = FractionalPanel(table)
    assert "time_effects=True" in failed(model.fit())["cross_dependence"]
    advice = failed(model.fit(cov_type="nonrobust"))["cross_dependence"]
    assert 'too narrow. Use fit(cov_type="cross_dependent")' in advice
    assert not failed(FractionalPanel(table, time_effects=True).fit())
    table += common * np.linspace(-2, 2, 30)
    found = failed(FractionalPanel(table, time_effects=True).fit())
    assert "time effects do not remove" in found["cross_dependence"]


@pytest.mark.filterwarnings("ignore:.*drift")
def test_units_that_differ_in_d():
    low, high = panels.wide(15, 50, d=0.5), panels.wide(15, 50, d=1.1, seed=1)
    results, ax = FractionalPanel(np.c_[low, high]).fit(), Figure().subplots()
    assert "results.d_by_entity" in failed(results)["common_d"]
    assert not failed(FractionalPanel(low).fit())
    results.plot_by_entity(ax)
    drawn = np.concatenate([line.get_ydata() for line in ax.lines[:2]])
    assert_allclose(np.sort(drawn), np.sort(results.d_by_entity["d"]))


@pytest.mark.parametrize(("trend", "differences"), [("c", 40), ("ct", 40), ("c", 4000)])
def test_d_by_entity_is_each_unit_fitted_alone(trend, differences):
    frame = panels.long(True, units=3, differences=differences)
    table = panels.model(frame, trend=trend).fit().d_by_entity
    assert list(table) == ["d", "lower", "upper"]
    for firm, unit in frame.groupby("firm"):
        alone = panels.model(unit, trend=trend).fit()
        assert_allclose(
            table.loc[firm], [alone.d, *alone.conf_int().loc["d"]], atol=1e-4
        )
        assert_allclose(alone.d_by_entity.loc[firm], table.loc[firm], atol=1e-4)


def test_d_by_entity_stays_within_bounds():
    results = FractionalPanel(panels.wide(200, 4)).fit(bounds=(0.2, 1.5))
    d, lower, upper = results.d_by_entity.to_numpy().T
    assert ((lower <= d) & (d <= upper)).all()
    assert (d.min(), d.max()) == (0.2, 1.5) == (lower.min(), upper.max())


@pytest.mark.parametrize("order", [0, 1])
def test_score_for_one_more_lag_is_near_its_likelihood_ratio(order):
    errors = np.random.default_rng(0).normal(size=(15, 400))
    polynomial = [1, 0.4, 0.1] if order else [1, 0.1]
    table = fracdiff(lfilter([1], polynomial, errors, axis=0), -0.8)
    fewer, more = (
        FractionalPanel(table, ar=p).fit(bounds=(0.4, 1.5)) for p in (order, order + 1)
    )
    units = Units(np.arange(401) * 15)
    score = next_lag_score(units, table.T.ravel(), fewer.params)
    assert score == pytest.approx(2 * (more.llf - fewer.llf), rel=0.3)
    assert score > 5
