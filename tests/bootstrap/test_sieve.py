import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

from jkunit._cext.break_sieve import simulate_wild
from jkunit.bootstrap.replications import random_bits
from jkunit.bootstrap.sieve import shrunk_residuals, wild_arma_sieve, wild_sieve
from jkunit.tsa.long_run_variance import LagRule
from jkunit.tsa.roots import largest_root


def centred(root, length, scale=1.0, seed=0):
    shocks = scale * np.random.default_rng(seed).standard_normal(length)
    series = lfilter([1.0], [1.0, -root], shocks)
    return series - series.mean()


@pytest.mark.parametrize("phi", [[], [0.5], [0.9, -0.3, 0.1]])
@pytest.mark.parametrize("rows", [1, 8, 13])
def test_wild_series_are_filtered_signed_shocks(phi, rows):
    generator = np.random.default_rng(1)
    shocks, bits = generator.standard_normal(40), random_bits(generator, rows, 40)
    signs = 2.0 * np.unpackbits(bits, axis=0, bitorder="little")[:rows] - 1
    expected = lfilter([1, -0.4], np.append(1.0, -np.array(phi)), signs * shocks)[:, 7:]
    found = simulate_wild(np.array(phi, float), -0.4, shocks, bits, rows, 7)
    assert_allclose(found, expected, atol=1e-12)


@pytest.mark.parametrize(
    ("length", "rows", "run_in"), [(9, 8, 0), (10, 9, 0), (10, 8, 10)]
)
def test_the_kernel_checks_its_shapes(length, rows, run_in):
    with pytest.raises(ValueError, match="do not match"):
        simulate_wild(
            np.ones(1), 0.0, np.ones(length), np.ones((1, 10), np.uint8), rows, run_in
        )


@pytest.mark.parametrize("length", [2000, 300])
def test_draws_keep_the_persistence_and_the_path_of_variance(length):
    residuals = centred(0.5, 2000, np.repeat([3.0, 1.0], 1000))
    sieve = wild_sieve(residuals, LagRule()).shortened(length)
    draws = sieve.scale * sieve.wild(np.random.default_rng(0), 200)
    assert draws.shape == (200, length)
    halves = [half.std() for half in np.hsplit(draws, 2)]
    assert_allclose(halves, np.array([3, 1]) / np.sqrt(0.75), rtol=0.1)
    assert_allclose(sieve.coefficients.sum(), 0.5, atol=0.08)


@pytest.mark.parametrize("more_terms", [0, 1])
def test_the_bias_of_a_constant_and_of_a_trend_is_removed(more_terms):
    time, sums = np.arange(60.0), []
    for seed in range(600):
        series = centred(0.6, 60, seed=seed)
        series -= np.polyval(np.polyfit(time, series, more_terms), time)
        sieve = wild_sieve(series, LagRule(1, 1), more_terms=more_terms)
        sums.append(sieve.coefficients[0])
    assert_allclose(np.mean(sums), 0.6, atol=0.015)  # least squares is 0.05 or more off


def test_persistence_is_capped():
    walk = centred(1.0, 300)
    capped = wild_sieve(walk, LagRule(), most_persistence=0.8)
    assert_allclose(capped.coefficients.sum(), 0.8)
    assert largest_root(wild_sieve(walk, LagRule()).coefficients) < 0.99 + 1e-12


def test_a_slow_swing_under_noise_gets_a_moving_average_term():
    series = lfilter([1, -0.6], [1], centred(0.9, 1500))
    sieve = wild_arma_sieve(series, LagRule())
    assert_allclose([*sieve.coefficients, sieve.moving_average], [0.9, -0.6], atol=0.06)
    assert wild_arma_sieve(series, LagRule(3, 3)).moving_average == 0
    cycle = lfilter([1], [1, -0.5, 0.5], centred(0, 1500))
    assert wild_arma_sieve(cycle, LagRule()).moving_average == 0


def test_only_a_doubtful_break_stays_in_the_residuals():
    broken, null = np.zeros(3), np.ones(3)
    assert_array_equal(shrunk_residuals(broken, null, 5.0, 8.0), null)
    assert_allclose(shrunk_residuals(broken, null, 800.0, 8.0), 0.1)
