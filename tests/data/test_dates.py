"""Dates in the forms that people have them: their order, gaps and future."""

import pickle
import warnings
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from jkunit import JackknifeAR, JkunitWarning, MeanShiftTest
from jkunit.data.future_dates import future_labels
from jkunit.data.labels import parse_date
from jkunit.data.series import read_series
from tests.data.entries import DIRECT, ENTRIES, FORMULAS, cases, refusal, through
from tests.samples import autoregression

N = 60
Y = autoregression(N, 0.6)
SHUFFLE = np.random.default_rng(0).permutation(N)
# Each calendar has four labels more than the series, for its forecasts.
MONTHS = pd.period_range("2011-01", periods=N + 4, freq="M")
QUARTERS = pd.period_range("2001Q1", periods=N + 4, freq="Q")
YEARS = pd.Index(range(1950, 1950 + N + 4))
FIRSTS = MONTHS.to_timestamp()
DAYS = pd.date_range("2015-11-02", periods=N + 4)
WEEKDAYS = pd.bdate_range("2021-01-04", periods=N + 4)
MONDAYS = pd.date_range("2019-11-11", periods=N + 4, freq="7D")  # 2020 has 53 weeks
HALVES = pd.date_range("1980-01-01", periods=N + 4, freq="6MS")
FRACTIONS = pd.Index(1990 + np.arange(N + 4) / 12).round(3)
HOURS = pd.date_range("2020-03-01 05:00", periods=N + 4, freq="h")


def named(dates, pattern, language):
    return [format_date(day, pattern, language) for day in dates]


def numbered(dates, form, kind=int):
    numbers = dates.strftime(form).astype(kind)
    return numbers, numbers


def in_levels(**levels):
    return pd.MultiIndex.from_arrays(list(levels.values()), names=list(levels))


# The labels as written, and as they must come out.
FORMS = {
    "201912": numbered(MONTHS, "%Y%m"),
    "20210326": numbered(WEEKDAYS, "%Y%m%d"),
    "20154": numbered(QUARTERS, "%Y%q"),
    "201504 for a quarter": numbered(QUARTERS, "%Y0%q"),
    "202053": numbered(MONDAYS, "%G%V"),
    "2020030105": numbered(HOURS, "%Y%m%d%H"),
    "2017.12": numbered(MONTHS, "%Y.%m", float),
    "2017.4": numbered(QUARTERS, "%Y.%q", float),
    "1.2010": (MONTHS.strftime("%m.%Y").astype(float), MONTHS),
    "12019": (MONTHS.strftime("%m%Y").astype(int), MONTHS),
    "1012019": (WEEKDAYS.strftime("%d%m%Y").astype(int), WEEKDAYS),
    "20191 unpadded": ([int(f"{x.year}{x.month}") for x in MONTHS], MONTHS),
    **{
        form: (MONTHS.strftime(form), MONTHS)
        for form in ("%Y%m", "%m.%Y", "%Y.%m", "%Y M%m", "%b-%y", "%y-%b", "%m/%y")
    },
    **{
        form: (QUARTERS.strftime(form), QUARTERS)
        for form in ("Q%q %Y", "%qQ%y", "%Y-Q%q", "%Y:%q", "%Y T%q", "%q. Quartal %Y")
    },
    **{
        form: (DAYS.strftime(form), DAYS)
        for form in ("%y-%m-%d", "%d%b%Y", "%a, %d %B %Y", "%y%m%d", "%Y-%j")
    },
    **{
        form: (MONDAYS.strftime(form), MONDAYS)
        for form in ("%G-W%V", "%G-%V", "KW %V/%G")
    },
    "monthly %y-%m-%d": (FIRSTS.strftime("%y-%m-%d"), FIRSTS),
    "12-hour clock": (HOURS.strftime("%m/%d/%Y %I:%M %p"), HOURS),
    "Dec312019": (DAYS.strftime("%b%d%Y"), DAYS),
    "1990.083": (FRACTIONS, FRACTIONS),
    "2019年12月": ([f"{x.year}年{x.month}月" for x in MONTHS], MONTHS),
    "2019H1": ([f"{x.year}H{1 + x.month // 7}" for x in HALVES], HALVES),
    "2019-IV": (
        [f"{x.year}-{['I', 'II', 'III', 'IV'][x.quarter - 1]}" for x in QUARTERS],
        QUARTERS,
    ),
    "years as text": (YEARS.astype(str), YEARS),
    "FY2019": ([f"FY{x}" for x in YEARS], YEARS),
    "FY19": ([f"FY{x % 100:02}" for x in YEARS], YEARS),
    "1980-81": ([f"{x}-{(x + 1) % 100:02}" for x in YEARS], YEARS),
    "1980/1981": ([f"{x}/{x + 1}" for x in YEARS], YEARS),
    "1980 [YR1980]": ([f"{x} [YR{x}]" for x in YEARS], YEARS),
    "1980Q1 [YR1980Q1]": ([f"{x} [YR{x}]" for x in QUARTERS], QUARTERS),
    **{
        f"{language} {pattern}": (named(FIRSTS, pattern, language), MONTHS)
        for language in ("de", "fr", "es", "it", "pt", "nl", "pl", "sv", "fi", "ru")
        for pattern in ("LLLL y", "MMM yy")
    },
    "Spanish days": (named(DAYS, "d 'de' MMMM 'de' y", "es"), DAYS),
    "Mrz": ([x.replace("März", "Mrz") for x in named(FIRSTS, "MMM y", "de")], MONTHS),
    "categories": (pd.CategoricalIndex(MONTHS.strftime("%b %Y"), ordered=True), MONTHS),
    "Year, Period": (
        in_levels(Year=MONTHS.year, Period=MONTHS.strftime("M%m")),
        MONTHS,
    ),
    "month, year": (in_levels(month=MONTHS.month, year=MONTHS.year), MONTHS),
    "year, name": (in_levels(jahr=MONTHS.year, x=named(FIRSTS, "LLLL", "de")), MONTHS),
    "year, qtr": (in_levels(year=QUARTERS.year, qtr=QUARTERS.quarter), QUARTERS),
    "year, week": (in_levels(**MONDAYS.isocalendar()[["year", "week"]]), MONDAYS),
    "day, month, year": (
        in_levels(day=DAYS.day, month=DAYS.month, year=DAYS.year),
        DAYS,
    ),
    "date, hour": (in_levels(date=HOURS.normalize(), hour=HOURS.hour), HOURS),
}
KINDS = ["201912", "20154", "1.2010", "%m.%Y", "%y-%m-%d", "%G-W%V", "Q%q %Y", "FY2019"]
KINDS += ["1980-81", "1980 [YR1980]", "fr LLLL y", "Year, Period", "year, week"]


