"""What a fit keeps. Nothing here is as long as the data."""

from dataclasses import dataclass
from typing import Literal

from jkunit.base.arrays import Floats
from jkunit.base.saving import saveable
from jkunit.breaks.mean_shift.null import Bootstrap
from jkunit.breaks.mean_shift.statistics import (
    STATISTICS,
    ShiftStatistic,
    StatisticName,
)
from jkunit.breaks.sequential import BreakStep
from jkunit.core.trimming import trim_share
from jkunit.tsa.long_run_variance import (
    VARIANCES,
    LagRule,
    PrecisionEstimator,
    VarianceName,
)
from jkunit.tsa.segments import BreakScan


@saveable("ShiftSpec")
@dataclass(frozen=True)
class ShiftSpec:
    trim: float  # an int is a count of observations


@saveable("OwnVariances")
@dataclass(frozen=True)
class OwnVariances:
    """Each regime's long-run variance over the common one, with degrees of freedom."""

    ratios: Floats
    freedom: Floats


@saveable("MeanFit")
@dataclass(frozen=True)
class MeanFit:
    """A mean that shifts after each of `breaks` observations, in the user's units."""

    breaks: tuple[int, ...]
    means: Floats
    long_run_variance: float
    unit_precision: float  # of the series at unit scale, where it cannot overflow
    lags: int
    resembles: str | None
    own_variances: OwnVariances | None = None  # None if the regimes share one
    spread_ratio: float = 1.0  # the regimes' largest standard deviation over the least


@saveable("ShiftOptions")
@dataclass(frozen=True)
class ShiftOptions:
    statistic: StatisticName
    lrv: VarianceName
    rule: LagRule
    pvalue: Bootstrap | Literal["asymptotic"]
    reps: int
    seed: int

    @property
    def estimator(self) -> PrecisionEstimator:
        return VARIANCES[self.lrv].estimator(self.rule)

    def statistic_for(self, scan: BreakScan, trim: float) -> ShiftStatistic:
        share = trim_share(trim, scan.length)
        return STATISTICS[self.statistic].for_data(scan, self.estimator, share)


@saveable("ShiftFit")
@dataclass(frozen=True)
class ShiftFit:
    mean: MeanFit
    options: ShiftOptions
    stat: float


@saveable("BreaksFit")
@dataclass(frozen=True)
class BreaksFit:
    mean: MeanFit
    steps: tuple[BreakStep, ...]  # none if the number of breaks was not tested
    max_breaks: int
    alpha: float
    reps: int
    pvalue: Bootstrap = "bootstrap"
    bic: tuple[float, ...] = ()
    seed: int = 0
