"""The package's warning class, and how labels are written in any message."""

import inspect
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, time
from typing import Any

import numpy as np

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class JkunitWarning(UserWarning):
    """A result was computed, but something about the data calls for a second look.

    Examples
    --------
    >>> import warnings
    >>> from jkunit import JkunitWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", JkunitWarning)
    """


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Gather this thread's warnings in a list, in place of issuing them."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def warn(message: str) -> None:
    """Warn, pointing at the first caller outside the package."""
    messages = _collected.get()
    if messages is not None:
        messages.append(message)
        return
    level, frame = 1, inspect.currentframe()
    inside = "jkunit.", "statsmodels.base.wrapper"
    while frame and frame.f_globals.get("__name__", "").startswith(inside):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, JkunitWarning, stacklevel=level)


def format_label(label: Any) -> str:
    """Write a date, year, entity or column name as its owner would."""
    if isinstance(label, tuple):
        return "(" + ", ".join(map(format_label, label)) + ")"
    if isinstance(label, datetime) and label == label and label.time() == time():
        return label.date().isoformat()
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return str(int(label))
    return str(label)


def list_labels(labels: Sequence[Any], most: int = 5) -> str:
    shown = ", ".join(format_label(label) for label in labels[:most])
    return shown if len(labels) <= most else f"{shown} and {len(labels) - most:,} more"
