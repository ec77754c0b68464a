"""How often MeanShiftTest.fit_breaks counts the breaks rightly, beside ruptures."""

from itertools import product

import numpy as np
import ruptures
from harness import map_cells, print_table, samples_option
from shift_designs import Errors, ignore_cautions

from jkunit import MeanShiftTest

REPS = 399  # fewer than the default, to save time; that costs a little power
DESIGNS = list(product([Errors((phi,)) for phi in (0, 0.5, 0.8)], (100, 200)))
SHIFT = 1.5  # in long-run standard deviations, over the middle third


def bic_count(y: np.ndarray) -> int:
    """Count the breaks by BIC, with a mean and a date for each, and our trimming."""
    length = len(y)
    search = ruptures.KernelCPD(kernel="linear", min_size=int(0.15 * length)).fit(y)
    fits = [search.predict(n_bkps=count) for count in range(5, 0, -1)] + [[length]]

    def bic(ends: list[int]) -> float:
        squares = sum(len(part) * part.var() for part in np.split(y, ends[:-1]))
        return length * np.log(squares) + 2 * len(ends) * np.log(length)

    return len(min(fits, key=bic)) - 1


def run_cell(cell: tuple[Errors, int, float, int]) -> list[float]:
    """Return the right counts by each tool, then coverage where ours is right."""
    errors, length, shift, samples = cell
    ignore_cautions()
    edges = np.array(
        [0, length // 3, 2 * length // 3, length] if shift else [0, length]
    )
    means = np.array([0, shift * errors.long_run_deviation, 0])[: len(edges) - 1]
    count, last_dates = len(edges) - 2, edges[1:-1] - 1
    right, dates_held, means_held = [], [], []
    series = errors.draw(samples, length) + np.repeat(means, np.diff(edges))
    for seed, y in enumerate(series):
        ours = MeanShiftTest(y).fit_breaks(reps=REPS, rng=seed)
        right.append([ours.n_breaks == count, bic_count(y) == count])
        if count and ours.n_breaks == count:
            first, last = np.transpose(ours.break_conf_int())
            dates_held.append((first <= last_dates) & (last_dates <= last))
            lower, upper = ours.conf_int().T
            means_held.append((lower <= means) & (means <= upper))
    coverage = [np.mean(dates_held), np.mean(means_held)] if dates_held else []
    return [*np.mean(right, axis=0), *coverage]


def main() -> None:
    samples = samples_option(__doc__, 2000)
    flat = map_cells(run_cell, [(*design, 0, samples) for design in DESIGNS])
    print_table(
        "No break: share of samples in which one is found",
        ["Errors", "T", "fit_breaks", "ruptures, BIC"],
        [[*d, *(1 - np.array(row))] for d, row in zip(DESIGNS, flat, strict=True)],
    )
    broken = map_cells(run_cell, [(*design, SHIFT, samples) for design in DESIGNS])
    print_table(
        "Up, then down: share in which just two are found, and 95% coverage in those",
        ["Errors", "T", "fit_breaks", "ruptures, BIC", "Dates", "Means"],
        [[*design, *row] for design, row in zip(DESIGNS, broken, strict=True)],
    )


if __name__ == "__main__":
    main()
