"""How often MeanShiftTest.fit_breaks counts the breaks rightly, and its coverage."""

from itertools import product

import numpy as np
from harness import map_cells, print_table
from shift_designs import (
    AR1,
    CHANGING,
    PERSISTENT,
    Errors,
    ignore_cautions,
    run_parts,
)

from jkunit import MeanShiftTest

REPS = 199  # fewer than the default, to save time; that costs a little power
LENGTHS = (100, 200)
SHIFT = 1.5  # in long-run standard deviations, over the middle third


def counts_cell(cell: tuple[Errors, int, float, int]) -> np.ndarray:
    """Return the shares with any break and with two, by the tests and then by BIC."""
    errors, length, shift, samples = cell
    ignore_cautions()
    mean = shift * errors.long_run_deviation * (np.arange(length) * 3 // length == 1)
    counts = np.array(
        [
            [
                MeanShiftTest(y).fit_breaks(select=x, reps=REPS, rng=seed).n_breaks
                for x in ("tests", "bic")
            ]
            for seed, y in enumerate(errors.draw(samples, length) + mean)
        ]
    )
    return np.mean([counts > 0, counts == 2], axis=1).T.ravel()


def print_counts(designs: list[Errors], shift: float, samples: int) -> None:
    cells = list(product(designs, LENGTHS))
    found = map_cells(counts_cell, [(*cell, shift, samples) for cell in cells])
    print_table(
        f"A rise and fall of {shift:g}: shares of samples by the breaks found",
        ["Errors", "T", "Any", "Two", "Any, by BIC", "Two, by BIC"],
        [[*cell, *row] for cell, row in zip(cells, found, strict=True)],
    )


def coverage_cell(cell: tuple[Errors, int, float, str, int]) -> np.ndarray:
    """The second regime is three times as volatile. The shift is in its deviations."""
    errors, length, shift, variance, samples = cell
    ignore_cautions()
    means = np.array([0, 3 * shift * errors.long_run_deviation])
    noise = Errors(errors.ar, late_scale=3).draw(samples, length)
    held = []
    for y in noise + np.repeat(means, length // 2):
        results = MeanShiftTest(y).fit_breaks(n_breaks=1, variance=variance)
        ((first, last),), (lower, upper) = (
            results.break_conf_int(),
            results.conf_int().T,
        )
        held.append(
            [*(lower <= means) & (means <= upper), first < length // 2 <= last + 1]
        )
    return np.mean(held, axis=0)


def print_coverage(samples: int) -> None:
    cells = [
        *product(AR1, LENGTHS, [1], ["regime"]),
        *product(AR1[1:2], LENGTHS[:1], [0.5, 2], ["regime"]),
        *product(AR1[:2], LENGTHS[:1], [1], ["common"]),
    ]
    found = map_cells(coverage_cell, [(*cell, samples) for cell in cells])
    print_table(
        "95% coverage, when the second regime is three times as volatile",
        ["Errors", "T", "Shift", "variance", "Calm mean", "Volatile mean", "Date"],
        [[*cell, *row] for cell, row in zip(cells, found, strict=True)],
    )


if __name__ == "__main__":
    run_parts(
        __doc__,
        {
            "size": (
                lambda n: print_counts([*AR1, *CHANGING, *PERSISTENT], 0, n),
                1000,
            ),
            "power": (lambda n: print_counts(AR1, SHIFT, n), 1000),
            "coverage": (print_coverage, 1000),
        },
    )
