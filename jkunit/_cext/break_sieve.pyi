import numpy as np
from numpy.typing import NDArray

from jkunit.base.arrays import Bits, Floats, Ints

def fit_autoregressions(
    residuals: Floats, n_breaks: int, lowest: int, highest: int, penalty: float
) -> tuple[Floats, Ints, Floats, Floats, Floats]: ...
def simulate_autoregressions(
    phi: Floats, innovations: Floats, picks: NDArray[np.uint32], run_in: int
) -> Floats: ...
def simulate_wild(
    phi: Floats, theta: float, shocks: Floats, bits: Bits, rows: int, run_in: int
) -> Floats: ...
