from collections.abc import Callable

from jkunit.base.arrays import Floats, Ints

def least_squares_breaks(
    series: Floats,
    shortest: int,
    max_breaks: int,
    tick: Callable[[int], None] | None = None,
) -> Ints: ...
def remove_means(series: Floats, breaks: Ints) -> tuple[Floats, Floats]: ...
def partial_sums(series: Floats) -> Floats: ...
