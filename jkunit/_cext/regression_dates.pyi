from jkunit.base.arrays import Floats, Ints

def least_squares_dates(
    series: Floats,
    design: Floats,
    lags: Ints,
    breaking: int,
    slopes: Floats,
    shortest: int,
    most: int,
) -> Ints: ...
def spanned_terms(terms: Floats, starts: Ints, size: int) -> Ints: ...
