from jkunit.base.arrays import Floats, Ints

def fit_at_dates(
    series: Floats,
    design: Floats,
    lags: Ints,
    breaking: int,
    dates: Ints,
    filters: Floats,
    orders: Ints,
) -> tuple[Floats, Floats]: ...
def scan_dates(
    series: Floats,
    design: Floats,
    lags: Ints,
    breaking: int,
    dates: Ints,
    filters: Floats,
    orders: Ints,
    first: int,
    last: int,
    doubt: float,
) -> tuple[Floats, Floats]: ...
