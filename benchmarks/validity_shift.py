"""Size, power, coverage and checks of MeanShiftTest.fit, at a nominal 5%."""

from itertools import product
from typing import Any

import numpy as np
from harness import map_cells, print_table
from shift_designs import (
    AR1,
    CHANGING,
    PERSISTENT,
    WALK,
    Errors,
    ignore_cautions,
    run_parts,
)

from jkunit import MeanShiftTest

REPS = 199  # fewer than the default, to save time; that costs a little power
LENGTH = 100
TESTS: dict[str, dict[str, Any]] = {
    "default": {},
    "paper": {"lags": (0, 5), "ic": "bic", "pvalue": "asymptotic"},
    'pvalue="bootstrap"': {"pvalue": "bootstrap"},
}
PAPER_DESIGNS = [
    *(Errors((phi,)) for phi in (0, 0.2, 0.4, 0.6, 0.8)),
    *(Errors((phi, -0.3)) for phi in (0.3, 0.5, 0.7, 0.9, 1.1)),
    *(Errors((phi, 0.3)) for phi in (-0.3, -0.1, 0.1, 0.3, 0.5)),
    *(Errors(ma=(theta,)) for theta in (-0.8, -0.4, 0, 0.4, 0.8)),
]
SHIFTS = (0.5, 1, 2, 4, 10, 1e6)
STATISTICS = "mean_wald", "exp_wald", "cusum", "lm", "qll", "self_normalized", "fixed_b"

Cell = tuple[Errors, float, dict[str, Any], int]


def shifted(errors: Errors, length: int, shift: float, samples: int) -> np.ndarray:
    """Shift the second half, by that many long-run standard deviations."""
    size = shift and shift * errors.long_run_deviation
    return errors.draw(samples, length) + size * (np.arange(length) >= length // 2)


def rejections(cell: Cell) -> float:
    errors, shift, options, samples = cell
    ignore_cautions()
    pvalues = [
        MeanShiftTest(y).fit(**options, reps=REPS, rng=seed).pvalue
        for seed, y in enumerate(shifted(errors, LENGTH, shift, samples))
    ]
    return float(np.mean(np.array(pvalues) <= 0.05))


def rates(designs: list[Any], tests: list[dict[str, Any]], samples: int) -> np.ndarray:
    """Return a row for each design, of errors and a shift, and a column a test."""
    cells = [(*design, test, samples) for design, test in product(designs, tests)]
    return np.reshape(map_cells(rejections, cells), (len(designs), -1))


def design_name(errors: Errors, shift: float) -> str:
    return f"{'Power' if shift else 'Size'}, {errors}"


def print_size(samples: int) -> None:
    sizes = rates([(x, 0) for x in PAPER_DESIGNS], list(TESTS.values()), samples)
    rows = [[errors, *row] for errors, row in zip(PAPER_DESIGNS, sizes, strict=True)]
    rows.append(["Worst", *sizes.max(axis=0)])
    print_table("Size on the paper's designs, T = 100", ["Errors", *TESTS], rows)


def print_tradeoff(samples: int) -> None:
    designs = [*product([*CHANGING, *PERSISTENT, WALK], [0]), *product(AR1, [1])]
    found = rates(designs, list(TESTS.values()), samples)
    rows = [[design_name(*x), *row] for x, row in zip(designs, found, strict=True)]
    print_table("Harder errors, and a shift of 1, T = 100", ["", *TESTS], rows)


def growth_cell(cell: tuple[Errors, float, int]) -> np.ndarray:
    errors, shift, samples = cell
    ignore_cautions()
    outcomes = []
    for seed, y in enumerate(shifted(errors, LENGTH, shift, samples)):
        results = MeanShiftTest(y).fit(reps=REPS, rng=seed)
        (first, last), (lower, upper) = results.break_conf_int(), results.conf_int()[1]
        date, size = LENGTH // 2 - 1, shift * errors.long_run_deviation
        outcomes.append(
            [results.pvalue <= 0.05, first <= date <= last, lower <= size <= upper]
        )
    return np.mean(outcomes, axis=0)


def print_growth(samples: int) -> None:
    found = map_cells(growth_cell, product(AR1, SHIFTS, [samples]))
    titles = "Power", "Coverage of the date", "Coverage of the shift"
    tables = np.transpose(found).reshape(len(titles), len(AR1), -1)
    for title, table in zip(titles, tables, strict=True):
        print_table(
            f"{title}, T = 100, by the shift in long-run standard deviations",
            ["Errors", *(f"{shift:g}" for shift in SHIFTS)],
            [[errors, *row] for errors, row in zip(AR1, table, strict=True)],
        )


def print_statistics(samples: int) -> None:
    designs = [(AR1[2], 0), (CHANGING[1], 0), (AR1[1], 1)]
    found = rates(designs, [{"statistic": name} for name in STATISTICS], samples)
    rows = [[name, *row] for name, row in zip(STATISTICS, found.T, strict=True)]
    header = ["Statistic", *(design_name(*design) for design in designs)]
    print_table("Other statistics, T = 100", header, rows)


def checks_cell(cell: tuple[Errors, np.ndarray, int]) -> dict[str, float]:
    errors, mean, samples = cell
    ignore_cautions()
    passed = [
        MeanShiftTest(y + mean).fit(reps=REPS, rng=seed).checks["passed"]
        for seed, y in enumerate(errors.draw(samples, len(mean)))
    ]
    return dict(zip(passed[0].index, 1 - np.mean(passed, axis=0), strict=True))


def print_checks(samples: int) -> None:
    time, correlated = np.arange(200), AR1[1]
    deviation = np.sqrt(1 / 0.75)  # of that AR(1)
    sound = [
        *((errors, "constant", np.zeros(100)) for errors in (*AR1[::2], CHANGING[1])),
        (Errors((0.9,)), "constant", np.zeros(200)),
        (correlated, "one shift of 3", 3.0 * (time[:100] >= 50)),
    ]
    faulty = [
        *((WALK, "constant", np.zeros(length)) for length in (100, 200)),
        (correlated, "rises by 5 on a line", time / 40),
        (correlated, "up 3 for the middle third", 3.0 * (time * 3 // 200 == 1)),
        (correlated, "up 8 s.d. for 7 rows", 8 * deviation * (np.arange(240) >= 233)),
    ]
    for title, cases, count in (
        ("meet the assumptions", sound, samples),
        ("do not", faulty, samples // 4),
    ):
        found = map_cells(checks_cell, [(x, mean, count) for x, _, mean in cases])
        rows = [
            [errors, name, len(mean), *shares.values()]
            for (errors, name, mean), shares in zip(cases, found, strict=True)
        ]
        header = ["Errors", "Mean", "T", *found[0]]
        print_table(f"Failed checks in {count:,} series that {title}", header, rows)


if __name__ == "__main__":
    run_parts(
        __doc__,
        {
            "size": (print_size, 2000),
            "tradeoff": (print_tradeoff, 2000),
            "growth": (print_growth, 400),
            "statistics": (print_statistics, 400),
            "checks": (print_checks, 1000),
        },
    )
