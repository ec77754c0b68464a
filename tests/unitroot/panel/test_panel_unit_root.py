import pickle
import re
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter
from statsmodels.stats.multitest import multipletests
from statsmodels.tsa.stattools import adfuller

from jkunit import ADFJackknife, JkunitWarning, PanelUnitRootTest
from jkunit.datasets import load_pwt
from jkunit.tsa.volatility import smooth_weights
from jkunit.unitroot.panel.null import lasting_signs
from tests.reference.panel_unit_root import reversing_unit_paths, unit_paths
from tests.samples import TERMS, words


def panel(units=6, n=80, root=1.0, seed=0, loading=0.0):
    shocks = np.random.default_rng(seed).normal(size=(n, units + 1))
    shocks = shocks[:, 1:] + loading * shocks[:, :1]
    roots = np.broadcast_to(root, units)
    values = [lfilter([1], [1, -r], e) for r, e in zip(roots, shocks.T, strict=True)]
    dates = pd.period_range("1980Q1", periods=n, freq="Q", name="date")
    names = pd.Index([f"u{j}" for j in range(units)], name="unit")
    return pd.DataFrame(np.transpose(values), dates, names)


def reversing(theta, units=6, n=80, seed=0):
    return panel(units, n, seed=seed).apply(lambda y: lfilter([1, -theta], [1], y))


def ragged():
    wide = panel(3, root=[1, 0.2, 1])
    wide.iloc[:17, 0] = wide.iloc[-9:, 2] = np.nan
    return wide


def as_long(wide):
    return wide.unstack().dropna().rename("y").reset_index()


@pytest.mark.parametrize(
    "options", [{}, {"trend": "ct", "ic": "maic"}, {"trend": "n", "lags": 2}]
)
def test_the_statistic_is_the_mean_of_the_units_own(options):
    wide = ragged()
    results = PanelUnitRootTest(wide, **options).fit(reps=99)
    own = [ADFJackknife(y, detrend="union", **options).fit() for _, y in wide.items()]
    table = results.entities
    assert table.columns.tolist() == ["stat", "pvalue", "pvalue_adj", "lags", "nobs"]
    assert table.index.equals(wide.columns)
    for key in ("stat", "lags", "nobs"):
        np.testing.assert_allclose(table[key], [getattr(x, key) for x in own])
    assert results.stat == pytest.approx(table["stat"].mean())
    assert results.nobs == table["nobs"].sum()
    adjusted = multipletests(table["pvalue"], method="fdr_bh")[1]
    np.testing.assert_array_equal(table["pvalue_adj"], adjusted)


@pytest.mark.parametrize("twin", [unit_paths, reversing_unit_paths])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_the_replications_match_the_twin_date_by_date(trend, twin):
    wide = ragged()
    wide["u2"] = lfilter([1], [1, -0.6], wide["u2"])
    if twin is reversing_unit_paths:
        wide = reversing(0.6, 3).where(wide.notna())
    results = PanelUnitRootTest(wide, trend=trend, max_lags=3).fit(reps=24, rng=5)
    stream = np.random.default_rng(np.random.SeedSequence(5, spawn_key=(0,)))
    bits = lasting_signs(stream, 24, len(wide), 8)
    signs = 2.0 * np.unpackbits(bits, axis=0, bitorder="little") - 1
    draws = []
    for _, y in wide.items():
        own = y.dropna().to_numpy(), TERMS[trend], y.count() // 8, smooth_weights
        paths = twin(*own, signs[:, y.notna()])
        models = [
            ADFJackknife(x, trend=trend, detrend="union", max_lags=3) for x in paths
        ]
        draws.append([model.fit().stat for model in models])
    np.testing.assert_allclose(results._null.draws, np.mean(draws, axis=0), rtol=1e-7)
    beyond = np.sum(draws <= results.entities[["stat"]].to_numpy() + 1e-8, axis=1)
    np.testing.assert_array_equal(results.entities["pvalue"], (1 + beyond) / 25)


@pytest.mark.parametrize("run", [4, 16])
def test_signs_are_fair_and_last_as_long_as_asked(run):
    signs = np.unpackbits(
        lasting_signs(np.random.default_rng(0), 8000, 50, run), axis=0
    )
    np.testing.assert_allclose(signs.mean(axis=0), 0.5, atol=0.025)  # 4.5 errors
    assert np.mean(signs[:, 1:] != signs[:, :-1]) == pytest.approx(1 / run, abs=0.003)


def test_copies_of_a_unit_add_no_evidence():
    y = panel(1, root=0.9)["u0"]
    alone = PanelUnitRootTest(y).fit(reps=199)
    copies = PanelUnitRootTest(pd.DataFrame({k: k * y + k for k in (1, 2, -3)}))
    assert copies.fit(reps=199).pvalue == alone.pvalue == alone.entities.pvalue.item()


