"""The mean-shift kernels against their plain twins."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

from jkunit import MeanShiftTest
from jkunit._cext.break_dates import least_squares_breaks, partial_sums, remove_means
from jkunit._cext.break_scan import replicated_maxima, scan_maxima, scan_precisions
from jkunit._cext.break_sieve import simulate_autoregressions
from jkunit._cext.break_spectrum import spectral_variances
from jkunit._cext.break_steps import replicated_steps
from jkunit.base.progress import Bar
from jkunit.breaks.mean_shift.null import wald_per_break
from jkunit.breaks.mean_shift.statistics import STATISTICS
from jkunit.tsa.long_run_variance import VARIANCES, LagRule
from jkunit.tsa.segments import best_regimes, fit_regimes, scan_breaks, to_unit_scale
from tests.breaks.mean_shift.series import ar1
from tests.reference import mean_shift as twin


def assert_scan_matches(y, first, lrv="bias_corrected", lags=(2, 5), ic="aic", every=1):
    row, scale = to_unit_scale(y)
    scan = scan_breaks(row, first)
    estimator = VARIANCES[lrv].estimator(LagRule(*lags, ic))
    path = estimator.path(scan)[0]
    dates = sorted({*twin.candidates(y, first)[::every], scan.best.breaks[0, 0]})
    expected = [twin.precision(y, [k], lrv, lags, ic) for k in dates]
    assert_allclose(path[np.subtract(dates, first)] / scale**2, expected, rtol=1e-8)
    gains = twin.gains(y, first)
    assert_allclose(scan.gains[0] * scale**2, gains, 1e-8, 1e-12 * gains.max())
    top = estimator.maximum(scan, scan.gains)
    assert_allclose(top, (scan.gains * path).max(), rtol=1e-10)


@pytest.mark.parametrize("lrv", VARIANCES)
@pytest.mark.parametrize(("level", "shift"), [(0, 0), (1e8, 1), (0, 1e8), (1e8, -1e8)])
def test_scan_keeps_its_digits_at_a_huge_level_or_break(lrv, level, shift):
    assert_scan_matches(level + ar1(90, shift=shift), 13, lrv)


@settings(max_examples=25)
@given(
    length=st.integers(40, 75),
    first=st.integers(2, 18),
    lags=st.lists(st.integers(0, 9), min_size=2, max_size=2).map(sorted),
    ic=st.sampled_from(["aic", "bic"]),
    rho=st.sampled_from([-0.7, 0.0, 0.6, 1.0]),
)
def test_scan_for_any_orders_and_trimming(length, first, lags, ic, rho):
    assert_scan_matches(ar1(length, rho, seed=first), first, lags=lags, ic=ic)


@pytest.mark.parametrize("shift", [0, 1e8])
@pytest.mark.parametrize(
    ("length", "first", "lags"),
    [(1501, 225, (2, 5)), (1200, 3, (0, 6)), (900, 45, (0, 0)), (18000, 900, (24, 24))],
)
def test_long_scan_takes_the_kurtosis_from_monomials(length, first, lags, shift):
    y = ar1(length, shift=shift)
    assert_scan_matches(y, first, lags=lags, every=length // (8 if lags[0] > 9 else 70))


def test_maximum_is_found_when_an_outlier_defeats_its_bound():
    y = ar1(6000)
    y[10] = 1e4
    scan = scan_breaks(y[None], 300)
    arguments = scan.null.residuals, 300, 2, 5, 2.0, True
    scores = np.linspace(1, 1.01, scan.gains.size)[None]
    expected = (scores * scan_precisions(*arguments)).max()
    assert_allclose(scan_maxima(*arguments, scores, np.zeros(1)), expected, rtol=1e-10)


@pytest.mark.parametrize("lrv", VARIANCES)
def test_rows_do_not_affect_each_other(lrv):
    rows = np.array([ar1(700, seed=seed, shift=seed) for seed in range(3)])
    estimator = VARIANCES[lrv].estimator(LagRule())
    alone = [estimator.path(scan_breaks(row[None], 70))[0] for row in rows]
    assert_allclose(estimator.path(scan_breaks(rows, 70)), alone, rtol=1e-10)


@pytest.mark.parametrize("lrv", VARIANCES)
@pytest.mark.parametrize("breaks", [[], [30], [11, 40, 62]])
@pytest.mark.parametrize("rho", [-0.9, 0.5, 1.0])
def test_precision_at_given_dates(lrv, breaks, rho):
    y = ar1(83, rho, shift=1)
    fit = fit_regimes(y[None], np.array([breaks], np.intp))
    ours = VARIANCES[lrv].estimator(LagRule()).precision(fit)
    assert_allclose(ours, twin.precision(y, breaks, lrv), rtol=1e-9)


@settings(max_examples=60)
@given(
    length=st.integers(12, 21),
    shortest=st.integers(1, 4),
    seed=st.integers(0, 1000),
    shift=st.sampled_from([0, 2, 1e9]),
)
def test_dates_equal_an_exhaustive_search(length, shortest, seed, shift):
    rows = np.array([ar1(length, seed=seed + row, shift=shift) for row in range(2)])
    most = min(3, length // shortest - 1)
    dates = least_squares_breaks(rows, shortest, most)[1]
    for count in range(1, most + 1):
        expected = twin.exhaustive_breaks(rows[1], shortest, count)
        assert tuple(dates[count - 1, :count]) == expected


@settings(max_examples=60)
@given(
    length=st.sampled_from([20, 23, 57, 200, 1500]),
    first=st.integers(2, 9),
    rho=st.sampled_from([-0.7, 0.0, 0.6, 1.0]),
    name=st.sampled_from(["sup_wald", "cusum"]),
    lrv=st.sampled_from(["bias_corrected", "ar", "iid"]),
    lags=st.sampled_from([(2, 5), (0, 5), (0, 0), (1, 4)]),
)
def test_replications_get_the_statistic_of_the_data(
    length, first, rho, name, lrv, lags
):
    rows = np.array([3 + ar1(length, rho, seed) for seed in range(first, first + 5)])
    statistic = STATISTICS[name](VARIANCES[lrv].estimator(LagRule(*lags)), 0.15)
    expected = statistic.value(scan_breaks(rows, first))
    assert_allclose(statistic.replicate(rows, first), expected, rtol=1e-8)


@settings(max_examples=80)
@given(
    length=st.integers(20, 130),
    shortest=st.integers(2, 9),
    most=st.integers(1, 9),
    shift=st.sampled_from([0, 2, 100]),
    data=st.data(),
)
def test_replications_get_the_steps_of_the_data(length, shortest, most, shift, data):
    most = min(most, length // shortest - 1)
    breaks = data.draw(st.integers(0, most - 1))
    rows = np.array([ar1(length, seed=seed, shift=shift) for seed in range(6)])
    fits = best_regimes(rows, shortest, most)
    expected = np.max([wald_per_break(fits[breaks], x) for x in fits[breaks + 1 :]], 0)
    found = replicated_steps(rows, shortest, breaks, most, *LagRule().settings(length))
    assert_allclose(found, expected, rtol=1e-7, atol=1e-8)


def test_dates_of_a_series_longer_than_one_stretch():
    y = np.repeat([0.0, 9, 0, 9], [700, 4397, 4000, 903]) + ar1(10_000, 0)
    assert_array_equal(least_squares_breaks(y[None], 500, 3)[0, 2], [700, 5097, 9097])


def test_means_and_partial_sums():
    y = 1e8 + ar1(2500)
    residuals, means = remove_means(y[None], np.array([[3, 1200]], np.intp))
    assert_allclose(residuals[0], twin.residuals(y, [3, 1200]), atol=1e-13)
    assert_allclose(means[0], [part.mean() for part in np.split(y, [3, 1200])])
    assert_allclose(partial_sums(y[None])[0], np.append(0, y.cumsum()), rtol=1e-13)


@pytest.mark.parametrize("phi", [[], [0.5], [0.3, -0.2, 0.4]])
def test_simulation_equals_a_linear_filter(phi):
    generator = np.random.default_rng(0)
    shocks = generator.standard_normal(30)
    picks = generator.integers(30, size=(11, 50), dtype=np.uint32)
    ours = simulate_autoregressions(np.array(phi, float), shocks, picks, 10)
    expected = lfilter([1.0], np.append(1, -np.array(phi)), shocks[picks])[:, 10:]
    assert_allclose(ours, expected, atol=1e-13)


def test_ties_go_to_the_earliest_date():
    assert_array_equal(least_squares_breaks(np.ones((1, 12)), 3, 2)[0, 1], [3, 6])


ROW = np.ones((1, 20))


@pytest.mark.parametrize(
    ("kernel", "arguments"),
    [
        (least_squares_breaks, (ROW, 5, 4)),
        (remove_means, (ROW, np.array([[5, 20]], np.intp))),
        (scan_precisions, (ROW, 11, 0, 1, 2.0, True)),
        (scan_precisions, (ROW, 3, 0, 10, 2.0, True)),
        (scan_maxima, (ROW, 3, 0, 1, 2.0, True, ROW, ROW[0])),
        (replicated_maxima, (ROW, 3, 0, 1, 2.0, True, ROW[0])),
        (replicated_steps, (ROW, 5, 0, 4, 0, 1, 2.0)),
        (replicated_steps, (ROW, 5, 2, 2, 0, 1, 2.0)),
        (spectral_variances, (ROW, ROW[:, :5], ROW, 3, False)),
        (simulate_autoregressions, (ROW[0], ROW[0], np.full((1, 9), 20, np.uint32), 2)),
    ],
)
def test_kernels_refuse_shapes_that_would_overrun_memory(kernel, arguments):
    with pytest.raises(ValueError, match=r"do not|no candidate"):
        kernel(*arguments)


@pytest.mark.parametrize(
    ("length", "run"),
    [
        (12_000, lambda model: model.fit_breaks(n_breaks=2)),
        (12_000, lambda model: model.fit(lrv="kernel")),
        (40_000, lambda model: model.fit()),
        (40_000, lambda model: model.fit("mean_wald")),
    ],
)
def test_long_searches_count_their_progress_and_can_be_stopped(
    length, run, monkeypatch
):
    def interrupt(bar, count):
        assert (bar.unit, count > 0) == ("dates", True)
        raise KeyboardInterrupt

    monkeypatch.setattr(Bar, "update", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run(MeanShiftTest(ar1(length)))
