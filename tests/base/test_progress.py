import io
import sys

import pytest

from jkunit import JackknifeAR, screen
from jkunit.base.progress import progress_bar, replications_bar, with_progress
from tests.samples import autoregression, macro


@pytest.fixture
def terminal(monkeypatch):
    def attach(quiet_seconds=0):
        stream = io.StringIO()
        stream.isatty = lambda: True
        monkeypatch.setattr(sys, "stderr", stream)
        monkeypatch.setattr("jkunit.base.progress._QUIET_SECONDS", quiet_seconds)
        return stream

    return attach


def test_a_long_simulation_shows_a_bar_and_a_short_one_none(terminal):
    for quiet_seconds, shown in ((1e6, False), (0, True)):
        stream = terminal(quiet_seconds)
        JackknifeAR(autoregression(60)).fit(reps=99).summary()
        assert ("replications" in stream.getvalue()) == shown


def test_many_short_runs_count_as_one(terminal):
    terminal()
    with replications_bar() as outer:
        for _ in range(3):
            with replications_bar(10) as inner:
                assert inner is outer
    assert outer.total == 30


def test_only_the_outer_bar_shows(terminal):
    stream = terminal()
    with progress_bar(2, "orders") as bar:
        assert with_progress(range(3), 3, "sweeps") == [0, 1, 2]
        bar.update()
    screen(macro()[["unemp", "infl"]], fit_kwargs={"reps": 99}, workers=1)
    shown = [
        word in stream.getvalue() for word in ("orders", "series", "sweeps", "repl")
    ]
    assert shown == [True, True, False, False]
