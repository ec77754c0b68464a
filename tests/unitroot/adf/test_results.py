import numpy as np
import pytest
from statsmodels.tsa.adfvalues import mackinnoncrit

from jkunit import ADFJackknife
from jkunit.bootstrap.sieve import unit_root_sieve
from jkunit.tsa.roots import largest_root
from jkunit.tsa.terms import Terms
from tests.samples import TERMS, autoregression, macro, words


@pytest.mark.parametrize("trend", TERMS)
def test_without_the_jackknife_the_limit_is_dickey_and_fullers(trend):
    model = ADFJackknife(autoregression(80), trend=trend, detrend="ols")
    found = model.fit("ols", pvalue="asymptotic").critical_values
    expected = mackinnoncrit(1, trend, 1000)
    # Three standard errors of each quantile of 19,999 draws.
    assert (np.abs([*found.values()] - expected) < [0.08, 0.045, 0.035]).all()


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_the_bootstrap_nears_the_limit_on_a_long_random_walk(trend):
    model = ADFJackknife(autoregression(1000, 1), trend=trend, lags=0)
    critical = model.fit(pvalue="asymptotic").critical_values["5%"]
    share = np.mean(model.fit(reps=4999)._null.draws < critical)
    assert share == pytest.approx(
        0.05, abs=3 * np.sqrt(0.0475 / 4999 + 0.0475 / 19_999)
    )


def test_size_holds_when_the_variance_falls():
    samples, shocks = 600, np.random.default_rng(0).standard_normal((600, 100))
    shocks[:, 25:] /= 4
    fits = [ADFJackknife(y).fit(reps=99, rng=j) for j, y in enumerate(shocks.cumsum(1))]
    rate = np.mean([fit.pvalue <= 0.05 for fit in fits])
    assert rate == pytest.approx(0.05, abs=3 * np.sqrt(0.0475 / samples))


def test_pvalues_and_critical_values_never_disagree():
    for seed in range(60):
        results = ADFJackknife(autoregression(60, 0.8, seed)).fit(reps=199)
        for key, critical in results.critical_values.items():
            assert (results.stat < critical) == (results.pvalue <= int(key[:-1]) / 100)


def test_the_plain_test_shares_the_replications():
    model = ADFJackknife(macro()["unemp"])
    assert model.fit().ols_pvalue == model.fit("ols").pvalue != model.fit().pvalue


def test_auto_turns_asymptotic_for_a_long_series():
    methods = [
        ADFJackknife(autoregression(n)).fit().pvalue_method for n in (10_000, 10_001)
    ]
    assert methods == ["bootstrap", "asymptotic"]


def test_an_explosive_sieve_is_shrunk():
    y = np.cumsum(autoregression(80, -1.05))
    assert largest_root(
        unit_root_sieve(y, Terms("c"), 4).coefficients
    ) == pytest.approx(0.99)


def test_the_summary_gives_both_tests_and_a_careful_verdict():
    results = ADFJackknife(np.log(macro()["realgdp"]), trend="ct").fit()
    text = words(results.summary())
    assert f"Jackknife {results.stat:.3f} {results.pvalue:.3f}" in text
    assert f"Plain DF-GLS {results.ols_stat:.3f} {results.ols_pvalue:.3f}" in text
    for part in ("by AIC", f"{1 + results.coef:.4f}", "does not prove", "1,999"):
        assert part in text
    text = words(ADFJackknife(autoregression(200, 0.3)).fit().summary())
    assert "the unit root is rejected" in text


def test_the_plot_marks_the_statistic():
    results = ADFJackknife(macro()["unemp"]).fit()
    marks = [line.get_xdata()[0] for line in results.plot().axes[0].lines]
    assert marks == [results.critical_values["5%"], results.stat]
