"""Print computed figures beside published ones, and flag those that disagree."""

import argparse
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

STANDARD_ERRORS = 3.0


def samples_option(description: str | None, default: int) -> int:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--samples", type=int, default=default, help="for each cell")
    return parser.parse_args().samples


def difference_error(
    error: ArrayLike, samples: int, published_samples: int
) -> np.ndarray:
    """Widen our Monte Carlo error by the paper's, which had its own sample count."""
    return np.asarray(error) * np.sqrt(1 + samples / published_samples)


def compare(
    title: str,
    rows: Sequence[str],
    columns: Sequence[str],
    ours: ArrayLike,
    published: ArrayLike,
    digits: int,
    error: ArrayLike = 0.0,
) -> int:
    """Print `ours (published)` in each cell, and return how many are flagged.

    A cell is flagged when it differs by more than one unit in the last published
    digit plus three times `error`, the standard error of the difference. NaN marks
    a cell that the paper leaves empty.
    """
    ours, published = np.asarray(ours, float), np.asarray(published, float)
    allowed = 10.0**-digits + STANDARD_ERRORS * np.asarray(error)
    present = ~np.isnan(published)
    flagged = present & ~(np.abs(ours - published) <= allowed)
    lines = [["", *(f"{column} " for column in columns)]]
    for i, row in enumerate(rows):
        cells = [
            f"{ours[i, j]:.{digits}f} ({published[i, j]:.{digits}f})"
            + ("*" if flagged[i, j] else " ")
            if present[i, j]
            else ""
            for j in range(len(columns))
        ]
        lines.append([row, *cells])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print(f"\n{title}: ours (published)")
    for line in lines:
        print("  ".join(map(str.rjust, line, widths)))
    print(f"* {flagged.sum()} of {present.sum()} beyond rounding and Monte Carlo error")
    return int(flagged.sum())
