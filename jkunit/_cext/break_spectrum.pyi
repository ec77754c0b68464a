from jkunit.base.arrays import Floats

def spectral_variances(
    residuals: Floats, products: Floats, null_products: Floats, first: int, hybrid: bool
) -> Floats: ...
