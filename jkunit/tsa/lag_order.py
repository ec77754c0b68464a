"""Choose the order of an autoregression by an information criterion."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from jkunit.base.arrays import Floats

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
