"""A fitted autoregression in words and tables."""

import math
from typing import Any

from jkunit.ar.dynamics import half_life
from jkunit.output.rendering import Grid
from jkunit.output.summary import (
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


def summarise(results: Any, alpha: float) -> Summary:
    tables = [_persistence_table(results, alpha), _coefficient_table(results, alpha)]
    notes = [*_reading(results, alpha), *_cautions(results, alpha), _method(results)]
    title = "Jackknife Autoregression" if results.m else "Autoregression"
    return Summary(f"{title} Results", _facts(results), tables, notes)


def _facts(results: Any) -> list[tuple[str, str]]:
    spec = results._model._spec
    lags = str(spec.lags)
    if spec.criterion:
        lags += f" (by {spec.criterion.upper()}, of up to {spec.max_lags})"
    facts = [
        *sample_facts(results._sample, results.nobs, spec.lags),
        ("Lags", lags),
        ("Method", METHODS[results.method].description),
        ("Trend", spec.terms.description),
        ("Covariance Type", results.cov_type),
        ("S.D. of innovations", format_number(math.sqrt(results.sigma2))),
    ]
    if results.m:
        facts.append(("Blocks (m)", str(results.m)))
    if results.gamma is not None:
        facts.append(("Weights at gamma", format_statistic(results.gamma)))
    return facts


def _periods(value: float) -> str:
    if math.isinf(value):
        return "infinite"
    return f"{value:.1f}" if 1 <= value < 1e6 else f"{value:.2g}"


def _persistence_table(results: Any, alpha: float) -> Grid:
    persistence = [results.persistence, results.persistence_ols]
    ols_lags = results.params_ols[results._lag_rows]
    half_lives = [results.half_life, half_life(ols_lags)]
    shown = slice(None) if results.m else slice(1, None)
    lower, upper = results.persistence_conf_int(alpha)
    persistence = [*persistence[shown], lower, upper]
    # A long series pins its persistence down to more than four decimals.
    digits = 2 - math.floor(math.log10(min(max(upper - lower, 1e-10), 0.01)))
    half_lives = [*half_lives[shown], *results.half_life_conf_int(alpha)]
    return Grid(
        ["", *["jackknife", "OLS"][shown], *interval_header(alpha)],
        [
            ["Persistence", *(f"{x:.{digits}f}" for x in persistence)],
            ["Half-life (periods)", *map(_periods, half_lives)],
        ],
    )


def _doubtful_terms(results: Any, alpha: float) -> int:
    """Count the deterministic terms whose t-statistics may be far from normal."""
    reaches_one = results.persistence_conf_int(alpha)[1] >= 1
    return results._model._terms if reaches_one else 0


def _coefficient_table(results: Any, alpha: float) -> Grid:
    beside = {"OLS": results.params_ols} if results.m else {}
    blank = range(_doubtful_terms(results, alpha))
    return coefficient_table(
        results._coefficients(alpha), without_inference=blank, **beside
    )


def _reading(results: Any, alpha: float) -> list[str]:
    lower, upper = results.persistence_conf_int(alpha)
    interval = f"Its {format_level(alpha)} interval"
    if upper < 1:
        verdict = f"{interval} lies below 1, so shocks die out."
    elif lower > 1:
        verdict = f"{interval} lies above 1, so shocks grow."
    else:
        verdict = f"{interval} includes 1, so shocks may be permanent."
    return [
        f"Persistence is the sum of the lag coefficients. {verdict} The "
        f"median-unbiased estimate is {format_number(results.median_unbiased)}. The "
        "half-life is the time until a shock's effect stays below one half."
    ]


def _cautions(results: Any, alpha: float) -> list[str]:
    notes = []
    root = largest_root(results._lag_params)
    if root > 1 >= largest_root(results.params_ols[results._lag_rows]):
        notes.append(
            f"The jackknife estimate is explosive (largest root {root:.4f}), and the "
            "OLS estimate is not. Removing the bias often overshoots near a unit "
            "root, so this is no evidence of a bubble. Forecasts will diverge: for "
            'long horizons use method="ols", or model the differences.'
        )
    lower, upper = results.persistence_conf_int(alpha)
    if results.m and not lower <= results.persistence <= upper:
        notes.append(
            "The jackknife estimate lies outside the interval, which does not use the "
            "blocks. That can be chance, or a break or an outlier: see plot()."
        )
    if _doubtful_terms(results, alpha):
        notes.append(
            "The normal approximation fails near a unit root, so no p-value or "
            f"interval is shown for the {results._spec.terms.description}."
        )
    if not results.m:
        notes.append("Least squares understates persistence in short samples.")
    return notes


def _method(results: Any) -> str:
    rows = (
        "persistence, half-life and the lag"
        if results.lags == 1
        else ("persistence and half-life")
    )
    source = f"a wild grid bootstrap with {results._fit.reps:,} replications"
    if not results._simulates_whole_model:
        source = "the large-sample limit of the grid bootstrap"
    return (
        f"Intervals for {rows} come from {source}, and hold at a unit root. Any "
        "others are normal approximations."
    )
