import _thread
import signal
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from jkunit._cext.subsamples import Regression, describe
from jkunit.tsa.blocks import block_edges
from jkunit.tsa.lag_regression import LagRegression
from jkunit.tsa.terms import TRENDS, Terms
from tests.reference import autoregression as plain
from tests.samples import autoregression


@given(
    n=st.sampled_from([90, 131, 1025, 1100, 2600]),
    order=st.integers(0, 5),
    terms=st.integers(0, 2),
    m=st.integers(2, 6),
    regressors=st.integers(0, 2),
    adjusted=st.booleans(),
    seed=st.integers(0, 99),
)
def test_full_sample_and_blocks_equal_the_twin(
    n, order, terms, m, regressors, adjusted, seed
):
    y = autoregression(n, 1.0, seed)
    exog = np.random.default_rng([1, seed]).normal(size=(n, regressors))
    exog = exog if regressors else None
    regression = LagRegression(y, order, Terms(TRENDS[terms]), exog)
    expected = plain.slopes(*plain.design(y, order, terms, exog))
    assert_allclose(regression.slopes, expected, atol=1e-10)
    blocks = regression.jackknife(
        "adjusted" if adjusted else "standard", m
    ).block_slopes
    expected = plain.block_slopes(y, order, terms, m, exog, adjusted)
    assert_allclose(blocks, expected, atol=1e-8)


@pytest.mark.parametrize("n", [150, 1400])
@pytest.mark.parametrize("terms", [0, 1, 2])
def test_an_explosive_series_keeps_its_digits(n, terms):
    # It grows a hundred million times, which leaves a Gram matrix no digits at all.
    y = autoregression(n, 1e8 ** (1 / n))
    others, lagged, response = plain.design(y, 2, terms)
    q, r = np.linalg.qr(np.column_stack([others, lagged]))
    expected = np.linalg.solve(r, q.T @ response)[terms:]
    assert_allclose(
        LagRegression(y, 2, Terms(TRENDS[terms])).slopes, expected, atol=1e-6
    )


def test_an_almost_straight_series_keeps_its_digits():
    noise = autoregression(200, 0.5)
    steep = LagRegression(1e7 * np.arange(200) + noise, 1, Terms("ct"))
    assert_allclose(
        steep.slopes, LagRegression(noise, 1, Terms("ct")).slopes, atol=1e-6
    )


def test_a_block_without_variation_is_marked():
    y = autoregression(101)
    y[25:50] = 0.3
    assert LagRegression(y, 0, Terms("c")).jackknife("standard", 4).unidentified == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: Regression(-1, 1.0), "max_order"),
        (lambda y: Regression(2, 1.0).factor(y, 3, 1), "max_order"),
        (lambda y: Regression(2, 1.0).factor(y, 2, 3), "terms"),
        (lambda y: Regression(2, 1.0).factor(y[:3], 2, 1), "no rows"),
        (lambda y: Regression(2, 1.0, np.ones((1, 9))).factor(y, 2, 1), "as long as"),
        (
            lambda y: Regression(2, 1.0).block_slopes(y, 2, 1, np.int64([0]), False),
            "no rows",
        ),
        (
            lambda y: Regression(2, 1.0).block_slopes(
                y, 2, 1, np.int64([0, 9, 28]), False
            ),
            "no rows",
        ),
        (lambda y: describe(y[:1]), "two observations"),
    ],
)
def test_arguments_of_the_wrong_shape_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(autoregression(30))


def test_ctrl_c_stops_one_long_fit():
    y = np.arange(400_000.0) % 7  # its lags are collinear, so each block needs QR
    workspace = Regression(249, 1.0)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Timer(0.02, _thread.interrupt_main).start()
        with pytest.raises(KeyboardInterrupt):
            workspace.block_slopes(y, 249, 1, block_edges(len(y) - 250, 2), False)
    finally:
        signal.signal(signal.SIGINT, before)
    assert workspace.origin > len(y) // 2  # the last block goes first, and never ended