def series(labels):
    index = labels if isinstance(labels, pd.Index) else pd.Index(labels)
    return pd.Series(Y, index[:N], name="y")


def by_time(y):
    table = y.reset_index()
    return JackknifeAR.from_formula("y", table, time=list(table)[:-1])


@cases("form", FORMS)
@pytest.mark.parametrize("rows", [slice(None), slice(None, None, -1), SHUFFLE])
def test_each_form_gives_its_dates_in_any_order(form, rows):
    written, dates = form
    y = series(written).iloc[rows]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*look like years")
        samples = read_series(y), by_time(y)._sample
    for sample in samples:
        assert_array_equal(sample.values, Y)
        assert [*map(str, sample.labels)] == [*map(str, dates[:N])]
        assert [*map(str, future_labels(sample.labels, 4))] == [*map(str, dates[N:])]


@through()
def test_newest_first_is_turned_round_by_every_entry(run):
    clean = run(series(YEARS))
    for kind in KINDS:
        assert run(series(FORMS[kind][0]).iloc[::-1]) == pytest.approx(clean), kind
    assert run(series(YEARS.rename("year")).iloc[::-1]) == pytest.approx(clean)


@cases("form", FORMS)
def test_future_regressors_are_matched_by_their_labels(form):
    index = form[0] if isinstance(form[0], pd.Index) else pd.Index(form[0])
    x = pd.DataFrame({"x": autoregression(N + 4, 0, seed=1)}, index)
    results = JackknifeAR(series(index) + x["x"].iloc[:N], x.iloc[:N]).fit("ols")
    expected = results.forecast(4, x.iloc[N:].to_numpy())
    assert_allclose(results.forecast(4, x.iloc[: N - 1 : -1]), expected)
    assert_allclose(results.forecast(2, x), expected.iloc[:2])
    with pytest.raises(ValueError, match="exactly one row"):
        results.forecast(4, x.iloc[:4])


