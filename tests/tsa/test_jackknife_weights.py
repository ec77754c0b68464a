import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from jkunit import jackknife_weights
from jkunit.tsa.jackknife_moments import limit_biases, limit_covariance


def test_published_check_values():
    """Chambers and Kyriacou (2010), Table 1, and Stoykov (2017), Table 2."""
    assert_allclose(
        limit_biases(2, 0.0) / [1, 2, 2], [-1.781430] * 2 + [-1.138209], 1e-6
    )
    expected = {
        2: [2.6143, -0.6133, -1.0011],
        4: [1.6332, -0.0910, -0.1409, -0.1813, -0.2200],
    }
    for m, weights in expected.items():
        assert_allclose(jackknife_weights("min_variance", m, -1), weights, atol=1e-4)


@pytest.mark.parametrize("gamma", [-30.0, 2.0])
def test_moments_equal_those_of_long_simulated_series(gamma):
    n, m, samples = 900, 3, 4000
    shocks = np.random.default_rng(0).standard_normal((samples, n + 1))
    level = lfilter([0, 1], [1, -np.exp(gamma / n)], shocks)[:, 1:]
    cross, squares = (
        (level * other).reshape(samples, m, -1).sum(axis=2)
        for other in (shocks[:, 1:], level)
    )
    errors = n * np.column_stack([cross.sum(1) / squares.sum(1), cross / squares])
    centred = errors - errors.mean(axis=0)
    products = centred[:, :, None] * centred[:, None, :]
    for draws, exact in ((errors, limit_biases), (products, limit_covariance)):
        allowed = 4 * draws.std(axis=0) / np.sqrt(samples)
        assert (np.abs(draws.mean(axis=0) - exact(m, gamma)) < allowed).all()


@given(
    method=st.sampled_from(["bias_optimal", "min_variance"]),
    m=st.integers(2, 24),
    gamma=st.floats(-300, 3),
)
def test_weights_sum_to_one_and_cancel_the_bias(method, m, gamma):
    weights = jackknife_weights(method, m, gamma)
    assert weights.sum() == pytest.approx(1)
    assert weights @ limit_biases(m, gamma) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("m", [2, 4, 12])
@pytest.mark.parametrize("gamma", [-900, -37.3, -4.2, 0, 0.7, 3])
def test_two_step_interpolates_min_variance(m, gamma):
    exact = jackknife_weights("min_variance", m, gamma)
    assert_allclose(jackknife_weights("two_step", m, gamma), exact, atol=5e-5)


@pytest.mark.parametrize("method", ["bias_optimal", "min_variance", "two_step"])
@pytest.mark.parametrize("gamma", [-1e4, -1e300])
def test_far_from_a_unit_root_the_weights_are_standard(method, gamma):
    standard = jackknife_weights("standard", 4)
    assert_allclose(standard, [4 / 3, *[-1 / 12] * 4])
    assert_allclose(jackknife_weights(method, 4, gamma), standard, atol=2e-3)


def test_a_caller_cannot_change_the_cached_weights():
    jackknife_weights("bias_optimal", 2)[:] = 0
    # Chambers and Kyriacou (2010), Table 2.
    assert jackknife_weights("bias_optimal", 2)[0] == pytest.approx(2.5651, abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("best", 4), "'standard', 'adjusted'"),
        (("standard", 1), "from 2 to 100"),
        (("min_variance", 4, 3.5), "at most 3"),
        (("min_variance", 4, np.nan), "finite"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        jackknife_weights(*arguments)


@pytest.mark.parametrize(
    ("gamma", "expected"),
    [
        (-5, [1.057510975514, 0.001341575811, -0.001161872829, -0.001667518118]),
        (2, [1.153010199541, -0.000778501356, -0.001681552746, -0.008183015733]),
    ],
)
def test_interpolating_over_many_blocks_loses_nothing(gamma, expected):
    """The values are commit ffdc243's, which integrates for every pair of blocks."""
    found = jackknife_weights("min_variance", 60, gamma)[[0, 1, 30, 60]]
    assert_allclose(found, expected, rtol=0, atol=1e-9)
