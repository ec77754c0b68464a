"""The tables and sentences that the summaries of all break tests share."""

from collections.abc import Mapping, Sequence

from jkunit.breaks.dates import BreakDates
from jkunit.breaks.sequential import BreakCount
from jkunit.core.checks import Check
from jkunit.output.rendering import Grid
from jkunit.output.summary import format_pvalue, format_statistic, interval_header


def count_of_breaks(count: int) -> str:
    return {0: "no break", 1: "1 break"}.get(count, f"{count} breaks")


def statistic_table(
    title: str, stat: float, pvalue: float, critical: Mapping[str, float]
) -> Grid:
    header = ["", "statistic", "p-value", *(f"{level} crit." for level in critical)]
    row = [title, format_statistic(stat), format_pvalue(pvalue)]
    return Grid(header, [[*row, *map(format_statistic, critical.values())]])


def dates_table(dates: BreakDates) -> Grid:
    rows = [
        [
            f"Break {j + 1}" if len(dates.counts) > 1 else "Break",
            *map(dates.text, (count, *dates.intervals[j])),
        ]
        for j, count in enumerate(dates.counts)
    ]
    return Grid(["", "last date before", *interval_header(dates.alpha)], rows)


def steps_table(count: BreakCount) -> Grid:
    rows = [
        [
            f"{count_of_breaks(step.breaks).capitalize()}, against more",
            format_statistic(step.stat),
            format_pvalue(step.pvalue),
            format_statistic(step.critical_value),
            "yes" if step.pvalue <= count.alpha else "no",
        ]
        for step in count.steps
    ]
    critical = f"{100 * count.alpha:g}% crit."
    return Grid(["", "statistic", "p-value", critical, "rejected"], rows)


def bic_table(count: BreakCount) -> Grid:
    least = min(count.bic)
    rows = [
        [count_of_breaks(j).capitalize(), f"{bic:.2f}", "yes" if bic == least else ""]
        for j, bic in enumerate(count.bic)
    ]
    return Grid(["", "BIC", "chosen"], rows)


def regimes_meet(dates: BreakDates) -> str:
    """Say where the one break lies."""
    old, new = (dates.text(dates.counts[0] + k) for k in (0, 1))
    return f"The old regime ends with {old}, and the new one starts with {new}."


def missed_breaks(checks: Sequence[Check]) -> str:
    """Finish a verdict after "but", if the checks find breaks that it leaves out."""
    failed = {check.name for check in checks if not check.passed}
    if "end_of_sample" in failed:
        return "there is a shift too near an end to be tested: see the failed check."
    if "several_breaks" in failed:
        return "the data call for more breaks: see the failed check."
    return ""


def finding(
    count: BreakCount, dates: BreakDates, subject: str, checks: Sequence[Check] = ()
) -> str:
    """Say how many breaks there are in `subject`, such as "the mean", and when."""
    found, missed = len(dates.counts), missed_breaks(checks)
    if not count.steps and not count.bic:
        text = f"The number of breaks, {found}, was given and not tested."
    else:
        tests = f"Tests at the {100 * count.alpha:g}% level find"
        method = "BIC finds" if count.bic else tests
        text = f"{method} {count_of_breaks(found)} in {subject}."
        if not found and not missed:
            text += " That does not prove it constant."
        if found == count.max_breaks:
            text += (
                " That is the most that max_breaks and trim allow; there may be more."
            )
    if found:
        starts = ", ".join(dates.text(k + 1) for k in dates.counts)
        text += f" A new regime starts with {starts}."
    if missed:
        text += f" But {missed}"
    if found and count.bic and not count.bic_allows_correlation:
        text += (
            " BIC presumes independent errors, and under serial correlation it finds "
            'breaks that are not there. select="tests" allows for that.'
        )
    return text


def trimming_notes(dates: BreakDates) -> list[str]:
    note = (
        f"A date's interval is cut short by the trimming, which keeps "
        f"{dates.shortest:,} observations in each regime. The break may lie beyond it."
    )
    return [note] if dates.cut_by_trimming else []
