"""The statistics of many plain series at once, with no model or results for each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from jkunit.data.sample import OrderedSeries
from jkunit.data.series import read_series
from jkunit.unitroot.adf.results import unsimulated_row
from jkunit.unitroot.estimate import estimate_each
from jkunit.unitroot.specification import read_specification

_MODEL_OPTIONS = frozenset({"trend", "detrend", "lags", "max_lags", "ic"})
_FIT_OPTIONS = frozenset({"method", "m"})
# Well inside the limits that a sample must keep to.
_LARGEST, _LEAST_SPREAD, _LEAST_RELATIVE_SPREAD = 1e30, 1e-30, 1e-12


def rows_at_once(
    chunk: Sequence[Any], model_kwargs: dict[str, Any], fit_kwargs: dict[str, Any]
) -> dict[int, dict[str, Any]]:
    """Return `to_series()` without p-values by position, for the columns of one table.

    A series that might have anything to trim, warn of or refuse is left out.
    """
    ready = [
        j
        for j, series in enumerate(chunk)
        if isinstance(series, OrderedSeries) and series.vetted
    ]
    if not (
        len(ready) > 1
        and _MODEL_OPTIONS.issuperset(model_kwargs)
        and _FIT_OPTIONS.issuperset(fit_kwargs)
    ):
        return {}
    table = np.array([chunk[j].values for j in ready])
    if not table.size:
        return {}
    lowest, highest = table.min(axis=1), table.max(axis=1)
    size = np.maximum(-lowest, highest)
    with np.errstate(invalid="ignore", over="ignore"):
        spread = highest - lowest - _LEAST_RELATIVE_SPREAD * size
    plain = (size < _LARGEST) & (spread > _LEAST_SPREAD)
    if not plain.any():
        return {}
    positions, spec = (
        np.array(ready)[plain].tolist(),
        read_specification(**model_kwargs),
    )
    try:
        first = read_series(chunk[positions[0]], least=spec.least_length)
        estimates = estimate_each(first, table[plain], spec, **fit_kwargs)
    except ValueError:  # too short, which each series will say for itself
        return {}
    return {
        j: unsimulated_row(estimate, table.shape[1])
        for j, estimate in zip(positions, estimates, strict=True)
        if estimate is not None
    }
