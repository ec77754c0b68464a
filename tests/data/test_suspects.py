"""Placeholders, codes and rounded lines are named, and clean series are left alone."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import jkunit
from jkunit import JackknifeAR, JkunitWarning
from jkunit.data.series import read_series
from tests.data.entries import PANEL_MODELS, figure, refusal, through
from tests.samples import autoregression, macro

N = 120
ROWS = np.arange(N)
Y = pd.Series(300 + autoregression(N, 1.0), pd.Index(range(1900, 2020)), name="y")
PLACEHOLDERS = [
    (-99.99, ROWS % 40 == 30),
    (-999, ROWS == 60),
    (-9999, ROWS < 5),
    (9999.9, ROWS == 60),
    (-999.25, ROWS == 60),
    (float(np.float32(-99.9)), ROWS == 60),
    (0, ROWS >= 100),
    (0, ROWS == N - 1),
]


@through()
@pytest.mark.filterwarnings("ignore:.*(block|flat)")
def test_placeholders_are_named(run):
    for code, rows in PLACEHOLDERS:
        first = 1900 + rows.argmax()
        with pytest.warns(
            JkunitWarning, match=f"is {code:g} .*at {first}.*placeholder"
        ):
            run(Y.mask(rows, code))


@pytest.mark.parametrize(("code", "rows"), PLACEHOLDERS)
def test_the_call_that_removes_them_works(code, rows):
    y = Y.mask(rows, code)
    with pytest.warns(JkunitWarning) as caught:
        read_series(y)
    mended = eval("y" + re.search(r"\.replace\(.*\)", str(caught[0].message))[0])
    assert list(read_series(mended, missing="drop").values) == list(Y[~rows])


def test_screen_passes_over_no_column_of_a_table():
    wide = pd.DataFrame({j: 50 + autoregression(N, 1.0, j) for j in range(6)})
    wide.loc[60, 2], wide.loc[0, 3], wide[4] = -999, 5, (np.pi * ROWS).round(2)
    with pytest.warns(JkunitWarning, match="2 of 6 series gave a warning: 2, 3"):
        errors = jkunit.screen(wide, pvalues=False)["error"].dropna()
    assert list(errors.index) == [4]
    assert "straight line" in errors[4]


def test_placeholders_are_found_in_regressors_and_under_transforms():
    table = pd.DataFrame({"y": Y, "x": Y[::-1].to_numpy(), "late": 1.0 * (ROWS > 99)})
    spoilt = table.mask((ROWS == 60)[:, None] & [True, True, False], -999)
    with pytest.warns(JkunitWarning, match="'x' is -999 at 1960"):
        JackknifeAR(Y, spoilt[["x", "late"]])
    with pytest.warns(JkunitWarning, match="'y' is -999 at 1960"):
        JackknifeAR.from_formula("y.diff()", spoilt)


@pytest.mark.parametrize("model", PANEL_MODELS)
def test_a_panel_names_the_unit(model):
    wide = pd.DataFrame({j: 50 + autoregression(N, 1.0, j) for j in range(5)}, Y.index)
    spoilt = wide.copy()
    spoilt.loc[1950, 3] = -99
    with pytest.warns(JkunitWarning, match="-99 at 1950 in unit 3"):
        model(spoilt)
    coded = np.vstack([np.full(5, 5.0), wide])
    with pytest.warns(JkunitWarning, match="first value.*row of codes"):
        model(coded)
    assert figure(model(coded[1:])) == figure(model(wide))
    lines = np.outer(ROWS, [np.pi, np.e, 0.7071]).round(2)
    refusal(lambda: model(lines), "straight line")


@through()
def test_a_wild_first_value_is_named(run):
    y = pd.concat([pd.Series([5.0]), Y], ignore_index=True)
    with pytest.warns(
        JkunitWarning, match=r"first value.* 5 at 0.*skiprows.*iloc\[1:\]"
    ):
        run(y)
    assert run(y.iloc[1:]) == pytest.approx(run(Y))


@through(but=["fracdiff"])
def test_a_rounded_line_is_called_a_line(run):
    line = 3 + np.pi * ROWS
    for values in (
        line.round(2),
        (-line).round(),
        (100 * line).round(-1),
        line.astype(np.float32),
        [float(f"{x:.5g}") for x in line],
    ):
        refusal(lambda: run(pd.Series(values, Y.index)), "straight line")  # noqa: B023


def test_clean_series_raise_no_doubt():
    rng = np.random.default_rng(0)
    clean = [
        *(column for _, column in macro().drop(columns="year").items()),
        sm.datasets.sunspots.load_pandas().data["SUNACTIVITY"],
        np.maximum(5 - 0.06 * ROWS + 0.1 * autoregression(N), 0).round(2),
        (ROWS % 7 > 0) * (100 + autoregression(N)),
        (np.pi * ROWS + 0.02 * rng.normal(size=N)).round(2),
        *rng.poisson(4, (200, N)),
        *rng.normal(0, 40, (400, N)).round(),
        *rng.normal(size=(400, N)).cumsum(axis=1),
    ]
    for y in clean:
        assert len(read_series(y)) == len(y)
    jkunit.fracdiff(jkunit.fracdiff(Y, 0.4), -0.4)


def test_a_start_from_zero_is_no_placeholder():
    walk = np.append(0, 5 + np.random.default_rng(0).normal(0, 0.8, 60).cumsum())
    assert walk.min() == 0
    JackknifeAR(walk)
    with pytest.warns(JkunitWarning, match="first value"):
        JackknifeAR(np.append(0, 100 + walk[1:]))
