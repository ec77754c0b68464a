"""What a fit keeps. Nothing here is as long as the data."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from jkunit.base.arrays import Floats, Ints
from jkunit.base.saving import saveable
from jkunit.breaks.regression.inference import Regimes
from jkunit.breaks.regression.statistics import Errors, StatisticName, Wald
from jkunit.breaks.sequential import BreakStep


@saveable("RegimeEstimates")
@dataclass(frozen=True)
class RegimeEstimates:
    """A regression that changes after each of `breaks` rows, in the user's units."""

    errors: Errors
    shortest: int
    breaks: tuple[int, ...]
    known: bool  # whether the user gave the date
    params: Floats
    squares: Floats  # of each regime's residuals
    error_order: int  # of their autoregression; with own lags, the further lags needed

    @classmethod
    def at(cls, wald: Wald, dates: Ints, known: bool = False) -> "RegimeEstimates":
        regimes, design = Regimes(wald, dates), wald.design
        matrix, offset = design.to_user_units(len(dates))
        squares = np.add.reduceat(regimes.residuals**2, [0, *dates])
        return cls(
            errors=wald.errors,
            shortest=wald.shortest,
            breaks=tuple(dates.tolist()),
            known=known,
            params=matrix @ regimes.slopes + offset,
            squares=squares * design.scales[-1] ** 2,
            error_order=regimes.error_order,
        )


@saveable("RegressionBreakFit")
@dataclass(frozen=True)
class OneBreakFit:
    estimates: RegimeEstimates
    statistic: StatisticName
    stat: float
    peak: int  # the rows before the date with the largest Wald statistic
    reps: int
    seed: int


@saveable("RegressionBreaksFit")
@dataclass(frozen=True)
class SeveralBreaksFit:
    estimates: RegimeEstimates
    steps: tuple[BreakStep, ...]  # none unless tests chose the number of breaks
    bic: tuple[float, ...]  # none unless it did
    max_breaks: int
    alpha: float
    reps: int
    seed: int


@saveable("ChowDistribution")
@dataclass(frozen=True)
class ChowDistribution:
    """The number of breaking terms times an F variable (Chow 1960)."""

    terms: int
    df_resid: int

    def pvalue(self, stat: float) -> float:
        return float(special.fdtrc(self.terms, self.df_resid, stat / self.terms))

    def critical_value(self, level: float) -> float:
        return self.terms * float(special.fdtri(self.terms, self.df_resid, 1 - level))

    def check_level(self, alpha: float) -> None:
        """It serves any level."""
