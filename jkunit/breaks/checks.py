"""The checks that all break tests make. Arrays are 1-D, and of order one."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import signal, special

from jkunit.base.arrays import Floats
from jkunit.base.messages import format_label
from jkunit.bootstrap.sieve import wild_sieve
from jkunit.breaks.report import count_of_breaks
from jkunit.breaks.sequential import BreakStep
from jkunit.core.checks import Check
from jkunit.core.trimming import FEWEST_ROWS
from jkunit.data.sample import Sample
from jkunit.tsa.long_run_variance import LagRule

_RULE = LagRule()
_ROUNDING = 1e-14
_FEWEST_SPARE_ROWS = 12

# In units of the Dickey-Fuller statistic. benchmarks/validity_shift.py has the rates.
_SAMPLING_MARGIN = 0.9
_NO_UNIT_ROOT = 3.6
_WORTH_OF_A_TERM = 1.5
_DOUBTFUL_WALD = 6.0
_ABRUPT = 3.0

_CAUTION = 5  # for the error in the fitted serial correlation and volatility

_FIRST_REPS, _ALL_REPS = 99, 999
_WORTH_ALL_REPS = 0.1
_MORE_BREAKS_LEVELS = 0.01, 0.025  # for one test, and for each of two that must reject


def _is_abrupt(broken: Floats, null: Floats) -> bool:
    """Tell whether the breaks stand out among the changes, as a walk's do not."""
    steps, changes = np.diff(null - broken), np.diff(null)
    noise = np.mean(np.diff(broken) ** 2) * (steps @ steps)
    return bool((steps @ changes) ** 2 > _ABRUPT**2 * noise)


def unit_root(
    broken: Floats, null: Floats, wald: float, remedy: str, more_terms: float = 0.0
) -> Check:
    """Check that the errors have a persistence of at most 1 - 1.5 / sqrt(n).

    Nothing can tell a root nearer to one from a unit root. `broken` and `null` are
    the residuals with and without the breaks, and `wald` is the statistic for each
    term that breaks. Only clear breaks are removed, since a random walk offers
    doubtful ones, and looks stationary without them. Each of `more_terms` slow
    regressors beyond the constant, such as a trend, makes it look more so.
    """
    left = _DOUBTFUL_WALD / max(wald, _DOUBTFUL_WALD)
    residuals = broken if _is_abrupt(broken, null) else broken + left * (null - broken)
    if np.abs(broken).max() < _ROUNDING:
        return Check.skipped("unit_root", "the fit is exact")
    fitted, length = _RULE.fit(residuals[None], 0), len(residuals)
    # The independent observations that the residuals are worth. This is close to the
    # square of their Dickey-Fuller statistic.
    worth = float(residuals @ residuals * fitted.precisions[0])
    root = 1 - 1.5 / math.sqrt(length)
    expected = math.sqrt(length * (1 - root) / (1 + root))
    least = min(expected - _SAMPLING_MARGIN, _NO_UNIT_ROOT)
    if (
        fitted.coefficients.sum() < 1
        and worth >= least**2 + _WORTH_OF_A_TERM * more_terms
    ):
        return Check("unit_root", True)
    advice = (
        "The errors wander as if they had a unit root, and then a test finds breaks "
        f"that are not there, or none at all. {remedy}"
    )
    return Check("unit_root", False, advice=advice)


class EndShift(NamedTuple):
    """The likeliest shift in level within the trimmed rows at either end."""

    before: int  # the rows before it
    rows: int  # those between it and the nearer end
    pvalue: float


def find_end_shift(response: Floats, design: Floats, shortest: int) -> EndShift:
    """Test for a shift that `design`, the regressors with their breaks, leaves out.

    The p-value is Bonferroni's over the dates, or NaN if there is no telling.
    """
    length = len(response)
    spare = length - design.shape[1] - _RULE.highest - 1
    if shortest <= FEWEST_ROWS or spare < _FEWEST_SPARE_ROWS:
        return EndShift(0, 0, math.nan)
    left, sizes, _ = np.linalg.svd(design, full_matrices=False)
    basis = left[:, sizes > 1e-10 * sizes[0]]
    residuals = response - basis @ (basis.T @ response)
    if np.abs(residuals).max() < _ROUNDING * np.abs(response).max():
        return EndShift(0, 0, 1.0)
    residuals /= np.abs(residuals).max()
    # A stationary autoregression is the same backwards.
    late = _shift_in_last_rows(residuals, basis, shortest)
    early = _shift_in_last_rows(residuals[::-1], basis[::-1], shortest)
    pvalue, rows = min(late, early)
    pvalue = min(1.0, _CAUTION * 2 * (shortest - FEWEST_ROWS) * pvalue)
    return EndShift(length - rows if late <= early else rows, rows, pvalue)


