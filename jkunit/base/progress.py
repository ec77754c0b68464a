"""Progress bars that appear only on long work, and only where someone watches."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal, TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

_QUIET_SECONDS = 1.0


def _is_watched() -> bool:
    terminal = sys.stderr is not None and sys.stderr.isatty()
    return terminal or type(sys.stderr).__module__.startswith("ipykernel")


class Bar:
    """A count of work. It costs next to nothing until there is something to show."""

    def __init__(
        self, total: int | None, unit: str, show: bool | Literal["auto"]
    ) -> None:
        self.total, self.unit, self._show, self._done = total, unit, show, 0
        self._due = time.monotonic() + _QUIET_SECONDS * (show == "auto")
        self._drawn: Any = None

    def update(self, count: int = 1) -> None:
        self._done += count
        if self._drawn is not None:
            self._drawn.total = self.total
            self._drawn.update(count)
        elif self._show and time.monotonic() >= self._due:
            asked = self._show != "auto"
            self._show = asked or _is_watched()
            if self._show:
                self._drawn = tqdm(
                    total=self.total,
                    initial=self._done,
                    unit=f" {self.unit}",
                    leave=asked,
                )

    def close(self) -> None:
        if self._drawn is not None:
            self._drawn.close()


_outer: ContextVar[Bar | None] = ContextVar("outer_bar", default=None)


@contextmanager
def progress_bar(
    total: int | None, unit: str, show: bool | Literal["auto"] = "auto"
) -> Iterator[Bar]:
    """Count work. Pass None as `total` where a search cannot know it.

    With "auto", the bar appears after a second in a terminal or notebook, and is
    wiped at the end. Inside a bar of the same unit, the work is added to that one,
    so that many short runs show as one long one. Inside any other, it is hidden.
    """
    outer = _outer.get()
    if outer is not None and outer.unit == unit:
        if total is not None and outer.total is not None:
            outer.total += total
        yield outer
        return
    # A bar with no work yet, as `replications_bar` opens, stands in nobody's way.
    hidden = outer is not None and outer.total != 0
    bar = Bar(total, unit, False if hidden else show)
    token = _outer.set(bar)
    try:
        yield bar
    finally:
        _outer.reset(token)
        bar.close()


def replications_bar(reps: int = 0) -> Any:
    """Open the bar that all simulations inside it add to."""
    return progress_bar(reps, "replications")


def with_progress(items: Iterable[Item], total: int | None, unit: str) -> list[Item]:
    """Collect items that take time to make, such as those of a `map`."""
    collected = []
    with progress_bar(total, unit) as bar:
        for item in items:
            collected.append(item)
            bar.update()
    return collected
