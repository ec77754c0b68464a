"""Bad input gets an error that names the cause, and advice that works."""

import numpy as np
import pandas as pd
import pytest

from jkunit import RegressionBreakTest
from tests.samples import autoregression

YEARS = np.arange(1901, 2001)
DATA = pd.DataFrame(
    {"y": autoregression(100, 0.3), "x": autoregression(100, 0.5, 1)}, YEARS
)
DATA["post"] = (YEARS > 1950) * 1.0
DATA["pegged"] = DATA["x"].mask((YEARS > 1940) & (YEARS <= 1957), 0.25)
DATA["twin"] = (2 * DATA["x"] + 1).where(YEARS > 1980, DATA["x"] ** 2)


def model(right="x", data=DATA, **options):
    return RegressionBreakTest.from_formula(f"y ~ {right}", data, **options)


def long(rows, terms=1):
    y, *exog = np.random.default_rng(0).normal(size=(1 + terms, rows))
    return RegressionBreakTest(y, np.transpose(exog))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: model("post").fit(),
            r"'post' is constant from 1901 to 1915.*fixed=\['post'\]",
        ),
        (lambda: model("x + twin").fit(), "'twin' is collinear .* from 1986 to 2000"),
        (
            lambda: model("pegged").fit_breaks(),
            "'pegged' is constant from 1941 to 1955",
        ),
        (lambda: model("post").fit(at=1930), "from 1901 to 1930, one of the regimes"),
        (
            lambda: model("post", fixed="post").fit(at=1950),
            "'post' is collinear with the break after 1950",
        ),
        (lambda: model("x + I(2 * x)"), r"'I\(2 \* x\)' is zero or collinear"),
        (lambda: model("z", DATA.assign(z=2 * DATA["y"] + 1)), "fit 'y' exactly"),
        (lambda: model("I(1e140 * x)"), "differ in scale"),
        (lambda: model("const", DATA.assign(const=1.0)), "adds its own constant"),
        (
            lambda: model(fixed=["z"]),
            "'z', which is not a term. The terms are 'const', 'x'",
        ),
        (lambda: model(fixed=[0]), "must list the names"),
        (lambda: model(fixed=["const", "x"]), "No term is free"),
        (lambda: model("0"), "No term is free"),
        (lambda: model(lags=4, trim=0.05).fit(), "only 4 of the 96 rows.*trim=7"),
        (lambda: model(trim=51).fit(), "leaves no date"),
        (lambda: model(data=DATA[:19]), "too short"),
        (lambda: model(data=DATA[:40], lags=12), "too short.*fewer terms"),
        (lambda: model(lags=61), "lags must be an integer from 0 to 60"),
        (lambda: model(seasonal=True), "the data is annual"),
        (lambda: model().fit(at=1902), "need at least 3"),
        (lambda: model().fit("cusum"), "statistic must be one of"),
        (lambda: model().fit(errors="hac"), "errors must be one of"),
        (lambda: model().fit_breaks(select="aic"), "select must be one of"),
        (lambda: model().fit_breaks(n_breaks=6), "n_breaks must be .* 0 to 5"),
        (lambda: model().fit_breaks(alpha=0.01, reps=19), "Raise reps"),
        (lambda: long(500, 30), "31 terms may break"),
        (lambda: long(500, 200), "201 terms, past the limit"),
        (lambda: long(100_000, 25), "past the limit of 96,153 for 52"),
        (lambda: long(200_000).fit_breaks(n_breaks=5), "quadratic time"),
        (lambda: long(20_000).fit_breaks(), 'select="bic"'),
        (lambda: long(20_000).fit(reps=10**6), "Lower reps"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_advice_works():
    assert model("x + post", fixed=["post"]).fit_breaks(reps=99).summary()
    assert model("pegged", trim=18).fit_breaks(reps=99).summary()
    assert model(lags=4, trim=7).fit(reps=99).summary()


def test_a_flat_stretch_matters_only_where_it_could_be_a_regime():
    assert (
        model("pegged").fit().break_date
        == model("pegged").fit_breaks(n_breaks=1).break_dates[0]
    )


def test_a_known_date_ignores_the_trimming():
    assert model(lags=4, trim=0.05).fit(at=1990, reps=99).summary()


@pytest.mark.parametrize("options", [{}, {"lags": 1}, {"trend": "ct"}])
def test_a_break_without_noise(options):
    data = DATA.assign(y=DATA["x"] * (1 + DATA["post"]))
    one, several = (
        model(data=data, **options).fit(reps=99),
        model(data=data, **options).fit_breaks(reps=99),
    )
    assert (one.pvalue, one.break_date, several.break_dates) == (0.01, 1950, [1950])
    assert "nan" not in str(one.summary()) + str(several.summary())


@pytest.mark.parametrize(
    "options", [{}, {"lags": 1, "trim": 4}, {"trend": "ct", "trim": 4}]
)
def test_the_shortest_sample(options):
    shortest = model(data=DATA[: 20 + options.get("lags", 0)], **options)
    for results in (
        shortest.fit(reps=99),
        shortest.fit_breaks(reps=99),
        shortest.fit(at=1905),
    ):
        assert "nan" not in str(results.summary())
