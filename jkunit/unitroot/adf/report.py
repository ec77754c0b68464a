"""A jackknifed unit-root test in words and tables."""

from dataclasses import dataclass

from jkunit.data.series import Sample
from jkunit.output.summary import Coefficients, Summary, coefficient_table, sample_facts
from jkunit.unitroot.null import LIMIT_REPS
from jkunit.unitroot.report import (
    Evidence,
    bootstrap_note,
    evidence_table,
    hypothesis_notes,
)
from jkunit.unitroot.specification import ADFSpec
from jkunit.unitroot.statistic import METHODS, ADFDesign

_ASYMPTOTIC = (
    f"P-values and critical values are asymptotic, from {LIMIT_REPS:,} simulated "
    "random walks. They assume a long series with a constant variance."
)


@dataclass(frozen=True)
class ADFReport:
    sample: Sample
    spec: ADFSpec
    design: ADFDesign
    lags: int
    hypotheses: tuple[str, str]
    test: Evidence
    plain: Evidence  # the same without the jackknife
    asymptotic: bool
    coefficients: Coefficients


def summarise(report: ADFReport) -> Summary:
    test, coefficients = report.test, report.coefficients
    lower, upper = coefficients.intervals[0]
    # Near a unit root, the deterministic terms' t-statistics are far from normal.
    near_one = upper >= 0 or not test.rejects
    doubtful = range(report.lags + 1, len(coefficients.params)) if near_one else ()
    tables = [
        evidence_table([test, report.plain] if report.design.m else [report.plain]),
        coefficient_table(coefficients, doubtful),
    ]
    notes = [
        *hypothesis_notes(*report.hypotheses),
        _verdict(report),
        _ASYMPTOTIC if report.asymptotic else bootstrap_note(len(test.null.draws)),
        _interval_note(disagrees=(lower <= 0 <= upper) == test.rejects),
    ]
    title = "Jackknife ADF" if report.design.m else "ADF"
    return Summary(f"{title} Unit-Root Test", _facts(report), tables, notes)


def _facts(report: ADFReport) -> list[tuple[str, str]]:
    spec, design, first = report.spec, report.design, report.lags + 1
    facts = [
        *sample_facts(report.sample, len(report.sample) - first, first),
        ("Lags", spec.describe_lags(report.lags, design.max_order)),
        ("Trend", spec.terms.description),
        ("Detrending", spec.detrend.upper() if spec.terms.count else "none"),
        ("Method", METHODS[design.method].description),
    ]
    return [*facts, ("Blocks (m)", str(design.m))] if design.m else facts


def _verdict(report: ADFReport) -> str:
    if report.test.rejects:
        verdict = "Verdict: the unit root is rejected at the 5% level."
    else:
        verdict = (
            "Verdict: the unit root is not rejected at the 5% level. This does not "
            "prove a unit root: a persistent stationary series, or one with a break, "
            "often gives the same result."
        )
    if report.test.rejects != report.plain.rejects:
        outcome = "does reject" if report.plain.rejects else "does not reject"
        verdict += f" The plain test {outcome}, so the evidence is mixed."
    return verdict


def _interval_note(*, disagrees: bool) -> str:
    note = (
        "The implied root is 1 plus the coefficient on Level.L1, whose interval comes "
        "from the grid bootstrap."
    )
    if disagrees:
        note += (
            " It is two-sided and rests on another statistic, so it can disagree "
            "with the test, as it does here."
        )
    return note
