"""Every kind of awkward input, through every entry point that takes a series."""

import re
import tracemalloc
import warnings
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

import jkunit
from jkunit import (
    ADFJackknife,
    FractionalPanel,
    JackknifeAR,
    JkunitWarning,
    MeanShiftTest,
)
from tests.data.entries import by_fracdiff, cases
from tests.samples import autoregression

N = 96
# Whole numbers, so that every dtype holds them exactly.
CLEAN = np.round(100 + 10 * autoregression(N, 0.4))
MONTHS = pd.date_range("2001-01-31", periods=N, freq="ME")
DATED = pd.Series(CLEAN, MONTHS, name="gdp")
SHUFFLE = np.random.default_rng(0).permutation(N)

FIGURES = {
    JackknifeAR: "persistence",
    ADFJackknife: "stat",
    MeanShiftTest: "stat",
    FractionalPanel: "d",
}


def by_constructor(model):
    return lambda y, **options: getattr(model(y, **options).fit(), FIGURES[model])


def by_formula(model):
    def run(y, **options):
        frame = pd.DataFrame({"when": y.index, "gdp": y.array})
        fitted = model.from_formula("gdp ~ 1", frame, time="when", **options).fit()
        return getattr(fitted, FIGURES[model])

    return run


def by_screen(y, **options):
    row = jkunit.screen(y, model_kwargs=options, pvalues=False).iloc[0]
    if row["error"]:
        raise ValueError(row["error"])
    return row["stat"]


DIRECT = {model.__name__: by_constructor(model) for model in FIGURES} | {
    "long_run_variance": jkunit.long_run_variance,
    "screen": by_screen,
    "fracdiff": by_fracdiff,
}
ENTRIES = DIRECT | {f"{model.__name__} formula": by_formula(model) for model in FIGURES}


def through(entries=ENTRIES, but=()):
    names = [name for name in entries if name.split()[0] not in but]
    return pytest.mark.parametrize("run", [entries[name] for name in names], ids=names)


def with_value(value, position=40):
    changed = DATED.astype(float if isinstance(value, float) else object)
    changed.iloc[position] = value
    return changed


def read_only():
    values = CLEAN.copy()
    values.flags.writeable = False
    return values


CONTAINERS = {
    "list": CLEAN.tolist(),
    "tuple": tuple(CLEAN),
    "Series": pd.Series(CLEAN),
    "DataFrame": DATED.to_frame(),
    "column": CLEAN[:, None],
    "masked": np.ma.masked_equal(np.append(-1, CLEAN), -1),
    "polars": pl.Series(CLEAN),
    "polars frame": pl.DataFrame({"gdp": CLEAN}),
    "pyarrow": pa.array(CLEAN),
    "xarray": xr.DataArray(CLEAN),
    "read-only": read_only(),
    "strided": np.repeat(CLEAN, 2)[::2],
    "reversed": CLEAN[::-1].copy()[::-1],
    "big-endian": CLEAN.astype(">f8"),
    "shuffled integer labels": pd.Series(CLEAN, SHUFFLE),
    **{
        f"named {name}": DATED.rename(name)
        for name in ("real gdp", "chômage", "失業率", ("US", "gdp"), 7)
    },
}
DTYPES = ("int64", "uint16", "float32", "Int64", "Float64", "double[pyarrow]", object)
TEXT_DATES = {
    form: MONTHS.strftime(form)
    for form in ("%Y-%m-%d", "%Y-%m", "%YM%m", "%b %Y", "%d/%m/%Y", "%m/%d/%Y")
} | {"2020Q1": pd.period_range("1990Q1", periods=N, freq="Q").astype(str)}
SERIES = {
    **{str(dtype): DATED.astype(dtype) for dtype in DTYPES},
    "Decimal": DATED.map(Decimal),
    "strings": DATED.astype(str),
    "missing ends": DATED.reindex(
        pd.date_range("2000-10-31", periods=N + 5, freq="ME")
    ),
    "newest first": DATED.iloc[::-1],
    "shuffled": DATED.iloc[SHUFFLE],
    **{form: pd.Series(CLEAN, text).iloc[SHUFFLE] for form, text in TEXT_DATES.items()},
    "no freq": pd.Series(CLEAN, MONTHS.tolist()),
    "time zone": DATED.tz_localize("Europe/London"),
    "holidays": pd.Series(
        CLEAN, pd.bdate_range("2020-01-02", periods=N + 2).delete([9, 50])
    ),
    "years": pd.Series(CLEAN, range(1900, 1900 + N)),
    "float years": pd.Series(CLEAN, np.arange(1900.0, 1900 + N)),
}


