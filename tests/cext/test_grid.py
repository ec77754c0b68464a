import numpy as np
import pytest
from numpy.testing import assert_allclose

from jkunit._cext.grid import level_t_statistics
from jkunit.bootstrap.replications import random_bits
from jkunit.tsa.lag_regression import slopes_of
from tests.reference import autoregression as plain


@pytest.mark.parametrize("rows", [40, 57])
@pytest.mark.parametrize("slopes", [[0.0], [-0.4, 0.2], [0.01, 0.3, -0.2, 0.1]])
@pytest.mark.parametrize("others", [0, 1, 3])
def test_replications_equal_the_twin(rows, slopes, others):
    rng = np.random.default_rng(0)
    slopes, start = np.array(slopes), rng.normal(size=len(slopes))
    basis = np.linalg.qr(rng.normal(size=(rows, 3)))[0][:, :others]
    drive, residuals = basis @ np.ones(others), rng.normal(size=rows)
    bits = random_bits(rng, 16, rows)
    expected = []
    for signs in plain.signs_of(bits):
        y = plain.path(slopes, start, drive + signs * residuals)
        _, lagged, response = plain.design(y, len(slopes) - 1, 0)
        expected.append(plain.level_t(basis, lagged, response, slopes[0]))
    found = level_t_statistics(slopes, start, drive, residuals, basis.T.copy(), bits)
    assert_allclose(found, expected, atol=1e-9)


@pytest.mark.parametrize("short", range(6))
def test_arguments_of_the_wrong_shape_are_refused(short):
    bits = random_bits(np.random.default_rng(0), 8, 30)
    arguments = [*np.zeros((2, 2)), *np.ones((2, 30)), np.eye(1, 30), bits]
    arguments[short] = arguments[short][..., 1:].copy()
    with pytest.raises(ValueError, match=r"start needs|must match"):
        level_t_statistics(*arguments)


@pytest.mark.parametrize("lags", [(1, 4), (4,), (2, 3, 7)])
def test_a_list_of_lags_equals_the_twin(lags):
    rng, rows, longest = np.random.default_rng(1), 45, max(lags)
    coefficients = np.zeros(longest)
    coefficients[np.array(lags) - 1] = 0.9 / len(lags)
    slopes, start = slopes_of(coefficients), rng.standard_normal(longest)
    drive, residuals = rng.standard_normal((2, rows))
    bits = random_bits(rng, 8, rows)
    others = np.ones(rows + longest)
    others = np.column_stack([others, np.append(np.zeros(longest), drive)])
    basis = np.linalg.qr(others[longest:])[0].T.copy()
    paths = (
        plain.path(slopes, start, drive + s * residuals) for s in plain.signs_of(bits)
    )
    expected = [plain.sum_t(y, lags, others, 0.9) for y in paths]
    found = level_t_statistics(slopes, start, drive, residuals, basis, bits, lags)
    assert_allclose(found, expected, atol=1e-9)
    with pytest.raises(ValueError, match="lags must ascend"):
        level_t_statistics(slopes, start, drive, residuals, basis, bits, (1, 99))
