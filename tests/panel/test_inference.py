"""Intervals and tests: against dense twins, each other, and simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx  # noqa: PT013
from scipy import stats
from scipy.optimize import minimize_scalar

from jkunit import FractionalPanel, JkunitWarning, fracdiff
from tests.panel import panels
from tests.reference import fractional_panel as twin

CRITICAL = stats.chi2.ppf(0.95, 1)


@pytest.mark.parametrize("variance", ["unit", "common"])
def test_profile_inference_is_the_dense_likelihood_ratio(variance):
    table = panels.wide()
    results = FractionalPanel(table).fit(variance=variance, cov_type="nonrobust")

    def ratio(d):
        return 2 * (results.llf - twin.log_likelihood(table.T, d, (), variance))

    assert [*map(ratio, results.conf_int()[0])] == approx([CRITICAL] * 2)
    assert results.test_d(0.3).stat == approx(ratio(0.3) ** 0.5)
    assert results.test_d(1.3).stat == approx(-(ratio(1.3) ** 0.5))
    assert results.test_d().pvalue == approx(stats.chi2.sf(ratio(1), 1))
    assert results.pvalues[0] == results.test_d(0).pvalue
    curvature = (ratio(results.d + 1e-3) + ratio(results.d - 1e-3)) / 2e-6
    assert results.bse[0] == approx(curvature**-0.5, rel=1e-4)


@pytest.mark.filterwarnings("ignore:.*drift")
@pytest.mark.parametrize(
    ("model", "fit"),
    [
        ({}, {}),
        ({}, {"cov_type": "cluster"}),
        ({}, {"cov_type": "cluster", "variance": "common"}),
        ({"time_effects": True}, {}),
        ({"ar": 1}, {"bounds": (0.3, 2)}),
    ],
)
@pytest.mark.parametrize("alpha", [0.01, 0.2])
def test_interval_inverts_the_test(model, fit, alpha):
    results = FractionalPanel(panels.wide(30, phi=-0.3), **model).fit(**fit)
    lower, upper = results.conf_int(alpha)[0]
    assert results.test_d(lower).pvalue == approx(alpha, rel=1e-4)
    assert results.test_d(lower, "greater").pvalue == approx(alpha / 2, rel=1e-4)
    assert results.test_d(upper, "less").pvalue == approx(alpha / 2, rel=1e-4)


def test_clustered_score():
    table = panels.wide()
    slopes = np.array(
        [
            twin.log_likelihood([y], 0.50001) - twin.log_likelihood([y], 0.49999)
            for y in table.T
        ]
    )
    test = FractionalPanel(table).fit(cov_type="cluster").test_d(0.5)
    assert test.stat == approx(slopes.sum() / np.linalg.norm(slopes), rel=1e-6)


def test_wald_inference_is_the_papers():
    results = FractionalPanel(panels.wide(20, 10, d=1.1)).fit("fixed_effects")
    error = (200 * np.sum(np.arange(1.0, 11) ** -2)) ** -0.5
    assert_allclose(results.conf_int()[0], stats.norm.interval(0.95, results.d, error))
    assert results.test_d(1).stat == approx((results.d_uncorrected - 1) / error)
    bias = -0.0664  # Robinson and Velasco (2013), Table 1, at T = 10 and d = 0.6
    expected = (results.d_uncorrected - bias - 0.6) / error
    assert results.test_d(0.6).stat == approx(expected, abs=2e-3)
    with pytest.raises(ValueError, match="no likelihood to profile"):
        results.conf_int(method="profile")


def test_autoregressive_coefficient_has_its_profile_interval():
    table = panels.wide(10, 20, phi=-0.4)
    results = FractionalPanel(table, ar=1).fit(bounds=(0.3, 2))

    def ratio(phi):
        profile = minimize_scalar(
            lambda d: -twin.log_likelihood(table.T, d, [phi]), bounds=(0.3, 2)
        )
        return 2 * (results.llf + profile.fun)

    assert [*map(ratio, results.conf_int()[1])] == approx([CRITICAL] * 2, rel=0.03)
    assert stats.chi2.isf(results.pvalues[1], 1) == approx(ratio(0), rel=0.03)
    wald = stats.norm.interval(0.95, results.params[1], results.bse[1])
    assert_allclose(results.conf_int(method="wald")[1], wald)


def test_confidence_set_in_two_pieces_warns_and_is_spanned():
    """At d = 1 with no dynamics, d = 0 with a root near one fits as well."""
    results = FractionalPanel(panels.wide(30, 20, d=1.0), ar=1).fit()
    with pytest.warns(JkunitWarning, match="in two pieces") as caught:
        lower, upper = results.conf_int()[0]
    assert caught[0].filename == __file__
    assert lower < 0.2 < 0.9 < upper
    (first, *inner), (*more, last) = results.confidence_set()
    assert (first, last) == (lower, upper)
    assert [results.test_d(end).pvalue for end in inner + more] == approx([0.05] * 2)
    assert results.test_d(0.5).pvalue < 0.05
    assert "in two pieces" in str(results.summary())


@pytest.mark.filterwarnings("ignore::jkunit.JkunitWarning")
@pytest.mark.parametrize(
    ("shape", "variance", "d"), [((4, 1), "unit", 1.5), ((3, 2), "common", 0.3)]
)
def test_tiny_sample_has_uniform_pvalues(shape, variance, d):
    rng, pvalues = np.random.default_rng(0), []
    for _ in range(600):
        y = fracdiff(rng.standard_normal(shape), -d)
        results = FractionalPanel(y).fit(variance=variance)
        pvalues.append(
            [results.test_d(d, side).pvalue for side in ("two-sided", "less")]
        )
    for column in np.transpose(pvalues):
        assert stats.kstest(column, "uniform").pvalue > 0.001


def test_tiny_sample_interval_inverts_the_simulated_test():
    results = FractionalPanel(panels.wide(1, 20, d=1.2)).fit()
    lower, upper = results.conf_int()[0]
    for end, outward in [(lower, -1e-6), (upper, 1e-6)]:
        assert results.test_d(end + outward).pvalue <= 0.05
        assert results.test_d(end - outward).pvalue > 0.05
    assert results.test_d(-4).pvalue == 1 / 4000
    assert results.conf_int(1e-6).tolist() == [[-0.4, 3.0]]
    assert "3,999 simulated" in " ".join(str(results.summary()).split())


@pytest.mark.filterwarnings("ignore:.*drift")
@pytest.mark.parametrize(
    ("options", "spread"), [({}, 1.0), ({"time_effects": True}, 0.8)]
)
def test_statistic_is_standard_normal_under_unequal_variances(options, spread):
    rng, statistics = np.random.default_rng(0), []
    for _ in range(400):
        errors = rng.standard_normal((11, 12)) * rng.lognormal(0, spread, 12)
        results = FractionalPanel(fracdiff(errors, -1), **options).fit()
        statistics.append(results.test_d(1).stat)
    assert np.mean(np.square(statistics)) == approx(1, abs=3 * (2 / 400) ** 0.5)


def test_regressor_is_clustered_by_unit():
    frame = panels.long(units=60)
    results = panels.model(frame, "y ~ x").fit()
    precision = np.linalg.inv(twin.difference_covariance(13, results.d))
    y, x = (np.diff(panels.by_unit(frame, column)) for column in "yx")
    scores = np.sum(x @ precision * (y - results.params["x"] * x), axis=1)
    error = np.linalg.norm(scores) / np.sum(x @ precision * x) * (60 / 59) ** 0.5
    assert results.bse["x"] == approx(error)
    interval = stats.t.interval(0.95, 59, results.params["x"], error)
    assert_allclose(results.conf_int().loc["x"], interval)
    assert results.t_test("x = 0").pvalue == approx(results.pvalues["x"])


def test_serial_correlation_is_found_only_where_it_is_left():
    def pvalue(phi, ar):
        model = FractionalPanel(panels.wide(2000, 8, d=0.6, phi=phi), ar=ar)
        return model.fit().test_serial_correlation().pvalue

    assert pvalue(-0.4, 0) < 1e-6
    assert min(pvalue(0.0, 0), pvalue(-0.4, 1)) > 0.01
    with pytest.raises(ValueError, match="at least 4 observations"):
        FractionalPanel(panels.wide(50, 2, d=1)).fit().test_serial_correlation()
