"""Checks on option values, each raising a ValueError that gives the valid ones."""

import math
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np

Choice = TypeVar("Choice", bound=str)

_WHOLE = (int, np.integer)
_REAL = (int, float, np.integer, np.floating)


def check_choice(name: str, value: Any, choices: Collection[Choice]) -> Choice:
    if isinstance(value, str):
        for choice in choices:
            if choice == value:
                return choice
    listed = ", ".join(map(repr, choices))
    raise ValueError(f"{name} must be one of {listed}; got {value!r}.")


def check_integer(name: str, value: Any, lowest: int, highest: int) -> int:
    whole = isinstance(value, _WHOLE) and not isinstance(value, bool)
    if whole and lowest <= value <= highest:
        return int(value)
    raise ValueError(
        f"{name} must be an integer from {lowest} to {highest:,}; got {value!r}."
    )


def check_number(
    name: str, value: Any, lowest: float = -math.inf, highest: float = math.inf
) -> float:
    """Return a finite number that lies from `lowest` to `highest`, ends included."""
    real = isinstance(value, _REAL) and not isinstance(value, bool)
    if real and math.isfinite(value) and lowest <= value <= highest:
        return float(value)
    if lowest == -math.inf:
        valid = "" if highest == math.inf else f" of at most {highest:g}"
    elif highest == math.inf:
        valid = f" of at least {lowest:g}"
    else:
        valid = f" from {lowest:g} to {highest:g}"
    raise ValueError(f"{name} must be a finite number{valid}; got {value!r}.")


def check_alpha(value: Any) -> float:
    if isinstance(value, _REAL) and 0 < value < 1:
        return float(value)
    raise ValueError(
        f"alpha must be between 0 and 1, such as 0.05 for 95%; got {value!r}."
    )


def check_flag(name: str, value: Any) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise ValueError(f"{name} must be True or False; got {value!r}.")
