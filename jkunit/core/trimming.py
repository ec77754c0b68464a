"""The shortest regime, given as a share of the sample or as a count."""

import math
from typing import Any

import numpy as np

LEAST_SHARE, MOST_SHARE = 0.05, 0.45
FEWEST_ROWS = 2


def check_trim(trim: Any) -> float:
    """Return an int for a count of observations, and a float for a share."""
    if isinstance(trim, int | np.integer) and trim >= FEWEST_ROWS:
        return int(trim)
    if isinstance(trim, float | np.floating) and LEAST_SHARE <= trim <= MOST_SHARE:
        return float(trim)
    raise ValueError(
        f"trim must be a share from {LEAST_SHARE} to {MOST_SHARE}, or a count of "
        f"observations, as an integer of {FEWEST_ROWS} or more; got {trim!r}."
    )


def length_for_trim(trim: float, fewest: int = FEWEST_ROWS) -> tuple[int, str]:
    """Return the least length for a regime of `fewest` rows, and how to lower it."""
    if isinstance(trim, int):
        return math.ceil(trim / MOST_SHARE - 1e-9), f"Lower trim, now {trim:,}."
    return math.ceil(fewest / trim - 1e-9), f"Raise trim, now {trim:g}."


def trim_share(trim: float, length: int) -> float:
    return trim / length if isinstance(trim, int) else trim


def trimming_fact(trim: float) -> tuple[str, str]:
    amount = f"{trim:,} rows" if isinstance(trim, int) else f"{100 * trim:g}%"
    return "Trimming", f"{amount} at each end"
