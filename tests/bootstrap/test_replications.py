import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jkunit import ADFJackknife, JackknifeAR, MeanShiftTest
from jkunit.bootstrap.replications import critical_value, simulated_pvalue
from tests.samples import autoregression

SIMULATED = [
    lambda y, **options: JackknifeAR(y).fit(**options).median_unbiased,
    lambda y, **options: ADFJackknife(y).fit(**options).critical_values["5%"],
    lambda y, **options: MeanShiftTest(y).fit(**options).critical_values["5%"],
]


@pytest.mark.parametrize("simulate", SIMULATED)
def test_only_rng_changes_a_simulation(simulate, monkeypatch):
    y = autoregression(80, 0.5)
    before = np.random.get_state()[1:3]  # noqa: NPY002
    assert simulate(y) == simulate(y, rng=0) != simulate(y, rng=1)
    assert simulate(y, rng=None) != simulate(y, rng=None)
    first, second = (simulate(y, rng=np.random.default_rng(3)) for _ in range(2))
    assert first == second
    np.testing.assert_equal(np.random.get_state()[1:3], before)  # noqa: NPY002


@pytest.mark.parametrize("simulate", SIMULATED)
def test_threads_change_no_result(simulate, monkeypatch):
    monkeypatch.setattr("jkunit.bootstrap.replications._CHUNK_OBSERVATIONS", 2000)
    found = set()
    for threads in "13":
        monkeypatch.setenv("JKUNIT_NUM_THREADS", threads)
        found.add(simulate(autoregression(80, 0.5)))
    assert len(found) == 1


def test_the_seed_is_fixed_at_the_fit():
    y, shared = autoregression(80), np.random.default_rng(0)
    lazy = ADFJackknife(y).fit(rng=shared)
    shared.random(5)
    assert lazy.pvalue == ADFJackknife(y).fit(rng=np.random.default_rng(0)).pvalue


@given(
    draws=st.lists(st.integers(-20, 20), min_size=19, max_size=120),
    stat=st.integers(-21, 21),
    level=st.sampled_from([0.01, 0.05, 0.1]),
    sign=st.sampled_from([1, -1]),
)
def test_pvalue_and_critical_value_agree_even_with_ties(draws, stat, level, sign):
    draws, tail = np.array(draws, float), "upper" if sign > 0 else "lower"
    pvalue = simulated_pvalue(stat, draws, tail)
    assert pvalue == (1 + np.sum(sign * draws >= sign * stat)) / (len(draws) + 1)
    assert (pvalue <= level) == (
        sign * stat > sign * critical_value(draws, level, tail)
    )
