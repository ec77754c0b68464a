"""Run chunks of work on an executor, a bounded number at a time."""

import asyncio
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import suppress
from typing import Any, TypeVar

Chunk = TypeVar("Chunk")
Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.1  # on Windows, only a wait that times out lets Ctrl-C through


def _dask_client(executor: Executor) -> Any:
    """Dask's executor has no public way to its client, which alone can send data."""
    client = getattr(executor, "_client", None)
    return client if hasattr(client, "scatter") else None


def run_chunks(
    work: Callable[[Chunk], Outcome],
    chunks: Sequence[Chunk],
    executor: Executor | None,
    in_flight: int,
    is_large: Callable[[int], bool],
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield each position and outcome as it ends. Without `executor`, work here.

    On Dask, the chunk at a position that `is_large` goes to a worker as data, outside
    the task graph. If that worker is lost, it goes again in the graph, which survives.
    """
    if executor is None:
        yield from enumerate(map(work, chunks))
        return
    client, waiting = _dask_client(executor), deque(range(len(chunks)))
    running: dict[Future[Outcome], tuple[int, Any]] = {}
    sent_as_data: set[int] = set()
    try:
        while waiting or running:
            while waiting and len(running) < in_flight:
                position = waiting.popleft()
                chunk = chunks[position]
                if (
                    client is not None
                    and position not in sent_as_data
                    and is_large(position)
                ):
                    sent_as_data.add(position)
                    with suppress(OSError, asyncio.TimeoutError):  # no worker took it
                        (chunk,) = client.scatter([chunk], hash=False)
                running[executor.submit(work, chunk)] = position, chunk
            done = wait(running, _POLL_SECONDS, FIRST_COMPLETED).done
            # Dask's executor never ends a future whose result is lost with its data.
            for future, (position, chunk) in list(running.items()):
                lost = chunk is not chunks[position] and chunk.status != "finished"
                if lost and future not in done:
                    waiting.append(running.pop(future)[0])
            for future in done:
                position, chunk = running.pop(future)
                try:
                    outcome = future.result()
                except CancelledError:
                    if chunk is chunks[position]:
                        raise
                    waiting.append(position)
                else:
                    yield position, outcome
    finally:
        for future in running:
            future.cancel()