def test_future_regressors_are_matched_by_their_time_columns():
    table = pd.DataFrame({"Year": MONTHS.year, "Period": MONTHS.strftime("M%m")})
    table = table.assign(x=autoregression(N + 4, 0, 1), tm=MONTHS.asi8 + 120)
    past, ahead = table[:N].assign(y=Y), table[N:]
    for time in (["Year", "Period"], "tm"):
        results = JackknifeAR.from_formula("y ~ x", past, time=time).fit("ols")
        expected = results.forecast(4, ahead["x"].to_numpy())
        assert_allclose(results.forecast(4, ahead[::-1]), expected)
        refusal(lambda: results.forecast(4, past), "exactly one row")  # noqa: B023


def test_predictions_on_coded_dates_may_be_asked_for_by_date():
    results = JackknifeAR(series(FORMS["201912"][0])).fit()
    assert list(results.predict("2015-12", "2016-01").index) == [201512, 201601]


FIELDS = {
    "D": ["ymd", "dmy", "mdy", "ydm"],
    "B": ["ymd", "dmy", "mdy"],
    "7D": ["ymd", "dmy", "mdy"],
    **{freq: ["ymd", "dmy", "mdy", "ydm", "ym", "my"] for freq in ("MS", "ME", "YS")},
    "QS": ["ymd", "dmy", "mdy", "ym", "my", "yq", "qy"],
}


@st.composite
def written_calendars(draw):
    freq = draw(st.sampled_from(list(FIELDS)))
    count = draw(st.integers(12, {"YS": 60, "QS": 130}.get(freq, 400)))
    end = draw(st.dates(date(1975, 1, 1), date(2024, 12, 31)))
    dates = pd.date_range(end=end, periods=count, freq=freq)
    order, mark = (
        draw(st.sampled_from(FIELDS[freq])),
        draw(st.sampled_from([*"-/. _", ""])),
    )
    pad = 2 if not mark or draw(st.booleans()) else 1
    short = draw(st.booleans())

    def write(x):
        year = f"{x.year % 100:02}" if short else str(x.year)
        parts = {"m": f"{x.month:0{pad}}", "d": f"{x.day:0{pad}}", "q": str(x.quarter)}
        return mark.join(parts.get(role, year) for role in order)

    labels = pd.Index(map(write, dates))
    if mark in ("", ".") and labels[0].count(".") < 2 and draw(st.booleans()):
        labels = pd.Index(pd.to_numeric(labels))
    rows = np.arange(count)
    shuffled = np.random.default_rng(draw(st.integers(0, 99))).permutation(count)
    return labels, draw(st.sampled_from([rows, rows[::-1], shuffled]))


@settings(max_examples=300)
@given(calendar=written_calendars())
def test_a_written_calendar_gives_the_clean_order_or_an_error(calendar):
    labels, rows = calendar
    y = np.sin(np.arange(len(labels)) ** 2.0)
    table = pd.DataFrame({"when": labels, "y": y}).iloc[rows].reset_index(drop=True)
    reads = [lambda: JackknifeAR.from_formula("y", table, time="when").endog]
    # In an index, small numbers such as 152 or 84.4 may be mere labels, and keep
    # their row order. Only time= says that they are dates.
    if not (pd.to_numeric(labels, errors="coerce") < 10_000).all():
        reads.append(lambda: read_series(table.set_index("when")["y"]).values)
    for read in reads:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", JkunitWarning)
            try:
                assert_array_equal(read(), y)
            except ValueError:
                continue


def test_months_of_one_year_are_no_count():
    y = pd.Series(autoregression(12), [f"{month}.99" for month in range(1, 13)])
    assert_array_equal(read_series(y.iloc[::-1]).values, y)


@through()
def test_shuffled_dates_that_prove_no_order_are_refused(run):
    days = pd.Timestamp("2003-01-01") + pd.to_timedelta(np.cumsum(SHUFFLE + 40), "D")
    days = days - pd.to_timedelta(np.maximum(days.day - 28, 0), "D")
    y = series(days.strftime("%y-%m-%d")).iloc[SHUFFLE]
    refusal(lambda: run(y), r"'\d\d-\d\d-\d\d' can be read as .*to_datetime\(.*format=")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*periods absent")
        mended = y.set_axis(pd.to_datetime(y.index, format="%y-%m-%d"))
        assert run(mended) == pytest.approx(run(series(YEARS)))


