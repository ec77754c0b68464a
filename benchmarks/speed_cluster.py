"""`screen` on a Dask cluster of one worker, and of two."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from distributed import Client, LocalCluster
from harness import Row, Scaling, best_seconds, walks

from jkunit import screen

# A label, the table's rows and columns, and whether to simulate p-values.
CASES = [
    ("600 series of 200, with p-values", (200, 600), True),
    ("200 series of 100,000, without", (100_000, 200), False),
]


@contextmanager
def cluster_of(workers: int) -> Iterator[dict[str, Any]]:
    """Yield the options that send `screen` there."""
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield {"executor": client.get_executor(), "workers": workers}


def ratios() -> list[Row]:
    rows = []
    with cluster_of(1) as one, cluster_of(2) as two:
        for label, shape, pvalues in CASES:
            table = walks(*shape)
            run = partial(screen, table, pvalues=pvalues, progress=False)
            slow, fast = best_seconds(partial(run, **one), partial(run, **two))
            work = f"`screen` on two Dask workers, {label}"
            rows.append((work, "one worker", f"{slow / fast:.2f}x faster"))
    return rows


def scaling_cases() -> list[Scaling]:
    return []
