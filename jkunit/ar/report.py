"""A fitted autoregression in words and tables."""

import math
from dataclasses import dataclass

from jkunit.ar.dynamics import half_life
from jkunit.ar.fit import ARFit
from jkunit.ar.forecast_model import Basis, is_explosive
from jkunit.ar.specification import ARSpec
from jkunit.base.arrays import Floats
from jkunit.core.block_choice import flat_stretch_note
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
    fit: ARFit
    simulates_whole_model: bool
    sigma2: float
    coefficients: Coefficients
    lags: Floats  # their coefficients
    lags_ols: Floats
    forecast_lags: Floats
    forecast_basis: Basis
    failed: list[str]  # the checks
    persistence: float
    interval: tuple[float, float]
    median_unbiased: float
    half_life: float
    median_half_life: float
    half_life_interval: tuple[float, float]

    @property
    def m(self) -> int:
        return len(self.fit.weights) - 1


def forecast_label(basis: Basis) -> str:
    labels = {"as_estimated": "Jackknife", "bubble": "Used in forecasts"}
    return labels.get(basis, "Jackknife, capped")


def summarise(report: ARReport) -> Summary:
    tables = [_coefficient_table(report)]
    notes = ["With no lags there is nothing to jackknife, so this is least squares."]
    if report.spec.lags:
        tables.insert(0, _persistence_table(report))
        notes = [*_reading(report), *_forecasts(report), *_cautions(report)]
        notes.append(_method(report))
    if (original := report.fit.estimated_on) is not None:
        notes.insert(
            0,
            "The estimates, their intervals and the checks are from "
            f"'{original.name}', {original.span(report.spec.lags)}, and were applied "
            "to this sample.",
        )
    title = "Jackknife Autoregression" if report.m else "Autoregression"
    return Summary(f"{title} Results", _facts(report), tables, notes)


def _facts(report: ARReport) -> list[tuple[str, str]]:
    spec = report.spec
    lags = str(spec.lags_as_option)
    if spec.criterion:
        lags += f" (by {spec.criterion.upper()}, of up to {spec.max_lags})"
    facts = [
        *sample_facts(report.sample, report.nobs, spec.lags),
        ("Lags", lags),
        ("Method", METHODS[report.fit.method].description),
        ("Trend", spec.terms.description),
        ("Covariance Type", report.fit.cov_type),
        ("S.D. of innovations", format_number(math.sqrt(report.sigma2))),
    ]
    if spec.period:
        facts.append(("Seasonal period", str(spec.period)))
    if report.m:
        facts.append(("Blocks (m)", str(report.m)))
    if report.fit.gamma is not None:
        facts.append(("Weights at gamma", format_statistic(report.fit.gamma)))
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
    return report.spec.terms.powers if reaches_one else 0


def _coefficient_table(report: ARReport) -> Grid:
    beside = {"OLS": report.fit.params_ols} if report.m else {}
    blank = range(_doubtful_terms(report))
    return coefficient_table(report.coefficients, without_inference=blank, **beside)


def _reading(report: ARReport) -> list[str]:
    lower, upper = report.interval
    interval = f"Its {format_level(report.coefficients.alpha)} interval"
    misspecified = bool({"serial_correlation", "trend"} & {*report.failed})
    if upper < 1 and "trend" in report.failed:
        verdict = f"{interval} lies below 1, but a trend left out can do that."
    elif upper < 1:
        verdict = f"{interval} lies below 1, so shocks die out."
    elif lower <= 1:
        verdict = f"{interval} includes 1, so shocks may be permanent."
    elif report.failed:
        verdict = (
            f"{interval} lies above 1, but with a failed check that shows no bubble."
        )
    else:
        verdict = f"{interval} lies above 1, so shocks grow."
    if lower <= 1 and misspecified:
        verdict += " Mend the failed checks below before you rely on these figures."
    notes = [
        f"Persistence is the sum of the lag coefficients. {verdict} The "
        f"median-unbiased estimate is {format_number(report.median_unbiased)}. The "
        "half-life is the time until a shock's effect stays below one half."
    ]
    return notes + _figure_to_report(report)


def _figure_to_report(report: ARReport) -> list[str]:
    """Settle any quarrel between an estimate and its own interval."""
    lower, upper = report.interval
    shortest, longest = report.half_life_interval
    life = ""
    if not math.isnan(report.median_half_life):
        life = _periods(min(max(report.median_half_life, shortest), longest))
    estimate = "jackknife" if report.m else "OLS"
    if not lower <= report.persistence <= upper:
        figure = format_number(report.median_unbiased)
        figure += f" (half-life {life})" * bool(life)
        cause = "It is biased in short samples."
        if report.m:
            cause = "A break or an outlier in one block can do that: see plot()."
        return [
            f"Report the median-unbiased estimate, {figure}, as the {estimate} "
            f"estimate lies outside the interval. {cause}"
        ]
    if not shortest * (1 - 1e-9) <= report.half_life <= longest * (1 + 1e-9):
        return [
            f"The {estimate} half-life lies outside its interval. Report the interval"
            + f", or the half-life at the median-unbiased estimate, {life}" * bool(life)
            + "."
        ]
    return []


def _forecasts(report: ARReport) -> list[str]:
    if not report.m or not is_explosive(report.lags):
        return []
    root = largest_root(report.lags)
    fact = f"The jackknife estimate is explosive (largest root {root:.4f})"
    cause = "Removing the bias often overshoots near a unit root."
    users = "Forecasts, impulse responses and the half-life use forecast_params"
    if report.forecast_basis == "bubble":
        return [f"{fact}, and so, clearly, is OLS. {users}, which are those of OLS."]
    if report.forecast_basis != "as_estimated":
        persistence = format_number(report.forecast_lags.sum())
        return [
            f"{fact}. {cause} {users}, which differ from params: they are refitted "
            f"with a persistence of {persistence}, and do not explode."
        ]
    if is_explosive(report.lags_ols):
        return []
    return [
        f"{fact}, and the OLS estimate is not. {cause} Forecasts will diverge, "
        'unless you fit with forecasts="auto".'
    ]


def _cautions(report: ARReport) -> list[str]:
    notes = []
    if flat := report.fit.flat:
        remedy = (
            f"The {report.m} blocks were cut to share the rows at which it moves."
            if report.m
            else "It moves too rarely for other blocks, so this is least squares."
        )
        notes.append(flat_stretch_note(flat.span, remedy))
    if _doubtful_terms(report):
        notes.append(
            "The normal approximation fails near a unit root, so no p-value or "
            f"interval is shown for the {report.spec.terms.description}."
        )
    if report.m and report.spec.left_out:
        notes.append(
            "With gaps in the lags, the jackknife may leave much of the bias of least "
            "squares. Compare the median-unbiased estimate."
        )
    if not report.m:
        notes.append("Least squares understates persistence in short samples.")
    return notes


def _method(report: ARReport) -> str:
    rows = (
        "persistence, half-life and the lag"
        if len(report.spec.ar_lags) == 1
        else ("persistence and half-life")
    )
    widened = report.fit.cov_type == "jackknife"
    source = f"a wild grid bootstrap with {report.fit.reps:,} replications"
    if not report.simulates_whole_model:
        source = "the large-sample limit of the grid bootstrap"
    return (
        f"Intervals for {rows} come from {source}, and hold at a unit root. Any "
        "others are normal approximations"
        + ", widened for the jackknife's own variance" * widened
        + "."
    )
