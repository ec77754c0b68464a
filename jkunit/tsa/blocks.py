"""How the regression rows are cut into blocks, and how many a series can bear."""

import math

import numpy as np

from jkunit.base.arrays import Floats, Ints
from jkunit.base.options import check_integer

MAX_BLOCKS = 100
MAX_LAGS = 250
DEFAULT_BLOCKS = 4
# Rows beyond its regressors that a block keeps, unless the user sets m. With fewer,
# one wild block estimate can swamp the correction.
SPARE_ROWS = 4


def check_blocks(m: object) -> int | None:
    return None if m is None else check_integer("m", m, 2, MAX_BLOCKS)


def block_edges(rows: int, m: int) -> Ints:
    return np.arange(m + 1, dtype=np.int64) * rows // m


def moving_rows(values: Floats, lags: int) -> Ints:
    """List the regression's rows at which the series changes."""
    return np.flatnonzero(values[lags:] != values[lags - 1 : -1])


def edges_by_movement(moving: Ints, rows: int, m: int) -> Ints:
    """Cut blocks with equal shares of the `moving` rows. A flat one tells nothing."""
    inner = moving[block_edges(len(moving), m)[1:-1]]
    return np.array([0, *inner, rows], np.int64)


def least_length(lags: int, others: int, m: int | None = None) -> int:
    """Return the shortest series for `lags` lagged levels and `others` regressors."""
    blocks, spare = (2, SPARE_ROWS) if m is None else (m, 1)
    return lags + blocks * (lags + others + spare)


def least_to_construct(length: int, lags: int, others: int) -> int:
    """Admit whatever least squares can fit, but quote what the default fit needs."""
    return 0 if length >= least_length(lags, others, 1) else least_length(lags, others)


def default_max_order(length: int, others: int, m: int | None = None) -> int:
    """Schwert's rule for lagged differences, lowered until the blocks can bear it."""
    schwert = math.ceil(12 * (length / 100) ** 0.25)
    m = m or DEFAULT_BLOCKS
    borne = (length - m * (others + SPARE_ROWS)) // (m + 1) - 1
    return max(0, min(schwert, borne, MAX_LAGS - 1))
