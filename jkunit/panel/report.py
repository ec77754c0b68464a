"""A fitted panel in words and tables."""

from dataclasses import dataclass

import numpy as np

from jkunit.core.side_test import SideTest
from jkunit.data.panel import PanelSample
from jkunit.output.rendering import Grid
from jkunit.output.summary import (
    Coefficients,
    Summary,
    coefficient_table,
    format_level,
    format_number,
    format_pvalue,
    format_statistic,
)
from jkunit.panel.checks import describe_omitted_dynamics
from jkunit.panel.criteria import OBJECTIVES
from jkunit.panel.inference import REPS, Pieces
from jkunit.panel.records import PanelFit, PanelSpec

_TESTS = {
    "profile": "profile likelihood ratio",
    "score": "score test, clustered by unit",
    "wald": "Wald statistic",
}
_CAUTIONS = {
    "pml": "The bias correction makes this estimator worse in short panels. The "
    "default fit leaves it out.",
    "fixed_effects": "In short panels this estimator stays biased and its interval "
    "is too narrow, above all for d below 1. Prefer method='pml'.",
    "local_whittle": "Local Whittle uses low frequencies only, and its standard error "
    "allows for a little bias from short-run dynamics. Strong ones give more: "
    "results.plot() shows how d depends on the bandwidth.",
    "uncorrected": "This estimator ignores the fixed effects, so d changes when a "
    "constant is added to the data. Prefer method='pml'.",
}
_CAUTIONS["difference"] = _CAUTIONS["fixed_effects"]
_FEWEST_FOR_DEPENDENCE = 6  # differences
_NO_VERDICT = "It says little about memory, since the model leaves out a drift."


@dataclass(frozen=True)
class PanelReport:
    sample: PanelSample
    fit: PanelFit
    spec: PanelSpec
    criteria: tuple[float, float] | None  # AIC and BIC
    coefficients: Coefficients
    inference: str
    simulated: bool
    pieces: Pieces
    memory_tests: tuple[SideTest, SideTest]  # of d = 0 and d = 1
    autocorrelation: float
    serial_test: SideTest | None
    failed: set[str]  # the names of checks


def summarise(report: PanelReport) -> Summary:
    tables = [coefficient_table(report.coefficients), _test_table(report)]
    notes = [note for note in _notes(report) if note]
    return Summary("Fractional Panel Results", _facts(report), tables, notes)


def _facts(report: PanelReport) -> list[tuple[str, str]]:
    sample, options = report.sample, report.fit.options
    lengths = np.diff(sample.edges) - 1
    ends = dict.fromkeys([lengths.min(), lengths.max()])
    effects = "unit and time" if report.spec.time_effects else "unit"
    title = "Local Whittle" if options.bandwidth else OBJECTIVES[options.method].title
    facts = [
        ("Dep. Variable", sample.name),
        ("No. Observations", f"{len(sample):,}"),
        ("Sample", sample.span),
        ("Units (N)", f"{len(sample.entities):,}"),
        ("Method", title),
        ("Differences per unit (T)", " to ".join(f"{end:,}" for end in ends)),
        ("Effects", effects),
        ("Trend", "each unit's own" if report.spec.drifts else "none"),
        ("Variance", "each unit's own" if options.variance == "unit" else "common"),
        ("Covariance Type", options.cov_type),
    ]
    if report.criteria is None:
        facts.append(("Bandwidth", f"{options.bandwidth:,} frequencies"))
    else:
        rule = report.spec.ar
        chosen = f" (by {rule.upper()})" if isinstance(rule, str) else ""
        facts += [
            ("Short-run AR order", f"{report.fit.order}{chosen}"),
            ("Log Likelihood", format_statistic(report.fit.llf)),
            ("AIC", format_statistic(report.criteria[0])),
            ("BIC", format_statistic(report.criteria[1])),
        ]
    facts.append(
        ("Residual autocorr. (lag 1)", format_statistic(report.autocorrelation))
    )
    if options.bias_correction != "none":
        facts.append(("Bias correction", options.bias_correction))
        facts.append(("d before correction", format_number(report.fit.d_uncorrected)))
    if sample.gaps_closed:
        facts.append(("Missing rows dropped", f"{sample.gaps_closed:,}"))
    if sample.units_left_out:
        facts.append(("Units left out", f"{sample.units_left_out:,}"))
    return facts


def _test_table(report: PanelReport) -> Grid:
    tests = {
        "d = 0 (short memory)": report.memory_tests[0],
        "d = 1 (unit root)": report.memory_tests[1],
    }
    if report.serial_test:
        tests["No serial correlation left"] = report.serial_test
    rows = [
        [
            name,
            format_statistic(test.stat),
            format_pvalue(test.pvalue),
            "rejected" if test.pvalue <= 0.05 else "not rejected",
        ]
        for name, test in tests.items()
    ]
    return Grid(["Null hypothesis", "statistic", "p-value", "at 5%"], rows)


