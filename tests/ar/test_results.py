import tracemalloc

import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from statsmodels.tsa.arima_process import arma_impulse_response

from jkunit import JackknifeAR
from jkunit.ar.dynamics import half_life
from tests.samples import autoregression, macro, words


@pytest.mark.parametrize("root", [0.1, 0.5, 0.9, 0.9999, 1 - 1e-9])
def test_one_lag_has_the_textbook_half_life(root):
    assert half_life(np.array([root])) == pytest.approx(
        np.log(0.5) / np.log(root), 1e-6
    )


@pytest.mark.parametrize("lags", [[1.6, -0.68], [1.2, -0.95], [0.1, 0, 0, 0.85]])
def test_the_half_life_is_the_last_fall_through_one_half(lags):
    responses = arma_impulse_response(np.append(1, np.negative(lags)), [1], 2000)
    assert int(half_life(np.array(lags))) == np.flatnonzero(responses >= 0.5)[-1]


@pytest.mark.parametrize("lags", [[1.0], [1.3, -0.3], [1.02], [-1.1]])
def test_a_shock_that_never_fades_has_no_half_life(lags):
    assert half_life(np.array(lags)) == np.inf


def test_impulse_responses_equal_statsmodels():
    results = JackknifeAR(macro()["unemp"], lags=3).fit()
    expected = arma_impulse_response(np.append(1, -results.params.iloc[1:]), [1], 11)
    assert_allclose(results.impulse_responses(10), expected)


def test_a_single_lag_has_the_grid_interval_and_its_half_lives():
    results = JackknifeAR(autoregression(150, 0.7)).fit()
    ends = results.persistence_conf_int(0.1)
    assert_allclose(results.conf_int(0.1)[1], ends)
    assert_allclose(results.half_life_conf_int(0.1), np.log(0.5) / np.log(ends))
    assert results.median_unbiased > results.persistence_ols


def test_the_half_life_interval_is_no_mere_pair_of_ends():
    # A long cycle gives the lowest persistence here a half-life of 27.6, as
    # recorded from commit ffdc243.
    results = JackknifeAR(macro()["unemp"]["1990":], lags=2).fit()
    lower, upper = results.half_life_conf_int()
    assert lower < results.half_life < 27 < upper


def test_the_summary_sets_ols_beside_the_jackknife():
    results = JackknifeAR(macro()["tbilrate"]).fit()
    text = words(results.summary())
    assert "Persistence 0.9688 0.9577" in text  # tests/reference, and AutoReg
    assert "includes 1" in text
    assert "explosive" not in text
    assert results.summary().tables[2][1][5].data == ""  # the constant's p-value


def test_many_lags_never_build_a_design_matrix():
    y = autoregression(100_000, 1)
    tracemalloc.start()
    try:
        JackknifeAR(y, lags=100).fit(reps=99).summary()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 25 * y.nbytes


def test_a_long_series_gets_enough_decimals():
    results = JackknifeAR(autoregression(200_000, 1)).fit(reps=199)
    lower, upper = results.persistence_conf_int()
    printed = [float(cell.data) for cell in results.summary().tables[1][1][3:]]
    assert_allclose(printed, [lower, upper], atol=0.01 * (upper - lower), rtol=0)


def test_the_summary_says_when_only_the_jackknife_is_explosive():
    fits = (JackknifeAR(autoregression(60, 1, seed)).fit() for seed in range(50))
    results = next(fit for fit in fits if fit.persistence > 1 > fit.persistence_ols)
    assert "explosive" in words(results.summary())


@pytest.mark.parametrize("method", ["standard", "ols"])
def test_plots_draw_the_estimates(method):
    results = JackknifeAR(macro()["unemp"], lags=2).fit(method)
    blocks, responses = results.plot().axes
    assert blocks.lines[0].get_ydata()[0] == pytest.approx(results.persistence)
    drawn = [part[0, 1] for x in blocks.collections for part in x.get_segments()]
    assert_allclose(drawn, results.subsample_params.sum(axis=1))
    assert_allclose(responses.lines[0].get_ydata()[:6], results.impulse_responses(5))
    figure, ax = pyplot.subplots()
    assert results.plot_impulse_responses(7, ax) is figure
    assert len(ax.lines[0].get_ydata()) == 8
