import copy
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from statsmodels.iolib.smpickle import load_pickle

from jkunit import JackknifeAR, JackknifeARResults
from jkunit.base import saving
from tests.fitted import KINDS, fit
from tests.samples import autoregression
from tests.saved.write import figures

FORMATS = sorted(Path(__file__).parents[1].glob("saved/format_*"))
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


def test_every_earlier_format_has_its_fixtures():
    names = {f"format_{version}" for version in range(1, saving.FORMAT_VERSION)}
    assert names <= {folder.name for folder in FORMATS}


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("suffix", ["", "_without_data"])
def test_saved_fixtures_still_open(folder, kind, suffix):
    results = load_pickle(folder / f"{kind}{suffix}.pickle")
    expected = json.loads((folder / "figures.json").read_text())[kind]
    found = figures(results)
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-9)
    assert "double(y)" in results.summary().as_text()
    if not suffix:
        assert np.isfinite(results.resid.dropna()).all()
        assert results.summary(0.1).as_text() != results.summary().as_text()


def test_a_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(saving, "FORMAT_VERSION", saving.FORMAT_VERSION + 1)
        content = pickle.dumps(fit("adf"))
    with pytest.raises(ValueError, match="newer jkunit"):
        pickle.loads(content)
