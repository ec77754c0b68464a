import _thread
import io
import multiprocessing
import os
import signal
import sys
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from statsmodels.stats import multitest
from statsmodels.stats.multitest import multipletests

from jkunit import (
    ADFJackknife,
    FractionalPanel,
    JackknifeAR,
    JkunitWarning,
    MeanShiftTest,
    RegressionBreakTest,
    StationarityTest,
    UnitRootBreakTest,
    screen,
)
from jkunit.bootstrap import replications
from jkunit.screening import screen as screen_module
from jkunit.screening.scheduling import run_chunks
from tests.samples import autoregression

QUICK = {"fit_kwargs": {"reps": 99}}


def wide(columns=12):
    series = {f"s{j}": autoregression(90, 0.4, j) for j in range(columns)}
    table = pd.DataFrame(series, pd.period_range("2000Q1", periods=90, freq="Q"))
    table.iloc[:7, 1] = table.iloc[-11:, 2] = np.nan
    return table


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (ADFJackknife, {"trend": "ct"}),
        (MeanShiftTest, {"trim": 0.2}),
        (JackknifeAR, {"lags": "bic"}),
        (JackknifeAR, {"exog": wide(9)["s8"]}),
    ],
)
def test_each_row_equals_the_single_fit(model, options):
    data = wide(4).iloc[::-1]
    table = screen(data, model, model_kwargs=options, **QUICK)
    for key in data:
        single = model(data[key], **options).fit(reps=99).to_series()
        assert list(table.columns) == [*single.index, "pvalue_adj", "error"]
        assert table.loc[key, single.index].tolist() == single.tolist()
    assert table["error"].isna().all()


@pytest.mark.parametrize(
    ("options", "fit_options"),
    [
        ({}, {}),
        ({"trend": "ct", "detrend": "union", "ic": "maic"}, {"m": 3}),
        ({"trend": "n", "lags": 2}, {"method": "two_step"}),
    ],
)
def test_the_shortcut_without_pvalues_changes_nothing(options, fit_options):
    data = pd.DataFrame({j: autoregression(90, j % 3 / 2, j) for j in range(24)})
    data.iloc[0, :3] += 30  # these draw a warning
    data[10] += 8 * 0.8 ** np.arange(90)  # this needs the union
    data.iloc[20:70, 4] = 1.0
    data.iloc[:5, 5] = data.iloc[40, 6] = np.nan
    data[7], data[8], data[9] = 2.0, np.arange(90.0), data[9] * 1e200
    asked = {"model_kwargs": options, "fit_kwargs": fit_options, "pvalues": False}

    class OneByOne(ADFJackknife):
        pass

    with pytest.warns(JkunitWarning, match="3 of 24 series") as caught:
        quick, slow = (screen(data, x, **asked) for x in (ADFJackknife, OneByOne))
    assert len(caught) == 2
    assert_frame_equal(quick, slow)
    assert_frame_equal(screen(data[:6], **asked), screen(data[:6], OneByOne, **asked))


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (ADFJackknife, {"seasonal": True}),
        (JackknifeAR, {"seasonal": True}),
        (UnitRootBreakTest, {"at": "1973Q4"}),
        (StationarityTest, {}),
    ],
)
@pytest.mark.parametrize("grouped", [False, True])
def test_options_may_depend_on_the_dates(model, options, grouped):
    dates = pd.period_range("1960Q1", periods=100, freq="Q")
    data = pd.DataFrame({k: autoregression(100, 0.5, k) for k in range(2)}, dates)
    given = (
        data.melt(ignore_index=False).groupby("variable")["value"] if grouped else data
    )
    table = screen(given, model, model_kwargs=options, **QUICK)
    single = model(data[1], **options).fit(reps=99)
    assert table.loc[1, single.to_series().index].tolist() == [*single.to_series()]


def test_options_may_name_the_regressors():
    data = pd.DataFrame(
        {key: autoregression(80, 0.5, j) for j, key in enumerate("abx")}
    )
    options = {"exog": data[["x"]], "fixed": ["x"]}
    table = screen(data[["a", "b"]], RegressionBreakTest, model_kwargs=options, **QUICK)
    single = RegressionBreakTest(data["b"], **options).fit(reps=99)
    assert table.loc["b", "pvalue"] == single.pvalue


