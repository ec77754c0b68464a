"""A unit-root test with a break in words and tables."""

from dataclasses import dataclass
from typing import Any

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.core.trimming import trimming_fact
from jkunit.data.series import Sample
from jkunit.output.rendering import Grid
from jkunit.output.summary import (
    Coefficients,
    Summary,
    coefficient_table,
    format_number,
    format_pvalue,
    sample_facts,
)
from jkunit.tsa.terms import Terms
from jkunit.unitroot.report import (
    RETURNS_TO,
    Evidence,
    bootstrap_note,
    evidence_table,
    hypothesis_notes,
)
from jkunit.unitroot.with_break.reversal import Reversal
from jkunit.unitroot.with_break.specification import BreakSpec
from jkunit.unitroot.with_break.statistic import Observed

_CHANGES = {"level": "level", "slope": "slope", "both": "level and slope"}


@dataclass(frozen=True)
class BreakReport:
    sample: Sample
    spec: BreakSpec
    observed: Observed
    test: Evidence
    coefficients: Coefficients
    trend_params: Floats
    pvalue_without_break: float  # NaN if there is none
    date_beyond_trimming: int | None  # a better one, where it would matter
    reversal: Reversal
    other_pvalue: float  # with the MA term if the test has none, and the reverse
    drifts: bool  # whether the check for a missing trend failed

    @property
    def date(self) -> Any:
        return self.sample.labels[self.observed.date - 1]

    @property
    def trended(self) -> bool:
        return self.spec.shape.trend == "ct"


def hypotheses(spec: BreakSpec, date: Any) -> tuple[str, str]:
    when = f"after {format_label(date)}" if spec.known_date else "at an unknown date"
    return (
        "The series has a unit root, with or without a break.",
        f"The series is stationary around {RETURNS_TO[spec.shape.trend]}, whose "
        f"{_CHANGES[spec.shape.shift]} may break {when}.",
    )


def summarise(report: BreakReport) -> Summary:
    trend = [f"Broken {'trend' if report.trended else 'mean'} (GLS)"]
    trend += map(format_number, report.trend_params)
    # The t-statistics of terms at a searched date, or near a unit root, are not normal.
    doubtful = range(report.observed.order + 1, len(report.coefficients.params))
    tables = [
        evidence_table([report.test]),
        Grid(["", *report.spec.term_names], [trend]),
        coefficient_table(report.coefficients, doubtful),
    ]
    notes = [
        *hypothesis_notes(*hypotheses(report.spec, report.date)),
        _rejection(report) if report.test.rejects else _no_rejection(report),
        *_date_notes(report),
        *_reversal_notes(report),
        bootstrap_note(len(report.test.null.draws)),
        "The root is 1 plus the coefficient on Level.L1. It is biased down, so that "
        "interval reaches further up, as far as a unit root.",
    ]
    return Summary("Unit-Root Test with a Break", _facts(report), tables, notes)


def _facts(report: BreakReport) -> list[tuple[str, str]]:
    spec, observed, first = report.spec, report.observed, report.observed.order + 1
    most = observed.statistic.lag_choice.max_order
    facts = [
        *sample_facts(report.sample, len(report.sample) - first, first),
        ("Lags", spec.lag_choice.describe_lags(observed.order, most)),
        ("Trend", Terms(spec.shape.trend).description),
        ("Break in", _CHANGES[spec.shape.shift]),
        ("Break after", format_label(report.date) + " (given)" * spec.known_date),
    ]
    return facts if spec.trim is None else [*facts, trimming_fact(spec.trim)]


def _rejection(report: BreakReport) -> str:
    call = "MeanShiftTest(y).fit()"
    if report.trended:
        call = 'RegressionBreakTest(y, trend="ct").fit()'
    verdict = "Verdict: the unit root is rejected at the 5% level."
    if report.pvalue_without_break > 0.05:
        verdict += f" Without a break it is not ({_without_break(report)})."
    elif report.pvalue_without_break <= 0.05:
        verdict += f" So it is without a break ({_without_break(report)})."
    return (
        f"{verdict} This test does not show that the break is real: {call} tests that, "
        "and gives an interval for its date."
    )


def _no_rejection(report: BreakReport) -> str:
    verdict = "Verdict: the unit root is not rejected at the 5% level."
    if report.drifts:
        return (
            f"{verdict} But the series drifts, which alone would do that. Refit with "
            'trend="ct".'
        )
    if report.pvalue_without_break <= 0.05:
        trend = ', trend="ct"' * report.trended
        return (
            f"{verdict} But without a break it is ({_without_break(report)}), and "
            "allowing for one costs power. Unless you have reason to expect a break, "
            f'report that test: ADFJackknife(y{trend}, detrend="union").fit().'
        )
    if report.pvalue_without_break > 0.05:
        verdict += f" Nor is it without a break ({_without_break(report)})."
    verdict += (
        " This does not prove a unit root: a persistent stationary series, or one with "
        "more breaks, often gives the same result."
    )
    if not report.spec.known_date:
        verdict += " The date is only the best candidate: any random walk has one."
    return verdict


def _without_break(report: BreakReport) -> str:
    return f"union test, p-value {format_pvalue(report.pvalue_without_break)}"


def _date_notes(report: BreakReport) -> list[str]:
    if report.spec.known_date:
        return [
            "The p-value holds only if the date was not picked by looking at the "
            "series. If it was, leave out at."
        ]
    date = report.date_beyond_trimming
    if date is None:
        return []
    label = format_label(report.sample.labels[date - 1])
    return [
        f"A break after {label} fits better, but the trimming leaves that date out. "
        f"Refit with trim={min(date, len(report.sample) - date)}."
    ]


def _reversal_notes(report: BreakReport) -> list[str]:
    noisy = "a random walk measured with noise, whose changes partly reverse"
    other = format_pvalue(report.other_pvalue)
    turns = (report.other_pvalue <= 0.05) != report.test.rejects
    if report.reversal == "likely":
        note = f"This series could be {noisy}, so the bootstrap allows for that."
        if turns:
            note += f" If you can rule it out, the p-value is {other} instead."
        return [note]
    if not turns:
        return []
    return [
        f"The series is too short to rule out {noisy}. If it could be one, the "
        f"p-value is {other} instead."
    ]
