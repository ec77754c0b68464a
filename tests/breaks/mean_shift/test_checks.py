"""Each check catches its case, spares clean series, and gives advice that runs."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import jkunit
from jkunit import MeanShiftTest
from jkunit.breaks.checks import find_end_shift
from tests.breaks.mean_shift.series import ar1, real_rate

pytestmark = pytest.mark.filterwarnings("ignore::jkunit.JkunitWarning")

NAMES = [
    "several_breaks",
    "end_of_sample",
    "unit_root",
    "trend",
    "outliers",
    "seasonality",
]


def failed(results):
    return list(results.checks.query("not passed").index)


def words(results):
    return " ".join(str(results.summary()).split())


def follow(results, check, y):
    """Run each call in the advice."""
    advice = results.checks.loc[check, "advice"]
    calls = re.findall(r"[A-Z]\w+\(.*?\)\.fit\w*\(.*?\)", advice)
    assert calls
    return [eval(call, {**vars(jkunit), "np": np, "y": y}) for call in calls]


def test_the_real_rate_is_not_called_constant():
    results = MeanShiftTest(real_rate()).fit()
    assert results.pvalue > 0.05
    assert failed(results) == ["several_breaks"]
    assert "A constant mean is not rejected" not in words(results)
    assert "failed checks" in results.plot(Figure().subplots()).axes[0].get_title()
    assert follow(results, "several_breaks", real_rate())[0].n_breaks >= 2


@pytest.mark.parametrize("length", [150, 30_000])
@pytest.mark.parametrize("options", [None, {"n_breaks": 1}, {"max_breaks": 1}])
def test_a_second_step_beside_a_significant_first(length, options):
    y = ar1(length, 0, shift=30, at=0.3) + 2 * (np.arange(length) >= 0.7 * length)
    model = MeanShiftTest(y)
    results = (
        model.fit(reps=99) if options is None else model.fit_breaks(**options, reps=99)
    )
    assert "several_breaks" in failed(results)
    assert "call for more breaks" in words(results)
    if length < 1000:
        assert follow(results, "several_breaks", y)[0].n_breaks == 2


@pytest.mark.parametrize("method", ["fit", "fit_breaks"])
@pytest.mark.parametrize(("side", "date"), [(1, 233), (-1, 7)])
def test_a_shift_inside_the_trimming(method, side, date):
    y = (ar1(240) + 9 * (np.arange(240) >= 233))[::side]
    results = getattr(MeanShiftTest(y), method)(reps=99)
    assert failed(results) == ["end_of_sample"]
    assert "too near an end" in words(results)
    assert "constant mean is not rejected" not in words(results)
    (refit,) = follow(results, "end_of_sample", y)
    assert refit.checks["passed"].all()
    if method == "fit":
        assert (refit.break_index, refit.pvalue < 0.05) == (date, True)
    else:
        assert refit.break_indices == [date]


def test_an_end_shift_is_found_beside_regressors():
    x = ar1(200, 0.8, seed=1)
    design = np.column_stack([np.ones(200), x, 2 * x])
    y = 5 * x + ar1(200)
    assert find_end_shift(y, design, 30).pvalue > 0.01
    shift = find_end_shift(y + 8 * (np.arange(200) >= 190), design, 30)
    assert (shift.before, shift.pvalue < 1e-4) == (190, True)


@pytest.mark.parametrize("end", [[0, 0, 0, 9], [0, 0, 9, 0], [6, -7, 5, -6, 7, -5]])
def test_wild_last_values_are_no_shift(end):
    y = ar1(200)
    y[-len(end) :] += end
    assert "end_of_sample" not in failed(MeanShiftTest(y).fit(reps=19))


@pytest.mark.parametrize(
    ("check", "y"),
    [
        ("unit_root", ar1(600, 1.0)),
        ("trend", ar1(200) + np.linspace(0, 8, 200)),
        ("trend", ar1(600, 1.0) + np.arange(600) / 5),
    ],
)
def test_nonstationary_series(check, y):
    results = MeanShiftTest(y).fit(reps=19)
    assert check in failed(results)
    assert "constant mean is not rejected" not in words(results)
    assert len(follow(results, check, y)) == 3


def test_outliers_and_seasons_are_found_and_a_shift_is_neither():
    months = pd.period_range("2000-01", periods=180, freq="M")
    y = pd.Series(ar1(180, shift=50), months)
    assert failed(MeanShiftTest(y).fit(reps=99)) == []
    spiked = MeanShiftTest(y + 15 * (months == "2010-06")).fit(reps=99)
    assert failed(spiked) == ["outliers"]
    assert "2010-06" in spiked.checks.loc["outliers", "advice"]
    seasonal = y + 3 * (months.month == 12)
    assert failed(MeanShiftTest(seasonal).fit_breaks(reps=99)) == ["seasonality"]


def test_a_gradual_shift_makes_no_outlier():
    y = ar1(200) + 40 * np.tanh(np.linspace(-8, 8, 200))
    assert "outliers" not in failed(MeanShiftTest(y).fit(reps=19))


@pytest.mark.parametrize(("rho", "shift"), [(0, 0), (0.8, 0), (0.5, 4)])
def test_clean_series_pass(rho, shift):
    fits = (
        MeanShiftTest(ar1(100, rho, seed, shift)).fit(reps=39, rng=seed)
        for seed in range(100)
    )
    passed = pd.concat([results.checks["passed"] for results in fits], axis=1)
    assert list(passed.index) == NAMES
    assert passed.sum(axis=1).min() >= 94  # at 2%, seven failures have odds of 1 in 250
