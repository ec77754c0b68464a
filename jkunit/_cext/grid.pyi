from jkunit.base.arrays import Bits, Floats

def level_t_statistics(
    slopes: Floats,
    start: Floats,
    drive: Floats,
    residuals: Floats,
    basis: Floats,
    bits: Bits,
) -> Floats: ...
