"""Size and power of ADFJackknife at 5%, beside statsmodels' and arch's tests."""

import warnings

import numpy as np
from arch.unitroot import DFGLS
from harness import map_cells, print_table, samples_option
from statsmodels.tsa.stattools import adfuller
from unit_root_designs import DESIGNS, simulate

from jkunit import ADFJackknife

REPS = 199
TESTS = (
    "default",
    "`ols_pvalue`",
    '`ic="maic"`',
    '`detrend="ols"`',
    "`adfuller`",
    "`DFGLS`",
)
PEERS = TESTS[-2:]


def pvalues(cell: tuple[str, int, str, int]) -> np.ndarray:
    warnings.simplefilter("ignore", FutureWarning)  # of adfuller's return type
    trend, rows = cell[2], []
    for seed, y in enumerate(simulate(*cell)):
        default, maic, ols = (
            ADFJackknife(y, trend=trend, **options).fit(reps=REPS, rng=seed)
            for options in ({}, {"ic": "maic"}, {"detrend": "ols"})
        )
        ours = default.pvalue, default.ols_pvalue, maic.pvalue, ols.pvalue
        peers = adfuller(y, regression=trend)[1], DFGLS(y, trend=trend).pvalue
        rows.append([*ours, *peers])
    return np.array(rows)


def main() -> None:
    samples = samples_option(__doc__, 2000)
    for n in (50, 100, 250):
        for trend in ("c", "ct"):
            cells = [(design, n, trend, samples) for design in DESIGNS]
            found = dict(zip(DESIGNS, map_cells(pvalues, cells), strict=True))
            rates = np.array([np.mean(p <= 0.05, axis=0) for p in found.values()])
            cutoffs = np.quantile(found["iid"], 0.05, axis=0)
            adjusted = np.mean(found["local"] <= cutoffs, axis=0)
            rows = [
                [test, *rates[:, j], adjusted[j] if test in PEERS else ""]
                for j, test in enumerate(TESTS)
            ]
            header = ["", *DESIGNS, "local, size-adjusted"]
            print_table(f'n = {n}, trend "{trend}"', header, rows)


if __name__ == "__main__":
    main()
