"""A fitted autoregression in words and tables."""

import math
from dataclasses import dataclass

from jkunit.ar.dynamics import half_life
from jkunit.ar.specification import ARSpec
from jkunit.base.arrays import Floats
from jkunit.output.rendering import Grid
from jkunit.output.summary import (
    Coefficients,
    Described,
    Summary,
    coefficient_table,
    format_level,
    format_number,
    format_statistic,
    interval_header,
    sample_facts,
)
from jkunit.tsa.jackknife_weights import METHODS
from jkunit.tsa.roots import largest_root


@dataclass(frozen=True)
class ARReport:
    sample: Described
    spec: ARSpec
    nobs: int
    method: str
    m: int
    gamma: float | None
    cov_type: str
    reps: int
    simulates_whole_model: bool
    sigma2: float
    coefficients: Coefficients
    params_ols: Floats
    lags: Floats  # their coefficients
    lags_ols: Floats
    persistence: float
    interval: tuple[float, float]
    median_unbiased: float
    half_life: float
    half_life_interval: tuple[float, float]


def summarise(report: ARReport) -> Summary:
    tables = [_persistence_table(report), _coefficient_table(report)]
    notes = [*_reading(report), *_cautions(report), _method(report)]
    title = "Jackknife Autoregression" if report.m else "Autoregression"
    return Summary(f"{title} Results", _facts(report), tables, notes)


def _facts(report: ARReport) -> list[tuple[str, str]]:
    spec = report.spec
    lags = str(spec.lags)
    if spec.criterion:
        lags += f" (by {spec.criterion.upper()}, of up to {spec.max_lags})"
    facts = [
        *sample_facts(report.sample, report.nobs, spec.lags),
        ("Lags", lags),
        ("Method", METHODS[report.method].description),
        ("Trend", spec.terms.description),
        ("Covariance Type", report.cov_type),
        ("S.D. of innovations", format_number(math.sqrt(report.sigma2))),
    ]
    if report.m:
        facts.append(("Blocks (m)", str(report.m)))
    if report.gamma is not None:
        facts.append(("Weights at gamma", format_statistic(report.gamma)))
    return facts


def _periods(value: float) -> str:
    if math.isinf(value):
        return "infinite"
    return f"{value:.1f}" if 1 <= value < 1e6 else f"{value:.2g}"


def _persistence_table(report: ARReport) -> Grid:
    persistence = [report.persistence, report.lags_ols.sum()]
    ols_lags = report.lags_ols
    half_lives = [report.half_life, half_life(ols_lags)]
    shown = slice(None) if report.m else slice(1, None)
    lower, upper = report.interval
    persistence = [*persistence[shown], lower, upper]
    # A long series pins its persistence down to more than four decimals.
    digits = 2 - math.floor(math.log10(min(max(upper - lower, 1e-10), 0.01)))
    half_lives = [*half_lives[shown], *report.half_life_interval]
    return Grid(
        ["", *["jackknife", "OLS"][shown], *interval_header(report.coefficients.alpha)],
        [
            ["Persistence", *(f"{x:.{digits}f}" for x in persistence)],
            ["Half-life (periods)", *map(_periods, half_lives)],
        ],
    )


def _doubtful_terms(report: ARReport) -> int:
    """Count the deterministic terms whose t-statistics may be far from normal."""
    reaches_one = report.interval[1] >= 1
    return report.spec.terms.count if reaches_one else 0


def _coefficient_table(report: ARReport) -> Grid:
    beside = {"OLS": report.params_ols} if report.m else {}
    blank = range(_doubtful_terms(report))
    return coefficient_table(report.coefficients, without_inference=blank, **beside)


def _reading(report: ARReport) -> list[str]:
    lower, upper = report.interval
    interval = f"Its {format_level(report.coefficients.alpha)} interval"
    if upper < 1:
        verdict = f"{interval} lies below 1, so shocks die out."
    elif lower > 1:
        verdict = f"{interval} lies above 1, so shocks grow."
    else:
        verdict = f"{interval} includes 1, so shocks may be permanent."
    return [
        f"Persistence is the sum of the lag coefficients. {verdict} The "
        f"median-unbiased estimate is {format_number(report.median_unbiased)}. The "
        "half-life is the time until a shock's effect stays below one half."
    ]


def _cautions(report: ARReport) -> list[str]:
    notes = []
    root = largest_root(report.lags)
    if root > 1 >= largest_root(report.lags_ols):
        notes.append(
            f"The jackknife estimate is explosive (largest root {root:.4f}), and the "
            "OLS estimate is not. Removing the bias often overshoots near a unit "
            "root, so this is no evidence of a bubble. Forecasts will diverge: for "
            'long horizons use method="ols", or model the differences.'
        )
    lower, upper = report.interval
    if report.m and not lower <= report.persistence <= upper:
        notes.append(
            "The jackknife estimate lies outside the interval, which does not use the "
            "blocks. That can be chance, or a break or an outlier: see plot()."
        )
    if _doubtful_terms(report):
        notes.append(
            "The normal approximation fails near a unit root, so no p-value or "
            f"interval is shown for the {report.spec.terms.description}."
        )
    if not report.m:
        notes.append("Least squares understates persistence in short samples.")
    return notes


def _method(report: ARReport) -> str:
    rows = (
        "persistence, half-life and the lag"
        if report.spec.lags == 1
        else ("persistence and half-life")
    )
    source = f"a wild grid bootstrap with {report.reps:,} replications"
    if not report.simulates_whole_model:
        source = "the large-sample limit of the grid bootstrap"
    return (
        f"Intervals for {rows} come from {source}, and hold at a unit root. Any "
        "others are normal approximations."
    )
