"""The fractional filter and short-run kernels against their dense twins."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_hess3
from statsmodels.tsa.stattools import levinson_durbin_pacf

from jkunit._cext.fractional import (
    convolve_units,
    filter_weights,
    recursive_residuals,
    whiten_units,
)
from jkunit._cext.short_run import ShortRunLikelihood, lag_moments, lag_polynomial
from tests.reference import fractional_panel as twin

# Every remainder of the vector width, in no order.
LENGTHS = [5, 1, 16, 2, 3, 37, 4, 7, 7, 6]


def end_to_end(lengths):
    edges = np.cumsum([0, *lengths], dtype=np.intp)
    values = np.random.default_rng(0).standard_normal(edges[-1])
    return values, edges, np.split(values, edges[1:-1])


def filtered_terms(d, length, count):
    columns = np.vander(np.arange(length), count, increasing=True)
    return np.ascontiguousarray((twin.filter_matrix(d, length) @ columns).T)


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
@pytest.mark.parametrize("count", [1, 2])
def test_whitening(lags, keep, count):
    values, edges, series = end_to_end([n for n in LENGTHS if n >= count])
    polynomial, terms = twin.weights(0.6, lags), filtered_terms(0.6, 37, count)
    *sums, resid = whiten_units(values, edges, polynomial, terms, keep)
    expected = [twin.whiten(y, polynomial, terms) for y in series]
    assert_allclose(np.transpose(sums), [unit[:5] for unit in expected], atol=1e-12)
    kept = np.concatenate([unit[5] for unit in expected]) if keep else []
    assert_allclose(resid, kept, atol=1e-12)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("d", [-0.3, 1, 1.4])
def test_recursive_residuals(count, d):
    values, edges, series = end_to_end(LENGTHS)
    terms, scales = filtered_terms(d, 37, count), np.arange(1.0, 11)
    expected = [
        twin.recursive_residuals(y * (i + 1), terms) for i, y in enumerate(series)
    ]
    actual = recursive_residuals(values, edges, terms, scales)
    assert_allclose(actual, np.concatenate(expected), atol=1e-10)


@pytest.mark.parametrize("shape", [(0, 4), (3, 4), (1, 3)])
def test_terms_of_the_wrong_shape_are_refused(shape):
    values, edges, _ = end_to_end([4])
    with pytest.raises(ValueError, match="terms must"):
        whiten_units(values, edges, np.ones(2), np.ones(shape), False)
    with pytest.raises(ValueError, match="terms must"):
        recursive_residuals(values, edges, np.ones(shape), np.ones(1))
    with pytest.raises(ValueError, match="must"):
        lag_moments(values, edges, np.ones(shape), 1)
    with pytest.raises(ValueError, match="scales must"):
        recursive_residuals(values, edges, np.ones((1, 4)), np.ones(2))


def test_work_of_several_chunks():
    values, edges, series = end_to_end([500] * 150)
    polynomial, constant = twin.weights(0.6, 500), twin.weights(-0.4, 500)
    filtered = np.array(series) @ twin.lag_matrix(polynomial, 500).T
    resid = filtered - np.outer(filtered @ constant, constant) / (constant @ constant)
    actual = convolve_units(values, edges, polynomial)
    assert_allclose(actual, filtered.ravel(), atol=1e-12)
    squares, *_, actual = whiten_units(values, edges, polynomial, constant[None], True)
    assert_allclose(actual, resid.ravel(), atol=1e-12)
    assert_allclose(squares, np.sum(resid**2, axis=1))


@pytest.mark.parametrize("edges", [[0], [0, 3], [1, 4], [0, 2, 2, 4], [0, 5, 4]])
def test_edges_that_do_not_cover_the_values_are_refused(edges):
    with pytest.raises(ValueError, match="edges must"):
        convolve_units(np.ones(4), np.array(edges, np.intp), np.ones(2))


@pytest.mark.parametrize(("order", "lengths"), [(4, LENGTHS), (1, [3] * 4100)])
def test_lag_moments(order, lengths):
    values, edges, series = end_to_end(lengths)
    terms, expected = filtered_terms(0.6, max(lengths), 2), []
    for y in series:
        own, ones, trend = (twin.lags_of(x[: len(y)], order) for x in (y, *terms))
        pairs = [
            (own, own),
            (own, ones),
            (ones, ones),
            (own, trend),
            (ones, trend),
            (trend, trend),
        ]
        lower = np.tril_indices(order + 1)
        expected.append([(a @ b.T + b @ a.T)[lower] / 2 for a, b in pairs])
    expected = np.array(expected)
    assert_allclose(lag_moments(values, edges, terms, order), expected, atol=1e-11)
    assert_allclose(
        lag_moments(values, edges, terms[:1], order), expected[:, :3], atol=1e-11
    )


def test_lag_polynomial():
    partials = np.array([0.5, -0.3, 0.2, 0.7, -0.1])
    coefs = levinson_durbin_pacf(np.append(1.0, partials))[0]
    assert_allclose(lag_polynomial(partials), np.append(1.0, -coefs))


@pytest.mark.parametrize("variance", ["unit", "common"])
@pytest.mark.parametrize("count", [1, 2])
def test_short_run_likelihood_is_the_dense_one(variance, count):
    _, edges, series = end_to_end([19, 8, 14])
    filtered = np.concatenate([twin.filter_matrix(0.7, len(y)) @ y for y in series])
    moments = lag_moments(filtered, edges, filtered_terms(0.7, 19, count), 3)
    counts = np.diff(edges) - float(count)
    likelihood = ShortRunLikelihood(moments, counts, variance == "common")

    def dense(phi):
        return -2 * twin.log_likelihood(series, 0.7, phi, variance, None, count)

    best = -lag_polynomial(likelihood.best_partials(0.999))[1:]
    assert_allclose(best, minimize(dense, np.zeros(3)).x, atol=1e-5)
    phi = np.array([0.2, -0.1, 0.3])
    curvature = likelihood.curvature(np.append(1.0, -phi))
    assert_allclose(curvature, approx_hess3(phi, dense), atol=1e-4)


@pytest.mark.parametrize(
    ("edges", "length", "order"),
    [([0], 4, 1), ([0, 5], 5, 1), ([0, 5, 4], 5, 1), ([0, 4], 3, 1), ([0, 4], 4, -1)],
)
def test_lag_moments_checks_its_shapes(edges, length, order):
    with pytest.raises(ValueError, match="must"):
        lag_moments(np.ones(4), np.array(edges, np.intp), np.ones((1, length)), order)


@pytest.mark.parametrize("shape", [(5, 3, 3), (4, 4, 3), (4, 3, 4), (4, 3, 0)])
def test_short_run_likelihood_checks_its_shapes(shape):
    with pytest.raises(ValueError, match="must match"):
        ShortRunLikelihood(np.ones(shape), np.ones(4), False)
    with pytest.raises(ValueError, match="must match"):
        ShortRunLikelihood(np.ones((4, 3, 3)), np.ones(4), False).curvature(np.ones(3))