def test_arrays_and_groups_give_the_same_table():
    data, expected = wide(4), screen(wide(4), **QUICK)
    assert_frame_equal(
        screen(data.to_numpy(), **QUICK), expected.reset_index(drop=True)
    )
    long = data.melt(var_name="id", ignore_index=False).sample(frac=1, random_state=0)
    long["id"] = pd.Categorical(long["id"], [*data.columns, "unused"])
    grouped = long.groupby("id", observed=False)["value"]
    assert_frame_equal(screen(grouped, **QUICK), expected.rename_axis("id"))
    with pytest.raises(ValueError, match="Select one column"):
        screen(long.assign(other=1).groupby("id", observed=True))


def test_rows_without_a_key_are_not_lost_silently():
    long = pd.DataFrame({"id": ["a"] * 50 + [None] * 3, "y": autoregression(53)})
    with pytest.warns(JkunitWarning, match="3 rows have a missing key"):
        assert screen(long.groupby("id")["y"], pvalues=False).index.tolist() == ["a"]


def test_a_bad_column_stops_nothing_and_leaves_the_adjustment_alone():
    data = wide(5).assign(
        text="n/a", flat=1.0, gap=lambda d: d["s0"].mask(d.index == "2010Q1")
    )
    table = screen(data, adjust="holm", **QUICK)
    assert_frame_equal(
        table.iloc[:5], screen(wide(5), adjust="holm", **QUICK), check_dtype=False
    )
    good = table.iloc[:5]
    assert (good["pvalue_adj"] == multipletests(good["pvalue"], method="holm")[1]).all()
    for key, cause in {"text": "'n/a'", "flat": "constant", "gap": "2010Q1"}.items():
        assert cause in table.loc[key, "error"]
        assert table.loc[key].drop("error").isna().all()
    assert list(screen(data[["flat"]]).columns) == list(table.columns)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"model_kwargs": {"trend": "x"}}, ValueError, "trend must be"),
        ({"model_kwargs": {"trnd": "c"}}, TypeError, "trnd"),
        ({"fit_kwargs": {"m": 1}}, ValueError, "from 2 to 100"),
        (
            {"model": JackknifeAR, "fit_kwargs": {"method": "two_step"}},
            ValueError,
            "trend='n'",
        ),
        ({"model": FractionalPanel}, ValueError, "model must be"),
        ({"adjust": "best"}, ValueError, "'fdr_bh'"),
        ({"workers": 0}, ValueError, "workers"),
        ({"executor": "dask"}, ValueError, "get_executor"),
        ({"progress": "yes"}, ValueError, "progress"),
    ],
)
def test_a_bad_option_fails_at_once_even_if_every_column_is_bad(
    options, error, message
):
    with pytest.raises(error, match=message):
        screen(np.ones((50, 3)), **options)


@pytest.mark.parametrize("model", [ADFJackknife, MeanShiftTest, JackknifeAR])
def test_without_pvalues_nothing_is_simulated(model, monkeypatch):
    full = screen(wide(3), model, **QUICK)
    monkeypatch.setattr(replications.np.random, "SeedSequence", None)
    table = screen(wide(3), model, pvalues=False)
    assert list(table.columns) == list(full.columns)
    computed = table.dropna(axis=1)
    assert "pvalue_adj" not in computed
    assert_frame_equal(computed, full[computed.columns])


def test_warnings_come_as_one():
    walks = np.random.default_rng(0).normal(1, size=(100, 4)).cumsum(axis=0)
    with pytest.warns(JkunitWarning, match="4 of 4 series.*ADFJackknife") as caught:
        screen(walks, MeanShiftTest, pvalues=False, workers=2)
    assert len(caught) == 1


def test_workers_and_executors_change_nothing():
    def run(**options):
        fit_kwargs = {"reps": 99, "rng": np.random.default_rng(1)}
        return screen(wide(), fit_kwargs=fit_kwargs, **options)

    expected = run(workers=1)
    assert_frame_equal(run(workers=3), expected)
    spawning = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    for executor in (ThreadPoolExecutor(2), spawning):
        with executor:
            assert_frame_equal(run(executor=executor), expected)


def test_work_goes_in_chunks_with_few_in_flight():
    sizes, pending, most = [], set(), []

    class Counted(Future):
        def result(self, timeout=None):
            pending.discard(self)
            return super().result(timeout)

    class Counting(Executor):
        def submit(self, work, chunk):
            future = Counted()
            future.set_result(work(chunk))
            pending.add(future)
            sizes.append(len(chunk))
            most.append(len(pending))
            return future

    screen(wide(64), pvalues=False, workers=2, executor=Counting())
    assert (sum(sizes), max(most)) == (64, 4)
    assert 4 < len(sizes) < 64


