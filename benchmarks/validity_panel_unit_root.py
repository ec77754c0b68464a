"""Size and power of PanelUnitRootTest at 5%, beside two tests of R's plm."""

import shutil
import subprocess
import zlib
from typing import NamedTuple

import numpy as np
from harness import map_cells, print_table, samples_option
from scipy.signal import lfilter

from jkunit import PanelUnitRootTest

REPS = 199
LABELS = (
    "`PanelUnitRootTest`",
    "each unit",
    "`PanelUnitRootTest`, on the peers' samples",
    "plm's IPS",
    "plm's CIPS",
)
# Im, Pesaran and Shin's test, and Pesaran's CIPS, which allows for one factor
# but has no table past 200 dates.
PLM = """
suppressMessages(library(plm)); options(warn = -1)
x <- scan(file("stdin"), quiet = TRUE); trend <- x[1] == 1; n <- x[2]; units <- x[3]
panels <- array(x[-(1:3)], c(n, units, (length(x) - 3) / (n * units)))
long <- pdata.frame(data.frame(i = rep(1:units, each = n), t = 1:n, y = 0))
exo <- if (trend) "trend" else "intercept"; type <- if (trend) "trend" else "drift"
ips <- function(y) purtest(y, test = "ips", exo = exo, lags = "AIC", pmax = 4)
cips <- function(y) {long$y <- c(y); cipstest(long$y, lags = 1, type = type)$p.value}
tabled <- function(y) tryCatch(cips(y), error = function(e) NaN)
cat(apply(panels, 3, function(y) c(ips(y)$statistic$p.value, tabled(y))))
"""


class Design(NamedTuple):
    root: float = 1.0
    factor: bool = False  # with loadings from 1 to 3 times a unit's own shocks
    late: bool = False  # whether it reaches half the units a period late
    calms: bool = False  # whether the s.d. falls to a quarter, a quarter of the way
    ar: float = 0.0
    ma: float = 0.0
    ragged: bool = False  # whether units lose up to a quarter at each end
    units: int = 15
    n: int = 100
    trend: str = "c"


NULLS = {
    "independent": Design(),
    "factor": Design(factor=True),
    "late factor": Design(factor=True, late=True),
    "s.d. falls": Design(calms=True),
}
ALTERNATIVES = {
    "root .95": Design(0.95),
    "root .95, factor": Design(0.95, factor=True),
}
OTHER_NULLS = {
    "unbalanced, factor": Design(factor=True, ragged=True),
    "AR .5": Design(ar=0.5),
    "MA -.5": Design(ma=-0.5),
    'MA -.5, "ct"': Design(ma=-0.5, trend="ct"),
    "MA -.5, unbalanced": Design(ma=-0.5, ragged=True),
    "MA -.8": Design(ma=-0.8),
    "100 units, n = 50": Design(units=100, n=50),
    "n = 25, factor": Design(factor=True, n=25),
    '"ct", n = 60, factor': Design(factor=True, n=60, trend="ct"),
}


def simulate(design: Design, samples: int) -> np.ndarray:
    """Return an array by sample, unit and date. The seed follows from the design."""
    rng = np.random.default_rng(zlib.crc32(repr(design).encode()))
    units, n, run_in = design.units, design.n, 100
    shocks = rng.normal(size=(samples, units, run_in + n))
    if design.factor:
        common = rng.normal(size=(samples, 1, run_in + n)).repeat(units, axis=1)
        if design.late:
            common[:, units // 2 :] = np.roll(common[:, units // 2 :], 1, axis=2)
        shocks += rng.uniform(1, 3, (samples, units, 1)) * common
    if design.calms:
        shocks[:, :, run_in + n // 4 :] /= 4
    steps = lfilter([1, design.ma], [1, -design.ar], shocks)
    panels = lfilter([1], [1, -design.root], steps)[:, :, run_in:]
    if design.ragged:
        first, last = rng.integers(n // 4, size=(2, samples, units, 1))
        panels[(np.arange(n) < first) | (np.arange(n) >= n - last)] = np.nan
    return panels


def plm_pvalues(panels: np.ndarray, trend: str) -> np.ndarray:
    """Return a row of two for each balanced panel: NaN without R and plm."""
    if shutil.which("Rscript"):
        numbers = [int(trend == "ct"), *panels.shape[:0:-1], *panels.ravel().tolist()]
        run = subprocess.run(
            ["Rscript", "-e", PLM.strip().replace("\n", "; ")],
            input=" ".join(map(repr, numbers)),
            capture_output=True,
            text=True,
        )
        if run.returncode == 0:
            return np.array(run.stdout.split(), float).reshape(-1, 2)
    return np.full((len(panels), 2), np.nan)


def rates(cell: tuple[Design, int, int]) -> list[float]:
    """Return the rates of `LABELS`. The peers are slow, and get the first samples."""
    design, samples, shared = cell
    panels, rows = simulate(design, samples), []
    for seed, panel in enumerate(panels):
        model = PanelUnitRootTest(panel.T, trend=design.trend)
        results = model.fit(reps=REPS, rng=seed)
        rows.append([results.pvalue <= 0.05, np.mean(results.entities.pvalue <= 0.05)])
    found = np.mean(rows, axis=0).tolist()
    if not shared:
        return found
    theirs = plm_pvalues(panels[:shared], design.trend)
    rejected = np.where(np.isnan(theirs), np.nan, theirs <= 0.05)
    return [*found, np.mean(rows[:shared], axis=0)[0], *rejected.mean(axis=0)]


def failed_checks(cell: tuple[Design, int]) -> list[float]:
    fits = (PanelUnitRootTest(panel.T).fit() for panel in simulate(*cell))
    return list(np.mean([~results.checks["passed"] for results in fits], axis=0))


def print_false_alarms(samples: int) -> None:
    designs = NULLS | {"root .5": Design(0.5), "3 units": Design(units=3)}
    found = map_cells(failed_checks, [(x, samples) for x in designs.values()])
    rows = zip(["outliers", "seasonality", "trend"], *found, strict=True)
    print_table(f"Failed checks in {samples:,} samples", ["", *designs], rows)


def main() -> None:
    samples = samples_option(__doc__, 1000)
    few = samples // 5
    for designs, count, shared in (
        (NULLS, samples, few),
        (ALTERNATIVES, few, few),
        (OTHER_NULLS, few, 0),
    ):
        found = map_cells(rates, [(x, count, shared) for x in designs.values()])
        rows = zip(LABELS, *found, strict=False)
        print_table(f"Rejections in {count:,} samples", ["", *designs], rows)
    print_false_alarms(few)


if __name__ == "__main__":
    main()
