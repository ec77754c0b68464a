"""Check the options of the mean-shift tests, and the limits on their work."""

import math
from typing import Any, Literal, get_args

import numpy as np

from jkunit.base.options import check_choice, check_integer
from jkunit.bootstrap.replications import check_reps_reach
from jkunit.breaks.mean_shift.null import LONGEST_REPLICATION, Bootstrap, wild_length
from jkunit.breaks.mean_shift.statistics import FixedB, ShiftStatistic
from jkunit.core.trimming import LEAST_SHARE, trim_share
from jkunit.data.series import Sample, check_length
from jkunit.tsa.lag_order import CRITERIA
from jkunit.tsa.long_run_variance import (
    MAX_LAGS,
    Autoregressive,
    LagRule,
    PrecisionEstimator,
    Spectral,
)

PValue = Literal["auto", "wild", "bootstrap", "bootstrap_null", "asymptotic"]
StepPValue = Literal["auto", "wild", "bootstrap"]
Variance = Literal["common", "regime"]
PVALUES: tuple[PValue, ...] = get_args(PValue)
STEP_PVALUES: tuple[StepPValue, ...] = get_args(StepPValue)
VARIANCE_KINDS: tuple[Variance, ...] = get_args(Variance)

LONGEST_SPECTRAL_SCAN = 100_000
# The kurtosis at every date takes C(lags + 5, 4) monomials for each observation.
MOST_MONOMIAL_WORK = 42_000_000_000
LONGEST_BOOTSTRAP = 1_000_000  # replications are held eight at a time
# Work is counted in observations put through the default test.
MOST_BOOTSTRAP_WORK = 4e9
MOST_BREAKS = 50
# Dating m breaks in T observations costs (m - 1) T^2.
MOST_DATING_WORK = 4 * 200_000**2
MOST_SIMULATED_DATING_WORK = 4e11


def least_length(highest_lag: int) -> int:
    return 3 * highest_lag + 5


def check_lags(lags: Any, ic: Any) -> LagRule:
    check_choice("ic", ic, CRITERIA)
    if not isinstance(lags, tuple | list) and np.ndim(lags) == 0:
        lags = lags, lags
    if len(lags) != 2:
        raise ValueError(
            f"lags must be an integer from 0 to {MAX_LAGS}, or a pair (lowest, "
            f"highest) of them; got {lags!r}."
        )
    lowest, highest = (check_integer("lags", lag, 0, MAX_LAGS) for lag in lags)
    if lowest > highest:
        raise ValueError(
            f"lags must be (lowest, highest), from 0 to {MAX_LAGS}; got {lags!r}."
        )
    return LagRule(lowest, highest, ic)


def check_room_for_lags(sample: Sample, rule: LagRule) -> None:
    advice = f"Lower lags, now up to {rule.highest}."
    check_length(sample.name, len(sample), least_length(rule.highest), advice)


def check_scan_length(sample: Sample, estimator: PrecisionEstimator, lrv: str) -> None:
    if isinstance(estimator, Spectral) and len(sample) > LONGEST_SPECTRAL_SCAN:
        raise ValueError(
            f"'{sample.name}' has {len(sample):,} observations, past the limit of "
            f"{LONGEST_SPECTRAL_SCAN:,} for lrv={lrv!r}, which takes quadratic time. "
            'lrv="bias_corrected" takes linear time.'
        )
    if isinstance(estimator, Autoregressive) and estimator.corrected:
        highest = estimator.rule.highest
        longest = MOST_MONOMIAL_WORK // math.comb(highest + 5, 4)
        if len(sample) > longest:
            raise ValueError(
                f"'{sample.name}' has {len(sample):,} observations, past the limit of "
                f'{longest:,} with up to {highest} lags. Lower lags, or use lrv="ar".'
            )


def choose_pvalue(
    pvalue: PValue,
    reps: int,
    length: int,
    kind: type[ShiftStatistic],
    estimator: PrecisionEstimator,
) -> Bootstrap | Literal["asymptotic"]:
    """Settle "auto", and refuse a bootstrap that would run for many minutes."""
    if pvalue == "asymptotic":
        return pvalue
    simulated = length
    if pvalue == "auto" or pvalue == "wild":
        pvalue, simulated = "wild", wild_length(length, kind, estimator)
    if simulated > LONGEST_BOOTSTRAP:
        raise ValueError(
            f"{length:,} observations are past the limit of {LONGEST_BOOTSTRAP:,} for "
            'the bootstrap. Pass pvalue="wild", which is quick at any length.'
        )
    most = int(MOST_BOOTSTRAP_WORK / (kind.cost * estimator.work(simulated)))
    if reps > most:
        raise ValueError(
            f"reps={reps:,} is past the limit of {most:,} for this test on {length:,} "
            'observations. Lower reps, or pass pvalue="asymptotic".'
        )
    return pvalue


def check_tabulated(
    trim: float, length: int, kind: type[ShiftStatistic], pvalue: PValue
) -> None:
    """Refuse a count of trimmed rows that the tables do not reach."""
    needs_table = kind is FixedB or pvalue == "asymptotic"
    if needs_table and trim_share(trim, length) < LEAST_SHARE:
        option = 'statistic="fixed_b"' if kind is FixedB else 'pvalue="asymptotic"'
        raise ValueError(
            f"{option} needs a trim of at least {LEAST_SHARE:.0%} of the sample, which "
            f"is {math.ceil(LEAST_SHARE * length):,} observations; got {trim:,}. Raise "
            "trim, or leave that option out."
        )


def check_dating_work(sample: Sample, breaks: int, option: str) -> None:
    if breaks > MOST_BREAKS:
        raise ValueError(
            f"{breaks:,} breaks are past the limit of {MOST_BREAKS}. Lower {option}."
        )
    if (breaks - 1) * len(sample) ** 2 > MOST_DATING_WORK:
        longest = math.isqrt(MOST_DATING_WORK // (breaks - 1))
        raise ValueError(
            f"'{sample.name}' has {len(sample):,} observations, past the limit of "
            f"{longest:,} for dating {breaks} breaks, which takes quadratic time. "
            f"Lower {option}, or average the series over longer periods."
        )


def check_sequential_reps(reps: int, alpha: float, length: int, breaks: int) -> None:
    check_reps_reach(alpha, reps)
    length = min(length, LONGEST_REPLICATION)
    # Up to `breaks` tests each date that many, and fit a variance for each number.
    work = breaks * ((breaks - 1) * length**2 + 100 * breaks * length)
    most = max(int(MOST_SIMULATED_DATING_WORK / work), 999)
    if reps > most:
        raise ValueError(
            f"reps={reps:,} is past the limit of {most:,} for up to {breaks} breaks "
            "in this series. Lower reps or max_breaks."
        )
