from jkunit.base.arrays import Floats

class Regression:
    origin: int
    scale: float
    centre: float
    slope: float
    drift: float
    def __init__(
        self, max_order: int, scale: float, exog: Floats | None = None
    ) -> None: ...
    def factor(self, y: Floats, order: int, terms: int) -> Floats: ...
    def block_slopes(
        self, y: Floats, order: int, terms: int, m: int, adjusted: bool
    ) -> tuple[Floats, int]: ...

def describe(y: Floats) -> tuple[float, bool]: ...
