"""The public fractional filter."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

from jkunit import fracdiff
from tests.reference import fractional_panel as twin

quick = settings(max_examples=50)


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape)


def test_nile_as_in_r():
    """The values are those of diffseries(Nile, 0.4), in R's package fracdiff."""
    volume = sm.datasets.nile.load_pandas().data["volume"]
    filtered = fracdiff(volume - volume.mean(), 0.4).iloc[[0, 1, 2, -1]]
    assert_allclose(filtered, [200.65, 160.39, -76.688, -66.1097318152], rtol=1e-11)


@pytest.mark.parametrize("d", [-2, -1.5, -0.3, 0, 0.5, 1, 1.7, 3])
@pytest.mark.parametrize("length", [1, 2, 50, 512, 513])
def test_equals_the_dense_filter_along_either_axis(d, length):
    x = noise(length, 3)
    expected = twin.filter_matrix(d, length) @ x
    assert_allclose(fracdiff(x, d), expected, atol=1e-9)
    assert_allclose(fracdiff(x.T, d, axis=-1), expected.T, atol=1e-9)
    assert_allclose(fracdiff(x[:, 0], d), expected[:, 0], atol=1e-9)


def test_series_long_enough_to_be_filtered_in_blocks():
    x = noise(17_001)
    expected = np.convolve(x, twin.weights(-0.4, len(x)))[: len(x)]
    assert_allclose(fracdiff(x, -0.4), expected, atol=1e-9)


def test_whole_orders_are_exact():
    x = noise(2000)
    assert_array_equal(fracdiff(x, 0), x)
    assert not np.shares_memory(fracdiff(x, 0), x)
    assert_array_equal(fracdiff(x, 1)[1:], np.diff(x))
    assert_array_equal(fracdiff(x, -1), np.cumsum(x))


@quick
@given(d=st.floats(-2, 2), length=st.sampled_from([1, 7, 200, 900]))
def test_opposite_orders_cancel(d, length):
    x = noise(length, 2)
    assert_allclose(fracdiff(fracdiff(x, d), -d), x, atol=1e-8)


def test_labels_and_row_order_are_kept():
    dates = pd.period_range("2000Q1", periods=9, freq="Q")
    frame = pd.DataFrame(noise(9, 2), dates, ["a", ("b", 1)])
    expected = pd.DataFrame(fracdiff(frame.to_numpy(), 0.4), dates, frame.columns)
    pd.testing.assert_frame_equal(fracdiff(frame[::-1], 0.4), expected[::-1])
    pd.testing.assert_frame_equal(fracdiff(frame.T, 0.4, axis=1), expected.T)
    pd.testing.assert_series_equal(fracdiff(frame["a"], 0.4), expected["a"])


def test_missing_ends_stay_missing():
    assert_array_equal(fracdiff([np.nan, 1, 2, np.nan], -1), [np.nan, 1, 3, np.nan])


@pytest.mark.parametrize(
    ("x", "d", "message"),
    [
        ([1, np.nan, 2], 0.4, "missing value at 1"),
        ([1, np.inf], 0.4, "infinite at 1"),
        ([], 0.4, "empty"),
        ([np.nan], 0.4, "empty"),
        ([1, 2], np.nan, "d must be a finite number"),
        ([1, 2], 1001, "from -1000 to 1000"),
        ([1e308, 1e308], -1, "overflows"),
        (np.ones((2, 2, 2)), 1, "3 dimensions"),
        (pd.Series(1.0, pd.MultiIndex.from_product([[1, 2]] * 2)), 1, "is a panel"),
    ],
)
def test_refused(x, d, message):
    with pytest.raises(ValueError, match=message):
        fracdiff(x, d)


@quick
@given(x=arrays(float, st.integers(1, 12)), d=st.floats(-1000, 1000))
def test_any_floats_give_a_finite_result_or_a_clear_error(x, d):
    try:
        result = fracdiff(x, d)
    except ValueError as error:
        message = str(error)
    else:
        assert_array_equal(np.isfinite(result), np.isfinite(x))
        return
    assert any(cause in message for cause in ("missing", "infinite", "overflows"))


@pytest.mark.parametrize(
    ("length", "window"), [(9, 1), (30, 7), (700, 20), (700, 600), (17_000, 520)]
)
def test_window_keeps_its_weights_and_waits_for_them(length, window):
    x = np.random.default_rng(0).normal(size=(length, 2))
    x[:2, 1] = x[-1, 1] = np.nan
    expected = np.full_like(x, np.nan)
    for column in range(2):
        filtered = np.convolve(x[:, column], twin.weights(0.4, window), "valid")
        expected[window - 1 :, column] = filtered
    assert_allclose(fracdiff(x, 0.4, window=window), expected, atol=1e-10)
    assert_allclose(fracdiff(x.T, 0.4, axis=1, window=window), expected.T, atol=1e-10)


def test_window_of_a_whole_order_is_a_difference():
    y = pd.Series([1.0, 4, 9, 16], range(2000, 2004), name="y")
    pd.testing.assert_series_equal(fracdiff(y, 1, window=2), y.diff())


@pytest.mark.parametrize("window", [0, 5, 2.5, True])
def test_bad_window_is_refused(window):
    with pytest.raises((ValueError, TypeError), match="window"):
        fracdiff([1, 2, 3, 4], 0.5, window=window)