def test_dependence_at_a_lag_widens_the_null():
    walks = panel(2, 201)
    spreads = [
        PanelUnitRootTest(pd.concat([walks["u0"], other], axis=1).dropna()).fit().bse
        for other in (walks["u1"], walks["u0"].shift().rename("u1"))
    ]
    # A copy in step would widen it by the square root of 2.
    assert 1.15 < spreads[1].item() / spreads[0].item() < 1.5


def test_size_under_a_factor_and_power():
    def rate(count, **design):
        panels = (panel(8, 60, seed=s, **design).to_numpy() for s in range(count))
        fits = (PanelUnitRootTest(y).fit(reps=39, rng=s) for s, y in enumerate(panels))
        return np.mean([results.pvalue <= 0.05 for results in fits])

    assert 0 < rate(200, loading=2) < 0.1  # three standard errors from 0.05
    assert rate(30, root=0.85) > 0.8


def test_size_when_the_changes_partly_reverse():
    panels = (reversing(0.5, 15, 100, seed).to_numpy() for seed in range(100))
    fits = (PanelUnitRootTest(y, trend="ct") for y in panels)
    pvalues = [model.fit(reps=39, rng=s).pvalue for s, model in enumerate(fits)]
    assert np.mean(np.less_equal(pvalues, 0.05)) < 0.115  # three standard errors


def test_white_noise_is_not_taken_for_reversing_walks():
    results = PanelUnitRootTest(panel(15, 30, root=0.0)).fit(reps=199)
    assert np.mean(results.entities["pvalue"] <= 0.05) > 0.7
    assert "partly reverse" not in words(results.summary())


@pytest.mark.parametrize(
    ("wide", "trend", "phrase"),
    [
        (reversing(0.5, n=100), "c", "and the bootstrap allows for that."),
        (reversing(0.5, 15, 40), "ct", "could be such walks, the p-value is 0."),
    ],
)
def test_the_summary_speaks_of_reversing_changes(wide, trend, phrase):
    results = PanelUnitRootTest(wide, trend=trend).fit(reps=99)
    results.remove_data()
    assert phrase in words(pickle.loads(pickle.dumps(results)).summary())


def test_a_rejection_is_doubted_when_the_changes_reverse_almost_wholly():
    fits = [
        PanelUnitRootTest(reversing(0.8, 100, 100, s)).fit(reps=39) for s in range(3)
    ]
    doubted = ["still rejects too often" in words(x.summary()) for x in fits]
    assert any(doubted)
    assert doubted == [results.pvalue <= 0.05 for results in fits]


@settings(max_examples=10)
@given(st.permutations(range(3)), st.sampled_from([1e-40, -2.0, 1e40]))
def test_the_order_and_scale_of_units_change_nothing(order, scale):
    wide = ragged()
    moved = ((wide + 50) * [scale, 1, 3]).iloc[:, order]
    first, second = (PanelUnitRootTest(y).fit(reps=99) for y in (wide, moved))
    assert second.pvalue == first.pvalue
    pd.testing.assert_frame_equal(second.entities.sort_index(), first.entities)


def test_every_form_of_the_data_gives_one_result():
    wide = ragged()
    long = as_long(wide).sample(frac=1, random_state=0)
    expected = PanelUnitRootTest(wide).fit(reps=99)
    for model in (
        PanelUnitRootTest(wide.to_numpy()),
        PanelUnitRootTest(long.set_index(["unit", "date"])["y"]),
        PanelUnitRootTest(long, entity="unit", time="date"),
        PanelUnitRootTest.from_formula("y ~ 1", long, entity="unit", time="date"),
    ):
        results = model.fit(reps=99)
        assert results.critical_values == pytest.approx(expected.critical_values)
        assert results.stat == pytest.approx(expected.stat)


def test_closed_gaps_keep_each_date_s_sign():
    wide = panel(2, 200, loading=30)
    whole = PanelUnitRootTest(wide).fit().bse.item()
    wide.iloc[5:25, 0] = np.nan
    with pytest.raises(ValueError, match='missing="drop"'):
        PanelUnitRootTest(wide)
    results = PanelUnitRootTest(wide, missing="drop").fit()
    assert results.bse.item() > 0.85 * whole  # 0.71 times it, if out of step
    assert "Missing rows dropped: 20" in words(results.summary())


@pytest.mark.filterwarnings("ignore::FutureWarning")  # of adfuller's return type
def test_residuals_are_the_classical_regression_s():
    wide = ragged()
    resid = PanelUnitRootTest(wide, lags=2).fit().resid
    theirs = adfuller(wide["u0"].dropna(), 2, autolag=None, regresults=True)[-1]
    np.testing.assert_allclose(resid["u0"].iloc[20:], theirs.resols.resid, atol=1e-10)
    assert resid["u0"].iloc[:20].isna().all()


