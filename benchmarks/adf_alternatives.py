"""Other designs for the unit-root test beside the default, and a bound on all tests.

Every design sees the same samples and the same bootstrap signs.
"""

from dataclasses import replace

import numpy as np
from harness import map_cells, print_table, samples_option
from scipy import linalg, stats
from unit_root_designs import simulate

from jkunit import ADFJackknife
from jkunit.bootstrap.sieve import unit_root_sieve
from jkunit.tsa.terms import TRENDS, Terms
from jkunit.unitroot.adf import null
from jkunit.unitroot.adf.statistic import ADFDesign, kernel_for, statistics

REPS = 199
COLUMNS = ("iid", "MA -.5", "MA -.8", "vol.", "white noise", "root .5", "local")
UNIONS = {
    "union with OLS detrending": "OLS detrending",
    "union with no lags": "no lags",
}


def variants(default: ADFDesign) -> dict[str, ADFDesign]:
    longest = default.max_order
    return {
        "default": default,
        "no jackknife": replace(default, method="ols", m=0),
        "K two thirds": replace(default, max_order=2 * longest // 3),
        "K one third": replace(default, max_order=longest // 3),
        "no lags": replace(default, max_order=0),
        "BIC": replace(default, rule="bic"),
        "MAIC": replace(default, rule="maic"),
        "m = 2": replace(default, m=2),
        "m = 5": replace(default, m=5),
        "m = 8, K half": replace(default, m=8, max_order=longest // 2),
        "min_variance": replace(default, method="min_variance"),
        "standard": replace(default, method="standard"),
        "OLS detrending": replace(default, gls=False, method="standard"),
    }


def rejections(y: np.ndarray, designs: dict[str, ADFDesign], seed: int) -> dict:
    default = designs["default"]
    sieve = unit_root_sieve(y, Terms(TRENDS[default.terms]), default.max_order)
    both = {}  # the observed statistic first, then its replications
    for name, design in designs.items():
        observed = statistics(design, kernel_for(design).observe(y), len(y))
        draws = null.bootstrap_draws(design, sieve, REPS, seed)
        both[name] = np.concatenate([observed, draws])[:, 0]
    short = replace(default, max_order=default.max_order // 3)
    sieve = unit_root_sieve(y, Terms(TRENDS[default.terms]), short.max_order)
    draws = null.bootstrap_draws(short, sieve, REPS, seed)[:, 0]
    both["K one third, in the sieve too"] = np.append(both["K one third"][0], draws)
    for name, other in UNIONS.items():
        ranks = stats.rankdata([both["default"], both[other]], axis=1)
        both[name] = ranks.min(axis=0) + ranks.max(axis=0) / (REPS + 2)
    return {name: np.mean(x <= x[0]) <= 0.05 for name, x in both.items()}


def rates(cell: tuple[str, int, str, int]) -> dict[str, float]:
    series = simulate(*cell)
    default = ADFJackknife(series[0], trend=cell[2]).fit()._fit.design
    designs = variants(default)
    outcomes = [rejections(y, designs, seed) for seed, y in enumerate(series)]
    return {name: np.mean([row[name] for row in outcomes]) for name in outcomes[0]}


def least_size(n: int, trend: str, power: float, samples: int) -> float:
    """Return the least rejection rate at MA -0.8, given `power` on white noise.

    By the Neyman-Pearson lemma, no test that ignores the level, the scale and any
    trend does better than the likelihood ratio of these two processes.
    """
    order = len(trend)
    difference = np.diff(np.eye(n), order, axis=0)
    moving = linalg.toeplitz(np.append([1.64, -0.8], np.zeros(n - 3)))
    further = np.diff(np.eye(n - 1), order - 1, axis=0)
    precisions = np.linalg.inv(
        [further @ moving @ further.T, difference @ difference.T]
    )

    def ratio(design: str) -> np.ndarray:
        z = simulate(design, n, trend, samples) @ difference.T
        unit_root, white_noise = np.sum(z @ precisions * z, axis=2)
        return unit_root / white_noise

    return np.mean(ratio("MA -.8") > np.quantile(ratio("white noise"), 1 - power))


def main() -> None:
    samples = samples_option(__doc__, 2000)
    cases = [(n, trend) for n in (100, 250) for trend in ("c", "ct")]
    for n, trend in cases:
        columns = map_cells(rates, [(x, n, trend, samples) for x in COLUMNS])
        rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
        print_table(f'n = {n}, trend "{trend}"', ["", *COLUMNS], rows)
    powers = (0.9, 0.97)
    rows = [
        [*case, *(least_size(*case, power, 25 * samples) for power in powers)]
        for case in cases
    ]
    header = ["n", "trend", *(f"power {power}" for power in powers)]
    print_table("The least size at MA -0.8 of any test", header, rows)


if __name__ == "__main__":
    main()
