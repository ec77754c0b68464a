from jkunit.base.arrays import Floats

def detrend(
    series: Floats,
    first: int,
    roots: Floats,
    bases: Floats,
    base_weights: Floats,
    break_weights: Floats,
) -> tuple[Floats, Floats]: ...
