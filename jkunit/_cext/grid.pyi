from collections.abc import Sequence

from jkunit.base.arrays import Bits, Floats

def level_t_statistics(
    slopes: Floats,
    start: Floats,
    drive: Floats,
    residuals: Floats,
    basis: Floats,
    bits: Bits,
    lags: Sequence[int] | None = None,
) -> Floats: ...
