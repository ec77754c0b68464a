"""Simulate FractionalPanel's 95% intervals, and how often its checks fail."""

import argparse
import math
import warnings
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from harness import map_cells, print_table
from scipy.signal import lfilter

from jkunit import FractionalPanel, JkunitWarning, fracdiff

SHAPES = ((50, 30), (12, 40), (100, 5))  # T and N
SLOPE = 0.5
CHECKS = ("trend", "cross_dependence", "serial_correlation", "common_d")


@dataclass(frozen=True)
class Cell:
    differences: int
    units: int
    d: float
    spread: float = 0.6  # the standard deviation of log sigma across units
    loadings: tuple[float, float] = (0.0, 0.0)  # their range, in units of sigma
    drifts: bool = False  # normal, with a mean and standard deviation of 0.3 sigma
    d_range: float = 0.0  # each unit's d is uniform within this of the mean
    unbalanced: bool = False
    phi: float = 0.0
    regressor: bool = False
    errors: str = "normal"
    presample: int = 0
    trend: str = "c"
    time_effects: bool = False
    ar: int = 0
    method: str = "pml"
    cov_type: str = "auto"


Outcomes = dict[str, float]
Measure = Callable[[Cell, FractionalPanel, Any], Outcomes]
Designs = dict[str, dict[str, Any]]

EQUAL, UNEQUAL = {"loadings": (1.0, 1.0)}, {"loadings": (0.0, 2.0)}
TRENDING = {"drifts": True, "trend": "ct"}
SHARED: Designs = {
    "independent": {},
    "one factor, equal loadings": EQUAL,
    "one factor, unequal loadings": UNEQUAL,
}
SHARED |= {f"{name}, drifts": x | TRENDING for name, x in SHARED.items()}
EXTENSIONS: Designs = {
    "unbalanced, unequal loadings": {"unbalanced": True, **UNEQUAL},
    "time effects": {"time_effects": True},
    "time effects, unequal loadings": {"time_effects": True, **UNEQUAL},
    "unbalanced, time effects, drifts": {"unbalanced": True, "time_effects": True}
    | TRENDING,
    "`ar=1`, coefficient -0.3": {"phi": -0.3, "ar": 1},
    "a regressor": {"regressor": True},
    "a regressor, unequal loadings": {"regressor": True, **UNEQUAL},
    "t(5) errors": {"errors": "t"},
    "GARCH errors": {"errors": "garch"},
    "GARCH errors, `cluster`": {"errors": "garch", "cov_type": "cluster"},
    "start 50 periods early": {"presample": 50},
}
FAULTS: Designs = {
    "none": {},
    "none; time effects and trends": {"time_effects": True, **TRENDING},
    "drifts": {"drifts": True},
    "one factor": EQUAL,
    "unequal loadings, time effects": {"time_effects": True, **UNEQUAL},
    "AR 0.3 errors": {"phi": 0.3},
    "d within 0.3 of its mean": {"d_range": 0.3},
}


def draw_errors(cell: Cell, periods: int, rng: np.random.Generator) -> Any:
    shape = periods, cell.units
    errors = rng.standard_t(5, shape) if cell.errors == "t" else rng.normal(size=shape)
    if cell.errors == "garch":
        variances = np.ones(cell.units)
        for row in errors:
            row *= np.sqrt(variances)
            variances = 0.1 + 0.3 * row**2 + 0.6 * variances
    return errors + rng.normal(size=(periods, 1)) * rng.uniform(
        *cell.loadings, shape[1]
    )


def draw_model(cell: Cell, rng: np.random.Generator) -> FractionalPanel:
    periods, count = cell.differences + 1, cell.units
    sigmas, dates = rng.lognormal(0, cell.spread, count), np.arange(periods)[:, None]
    errors = draw_errors(cell, cell.presample + periods, rng) * sigmas
    if cell.unbalanced:  # each unit loses up to a third of the periods at each end
        late, early = rng.integers(0, cell.differences // 3 + 1, (2, count))
        errors[(dates < late) | (dates >= periods - early)] = np.nan
    if cell.d_range:
        extra = rng.uniform(-cell.d_range, cell.d_range, count)
        errors = np.transpose([*map(fracdiff, errors.T, extra)])
    y = fracdiff(errors, -cell.d)[cell.presample :]
    if cell.phi:
        y = lfilter([1], [1, -cell.phi], y, axis=0)
    effects = rng.normal(0, 5, count)
    y += effects + cell.drifts * dates * rng.normal(0.3, 0.3, count) * sigmas
    if cell.time_effects:
        y += rng.standard_normal((periods, 1)).cumsum(axis=0)
    options = {"trend": cell.trend, "time_effects": cell.time_effects, "ar": cell.ar}
    if not cell.regressor:
        return FractionalPanel(y, **options)
    x = effects + fracdiff(draw_errors(cell, periods, rng), -0.8)  # its own factor
    time, entity = np.indices(y.shape).reshape(2, -1)
    y += SLOPE * x
    return FractionalPanel(y.ravel(), x.ravel(), entity=entity, time=time, **options)


def covers(limits: Sequence[float], truth: float) -> bool:
    return limits[0] <= truth <= limits[1]


def coverage(cell: Cell, model: FractionalPanel, results: Any) -> Outcomes:
    limits = results.conf_int()
    outcomes = {"d": covers(limits[0], cell.d), "width": np.ptp(limits[0])}
    outcomes["set"] = any(covers(piece, cell.d) for piece in results.confidence_set())
    outcomes["bias"] = results.d - cell.d
    if len(limits) > 1:
        outcomes["other"] = covers(limits[1], cell.phi or SLOPE)
    if cell.method == "local_whittle":
        outcomes["bandwidth"] = results.bandwidth
    return outcomes


def beside_nonrobust(cell: Cell, model: FractionalPanel, results: Any) -> Outcomes:
    limits = model.fit(cov_type="nonrobust").conf_int()[0]
    plain = {"plain": covers(limits, cell.d), "plain width": np.ptp(limits)}
    return coverage(cell, model, results) | plain


def beside_paper(cell: Cell, model: FractionalPanel, results: Any) -> Outcomes:
    margin = 1.96 * math.sqrt(6 / math.pi**2 / (cell.units * cell.differences))
    paper = abs(model.fit(variance="common", cov_type="nonrobust").d - cell.d) <= margin
    return coverage(cell, model, results) | {"paper": paper}


def failures(cell: Cell, model: FractionalPanel, results: Any) -> Outcomes:
    own = results.d_by_entity
    inside = (own["lower"] <= cell.d) & (cell.d <= own["upper"])
    return {**~results.checks["passed"], "own": inside.mean()}


def run(task: tuple[Cell, Measure, int]) -> Outcomes:
    """Return the mean of each outcome over the cell's samples."""
    cell, measure, samples = task
    seed, outcomes = zlib.crc32(repr(cell).encode()), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JkunitWarning)  # estimates on a bound count
        for sample in range(samples):
            model = draw_model(cell, np.random.default_rng([seed, sample]))
            results = model.fit(cell.method, cov_type=cell.cov_type)
            outcomes.append(measure(cell, model, results))
    return {key: float(np.mean([x[key] for x in outcomes])) for key in outcomes[0]}


