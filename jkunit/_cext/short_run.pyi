from jkunit.base.arrays import Floats, Ints

def lag_moments(
    values: Floats, edges: Ints, constant: Floats, order: int
) -> Floats: ...

class PolynomialLine:
    def __init__(
        self,
        moments: Floats,
        origin: Floats,
        direction: Floats,
        counts: Floats,
        pooled: bool,
    ) -> None: ...
    def value(self, r: float) -> float: ...
    def slope(self, r: float) -> float: ...
