"""What every results class shares with statsmodels'."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.base.model import Model, Results
from statsmodels.iolib.summary2 import summary_col

from jkunit import ADFJackknife, JackknifeAR
from tests.fitted import KINDS, MODELS, fit
from tests.samples import autoregression, macro


@pytest.mark.parametrize("kind", KINDS)
def test_results_behave_as_statsmodels(kind):
    results = fit(kind, "y")
    assert isinstance(results.model, Model)
    assert isinstance(results._results, Results)
    names = results.params.index
    for labelled in (
        results.bse,
        results.tvalues,
        results.pvalues,
        results.conf_int(),
        results.cov_params(),
    ):
        assert labelled.index.equals(names)
    assert results.t_test(f"{names[0]} = 0").tvalue.item() == pytest.approx(
        results.tvalues.iloc[0]
    )
    assert results.wald_test(np.eye(len(names))[:1]).statistic == pytest.approx(
        results.tvalues.iloc[0] ** 2
    )
    assert isinstance(results.resid, pd.Series)
    assert results.to_series()["nobs"] == results.nobs
    assert len(repr(results)) < 120


def test_summary_col_sets_them_beside_ols():
    fits = [smf.ols("unemp ~ infl", macro()).fit(), *(fit(kind, "y") for kind in KINDS)]
    text = summary_col(
        fits, stars=True, info_dict={"N": lambda r: str(r.nobs)}
    ).as_text()
    for results in fits:
        assert f"{results.params.iloc[-1]:.4f}" in text


@pytest.mark.parametrize("model", MODELS)
def test_arrays_give_arrays(model):
    results = model(autoregression(80, 0.5)).fit()
    for name in ("params", "bse", "pvalues", "resid"):
        assert type(getattr(results, name)) is np.ndarray
    assert type(results.conf_int()) is type(results.cov_params()) is np.ndarray


@pytest.mark.parametrize("model", MODELS)
def test_changing_the_data_or_a_returned_array_changes_no_result(model):
    y = autoregression(80, 0.5)
    results, expected = model(y).fit(), model(y.copy()).fit().summary().as_text()
    y[:] = 0
    for returned in (results.params, results.cov_params(), results.resid):
        if returned.flags.writeable:
            returned[:] = 0
    assert results.summary().as_text() == expected


@pytest.mark.parametrize("model", [JackknifeAR, ADFJackknife])
def test_the_formula_sets_the_trend(model):
    assert [model.from_formula(f, macro()).trend for f in ("unemp", "unemp ~ 0")] == [
        "c",
        "n",
    ]
    with pytest.raises(ValueError, match="removes the constant"):
        model.from_formula("unemp ~ 0", macro(), trend="ct")


def test_a_formula_sees_rows_in_time_order_and_the_subset():
    data = macro().reset_index(names="date").iloc[::-1]
    model = JackknifeAR.from_formula(
        "unemp.diff()", data, data["year"] > 1979, time="date"
    )
    np.testing.assert_allclose(model.endog, np.diff(macro()["unemp"]["1980":]))
