from collections.abc import Callable

from jkunit.base.arrays import Floats

def scan_precisions(
    centred: Floats,
    first: int,
    lowest: int,
    highest: int,
    penalty: float,
    corrected: bool,
    tick: Callable[[int], None] | None = None,
) -> Floats: ...
def scan_maxima(
    centred: Floats,
    first: int,
    lowest: int,
    highest: int,
    penalty: float,
    corrected: bool,
    scores: Floats,
    known: Floats,
    tick: Callable[[int], None] | None = None,
) -> Floats: ...
def replicated_maxima(
    series: Floats,
    first: int,
    lowest: int,
    highest: int,
    penalty: float,
    corrected: bool,
    weights: Floats,
) -> Floats: ...