class LosesAWorker(ADFJackknife):
    """Ends its process, once, on reaching one series."""

    def __init__(self, endog, *, marker):
        if endog.name == "s20" and not marker.exists():
            marker.touch()
            os._exit(1)
        super().__init__(endog)


@pytest.mark.filterwarnings("default")  # those of Dask's own dependencies
def test_a_dask_cluster_gives_the_same_table_even_if_it_loses_a_worker(
    tmp_path, monkeypatch
):
    import dask
    from distributed import Client, LocalCluster

    data, marker = wide(40), tmp_path / "lost"
    expected = screen(data, workers=1, **QUICK)
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
        silence_logs=50,
    )
    # A busy machine restarts a worker slowly, and the cluster would give it up.
    patience = dask.config.set({"distributed.deploy.lost-worker-timeout": "10 minutes"})
    with patience, cluster, Client(cluster) as client:
        options = {"executor": client.get_executor(), **QUICK}
        assert_frame_equal(screen(data, **options), expected)
        table = screen(data, LosesAWorker, model_kwargs={"marker": marker}, **options)
        assert marker.exists()
        assert_frame_equal(table, expected)

        marker.unlink()
        sent, scatter = [], client.scatter
        client.scatter = lambda *a, **k: sent.append(1) or scatter(*a, **k)
        monkeypatch.setattr(screen_module, "_LARGEST_IN_A_GRAPH", 0)
        table = screen(data, LosesAWorker, model_kwargs={"marker": marker}, **options)
        assert marker.exists()
        assert sent
        assert_frame_equal(table, expected)

        # Like a class in the user's script, this is rebuilt on each worker.
        mine = type("ADFJackknife", (ADFJackknife,), {"__module__": "__main__"})
        assert_frame_equal(screen(data, mine, **options), expected)


def test_a_chunk_goes_again_if_dask_loses_it_and_never_answers():
    class Forgetful(ThreadPoolExecutor):
        _client = SimpleNamespace(
            scatter=lambda *args, **kwargs: [SimpleNamespace(status="lost")]
        )

        def submit(self, work, chunk):
            return super().submit(work, chunk) if isinstance(chunk, int) else Future()

    with Forgetful(1) as executor:
        outcomes = run_chunks(abs, [-1, -2, -3], executor, 2, lambda j: j != 1)
        assert dict(outcomes) == {0: 1, 1: 2, 2: 3}


def test_failed_checks_are_named():
    data = wide(3).dropna()
    data.iloc[len(data) // 2, 1] += 50
    table = screen(data, checks=True, pvalues=False)
    for name, y in data.items():
        checks = ADFJackknife(y).fit().checks
        failed = checks.index[~checks["passed"]]
        assert table.loc[name, "failed_checks"] == ", ".join(failed)
    assert "outliers" in table["failed_checks"].iloc[1]
    assert "failed_checks" not in screen(data, pvalues=False)


def test_the_methods_of_multipletests_are_taken():
    for method in ("fdr_gbs", "fdr_by", "holm", "hs"):
        table = screen(wide(3), adjust=method, **QUICK)
        expected = multitest.multipletests(table["pvalue"], method=method)[1]
        assert table["pvalue_adj"].tolist() == expected.tolist()


@pytest.fixture
def _interruptible():
    """A process that a shell starts in the background ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("_interruptible")
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_abandons_the_rest(workers):
    started, threads = [], threading.active_count()

    class Interrupted(ADFJackknife):
        def __init__(self, endog):
            super().__init__(endog)
            started.append(endog.name)
            if endog.name == "s1":
                _thread.interrupt_main()
            time.sleep(0.02)

    with pytest.raises(KeyboardInterrupt):
        screen(wide(400), Interrupted, workers=workers, **QUICK)
    assert len(started) < 200
    assert threading.active_count() <= threads + 1  # tqdm may start its monitor


@pytest.mark.parametrize(
    ("terminal", "progress", "shown"),
    [
        (True, "auto", True),
        (False, "auto", False),
        (False, True, True),
        (True, False, False),
    ],
)
def test_the_bar_shows_only_where_it_is_wanted(terminal, progress, shown, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr("jkunit.base.progress._QUIET_SECONDS", 0)
    screen(wide(3), pvalues=False, progress=progress)
    assert ("/3 " in stream.getvalue()) == shown
