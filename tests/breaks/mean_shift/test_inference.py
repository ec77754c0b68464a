"""P-values, intervals and warnings of the test for one break."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.datasets import macrodata

from jkunit import JkunitWarning, MeanShiftTest
from jkunit.bootstrap.sieve import stationary_sieve
from jkunit.breaks.mean_shift.statistics import STATISTICS
from jkunit.tsa.long_run_variance import VARIANCES, LagRule
from jkunit.tsa.segments import fit_regimes
from tests.breaks.mean_shift.series import ar1, nile_volume
from tests.reference import mean_shift as twin

quiet = pytest.mark.filterwarnings("ignore::jkunit.JkunitWarning")


@quiet
@pytest.mark.parametrize(
    "pvalue", ["wild", "bootstrap", "bootstrap_null", "asymptotic"]
)
@pytest.mark.parametrize("statistic", STATISTICS)
def test_pvalue_and_critical_values_agree(statistic, pvalue):
    sign, verdicts = -1 if statistic == "qll" else 1, set()
    for shift in np.linspace(0, 3, 10):
        y = ar1(100, 0.2, shift=shift)
        results = MeanShiftTest(y).fit(statistic, pvalue=pvalue, reps=99)
        for level, critical in results.critical_values.items():
            rejects = results.pvalue <= int(level[:-1]) / 100
            assert rejects == (sign * results.stat > sign * critical)
            verdicts.add(rejects)
    assert verdicts == {True, False}


def test_seed_alone_settles_the_draws(monkeypatch):
    model = MeanShiftTest(ar1(600))

    def critical(threads, rng):
        monkeypatch.setenv("JKUNIT_NUM_THREADS", threads)
        return model.fit(rng=rng).critical_values

    assert critical("1", 0) == critical("3", 0) != critical("1", 1)


def test_nothing_is_simulated_until_it_is_needed(monkeypatch):
    monkeypatch.setattr("jkunit.breaks.mean_shift.results.bootstrap_statistic", None)
    results = MeanShiftTest(nile_volume()).fit()
    row = results._row(False)
    assert np.isnan(row["pvalue"])
    assert row["break_date"] == 1898
    assert "1898" in repr(results)
    with pytest.raises(TypeError):
        results.summary()


@pytest.mark.parametrize("length", [5000, 60_000])
def test_long_series_keep_their_changes_in_variance(length):
    y = ar1(length)
    steady = MeanShiftTest(y).fit(reps=399).critical_values["10%"]
    y[-length // 5 :] *= 3
    changing = MeanShiftTest(y).fit(reps=399).critical_values["10%"]
    # Bai and Perron (2003) tabulate 7.04. In the last fifth, the statistic's variance
    # is 2.9 times that under a constant variance, and chi-square(1) has 2.71 at 10%.
    assert_allclose(steady, 7.04, rtol=0.15)
    assert changing > 1.3 * steady


@quiet
@pytest.mark.parametrize("method", ["fit", "fit_breaks"])
def test_a_fall_in_volatility_is_no_break(method):
    def finds(seed, pvalue):
        model = MeanShiftTest(ar1(100, 0, seed) * np.repeat([3, 1], [30, 70]))
        results = getattr(model, method)(pvalue=pvalue, reps=39, rng=seed)
        return results.pvalue <= 0.05 if method == "fit" else results.n_breaks > 0

    # 0.11 is four standard errors above the nominal level.
    assert np.mean([finds(seed, "auto") for seed in range(250)]) < 0.11
    assert np.mean([finds(seed, "bootstrap") for seed in range(250)]) > 0.11


@pytest.mark.parametrize("statistic", STATISTICS)
def test_a_count_trims_as_its_share_does(statistic):
    y = ar1(80, shift=1)
    count, share = (MeanShiftTest(y, trim=x).fit(statistic, reps=39) for x in (8, 0.1))
    assert count.to_series().equals(share.to_series())
    assert "8 rows at each end" in str(count.summary())


def test_sieve_removes_the_bias_of_its_coefficients():
    y = ar1(90, 0.6, shift=1)
    sieve = stationary_sieve(
        fit_regimes(y[None], np.array([[36]], np.intp)), LagRule(3, 3)
    )
    _, phi, errors = twin.regress_on_lags(twin.residuals(y, [36]), 3, 3)
    k, b = twin.bias_terms(3, 1)
    assert_allclose(sieve.coefficients, phi + (k + b @ phi) / 87)
    assert_allclose(sieve.innovations * sieve.scale, errors - errors.mean())


def test_sieve_is_stationary_for_an_explosive_series():
    sieve = stationary_sieve(fit_regimes(ar1(60, 1.05)[None]), LagRule())
    assert 0.98 < np.abs(np.roots([1, *-sieve.coefficients])).max() < 0.99


@quiet
def test_default_holds_its_size_where_ignoring_correlation_does_not():
    models = [MeanShiftTest(ar1(100, 0.7, seed)) for seed in range(400)]
    default = [m.fit(reps=99, rng=i).pvalue <= 0.05 for i, m in enumerate(models)]
    naive = [m.fit(lrv="iid", pvalue="asymptotic").pvalue <= 0.05 for m in models]
    assert 0.02 < np.mean(default) < 0.1
    assert np.mean(naive) > 0.5


@quiet
@pytest.mark.parametrize("shift", [30, 1e3, 1e6, 1e12])
def test_huge_shifts_are_always_found(shift):
    for seed in range(10):
        results = MeanShiftTest(ar1(100, 0.8, seed, shift)).fit(reps=99)
        assert results.pvalue <= (0.05 if shift == 30 else 0.01)
        assert results.break_index == 40


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.5])
def test_date_interval_inverts_the_likelihood_ratio(alpha):
    y = ar1(120, 0.3, shift=1.5)
    results, gains = MeanShiftTest(y).fit(), twin.gains(y, 18)
    ratios = (gains.max() - gains) / results.long_run_variance
    kept = 17 + np.flatnonzero(ratios <= -2 * np.log(1 - np.sqrt(1 - alpha)))
    assert results.break_conf_int(alpha) == (kept[0], kept[-1])


@pytest.mark.parametrize("statistic", ["sup_wald", "lm"])
def test_shift_is_judged_by_the_test_and_not_by_the_normal(statistic):
    model = MeanShiftTest(ar1(150, shift=0.5))
    results = model.fit(statistic, reps=199)
    assert results.pvalues[1] == results.pvalue
    multiplier = np.sqrt(model.fit(reps=199).critical_values["5%"])
    assert_allclose(np.diff(results.conf_int())[:, 0], 2 * multiplier * results.bse)
    assert "unreliable" in str(results.t_test("shift = 0"))


@pytest.mark.parametrize("lrv", VARIANCES)
@pytest.mark.parametrize("statistic", ["sup_wald", "exp_wald", "self_normalized"])
def test_noiseless_step_is_a_break(statistic, lrv):
    y = np.repeat([0.1, 0.7], [23, 37])
    results = MeanShiftTest(y).fit(statistic, lrv=lrv, reps=99)
    assert np.isfinite(results.stat)
    assert (results.break_index, results.pvalue) == (23, 0.01)


def test_trends_and_walks_warn_once_and_in_the_summary():
    gdp = np.log(macrodata.load_pandas().data["realgdp"])
    for y in (gdp, ar1(200, 0) + np.linspace(0, 5, 200), ar1(1000, 1.0)):
        with pytest.warns(JkunitWarning, match="ADFJackknife") as caught:
            results = MeanShiftTest(y).fit(reps=19)
        assert [warning.filename for warning in caught] == [__file__]
        assert "Caution" in str(results.summary())


@pytest.mark.parametrize(
    ("rho", "shift", "least", "most"),
    [(1, 0, 60, 100), (0.8, 0, 0, 2), (0.5, 0, 0, 3), (0.5, 2, 0, 3), (0.5, 1e6, 0, 0)],
)
def test_how_many_series_in_a_hundred_warn(rho, shift, least, most):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for seed in range(100):
            MeanShiftTest(ar1(200, rho, seed, shift)).fit()
    assert least <= len(caught) <= most
