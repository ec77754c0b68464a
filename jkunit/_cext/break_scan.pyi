from jkunit.base.arrays import Floats

def scan_precisions(
    centred: Floats,
    first: int,
    lowest: int,
    highest: int,
    penalty: float,
    corrected: bool,
) -> Floats: ...
def scan_maxima(
    centred: Floats,
    first: int,
    lowest: int,
    highest: int,
    penalty: float,
    corrected: bool,
    scores: Floats,
    known: Floats,
) -> Floats: ...
def replicated_maxima(
    series: Floats,
    first: int,
    lowest: int,
    highest: int,
    penalty: float,
    corrected: bool,
    weights: Floats,
) -> Floats: ...
