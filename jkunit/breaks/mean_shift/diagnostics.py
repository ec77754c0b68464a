"""Signs that a series is not a stationary process around the fitted means."""

from dataclasses import replace

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.breaks import checks
from jkunit.breaks.mean_shift.null import ESTIMATOR, test_against_more, wald_per_break
from jkunit.breaks.sequential import BreakStep
from jkunit.core.checks import CHECK_LEVEL, Check
from jkunit.core.series_checks import SeriesChecks
from jkunit.data.sample import Sample
from jkunit.tsa.long_run_variance import LagRule
from jkunit.tsa.segments import Regimes, best_regimes, fit_regimes, row_squares
from jkunit.tsa.specification_tests import drift_pvalue
from jkunit.tsa.terms import Terms

_RULE = ESTIMATOR.rule
_EXACT = 1e-13  # a share of the variance that cross-products cannot resolve

# In units of the Wald statistic.
_CLEAR_TREND = 13.0
_GAIN_FROM_A_FALSE_BREAK = 6.0
_LEAD_OVER_ONE_BREAK = 2.5

_USUAL_MAX_BREAKS = 5
_LONGEST_SEARCH = 1000  # a longer series is searched for more breaks in block means


def is_exact_recursion(null: Regimes, fit: Regimes) -> bool:
    """Tell whether the past predicts the series exactly, as on a straight line."""
    squares = row_squares(null.residuals)[0]
    if row_squares(fit.residuals)[0] < 1e-6 * squares:  # the breaks explain it
        return False
    highest = min(_RULE.highest, null.length // 4)
    rule = LagRule(0, highest)
    unexplained = rule.fit(null.residuals, 0).innovation_variances[0] * null.length
    return bool(unexplained < _EXACT * squares)


def _line_is_better(null: Regimes, fit: Regimes) -> bool:
    """Tell whether a straight line is significant, and beats the breaks."""
    time = np.arange(null.length, dtype=float) - (null.length - 1) / 2
    covariance = float(null.residuals[0] @ time)
    slope = covariance / float(time @ time)
    detrended = null.residuals - slope * time
    lead = (row_squares(fit.residuals) - row_squares(detrended))[0]
    precision = _RULE.fit(detrended, 1).corrected_precisions[0]
    needed = _LEAD_OVER_ONE_BREAK - _GAIN_FROM_A_FALSE_BREAK * (fit.n_breaks - 1)
    return slope * covariance * precision > _CLEAR_TREND and lead * precision > needed


def _trend(null: Regimes, fit: Regimes, wanders: bool) -> Check:
    """A series that `wanders` fits no line well, so its changes are tested too."""
    if fit.noiseless:
        return Check.skipped("trend", "the fit is exact")
    drifts = wanders and drift_pvalue(null.residuals[0]) <= CHECK_LEVEL
    if not drifts and not _line_is_better(null, fit):
        return Check("trend", True)
    advice = (
        "The series rises or falls steadily, which a test takes for breaks or for "
        'persistence. Allow for it with RegressionBreakTest(y, trend="ct")'
        '.fit(). If ADFJackknife(y, trend="ct").fit() keeps a unit root, test the '
        "changes: MeanShiftTest(np.diff(y)).fit()."
    )
    return Check("trend", False, advice=advice)


def _unit_root(null: Regimes, fit: Regimes) -> Check:
    wald = float(wald_per_break(null, fit)[0]) if fit.n_breaks else 0.0
    remedy = (
        "Check with ADFJackknife(y).fit(), and if it keeps a unit root, test the "
        "changes: MeanShiftTest(np.diff(y)).fit(). Shifts left out of the fit look "
        "the same; MeanShiftTest(y).fit_breaks() allows for several."
    )
    return checks.unit_root(fit.residuals[0], null.residuals[0], wald, remedy)


def _trend_and_unit_root(null: Regimes, fit: Regimes) -> list[Check]:
    unit_root = _unit_root(null, fit)
    return [_trend(null, fit, not unit_root.passed), unit_root]


def _end_shift(fit: Regimes, shortest: int, trending: bool = False) -> checks.EndShift:
    design = np.repeat(np.eye(fit.n_breaks + 1), np.diff(fit.edges), axis=0)
    if trending:
        design = np.column_stack([design, np.linspace(-1, 1, fit.length)])
    return checks.find_end_shift(fit.residuals[0], design, shortest)


def _with_break(fit: Regimes, date: int) -> Regimes:
    return fit_regimes(fit.series, np.union1d(fit.breaks, date).astype(np.intp)[None])


def stationarity_checks(null: Regimes, fit: Regimes, shortest: int) -> list[Check]:
    """Return `trend` and `unit_root`, which are quick enough to make on every fit."""
    made = _trend_and_unit_root(null, fit)
    if all(check.passed for check in made):
        return made
    # A large shift near an end looks like either, and has a check of its own.
    shift = _end_shift(fit, shortest)
    if shift.pvalue <= CHECK_LEVEL:
        null = fit_regimes(_with_break(null, shift.before).residuals)
        fit = fit_regimes(null.series, fit.breaks)
        return _trend_and_unit_root(null, fit)
    return made


def check_several_breaks(
    fit: Regimes, numbers: range, shortest: int, seed: int, remedy: str
) -> Check:
    block = -(-fit.length // _LONGEST_SEARCH)
    start = fit.edges[1] % block  # so that no block straddles the first break
    count = (fit.length - start) // block
    means = fit.series[:, start : start + count * block].reshape(1, count, block)
    shortest = max(shortest // block, 2)
    most = min(max(_USUAL_MAX_BREAKS, numbers.stop), count // shortest - 1)
    fits = best_regimes(means.mean(axis=2), shortest, most)

    def test(breaks: int, reps: int) -> BreakStep | None:
        if most <= numbers[-1]:
            return None
        return test_against_more(fits, shortest, "wild", 0.05, reps, seed, breaks)

    return checks.several_breaks(test, numbers, remedy)


def _without_jumps(fit: Regimes) -> Floats:
    """Remove as much of each shift as came at once.

    Removing the whole of a gradual one would make a shock that is not in the data.
    """
    shifts, dates = np.diff(fit.means[0]), fit.breaks[0]
    left = fit.residuals[0, dates - 1] - fit.residuals[0, dates]
    gradual = left.clip(np.minimum(shifts, 0), np.maximum(shifts, 0))
    return fit.residuals[0] + np.repeat(
        np.append(0, gradual.cumsum()), np.diff(fit.edges)
    )


def check_series(sample: Sample, fit: Regimes, shortest: int, call: str) -> list[Check]:
    """Make all checks but `several_breaks`. `call` is the method that was called."""
    trend, unit_root = stationarity_checks(fit_regimes(fit.series), fit, shortest)
    shift = _end_shift(fit, shortest, trending=not trend.passed)
    remedy = f"Refit with MeanShiftTest(y, trim={{trim}}).{call}()."
    end = checks.end_of_sample(sample, shift, fit.length, remedy)
    fit = fit if end.passed else _with_break(fit, shift.before)
    if fit.noiseless:
        names = "outliers", "seasonality"
        rest = [Check.skipped(name, "the fit is exact") for name in names]
    else:
        shocks, errors = (
            SeriesChecks(replace(sample, observations=values), Terms())
            for values in (_without_jumps(fit), fit.residuals[0])
        )
        rest = [shocks.outliers(), errors.seasonality()]
    return [end, unit_root, trend, *rest]
