"""Time the reading of dates beside pandas, which is told their format."""

from functools import partial

import numpy as np
import pandas as pd
from harness import Row, Scaling, Work, best_seconds

from jkunit.data.series import read_series

FORMS = {"ISO": "%Y-%m-%d %H:%M:%S", "day-first": "%d/%m/%Y %H:%M"}


def dated_by_text(length: int, form: str) -> pd.Series:
    minutes = pd.date_range("2000-01-01", periods=length, freq="min")
    values = np.random.default_rng(0).standard_normal(length)
    return pd.Series(values, minutes.strftime(form))


def beside_pandas(kind: str, length: int) -> Row:
    form = FORMS[kind]
    y = dated_by_text(length, form)
    theirs = partial(pd.to_datetime, y.index, format=form)
    assert (read_series(y).labels == theirs()).all()
    our_time, their_time = best_seconds(partial(read_series, y), theirs, rounds=3)
    return (
        f"reading a series with {length:,} {kind} text dates",
        "`pd.to_datetime` with the format given",
        f"{our_time / their_time:.2f}x the time ({1e3 * our_time:,.0f} ms)",
    )


def ratios() -> list[Row]:
    return [beside_pandas(kind, 1_000_000) for kind in FORMS]


def scaling_cases() -> list[Scaling]:
    def reading(length: int) -> Work:
        return partial(read_series, dated_by_text(length, FORMS["day-first"]))

    return [("reading text dates, length T", reading, 100_000)]
