"""A panel unit-root test in words and tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from jkunit.base.messages import format_label, list_labels
from jkunit.data.panel import PanelSample
from jkunit.output.rendering import Grid
from jkunit.output.summary import Summary, format_pvalue, format_statistic
from jkunit.unitroot.panel.sieve import Reversals
from jkunit.unitroot.report import (
    Evidence,
    bootstrap_note,
    evidence_table,
    hypothesis_notes,
)
from jkunit.unitroot.specification import ADFSpec

_MOST_LISTED = 30
_LISTED_OF_MANY = 10
# Past these, the bootstrap allows too little for changes that reverse.
_STRONG_REVERSAL, _LONG_ENOUGH = 0.65, 40


@dataclass(frozen=True)
class PanelUnitRootReport:
    sample: PanelSample
    spec: ADFSpec
    hypotheses: tuple[str, str]
    test: Evidence
    entities: pd.DataFrame
    reversals: Reversals
    pvalue_if_reversing: float


def by_evidence(entities: pd.DataFrame) -> pd.DataFrame:
    return entities.iloc[np.lexsort([entities["stat"], entities["pvalue"]])]


def stationary_units(entities: pd.DataFrame) -> pd.Index:
    """List those that reject at a false discovery rate of 5%, the clearest first."""
    return by_evidence(entities[entities["pvalue_adj"] <= 0.05]).index


def summarise(report: PanelUnitRootReport) -> Summary:
    entities, reps = report.entities, len(report.test.null.draws)
    many = len(entities) > _MOST_LISTED
    listed = by_evidence(entities).iloc[:_LISTED_OF_MANY] if many else entities
    units_note = (
        "The adjusted p-values allow for testing every unit: of the units below 0.05, "
        "one in twenty at most is expected to have a unit root."
    )
    if many:
        units_note = (
            f"The table shows the {len(listed)} units with the lowest p-values, and "
            f"results.entities has all {len(entities):,}. {units_note}"
        )
    if len(entities) > 0.05 * (reps + 1):
        units_note += (
            " With so many units, one alone cannot get there. For that, use "
            f"fit(reps={100 * len(entities) - 1})."
        )
    notes = [
        *hypothesis_notes(*report.hypotheses),
        _verdict(report),
        *_reversal_notes(report),
        units_note,
        f"{bootstrap_note(reps)} It keeps the dependence between units.",
    ]
    tables = [evidence_table([report.test]), _units_table(listed)]
    return Summary("Panel Unit-Root Test", _facts(report), tables, notes)


def _extent(counts: np.ndarray) -> str:
    return " to ".join(f"{end:,}" for end in sorted({counts.min(), counts.max()}))


def _facts(report: PanelUnitRootReport) -> list[tuple[str, str]]:
    sample, spec, entities = report.sample, report.spec, report.entities
    rule = "by t-tests" if spec.ic == "t-stat" else f"by {spec.ic.upper()}"
    how = rule if spec.lags is None else "given"
    facts = [
        ("Dep. Variable", sample.name),
        ("No. Observations", f"{entities['nobs'].sum():,}"),
        ("Sample", sample.span),
        ("Units", f"{len(entities):,}"),
        ("Trend", spec.terms.description),
        ("Periods per unit", _extent(np.diff(sample.edges))),
        ("Lags", f"{_extent(entities['lags'].to_numpy())} ({how})"),
    ]
    lost = {
        "Missing rows dropped": sample.gaps_closed,
        "Units left out": sample.units_left_out,
    }
    return facts + [(key, f"{count:,}") for key, count in lost.items() if count]


def _units_table(entities: pd.DataFrame) -> Grid:
    header = ["", "statistic", "p-value", "adjusted", "lags", "obs."]
    columns = [
        map(format_label, entities.index),
        map(format_statistic, entities["stat"]),
        map(format_pvalue, entities["pvalue"]),
        map(format_pvalue, entities["pvalue_adj"]),
        map(str, entities["lags"]),
        (f"{rows:,}" for rows in entities["nobs"]),
    ]
    return Grid(header, list(zip(*columns, strict=True)))


def _verdict(report: PanelUnitRootReport) -> str:
    found, count = stationary_units(report.entities), len(report.entities)
    named = f"{len(found):,} of {count:,}: {list_labels(found)}"
    if not report.test.rejects:
        verdict = "Verdict: a unit root in every unit is not rejected at the 5% level."
        if len(found):
            return (
                f"{verdict} But a few stationary units hardly move the mean, and the "
                f"adjusted p-values find {named}."
            )
        return (
            f"{verdict} This does not prove it: persistent stationary units, or "
            "breaks, often give the same result, above all if the units move together."
        )
    verdict = "Verdict: a unit root in every unit is rejected at the 5% level."
    if len(found) == count:
        return f"{verdict} Each unit also rejects it alone."
    verdict += " So some units are stationary, but not necessarily all."
    if len(found):
        return f"{verdict} The adjusted p-values find {named}."
    return f"{verdict} None has enough evidence alone, so the data cannot say which."


def _reversal_notes(report: PanelUnitRootReport) -> list[str]:
    sizes = report.reversals.sizes
    found = sizes[sizes > 0]
    fact = (
        f"The changes of {len(found):,} of {len(sizes):,} units partly reverse, as "
        "those of a random walk measured with noise do"
    )
    if report.test.rejects and report.pvalue_if_reversing > 0.05:
        return [
            f"{fact}. Stationary units fit better, but if these could be such walks, "
            f"the p-value is {format_pvalue(report.pvalue_if_reversing)} instead."
        ]
    if not report.reversals.likely or 4 * len(found) < len(sizes):
        return []
    note = f"{fact}, and the bootstrap allows for that."
    short = len(report.sample) < _LONG_ENOUGH * len(sizes)
    beyond_doubt = 2 * len(stationary_units(report.entities)) > len(sizes)
    doubtful = report.test.rejects and not beyond_doubt
    if doubtful and (short or np.median(found) > _STRONG_REVERSAL):
        cause = "the units are so short" if short else "they reverse so much"
        note += f" But {cause} that the test still rejects too often"
        if report.spec.lags is None and report.spec.ic != "maic":
            note += ', though less so with ic="maic"'
        note += ". Do not rely on this rejection alone."
    return [note]
