import _thread
import signal
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose

from jkunit._cext.unit_root import ADFStatistic
from jkunit.bootstrap.replications import random_bits
from jkunit.bootstrap.sieve import unit_root_sieve
from jkunit.tsa.terms import TRENDS, Terms
from jkunit.unitroot.null import signed_draws
from jkunit.unitroot.statistic import (
    CLASSICAL,
    CLASSICAL_ORDER,
    FAULT,
    METHODS,
    ORDER,
    ADFDesign,
    kernel_for,
    statistics,
)
from tests.reference import unit_root as plain
from tests.reference.autoregression import signs_of
from tests.samples import autoregression

CASES = [
    (terms, gls, method)
    for terms in (0, 1, 2)
    for gls in (True, False)
    for method in METHODS
    if gls or not terms or not METHODS[method].near_unit_root
]


def moving_average_walk(n, seed):
    shocks = autoregression(n + 1, 0, seed)
    return 3 + np.cumsum(shocks[1:] - 0.6 * shocks[:-1])


@pytest.mark.parametrize(("terms", "gls", "method"), CASES)
@pytest.mark.parametrize("rule", ["fixed", "aic", "maic", "bic", "t-stat"])
def test_statistic_equals_the_twin(terms, gls, method, rule):
    design = ADFDesign(terms, gls, rule, 6, method, 0 if method == "ols" else 3)
    for seed in range(3):
        y = moving_average_walk(103, seed)
        rows = kernel_for(design).observe(y)
        *expected, lag = plain.statistics(y, terms, gls, rule, 6, method, 3)
        assert rows[0, ORDER] == lag
        # The two-step weights are interpolated.
        tolerance = 1e-4 if method == "two_step" else 1e-9
        assert_allclose(statistics(design, rows, len(y))[0], expected, atol=tolerance)


@pytest.mark.parametrize(
    ("terms", "gls", "method"),
    [(0, True, "bias_optimal"), (1, False, "standard"), (2, True, "intercept")],
)
def test_replications_repeat_detrending_and_lag_choice(terms, gls, method):
    y, design = moving_average_walk(90, 0), ADFDesign(terms, gls, "aic", 6, method, 4)
    bits = random_bits(np.random.default_rng(0), 24, len(y))
    sieve = unit_root_sieve(y, Terms(TRENDS[terms]), 6)
    kernel = kernel_for(design)
    rows = kernel.on_sieve(sieve.coefficients, sieve.start, sieve.innovations, bits)
    paths = plain.sieve_paths(y, terms, 6, signs_of(bits))
    expected = np.array(
        [plain.statistics(z, terms, gls, "aic", 6, method, 4) for z in paths]
    )
    assert len(set(expected[:, 2])) > 1
    assert_allclose(rows[:, ORDER], expected[:, 2])
    assert_allclose(statistics(design, rows, len(y)), expected[:, :2], atol=1e-8)


def test_arguments_of_the_wrong_shape_are_refused():
    kernel, bits = ADFStatistic(1, True, "aic", 6, 4), np.zeros((1, 50), np.uint8)
    for call in (
        lambda: ADFStatistic(3, True, "aic", 6),
        lambda: ADFStatistic(1, True, "aic", -1),
        lambda: ADFStatistic(1, True, "aic", 6, 4, np.ones(4)),
        lambda: kernel.observe(np.ones(10)),
        lambda: kernel.detrend(np.ones(0)),
        lambda: kernel.on_series(np.ones((3, 10))),
        lambda: ADFStatistic(1, True, "aic", 6, period=-1),
        lambda: ADFStatistic(1, True, "aic", 6, period=50).adjust(np.ones(50)),
        lambda: kernel.on_sieve(np.ones(2), 0, np.ones(51), bits),
    ):
        with pytest.raises(ValueError, match=r"must|needs|no rows"):
            call()


@pytest.mark.parametrize("terms", [0, 1, 2])
@pytest.mark.parametrize("rule", ["fixed", "aic", "maic", "bic", "t-stat"])
def test_the_classical_statistic_has_its_own_lags(terms, rule):
    design = ADFDesign(terms, True, rule, 6, "standard", 3, union=True)
    for seed in range(4):
        y = moving_average_walk(103, seed) + 0.3 * np.arange(103)
        y[0] += 20
        row = kernel_for(design).observe(y)[0]
        expected = plain.classical(y, terms, rule, 6)
        assert_allclose(row[[CLASSICAL, CLASSICAL_ORDER]], expected, atol=1e-9)
        *expected, lag = plain.statistics(y, terms, True, rule, 6, "standard", 3)
        assert row[ORDER] == lag
        assert_allclose(statistics(design, row[None], 103)[0, :2], expected, atol=1e-9)


@pytest.mark.parametrize(("terms", "gls", "method"), CASES)
@pytest.mark.parametrize("rule", ["fixed", "aic", "maic", "bic", "t-stat"])
def test_series_side_by_side_equal_each_alone(terms, gls, method, rule):
    m, union, period = 0 if method == "ols" else 3, gls, 4 * (rule == "aic")
    kernel = kernel_for(ADFDesign(terms, gls, rule, 9, method, m, union, period))
    series = np.array([moving_average_walk(120, seed) for seed in range(13)])
    # Two whose cross-products lose too many digits, and so need the careful way.
    series[2, 30:90] = series[2, 30]
    series[7] = series[7].cumsum().cumsum() / 1e4
    expected = kernel.observe_each(np.array([*map(kernel.adjust, series)]))
    found = kernel.on_series(series)
    found[:, FAULT] = expected[:, FAULT]  # only the user's series is searched for them
    assert_allclose(found, expected, rtol=1e-7, atol=1e-9)


def test_batches_do_not_change_a_replication():
    y, design = moving_average_walk(700, 0), ADFDesign(1, True, "aic", 8, "standard", 4)
    sieve = unit_root_sieve(y, Terms("c"), 8)
    bits = random_bits(np.random.default_rng(0), 104, len(y))
    singly = [signed_draws(design, sieve, row[None]) for row in bits]
    assert_allclose(signed_draws(design, sieve, bits), np.vstack(singly), atol=1e-12)


@pytest.mark.parametrize(("length", "period"), [(37, 12), (48, 12), (30, 2), (50, 7)])
def test_seasonal_adjustment_equals_the_twin(length, period):
    y = moving_average_walk(length, 0)
    kernel = ADFStatistic(1, True, "fixed", 0, period=period)
    assert_allclose(kernel.adjust(y), plain.adjust(y, period))


def test_ctrl_c_stops_one_long_fit():
    y = np.arange(400_000.0) % 7  # its lags are collinear, so it needs QR
    kernel, finished = ADFStatistic(1, True, "aic", 249, 4), []
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Timer(0.02, _thread.interrupt_main).start()
        with pytest.raises(KeyboardInterrupt):
            # No Python runs between the fit and its being recorded.
            finished.extend(map(kernel.observe, [y]))
    finally:
        signal.signal(signal.SIGINT, before)
    assert not finished
