"""Labels, summaries, plots and saving."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from statsmodels.iolib.summary2 import summary_col

from jkunit import MeanShiftTest
from tests.breaks.mean_shift.series import ar1, nile_volume

NILE = sm.datasets.nile.load_pandas().data
FITS = [
    lambda model: model.fit(reps=99),
    lambda model: model.fit("qll", lrv="kernel", pvalue="asymptotic"),
    lambda model: model.fit_breaks(reps=99),
    lambda model: model.fit_breaks(select="bic", variance="regime"),
]


def test_nile_from_a_formula_on_shuffled_rows():
    rows = NILE.sample(frac=1, random_state=0)
    results = MeanShiftTest.from_formula("volume ~ 1", rows, time="year").fit()
    # The date and means are those of breakpoints(Nile ~ 1) in R's strucchange.
    assert (results.break_index, results.break_date) == (28, 1898)
    assert_allclose(results.params.cumsum(), [1097.75, 849.9722], atol=1e-4)
    assert results.path.index[[0, -1]].tolist() == [1885, 1955]
    assert results.path[1898] == pytest.approx(results.stat)
    assert results.resid.index[0] == 1871
    text = " ".join(str(results.summary()).split())
    assert "is rejected at the 5% level: the mean fell by 247.7778" in text
    assert "old regime ends with 1898, and the new one starts with 1899" in text
    assert results.pvalue < 0.01
    assert results.checks["passed"].all()


def test_iid_errors_give_the_ols_fit_at_the_date():
    results = MeanShiftTest(NILE["volume"]).fit(lrv="iid", reps=99)
    ols = sm.OLS(NILE["volume"], sm.add_constant(1.0 * (NILE["year"] > 1898))).fit()
    assert_allclose(results.params, ols.params)
    assert_allclose(results.cov_params(), ols.cov_params())
    assert_allclose(results.resid, ols.resid)
    assert_allclose(results.stat, ols.fvalue)
    assert_allclose(results.t_test("const + shift = 0").sd, ols.t_test([1, 1]).sd)
    assert "-247.7778" in str(summary_col([results, ols], stars=True))


def test_arrays_give_arrays_and_positions():
    y = np.append([np.nan, np.nan], nile_volume())
    results = MeanShiftTest(y).fit(reps=99)
    assert (results.break_index, results.break_date) == (28, 29)
    for value in (results.params, results.path, results.resid, results.conf_int()):
        assert type(value) is np.ndarray


def test_no_rejection_is_not_reported_as_a_break():
    results = MeanShiftTest(ar1(200)).fit(reps=99)
    assert "is not rejected" in str(results.summary())
    assert "No significant" in results.plot(Figure().subplots()).axes[0].get_title()


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("name", ["<b>R&D_50%</b>", "$x^$", "long " * 30])
def test_names_stay_text_and_summaries_stay_narrow(fit, name):
    dates = pd.date_range("2020-01-01 09:30", periods=100, freq="h", tz="Asia/Tokyo")
    results = fit(MeanShiftTest(nile_volume().set_axis(dates).rename(name) * 1e50))
    summary = results.summary()
    assert max(map(len, summary.as_text().splitlines())) <= 80
    assert "<b>" not in summary.as_html()
    figure = Figure(figsize=(2, 2))
    results.plot(figure.subplots())
    figure.axes[0].yaxis.label.get_window_extent()  # fails on broken mathtext
    assert figure.axes[0].get_ylabel().replace("\\", "") == name


@pytest.mark.parametrize(
    ("statistic", "judged_by"), [("cusum", "cusum"), ("mean_wald", "sup_wald")]
)
def test_plot_shows_the_path_beside_its_own_critical_value(statistic, judged_by):
    model = MeanShiftTest(nile_volume())
    results = model.fit(statistic, reps=99)
    top, bottom = results.plot(Figure().subplots(2)).axes
    assert [line.get_xdata()[-1] for line in top.lines] == [1970, 1898, 1970, 1898]
    path, critical = bottom.lines
    assert_allclose(path.get_xydata(), results.path.reset_index())
    assert (
        critical.get_ydata()[0] == model.fit(judged_by, reps=99).critical_values["5%"]
    )


def test_plot_shows_the_intervals_of_the_means_and_the_date():
    results = MeanShiftTest(nile_volume()).fit_breaks(variance="regime", reps=99)
    ax = results.plot(Figure().subplots(), alpha=0.1).axes[0]
    heights = [band.get_paths()[0].vertices[:, 1] for band in ax.collections]
    assert_allclose([[y.min(), y.max()] for y in heights], results.conf_int(0.1))
    (span,) = ax.patches
    ends = ax.transData.inverted().transform(span.get_window_extent())[:, 0]
    assert_allclose(ends, results.break_conf_int(0.1)[0])


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("remove_data", [False, True])
def test_saving_keeps_the_summary(fit, remove_data):
    def halve(x):
        return x / 2

    model = MeanShiftTest.from_formula("halve(volume)", NILE, time="year")
    expected, results, file = fit(model), fit(model), io.BytesIO()
    results.save(file, remove_data=remove_data)
    file.seek(0)
    for copy in (type(results).load(file), pickle.loads(pickle.dumps(results))):
        assert str(copy.summary()) == str(expected.summary())
        assert copy.to_series().equals(expected.to_series())
        assert_allclose(copy.conf_int(0.2), expected.conf_int(0.2))
    if remove_data:
        with pytest.raises(ValueError, match="remove_data"):
            results.break_conf_int(0.2)
    assert len(expected.resid) == 100


def test_changing_what_a_result_returns_does_not_change_it():
    results = MeanShiftTest(nile_volume().to_numpy()).fit(reps=99)
    results.params[:] = results.path[:] = results.critical_values["5%"] = 0
    assert min(results.params[0], results.path.min(), results.critical_values["5%"]) > 0
