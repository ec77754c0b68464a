"""The summaries of the tests for one break and for several."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.breaks import report
from jkunit.breaks.dates import BreakDates
from jkunit.breaks.mean_shift.null import ESTIMATOR, Bootstrap
from jkunit.breaks.mean_shift.records import MeanFit, ShiftOptions
from jkunit.breaks.mean_shift.statistics import STATISTICS, FixedB
from jkunit.breaks.sequential import BreakCount
from jkunit.core.checks import Check
from jkunit.core.trimming import trimming_fact
from jkunit.data.series import Sample
from jkunit.output.rendering import Grid
from jkunit.output.summary import (
    Summary,
    format_level,
    format_number,
    interval_header,
    sample_facts,
)
from jkunit.tsa.long_run_variance import (
    VARIANCES,
    Autoregressive,
    LagRule,
    VarianceName,
)

_BOOTSTRAPS = {
    "wild": "wild bootstrap replications, which keep the errors' persistence and "
    "their changes in variance",
    "bootstrap": "bootstrap replications of an autoregression fitted around the break",
    "bootstrap_null": "bootstrap replications of an autoregression fitted "
    "without a break",
}
_UNEQUAL_SPREAD = 1.75


@dataclass(frozen=True)
class MeanReport:
    """The regimes, with intervals at the level of `dates`."""

    sample: Sample
    trim: float
    fit: MeanFit
    dates: BreakDates
    errors: Floats  # of the means
    multipliers: Floats  # standard errors on each side of their intervals


@dataclass(frozen=True)
class ShiftReport:
    options: ShiftOptions
    hypotheses: tuple[str, str]
    stat: float
    pvalue: float
    critical_values: dict[str, float]


def _facts(
    mean: MeanReport, lrv: VarianceName, rule: LagRule | None
) -> list[tuple[str, str]]:
    facts = [
        *sample_facts(mean.sample, len(mean.sample)),
        trimming_fact(mean.trim),
        ("Long-run variance", format_number(mean.fit.long_run_variance)),
        ("Estimated by", VARIANCES[lrv].title),
    ]
    if rule is not None:
        choice = f" ({rule.ic.upper()}, {rule.lowest} to {rule.highest})"
        facts.append(
            ("Lags", f"{mean.fit.lags}{choice * (rule.lowest < rule.highest)}")
        )
    return facts


def _estimates_table(mean: MeanReport, *more: tuple[str, float, float, float]) -> Grid:
    names = [f"Mean, {span}" for span in mean.dates.spans()]
    rows = [
        *zip(names, mean.fit.means, mean.errors, mean.multipliers, strict=True),
        *more,
    ]
    cells = [
        [name, *map(format_number, (x, se, x - reach * se, x + reach * se))]
        for name, x, se, reach in rows
    ]
    return Grid(["", "estimate", "std err", *interval_header(mean.dates.alpha)], cells)


def _variance_note(mean: MeanReport) -> str:
    own = mean.fit.own_variances
    if own is not None:
        each = ", ".join(map(format_number, mean.fit.long_run_variance * own.ratios))
        return f"Each regime has its own long-run variance: {each}."
    ratio = mean.fit.spread_ratio
    if ratio >= _UNEQUAL_SPREAD:
        times = f"{ratio:.1f}" if ratio <= 100 else "over 100"
        return (
            f"One regime's standard deviation is {times} times "
            'another\'s, which these intervals ignore: refit with variance="regime".'
        )
    return ""


def _with_caution(verdict: str, mean: MeanReport) -> str:
    if not mean.fit.resembles:
        return verdict
    return (
        f"{verdict} Caution: '{mean.sample.name}' looks as if it has "
        f"{mean.fit.resembles}, which makes any test for a shift in mean unreliable."
    )


def _verdict(test: ShiftReport, mean: MeanReport, checks: Sequence[Check]) -> str:
    missed = report.missed_breaks(checks)
    if test.pvalue <= 0.05:
        shift = float(np.diff(mean.fit.means)[0])
        verdict = (
            "A constant mean is rejected at the 5% level: the mean "
            f"{'rose' if shift > 0 else 'fell'} by {format_number(abs(shift))}. "
            f"{report.regimes_meet(mean.dates)}"
        )
        return f"{verdict} But {missed}" if missed else verdict
    if missed:
        return f"This test for one break does not reject at the 5% level, but {missed}"
    if mean.fit.resembles:
        return "The test does not reject at the 5% level."
    verdict = (
        "A constant mean is not rejected at the 5% level. That does not prove it "
        "constant, and the break shown is only the best candidate."
    )
    if any(c.name == "several_breaks" and c.pvalue <= 0.05 for c in checks):
        verdict += " There are signs of several breaks, which fit_breaks() counts."
    return verdict


def _pvalue_note(options: ShiftOptions) -> str:
    kind = STATISTICS[options.statistic]
    if options.pvalue == "asymptotic":
        note = "The p-value and critical values are from the limit distribution."
    else:
        note = (
            f"The p-value and critical values are from {options.reps:,} "
            f"{_BOOTSTRAPS[options.pvalue]}."
        )
    if kind.tail == "lower":
        note += " Values below the critical value reject."
    if kind is FixedB:
        note += (
            " The statistic is scaled to hold the 5% level under a unit root too; "
            "other levels hold only for stationary errors."
        )
    return note


def summarise_test(
    mean: MeanReport, test: ShiftReport, checks: Sequence[Check]
) -> Summary:
    options, shift = test.options, float(np.diff(mean.fit.means)[0])
    autoregressive = isinstance(options.estimator, Autoregressive)
    rule = options.rule if autoregressive or options.pvalue in _BOOTSTRAPS else None
    title = STATISTICS[options.statistic].title
    tables = [
        report.statistic_table(title, test.stat, test.pvalue, test.critical_values),
        report.dates_table(mean.dates),
        _estimates_table(
            mean, ("Shift", shift, np.hypot(*mean.errors), mean.multipliers[0])
        ),
    ]
    notes = [
        "Null hypothesis: {} Alternative: {}".format(*test.hypotheses),
        _with_caution(_verdict(test, mean, checks), mean),
        f"{_pvalue_note(options)} Standard errors allow for "
        f"{'no ' * (options.lrv == 'iid')}serial correlation. The "
        f"{format_level(mean.dates.alpha)} intervals of the means and the shift span "
        f"{mean.multipliers[0]:.2f} standard errors each way, to allow for the "
        f"search over dates. {_variance_note(mean)}".strip(),
        *report.trimming_notes(mean.dates),
    ]
    facts = _facts(mean, options.lrv, rule)
    return Summary("Test for a Shift in Mean", facts, tables, notes)


def summarise_breaks(
    mean: MeanReport, count: BreakCount, bootstrap: Bootstrap, checks: Sequence[Check]
) -> Summary:
    tables = []
    method = (
        "Standard errors allow for serial correlation, and take the dates as known."
    )
    if count.steps:
        tables.append(report.steps_table(count))
        method = (
            f"Each number of breaks is tested against more, up to {count.max_breaks}, "
            f"with {count.reps:,} {_BOOTSTRAPS[bootstrap]}. {method}"
        )
    if count.bic:
        tables.append(report.bic_table(count))
    if mean.dates.counts:
        tables.append(report.dates_table(mean.dates))
    tables.append(_estimates_table(mean))
    finding = _with_caution(report.finding(count, mean.dates, "the mean", checks), mean)
    facts = _facts(mean, "bias_corrected", ESTIMATOR.rule)
    notes = [
        finding,
        f"{method} {_variance_note(mean)}".strip(),
        *report.trimming_notes(mean.dates),
    ]
    return Summary("Breaks in the Mean", facts, tables, notes)
