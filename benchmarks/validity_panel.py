"""Simulate how often FractionalPanel's 95% intervals cover the truth."""

import math
import warnings
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from harness import map_cells, print_table, samples_option
from scipy.signal import lfilter

from jkunit import FractionalPanel, JkunitWarning, fracdiff

MEMORIES = (0.3, 0.6, 1.0, 1.4)
SHAPES = [
    *((1, length) for length in (3, 5, 10, 30, 100)),
    *((5, 3), (5, 10), (10, 3), (20, 5), (20, 100)),
    *((200, length) for length in (3, 10, 100)),
]
UNEQUAL = 0.6  # the standard deviation of log sigma across units
SLOPE = 0.5


@dataclass(frozen=True)
class Cell:
    units: int
    differences: int
    d: float
    spread: float = 0.0
    unbalanced: bool = False
    time_effects: bool = False
    phi: float = 0.0
    regressor: bool = False
    errors: str = "normal"
    presample: int = 0
    cov_type: str = "nonrobust"
    beside_paper: bool = False
    samples: int = 0


EXTENSIONS: dict[str, dict[str, Any]] = {
    "unbalanced": {"unbalanced": True},
    "time effects": {"time_effects": True},
    "both": {"unbalanced": True, "time_effects": True},
    "`ar=1`, coefficient 0.5": {"phi": 0.5},
    "`ar=1`, coefficient -0.3": {"phi": -0.3},
    "a regressor": {"regressor": True},
    "`cluster`": {"cov_type": "cluster"},
}
DEPARTURES: dict[str, dict[str, Any]] = {
    "t(5) errors": {"errors": "t"},
    "GARCH errors": {"errors": "garch"},
    "start 50 periods early": {"presample": 50},
}


def draw_errors(cell: Cell, shape: tuple[int, int], rng: np.random.Generator) -> Any:
    if cell.errors == "t":
        return rng.standard_t(5, shape)
    errors = rng.standard_normal(shape)
    if cell.errors == "garch":
        variances = np.ones(shape[1])
        for row in errors:
            row *= np.sqrt(variances)
            variances = 0.1 + 0.3 * row**2 + 0.6 * variances
    return errors


def draw_model(cell: Cell, rng: np.random.Generator) -> FractionalPanel:
    periods, count = cell.differences + 1, cell.units
    errors = draw_errors(cell, (cell.presample + periods, count), rng)
    errors *= rng.lognormal(0, cell.spread, count)
    if cell.unbalanced:  # each unit loses up to a third of the periods at each end
        late, early = rng.integers(0, cell.differences // 3 + 1, (2, count))
        dates = np.arange(periods)[:, None]
        errors[(dates < late) | (dates >= periods - early)] = np.nan
    y = fracdiff(errors, -cell.d)[cell.presample :]
    if cell.phi:
        y = lfilter([1], [1, -cell.phi], y, axis=0)
    effects = rng.normal(0, 5, count)
    y += effects
    if cell.time_effects:
        y += rng.standard_normal((periods, 1)).cumsum(axis=0)
    options = {"time_effects": cell.time_effects, "ar": int(cell.phi != 0)}
    if not cell.regressor:
        return FractionalPanel(y, **options)
    x = effects + fracdiff(rng.standard_normal(y.shape), -0.8)
    time, entity = np.indices(y.shape).reshape(2, -1)
    y += SLOPE * x
    return FractionalPanel(y.ravel(), x.ravel(), entity=entity, time=time, **options)


def run(cell: Cell) -> dict[str, float]:
    """Return the mean of each outcome over the cell's samples."""
    rng = np.random.default_rng(zlib.crc32(repr(replace(cell, samples=0)).encode()))
    paper_margin = 1.96 * math.sqrt(6 / math.pi**2 / (cell.units * cell.differences))
    outcomes = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JkunitWarning)  # estimates on a bound count
        for _ in range(cell.samples):
            model = draw_model(cell, rng)
            results = model.fit(cov_type=cell.cov_type)
            limits = results.conf_int()
            outcome = {
                "d": limits[0, 0] <= cell.d <= limits[0, 1],
                "width": limits[0, 1] - limits[0, 0],
            }
            if cell.beside_paper:
                error = model.fit(variance="common").d - cell.d
                outcome["paper"] = abs(error) <= paper_margin
            else:
                outcome["size"] = results.test_d(cell.d).pvalue <= 0.05
                outcome["serial"] = results.test_serial_correlation().pvalue <= 0.05
            if len(limits) > 1:
                outcome["other"] = limits[1, 0] <= (cell.phi or SLOPE) <= limits[1, 1]
            outcomes.append(outcome)
    return {key: float(np.mean([x[key] for x in outcomes])) for key in outcomes[0]}


def run_rows(rows: list[list[Cell]]) -> list[list[dict[str, float]]]:
    outcomes = iter(map_cells(run, [cell for row in rows for cell in row]))
    return [[next(outcomes) for _ in row] for row in rows]


def main_table(samples: int) -> None:
    rows = [
        [Cell(*shape, d, spread, beside_paper=True, samples=samples) for d in MEMORIES]
        for shape in SHAPES
        for spread in ((0.0, UNEQUAL) if shape[0] > 1 else (0.0,))
    ]
    print_table(
        "Coverage of the default interval (of the paper's Wald interval)",
        ["N", "T", "Variances", *(f"d = {d}" for d in MEMORIES), "Width at d = 1"],
        [
            [
                cell.units,
                cell.differences,
                "unequal" if cell.spread else "equal",
                *(f"{x['d']:.3f} ({x['paper']:.2f})" for x in outcomes),
                outcomes[MEMORIES.index(1.0)]["width"],
            ]
            for (cell, *_), outcomes in zip(rows, run_rows(rows), strict=True)
        ],
    )


def variant_table(
    title: str, variants: list[tuple[str, int, int, dict[str, Any]]], samples: int
) -> None:
    rows = [
        [Cell(units, length, d, UNEQUAL, **changes, samples=samples) for d in (0.4, 1)]
        for _, units, length, changes in variants
    ]

    def pair(outcomes: list[dict[str, float]], key: str) -> str:
        return ", ".join(f"{x[key]:.3f}" for x in outcomes if key in x)

    columns = {
        "d": "Covers d",
        "other": "Covers coefficient",
        "size": "`test_d` rejects",
        "serial": "Serial test rejects",
    }
    print_table(
        f"{title}, at d = 0.4 and d = 1",
        ["Design", "N", "T", *columns.values()],
        [
            [*variant[:3], *(pair(outcomes, key) for key in columns)]
            for variant, outcomes in zip(variants, run_rows(rows), strict=True)
        ],
    )


def main() -> None:
    samples = samples_option(__doc__, 2000)
    main_table(samples)
    extensions = [
        (name, *shape, changes)
        for name, changes in EXTENSIONS.items()
        for shape in ((5, 20), (50, 10))
    ]
    variant_table("Extensions", extensions, samples)
    departures = [
        (f"{name}, `{cov_type}`", 40, 20, {**changes, "cov_type": cov_type})
        for name, changes in DEPARTURES.items()
        for cov_type in ("nonrobust", "cluster")
    ]
    variant_table("Departures from the model", departures, samples)


if __name__ == "__main__":
    main()