@through(DIRECT)
@cases("y", CONTAINERS)
def test_any_container_gives_the_clean_result(run, y):
    assert run(y) == pytest.approx(run(CLEAN), rel=1e-9)


@through()
@cases("y", SERIES)
def test_any_dtype_or_dating_gives_the_clean_result(run, y):
    before = y.copy()
    assert run(y) == pytest.approx(run(DATED), rel=1e-9)
    pd.testing.assert_series_equal(y, before)


@through()
def test_booleans_are_zeros_and_ones(run):
    assert run(DATED > 100) == pytest.approx(run((DATED > 100) * 1.0))


@through(but=["fracdiff"])
def test_a_large_level_changes_nothing(run):
    assert run(DATED + 1e8) == pytest.approx(run(DATED), rel=1e-6)


@through()
@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_an_extreme_scale_changes_only_the_units(run, scale):
    units = scale**2 if run in (by_fracdiff, jkunit.long_run_variance) else 1
    assert run(DATED * scale) / units == pytest.approx(run(DATED), rel=1e-6)


@pytest.mark.parametrize("model", FIGURES)
@pytest.mark.parametrize("name", ["real gdp", "chômage", "失業率", "a~b", "\\'\""])
def test_formulas_take_any_column_name(model, name):
    fitted = model.from_formula(f"Q({name!r}) ~ 1", DATED.to_frame(name)).fit()
    assert getattr(fitted, FIGURES[model]) == pytest.approx(
        by_constructor(model)(DATED)
    )
    assert fitted.model.endog_names == name


@pytest.mark.parametrize("model", FIGURES)
def test_the_trim_shows_in_nobs_and_the_dates(model):
    trimmed = model(DATED.where((MONTHS.year > 2001) & (MONTHS.year < 2008))).fit()
    expected = model(DATED.iloc[12:-12]).fit()
    assert trimmed.nobs == expected.nobs
    assert "to 2007-12-31" in trimmed.summary().as_text()


@through(but=["fracdiff", "FractionalPanel"])
def test_the_other_missing_rules(run):
    closed = pd.Series(np.delete(CLEAN, 40))
    assert run(with_value(np.nan), missing="drop") == pytest.approx(run(closed))
    with pytest.raises(ValueError, match='2001-01-31, and missing="raise"'):
        run(with_value(np.nan, 0), missing="raise")


AMBIGUOUS = [
    f"{day:02}/{month:02}/2020" for month in range(1, 13) for day in range(1, 9)
]
REFUSED = {
    "gap": (with_value(np.nan), r"'gdp'.* missing value at 2004-05-31.*drop"),
    "infinity": (with_value(-np.inf), r"'gdp'.* infinite at 2004-05-31.*log of 0"),
    "dot": (with_value("."), r"'gdp'.*'\.' at 2004-05-31.*na_values="),
    "decimal comma": (with_value("1,5"), r"'1,5'.*decimal="),
    "thousands": (with_value("1,234.5"), r"'1,234\.5'.*thousands="),
    "percent": (with_value("3%"), r"'3%'.*rstrip"),
    "complex": (DATED.astype(complex), "'gdp' holds complex"),
    "dates": (pd.Series(MONTHS, MONTHS, name="gdp"), "'gdp' holds dates"),
    "categories": (DATED.astype("category"), "'gdp' holds categories"),
    "empty": (DATED.iloc[:0], "empty"),
    "all missing": (DATED * np.nan, "empty"),
    "duplicate dates": (DATED.iloc[[*range(N), 40]], "duplicate.*2004-05-31"),
    "ambiguous dates": (pd.Series(CLEAN, AMBIGUOUS), r"pd\.to_datetime\(.*dayfirst="),
}


