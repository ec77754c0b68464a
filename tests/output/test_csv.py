"""A dated CSV as spreadsheets and statistical agencies save it, read with pandas."""

import io

import pandas as pd
import pytest

from jkunit import JackknifeAR
from tests.samples import autoregression

DATES = pd.date_range("2001-01-01", periods=60, freq="MS")
VALUES = (5000 + 100 * autoregression(60)).round(2)


def saved(date="%Y-%m-%d", number="{}", sep=",", head="", foot="", rows=slice(None)):
    lines = [
        f"{d:{date}}{sep}{number.format(x)}" for d, x in zip(DATES, VALUES, strict=True)
    ]
    return "\r\n".join([f"{head}date{sep}gdp", *lines[rows], foot])


def fit(text):
    table = pd.read_csv(io.BytesIO(text.encode()))
    return JackknifeAR.from_formula("np.log(gdp)", table, time="date").fit()


@pytest.mark.parametrize(
    "text",
    [
        saved(head="\N{BYTE ORDER MARK}"),
        saved("%d/%m/%Y", rows=slice(None, None, -1)),
        saved("%m/%d/%y"),
        saved("%d.%m.%Y"),
        saved("%b-%y"),
        saved("%YM%m"),
        saved("%Y %b"),
        saved("%Y%m%d"),
        saved("%Y-%m-%dT00:00:00Z"),
        saved(number='" {} "'),
        saved(number="{:.6E}"),
        saved(foot=",\r\nSource: national accounts,"),
    ],
    ids=range(12),
)
def test_the_clean_result(text):
    results = fit(text)
    assert results.persistence == pytest.approx(fit(saved()).persistence)
    assert "2006" in str(results.forecast(1).index[0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (saved(sep=";"), "sep=';'"),
        (saved(sep=", "), "stray spaces"),
        (saved(head="National accounts,\r\n"), "skiprows="),
        (saved(number='"{:,}"'), "thousands="),
        (saved(foot="Total,300000"), "'Total' at row 60"),
        (saved(foot="2006-01-01,.."), "na_values='..'"),
        (saved(foot="2006-01-01,#DIV/0!"), "na_values='#DIV/0!'"),
        (saved(foot="2006-01-01,5000 p"), "footnote mark"),
    ],
    ids=range(8),
)
def test_an_error_that_names_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        fit(text)
