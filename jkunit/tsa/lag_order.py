"""Choose the order of an autoregression by an information criterion."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np

from jkunit.base.arrays import Floats
from jkunit.base.options import check_integer

Criterion = Literal["aic", "bic"]
CRITERIA: tuple[Criterion, ...] = ("aic", "bic")


def penalty(criterion: Criterion, nobs: int) -> float:
    """Return what one more parameter adds to the criterion."""
    return 2.0 if criterion == "aic" else math.log(nobs)


def best_order(
    deviances: Floats | Sequence[float], criterion: Criterion, nobs: int
) -> int:
    """Return the position of the best of nested fits, each one parameter larger.

    A deviance is minus twice a log-likelihood, all on the same `nobs` rows.
    """
    costs = penalty(criterion, nobs) * np.arange(len(deviances))
    return int(np.argmin(costs + deviances))


def read_lags(lags: Any, most: int) -> Sequence[int]:
    """List the lags that a number, a list or None stands for, as in AutoReg."""
    if lags is None:
        return ()
    if not isinstance(lags, Iterable) or getattr(lags, "ndim", 1) == 0:
        return range(1, check_integer("lags", lags, 0, most) + 1)
    listed = [check_integer("Each of lags", lag, 1, most) for lag in lags]
    if len(set(listed)) < len(listed):
        raise ValueError(f"lags names a lag twice: {listed}. List each once.")
    return listed
