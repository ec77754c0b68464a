"""How many breaks, and when."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from jkunit import JkunitWarning, MeanShiftTest, long_run_variance
from tests.breaks.mean_shift.series import ar1, nile_volume, real_rate
from tests.reference import mean_shift as twin

quiet = pytest.mark.filterwarnings("ignore::jkunit.JkunitWarning")


def up_and_down(length, shift):
    return ar1(length, 0.3) + shift * (np.arange(length) * 3 // length == 1)


@quiet
@settings(max_examples=30)
@given(
    length=st.integers(20, 28),
    trim=st.sampled_from([0.1, 0.15, 0.25]),
    count=st.integers(1, 3),
    seed=st.integers(0, 1000),
)
def test_dates_equal_an_exhaustive_search(length, trim, count, seed):
    y = ar1(length, seed=seed)
    model = MeanShiftTest(y, trim=trim)
    expected = twin.exhaustive_breaks(y, int(trim * length), count)
    assert model.fit_breaks(n_breaks=count).break_indices == list(expected)

    one, test = model.fit_breaks(n_breaks=1), model.fit()
    assert one.break_dates == [test.break_date]
    assert one.break_conf_int() == [test.break_conf_int()]
    assert_allclose(one.params, test.params.cumsum(), atol=1e-12)


def test_a_rise_and_a_fall_that_the_single_test_misses():
    model = MeanShiftTest(up_and_down(150, 6.0))
    with pytest.warns(JkunitWarning, match="fit_breaks"):
        assert model.fit(reps=199).pvalue > 0.05
    results = model.fit_breaks(reps=199)
    assert results.break_indices == [50, 100]
    assert results.tests["rejected"].tolist() == [True, True, False]


@quiet
def test_statistics_equal_their_formula():
    y = up_and_down(90, 3.0)
    model = MeanShiftTest(y)
    dates = [model.fit_breaks(n_breaks=m).break_indices for m in range(4)]
    tests = model.fit_breaks(max_breaks=3, reps=99).tests
    assert len(tests) == 3
    for step in tests.itertuples():
        ratios = {
            m: (twin.squares(y, dates[step.breaks]) - twin.squares(y, dates[m]))
            * twin.precision(y, dates[m])
            / (m - step.breaks)
            for m in range(step.breaks + 1, 4)
        }
        assert_allclose(step.stat, max(ratios.values()), rtol=1e-9)
        assert step.against == max(ratios, key=ratios.get)
        assert step.rejected == (step.stat > step.critical_value)


def test_real_rate_has_the_breaks_of_the_oil_shock_and_of_disinflation():
    rate = real_rate()
    results = MeanShiftTest(rate).fit_breaks(reps=199)
    assert results.break_dates[:2] == [pd.Period("1972Q4"), pd.Period("1980Q3")]
    variance = long_run_variance(rate, breaks=results.break_indices)
    counts = np.diff([0, *results.break_indices, len(rate)])
    assert_allclose(results.bse, np.sqrt(variance / counts))
    assert_allclose(results.params["mean2"], rate["1973Q1":"1980Q3"].mean())
    assert_allclose(results.resid + results.fittedvalues, rate, atol=1e-12)
    intervals = results.break_conf_int()
    for date, (first, last) in zip(results.break_dates, intervals, strict=True):
        assert first <= date <= last


def test_no_break_is_an_ordinary_result():
    y = ar1(200)
    results = MeanShiftTest(y).fit_breaks(reps=99)
    assert (results.n_breaks, results.break_dates) == (0, [])
    assert results.break_conf_int() == []
    assert_allclose(results.params, [y.mean()])
    assert len(results.tests) == 1
    assert "find no break" in str(results.summary())


def test_bic_equals_that_of_strucchange():
    # summary(breakpoints(Nile ~ 1)) in R's strucchange.
    results = MeanShiftTest(nile_volume()).fit_breaks(select="bic")
    expected = [1318.2418, 1270.0837, 1276.4667, 1284.7177, 1291.9445, 1310.7652]
    assert_allclose(results._results._count.bic, expected, atol=1e-3)
    assert (results.break_indices, len(results.tests)) == ([28], 0)
    assert "BIC presumes independent" in " ".join(str(results.summary()).split())


def unequal_regimes(length, seed, rho=0.3):
    late = np.arange(length) >= length // 2
    return ar1(length, rho, seed) * np.where(late, 3, 1) + 4 * late


@quiet
@pytest.mark.parametrize("length", [380, 6000])
def test_each_regime_has_its_own_variance(length):
    fits = [
        MeanShiftTest(unequal_regimes(length, seed)).fit(variance="regime")
        for seed in range(30)
    ]
    variances = np.mean([results.regime_variances for results in fits], axis=0)
    assert_allclose(variances, np.array([1, 9]) / 0.7**2, rtol=0.15)
    counts = np.diff([0, fits[0].break_index, length])
    assert_allclose(fits[0].bse ** 2, np.cumsum(fits[0].regime_variances / counts))


def test_independent_regimes_have_their_sample_variances():
    y = unequal_regimes(100, 0, rho=0)
    results = MeanShiftTest(y).fit(lrv="iid", variance="regime")
    expected = [part.var(ddof=1) for part in np.split(y, [results.break_index])]
    assert_allclose(results.regime_variances, expected, rtol=0.03)


@quiet
def test_only_own_variances_cover_the_volatile_regime():
    def covers(seed, variance):
        model = MeanShiftTest(unequal_regimes(120, seed))
        results = model.fit_breaks(n_breaks=1, variance=variance)
        (first, last), (lower, upper) = (
            results.break_conf_int()[0],
            results.conf_int()[1],
        )
        return first <= 59 <= last, lower <= 4 <= upper

    assert np.mean([covers(seed, "regime") for seed in range(300)], 0).min() > 0.92
    assert np.mean([covers(seed, "common") for seed in range(300)], 0)[1] < 0.9


def test_the_summary_says_when_regimes_need_their_own_variances():
    model = MeanShiftTest(unequal_regimes(120, 0))
    common, own = (model.fit_breaks(variance=x, reps=99) for x in ("common", "regime"))
    assert 'variance="regime"' in str(common.summary())
    assert 'variance="regime"' not in str(own.summary())
    assert own.tests.equals(common.tests)
    assert_allclose(own.conf_int(own.pvalues[0])[0].prod(), 0, atol=1e-9)


def test_a_given_number_is_not_tested():
    results = MeanShiftTest(ar1(200), trim=0.1).fit_breaks(n_breaks=7)
    assert results.n_breaks == 7
    assert results.tests.empty
    assert "not tested" in str(results.summary())


@quiet
def test_max_breaks_is_cut_to_what_the_trimming_allows():
    model = MeanShiftTest(up_and_down(90, 9.0), trim=0.3)
    results = model.fit_breaks(max_breaks=50, reps=99)
    assert results.break_indices == [30, 60]
    assert "there may be more" in str(results.summary())


@pytest.mark.parametrize("noise", [0, 1e-9])
def test_a_small_break_beside_a_huge_one(noise):
    y = np.repeat([0, 1, 1 + 1e-8], 40) + noise * ar1(120, 0)
    assert MeanShiftTest(y).fit_breaks(reps=99).break_indices == [40, 80]


def test_a_long_series_is_simulated_at_a_shorter_length():
    results = MeanShiftTest(up_and_down(6000, 0.4)).fit_breaks(reps=39)
    assert_allclose(results.break_indices, [2000, 4000], atol=100)


@quiet
def test_false_breaks_are_rare():
    found = [
        MeanShiftTest(ar1(200, 0.5, seed)).fit_breaks(reps=39, rng=seed).n_breaks > 0
        for seed in range(300)
    ]
    assert 0.01 < np.mean(found) < 0.1
