"""What the benchmarks share: parallel simulation, timing and Markdown tables."""

import argparse
import os
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

Cell = TypeVar("Cell")
Outcome = TypeVar("Outcome")


def use_one_thread() -> None:
    os.environ["JKUNIT_NUM_THREADS"] = "1"
    threadpool_limits(1)


def samples_option(description: str | None, default: int) -> int:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--samples", type=int, default=default, help="for each cell")
    return parser.parse_args().samples


def map_cells(run: Callable[[Cell], Outcome], cells: Iterable[Cell]) -> list[Outcome]:
    """Run the cells of a design on all cores. Each cell seeds itself."""
    with ProcessPoolExecutor(initializer=use_one_thread) as pool:
        return list(pool.map(run, cells))


def best_seconds(*works: Callable[[], Any], rounds: int = 5) -> list[float]:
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
