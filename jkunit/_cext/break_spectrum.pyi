from collections.abc import Callable

from jkunit.base.arrays import Floats

def spectral_variances(
    residuals: Floats,
    products: Floats,
    null_products: Floats,
    first: int,
    hybrid: bool,
    tick: Callable[[int], None] | None = None,
) -> Floats: ...
