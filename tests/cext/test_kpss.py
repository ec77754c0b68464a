import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jkunit._cext.kpss import kpss_statistics
from tests.reference import stationarity as reference


@given(st.integers(4, 80), st.integers(1, 2), st.floats(0, 1), st.integers(0, 99))
def test_it_matches_its_twin_at_any_lag(length, powers, share, seed):
    rows = np.random.default_rng(seed).normal(size=(3, length)).cumsum(axis=1)
    lags = int(share * (length - 1))
    expected = [reference.kpss(row, powers, lags) for row in rows]
    np.testing.assert_allclose(kpss_statistics(rows, powers, lags), expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("length", "powers", "lags"),
    [(9, 0, 1), (9, 3, 1), (9, 1, -1), (9, 1, 9), (2, 1, 0)],
)
def test_it_checks_its_arguments(length, powers, lags):
    with pytest.raises(ValueError, match="powers must be"):
        kpss_statistics(np.ones((1, length)), powers, lags)
