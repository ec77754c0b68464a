"""The fractional filter and short-run kernels against their dense twins."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from jkunit._cext.fractional import convolve_units, filter_weights, whiten_units
from jkunit._cext.short_run import PolynomialLine, lag_moments
from tests.reference import fractional_panel as twin

# Every remainder of the vector width, in no order.
LENGTHS = [5, 1, 16, 2, 3, 37, 4, 7, 7, 6]


def end_to_end(lengths):
    edges = np.cumsum([0, *lengths], dtype=np.intp)
    values = np.random.default_rng(0).standard_normal(edges[-1])
    return values, edges, np.split(values, edges[1:-1])


@pytest.mark.parametrize("d", [-2, -1.3, -0.4, 0, 0.4, 1, 2.7, 3])
def test_weights_are_the_binomial_series(d):
    assert_allclose(filter_weights(d, 60), twin.weights(d, 60), rtol=1e-11)


@pytest.mark.parametrize("lags", [1, 2, 5, 37, 50])
def test_convolution(lags):
    values, edges, series = end_to_end(LENGTHS)
    polynomial = twin.weights(-0.7, lags)
    expected = [twin.lag_matrix(polynomial, len(y)) @ y for y in series]
    actual = convolve_units(values, edges, polynomial)
    assert_allclose(actual, np.concatenate(expected), atol=1e-13)


@pytest.mark.parametrize("keep", [True, False])
@pytest.mark.parametrize("lags", [1, 3, 37])
def test_whitening(lags, keep):
    values, edges, series = end_to_end(LENGTHS)
    polynomial, constant = twin.weights(0.6, lags), twin.weights(-0.4, 37)
    *sums, resid = whiten_units(values, edges, polynomial, constant, keep)
    expected = [twin.whiten(y, polynomial, constant) for y in series]
    assert_allclose(np.transpose(sums), [unit[:3] for unit in expected], atol=1e-12)
    kept = np.concatenate([unit[3] for unit in expected]) if keep else []
    assert_allclose(resid, kept, atol=1e-12)


def test_work_of_several_chunks():
    values, edges, series = end_to_end([500] * 150)
    polynomial, constant = twin.weights(0.6, 500), twin.weights(-0.4, 500)
    filtered = np.array(series) @ twin.lag_matrix(polynomial, 500).T
    resid = filtered - np.outer(filtered @ constant, constant) / (constant @ constant)
    actual = convolve_units(values, edges, polynomial)
    assert_allclose(actual, filtered.ravel(), atol=1e-12)
    squares, _, _, actual = whiten_units(values, edges, polynomial, constant, True)
    assert_allclose(actual, resid.ravel(), atol=1e-12)
    assert_allclose(squares, np.sum(resid**2, axis=1))


@pytest.mark.parametrize("edges", [[0], [0, 3], [1, 4], [0, 2, 2, 4], [0, 5, 4]])
def test_edges_that_do_not_cover_the_values_are_refused(edges):
    with pytest.raises(ValueError, match="edges must"):
        convolve_units(np.ones(4), np.array(edges, np.intp), np.ones(2))


@pytest.mark.parametrize(("order", "lengths"), [(4, LENGTHS), (1, [3] * 4100)])
def test_lag_moments(order, lengths):
    values, edges, series = end_to_end(lengths)
    constant = twin.weights(-0.4, max(lengths))
    expected = []
    for y in series:
        own, ones = twin.lags_of(y, order), twin.lags_of(constant[: len(y)], order)
        expected.append([own @ own.T, own @ ones.T, ones @ ones.T])
    assert_allclose(lag_moments(values, edges, constant, order), expected, atol=1e-12)


@pytest.mark.parametrize("variance", ["unit", "common"])
def test_polynomial_line_follows_the_likelihood(variance):
    _, edges, series = end_to_end([9, 5, 14])
    filtered = np.concatenate([twin.filter_matrix(0.7, len(y)) @ y for y in series])
    moments = lag_moments(filtered, edges, twin.weights(-0.3, 14), 2)
    origin, direction = np.array([1, -0.3, 0]), np.array([0, 0.3, -1])
    counts = np.diff(edges) - 1.0
    line = PolynomialLine(moments, origin, direction, counts, variance == "common")

    def dense(r):
        phi = -(origin + r * direction)[1:]
        return -2 * twin.log_likelihood(series, 0.7, phi, variance)

    assert_allclose(line.value(0.6) - line.value(-0.2), dense(0.6) - dense(-0.2))
    assert_allclose(line.slope(0.4), (dense(0.40001) - dense(0.39999)) / 2e-5, 1e-6)


@pytest.mark.parametrize(
    ("edges", "constant", "order"),
    [([0], 4, 1), ([0, 5], 5, 1), ([0, 5, 4], 5, 1), ([0, 4], 3, 1), ([0, 4], 4, -1)],
)
def test_lag_moments_checks_its_shapes(edges, constant, order):
    with pytest.raises(ValueError, match="must"):
        lag_moments(np.ones(4), np.array(edges, np.intp), np.ones(constant), order)


@pytest.mark.parametrize("sizes", [(3, 2, 4), (2, 3, 4), (2, 2, 5)])
def test_polynomial_line_checks_its_shapes(sizes):
    with pytest.raises(ValueError, match="must match"):
        PolynomialLine(np.ones((4, 3, 2, 2)), *map(np.ones, sizes), False)
