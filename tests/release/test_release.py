"""The two promises. Every figure was written by `record.py`, run on commit ffdc243."""

import json
import pickle
import pickletools
from functools import cache
from pathlib import Path

import pytest

from tests.release import functions
from tests.release.call import plain, read
from tests.release.record import SUBJECTS

RELEASE = Path(__file__).parent / "ffdc243"
CALLS = [(kind, name) for kind, subject in SUBJECTS.items() for name in subject.CALLS]
PICKLES = sorted(RELEASE.glob("*.pickle"))
# Every class that the release marks as saveable.
RELEASED_TAGS = """
    JackknifeAR JackknifeARResults ARSpec ARFit ADFJackknife ADFJackknifeResults ADFSpec
    ADFDesign ADFFit MeanShiftTest MeanShiftResults MeanBreaksResults ShiftSpec MeanFit
    ShiftOptions ShiftFit BreaksFit BreakStep LagRule TabulatedLimit Replications
    FractionalPanel FractionalPanelResults PanelSpec PanelOptions PanelFit Ridge
    PanelRows PanelSample Sample Formula
"""


@cache
def released(kind):
    return json.loads((RELEASE / f"{kind}.json").read_text())


def assert_keeps(found, expected, where=""):
    """Later releases may add entries. The tolerance is that of the searches."""
    if isinstance(expected, dict):
        assert [key for key in found if key in expected] == list(expected), where
        for key, item in expected.items():
            assert_keeps(found[key], item, f"{where} {key}")
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_keeps(*pair, where)
    elif isinstance(expected, float):
        close = pytest.approx(expected, rel=1e-5, abs=1e-9, nan_ok=True)
        assert found == close, where
    else:
        assert found == expected, where


def assert_gives(results, expressions, expected):
    assert_keeps(read(results, expressions), {x: expected[x] for x in expressions})


@pytest.mark.parametrize(("kind", "name"), CALLS)
def test_restoring_options_give_every_released_figure(kind, name):
    subject = SUBJECTS[kind]
    call = subject.CALLS[name]
    results = call.run(subject.MODEL, *subject.restoring(call))
    assert_gives(results, released(kind)[name], released(kind)[name])


@pytest.mark.parametrize(("kind", "name"), CALLS)
def test_a_call_as_written_keeps_its_estimates(kind, name):
    subject = SUBJECTS[kind]
    results = subject.CALLS[name].run(subject.MODEL)
    assert_gives(results, subject.expressions(results)[0], released(kind)[name])


@pytest.mark.parametrize("name", functions.CALLS)
def test_functions(name):
    assert_keeps(plain(functions.CALLS[name]()), released("functions")[name])


@pytest.mark.parametrize("file", PICKLES, ids=lambda file: file.stem)
@pytest.mark.parametrize("saved_again", [False, True])
def test_saved_results_open_whole(file, saved_again):
    kind, name, state = file.stem.split("-")
    results = pickle.loads(file.read_bytes())
    if saved_again:
        results = pickle.loads(pickle.dumps(results))
    estimates, inference, from_data = SUBJECTS[kind].expressions(results)
    kept = (*estimates, *inference, *(() if state == "no_data" else from_data))
    assert_gives(results, kept, released(kind)[name])
    assert results.model.endog_names in results.summary().as_text()
    results.remove_data()
    assert_gives(results, (*estimates, *inference), released(kind)[name])


def test_the_pickles_hold_every_released_class():
    steps = (step for file in PICKLES for step in pickletools.genops(file.read_bytes()))
    words = {argument for _, argument, _ in steps if isinstance(argument, str)}
    assert set(RELEASED_TAGS.split()) <= words
