"""What the benchmarks share: parallel simulation, timing and Markdown tables."""

import argparse
import os
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

import numpy as np
from statsmodels.tsa.stattools import adfuller
from threadpoolctl import threadpool_limits

from jkunit.bootstrap.replications import available_threads

Cell = TypeVar("Cell")
Outcome = TypeVar("Outcome")
Work = Callable[[], Any]
Row = tuple[str, str, str]  # the work, its peer and the measurement
Scaling = tuple[str, Callable[[int], Work], int]  # a label, work by size, the base size


def walks(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).standard_normal(shape).cumsum(axis=0)


def use_one_thread() -> None:
    os.environ["JKUNIT_NUM_THREADS"] = "1"
    threadpool_limits(1)


def samples_option(description: str | None, default: int) -> int:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--samples", type=int, default=default, help="for each cell")
    return parser.parse_args().samples


def map_cells(run: Callable[[Cell], Outcome], cells: Iterable[Cell]) -> list[Outcome]:
    """Run the cells of a design on all threads. Each cell seeds itself."""
    with ProcessPoolExecutor(available_threads(), initializer=use_one_thread) as pool:
        return list(pool.map(run, cells))


def best_seconds(*works: Work, rounds: int = 5) -> list[float]:
    """Time each work by its best round. They take turns, to share any noise."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for position, work in enumerate(works):
            calls, start = 0, time.perf_counter()
            while (elapsed := time.perf_counter() - start) < 0.1 or not calls:
                work()
                calls += 1
            best[position] = min(best[position], elapsed / calls)
    return best


def print_table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[Any]], digits: int = 3
) -> None:
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        cells = (f"{x:.{digits}f}" if isinstance(x, float) else str(x) for x in row)
        print("| " + " | ".join(cells) + " |")


def peak_megabytes(work: Work) -> float:
    """Return the most that the work allocates through Python and NumPy."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def faster_than(label: str, ours: Work, peer: str, theirs: Work) -> Row:
    our_time, their_time = best_seconds(ours, theirs, rounds=3)
    return label, peer, f"{their_time / our_time:,.1f}x faster"


def beside_adfuller(label: str, work: Work) -> Row:
    y = walks(200)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # of adfuller's return type
        ours, theirs = best_seconds(work, lambda: adfuller(y))
    return (
        label,
        "yardstick: one default `adfuller` call",
        f"{ours / theirs:.1f}x the time ({1e3 * ours:.1f} ms)",
    )
