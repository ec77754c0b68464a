import re
import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import jkunit
from jkunit import ADFJackknife, JkunitWarning, integration_order
from jkunit.datasets import load_pwt
from tests.samples import autoregression, macro


def integrated(order, seed=0, n=200):
    y = autoregression(n, 0, seed)
    for _ in range(order):
        y = y.cumsum()
    return y


@pytest.mark.filterwarnings("ignore::jkunit.JkunitWarning")
@pytest.mark.parametrize("order", [0, 1, 2])
def test_it_is_mostly_right(order):
    found = [
        integration_order(integrated(order, s), reps=99, rng=s) for s in range(100)
    ]
    assert found.count(order) >= 88  # three standard errors below 95
    assert {type(x) for x in found} == {int}


def test_a_persistent_series_is_judged_by_the_union_test():
    y = autoregression(120, 0.9, 1)
    pvalue = ADFJackknife(y, detrend="union").fit(reps=499, rng=3).pvalue
    assert integration_order(y, alpha=pvalue, reps=499, rng=3) == 0
    assert integration_order(y, alpha=pvalue - 0.001, reps=499, rng=3) == 1


def test_max_order_is_the_most_reported():
    y = integrated(3)
    assert [integration_order(y, max_order=k, reps=99) for k in (1, 2, 4)] == [1, 2, 3]


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_steady_growth_is_no_second_unit_root(trend):
    y = np.cumsum(10 + autoregression(200, 0.7))
    assert integration_order(y, trend=trend, reps=199) == 1


def test_a_difference_that_raises_the_variance_is_not_taken():
    gdp = load_pwt().query("isocode == 'IND'")["log_rgdp_pc"]
    assert ADFJackknife(gdp.diff(), detrend="union").fit(reps=199).pvalue > 0.05
    assert gdp.diff().diff().var() > gdp.diff().var()
    assert integration_order(gdp, reps=199) == 1


def test_growth_that_slows_is_not_stationary():
    y = autoregression(200, 0.99, 2) - 300 * 0.99 ** np.arange(200)
    assert ADFJackknife(y, detrend="union").fit(reps=199).pvalue <= 0.05
    assert integration_order(y, max_order=1, reps=199) == 1


@pytest.mark.parametrize("slope", [0.01, 1.0])
def test_a_missing_trend_is_named(slope):
    y = integrated(0) + slope * np.arange(200)
    with pytest.warns(JkunitWarning, match='Pass trend="ct"'):
        assert integration_order(y, reps=199) == 1
    assert integration_order(y, trend="ct", reps=199) == 0


def test_a_seasonal_table_gets_one_warning():
    dates = pd.period_range("1970Q1", periods=200, freq="Q")
    table = pd.DataFrame({key: integrated(1, ord(key)) for key in "abc"}, dates)
    table.loc[dates.quarter == 4, ["a", "c"]] += 9
    with pytest.warns(JkunitWarning, match="'a', 'c' .* period=4") as caught:
        integration_order(table, reps=99)
    assert len(caught) == 1


def test_a_weak_second_unit_root_is_doubted():
    gdp = load_pwt().query("isocode == 'GRC'")["log_rgdp_pc"]
    with pytest.warns(JkunitWarning, match="pass max_order=1"):
        assert integration_order(gdp) == 2
    assert integration_order(gdp, max_order=1) == 1


def advised(y, cause, **options):
    """Return the order, and the results of the call that its warning names."""
    with pytest.warns(JkunitWarning, match=cause) as caught:
        order = integration_order(y, reps=199, **options)
    call = re.search(r"\w+Test\(.*\)\.fit\(\)", str(caught[0].message))[0]
    return order, eval(f"jkunit.{call}", {"jkunit": jkunit, "y": y})


def test_a_break_that_passes_for_a_unit_root_is_named():
    nile = sm.datasets.nile.load_pandas().data["volume"]
    order, results = advised(nile, "series seems to have a break")
    assert (order, results.pvalue < 0.01) == (1, True)
    time = np.arange(200)
    crash = pd.Series(integrated(0) + 0.5 * time - 30 * (time > 80))
    order, results = advised(crash, "series seems to have a break", trend="ct")
    assert (order, results.pvalue < 0.01, results.model.trend) == (1, True, "ct")
    slowdown = pd.Series(np.cumsum(integrated(0) + 30 * (time < 80)))
    order, results = advised(slowdown, "differences seem to have a break")
    assert (order, results.pvalue < 0.01) == (2, True)


def test_cycles_that_pass_for_a_unit_root_are_named():
    sunspots = sm.datasets.sunspots.load_pandas().data["SUNACTIVITY"]
    order, results = advised(sunspots, "in cycles")
    assert (order, results.pvalue > 0.05) == (1, True)


def test_plain_walks_are_seldom_doubted():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for seed in range(200):
            integration_order(integrated(1, seed), reps=39, rng=seed)
    assert len(caught) <= 10  # three standard errors above 2%


def test_every_form_of_table_gives_the_columns_own_orders():
    wide = pd.DataFrame(
        {f"d{k}": integrated(k) for k in (2, 0, 1)},
        pd.period_range("1800", "1999", freq="Y"),
    )
    wide.iloc[:30, 1] = np.nan
    found = integration_order(wide.iloc[::-1], reps=99)
    pd.testing.assert_series_equal(
        found, pd.Series([2, 0, 1], wide.columns, name="order")
    )
    assert integration_order(wide.to_numpy(), reps=99).tolist() == [2, 0, 1]
    assert integration_order(wide[["d1"]], reps=99).to_dict() == {"d1": 1}
    long = wide.melt(ignore_index=False).groupby("variable")["value"]
    assert integration_order(long, reps=99).to_dict() == found.to_dict()


def test_real_series():
    data = macro().iloc[1:]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JkunitWarning)
        found = integration_order(np.log(data[["realgdp", "cpi"]]), trend="ct")
    assert found.tolist() == [1, 2]
    assert integration_order(data["realint"]) == 0


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (integrated(1, n=20), {}, "at least 21.*lower max_order"),
        (integrated(1), {"max_order": 0}, "max_order must be"),
        (integrated(1), {"trend": "t"}, "trend must be"),
        (integrated(1), {"alpha": 0.001, "reps": 99}, "Raise reps"),
        (np.arange(50.0), {}, "straight line"),
        (np.arange(50.0) ** 2, {}, "exact fit"),
        (macro().assign(flat=1.0)[["unemp", "flat"]], {}, "'flat' is constant"),
        (macro().assign(name="x")[["unemp", "name"]], {}, "'name'"),
        (macro()["unemp"].mask(macro()["year"] == 1980), {}, "missing value at 1980Q1"),
        ([[1.0, 2.0], [3.0]], {}, "differ in length"),
    ],
)
def test_bad_input_is_explained(data, options, message):
    with pytest.raises(ValueError, match=message):
        integration_order(data, **options)
