"""One model on many series."""

import inspect
from collections.abc import Mapping, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from threading import Event
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from statsmodels.stats.multitest import multipletests, multitest_alias

from jkunit.base.messages import collecting_warnings, list_labels, warn
from jkunit.base.options import check_choice, check_flag, check_integer
from jkunit.base.progress import progress_bar
from jkunit.bootstrap.replications import as_worker, available_threads, draw_seed
from jkunit.core.results import headline_figures
from jkunit.core.series_model import SeriesModel
from jkunit.data.sample import OrderedSeries
from jkunit.data.table import Table, read_table
from jkunit.screening.scheduling import run_chunks
from jkunit.unitroot.adf.at_once import rows_at_once
from jkunit.unitroot.adf.model import ADFJackknife

_ADJUSTMENTS = (*multitest_alias, "none")
_MAX_WORKERS = 1024
_PROBE_LENGTH = 1000
# Observations in a chunk, for about 50 ms of work with and without simulation.
_CHUNK_OBSERVATIONS = {True: 2_000, False: 200_000}
_LEAST_IN_FLIGHT = 8
_LARGEST_IN_A_GRAPH = 50_000  # observations; more go to a Dask worker as data
# Unsimulated fits of shorter series hold the GIL, so threads would only slow them.
_SHORTEST_FOR_THREADS = 5_000


class _Outcome(NamedTuple):
    row: dict[str, Any]
    error: str | None
    warning: str | None


@dataclass(frozen=True)
class _Job:
    model: Any
    model_kwargs: dict[str, Any]
    fit_kwargs: dict[str, Any]
    pvalues: bool
    checks: bool

    def row(self, series: Any) -> dict[str, Any]:
        results = self.model(series, **self.model_kwargs).fit(**self.fit_kwargs)
        return headline_figures(results, self.pvalues, self.checks)

    def rows_at_once(self, chunk: Sequence[Any]) -> dict[int, dict[str, Any]]:
        """Return the rows, by position, that a shortcut gives."""
        if self.model is not ADFJackknife or self.pvalues or self.checks:
            return {}
        return rows_at_once(chunk, self.model_kwargs, self.fit_kwargs)


def screen(
    data: Any,
    model: type = ADFJackknife,
    *,
    model_kwargs: Mapping[str, Any] | None = None,
    fit_kwargs: Mapping[str, Any] | None = None,
    pvalues: bool = True,
    checks: bool = False,
    adjust: str | None = "fdr_bh",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | Literal["auto"] = "auto",
) -> pd.DataFrame:
    """Fit one model to every column of a table, or every group of a long one.

    Parameters
    ----------
    data : DataFrame, 2-D array or SeriesGroupBy
        Time runs down the rows. Series may start and end at different dates. For a
        long table, pass ``df.set_index(date).groupby(key)[column]``.
    model : class
        Any model of one series, such as `ADFJackknife` or `JackknifeAR`.
    model_kwargs, fit_kwargs : dict, optional
        Options for the constructor and for ``fit``.
    pvalues : bool
        Whether to simulate. If not, p-values and bootstrap intervals are NaN.
    checks : bool
        Whether to add ``failed_checks``: the names of the failed rows of each series'
        ``checks``, joined by commas, and empty text if none failed.
    adjust : str or None
        A method of statsmodels' ``multipletests``, for ``pvalue_adj``. The default
        controls the false discovery rate. None copies the p-values.
    workers : int, optional
        The number of threads: by default, the machine's cores. With `executor`, how
        many workers it has: twice as many chunks are kept in flight.
    executor : concurrent.futures.Executor, optional
        Runs the work in place of threads, as Dask's ``Client.get_executor()`` does.
    progress : bool or "auto"
        "auto" shows a bar on long work in a terminal or notebook.

    Returns
    -------
    DataFrame
        A row for each series: the fields of its ``to_series()``, ``pvalue_adj``, and
        ``error``, which is missing unless that series could not be fitted.

    See Also
    --------
    PanelUnitRootTest : One test of all the series together.
    statsmodels.stats.multitest.multipletests : The methods of `adjust`.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import screen
    >>> macro = sm.datasets.macrodata.load_pandas().data
    >>> table = screen(macro[["unemp", "infl", "realint"]])
    >>> table.index[table["error"].isna()].tolist()
    ['unemp', 'infl', 'realint']
    """
    pvalues, checks = check_flag("pvalues", pvalues), check_flag("checks", checks)
    job = _make_job(model, model_kwargs, fit_kwargs, pvalues, checks)
    adjust = check_choice("adjust", "none" if adjust is None else adjust, _ADJUSTMENTS)
    if workers is not None:
        workers = check_integer("workers", workers, 1, _MAX_WORKERS)
    if executor is not None and not isinstance(executor, Executor):
        raise ValueError(
            "executor must be a concurrent.futures.Executor, such as a Dask client's "
            f".get_executor(); got a {type(executor).__name__}."
        )
    if not isinstance(progress, bool | np.bool_):
        check_choice("progress, if not True or False,", progress, ["auto"])
    table = read_table(data, ordered=job.model_kwargs.get("exog") is None)
    fields = _probe_options(job, table)
    outcomes = _run(job, table, workers, executor, progress)
    _pass_on_warnings(table.keys, outcomes)
    return _tabulate(table.keys, fields, outcomes, adjust)


