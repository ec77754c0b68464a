"""The one way to seed replications, run them, and read a p-value off them."""

import math
import os
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from threading import Event
from typing import Any, Literal

import numpy as np

from jkunit.base.arrays import Bits, Floats
from jkunit.base.options import check_integer
from jkunit.base.progress import replications_bar
from jkunit.base.saving import saveable

_Stream = np.random.Generator | np.random.BitGenerator | np.random.SeedSequence
RandomSource = int | _Stream | np.random.RandomState | None
Tail = Literal["lower", "upper"]

MIN_REPS = 19  # with fewer, no p-value reaches 0.05
MAX_REPS = 1_000_000
LEVELS = {"1%": 0.01, "5%": 0.05, "10%": 0.10}

# Simulated observations in one chunk: a millisecond or so, and small enough to cache.
_CHUNK_OBSERVATIONS = 2**17
_MIN_CHUNKS_FOR_THREADS = 8

_worker_stop: ContextVar[Event | None] = ContextVar("worker_stop", default=None)


def check_reps(reps: object) -> int:
    return check_integer("reps", reps, MIN_REPS, MAX_REPS)


def draw_seed(rng: RandomSource) -> int:
    """Fix the seed when fitting, so that it does not matter when simulation runs."""
    if isinstance(rng, int | np.integer) and not isinstance(rng, bool) and rng >= 0:
        return int(rng)
    if rng is None or isinstance(rng, _Stream):
        return int(np.random.default_rng(rng).integers(2**63))
    if isinstance(rng, np.random.RandomState):
        return int(rng.randint(2**63, dtype=np.uint64))
    raise ValueError(
        "rng must be a non-negative integer, None, or a Generator, SeedSequence, "
        f"BitGenerator or RandomState of numpy.random; got {rng!r}."
    )


def available_threads() -> int:
    """Return JKUNIT_NUM_THREADS if it is set, else the cores this process may use."""
    setting = os.environ.get("JKUNIT_NUM_THREADS")
    if setting:
        count = int(setting) if setting.isdecimal() else setting
        return check_integer("JKUNIT_NUM_THREADS", count, 1, 1024)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def as_worker(stop: Event) -> Iterator[None]:
    """Keep replications on this thread, and abandon them once `stop` is set."""
    token = _worker_stop.set(stop)
    try:
        yield
    finally:
        _worker_stop.reset(token)


def run_replications(
    simulate: Callable[[np.random.Generator, int], Floats],
    reps: int,
    seed: int,
    length: int,
) -> Floats:
    """Stack `simulate(generator, count)`, one row a replication, over chunks.

    `length` is what one replication costs, in simulated observations. It alone
    sets the chunks, and each has its own stream, so threads change no draw.
    """
    size = max(8, _CHUNK_OBSERVATIONS // length // 8 * 8)  # whole vector lanes
    starts = range(0, reps, size)
    stop = _worker_stop.get()

    def run_chunk(start: int) -> Floats:
        if stop is not None and stop.is_set():
            raise CancelledError
        stream = np.random.SeedSequence(seed, spawn_key=(start // size,))
        return simulate(np.random.default_rng(stream), min(size, reps - start))

    inline = stop is not None or len(starts) < _MIN_CHUNKS_FOR_THREADS
    threads = 1 if inline else available_threads()
    with ExitStack() as stack:
        run: Any = map
        if threads > 1:
            pool = ThreadPoolExecutor(threads)
            stack.callback(pool.shutdown, cancel_futures=True)
            run = pool.map
        # A worker's progress is shown by whoever started it.
        bar = stack.enter_context(replications_bar(reps)) if stop is None else None
        chunks = []
        for start, chunk in zip(starts, run(run_chunk, starts), strict=True):
            chunks.append(chunk)
            if bar is not None:
                bar.update(min(size, reps - start))
    return np.concatenate(chunks)


def random_bits(generator: np.random.Generator, reps: int, length: int) -> Bits:
    """Draw signs as bytes: a row serves eight replications, a column one date."""
    groups = -(-reps // 8)
    words = generator.bit_generator.random_raw(-(-groups * length // 8))
    return words.astype("<u8").view(np.uint8)[: groups * length].reshape(groups, length)


def simulated_pvalue(stat: float, draws: Floats, tail: Tail) -> float:
    """Return (1 + draws at least as extreme as `stat`) / (reps + 1)."""
    milder = draws > stat if tail == "lower" else draws < stat
    return (1 + draws.size - int(np.count_nonzero(milder))) / (draws.size + 1)


def critical_value(draws: Floats, level: float, tail: Tail) -> float:
    """Return the draw that a statistic must pass for a p-value of at most `level`.

    It is infinite when the draws are too few for any p-value to be that small.
    """
    rank = math.floor(level * (draws.size + 1) + 1e-9)
    sign = 1.0 if tail == "lower" else -1.0
    if rank == 0:
        return -sign * math.inf
    return sign * float(np.partition(sign * draws, rank - 1)[rank - 1])


def check_reps_reach(alpha: float, reps: int) -> None:
    if alpha * (reps + 1) + 1e-9 < 1:
        raise ValueError(
            f"alpha={alpha:g} is below the least p-value that reps={reps:,} can give, "
            f"{1 / (reps + 1):.3g}. Raise reps or alpha."
        )


@saveable("Replications")
@dataclass(frozen=True)
class Replications:
    """A statistic's simulated distribution under the null."""

    draws: Floats
    tail: Tail

    def pvalue(self, stat: float) -> float:
        return simulated_pvalue(stat, self.draws, self.tail)

    def critical_value(self, level: float) -> float:
        return critical_value(self.draws, level, self.tail)

    def check_level(self, alpha: float) -> None:
        check_reps_reach(alpha, len(self.draws))


def critical_values(null: Any) -> dict[str, float]:
    """Read the usual levels off anything that has `critical_value`."""
    return {key: null.critical_value(level) for key, level in LEVELS.items()}
