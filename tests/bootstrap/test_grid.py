import numpy as np
import pytest
from numpy.testing import assert_allclose

from jkunit import JackknifeAR
from jkunit.bootstrap import grid
from jkunit.bootstrap.replications import random_bits
from tests.reference import autoregression as plain
from tests.samples import TERMS, autoregression


@pytest.mark.parametrize(("lags", "trend"), [(1, "c"), (2, "ct"), (3, "n")])
def test_the_plain_bootstrap_just_rejects_at_each_end(lags, trend):
    y, reps = autoregression(60, 0.8), 199
    results = JackknifeAR(y, lags=lags, trend=trend).fit(reps=reps, rng=5)
    stream = np.random.default_rng(np.random.SeedSequence(5, spawn_key=(0,)))
    signs = plain.signs_of(random_bits(stream, reps, results.nobs))[:reps]
    lower, upper = results.persistence_conf_int(0.1)
    for value, rank in ((lower, 190), (results.median_unbiased, 100), (upper, 10)):
        stat, draws = plain.grid_draws(y, lags - 1, TERMS[trend], value - 1, signs)
        assert stat == pytest.approx(np.sort(draws)[rank - 1], abs=2e-3)


def test_the_interval_covers_a_unit_root_where_the_normal_one_fails():
    samples, covered = 400, []
    for seed in range(samples):
        results = JackknifeAR(autoregression(60, 1, seed), trend="ct").fit(
            "ols", reps=199
        )
        lower, upper = results.persistence_conf_int()
        covered.append(
            [lower <= 1 <= upper, 1 - results.persistence < 1.96 * results.bse[2]]
        )
    ours, normal = np.mean(covered, axis=0)
    assert ours == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / samples))
    assert normal < 0.6


@pytest.mark.parametrize("root", [0.3, 0.97, 1.0])
@pytest.mark.parametrize(("trend", "steps"), [("n", 0), ("c", 0), ("ct", 0), ("c", 3)])
def test_the_limit_stands_in_well_for_the_whole_model(root, trend, steps, monkeypatch):
    exog = np.arange(3000)[:, None] > 750 * np.arange(1, steps + 1)
    model = JackknifeAR(autoregression(3000, root), exog, lags=2, trend=trend)
    whole = model.fit(reps=4999).persistence_conf_int()
    monkeypatch.setattr(grid, "_MOST_ROWS", 0)
    results = model.fit(reps=4999)
    # An end has a Monte Carlo error of about 1% of the width, in each of the two.
    assert_allclose(results.persistence_conf_int(), whole, atol=0.05 * np.ptp(whole))
    assert "limit" in results.summary().as_text()


def test_too_few_replications_give_an_unbounded_interval():
    results = JackknifeAR(autoregression(60)).fit(reps=19)
    assert results.persistence_conf_int() == (-np.inf, np.inf)
    assert results.half_life_conf_int() == (0, np.inf)


def test_the_pvalue_and_the_interval_agree():
    results = JackknifeAR(autoregression(80, 0.2, seed=1)).fit()
    pvalue = results.pvalues[1]
    assert 0.002 < pvalue < 0.9
    excludes = [np.prod(results.conf_int(pvalue + x)[1]) > 0 for x in (-0.002, 0.002)]
    assert excludes == [False, True]
