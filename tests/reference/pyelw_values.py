"""Print the estimates of pyelw's TwoStepELW that tests/panel pins."""

import numpy as np
from statsmodels.datasets import macrodata, nile


def cases():
    """Return each series, its trend and its bandwidth."""
    macro = macrodata.load_pandas().data
    return {
        "nile": (nile.load_pandas().data["volume"], "c", None),
        "inflation": (macro["infl"], "c", None),
        "unemployment": (macro["unemp"], "c", 14),
        "gdp": (np.log(macro["realgdp"]), "ct", None),
        "noise": (np.random.default_rng(0).normal(size=3001), "ct", 300),
    }


if __name__ == "__main__":
    from pyelw import TwoStepELW

    for name, (y, trend, bandwidth) in cases().items():
        estimator = TwoStepELW(trend_order=len(trend) - 1).fit(y, m=bandwidth)
        print(f'"{name}": {estimator.d_hat_:.7f},')
