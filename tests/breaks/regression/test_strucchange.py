"""With iid errors, the figures are those of R's strucchange: see strucchange.R."""

import csv
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from jkunit import RegressionBreakTest
from tests.breaks.regression.cases import cases

CASES = cases()
LINES = Path(__file__).with_name("strucchange.csv").read_text("utf-8").splitlines()
PINNED = {
    (case, figure): np.array(values.split(), float)
    for case, figure, values in csv.reader(LINES[1:])
}
# A regime's first rows are nearly collinear, and the recursive residuals behind R's
# table of RSS and BIC lose digits: it is 5e-4 and 4e-8 off R's own residuals().
INEXACT_IN_R = ("phillips", "consumption")

pytestmark = pytest.mark.parametrize("case", CASES)


def model_of(case):
    y, exog, options = CASES[case]
    return RegressionBreakTest(y, exog, **options)


@pytest.mark.parametrize("statistic", ["sup_wald", "mean_wald", "exp_wald"])
def test_statistics_equal_those_of_fstats(case, statistic):
    results = model_of(case).fit(statistic, errors="iid")
    assert_allclose(results.stat, PINNED[case, statistic][0], rtol=1e-8)
    assert_allclose(results.path, PINNED[case, "path"], rtol=1e-8)
    assert results.break_index == PINNED[case, "date"][0]
    assert_allclose(results.ssr, PINNED[case, "ssr1"][0], rtol=1e-8)


def test_a_known_date_gives_chows_test(case):
    model = model_of(case)
    rows = model.fit().resid.index
    results = model.fit(at=rows[len(rows) // 2 - 1], errors="iid")
    ratio, pvalue = PINNED[case, "chow"]
    assert_allclose(results.stat / results.regime_params.shape[1], ratio, rtol=1e-8)
    assert_allclose(results.pvalue, pvalue, rtol=1e-8, atol=1e-15)  # R takes 1 - cdf


def test_dates_and_fits_equal_those_of_breakpoints(case):
    model, bic = model_of(case), PINNED[case, "bic"]
    for breaks in range(1, len(bic)):
        results = model.fit_breaks(n_breaks=breaks, errors="iid")
        assert results.break_indices == PINNED[case, f"dates{breaks}"].tolist()
        assert_allclose(results.ssr, PINNED[case, f"ssr{breaks}"][0], rtol=1e-8)
        params = results.regime_params.to_numpy().ravel()
        assert_allclose(params, PINNED[case, f"params{breaks}"], rtol=1e-8)
    chosen = model.fit_breaks(select="bic", errors="iid", max_breaks=len(bic) - 1)
    assert chosen.n_breaks == bic.argmin()
    if case not in INEXACT_IN_R:
        assert_allclose(chosen._fit.bic, bic, rtol=1e-8)
        direct = [PINNED[case, f"ssr{breaks}"][0] for breaks in range(1, len(bic))]
        assert_allclose(direct, PINNED[case, "recursive_ssr"][1:], rtol=1e-8)
