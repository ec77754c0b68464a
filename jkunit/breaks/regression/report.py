"""The summaries of the tests for one break in a regression, and for several."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label, list_labels
from jkunit.breaks import report
from jkunit.breaks.dates import BreakDates
from jkunit.breaks.regression.design import RegressionSpec, unused_lags
from jkunit.breaks.regression.records import OneBreakFit, RegimeEstimates
from jkunit.breaks.regression.statistics import STATISTICS
from jkunit.breaks.sequential import BreakCount
from jkunit.core.checks import Check
from jkunit.core.trimming import trimming_fact
from jkunit.data.sample import Sample
from jkunit.output.rendering import Grid
from jkunit.output.summary import (
    Summary,
    format_level,
    format_number,
    interval_header,
    sample_facts,
)


@dataclass(frozen=True)
class RegimesReport:
    """The regimes, with intervals at the level of `dates`."""

    sample: Sample
    spec: RegressionSpec
    estimates: RegimeEstimates
    dates: BreakDates
    covariance: Floats
    intervals: Floats

    @property
    def positions(self) -> np.ndarray:
        return self.spec.positions(len(self.dates.counts) + 1)

    @property
    def errors(self) -> Floats:
        return np.sqrt(self.covariance.diagonal())

    @property
    def subject(self) -> str:
        names = [self.spec.names[j] for j in self.spec.breaking]
        return f"the coefficient{'s' * (len(names) > 1)} of {list_labels(names)}"


@dataclass(frozen=True)
class TestReport:
    fit: OneBreakFit
    hypotheses: tuple[str, str]
    pvalue: float
    critical_values: dict[str, float]


def _facts(regimes: RegimesReport) -> list[tuple[str, str]]:
    spec, estimates = regimes.spec, regimes.estimates
    errors = "iid"
    if estimates.errors == "ar":
        errors = "robust" if spec.lags else f"AR({estimates.error_order}), robust"
    return [
        *sample_facts(regimes.sample, len(regimes.dates.labels), spec.held_back),
        ("Break date", "known") if estimates.known else trimming_fact(spec.trim),
        ("Errors", errors),
        ("Sum sq. resid.", format_number(estimates.squares.sum())),
    ]


def _regimes_table(regimes: RegimesReport) -> Grid:
    """Set the regimes side by side. Fixed terms have a table of their own."""
    dates, estimates, errors = regimes.dates, regimes.estimates, regimes.errors
    edges, level = dates.edges, format_level(dates.alpha)
    sizes = np.diff(edges)
    rows = [
        ["From", *(dates.text(count + 1) for count in edges[:-1])],
        ["To", *map(dates.text, edges[1:])],
        ["Observations", *(f"{size:,}" for size in sizes)],
    ]
    for term in regimes.spec.breaking:
        cells = regimes.positions[:, term]
        ends = (map(format_number, x) for x in regimes.intervals[cells])
        rows += [
            [regimes.spec.names[term], *map(format_number, estimates.params[cells])],
            ["  std err", *(f"({format_number(x)})" for x in errors[cells])],
            [f"  {level} interval", *("[{}, {}]".format(*x) for x in ends)],
        ]
    spreads = np.sqrt(estimates.squares / sizes)
    rows.append(["RMS residual", *map(format_number, spreads)])
    names = [f"Regime {j + 1}" for j in range(len(sizes))]
    return Grid(["", *(names if dates.counts else ["Whole sample"])], rows)


def _estimate_tables(regimes: RegimesReport) -> list[Grid]:
    spec, estimates, tables = regimes.spec, regimes.estimates, []
    if regimes.dates.counts and not estimates.known:
        tables.append(report.dates_table(regimes.dates))
    tables.append(_regimes_table(regimes))
    if spec.fixed:
        figures = np.column_stack([estimates.params, regimes.errors, regimes.intervals])
        rows = [
            [spec.names[j], *map(format_number, figures[regimes.positions[0, j]])]
            for j in spec.fixed
        ]
        header = ["Held fixed", "coef", "std err"]
        tables.append(Grid(header + interval_header(regimes.dates.alpha), rows))
    return tables


def _clearest_change(regimes: RegimesReport) -> str:
    """Name the slope that moves by most standard errors.

    Beside slopes that move, a constant's change depends on where their zero is.
    """
    spec, covariance = regimes.spec, regimes.covariance
    terms = [j for j in spec.breaking if j or spec.trend == "n"] or [0]
    old, new = regimes.positions[:, terms]
    variances = covariance[old, old] + covariance[new, new] - 2 * covariance[old, new]
    before, after = regimes.estimates.params[old], regimes.estimates.params[new]
    ratios = np.abs(after - before) / np.sqrt(np.maximum(variances, 1e-300))
    j = int(ratios.argmax())
    if len(spec.breaking) > 1 and ratios[j] < 2:
        return "No one slope shows the change clearly."
    return (
        f"The coefficient of {spec.names[terms[j]]} goes from "
        f"{format_number(before[j])} to {format_number(after[j])}."
    )


def _wanders(checks: Sequence[Check]) -> str:
    failed = any(check.name == "unit_root" and not check.passed for check in checks)
    return failed * (
        " The errors may have a unit root, which makes this verdict and the intervals "
        "unreliable: see the failed check."
    )


def _verdict(regimes: RegimesReport, test: TestReport, checks: Sequence[Check]) -> str:
    dates, missed = regimes.dates, report.missed_breaks(checks)
    if test.pvalue <= 0.05:
        text = (
            "Constant coefficients are rejected at the 5% level. "
            f"{report.regimes_meet(dates)} {_clearest_change(regimes)}"
        )
    else:
        text = "Constant coefficients are not rejected at the 5% level."
        if not missed:
            text += " That does not prove them constant."
        if not regimes.estimates.known:
            text += " The break shown is only the best candidate."
    first, last = dates.intervals[0]
    if test.pvalue <= 0.05 and not first <= test.fit.peak <= last:
        text += (
            " That date fits best, but the statistic is largest at "
            f"{dates.text(test.fit.peak)}, so there may be a second break."
        )
    return text + f" But {missed}" * bool(missed) + _wanders(checks)


def _bootstrap(regimes: RegimesReport, reps: int) -> str:
    kind = "wild " * (regimes.estimates.errors == "ar")
    return f"{reps:,} {kind}bootstrap replications"


def _method_notes(
    regimes: RegimesReport, opening: str, tested: bool = True
) -> list[str]:
    spec, estimates = regimes.spec, regimes.estimates
    searched = bool(estimates.breaks) and not estimates.known
    if estimates.errors == "iid":
        text = (
            "All figures presume independent errors of one variance"
            f"{', and standard errors take the dates as known' * searched}. If the "
            'errors are serially correlated, false breaks appear: use errors="ar".'
        )
    else:
        allowing = "Tests and intervals" if tested else "Intervals"
        text = (
            f"{allowing} allow for serial correlation and a changing variance"
            f"{', and standard errors for the uncertainty of the dates' * searched}."
        )
    if spec.trend == "ct":
        text += f" The trend is 1 at {format_label(regimes.sample.labels[0])}."
    notes = [f"{opening} {text}".strip()]
    if spec.lags and estimates.error_order:
        notes.append(_further_lags_note(regimes))
    return notes


def _further_lags_note(regimes: RegimesReport) -> str:
    spec, order = regimes.spec, regimes.estimates.error_order
    lags = sorted([*spec.lags, *unused_lags(spec.lags, order)])
    note = (
        "Further lags improve the fit. The test allows for that, at a cost in power. "
        f"Compare lags={len(lags) if len(lags) == lags[-1] else lags}"
        f"{', or add lagged regressors' * bool(regimes.sample.exog_names)}."
    )
    first = spec.terms.count
    if first in spec.breaking and len(spec.breaking) > len(spec.lags):
        note += ' With fixed=["lags"], the test looks at the other terms alone.'
    return note


def summarise_test(
    regimes: RegimesReport, test: TestReport, checks: Sequence[Check]
) -> Summary:
    fit, estimates = test.fit, regimes.estimates
    title = "Wald" if estimates.known else STATISTICS[fit.statistic].title
    source = _bootstrap(regimes, fit.reps)
    if estimates.known and estimates.errors == "iid":
        source = f"Chow's F distribution, times {len(regimes.spec.breaking)}"
    tables = [
        report.statistic_table(title, fit.stat, test.pvalue, test.critical_values),
        *_estimate_tables(regimes),
    ]
    notes = [
        "Null hypothesis: {} Alternative: {}".format(*test.hypotheses),
        _verdict(regimes, test, checks),
        *_method_notes(regimes, f"The p-value and critical values are from {source}."),
    ]
    if test.pvalue <= 0.05 and not estimates.known:
        notes += report.trimming_notes(regimes.dates)
    return Summary("Test for a Break in a Regression", _facts(regimes), tables, notes)


def summarise_breaks(
    regimes: RegimesReport, count: BreakCount, checks: Sequence[Check]
) -> Summary:
    tables, method = [], ""
    if count.steps:
        tables.append(report.steps_table(count))
        method = (
            f"Each number of breaks is tested against more, up to {count.max_breaks}, "
            f"with {_bootstrap(regimes, count.reps)}."
        )
    if count.bic:
        tables.append(report.bic_table(count))
    if count.bic and count.bic_allows_correlation:
        method = (
            "BIC allows for autoregressive errors, but may take a change in variance "
            'for a break, which select="tests" does not.'
        )
    finding = report.finding(count, regimes.dates, regimes.subject, checks)
    notes = [
        finding + _wanders(checks),
        *_method_notes(regimes, method, bool(count.steps)),
    ]
    notes += report.trimming_notes(regimes.dates)
    tables += _estimate_tables(regimes)
    return Summary("Breaks in a Regression", _facts(regimes), tables, notes)