def _shift_in_last_rows(
    residuals: Floats, basis: Floats, shortest: int
) -> tuple[float, int]:
    """Date a step by least squares, and test it by generalised least squares.

    Like Andrews' (2003) test, this needs no long stretch after the step. Its scale is
    the larger of the whole sample's and the last rows', as volatility may have risen.
    """
    length, counts = len(residuals), np.arange(1.0, 2 * shortest)
    sums, spanned = (
        np.cumsum(x[: -2 * shortest : -1], axis=0) for x in (residuals, basis)
    )
    own = np.maximum(counts - (spanned**2).sum(axis=1), 1e-9)
    rows = FEWEST_ROWS + int((sums**2 / own)[FEWEST_ROWS - 1 :].argmax())
    if rows >= shortest:  # an ordinary break, which the search was free to find
        return 1.0, rows
    step = (np.arange(length) >= length - rows) - basis @ spanned[rows - 1]
    errors = residuals - sums[rows - 1] / own[rows - 1] * step
    phi = wild_sieve(errors, _RULE, more_terms=1).coefficients
    columns = np.column_stack([basis, step, residuals])
    columns = signal.lfilter([1.0, *-phi], 1.0, columns, axis=0)[len(phi) :]
    orthonormal, factor = np.linalg.qr(columns)
    shocks = orthonormal[:, -1] * factor[-1, -1]
    recent = min(max(shortest, _FEWEST_SPARE_ROWS), len(shocks))
    freedoms = np.array([len(shocks) - basis.shape[1] - 1 - len(phi), recent - 1])
    squares = np.array([shocks @ shocks, shocks[-recent:] @ shocks[-recent:]])
    ratios = abs(factor[-2, -1]) * np.sqrt(freedoms / (squares + _ROUNDING**2))
    return float(2 * special.stdtr(freedoms, -ratios).max()), rows


def end_of_sample(sample: Sample, shift: EndShift, nobs: int, remedy: str) -> Check:
    """`remedy` may hold {trim}. The rows used are the sample's last `nobs`."""
    if math.isnan(shift.pvalue):
        return Check.skipped("end_of_sample", "too little data, or next to no trimming")
    date = format_label(sample.labels[len(sample) - nobs + shift.before - 1])
    end = "start" if shift.before == shift.rows else "end"
    advice = (
        f"The level shifts after {date}, {shift.rows:,} observations from the "
        f"{end}, where the trimming keeps the test from looking. "
        f"{remedy.format(trim=shift.rows)}"
    )
    return Check.from_pvalue("end_of_sample", shift.pvalue, advice)


def several_breaks(
    test: Callable[[int, int], BreakStep | None], numbers: range, remedy: str
) -> Check:
    """Fail if each of the `numbers` of breaks is rejected in favour of more.

    `test(breaks, reps)` gives None if it cannot tell. A test for one break passes
    range(2) if it does not reject, and range(1, 2) if it does.
    """
    level, pvalue = _MORE_BREAKS_LEVELS[len(numbers) > 1], 0.0
    for breaks in numbers:
        step = test(breaks, _FIRST_REPS)
        if step is not None and step.pvalue <= _WORTH_ALL_REPS:
            step = test(breaks, _ALL_REPS)
        if step is None:
            return Check.skipped("several_breaks", "no further break can be fitted")
        pvalue = max(pvalue, step.pvalue)
        if pvalue > _WORTH_ALL_REPS:
            break
    advice = (
        f"The data call for at least {count_of_breaks(numbers.stop)}. Those left out "
        f"look like persistence, and hide the others. {remedy}"
    )
    return Check.from_pvalue("several_breaks", pvalue, advice, level)