def _make_job(
    model: Any, model_kwargs: Any, fit_kwargs: Any, pvalues: bool, checks: bool
) -> _Job:
    if not (inspect.isclass(model) and issubclass(model, SeriesModel)):
        raise ValueError(
            "model must be one of the classes that take a single series, such as "
            f"ADFJackknife, MeanShiftTest and JackknifeAR; got {model!r}."
        )
    for name, options in {
        "model_kwargs": model_kwargs,
        "fit_kwargs": fit_kwargs,
    }.items():
        if options is not None and not isinstance(options, Mapping):
            raise ValueError(f"{name} must be a dict of options; got {options!r}.")
    fit_kwargs = dict(fit_kwargs or {})
    if "rng" in fit_kwargs:  # a shared generator would make the order of work matter
        fit_kwargs["rng"] = draw_seed(fit_kwargs["rng"])
    return _Job(model, dict(model_kwargs or {}), fit_kwargs, pvalues, checks)


def _probe_options(job: _Job, table: Table) -> list[str]:
    """Fit a clean series, so that a bad option is not blamed on every column.

    Returns the names of a row's fields.
    """

    def fit(labels: pd.Index, name: Any, **options: Any) -> list[str]:
        noise = np.random.default_rng(0).standard_normal(len(labels))
        probe = replace(job, model_kwargs=job.model_kwargs | options, pvalues=False)
        with collecting_warnings():
            return list(probe.row(pd.Series(noise, labels, name=name)))

    regressor = np.random.default_rng(1).standard_normal(_PROBE_LENGTH)
    stand_in = {} if job.model_kwargs.get("exog") is None else {"exog": regressor}
    with suppress(ValueError):
        return fit(pd.RangeIndex(_PROBE_LENGTH), "a trial series", **stand_in)
    # An option may need the user's own dates or regressors, or a longer series.
    longest = table.series[int(np.argmax(table.lengths))]
    if isinstance(longest, OrderedSeries):
        return fit(longest.labels, longest.name)
    longest = pd.Series(longest)
    return fit(longest.index, longest.name)


def _fit_chunk(job: _Job, stop: Event | None, chunk: Sequence[Any]) -> list[_Outcome]:
    stop = stop or Event()
    outcomes = []
    with as_worker(stop), collecting_warnings() as messages:
        ready = job.rows_at_once(chunk)
        for position, series in enumerate(chunk):
            if stop.is_set():
                raise CancelledError
            if position in ready:
                outcomes.append(_Outcome(ready[position], None, None))
                continue
            messages.clear()
            try:
                row = job.row(series)
            except ValueError as error:
                outcomes.append(_Outcome({}, str(error), None))
            else:
                outcomes.append(_Outcome(row, None, messages[0] if messages else None))
    return outcomes


def _run(
    job: _Job,
    table: Table,
    workers: int | None,
    executor: Executor | None,
    progress: bool | Literal["auto"],
) -> list[_Outcome]:
    count, typical = len(table.series), max(1, sum(table.lengths) // len(table.series))
    if workers is None and executor is not None:
        workers = max(available_threads(), _LEAST_IN_FLIGHT // 2)
    elif workers is None:
        worth_threads = job.pvalues or typical >= _SHORTEST_FOR_THREADS
        workers = available_threads() if worth_threads else 1
    size = max(
        1, min(_CHUNK_OBSERVATIONS[job.pvalues] // typical, count // (4 * workers))
    )
    chunks = [table.series[start : start + size] for start in range(0, count, size)]
    done: dict[int, list[_Outcome]] = {}
    with ExitStack() as stack:
        stop = None
        if executor is None and workers > 1:
            executor, stop = stack.enter_context(ThreadPoolExecutor(workers)), Event()
            stack.callback(stop.set)  # before the pool waits for its threads
        bar = stack.enter_context(progress_bar(count, "series", progress))
        work = partial(_fit_chunk, job, stop)

        def is_large(position: int) -> bool:
            return (
                sum(table.lengths[position * size : (position + 1) * size])
                > _LARGEST_IN_A_GRAPH
            )

        finished = run_chunks(work, chunks, executor, 2 * workers, is_large)
        for position, outcomes in stack.enter_context(closing(finished)):
            done[position] = outcomes
            bar.update(len(outcomes))
    return [outcome for position in sorted(done) for outcome in done[position]]


def _pass_on_warnings(keys: pd.Index, outcomes: list[_Outcome]) -> None:
    warned = [j for j, outcome in enumerate(outcomes) if outcome.warning]
    if warned:
        warn(
            f"{len(warned):,} of {len(keys):,} series gave a warning: "
            f"{list_labels(keys[warned])}. The first was: {outcomes[warned[0]].warning}"
        )


def _tabulate(
    keys: pd.Index, fields: list[str], outcomes: list[_Outcome], adjust: str
) -> pd.DataFrame:
    fitted = [j for j, outcome in enumerate(outcomes) if outcome.error is None]
    table = pd.DataFrame([outcomes[j].row for j in fitted], fitted, fields)
    raw = table["pvalue"].to_numpy(float) if "pvalue" in fields else np.nan
    adjustable = adjust != "none" and fitted and np.isfinite(raw).all()
    table["pvalue_adj"] = multipletests(raw, method=adjust)[1] if adjustable else raw
    if not fitted:
        table = table.astype(float)
    elif len(fitted) < len(keys):  # counts and years stay whole beside a missing row
        table = table.astype(dict.fromkeys(table.select_dtypes("integer"), "Int64"))
    table = table.reindex(range(len(keys)))
    table["error"] = pd.Series([outcome.error for outcome in outcomes], dtype=object)
    return table.set_axis(keys)
