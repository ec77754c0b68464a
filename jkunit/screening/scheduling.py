"""Run chunks of work on an executor, a bounded number at a time."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from typing import TypeVar

Chunk = TypeVar("Chunk")
Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.1  # on Windows, only a wait that times out lets Ctrl-C through


def run_chunks(
    work: Callable[[Chunk], Outcome],
    chunks: Sequence[Chunk],
    executor: Executor | None,
    in_flight: int,
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield each position and outcome as it ends. Without `executor`, work here."""
    if executor is None:
        yield from enumerate(map(work, chunks))
        return
    waiting = enumerate(chunks)
    running: dict[Future[Outcome], int] = {}
    try:
        while True:
            for position, chunk in islice(waiting, in_flight - len(running)):
                running[executor.submit(work, chunk)] = position
            if not running:
                return
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        for future in running:
            future.cancel()
