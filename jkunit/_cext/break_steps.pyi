from jkunit.base.arrays import Floats

def replicated_steps(
    series: Floats,
    shortest: int,
    breaks: int,
    max_breaks: int,
    lowest: int,
    highest: int,
    penalty: float,
) -> Floats: ...