def table(
    title: str,
    designs: Designs,
    shapes: Sequence[tuple[int, int]],
    measure: Measure,
    columns: dict[str, str],
    samples: int,
) -> None:
    rows = [(name, *shape) for name in designs for shape in shapes]
    cells = [
        replace(Cell(*shape, d), **designs[name])
        for name, *shape in rows
        for d in (0.4, 1.0)
    ]
    found = map_cells(run, [(cell, measure, samples) for cell in cells])

    def pair(row: int, key: str) -> str:
        return ", ".join(f"{x[key]:.3f}" for x in found[2 * row :][:2] if key in x)

    print_table(
        f"{title}, at d = 0.4 and d = 1 ({samples:,} panels each)",
        ["Design", "T", "N", *columns.values()],
        [[*row, *(pair(j, key) for key in columns)] for j, row in enumerate(rows)],
    )


WHITTLE = {"method": "local_whittle", "phi": 0.3}
COVERS = {"d": "Covers d", "width": "Width"}
BY_WHITTLE = COVERS | {"bias": "Bias", "bandwidth": "Bandwidth"}
PARTS: dict[str, tuple[str, Designs, Sequence[Any], Measure, dict[str, str]]] = {
    "shared": ("Common shocks and drifts", SHARED, SHAPES, coverage, COVERS),
    "nonrobust": (
        "The default beside cov_type='nonrobust'",
        dict(list(SHARED.items())[:2]),
        SHAPES,
        beside_nonrobust,
        COVERS | {"plain": "`nonrobust` covers", "plain width": "Its width"},
    ),
    "small": (
        "Small samples",
        {"independent": {}},
        [(10, 1), (3, 5), (5, 20), (3, 200)],
        beside_paper,
        COVERS | {"paper": "The paper's interval covers"},
    ),
    "extensions": (
        "Other models and departures",
        EXTENSIONS,
        [(20, 20)],
        coverage,
        {"d": "Covers d", "other": "Covers coefficient"},
    ),
    "dynamics": (
        "The confidence set, and the interval that spans it",
        {"`ar=1`, coefficient 0.5": {"phi": 0.5, "ar": 1}},
        [(20, 5), (10, 50)],
        coverage,
        {"set": "`confidence_set` covers", "d": "`conf_int` covers"},
    ),
    "whittle": (
        "Local Whittle on one series",
        {"AR 0.3": WHITTLE, "AR 0.3, drift": WHITTLE | TRENDING}
        | {"white noise": WHITTLE | {"phi": 0.0}},
        [(200, 1)],
        coverage,
        BY_WHITTLE,
    ),
    "pooled": (
        "Pooled local Whittle",
        {"AR 0.3": WHITTLE}
        | {"AR 0.3, drifts, unequal loadings": WHITTLE | TRENDING | UNEQUAL},
        [(200, 5), (200, 30), (50, 30)],
        coverage,
        BY_WHITTLE,
    ),
    "clean": (
        "How often each check fails on clean panels",
        dict(list(FAULTS.items())[:2]),
        SHAPES,
        failures,
        {name: f"`{name}`" for name in CHECKS} | {"own": "`d_by_entity` covers"},
    ),
    "faults": (
        "How often each check fails on faulty panels",
        dict(list(FAULTS.items())[2:]),
        SHAPES[:1],
        failures,
        {name: f"`{name}`" for name in CHECKS},
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000, help="for each cell")
    parser.add_argument("--only", choices=PARTS)
    options = parser.parse_args()
    for part in [options.only] if options.only else PARTS:
        table(*PARTS[part], options.samples)


if __name__ == "__main__":
    main()