@through()
@pytest.mark.parametrize(("y", "message"), REFUSED.values(), ids=list(REFUSED))
def test_bad_data_is_refused_with_its_cause(run, y, message):
    with pytest.raises(ValueError, match=message):
        run(y)


@through(but=["fracdiff"])
def test_a_constant_is_refused(run):
    with pytest.raises(ValueError, match=r"'gdp'.* constant"):
        run(DATED * 0 + 3)


@through(but=["fracdiff"])
def test_a_straight_line_is_refused(run):
    with pytest.raises(ValueError, match="straight line"):
        run(DATED * 0 + 0.1 * np.arange(N))


@through(but=["fracdiff", "screen"])
def test_the_length_that_a_short_series_is_told_works(run):
    with pytest.raises(ValueError, match="too short") as refusal:
        run(DATED.iloc[:2])
    least = int(re.search(r"at least (\d+)", str(refusal.value))[1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JkunitWarning)
        assert np.isfinite(run(DATED.iloc[:least]))


@pytest.mark.parametrize("model", [JackknifeAR, ADFJackknife])
def test_too_many_lags_name_the_option(model):
    with pytest.raises(ValueError, match=r"at least \d+ are needed.* lags"):
        model(DATED, lags=60).fit()


@pytest.mark.parametrize("model", [JackknifeAR, ADFJackknife])
def test_a_series_constant_but_for_its_last_value_is_refused(model):
    with pytest.raises(ValueError, match="constant but for its ends"):
        model([3, 3, 3, 3, 3, 3, 7]).fit("ols")


def test_residuals_that_would_overflow_are_refused():
    with pytest.raises(ValueError, match="overflows"):
        JackknifeAR([0, 0, 0, 0, 1e132, 0, 0, 0, 0, 1, 1e22], trend="n").fit()


@pytest.mark.parametrize("model", [JackknifeAR, ADFJackknife])
def test_an_exact_recursion_is_refused(model):
    with pytest.raises(ValueError, match="exact fit"):
        model(np.sin(np.arange(N)), lags=2).fit()


@pytest.mark.parametrize("model", [JackknifeAR, ADFJackknife])
@pytest.mark.filterwarnings("ignore:.*placeholder")
def test_a_block_stuck_at_zero_is_dated(model):
    with pytest.raises(
        ValueError, match=r"block 200\d-\d\d-\d\d to 2008-12-31.*smaller m"
    ):
        model(DATED.where(MONTHS < "2006-07", 0)).fit(m=4)


@through(DIRECT, but=["fracdiff", "screen", "FractionalPanel"])
def test_several_columns_point_to_screen(run):
    with pytest.raises(ValueError, match=r"2 columns.*jkunit\.screen"):
        run(pd.DataFrame({"a": CLEAN, "b": CLEAN}))


@through(DIRECT, but=["FractionalPanel", "fracdiff"])
def test_a_panel_is_not_one_series(run):
    with pytest.raises(ValueError, match="panel"):
        run(pd.concat({"US": DATED, "UK": DATED}))


@pytest.mark.parametrize("model", [JackknifeAR, FractionalPanel])
@cases(
    "exog",
    {
        "other index": DATED.shift(1, freq="ME").to_frame("oil"),
        "collinear": pd.DataFrame({"gas": SHUFFLE, "oil": 2 * SHUFFLE}, MONTHS),
        "constant": pd.DataFrame({"oil": 5.0}, MONTHS),
    },
)
def test_a_bad_regressor_is_named(model, exog):
    with pytest.raises(ValueError, match="'oil'"):
        model(DATED, exog).fit()


@pytest.mark.parametrize("model", [ADFJackknife, MeanShiftTest])
def test_tests_take_no_regressors(model):
    with pytest.raises(ValueError, match=r"takes no regressors.*'oil'"):
        model.from_formula("gdp ~ oil", DATED.to_frame().assign(oil=SHUFFLE))


BAD_OPTIONS = [
    (lambda: JackknifeAR(DATED, lags=-1), "from 0 to 250"),
    (lambda: JackknifeAR(DATED, lags=2.5), "from 0 to 250"),
    (lambda: JackknifeAR(DATED, trend="t"), "'n', 'c', 'ct'"),
    (lambda: JackknifeAR(DATED).fit(m=1), "from 2 to 100"),
    (lambda: JackknifeAR(DATED).fit().conf_int(alpha=5), "between 0 and 1"),
    (lambda: ADFJackknife(DATED, lags=-1), "from 0 to 250"),
    (lambda: ADFJackknife(DATED, ic="hq"), "'aic', 'maic', 'bic', 't-stat'"),
    (lambda: ADFJackknife(DATED).fit(m=1), "from 2 to 100"),
    (lambda: ADFJackknife(DATED).fit(rng=-1), "non-negative integer"),
    (lambda: ADFJackknife(DATED).fit().summary(alpha=5), "between 0 and 1"),
    (lambda: MeanShiftTest(DATED, trim=0.6), "from 0.05 to 0.45"),
    (lambda: MeanShiftTest(DATED).fit(lags=2.5), "from 0 to 24"),
    (lambda: MeanShiftTest(DATED).fit_breaks(alpha=5), "between 0 and 1"),
    (lambda: FractionalPanel(DATED).fit(bounds=(1, 0)), "bounds"),
    (lambda: jkunit.screen(DATED, model_kwargs={"lags": -1}), "from 0 to 250"),
]


@pytest.mark.parametrize(("call", "message"), BAD_OPTIONS)
def test_a_bad_option_gives_the_valid_ones(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("model", FIGURES)
def test_a_misspelt_keyword_is_a_type_error(model):
    for call in (
        lambda: model(DATED, lag=1),
        lambda: model(DATED).fit(rep=99),
        lambda: model.from_formula("gdp", DATED.to_frame(), lag=1),
    ):
        with pytest.raises(TypeError, match="unexpected keyword"):
            call()


LONG = autoregression(300_000, 0.3)
PAST_A_LIMIT = [
    (lambda: JackknifeAR(DATED).fit(reps=10**12), "1,000,000"),
    (lambda: JackknifeAR(LONG, lags=100_000), "250"),
    (lambda: JackknifeAR(LONG).fit(m=10**5), "100"),
    (lambda: JackknifeAR(DATED).fit().forecast(10**12), "1,000,000"),
    (lambda: JackknifeAR(DATED).fit().impulse_responses(10**12), "1,000,000"),
    (lambda: ADFJackknife(LONG, max_lags=10**5), "250"),
    (lambda: ADFJackknife(LONG).fit(pvalue="bootstrap", reps=10**6), "limit"),
    (lambda: MeanShiftTest(DATED).fit(reps=10**12), "1,000,000"),
    (lambda: MeanShiftTest(LONG).fit(lags=10**5), "24"),
    (lambda: MeanShiftTest(LONG).fit(lrv="kernel"), "limit"),
    (lambda: MeanShiftTest(LONG).fit_breaks(), "limit"),
    (lambda: FractionalPanel(DATED, ar=10**5), "12"),
    (lambda: jkunit.jackknife_weights("min_variance", 10**6), "100"),
]


@pytest.mark.parametrize(("call", "limit"), PAST_A_LIMIT)
def test_work_past_a_limit_is_refused_before_it_is_allocated(call, limit):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=limit):
            call()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 10 * LONG.nbytes


def one_warning(call, message):
    with pytest.warns(JkunitWarning, match=message) as caught:
        result = call()
    assert [Path(x.filename).parent for x in caught] == [Path(__file__).parent]
    return result


@through()
@cases(
    "dates",
    {
        "months": pd.date_range("2001-01-01", periods=N + 2, freq="MS"),
        "quarters": pd.period_range("1990Q1", periods=N + 2, freq="Q"),
        "years": pd.Index(range(1900, 1902 + N)),
    },
)
def test_absent_periods_warn_once(run, dates):
    y = pd.Series(CLEAN, dates.delete([30, 60]))
    assert one_warning(lambda: run(y), "periods absent") == pytest.approx(run(DATED))


@through(DIRECT)
def test_unnamed_years_out_of_order_warn_and_are_sorted(run):
    y = pd.Series(CLEAN, range(1900, 1900 + N)).iloc[::-1]
    assert one_warning(lambda: run(y), "look like years") == pytest.approx(run(DATED))


def test_an_estimate_on_a_bound_warns():
    assert (
        one_warning(lambda: FractionalPanel(DATED).fit(bounds=(1, 2)), "bound").d == 1
    )


def test_units_left_out_are_named():
    wide = pd.DataFrame({"US": CLEAN, "UK": CLEAN[SHUFFLE], "flat": 1.0})
    assert one_warning(lambda: FractionalPanel(wide).fit(), "flat").n_entities == 2


def test_a_mean_shift_test_warns_of_a_unit_root():
    one_warning(lambda: MeanShiftTest(CLEAN.cumsum()).fit(), "ADFJackknife")


def test_a_noiseless_step_is_a_break():
    results = MeanShiftTest(DATED * 0 + (MONTHS.year > 2004)).fit()
    assert results.break_date == pd.Timestamp("2004-12-31")
    assert results.pvalue < 0.01


def test_panel_rows_and_entities_come_in_any_form():
    wide = pd.DataFrame(CLEAN.reshape(12, 8).cumsum(axis=0) % 37, columns=[*"abcdefgh"])
    long = wide.melt(ignore_index=False).reset_index().iloc[SHUFFLE]
    names = long["variable"]
    for entities in (names, names.map(ord), pd.Categorical(names, [*"zhgfedcba"])):
        data = long.assign(unit=entities)
        model = FractionalPanel.from_formula("value", data, entity="unit", time="index")
        assert_allclose(model.fit().d, FractionalPanel(wide).fit().d, rtol=1e-6)
    with pytest.raises(ValueError, match="duplicate"):
        FractionalPanel.from_formula(
            "value", pd.concat([long, long.iloc[:1]]), entity="variable", time="index"
        )


ANY_FLOATS = st.one_of(
    arrays(float, st.integers(0, 70)),
    *(
        arrays(float, st.integers(10, 70), elements=elements, fill=fill)
        for elements in (
            st.floats(-1e3, 1e3),
            st.floats(-1e149, 1e149),
            st.sampled_from([0, 1, 1e-300]),
        )
        for fill in (None, st.nothing())
    ),
)
FITS = {
    "AR": lambda y: JackknifeAR(y).fit(reps=99),
    "AR by AIC": lambda y: JackknifeAR(y, lags="aic", trend="n").fit(
        reps=99, cov_type="HC3"
    ),
    "ADF": lambda y: ADFJackknife(y).fit(reps=99),
    "ADF with a trend": lambda y: ADFJackknife(y, trend="ct", detrend="ols").fit(
        reps=99
    ),
    "shift": lambda y: MeanShiftTest(y).fit(reps=99),
    "breaks": lambda y: MeanShiftTest(y).fit_breaks(reps=99),
    "panel": lambda y: FractionalPanel(y).fit(),
}


@cases("fit", FITS)
@given(y=ANY_FLOATS)
def test_any_float_array_gives_a_finite_result_or_a_clear_error(fit, y):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JkunitWarning)
        try:
            results = fit(y)
        except ValueError as error:
            refusal = error
        else:
            assert np.isfinite([*results.params, *results.bse]).all()
            assert not np.isnan(results.conf_int()).any()
            assert not re.search(r"\bnan\b", results.summary().as_text())
            return
    assert type(refusal) is ValueError
    assert "'y'" in str(refusal)