@pytest.mark.parametrize("form", ["%Y%m%d", "%d.%m.%y", "%d-%b-%y", "%y-%m-%d"])
def test_uneven_dates_are_sorted_where_one_reading_is_far_likelier(form):
    days = pd.Timestamp("2005-01-01") + pd.to_timedelta(
        np.cumsum(1 + SHUFFLE // 2), "D"
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*periods absent")
        assert list(read_series(series(days.strftime(form)).iloc[SHUFFLE]).labels) == [
            *days
        ]


@cases(
    "labels",
    {
        "hundredths": 1 + np.arange(N) / 100,
        "row numbers": 100_100 + np.arange(N),
        "row numbers with holes": np.sort(SHUFFLE**2),
        "times of day": [f"09:{j:02}:00" for j in range(N)],
        "intervals": pd.interval_range(0, N),
        "names": [f"s{100 + j}" for j in range(N)],
        "flags": np.arange(N) > 20,
    },
)
def test_labels_that_are_no_dates_stay_as_they_are(labels):
    assert read_series(series(labels)).labels.equals(pd.Index(labels))


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%d-%m", "%d/%m/%Y"])
def test_a_long_column_is_read_as_a_short_one_is(form):
    days = pd.date_range("2001-01-01", periods=3000)
    y = pd.Series(autoregression(3000), days.strftime(form))
    assert list(read_series(y[::-1]).labels) == list(days)
    spoilt = y.rename({y.index[1501]: "soon"})
    refusal(partial(read_series, spoilt), "'soon' at row 1501")


def test_dates_in_several_forms_are_refused_and_can_be_converted():
    y = series([*DAYS[:30].strftime("%Y-%m-%d"), *DAYS[30:].strftime("%d %b %Y")])
    refusal(lambda: read_series(y), 'several forms.*format="mixed"')
    mended = y.set_axis(pd.to_datetime(y.index, format="mixed"))
    assert_array_equal(read_series(mended[::-1]).values, Y)


def test_numbers_in_an_unknown_code_are_not_sorted():
    codes = MONTHS.month * 10**6 + MONTHS.year + 5000
    refusal(lambda: by_time(series(codes)), "no regular step.*sort the rows")


def test_alphabetical_categories_follow_their_numbers():
    waves = pd.CategoricalIndex([f"wave {j}" for j in range(N)], ordered=True)
    assert_array_equal(by_time(series(waves).iloc[SHUFFLE]).endog, Y)


def test_days_without_a_year_are_not_taken_for_years():
    days = pd.date_range("2019-01-01", periods=365).strftime("%b-%d")
    y = autoregression(365)
    assert_array_equal(read_series(pd.Series(y, days)[::-1]).values, y)


TYPING_ERRORS = {
    "text": (MONTHS.strftime("%Y-%m"), "2003-07"),
    "dates": (FIRSTS, pd.Timestamp("2031-07-01")),
    "two digits": (FIRSTS.strftime("%d/%m/%y"), "01/07/03"),
    "named months": (MONTHS.strftime("%b-%y"), "Jul-03"),
    "just before the start": (MONTHS.strftime("%m/%Y"), "11/2010"),
    "digits": (MONTHS.strftime("%Y%m").astype(int), 210307),
    "years": (YEARS.rename("year"), 1890),
}


@through()
def test_a_lone_label_far_out_of_sequence_is_named(run):
    for labels, wrong in TYPING_ERRORS.values():
        y = series(labels.delete(30).insert(30, wrong))
        shown = str(wrong).removesuffix(" 00:00:00")
        for rows in (y, y[::-1]):
            refusal(lambda: run(rows), f"{shown} at row .* typing error")  # noqa: B023


@pytest.mark.parametrize("wrong", [1890, 198, 19800])
def test_a_mistyped_year_in_an_unnamed_index_is_named(wrong):
    y = series(YEARS.delete(30).insert(30, wrong))
    for rows in (y, y[::-1]):
        refusal(partial(read_series, rows), f"{wrong} at row .* typing error")


def test_a_row_out_of_place_is_put_back_and_sorting_confirms_a_stray():
    late = [*range(30), *range(31, N), 30]
    assert_array_equal(read_series(series(MONTHS).iloc[late]).values, Y)
    y = series(FIRSTS.delete(30).insert(30, pd.Timestamp("2031-07-01")))
    with pytest.warns(JkunitWarning, match="periods absent"):
        assert read_series(y.sort_index()).values[-1] == Y[30]


@through(FORMULAS)
def test_a_column_of_dates_is_not_ignored(run):
    clean = run(series(YEARS))
    for labels in (FIRSTS, MONTHS.strftime("%b %Y"), FORMS["201912"][0], YEARS):
        table = series(labels.rename("Date")).reset_index()
        assert run(table) == clean
        for rows in (table[::-1], table.iloc[SHUFFLE]):
            rows = rows.reset_index(drop=True)
            refusal(lambda: run(rows), "Pass time='Date'.*drop")  # noqa: B023
            assert run(rows.set_index("Date")["y"]) == clean
        assert run(table[::-1].drop(columns="Date")) != clean


@through(DIRECT, but=set(DIRECT) - {"screen", "fracdiff", "integration_order"})
def test_a_table_with_a_column_of_dates_is_not_run_backwards(run):
    table = series(YEARS.rename("year")).reset_index()[::-1]
    refusal(lambda: run(table), r"data\.set_index\('year'\)")
    assert run(table.set_index("year")) == pytest.approx(run(series(YEARS)))


TRADING = pd.date_range("2021-01-04", periods=24 * 40, freq="h")
TRADING = TRADING[(TRADING.day_of_week < 5) & TRADING.hour.isin([9, 10, 11, 13, 14])]
LONG_CALENDARS = {
    "201912": pd.period_range("2000-01", periods=99, freq="M")
    .strftime("%Y%m")
    .astype(int),
    "20154": pd.period_range("1990Q1", periods=99, freq="Q")
    .strftime("%Y%q")
    .astype(int),
    "Stata's months": pd.Index(np.arange(600, 699), name="tm"),
    "Stata's weekdays": pd.Index(
        np.flatnonzero(np.arange(140) % 7 > 1) + 21915, name="td"
    ),
    "weeks": pd.date_range("2015-01-04", periods=99, freq="W"),
    "weekly periods": pd.period_range("2015-01-04", periods=99, freq="W"),
    "days": pd.date_range("2015-01-01", periods=99),
    "weekdays": pd.bdate_range("2015-01-01", periods=99).delete([11, 12, 50]),
    "Sunday to Thursday": pd.bdate_range("2015-01-05", periods=99)
    - pd.Timedelta(days=1),
    "half months": pd.date_range("2015-01-01", periods=99, freq="SMS"),
    "hours": pd.date_range("2021-03-27", periods=99, freq="h", tz="Europe/Paris"),
    "trading hours": TRADING,
}


@through()
def test_a_gap_warns_at_any_frequency_and_closures_do_not(run):
    for kind, labels in LONG_CALENDARS.items():
        clean = run(series(labels[np.arange(N)]))
        absent = [21] if labels is TRADING else range(22, 34)
        with pytest.warns(JkunitWarning, match="periods absent") as caught:
            assert run(series(labels.delete(absent))) == clean
        assert len(caught) == 1, kind


@pytest.mark.parametrize("kind", ["%b-%y", "%m/%y", "202053", "years as text", "FY19"])
@pytest.mark.parametrize("start", [3, 20])
def test_a_long_gap_does_not_change_the_reading(kind, start):
    written, dates = (pd.Index(x).delete(range(start, start + 24)) for x in FORMS[kind])
    with pytest.warns(JkunitWarning, match="periods absent"):
        sample = read_series(pd.Series(Y[:40], written)[::-1])
    assert list(sample.labels) == list(dates)


@pytest.mark.parametrize("kind", ["weeks", "days", "hours", "Stata's months"])
def test_one_absent_period_is_a_gap(kind):
    with pytest.warns(JkunitWarning, match="periods absent"):
        read_series(series(LONG_CALENDARS[kind].delete(30)))


@cases("labels", {k: x for k, x in LONG_CALENDARS.items() if k != "half months"})
def test_forecast_labels_keep_to_the_calendar(labels):
    sample = read_series(series(labels[np.arange(N)]))
    assert list(future_labels(sample.labels, 12)) == list(labels[N : N + 12])


def test_one_saturday_gives_no_weekend_forecasts():
    odd = WEEKDAYS.union([pd.Timestamp("2021-02-06")])[1:]
    assert list(JackknifeAR(series(odd)).fit().forecast(4).index) == list(WEEKDAYS[N:])


@pytest.mark.parametrize("freq", ["BME", "BMS"])
def test_business_months_with_a_holiday_stay_on_weekdays(freq):
    dates = pd.date_range("2011-01-01", periods=N + 12, freq=freq)
    moved = dates.delete(3).insert(
        3, dates[3] + pd.offsets.BDay(1 - 2 * (freq == "BME"))
    )
    assert list(future_labels(moved[:N], 12)) == list(dates[N:])


def test_forecast_dates_cross_a_change_of_clocks():
    days = pd.date_range(end="2020-10-27", periods=N + 4, tz="Europe/London").delete(5)
    x = pd.DataFrame({"x": autoregression(N + 3, 0, 1)}, days)
    with pytest.warns(JkunitWarning, match="periods absent"):
        results = JackknifeAR(series(days), x[:N]).fit()
    assert list(results.forecast(3, x[N:]).index) == list(days[N:])


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Tokyo", "America/New_York"])
def test_an_offset_from_utc_moves_no_day(zone):
    days = pd.bdate_range("2023-02-01", periods=N + 4, tz=zone)
    y = series(days.astype(str)) + 9 * (np.arange(N) >= 30)
    results = MeanShiftTest(y).fit()
    assert results.break_date.date() == days[29].date()
    assert results.break_date.hour == 0
    assert list(JackknifeAR(y).fit().forecast(4).index.date) == list(days[N:].date)


def test_hours_with_offsets_keep_their_instants():
    hours = pd.date_range("2021-10-30", periods=N, freq="h", tz="Europe/Paris")
    results = JackknifeAR(series(hours.astype(str))[::-1]).fit()
    assert list(pickle.loads(pickle.dumps(results)).resid.index) == list(hours[1:])


@pytest.mark.parametrize("first", ["1948-01", "1955-07", "1966-01", "1997-01"])
def test_two_digit_years_stay_together_and_in_the_past(first):
    months = pd.period_range(first, periods=N, freq="M")
    y = series(months.strftime("%b-%y")).iloc[SHUFFLE]
    assert read_series(y).labels.equals(months)


def test_a_century_in_doubt_is_not_guessed():
    this_year = date.today().year
    coming = pd.period_range(f"{this_year + 3}-01", periods=N, freq="M")
    assert read_series(series(coming.strftime("%b-%y"))).labels.equals(coming - 1200)
    around = pd.period_range(f"{this_year - 3}-01", periods=N, freq="M")
    sample = read_series(series(around.strftime("%b-%y"))[::-1])
    assert list(sample.labels) == list(around.strftime("%b-%y"))
    unpublished = series(around.strftime("%b-%y")).where(around.year < this_year)
    assert read_series(unpublished).labels.equals(around[:36])


@through(ENTRIES)
def test_an_annual_average_among_months_is_named(run):
    table = pd.DataFrame({"year": MONTHS.year, "period": MONTHS.strftime("M%m")})[:N]
    table = table.assign(y=Y)
    means = table.groupby("year", as_index=False)["y"].mean().assign(period="M13")
    data = pd.concat([table, means]).sort_values(["year", "period"], ascending=False)
    pasted = data.set_index(data["year"].astype(str) + data["period"])["y"]
    for y in (data.set_index(["year", "period"])["y"], pasted):
        message = refusal(lambda: run(y), "2015 ?M13.*annual average")  # noqa: B023
    mended = eval(message.split("as in ")[1].rstrip("."), {"data": data})
    assert run(mended.set_index(["year", "period"])["y"]) == run(series(YEARS))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1971", pd.Period("1971", "Y")),
        ("2010-11", pd.Period("2010-11", "M")),
        ("mars 1971", pd.Period("1971-03", "M")),
        ("197103", pd.Period("1971-03", "M")),
        ("13/01/1971", pd.Timestamp("1971-01-13")),
        ("1971-02-01", pd.Timestamp("1971-02-01")),
        ("02/01/1971", None),
        ("soon", None),
    ],
)
def test_one_date_is_read_only_if_it_is_clear(text, expected):
    assert parse_date(text) == expected
