"""The checks of a fitted panel, each with its advice."""

import pandas as pd

from jkunit.base.messages import format_label
from jkunit.core.checks import Check
from jkunit.core.side_test import SideTest
from jkunit.panel.by_entity import EntityMemories
from jkunit.panel.diagnosis import DRIFT_LEVEL, Diagnosis
from jkunit.panel.records import PanelFit, PanelSpec

_ONE_UNIT = "there is one unit"


def check_trend(diagnosis: Diagnosis, spec: PanelSpec) -> Check:
    fit = diagnosis.fit
    if spec.drifts:
        return Check.skipped("trend", "it is modelled")
    if fit.on_bound:
        return Check.skipped("trend", "d is on a bound")
    subject = (
        "The units drift" if len(diagnosis.design.units) > 1 else "The series drifts"
    )
    takes_trend = fit.options.bandwidth or (
        fit.options.is_likelihood and fit.options.bias_correction == "none"
    )
    return Check.from_pvalue(
        "trend",
        diagnosis.drift_pvalue(),
        f"{subject} {'apart' if spec.time_effects else 'up or down'}, which the model "
        'has no term for, so the drift is taken for memory. Refit with trend="ct"'
        f"{'' if takes_trend else ' and the default method'}.",
        DRIFT_LEVEL,
    )


def check_dependence(diagnosis: Diagnosis, spec: PanelSpec) -> Check:
    name, count = "cross_dependence", len(diagnosis.design.units)
    if count == 1:
        return Check.skipped(name, _ONE_UNIT)
    worth = max(count / diagnosis.dependence.factor, 1)
    beyond = " that time effects do not remove" * spec.time_effects
    advice = (
        f"The units share shocks{beyond}, so the {count:,} of them are worth about "
        f"{worth:,.0f} independent one{'s' * (round(worth) > 1)}."
    )
    if diagnosis.fit.options.cov_type != "cross_dependent":
        advice += ' The intervals are too narrow. Use fit(cov_type="cross_dependent").'
    elif spec.time_effects:
        advice += ' The intervals allow for that, so keep cov_type="cross_dependent".'
    else:
        advice += (
            " The intervals allow for that. To take out what is common to all, and "
            "narrow them, refit with time_effects=True."
        )
    return Check.from_pvalue(name, diagnosis.dependence_pvalue(), advice)


def check_serial_correlation(diagnosis: Diagnosis, test: SideTest | None) -> Check:
    name, fit = "serial_correlation", diagnosis.fit
    if fit.options.bandwidth:
        return Check.skipped(name, "local Whittle allows for it")
    if test is None:
        return Check.skipped(name)
    pvalue = diagnosis.serial_pvalue(test.pvalue)
    return Check.from_pvalue(name, pvalue, describe_omitted_dynamics(fit))


def describe_omitted_dynamics(fit: PanelFit) -> str:
    advice = (
        "Serial correlation is left in the residuals, and omitted dynamics bias d. "
        f"Try ar={fit.order + 1} or more, and compare the BIC."
    )
    if len(fit.params) > len(fit.dynamics):
        return advice
    without = " without ar" * bool(fit.order)
    return f'{advice} In long series, fit("local_whittle"){without} needs no model.'


def check_common_d(
    memories: EntityMemories, entities: pd.Index, design_effect: float
) -> Check:
    if len(entities) == 1:
        return Check.skipped("common_d", _ONE_UNIT)
    d, lower, upper = memories.table.T
    low, high = (
        f"{d[unit]:.2f} for {format_label(entities[unit])}"
        for unit in (upper.argmin(), lower.argmax())
    )
    return Check.from_pvalue(
        "common_d",
        memories.pvalue(design_effect),
        f"The units differ in d (it is {low}, and {high}), so the estimate is an "
        "average, and its interval too narrow. See results.d_by_entity and "
        "results.plot_by_entity(), and fit like units together.",
    )
