"""A unit-root test in words and tables."""

from typing import Any

from jkunit.bootstrap.replications import LEVELS, Replications, critical_values
from jkunit.output.rendering import Grid
from jkunit.output.summary import (
    Summary,
    coefficient_table,
    format_number,
    format_pvalue,
    format_statistic,
    sample_facts,
)
from jkunit.unitroot.adf.null import LIMIT_REPS
from jkunit.unitroot.adf.statistic import METHODS


def summarise(results: Any, alpha: float) -> Summary:
    lower, upper = results.conf_int(alpha)[0]
    # Near a unit root, the deterministic terms' t-statistics are far from normal.
    near_one = upper >= 0 or not results._rejects
    doubtful = range(results.lags + 1, len(results.params)) if near_one else ()
    tables = [
        _test_table(results),
        coefficient_table(results._coefficients(alpha), doubtful),
    ]
    notes = [
        f"Null hypothesis: {results.null_hypothesis}",
        f"Alternative: {results.alternative_hypothesis}",
        _verdict(results),
        _source(results),
        _interval_note(results, includes_zero=lower <= 0 <= upper),
    ]
    title = "Jackknife ADF" if results.m else "ADF"
    return Summary(f"{title} Unit-Root Test", _facts(results), tables, notes)


def _facts(results: Any) -> list[tuple[str, str]]:
    spec = results._model._spec
    how = "given"
    if spec.lags is None:
        rule = "t-tests" if spec.ic == "t-stat" else spec.ic.upper()
        how = f"by {rule}, of up to {results.max_lags}"
    facts = [
        *sample_facts(results._sample, results.nobs, results.lags + 1),
        ("Lags", f"{results.lags} ({how})"),
        ("Trend", spec.terms.description),
        ("Detrending", spec.detrend.upper() if spec.terms.count else "none"),
        ("Method", METHODS[results.method].description),
    ]
    return [*facts, ("Blocks (m)", str(results.m))] if results.m else facts


def _plain_name(results: Any) -> str:
    design = results._fit.design
    return "Plain DF-GLS" if design.gls and design.terms else "Plain ADF"


def _test_table(results: Any) -> Grid:
    def row(name: str, stat: float, null: Replications, coef: float) -> list[str]:
        return [
            name,
            format_statistic(stat),
            format_pvalue(null.pvalue(stat)),
            *map(format_statistic, critical_values(null).values()),
            format_number(1 + coef),
        ]

    plain = _plain_name(results)
    rows = [
        row("Jackknife", results.stat, results._null, results.coef),
        row(plain, results.ols_stat, results._ols_null, results.coef_ols),
    ]
    header = ["", "statistic", "p-value", *(f"{key} crit." for key in LEVELS), "root"]
    return Grid(header, rows if results.m else rows[1:])


def _verdict(results: Any) -> str:
    if results._rejects:
        verdict = "Verdict: the unit root is rejected at the 5% level."
    else:
        verdict = (
            "Verdict: the unit root is not rejected at the 5% level. This does not "
            "prove a unit root: a persistent stationary series, or one with a break, "
            "often gives the same result."
        )
    if results._rejects != (results.ols_pvalue <= 0.05):
        outcome = "does not reject" if results._rejects else "does reject"
        verdict += f" The plain test {outcome}, so the evidence is mixed."
    return verdict


def _source(results: Any) -> str:
    if results.pvalue_method == "bootstrap":
        return (
            "P-values and critical values come from a sieve wild bootstrap with "
            f"{results._fit.reps:,} replications, which allows for serial correlation "
            "and changing variance."
        )
    return (
        f"P-values and critical values are asymptotic, from {LIMIT_REPS:,} simulated "
        "random walks. They assume a long series with a constant variance."
    )


def _interval_note(results: Any, *, includes_zero: bool) -> str:
    note = (
        "The implied root is 1 plus the coefficient on Level.L1, whose interval comes "
        "from the grid bootstrap."
    )
    if includes_zero == results._rejects:
        note += (
            " It is two-sided and rests on another statistic, so it can disagree "
            "with the test, as it does here."
        )
    return note
