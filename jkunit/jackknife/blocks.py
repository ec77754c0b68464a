"""How the regression rows are cut into blocks, and how many a series can bear."""

import math

import numpy as np

from jkunit.base.arrays import Ints
from jkunit.base.input import Sample, check_length
from jkunit.base.options import check_integer

MAX_BLOCKS = 100
MAX_LAGS = 250
DEFAULT_BLOCKS = 4
TREND_TERMS = {"n": 0, "c": 1, "ct": 2}
TREND_NAMES = {"n": "none", "c": "constant", "ct": "constant and trend"}
# Rows beyond its regressors that a block keeps, unless the user sets m. With fewer,
# one wild block estimate can swamp the correction.
SPARE_ROWS = 4


def check_blocks(m: object) -> int | None:
    return None if m is None else check_integer("m", m, 2, MAX_BLOCKS)


def block_edges(rows: int, m: int) -> Ints:
    return np.arange(m + 1) * rows // m


def least_length(lags: int, others: int, m: int | None = None) -> int:
    """Return the shortest series for `lags` lagged levels and `others` regressors."""
    blocks, spare = (2, SPARE_ROWS) if m is None else (m, 1)
    return lags + blocks * (lags + others + spare)


def least_to_construct(length: int, lags: int, others: int) -> int:
    """Admit whatever least squares can fit, but quote what the default fit needs."""
    return 0 if length >= least_length(lags, others, 1) else least_length(lags, others)


def settle_blocks(
    sample: Sample, lags: int, others: int, m: int | None, advice: str
) -> int:
    """Return `m`, or its default, if the series is long enough for it."""
    least = least_length(lags, others, m)
    if m is None:
        check_length(sample.name, len(sample), least, advice)
        bearable = (len(sample) - lags) // (lags + others + SPARE_ROWS)
        return min(DEFAULT_BLOCKS, bearable)
    if len(sample) < least:
        advice = f"Each of the m={m} blocks needs more rows than regressors. {advice}"
        check_length(sample.name, len(sample), least, advice + " Or lower m." * (m > 2))
    return m


def default_max_order(length: int, others: int, m: int | None = None) -> int:
    """Schwert's rule for lagged differences, lowered until the blocks can bear it."""
    schwert = math.ceil(12 * (length / 100) ** 0.25)
    m = m or DEFAULT_BLOCKS
    borne = (length - m * (others + SPARE_ROWS)) // (m + 1) - 1
    return max(0, min(schwert, borne, MAX_LAGS - 1))


def describe_block(sample: Sample, lags: int, m: int, block: int) -> str:
    edges = lags + block_edges(len(sample) - lags, m)
    return sample.span(edges[block], edges[block + 1] - 1)


def unidentified_block(sample: Sample, lags: int, m: int, block: int) -> ValueError:
    smaller = f"a smaller m than {m}" if m > 2 else "a longer stretch, as m is 2"
    return ValueError(
        f"'{sample.name}' has no variation in its lagged level, or too little to "
        f"tell its lags apart, in the block {describe_block(sample, lags, m, block)}, "
        "as when a rate is stuck at zero. The jackknife needs an estimate from every "
        f'block. Use {smaller}, fewer lags, or method="ols".'
    )


def exact_fit(name: str) -> ValueError:
    return ValueError(
        f"'{name}' is an exact straight line, or another exact fit of its own lags "
        "and regressors, or is constant but for its ends. With no noise there is "
        "nothing to estimate or test. Check that this is the right column, and not "
        "a date, a counter or an interpolated series."
    )
