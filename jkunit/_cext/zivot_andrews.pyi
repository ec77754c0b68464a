from jkunit.base.arrays import Floats, Ints

def t_statistics(
    series: Floats, orders: Ints, first: int, last: int, step: bool, ramp: bool
) -> Floats: ...
