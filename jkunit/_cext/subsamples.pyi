from jkunit.base.arrays import Floats, Ints

class Regression:
    origin: int
    scale: float
    centre: float
    slope: float
    drift: float
    def __init__(
        self, max_order: int, scale: float, exog: Floats | None = None
    ) -> None: ...
    def factor(
        self, y: Floats, order: int, terms: int, first: int = 0, stop: int = -1
    ) -> Floats: ...
    def block_slopes(
        self, y: Floats, order: int, terms: int, edges: Ints, adjusted: bool
    ) -> tuple[Floats, int]: ...

def describe(y: Floats) -> tuple[float, bool]: ...
