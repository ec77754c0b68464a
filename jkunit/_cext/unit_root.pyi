from jkunit.base.arrays import Bits, Floats

class ADFStatistic:
    def __init__(
        self,
        terms: int,
        gls: bool,
        rule: str,
        max_order: int,
        m: int = 0,
        weights: Floats | None = None,
        adjusted: bool = False,
        intercept: bool = False,
        classical: bool = False,
        period: int = 0,
    ) -> None: ...
    def observe(self, y: Floats) -> Floats: ...
    def observe_each(self, series: Floats) -> Floats: ...
    def adjust(self, y: Floats) -> Floats: ...
    def detrend(self, y: Floats) -> Floats: ...
    def on_series(self, series: Floats) -> Floats: ...
    def on_sieve(
        self, slopes: Floats, start: float, residuals: Floats, bits: Bits
    ) -> Floats: ...
