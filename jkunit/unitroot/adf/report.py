"""A jackknifed unit-root test in words and tables."""

import math
from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.bootstrap.replications import Replications
from jkunit.core.block_choice import flat_stretch_note
from jkunit.data.series import Sample
from jkunit.output.summary import (
    Coefficients,
    Summary,
    coefficient_table,
    format_number,
    sample_facts,
)
from jkunit.unitroot.estimate import Estimate
from jkunit.unitroot.null import LIMIT_REPS
from jkunit.unitroot.report import (
    Evidence,
    bootstrap_note,
    evidence_table,
    hypothesis_notes,
)
from jkunit.unitroot.specification import ADFSpec
from jkunit.unitroot.statistic import METHODS
from jkunit.unitroot.union import classical_shift

# P-values of the plain test that leave no doubt.
_CLEARLY_REJECTING, _FAR_FROM_REJECTING = 0.01, 0.2
_ASYMPTOTIC = (
    f"P-values and critical values are asymptotic, from {LIMIT_REPS:,} simulated "
    "random walks. They assume a long series with a constant variance."
)


@dataclass(frozen=True)
class ADFReport:
    sample: Sample
    spec: ADFSpec
    estimate: Estimate
    draws: Floats  # the columns of `statistic.statistics`, under the null
    union_draws: Floats | None
    hypotheses: tuple[str, str]
    asymptotic: bool
    coefficients: Coefficients
    better_root: float | None  # given if the coefficient lies outside its interval
    drifts: bool
    likely_break: str  # its date, if there is one


def summarise(report: ADFReport) -> Summary:
    estimate, coefficients = report.estimate, report.coefficients
    tests = _evidence(report)
    rejects = tests[0].rejects
    # Near a unit root, the deterministic terms' t-statistics are far from normal.
    near_one = coefficients.intervals[0, 1] >= 0 or not rejects
    doubtful = range(estimate.order + 1, len(coefficients.params)) if near_one else ()
    if estimate.design.union:  # its p-value is not that of the level's t-statistic
        pvalues = np.append(math.nan, coefficients.pvalues[1:])
        coefficients = coefficients._replace(pvalues=pvalues)
    tables = [evidence_table(tests), coefficient_table(coefficients, doubtful)]
    notes = [
        *hypothesis_notes(*report.hypotheses),
        _verdict(report, tests),
        *([_union_note(report)] if estimate.design.union else []),
        *([_flat_note(estimate)] if estimate.flat else []),
        _ASYMPTOTIC if report.asymptotic else bootstrap_note(len(report.draws)),
        _interval_note(report, rejects=rejects),
    ]
    title = "Jackknife ADF" if estimate.design.m else "ADF"
    return Summary(f"{title} Unit-Root Test", _facts(report), tables, notes)


def _evidence(report: ADFReport) -> list[Evidence]:
    """List the statistics, with the one that gives the verdict first."""
    estimate, design = report.estimate, report.estimate.design

    def row(name: str, stat: float, draws: Floats, coef: float = math.nan) -> Evidence:
        return Evidence(name, stat, Replications(draws, "lower"), 1 + coef)

    kind = "DF-GLS" if design.gls and design.terms else "ADF"
    jackknife = f"Jackknife {kind}" if design.union else "Jackknife"
    coefs = {jackknife: estimate.coef, f"Plain {kind}": estimate.coef_ols}
    tests = [
        row(name, coef / estimate.error, report.draws[:, column], coef)
        for column, (name, coef) in enumerate(coefs.items())
        if column or design.m
    ]
    if (draws := report.union_draws) is None:
        return tests
    union = row("Union", estimate.stat, estimate.tested(draws))
    classical = row("Classical ADF", estimate.classical, draws[:, 2])
    # Without deterministic terms, the plain statistic is the classical one.
    return [union, *tests, *[classical] * bool(design.terms)]