def _notes(report: PanelReport) -> list[str]:
    fit, method = report.fit, report.inference
    pieces, alpha = report.pieces, report.coefficients.alpha
    lower, upper = pieces[0][0], pieces[-1][1]
    clustered = method == "profile" and fit.options.cov_type == "cluster"
    how = (
        "The interval and the two-sided tests for d come from the "
        f"{_TESTS['score' if clustered else method]}."
    )
    if method == "profile" and not clustered and report.simulated:
        how += f" So small a sample gets its p-values from {REPS:,} simulated ones."
    if fit.order and not clustered:
        how += " So do those for the autoregression."
    if (
        method == "profile"
        and not fit.on_bound
        and {lower, upper} & {*fit.options.bounds}
    ):
        how += " The interval is cut off by bounds, and may reach further."
    if fit.options.cov_type == "cross_dependent":
        how += _describe_dependence(report)
    if fit.coefficient_df is not None:
        errors = (
            "are clustered by unit"
            if fit.coefficients_clustered
            else "allow for each unit's own variance (too few units to cluster)"
        )
        if fit.options.cov_type == "cross_dependent":
            errors += ", and add what units share"
        how += f" The regressors' standard errors {errors}."
    return [
        f"The {format_level(alpha)} interval for d is {lower:.3f} to {upper:.3f}. "
        + (_NO_VERDICT if "trend" in report.failed else describe_memory(lower, upper)),
        describe_pieces(pieces, alpha, fit.order) if len(pieces) > 1 else "",
        describe_bounds(fit, report.sample.name),
        _describe_serial_correlation(report),
        _CAUTIONS[fit.options.method] if method == "wald" else "",
        f"{how} Each unit's process is taken to start at its first observation.",
    ]


def _describe_dependence(report: PanelReport) -> str:
    differences = np.diff(report.sample.edges).max() - 1 - report.spec.drifts
    if differences < _FEWEST_FOR_DEPENDENCE:
        advice = (
            "" if report.spec.time_effects else " For those, add time_effects=True."
        )
        return f" So few periods can hardly allow for shocks that units share.{advice}"
    return (
        " They allow for shocks that units share, which make the standard error "
        f"{report.fit.design_effect**0.5:.2f} times as large."
    )


def describe_memory(lower: float, upper: float) -> str:
    if upper < 0.5:
        memory = "with long memory, " if lower > 0 else ""
        return f"Below 0.5 the series is stationary, {memory}and shocks die out."
    if lower >= 1:
        return (
            "At 1 or above the series is neither stationary nor mean-reverting: "
            "shocks are permanent."
        )
    if lower >= 0.5 and upper < 1:
        return (
            "From 0.5 to 1 the series is not stationary, but is mean-reverting: "
            "shocks die out slowly."
        )
    if lower >= 0.5:
        return (
            "The series is not stationary (d is at least 0.5). The data leave open "
            "whether it is mean-reverting (d below 1) or shocks are permanent."
        )
    if upper < 1:
        return (
            "The series is mean-reverting (d is below 1). The data leave open "
            "whether it is also stationary (d below 0.5)."
        )
    return (
        "The data leave open whether the series is stationary (d below 0.5), only "
        "mean-reverting (d below 1), or neither."
    )


def describe_pieces(pieces: Pieces, alpha: float, order: int) -> str:
    listed = " and ".join(f"{lower:.3f} to {upper:.3f}" for lower, upper in pieces)
    count = "two" if len(pieces) == 2 else len(pieces)
    cause = (
        " A low d with an autoregressive root near one looks much like a higher d, "
        "so the standard errors understate the doubt."
    )
    return (
        f"The {format_level(alpha)} confidence set for d is in {count} pieces: "
        f"{listed}. The interval shown spans them, and confidence_set() returns "
        f"them.{cause if order else ''}"
    )


def describe_bounds(fit: PanelFit, name: str) -> str:
    lower, upper = fit.options.bounds
    if fit.on_bound:
        side = "lower" if fit.searched == lower else "upper"
        return (
            f"The estimate of d for '{name}' is on the {side} bound, "
            f"{fit.searched:g}, so its standard error and interval are not "
            "reliable. Widen bounds."
        )
    if fit.root_on_bound:
        return (
            f"The autoregression for '{name}' is on the bound of stationarity, so "
            "d may be too low by one. Raise the lower end of bounds, or lower ar."
        )
    if not lower <= fit.params[0] <= upper:
        return (
            f"The bias correction takes d for '{name}' from {fit.d_uncorrected:.3f} "
            f"to {fit.params[0]:.3f}, outside bounds. Use method='pml' without it."
        )
    return ""


def _describe_serial_correlation(report: PanelReport) -> str:
    """A check that has failed gives this advice itself."""
    if report.fit.options.bandwidth or "serial_correlation" in report.failed:
        return ""
    if report.serial_test is None:
        return "The panel is too short to test for serial correlation."
    rejected = report.serial_test.pvalue <= 0.05
    return describe_omitted_dynamics(report.fit) if rejected else ""
