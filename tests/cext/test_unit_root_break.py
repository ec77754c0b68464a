import numpy as np
import pytest
from numpy.testing import assert_allclose

from jkunit._cext.broken_trend import detrend
from jkunit._cext.zivot_andrews import t_statistics
from jkunit.unitroot.with_break.detrending import DATE, BrokenTrend
from tests.reference import unit_root_break as reference
from tests.samples import autoregression

SHAPES = [("c", "level"), ("ct", "level"), ("ct", "slope"), ("ct", "both")]


def rows(n):
    """Seven, so that the last group of lanes is not full."""
    roots = (0.0, 0.3, 0.6, 0.8, 0.9, 1.0, 1.0)
    series = [autoregression(n, root, seed) for seed, root in enumerate(roots)]
    series[1][n // 2] -= 30  # a spike
    return np.array(series) + np.outer(np.arange(7), np.arange(n) >= n // 3)


@pytest.mark.parametrize("n", [20, 61])
@pytest.mark.parametrize(("trend", "shift"), SHAPES)
def test_detrending_equals_a_regression_at_each_date(trend, shift, n):
    shape, series = BrokenTrend(trend, shift, n, 3, n - 3), rows(n)
    for y, residuals, fit in zip(series, *shape.detrend(series), strict=True):
        date, params, expected = reference.fit_trend(y, trend, shift, range(3, n - 2))
        assert fit[DATE] == date
        assert_allclose(fit[:DATE][shape.used], params, atol=1e-9)
        assert_allclose(residuals, expected, atol=1e-9)


@pytest.mark.parametrize("n", [40, 41])
@pytest.mark.parametrize("shift", ["level", "slope", "both"])
def test_zivot_andrews_equals_a_regression_at_each_date(shift, n):
    series, orders = rows(n), np.array([0, 3, 1, 6, 2, 0, 4], np.intp)
    ramp = shift != "level"
    paths = t_statistics(series, orders, 3, n - 3, shift != "slope", ramp)
    for y, order, path in zip(series, orders, paths, strict=True):
        expected = [
            reference.zivot_andrews(y, shift, date, order)
            if date > order + 1 + ramp
            else np.inf
            for date in range(3, n - 2)
        ]
        assert_allclose(path, expected, atol=1e-9)


def test_shapes_are_checked():
    series, orders = rows(30), np.zeros(7, np.intp)
    tables = np.ones(1), np.ones((1, 30, 2)), np.ones((1, 2, 2)), np.ones((1, 9, 4, 2))
    with pytest.raises(ValueError, match="for this length"):
        detrend(rows(31), 5, *tables)
    with pytest.raises(ValueError, match="inside the series"):
        detrend(series, 25, *tables)
    with pytest.raises(ValueError, match="needs an order"):
        t_statistics(series, orders[:3], 5, 25, True, True)
    with pytest.raises(ValueError, match="inside the series"):
        t_statistics(series, orders, 5, 30, True, True)
    with pytest.raises(ValueError, match="lags fit it"):
        t_statistics(series, orders + 12, 5, 25, True, True)
