"""Size and power of ADFJackknife at 5%, beside statsmodels' and arch's tests."""

import argparse
import warnings

import numpy as np
from arch.unitroot import DFGLS
from harness import map_cells, print_table
from statsmodels.tsa.stattools import adfuller
from unit_root_designs import DESIGNS, simulate, started_at

from jkunit import ADFJackknife

REPS = 199
OPTIONS = {
    "default": {},
    '`detrend="gls"`': {"detrend": "gls"},
    '`detrend="union"`': {"detrend": "union"},
    '`ic="maic"`': {"ic": "maic"},
}
PEERS = ("`adfuller`", "`DFGLS`")
TESTS = (*OPTIONS, "`ols_pvalue`", *PEERS)
DISTANCES = (0, 1, 1.5, 2, 2.5, 3, 4)


def pvalues(cell: tuple[str, int, str, int]) -> np.ndarray:
    warnings.simplefilter("ignore", FutureWarning)  # of adfuller's return type
    trend, rows = cell[2], []
    for seed, y in enumerate(simulate(*cell)):
        fits = [
            ADFJackknife(y, trend=trend, **options).fit(reps=REPS, rng=seed)
            for options in OPTIONS.values()
        ]
        peers = adfuller(y, regression=trend)[1], DFGLS(y, trend=trend).pvalue
        rows.append([*(fit.pvalue for fit in fits), fits[1].ols_pvalue, *peers])
    return np.array(rows)


def rejection_rate(series: np.ndarray, **options: object) -> float:
    fits = (
        ADFJackknife(y, **options).fit(reps=REPS, rng=seed)
        for seed, y in enumerate(series)
    )
    return float(np.mean([fit.pvalue <= 0.05 for fit in fits]))


def print_designs(n: int, trend: str, samples: int) -> None:
    cells = [(design, n, trend, samples) for design in DESIGNS]
    found = dict(zip(DESIGNS, map_cells(pvalues, cells), strict=True))
    rows = [[design, *np.mean(p <= 0.05, axis=0)] for design, p in found.items()]
    adjusted = np.mean(
        found["local"] <= np.quantile(found["iid"], 0.05, axis=0), axis=0
    )
    blank = [""] * (len(TESTS) - len(PEERS))
    rows.append(["local, size-adjusted", *blank, *adjusted[-len(PEERS) :]])
    print_table(f'n = {n}, trend "{trend}"', ["", *TESTS], rows)
    kept = np.mean(found["iid"][:, 0] == found["iid"][:, 1])
    print(f"\nThe default has the GLS test's p-value for {kept:.1%} of the iid walks.")


def print_starts(samples: int) -> None:
    errors = np.random.default_rng(0).standard_normal((samples, 120))
    rows = [
        [
            name,
            *(rejection_rate(started_at(d, 0.8, errors), **options) for d in DISTANCES),
        ]
        for name, options in list(OPTIONS.items())[:2]
    ]
    title = "A root of 0.8, n = 120, by the start's standard deviations from the mean"
    print_table(title, ["", *map(str, DISTANCES)], rows)


def print_seasons(samples: int) -> None:
    pattern = np.resize(np.random.default_rng(0).standard_normal(12), 240)
    designs = ("iid", "AR .5", "vol.", "local")
    rows = [
        [
            trend,
            *(
                rejection_rate(
                    simulate(design, 240, trend, samples) + pattern,
                    trend=trend,
                    seasonal=True,
                    period=12,
                )
                for design in designs
            ),
        ]
        for trend in ("c", "ct")
    ]
    print_table("Monthly seasonals, n = 240", ["trend", *designs], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000, help="for each cell")
    parser.add_argument("--n", type=int, nargs="*", default=[50, 100, 250])
    parser.add_argument("--trend", choices=["c", "ct"], nargs="+", default=["c", "ct"])
    options = parser.parse_args()
    for n in options.n:
        for trend in options.trend:
            print_designs(n, trend, options.samples)
    print_starts(options.samples)
    print_seasons(options.samples)


if __name__ == "__main__":
    main()
