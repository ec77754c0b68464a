import copy
import io
import json
import pickle
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.tseries.holiday import USFederalHolidayCalendar
from statsmodels.iolib.smpickle import load_pickle

from jkunit import JackknifeAR, JackknifeARResults, JkunitWarning
from jkunit.base import saving
from tests.fitted import KINDS, fit
from tests.samples import autoregression
from tests.saved.write import figures

SAVED = Path(__file__).parents[1] / "saved"
FORMATS = {
    folder.name: json.loads((folder / "figures.json").read_text())
    for folder in sorted(SAVED.glob("format_*"))
}
RELEASED = Path(__file__).parents[1] / "release" / "ffdc243"
LOADER = """
import json, pickle, pathlib, sys
files = pathlib.Path(sys.argv[1]).glob("*.pickle")
loaded = {file.stem: pickle.loads(file.read_bytes()) for file in files}
print(json.dumps({name: x.summary().as_text() for name, x in loaded.items()}))
"""


def test_results_load_in_a_new_process_with_the_same_summary(tmp_path):
    expected = {}
    for kind in KINDS:
        for remove_data in (False, True):
            name = f"{kind}-{remove_data}"
            fit(kind).save(tmp_path / f"{name}.pickle", remove_data=remove_data)
            expected[name] = fit(kind).summary().as_text()
    printed = subprocess.check_output([sys.executable, "-c", LOADER, tmp_path])
    assert json.loads(printed) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_pickling_and_copying_keep_everything(kind):
    results = fit(kind)
    for twin in (pickle.loads(pickle.dumps(results)), copy.deepcopy(results)):
        assert type(twin) is type(results)
        pd.testing.assert_series_equal(twin.resid, results.resid)
        assert twin.summary(0.1).as_text() == results.summary(0.1).as_text()


@pytest.mark.parametrize("kind", KINDS)
def test_remove_data_spares_the_model(kind):
    results = fit(kind)
    model = results.model
    results.remove_data()
    assert results.model.endog is None
    assert model.endog is not None
    with pytest.raises(ValueError, match="remove_data"):
        _ = results.resid


def test_forecasts_outlive_the_data(tmp_path):
    results = JackknifeAR(
        pd.Series(autoregression(60), range(1950, 2010)), lags=2
    ).fit()
    expected = results.get_forecast(3).summary_frame()
    results.save(tmp_path / "ar.pickle", remove_data=True)
    loaded = JackknifeARResults.load(tmp_path / "ar.pickle")
    pd.testing.assert_frame_equal(loaded.get_forecast(3).summary_frame(), expected)


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2020-01-01", periods=40, freq="h", tz="Europe/Paris", name="t"),
        pd.period_range("2020Q1", periods=40, freq="Q-MAR"),
        pd.bdate_range("2020-01-01", periods=40, freq="C", holidays=["2020-01-06"]),
        pd.Index([f"run {j}" for j in range(40)]),
    ],
)
def test_labels_survive(index):
    results = JackknifeAR(pd.Series(autoregression(40), index)).fit()
    assert pickle.loads(pickle.dumps(results)).resid.index.equals(index[1:])


def test_every_format_has_its_fixtures():
    names = {f"format_{version}" for version in range(1, saving.FORMAT_VERSION + 1)}
    assert names == set(FORMATS)


@pytest.mark.parametrize(
    ("name", "kind"), [(name, kind) for name in FORMATS for kind in FORMATS[name]]
)
@pytest.mark.parametrize("suffix", ["", "_without_data"])
def test_saved_fixtures_still_open(name, kind, suffix):
    results = load_pickle(SAVED / name / f"{kind}{suffix}.pickle")
    expected = FORMATS[name][kind]
    found = figures(results)
    for figure, values in expected.items():
        np.testing.assert_allclose(found[figure], values, rtol=1e-9)
    assert "double(y)" in results.summary().as_text()
    if not suffix:
        assert np.isfinite(results.resid.dropna()).all()
        usual, other = (results.summary(alpha).as_text() for alpha in (0.05, 0.1))
        without_intervals = kind in ("stationarity", "panel_unit_root")
        assert other != usual or without_intervals


def copies(value):
    return pickle.loads(pickle.dumps(value)), copy.deepcopy(value), copy.copy(value)


