"""A stationarity test in words and tables."""

from dataclasses import dataclass

from jkunit.data.series import Sample
from jkunit.output.summary import Coefficients, Summary, coefficient_table, sample_facts
from jkunit.tsa.terms import Terms
from jkunit.unitroot.report import (
    Evidence,
    bootstrap_note,
    evidence_table,
    hypothesis_notes,
)
from jkunit.unitroot.stationarity.statistic import MOST_PERSISTENCE


@dataclass(frozen=True)
class StationarityReport:
    sample: Sample
    terms: Terms
    lags: int
    lags_given: bool
    persistence: float
    max_persistence: float
    hypotheses: tuple[str, str]
    test: Evidence
    coefficients: Coefficients
    drifts: bool  # whether the check for a missing trend failed

    @property
    def beyond_bound(self) -> bool:
        return self.persistence > self.max_persistence


def summarise(report: StationarityReport) -> Summary:
    tables = [evidence_table([report.test])]
    if not (report.test.rejects or report.beyond_bound):  # they assume the null
        tables.append(coefficient_table(report.coefficients))
    notes = [
        *hypothesis_notes(*report.hypotheses),
        _rejection(report) if report.test.rejects else _no_rejection(report),
        "Persistence is the sum of the autoregressive coefficients: 0 for white noise "
        "and 1 for a unit root. The null must bound it, as no test can tell 0.999 "
        "from 1.",
        bootstrap_note(len(report.test.null.draws)),
    ]
    return Summary("KPSS Stationarity Test", _facts(report), tables, notes)


def _facts(report: StationarityReport) -> list[tuple[str, str]]:
    capped = " or more" * (report.persistence > MOST_PERSISTENCE - 1e-9)
    return [
        *sample_facts(report.sample, len(report.sample)),
        ("Lags", f"{report.lags}{' (given)' * report.lags_given}"),
        ("Trend", report.terms.description),
        ("Persistence", f"{report.persistence:.3f}{capped}"),
        ("Most allowed", f"{report.max_persistence:.3f}"),
    ]


def _call(test: str, report: StationarityReport) -> str:
    trended = report.terms.trend == "ct" or report.drifts
    return f'{test}(y, trend="ct").fit()' if trended else f"{test}(y).fit()"


def _rejection(report: StationarityReport) -> str:
    verdict = "Verdict: stationarity is rejected at the 5% level."
    if report.drifts:
        return (
            f"{verdict} But the series drifts, which alone would do that. To ask "
            'whether it is stationary around a trend, refit with trend="ct".'
        )
    causes = "A unit root does that, but so does a break"
    if report.beyond_bound:
        causes += f", or a persistence between {report.max_persistence:.3g} and 1"
    return (
        f"{verdict} {causes}. Tell them apart with {_call('ADFJackknife', report)} "
        f"and {_call('UnitRootBreakTest', report)}."
    )


def _no_rejection(report: StationarityReport) -> str:
    verdict = "Verdict: stationarity is not rejected at the 5% level."
    if report.beyond_bound:
        return (
            f"{verdict} This is weak evidence: the estimated persistence is above "
            f"the {report.max_persistence:.3g} allowed, and the test often misses a "
            f"unit root. Do not call the series stationary unless "
            f"{_call('ADFJackknife', report)} rejects."
        )
    return (
        f"{verdict} This does not prove it, but if {_call('ADFJackknife', report)} "
        "rejects a unit root, the two tests agree."
    )