def test_memory_does_not_grow_with_units_times_replications():
    results = PanelUnitRootTest(panel(100, 20).to_numpy()).fit(reps=19_999)
    one = PanelUnitRootTest(panel(2, 20).to_numpy()).fit(reps=19_999)
    peaks = []
    for fit in (one, results):
        tracemalloc.start()
        assert 0 < fit.pvalue <= 1
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 0.05 * 8 * 100 * 19_999


@pytest.mark.parametrize(
    ("wide", "phrase"),
    [
        (panel(), "is not rejected at the 5% level. This does not prove"),
        (panel(root=0.0), "Each unit also rejects it alone"),
        (panel(root=[1, 0, 1, 0, 1, 1]), "adjusted p-values find 2 of 6: u"),
        (panel(25, 50, root=0.88), "the data cannot say which"),
    ],
)
def test_the_verdict_says_which_units(wide, phrase):
    assert phrase in words(PanelUnitRootTest(wide).fit(reps=499).summary())


def test_a_large_panel_lists_its_clearest_units():
    results = PanelUnitRootTest.from_formula(
        "log_rgdp_pc ~ 1", load_pwt(), entity="isocode", time="year"
    ).fit(reps=199)
    summary = results.summary()
    assert len(summary.tables[2].data) == 11
    assert "results.entities has all 111" in words(summary)
    assert "fit(reps=11099)" in words(summary)
    assert not results.checks.loc["trend", "passed"]


def failed(data, **options):
    checks = PanelUnitRootTest(data, **options).fit().checks
    return checks.loc[~checks["passed"], "advice"].to_dict()


def test_a_drift_that_only_the_panel_shows_fails_the_trend_check():
    wide = panel(20).add(0.15 * np.arange(80), axis=0)
    assert [*failed(panel(20))] == [*failed(wide, trend="ct")] == []
    assert 'trend="ct"' in failed(wide)["trend"]
    assert 'trend="c"' in failed(wide, trend="n")["trend"]


def test_the_advice_on_seasons_works():
    y = panel().add(3.0 * (np.arange(80) % 4 == 0), axis=0)
    code = re.search(r"table: (.*)\.$", failed(y)["seasonality"])[1]
    assert failed(eval(code, {"y": y, "sm": sm})) == {}


@pytest.mark.parametrize("form", ["wide", "array", "long"])
def test_the_advice_on_one_unit_s_outlier_works(form):
    wide = panel(12)
    wide.iloc[40, 3] += 50
    y = {"wide": wide, "array": wide.to_numpy(), "long": as_long(wide)}[form]
    options = {"entity": "unit", "time": "date"} if form == "long" else {}
    code = re.search(r"other units: (.*)\.$", failed(y, **options)["outliers"])[1]
    assert failed(eval(code, {"y": y, "data": y, "np": np}), **options) == {}


def test_it_is_saved_without_its_data():
    expected, results = (PanelUnitRootTest(ragged()).fit(reps=99) for _ in range(2))
    results.remove_data()
    loaded = pickle.loads(pickle.dumps(results))
    assert loaded.summary().as_text() == expected.summary().as_text()
    pd.testing.assert_frame_equal(loaded.entities, expected.entities)
    names = [label.get_text() for label in loaded.plot().axes[1].get_xticklabels()]
    assert names[0] == "u1"


def test_unusable_units_are_left_out_with_a_warning():
    wide = panel().assign(flat=1.0)
    wide.iloc[14:, 0] = np.nan
    with pytest.warns(JkunitWarning, match=r"under 15 observations\): u0; constant"):
        results = PanelUnitRootTest(wide).fit(reps=99)
    assert results.n_entities == 5
    assert "Units left out: 2" in words(results.summary())


def test_a_unit_that_stands_still_for_long_is_tested():
    wide = panel(root=0.5)
    wide.iloc[30:, 0] = 0.0
    assert PanelUnitRootTest(wide).fit(reps=199).pvalue <= 0.01


@pytest.mark.parametrize(
    ("data", "options", "reps", "message"),
    [
        (panel(n=14), {}, 99, "at least 15"),
        (panel(n=30), {"lags": 10}, 99, "at least 41"),
        (panel(), {"lags": "aic"}, 99, "Write ic='aic'"),
        (panel().assign(wave=np.arange(80) % 2), {}, 99, "'wave' is an exact"),
        (panel(30, 1000).to_numpy(), {}, 10**6, "30 units over 1,000 dates"),
    ],
)
def test_bad_input_is_explained(data, options, reps, message):
    with pytest.raises(ValueError, match=message):
        PanelUnitRootTest(data, **options).fit(reps=reps)


def test_a_short_panel_can_reject():
    assert PanelUnitRootTest(panel(40, 20, root=0.7)).fit(reps=199).pvalue <= 0.01
