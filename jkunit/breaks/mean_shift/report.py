"""The summaries of the tests for one break and for several."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from jkunit.base.messages import format_label, list_labels
from jkunit.breaks.mean_shift.estimation import caution
from jkunit.breaks.mean_shift.sequential import ESTIMATOR
from jkunit.breaks.mean_shift.statistics import STATISTICS, FixedB
from jkunit.output.rendering import Grid
from jkunit.output.summary import (
    Summary,
    format_level,
    format_number,
    format_pvalue,
    format_statistic,
    interval_header,
    sample_facts,
)
from jkunit.tsa.long_run_variance import VARIANCES, Autoregressive, LagRule

_SIEVES = {"bootstrap": "around the break", "bootstrap_null": "without a break"}


def count_of_breaks(count: int) -> str:
    return {0: "no break", 1: "1 break"}.get(count, f"{count} breaks")


def _variance_facts(
    results: Any, lrv: str, rule: LagRule | None
) -> list[tuple[str, str]]:
    facts = [
        ("Trimming", f"{100 * results._model._spec.trim:g}% at each end"),
        ("Long-run variance", format_number(results.long_run_variance)),
        ("Estimated by", VARIANCES[lrv].title),
    ]
    if rule is not None:
        choice = f" ({rule.ic.upper()}, {rule.lowest} to {rule.highest})"
        facts.append(("Lags", f"{results.lags}{choice * (rule.lowest < rule.highest)}"))
    return facts


def _mean_rows(results: Any) -> list[tuple[str, float, float]]:
    """Name each regime by its dates, and give its mean and standard error."""
    edges, errors = results._edges, np.sqrt(results._mean_variances)
    return [
        (f"Mean, {results._sample.span(edges[j], edges[j + 1] - 1)}", mean, errors[j])
        for j, mean in enumerate(results._mean.means)
    ]


def _estimates_table(
    rows: list[tuple[str, float, float]], multiplier: float, alpha: float
) -> Grid:
    cells = [
        [name, *map(format_number, (x, se, x - multiplier * se, x + multiplier * se))]
        for name, x, se in rows
    ]
    return Grid(["", "estimate", "std err", *interval_header(alpha)], cells)


def _dates_table(results: Any, alpha: float) -> Grid:
    intervals = results._break_intervals(alpha)
    rows = [
        [
            f"Break {j + 1}" if len(intervals) > 1 else "Break",
            *(format_label(results._date(k)) for k in (count, *intervals[j])),
        ]
        for j, count in enumerate(results._mean.breaks)
    ]
    return Grid(["", "last date before", *interval_header(alpha)], rows)


def _closing_notes(results: Any, alpha: float) -> list[str]:
    notes = []
    edges, shortest = results._edges, results._model._shortest
    first, last = results._break_intervals(alpha).T
    if ((first == edges[:-2] + shortest) | (last == edges[2:] - shortest)).any():
        notes.append(
            f"A date's interval is cut short by the trimming, which keeps {shortest:,} "
            "observations in each regime. The break may lie beyond it."
        )
    if results._mean.resembles:
        notes.append(
            f"Caution: {caution(results._sample.name, results._mean.resembles)}"
        )
    return notes


def _verdict(results: Any) -> str:
    old, new = (format_label(results._date(results.break_index + k)) for k in (0, 1))
    dates = f"The old regime ends with {old}, and the new one starts with {new}."
    if results.pvalue > 0.05:
        return (
            "A constant mean is not rejected at the 5% level. That does not prove it "
            "constant, and the break shown is only the best candidate. " + dates
        )
    shift = results.params[1]
    return (
        "A constant mean is rejected at the 5% level: the mean "
        f"{'rose' if shift > 0 else 'fell'} by {format_number(abs(shift))}. {dates}"
    )


def _pvalue_note(results: Any) -> str:
    options = results._fit.options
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


def summarise_test(results: Any, alpha: float) -> Summary:
    options = results._fit.options
    autoregressive = isinstance(options.estimator, Autoregressive)
    rule = options.rule if autoregressive or options.pvalue in _SIEVES else None
    facts = sample_facts(results._sample, results.nobs)
    facts += _variance_facts(results, options.lrv, rule)
    critical = results.critical_values
    test = Grid(
        ["", "statistic", "p-value", *(f"{level} crit." for level in critical)],
        [
            [
                STATISTICS[options.statistic].title,
                format_statistic(results.stat),
                format_pvalue(results.pvalue),
                *map(format_statistic, critical.values()),
            ]
        ],
    )
    multiplier = results._multiplier(alpha)
    rows = [*_mean_rows(results), ("Shift", results.params[1], results.bse[1])]
    tables = [test, _dates_table(results, alpha)]
    tables.append(_estimates_table(rows, multiplier, alpha))
    notes = [
        f"Null hypothesis: {results.null_hypothesis} "
        f"Alternative: {results.alternative_hypothesis}",
        _verdict(results),
        f"{_pvalue_note(results)} Standard errors allow for "
        f"{'no ' * (options.lrv == 'iid')}serial correlation. The "
        f"{format_level(alpha)} intervals of the means and the shift span "
        f"{multiplier:.2f} standard errors each way, as the date was searched for.",
        *_closing_notes(results, alpha),
    ]
    return Summary("Test for a Shift in Mean", facts, tables, notes)


def _finding(results: Any) -> str:
    fit, count = results._fit, count_of_breaks(results.n_breaks)
    if not fit.steps:
        text = f"The number of breaks, {results.n_breaks}, was given and not tested."
    else:
        text = f"Tests at the {100 * fit.alpha:g}% level find {count} in the mean."
        if not results.n_breaks:
            text += " That does not prove it constant."
        if results.n_breaks == fit.max_breaks:
            text += (
                " That is the most that max_breaks and trim allow; there may be more."
            )
    if results.n_breaks:
        starts = [results._date(k + 1) for k in results.break_indices]
        text += f" A new regime starts with {list_labels(starts, len(starts))}."
    return text


def _steps_table(results: Any) -> Grid:
    alpha = results._fit.alpha
    rows = [
        [
            f"{count_of_breaks(step.breaks).capitalize()}, against more",
            format_statistic(step.stat),
            format_pvalue(step.pvalue),
            format_statistic(step.critical_value),
            "yes" if step.pvalue <= alpha else "no",
        ]
        for step in results._fit.steps
    ]
    return Grid(
        ["", "statistic", "p-value", f"{100 * alpha:g}% crit.", "rejected"], rows
    )


def summarise_breaks(results: Any, alpha: float) -> Summary:
    fit = results._fit
    facts = sample_facts(results._sample, results.nobs)
    facts += _variance_facts(results, "bias_corrected", ESTIMATOR.rule)
    tables, notes = [], [_finding(results)]
    method = (
        "Standard errors allow for serial correlation, and take the dates as known."
    )
    if fit.steps:
        tables.append(_steps_table(results))
        method = (
            f"Each number of breaks is tested against more, up to {fit.max_breaks}, "
            f"with {fit.reps:,} bootstrap replications of an autoregression. {method}"
        )
    if results.n_breaks:
        tables.append(_dates_table(results, alpha))
    multiplier = -float(ndtri(alpha / 2))
    tables.append(_estimates_table(_mean_rows(results), multiplier, alpha))
    notes += [method, *_closing_notes(results, alpha)]
    return Summary("Breaks in the Mean", facts, tables, notes)
