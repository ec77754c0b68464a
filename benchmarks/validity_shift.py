"""Size, power and coverage of MeanShiftTest.fit, at a nominal 5%."""

import warnings
from itertools import product

import numpy as np
from harness import map_cells, print_table, samples_option
from shift_designs import Errors, ignore_cautions
from statsmodels.stats.diagnostic import breaks_cusumolsresid

from jkunit import JkunitWarning, MeanShiftTest

REPS = 199  # fewer than the default, to save time; that costs a little power
LENGTHS = (100, 200)
PAPER = {"lags": (0, 5), "ic": "bic", "pvalue": "asymptotic"}
PAPER_DESIGNS = [
    *(Errors((phi,)) for phi in (0, 0.2, 0.4, 0.6, 0.8)),
    *(Errors((phi, -0.3)) for phi in (0.3, 0.5, 0.7, 0.9, 1.1)),
    *(Errors((phi, 0.3)) for phi in (-0.3, -0.1, 0.1, 0.3, 0.5)),
    *(Errors(ma=(theta,)) for theta in (-0.8, -0.4, 0, 0.4, 0.8)),
]
AR1 = [Errors((phi,)) for phi in (0, 0.5, 0.8)]
SHIFTS = (0.5, 1, 2, 4, 100, 1e6)
TESTS = ["default", "paper", "statsmodels"]
OPTIONS = [
    {},
    {"pvalue": "bootstrap_null"},
    *(
        {"statistic": name}
        for name in ("mean_wald", "exp_wald", "cusum", "lm", "qll", "self_normalized")
    ),
    {"statistic": "fixed_b", "pvalue": "asymptotic"},
]
# The errors and the shift that each option meets, at T = 100.
TRIALS = [(0.5, 0), (0.9, 0), (0.5, 1)]


def shifted(errors: Errors, length: int, shift: float, samples: int) -> np.ndarray:
    step = np.arange(length) >= length // 2
    return errors.draw(samples, length) + shift * errors.long_run_deviation * step


def default_cell(cell: tuple[Errors, int, float, int]) -> np.ndarray:
    """Return the rejections of TESTS, then the coverage of the date and the shift."""
    errors, length, shift, _ = cell
    ignore_cautions()
    outcomes = []
    for seed, y in enumerate(shifted(*cell)):
        model = MeanShiftTest(y)
        ours = model.fit(reps=REPS, rng=seed)
        first, last = ours.break_conf_int()
        lower, upper = ours.conf_int()[1]
        outcomes.append(
            [
                ours.pvalue <= 0.05,
                model.fit(**PAPER).pvalue <= 0.05,
                breaks_cusumolsresid(y - y.mean())[1] <= 0.05,
                first <= length // 2 - 1 <= last,
                lower <= shift * errors.long_run_deviation <= upper,
            ]
        )
    return np.mean(outcomes, axis=0)


def option_cell(cell: tuple[dict[str, str], float, float, int]) -> float:
    options, phi, shift, samples = cell
    ignore_cautions()
    pvalues = [
        MeanShiftTest(y).fit(**options, reps=REPS, rng=seed).pvalue
        for seed, y in enumerate(shifted(Errors((phi,)), 100, shift, samples))
    ]
    return float(np.mean(np.array(pvalues) <= 0.05))


def warning_cell(cell: tuple[float, float, int, int]) -> float:
    phi, rise, length, samples = cell
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", JkunitWarning)
        for y in Errors((phi,)).draw(samples, length):
            MeanShiftTest(y + np.linspace(0, rise, length)).fit()
    return len(caught) / samples


def print_size(samples: int) -> None:
    cells = product(PAPER_DESIGNS, LENGTHS, [0], [samples])
    sizes = np.array(map_cells(default_cell, cells))[:, :3].reshape(-1, 6)
    rows = [[errors, *row] for errors, row in zip(PAPER_DESIGNS, sizes, strict=True)]
    header = [f"{test}, T = {length}" for length, test in product(LENGTHS, TESTS)]
    print_table("Size", ["Errors", *header], [*rows, ["Worst", *sizes.max(axis=0)]])


def print_power_and_coverage(samples: int) -> None:
    designs = list(product(AR1, LENGTHS))
    cells = [(*design, shift, samples) for design in designs for shift in SHIFTS]
    rates = np.array(map_cells(default_cell, cells)).reshape(len(designs), -1, 5)
    columns = {"Power": 0, "Coverage of the date": 3, "Coverage of the shift": 4}
    for title, column in columns.items():
        print_table(
            f"{title}, by the shift in long-run standard deviations",
            ["Errors", "T", *(f"{shift:g}" for shift in SHIFTS)],
            [[*design, *rates[i, :, column]] for i, design in enumerate(designs)],
        )


def print_options(samples: int) -> None:
    cells = [(options, *trial, samples) for options in OPTIONS for trial in TRIALS]
    rates = np.reshape(map_cells(option_cell, cells), (len(OPTIONS), -1))
    header = [f"{'Power' if shift else 'Size'}, AR {phi}" for phi, shift in TRIALS]
    names = [", ".join(options.values()) or "default" for options in OPTIONS]
    rows = [[name, *row] for name, row in zip(names, rates, strict=True)]
    print_table("Other options, T = 100", ["Option", *header], rows)


def print_warnings(samples: int) -> None:
    series = {f"AR {phi}": (phi, 0) for phi in (0.5, 0.8, 0.9)}
    series |= {"Random walk": (1, 0), "AR 0.5 on a line that rises by 5": (0.5, 5)}
    lengths = (50, *LENGTHS, 1000)
    cells = [(*kind, length, samples) for kind in series.values() for length in lengths]
    rates = np.reshape(map_cells(warning_cell, cells), (len(series), -1))
    print_table(
        "Share of samples that warn of a unit root or a trend",
        ["Series", *(f"T = {length}" for length in lengths)],
        [[name, *row] for name, row in zip(series, rates, strict=True)],
    )


def main() -> None:
    samples = samples_option(__doc__, 2000)
    print_size(samples)
    print_power_and_coverage(samples)
    print_options(samples)
    print_warnings(samples)


if __name__ == "__main__":
    main()
