"""The assumptions of a fitted autoregression, checked."""

from dataclasses import replace

from jkunit.ar.design import ARDesign
from jkunit.ar.specification import choose_lags
from jkunit.core.checks import Check
from jkunit.core.series_checks import SeriesChecks, serial_correlation
from jkunit.data.seasons import seasonal_period


def run_checks(design: ARDesign) -> list[Check]:
    spec = design.spec
    series = SeriesChecks(design.sample, spec.terms, max(spec.lags - 1, 0))
    correlation = serial_correlation(design.regression, "")
    if not correlation.passed:
        advice = f"{correlation.advice.strip()} {_more_lags(design)}"
        correlation = replace(correlation, advice=advice)
    return [
        series.outliers(),
        series.seasonality("Refit with seasonal=True, period={period}."),
        correlation,
        *([] if spec.trend == "ct" else [series.trend()]),
        series.stability(),
    ]


def _more_lags(design: ARDesign) -> str:
    """Advise a criterion only where it would add lags."""
    sample, spec = design.sample, design.spec
    if spec.criterion != "aic" and not spec.max_lags:
        try:
            chosen = choose_lags(sample, spec, "aic")
        except ValueError:  # too short for a formula's own lag beside all the others
            chosen = spec
        if set(chosen.ar_lags) - set(spec.ar_lags):
            return f'Refit with lags="aic", which chooses {chosen.lags}.'
    year = seasonal_period(sample.labels) or 1
    return f"Try more lags, such as lags={max(spec.lags + 2, min(year, 12) + 1)}."
