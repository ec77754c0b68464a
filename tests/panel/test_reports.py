"""Summaries, plots, saving, and the fit with statsmodels."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure
from stargazer.stargazer import Stargazer
from statsmodels.iolib.summary2 import summary_col

from jkunit import FractionalPanel, FractionalPanelResults
from jkunit.base import progress
from jkunit.datasets import load_pwt
from tests.panel import panels

FITS = {
    "default": lambda: panels.model(panels.long(True)).fit(),
    "everything": lambda: panels.model(
        panels.long(True, units=30, phi=-0.4), "y ~ x", ar=1, time_effects=True
    ).fit(bounds=(0.3, 1.5)),
    "clustered": lambda: panels.model(panels.long(), "y ~ x").fit(cov_type="cluster"),
    "corrected": lambda: FractionalPanel(panels.wide()).fit("difference"),
    "trends": lambda: panels.model(panels.long(True), trend="ct").fit(),
    "whittle": lambda: panels.model(panels.long(differences=40)).fit("local_whittle"),
    "tiny": lambda: FractionalPanel(panels.wide(1)).fit(),
}


def prose(results):
    return " ".join(str(results.summary()).split())


@pytest.mark.parametrize(
    ("d", "meaning"),
    [
        (0.25, "is stationary, with long memory"),
        (0.75, "is not stationary, but is mean-reverting"),
        (1.3, "neither stationary nor mean-reverting"),
    ],
)
def test_summary_says_what_d_means(d, meaning):
    assert meaning in prose(FractionalPanel(panels.wide(100, 30, d)).fit())


def test_summary_gives_the_sample_and_the_tests():
    results = FITS["default"]()
    lower, upper = results.conf_int().loc["d"]
    for part in (
        "Units (N): 8",
        "(T): 8 to 12",
        "2000 to 2012",
        f"d = 1 (unit root) {results.test_d(1).stat:.3f}",
        f"interval for d is {lower:.3f} to {upper:.3f}",
    ):
        assert part in prose(results)


def test_summary_cautions():
    model = FractionalPanel(panels.wide(50, 20, phi=-0.5))
    assert "omitted dynamics bias d. Try ar=1" in prose(model.fit())
    assert "They allow for shocks that units share" in prose(model.fit())
    assert "can hardly allow" in prose(FractionalPanel(panels.wide(50, 3)).fit())
    assert "changes when a constant is added" in prose(model.fit("uncorrected"))


@pytest.mark.parametrize("name", FITS)
def test_report_survives_saving_without_the_data(name):
    results, stream = FITS[name](), io.BytesIO()
    text, row = str(results.summary()), results.to_series()
    assert max(map(len, text.splitlines())) <= 80
    assert pickle.loads(pickle.dumps(results)).test_d(0.7) == results.test_d(0.7)
    results.save(stream, remove_data=True)
    stream.seek(0)
    loaded = FractionalPanelResults.load(stream)
    assert str(loaded.summary()) == text
    assert loaded.to_series().equals(row)
    assert np.array_equal(loaded.entity_effects, results.entity_effects)
    assert loaded.d_by_entity.equals(results.d_by_entity)
    assert loaded.confidence_set() == results.confidence_set()
    with pytest.raises(ValueError, match="remove_data"):
        _ = loaded.resid


@pytest.mark.parametrize("name", [name for name in FITS if name != "whittle"])
def test_plot_shades_the_interval(name):
    results, ax = FITS[name](), Figure().subplots()
    assert results.plot(ax) is ax.figure
    lower, upper = np.asarray(results.conf_int())[0]
    assert f"{lower:.3f} to {upper:.3f}" in ax.patches[0].get_label()
    (grid, curve), (_, critical) = (line.get_data() for line in ax.lines[:2])
    clear = (np.abs(grid - lower) > 1e-6) & (np.abs(grid - upper) > 1e-6)
    inside = (lower < grid) & (grid < upper)
    assert np.array_equal((curve < critical)[clear], inside[clear])


def test_names_stay_text():
    name = r"<b>$\bad_50%$</b>"
    series = panels.long().set_index(["firm", "year"])["y"].rename(name)
    results, ax = FractionalPanel(series).fit(), Figure().subplots()
    assert name in str(results.summary())
    assert "<b>" not in results.summary().as_html()
    results.plot(ax).savefig(io.BytesIO(), format="svg")  # fails if typeset as math


def test_summary_col_beside_ols():
    frame = panels.grunfeld()
    results = panels.model(frame, "np.log(invest) ~ np.log(value)").fit()
    ols = sm.OLS.from_formula("np.log(invest) ~ np.log(value)", frame).fit()
    row = summary_col([results, ols]).tables[0].loc["np.log(value)"]
    assert list(row) == [f"{fit.params.iloc[1]:.4f}" for fit in (results, ols)]


@pytest.mark.parametrize("labels", [range(8), list("abcdefgh")])
@pytest.mark.parametrize("method", ["pml", "local_whittle"])
def test_wide_panel_prints_beside_ols(labels, method):
    from maketables import ETable

    table = pd.DataFrame(panels.wide(differences=30), columns=labels)
    table.iloc[:2, 0] = np.nan
    results = FractionalPanel(table).fit(method)
    both = [sm.OLS.from_formula("invest ~ value", panels.grunfeld()).fit(), results]
    assert type(results.resid) is pd.DataFrame
    assert results.resid.shape == table.shape
    spread = (np.nansum(results.resid**2) / results.df_resid) ** 0.5
    assert f"{spread:.3f} (df={results.df_resid})" in Stargazer(both).render_latex()
    assert f"{results.d:.4f}" in summary_col(both).as_text()
    assert ETable(both).df.loc["coef"].iloc[:, 1]["d"].startswith(f"{results.d:.3f}")


@pytest.mark.parametrize("options", [{}, {"method": "local_whittle"}])
def test_a_long_fit_shows_a_bar(options, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_is_watched", lambda: True)
    results = FractionalPanel(panels.wide(differences=30)).fit(**options)
    assert " evaluations" in capsys.readouterr().err
    _ = results.d_by_entity
    assert " evaluations" in capsys.readouterr().err


def test_second_fit_leaves_the_first_alone():
    model = FractionalPanel(panels.wide())
    first = model.fit()
    model.fit("difference").remove_data()
    assert prose(first) == prose(FractionalPanel(panels.wide()).fit())


def test_penn_world_table():
    table = load_pwt().pivot(index="year", columns="isocode", values="log_rgdp_pc")
    assert table.shape == (58, 111)
    assert np.isfinite(table).all(axis=None)
