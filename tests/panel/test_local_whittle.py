"""Local Whittle: against pyelw and a dense twin, and pooled."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx  # noqa: PT013

from jkunit import FractionalPanel, fracdiff
from tests.panel import panels
from tests.reference import fractional_panel as twin
from tests.reference.pyelw_values import cases

pytestmark = pytest.mark.filterwarnings("ignore:.*drift")

# From tests/reference/pyelw_values.py.
PYELW = {
    "nile": 0.4458867,
    "inflation": 0.6008745,
    "unemployment": 0.5542328,
    "gdp": 1.2246197,
    "noise": -0.0036711,
}


@pytest.mark.parametrize("name", PYELW)
def test_one_series_agrees_with_pyelw(name):
    y, trend, bandwidth = cases()[name]
    results = FractionalPanel(y, trend=trend).fit("local_whittle", bandwidth=bandwidth)
    assert results.d == approx(PYELW[name], abs=1e-5)
    assert results.bandwidth == (bandwidth or int(len(y) ** 0.65))
    assert np.asarray(results.bse)[0] > 1 / (2 * results.bandwidth**0.5)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_without_correction_the_objectives_are_summed(trend):
    table = panels.wide(units=3, differences=79, d=1.1)
    table[:40, 0] = np.nan
    units = [(table[40:, 0], 6), (table[:, 1], 12), (table[:, 2], 12)]

    def summed(d):
        return sum(m * twin.two_step_objective(y, d, m, len(trend)) for y, m in units)

    model = FractionalPanel(table, trend=trend)
    plain = model.fit("local_whittle", bandwidth=12, bias_correction="none")
    assert plain.d == approx(twin.lowest(summed, (0.8, 1.6)), abs=1e-5)
    assert model.fit("local_whittle", bandwidth=12).d_uncorrected == plain.d


@pytest.mark.parametrize(("trend", "d"), [("c", 0.6), ("ct", 0.2)])
def test_pooling_many_units_leaves_no_bias(trend, d):
    model = FractionalPanel(panels.wide(1500, 49, d), trend=trend)
    results = model.fit("local_whittle", bandwidth=6)
    assert abs(results.d - d) < 3 * results.bse[0] < abs(results.d_uncorrected - d)


def test_short_run_dynamics_bias_it_less_than_the_likelihood():
    model = FractionalPanel(panels.wide(30, 199, d=0.4, phi=0.3))
    results = model.fit("local_whittle")
    assert results.bandwidth == int(200**0.65 / 30**0.2)
    assert abs(results.d - 0.4) < 3 * results.bse[0] < model.fit().d - 0.4
    assert "Not checked" in results.checks.loc["serial_correlation", "advice"]


@pytest.mark.parametrize("unbalanced", [False, True])
def test_time_effects_and_trends_change_nothing(unbalanced):
    frame = panels.long(unbalanced, differences=40)
    shocks = np.random.default_rng(1).normal(0, 9, 41)[frame["year"] - 2000]
    slopes = frame["firm"].str[1:].astype(int)
    moved = frame.assign(y=1e6 * (frame["y"] + shocks + slopes * frame["year"]))
    before, after = (
        panels.model(x, trend="ct", time_effects=True).fit("local_whittle")
        for x in (frame, moved)
    )
    assert after.conf_int().to_numpy() == approx(before.conf_int().to_numpy(), abs=1e-4)


def test_common_shocks_widen_the_interval():
    model = FractionalPanel(panels.wide(20, 99, loading=1.5))
    robust, plain = (
        model.fit("local_whittle", cov_type=x).bse[0] for x in ("auto", "nonrobust")
    )
    assert robust > 2 * plain


@pytest.mark.parametrize("method", ["local_whittle", "pml"])
def test_plot_traces_the_estimates_over_bandwidths(method):
    model, ax = FractionalPanel(panels.wide(1, 99)), Figure().subplots()
    results = model.fit(method)
    (results.plot if method == "local_whittle" else results.plot_bandwidth)(ax)
    counts, memories = ax.lines[0].get_data()
    assert min(counts) < 19 < max(counts)
    assert memories[-1] == model.fit("local_whittle", bandwidth=int(counts[-1])).d
    assert np.ravel(ax.lines[1].get_ydata())[0] == results.d


@pytest.mark.parametrize("units", [1, 4])
def test_estimate_on_a_bound_warns(units):
    y = fracdiff(np.random.default_rng(0).normal(size=(100, units)), -1.2)
    with pytest.warns(UserWarning, match="on the upper bound, 0.5"):
        assert FractionalPanel(y).fit("local_whittle", bounds=(0, 0.5)).d == 0.5


@pytest.mark.parametrize(
    ("formula", "options", "fit", "message"),
    [
        ("y ~ x", {}, {}, "has the regressor 'x'"),
        ("y", {"ar": 1}, {}, "Leave ar=1 out"),
        ("y", {}, {"bandwidth": 0.65}, "a number of frequencies"),
        ("y", {}, {"bandwidth": 7}, "a number of frequencies"),
        ("y", {}, {"variance": "common"}, "takes variance='unit' only"),
        ("y", {}, {"cov_type": "cluster"}, "not offered"),
        ("y", {}, {"bias_correction": "simple"}, "bias_correction"),
        ("y", {}, {"method": "pml", "bandwidth": 4}, "is for method='local_whittle'"),
        ("y", {"subset": panels.long()["year"] < 2009}, {}, "at least 10 observations"),
    ],
)
def test_what_does_not_apply_is_refused(formula, options, fit, message):
    model = panels.model(panels.long(), formula, **options)
    with pytest.raises((ValueError, TypeError), match=message):
        model.fit(**{"method": "local_whittle"} | fit)


def test_it_has_no_likelihood():
    results = FractionalPanel(panels.wide(1, 99)).fit("local_whittle")
    for name in ("llf", "aic", "bic"):
        with pytest.raises(NotImplementedError, match="method='pml'"):
            getattr(results, name)
