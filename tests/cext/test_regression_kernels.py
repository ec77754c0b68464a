"""The kernels of RegressionBreakTest against their twin, in every lane."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from jkunit._cext.regression_dates import least_squares_dates, spanned_terms
from jkunit._cext.regression_paths import add_own_lags
from jkunit._cext.regression_scan import fit_at_dates, scan_dates
from tests.reference import regression_breaks as twin

LENGTH, HELD_BACK, ROWS = 30, 2, 5
NO_DATES, NO_FILTER = (
    np.empty((1, 0), np.intp),
    (np.empty((1, 0)), np.zeros(1, np.intp)),
)


@st.composite
def regressions(draw):
    generator = np.random.default_rng(draw(st.integers(0, 999)))
    lags = np.array(draw(st.permutations([0, 0, 0, 1, 2])), np.intp)
    lags = lags[: draw(st.integers(1, 5))]
    breaking = draw(st.integers(1, min(4, len(lags))))
    series = generator.normal(size=(ROWS, HELD_BACK + LENGTH))
    return series, generator.normal(size=(len(lags), LENGTH)), lags, breaking


def spelt_out(series, design, lags, breaking):
    own = [series[HELD_BACK - lag :][:LENGTH] for lag in lags]
    terms = np.where(lags > 0, np.transpose(own), design.T)
    return series[HELD_BACK:], terms[:, :breaking], terms[:, breaking:]


def filters_up_to(highest):
    orders = np.arange(ROWS) % (highest + 1)
    values = np.random.default_rng(highest).uniform(-0.5, 0.5, (ROWS, highest))
    return values * (np.arange(highest) < orders[:, None]), orders


@given(regressions(), st.integers(0, 3), st.integers(0, 2))
def test_fits_at_given_dates(regression, highest, breaks):
    series, *terms = regression
    dates = (np.array([10, 19]) + np.arange(ROWS)[:, None])[:, :breaks]
    filters, orders = filters_up_to(highest)
    residuals, slopes = fit_at_dates(*regression, dates, filters, orders)
    for row, order in enumerate(orders):
        expected = twin.fit(
            *spelt_out(series[row], *terms), dates[row], filters[row, :order]
        )
        assert_allclose(residuals[row], [*[0] * order, *expected[0]], atol=1e-10)
        assert_allclose(slopes[row], expected[1][(breaks + 1) * terms[2] :], atol=1e-10)


@settings(max_examples=15)
@given(regressions(), st.integers(0, 3), st.integers(0, 1), st.sampled_from([0, 1e-9]))
def test_the_scan_for_one_more_break(regression, highest, held, doubt):
    series, *terms = regression
    dates, (filters, orders) = np.full((ROWS, held), 9), filters_up_to(highest)
    before, gains = scan_dates(*regression, dates, filters, orders, 15, 24, doubt)
    for row, order in enumerate(orders):
        data, phi = spelt_out(series[row], *terms), filters[row, :order]
        after = [twin.ssr(*data, [*dates[row], k], phi) for k in range(15, 25)]
        assert_allclose(before[row], twin.ssr(*data, dates[row], phi))
        assert_allclose(before[row] - gains[row], after)


def test_a_break_that_a_fixed_term_spans_gains_nothing_or_is_doubted():
    series = np.random.default_rng(0).normal(size=(1, LENGTH))
    design = np.array([np.ones(LENGTH), np.arange(LENGTH) >= 12])
    arguments = series, design, np.zeros(2, np.intp), 1, NO_DATES, *NO_FILTER, 11, 13
    assert (scan_dates(*arguments, 0)[1][0] > 1e-9).tolist() == [True, False, True]
    assert np.isnan(scan_dates(*arguments, 1e-6)[1][0]).tolist() == [False, True, False]


@settings(max_examples=10)
@given(regressions())
def test_the_programme_finds_the_best_dates(regression):
    series, *terms = regression
    slopes = np.random.default_rng(0).normal(size=(ROWS, len(terms[1]) - terms[2]))
    dates = least_squares_dates(*regression, slopes, 7, 3)
    for row in range(ROWS):
        y, breaking, fixed = spelt_out(series[row], *terms)
        for m in range(3):
            best = twin.best_dates(
                y - fixed @ slopes[row], breaking, fixed[:, :0], 7, m + 1
            )
            assert dates[row, m, : m + 1].tolist() == best


def test_the_programme_bears_a_term_that_is_often_zero():
    generator = np.random.default_rng(1)
    design = np.array([np.arange(LENGTH) % 4 == 0, np.ones(LENGTH)])
    series, lags = generator.normal(size=(ROWS, LENGTH)), np.zeros(2, np.intp)
    dates = least_squares_dates(series, design, lags, 2, np.empty((ROWS, 0)), 6, 2)
    for y, found in zip(series, dates[:, 1], strict=True):
        assert found.tolist() == twin.best_dates(y, design.T, design.T[:, :0], 6, 2)


def test_spanned_terms_are_found_in_each_stretch():
    terms = np.random.default_rng(0).normal(size=(3, 40))
    terms[2, 10:20] = 0.1 * terms[0, 10:20] - terms[1, 10:20]
    terms[0, 30:] = 0
    starts = np.array([0, 9, 10, 12, 13, 29, 32], np.intp)
    assert spanned_terms(terms, starts, 8).tolist() == [-1, -1, 2, 2, -1, -1, 0]


def test_own_lags_are_added():
    generator, lags = np.random.default_rng(0), np.array([1, 3], np.intp)
    values, slopes = generator.normal(size=(ROWS, 20)), generator.normal(size=(16, 2))
    expected = [twin.add_own_lags(row, lags, slopes) for row in values]
    add_own_lags(values, lags, slopes)
    assert_allclose(values, expected)


ONES, LAGS = np.ones((1, 20)), np.zeros(1, np.intp)


@pytest.mark.parametrize(
    "call",
    [
        lambda: fit_at_dates(ONES, ONES, LAGS + 1, 1, NO_DATES, *NO_FILTER),
        lambda: fit_at_dates(ONES, ONES, LAGS, 2, NO_DATES, *NO_FILTER),
        lambda: fit_at_dates(
            np.ones((2, 20)), ONES, LAGS, 1, np.ones((3, 1)), *NO_FILTER
        ),
        lambda: scan_dates(ONES, ONES, LAGS, 1, NO_DATES, *NO_FILTER, 5, 20, 0),
        lambda: least_squares_dates(ONES, ONES, LAGS, 1, np.empty((1, 0)), 5, 4),
        lambda: least_squares_dates(ONES, ONES, LAGS, 1, np.empty((1, 1)), 5, 2),
        lambda: spanned_terms(ONES, LAGS + 15, 6),
        lambda: add_own_lags(ONES.copy(), LAGS + 3, np.ones((18, 1))),
    ],
)
def test_shapes_are_checked(call):
    with pytest.raises(ValueError, match=r"do not|no candidate"):
        call()
