"""The statistics, long-run variances and limit distributions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import kstwobign

from jkunit import MeanShiftTest, long_run_variance
from jkunit.bootstrap.sieve import bias_matrix
from jkunit.breaks.mean_shift.distributions import (
    limit_distribution,
    unit_root_constant,
)
from jkunit.breaks.mean_shift.self_scaled import (
    bandwidth_share,
    fixed_b_wald_path,
    unit_root_ratio,
)
from jkunit.breaks.mean_shift.statistics import STATISTICS
from jkunit.tsa.long_run_variance import VARIANCES
from jkunit.tsa.segments import scan_breaks
from tests.breaks.mean_shift.series import ar1, nile_volume
from tests.reference import mean_shift as twin

pytestmark = pytest.mark.filterwarnings("ignore::jkunit.JkunitWarning")


# The first row is sctest(Fstats(Nile ~ 1), type=) of R's strucchange, for supF, aveF
# and expF. The others are from `statistics` in tests/reference/mean_shift.py.
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"lrv": "iid"}, [75.9297694275, 21.2146667780, 33.7589749564]),
        ({"lags": (0, 5), "ic": "bic"}, [74.1299959465, 11.3630457597, 32.8665613649]),
        ({}, [46.9542158447, 7.6570909427, 19.3996962820]),
        ({"lrv": "ar", "lags": 1}, [55.4286267957, 11.5851192604, 23.8363853393]),
    ],
)
def test_nile_statistics(options, expected):
    model = MeanShiftTest(nile_volume())
    names = "sup_wald", "mean_wald", "exp_wald"
    assert_allclose([model.fit(name, **options).stat for name in names], expected, 1e-9)


def test_nile_kernel_variance_equals_that_of_sandwich_in_r():
    # 100 * lrvar(Nile, prewhite=FALSE, adjust=FALSE)
    assert_allclose(long_run_variance(nile_volume(), "kernel"), 95858.249666, 1e-9)


@pytest.mark.parametrize("lrv", VARIANCES)
@pytest.mark.parametrize("shift", [0.5, 1e8])
def test_statistics_equal_their_formulas(lrv, shift):
    y = ar1(60, shift=shift)
    for name, expected in twin.statistics(y, 9, lrv=lrv).items():
        assert_allclose(MeanShiftTest(y).fit(name, lrv=lrv).stat, expected, rtol=1e-8)


@pytest.mark.parametrize("shift", [0, 3, 1e8])
def test_self_scaled_statistics_equal_their_formulas(shift):
    y = ar1(70, shift=shift)
    path = MeanShiftTest(y).fit("self_normalized").path
    assert_allclose(path, twin.self_normalized_path(y, 10), rtol=1e-7)
    scan = scan_breaks(y[None], 10)
    wald = twin.fixed_b_wald_path(y, 10, 0.06)
    assert_allclose(fixed_b_wald_path(scan, 0.06)[0], wald, rtol=1e-7)
    assert_allclose(unit_root_ratio(scan), twin.unit_root_ratio(y, 10), rtol=1e-7)


@pytest.mark.parametrize(("rho", "share"), [(0, 0.02), (0.9, 0.1), (0.999, 0.2)])
def test_fixed_b_bandwidth_widens_with_persistence(rho, share):
    assert bandwidth_share(rho ** np.arange(250.0)) == share


@pytest.mark.parametrize("n_breaks", [0, 1, 3])
@pytest.mark.parametrize("order", range(1, 9))
def test_bias_terms_equal_the_papers_construction(order, n_breaks):
    expected = np.column_stack(twin.bias_terms(order, n_breaks))
    assert_array_equal(bias_matrix(order, n_breaks), expected)


def test_bias_terms_equal_the_papers_table():
    # Yamazaki and Kurozumi (2014), Table 1, p = 3.
    assert_array_equal(bias_matrix(3, 1), [[2, 1, 0, 3], [3, -2, 5, 2], [2, 0, 0, 6]])


@given(
    statistic=st.sampled_from(list(STATISTICS)),
    lrv=st.sampled_from(list(VARIANCES)),
    seed=st.integers(0, 1000),
    scale=st.sampled_from([-1, 3.7, 1e-100, 1e100]),
    level=st.sampled_from([0, -5, 1e6]),
)
def test_units_do_not_matter(statistic, lrv, seed, scale, level):
    y = ar1(80, seed=seed, shift=1)
    options = {"lrv": lrv, "reps": 39}
    plain = MeanShiftTest(y).fit(statistic, **options)
    moved = MeanShiftTest((y + level) * scale).fit(statistic, **options)
    assert_allclose(moved.stat, plain.stat, rtol=1e-6)
    assert_allclose(moved.bse, plain.bse * abs(scale), rtol=1e-6)
    assert moved.pvalue == plain.pvalue
    assert moved.break_conf_int() == plain.break_conf_int()


# 5% values for 15% trimming, from Bai and Perron (2003) for sup-Wald, Andrews
# and Ploberger (1994), Kwiatkowski et al. (1992) for LM, Elliott and Müller (2006), and
# Shao and Zhang (2010). CUSUM's is just under Kolmogorov's 1.358, for want of the ends.
@pytest.mark.parametrize(
    ("statistic", "published"),
    [
        ("sup_wald", 8.58),
        ("mean_wald", 2.88),
        ("exp_wald", 2.06),
        ("cusum", 1.34),
        ("lm", 0.461),
        ("qll", -8.36),
        ("self_normalized", 40.1),
    ],
)
def test_limit_critical_values(statistic, published):
    results = MeanShiftTest(ar1(100)).fit(statistic, pvalue="asymptotic")
    # The published values are simulated too, from some 10,000 draws.
    assert_allclose(results.critical_values["5%"], published, rtol=0.03)


# Sayginsoy and Vogelsang (2011): Daniell kernel, 10% trimming, 5% level.
@pytest.mark.parametrize(
    ("share", "critical", "constant"),
    [(0.02, 10.54, 2.82), (0.06, 14.41, 1.56), (0.2, 52.57, 0.69)],
)
def test_fixed_b_constants(share, critical, constant):
    limit = limit_distribution(f"fixed_b_{share}", 0.1, "upper")
    ours = limit.critical_value(0.05), unit_root_constant(share, 0.1)
    assert_allclose(ours, [critical, constant], rtol=0.03)


def test_limits_rise_to_those_of_continuous_time_in_a_long_series():
    # 8.77 is simulated on 10,000 steps, where the package's table has 1,000.
    wald = MeanShiftTest(ar1(10_000)).fit(pvalue="asymptotic")
    assert_allclose(wald.critical_values["5%"], 8.77, rtol=0.01)
    cusum = MeanShiftTest(ar1(100_000), trim=0.05).fit("cusum", pvalue="asymptotic")
    assert_allclose(cusum.critical_values["5%"], kstwobign.isf(0.05), rtol=0.005)


def test_more_trimming_lowers_the_critical_value():
    y = ar1(200)
    values = [
        MeanShiftTest(y, trim=trim).fit(pvalue="asymptotic").critical_values["5%"]
        for trim in (0.05, 0.06, 0.15, 0.333, 0.45)
    ]
    assert (np.diff(values) < 0).all()


@pytest.mark.parametrize("method", VARIANCES)
def test_long_run_variance_equals_that_of_a_fit(method):
    y = nile_volume()
    expected = 1 / twin.precision(y.to_numpy(), [28], method)
    assert_allclose(long_run_variance(y, method, breaks=[28]), expected, rtol=1e-9)
    assert_allclose(MeanShiftTest(y).fit(lrv=method).long_run_variance, expected, 1e-9)


@pytest.mark.parametrize("method", ["bias_corrected", "ar", "kernel"])
def test_long_run_variance_is_consistent(method):
    assert_allclose(long_run_variance(ar1(200_000), method), 4, rtol=0.06)


def test_long_scan_equals_direct_fits():
    y = ar1(300_000, shift=0.05)
    results = MeanShiftTest(y).fit()
    assert_allclose(results.stat, results.path.max(), rtol=1e-10)
    for count in (45_000, 123_457, 255_000):
        gain = twin.squares(y) - twin.squares(y, [count])
        expected = gain / long_run_variance(y, breaks=[count])
        assert_allclose(results.path[count - 45_000], expected, rtol=1e-8)