def _facts(report: ADFReport) -> list[tuple[str, str]]:
    spec, design, lags = report.spec, report.estimate.design, report.estimate.order
    detrending = "GLS and OLS" if design.union else "GLS" if design.gls else "OLS"
    return [
        *sample_facts(report.sample, len(report.sample) - lags - 1, lags + 1),
        ("Lags", spec.describe_lags(lags, design.max_order)),
        ("Trend", spec.terms.description),
        *[("Seasons", str(design.period))] * bool(design.period),
        ("Detrending", detrending if design.terms else "none"),
        ("Method", METHODS[design.method].description),
        *[("Blocks (m)", str(design.m))] * bool(design.m),
    ]


def _verdict(report: ADFReport, tests: list[Evidence]) -> str:
    rejects = tests[0].rejects
    outcome = "rejected" if rejects else "not rejected"
    sentences = [
        f"Verdict: the unit root is {outcome} at the 5% level.",
        _disagreement(report, tests),
    ]
    trend = ', trend="ct"' * (report.spec.trend == "ct")
    with_break = f"UnitRootBreakTest(y{trend}).fit()"
    if report.drifts:
        sentences.append(
            "But the alternative does not fit either: see the check of the trend."
            if rejects
            else "This says little, as the series fails the check of the trend."
        )
    elif report.likely_break and not rejects:
        sentences.append(
            f"The series seems to have a break around {report.likely_break}, which can "
            f"hide stationarity. Allow for one: {with_break}."
        )
    elif not rejects:
        sentences.append(
            "This does not prove a unit root: a persistent stationary series, or one "
            "with a break, often gives the same result."
        )
    return " ".join(filter(None, sentences))


def _disagreement(report: ADFReport, tests: list[Evidence]) -> str:
    test, plain = tests[0], tests[-1]
    if report.estimate.design.union:  # it is made to reject when only one part does
        mixed = not test.rejects and any(part.rejects for part in tests)
        return "One of its parts does reject, so the evidence is mixed." * mixed
    if test.rejects == plain.rejects:
        return ""
    if not _CLEARLY_REJECTING < plain.pvalue <= _FAR_FROM_REJECTING:
        outcome = "clearly rejects" if plain.rejects else "is far from rejecting"
        return (
            f"But do not rely on that: the plain test {outcome}. The jackknife's "
            "blocks differ in their persistence or drift, and it takes that for bias. "
            'Report fit("ols").'
        )
    outcome = "does reject" if plain.rejects else "does not reject"
    return f"The plain test {outcome}, so the evidence is mixed."


def _union_note(report: ADFReport) -> str:
    design = report.estimate.design
    own = "GLS" if design.terms else "jackknife"
    note = (
        f"The verdict is the union's: the lower of the first {own} statistic and the "
        f"classical one (lags: {report.estimate.classical_order}) plus "
        f"{classical_shift(design):.2f}."
    )
    if report.spec.detrend == "auto":
        note += (
            f" It is used because the classical statistic is far lower than the {own} "
            "one, as when a series starts far from its mean or its persistence "
            f'changes. detrend="gls" gives the {own} test alone.'
        )
    return note


def _flat_note(estimate: Estimate) -> str:
    m = estimate.design.m
    remedy = (
        f"The jackknife uses {m} blocks instead."
        if m
        else "No fewer blocks would do, so the test is made without the jackknife."
    )
    return flat_stretch_note(estimate.flat, remedy)


def _interval_note(report: ADFReport, *, rejects: bool) -> str:
    lower, upper = report.coefficients.intervals[0]
    note = (
        "The implied root is 1 plus the coefficient on Level.L1, whose interval comes "
        "from the grid bootstrap."
    )
    if (lower <= 0 <= upper) == rejects:
        note += (
            " It is two-sided and rests on another statistic, so it can disagree "
            "with the test, as it does here."
        )
    if report.better_root is not None:
        note += " The coefficient is made for testing, and lies outside that interval."
    if report.better_root is not None and not report.drifts:
        root, ends = format_number(report.better_root), (1 + lower, 1 + upper)
        note += (
            f" For the persistence, report the median-unbiased root {root} with the "
            f"interval {' to '.join(map(format_number, ends))}."
        )
    return note
