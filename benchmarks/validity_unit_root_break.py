"""Size and power of UnitRootBreakTest at 5%, beside statsmodels' zivot_andrews."""

import argparse
import warnings
import zlib
from typing import NamedTuple

import numpy as np
from harness import map_cells, print_table
from scipy.signal import lfilter
from statsmodels.tsa.stattools import zivot_andrews

from jkunit import UnitRootBreakTest

REPS = 199
BURN_IN = 100
# Our options, and the nearest of statsmodels' regressions, which all have a trend.
MODELS = {
    "level": ({"trend": "c"}, "c"),
    "both": ({"trend": "ct"}, "ct"),
    "trend-level": ({"trend": "ct", "shift": "level"}, "c"),
    "slope": ({"trend": "ct", "shift": "slope"}, "t"),
}


class Design(NamedTuple):
    """Shocks have a standard deviation of one, and a break is in the middle."""

    root: float = 1.0
    ar: float = 0.0
    ma: float = 0.0
    later_volatility: float = 1.0  # after the first quarter of the sample
    jump: float = 0.0
    kink: float = 0.0


DESIGNS = {
    "walk": Design(),
    "walk, AR .5 steps": Design(ar=0.5),
    "walk, MA -.5 steps": Design(ma=-0.5),
    "walk, s.d. falls to a quarter": Design(later_volatility=0.25),
    "walk, jump of 4": Design(jump=4),
    "walk, jump of 10": Design(jump=10),
    "walk, drift changes by .5": Design(kink=0.5),
    "walk, drift changes by 2": Design(kink=2),
    "root .5": Design(root=0.5),
    "root .5, jump of 5": Design(root=0.5, jump=5),
    "root .5, slope changes by .5": Design(root=0.5, kink=0.5),
    "root .8": Design(root=0.8),
    "root .8, jump of 7": Design(root=0.8, jump=7),
}


def simulate(name: str, n: int, samples: int) -> np.ndarray:
    design = DESIGNS[name]
    rng = np.random.default_rng(zlib.crc32(f"{name} {n}".encode()))
    shocks = rng.normal(size=(samples, BURN_IN + n))
    shocks[:, BURN_IN + n // 4 :] *= design.later_volatility
    poles = np.convolve([1, -design.root], [1, -design.ar])
    since = np.maximum(np.arange(1, n + 1) - n // 2, 0)
    shift = design.jump * (since > 0) + design.kink * since
    return lfilter([1, design.ma], poles, shocks)[:, BURN_IN:] + shift


def rates(cell: tuple[str, argparse.Namespace]) -> list[float]:
    name, run = cell
    warnings.simplefilter("ignore", FutureWarning)  # of statsmodels' return type
    options, regression = MODELS[run.model]
    at = run.n // 2 - 1 if run.known else None
    ours, peer = [], []
    for seed, y in enumerate(simulate(name, run.n, run.samples)):
        model = UnitRootBreakTest(y, at=at, **options)
        ours.append(model.fit(run.statistic, reps=REPS, rng=seed).pvalue)
        if seed < run.peer_samples:
            peer.append(zivot_andrews(y, regression=regression)[1])
    found = ours, ours[: len(peer)], peer
    return [float(np.mean(np.array(p) <= 0.05)) for p in found if p]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000, help="for each cell")
    parser.add_argument("--peer-samples", type=int, default=500, help="the first ones")
    parser.add_argument("--n", type=int, default=100)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=list(MODELS)[:2])
    parser.add_argument("--statistic", choices=["gls", "zivot_andrews"], default="gls")
    parser.add_argument("--known", action="store_true", help="give the date")
    options = vars(parser.parse_args())
    for model in options["models"]:
        run = argparse.Namespace(model=model, **options)
        shift = MODELS[model][0].get("shift", model)
        names = [
            name
            for name, design in DESIGNS.items()
            if not {"level": design.kink, "slope": design.jump}.get(shift)
        ]
        found = map_cells(rates, [(name, run) for name in names])
        header = ["", "ours", "ours, on the peer's samples", "`zivot_andrews`"]
        rows = [[name, *row] for name, row in zip(names, found, strict=True)]
        print_table(f"n = {run.n}, {MODELS[model][0]}", header[: len(rows[0])], rows)


if __name__ == "__main__":
    main()
