"""The summaries of the tests for one break and for several."""

from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.breaks import report
from jkunit.breaks.dates import BreakDates
from jkunit.breaks.mean_shift.mean_fit import caution
from jkunit.breaks.mean_shift.null import ESTIMATOR
from jkunit.breaks.mean_shift.records import MeanFit, ShiftOptions
from jkunit.breaks.mean_shift.statistics import STATISTICS, FixedB
from jkunit.breaks.sequential import BreakCount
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

_SIEVES = {"bootstrap": "around the break", "bootstrap_null": "without a break"}


@dataclass(frozen=True)
class MeanReport:
    """The regimes, with intervals at the level of `dates`."""

    sample: Sample
    trim: float
    fit: MeanFit
    dates: BreakDates
    errors: Floats  # of the means
    multiplier: float  # standard errors on each side of an interval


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
        ("Trimming", f"{100 * mean.trim:g}% at each end"),
        ("Long-run variance", format_number(mean.fit.long_run_variance)),
        ("Estimated by", VARIANCES[lrv].title),
    ]
    if rule is not None:
        choice = f" ({rule.ic.upper()}, {rule.lowest} to {rule.highest})"
        facts.append(
            ("Lags", f"{mean.fit.lags}{choice * (rule.lowest < rule.highest)}")
        )
    return facts


def _estimates_table(mean: MeanReport, *more: tuple[str, float, float]) -> Grid:
    names = [f"Mean, {span}" for span in mean.dates.spans()]
    rows = [*zip(names, mean.fit.means, mean.errors, strict=True), *more]
    reach = mean.multiplier
    cells = [
        [name, *map(format_number, (x, se, x - reach * se, x + reach * se))]
        for name, x, se in rows
    ]
    return Grid(["", "estimate", "std err", *interval_header(mean.dates.alpha)], cells)


def _closing_notes(mean: MeanReport) -> list[str]:
    notes = report.trimming_notes(mean.dates)
    if mean.fit.resembles:
        notes.append(f"Caution: {caution(mean.sample.name, mean.fit.resembles)}")
    return notes


def _verdict(test: ShiftReport, shift: float) -> str:
    if test.pvalue > 0.05:
        return (
            "A constant mean is not rejected at the 5% level. That does not prove it "
            "constant, and the break shown is only the best candidate."
        )
    return (
        "A constant mean is rejected at the 5% level: the mean "
        f"{'rose' if shift > 0 else 'fell'} by {format_number(abs(shift))}."
    )


def _pvalue_note(options: ShiftOptions) -> str:
    kind = STATISTICS[options.statistic]
    if options.pvalue == "asymptotic":
        note = "The p-value and critical values are from the limit distribution."
    else:
        note = (
            f"The p-value and critical values are from {options.reps:,} bootstrap "
            f"replications of an autoregression fitted {_SIEVES[options.pvalue]}."
        )
    if kind.tail == "lower":
        note += " Values below the critical value reject."
    if kind is FixedB:
        note += (
            " The statistic is scaled to hold the 5% level under a unit root too; "
            "other levels hold only for stationary errors."
        )
    return note


def summarise_test(mean: MeanReport, test: ShiftReport) -> Summary:
    options, shift = test.options, float(np.diff(mean.fit.means)[0])
    autoregressive = isinstance(options.estimator, Autoregressive)
    rule = options.rule if autoregressive or options.pvalue in _SIEVES else None
    title = STATISTICS[options.statistic].title
    tables = [
        report.statistic_table(title, test.stat, test.pvalue, test.critical_values),
        report.dates_table(mean.dates),
        _estimates_table(mean, ("Shift", shift, np.hypot(*mean.errors))),
    ]
    notes = [
        "Null hypothesis: {} Alternative: {}".format(*test.hypotheses),
        f"{_verdict(test, shift)} {report.regimes_meet(mean.dates)}",
        f"{_pvalue_note(options)} Standard errors allow for "
        f"{'no ' * (options.lrv == 'iid')}serial correlation. The "
        f"{format_level(mean.dates.alpha)} intervals of the means and the shift span "
        f"{mean.multiplier:.2f} standard errors each way, for the search over dates.",
        *_closing_notes(mean),
    ]
    facts = _facts(mean, options.lrv, rule)
    return Summary("Test for a Shift in Mean", facts, tables, notes)


def summarise_breaks(mean: MeanReport, count: BreakCount) -> Summary:
    tables = []
    method = (
        "Standard errors allow for serial correlation, and take the dates as known."
    )
    if count.steps:
        tables.append(report.steps_table(count))
        method = (
            f"Each number of breaks is tested against more, up to {count.max_breaks}, "
            f"with {count.reps:,} bootstrap replications of an autoregression. {method}"
        )
    if mean.dates.counts:
        tables.append(report.dates_table(mean.dates))
    tables.append(_estimates_table(mean))
    finding = report.finding(count, mean.dates, "the mean")
    facts = _facts(mean, "bias_corrected", ESTIMATOR.rule)
    notes = [finding, method, *_closing_notes(mean)]
    return Summary("Breaks in the Mean", facts, tables, notes)