@pytest.mark.parametrize(
    "freq",
    [
        pd.DateOffset(months=1),
        pd.DateOffset(days=3, hours=2),
        pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu"),
        pd.offsets.CustomBusinessDay(holidays=["2000-02-01", "2000-03-14"]),
        pd.offsets.CustomBusinessDay(calendar=USFederalHolidayCalendar()),
        pd.offsets.CustomBusinessMonthEnd(holidays=["2003-06-30"]),
        pd.offsets.BusinessHour(start="08:00", end="12:00"),
        pd.offsets.CustomBusinessHour(start="08:00", weekmask="Mon Wed"),
        *("W-WED", "QS-FEB", "SME", "2WOM-2FRI", "15min"),
    ],
    ids=str,
)
def test_a_calendar_survives(freq):
    dates = pd.date_range("2000-01-15", periods=100, freq=freq)
    results = JackknifeAR(pd.Series(autoregression(40), dates[:40])).fit()
    for twin in copies(results):
        assert twin.forecast(60).index.equals(dates[40:])


def test_added_attributes_are_kept_even_if_they_refer_back():
    results = fit("adf")
    results.note, results.model.source, results.model.last = "Table 2", "BLS", results
    file = io.BytesIO()
    results.save(file, remove_data=True)
    for twin in (*copies(results)[:2], pickle.loads(file.getvalue())):
        assert (twin.note, twin.model.source) == ("Table 2", "BLS")
        assert twin.model.last is twin
    assert copy.copy(results).note == "Table 2"


def test_an_attribute_that_cannot_be_pickled_is_named_and_still_copied():
    results = fit("adf")
    results.convert = lambda x: x
    assert copy.deepcopy(results).convert is results.convert
    with pytest.warns(JkunitWarning, match="'convert' cannot be saved"):
        assert pickle.loads(pickle.dumps(results)).stat == results.stat


def subclass(name):
    return type(name, (JackknifeAR,), {"__module__": "a_script"})


@pytest.mark.parametrize("name", ["Mine", "JackknifeAR"])
def test_a_subclass_may_be_defined_twice_and_under_any_name(name):
    earlier, latest = subclass(name), subclass(name)
    for twin in copies(latest(autoregression(40)).fit()):
        assert type(twin.model) is latest is not earlier
    assert type(copies(JackknifeAR(autoregression(40)))[0]) is JackknifeAR


def test_a_subclass_that_is_gone_opens_as_its_parent():
    results = subclass("Gone")(autoregression(40)).fit()
    content = pickle.dumps(results).replace(b"Gone", b"Lost")
    with pytest.warns(JkunitWarning, match="a_script.Lost"):
        assert pickle.loads(content).persistence == results.persistence


def test_format_1_finds_a_subclass_by_its_name():
    # The release wrote a subclass's name where its own classes have their tags.
    content = (RELEASED / "ar-explosive-lazy.pickle").read_bytes()
    content = content.replace(b"\x0bJackknifeAR", b"\x0bSubclassed1")
    with pytest.raises(ValueError, match="your subclass Subclassed1"):
        pickle.loads(content)
    mine = subclass("Subclassed1")
    assert type(pickle.loads(content).model) is mine


def test_a_class_is_renamed_and_migrated_through_every_format(monkeypatch):
    for registry in ("_CLASSES", "_TAGS", "_MIGRATIONS"):
        monkeypatch.setattr(saving, registry, {})

    @saving.saveable("Width")
    @dataclass
    class Renamed:
        metres: float

    @saving.migration("Width", from_format=1)
    def rename(state):
        return {"centimetres": state["cm"]}

    @saving.migration("Width", from_format=2)
    def rescale(state):
        return {"metres": state["centimetres"] / 100}

    monkeypatch.setattr(saving, "FORMAT_VERSION", 3)
    for version, field in enumerate(
        [("cm", 250), ("centimetres", 250), ("metres", 2.5)]
    ):
        tree = "list", [("record", "Width", ("dict", [field]))]
        assert saving.restore(version + 1, tree) == [Renamed(2.5)]


def test_a_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(saving, "FORMAT_VERSION", saving.FORMAT_VERSION + 1)
        content = pickle.dumps(fit("adf"))
    with pytest.raises(ValueError, match="newer jkunit"):
        pickle.loads(content)
