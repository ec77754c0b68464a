"""Settle the jackknife's blocks for a sample, or say why it cannot be fitted."""

from collections.abc import Callable

from jkunit.data.series import Sample, check_length
from jkunit.tsa.blocks import DEFAULT_BLOCKS, SPARE_ROWS, block_edges, least_length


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


def most_usable_blocks(m: int, is_usable: Callable[[int], bool]) -> int:
    """Return the most blocks, up to `m`, that all identify their slopes, or 0."""
    return next(filter(is_usable, range(m, 1, -1)), 0)


def flat_stretch_note(span: str, remedy: str) -> str:
    """`span` is that of `describe_block`, and `remedy` says what was done instead."""
    return (
        f"The series is flat, or nearly, from {span}, as at a peg or a floor, so that "
        f"block gives no estimate. {remedy} One model may not suit both that stretch "
        "and the rest: compare a fit without it."
    )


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
