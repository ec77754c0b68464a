"""Regressions on statsmodels' data sets. Run this to write them for strucchange.R."""

import sys
from pathlib import Path

import numpy as np
import statsmodels.api as sm


def _load(name):
    return getattr(sm.datasets, name).load_pandas().data


def cases():
    """Return the series, regressors and options of each."""
    macro, nile = _load("macrodata"), _load("nile")
    copper, nino = _load("copper"), _load("elnino")
    levels = macro[["realdpi", "cpi", "m1"]]
    return {
        "nile": (nile["volume"], None, {}),
        "nile_lag": (nile["volume"], None, {"lags": 1}),
        "gdp_trend": (np.log(macro["realgdp"]), None, {"trend": "ct"}),
        "phillips": (macro["infl"], macro[["unemp"]], {"lags": 1}),
        "no_constant": (
            macro["tbilrate"],
            macro[["unemp"]],
            {"trend": "n", "trim": 0.1},
        ),
        "consumption": (macro["realcons"], levels, {"trend": "ct"}),
        "sunspots": (_load("sunspots")["SUNACTIVITY"], None, {"lags": [1, 2, 9]}),
        "copper": (copper["WORLDCONSUMPTION"], copper[["COPPERPRICE"]], {"trim": 5}),
        "el_nino": (nino["DEC"], nino[["JUN", "SEP"]], {"trim": 0.2}),
    }


def write(folder):
    """Write each as a table of the series and all its terms, with the trim last."""
    for name, (y, exog, options) in cases().items():
        lags = options.get("lags", 0)
        lags = range(1, lags + 1) if isinstance(lags, int) else lags
        table = y.to_frame("y")
        if options.get("trend") != "n":
            table["const"] = 1.0
        if options.get("trend") == "ct":
            table["trend"] = np.arange(1.0, len(y) + 1)
        table = table.assign(**{f"L{lag}": y.shift(lag) for lag in lags})
        table = table if exog is None else table.join(exog)
        table = table.assign(trim=options.get("trim", 0.15)).dropna()
        table.to_csv(folder / f"{name}.csv", index=False, float_format="%.17g")


if __name__ == "__main__":
    write(Path(sys.argv[1]))
