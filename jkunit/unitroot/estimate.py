"""An augmented Dickey-Fuller test of one sample, and its replications."""

import math
from dataclasses import dataclass, replace

import numpy as np

from jkunit.base.arrays import Bits, Floats
from jkunit.base.options import check_choice
from jkunit.base.saving import saveable
from jkunit.bootstrap.sieve import Sieve, unit_root_sieve
from jkunit.core import block_choice
from jkunit.data.series import Sample
from jkunit.tsa import blocks
from jkunit.tsa.terms import Terms
from jkunit.unitroot import null
from jkunit.unitroot.specification import ADFSpec
from jkunit.unitroot.statistic import (
    BLOCKS,
    COEF,
    FAULT,
    METHODS,
    ORDER,
    ADFDesign,
    coefficients,
    kernel_for,
    without_union,
)
from jkunit.unitroot.union import needs_union, union_statistic
from jkunit.unitroot.weighted import weighted_sieve

_METHOD_NAMES = ("auto", *METHODS)
_ROUNDING = 1e-13


@saveable("ADFEstimate")
@dataclass(frozen=True)
class Estimate:
    design: ADFDesign
    coef: float
    coef_ols: float
    error: float
    order: int
    classical: float = math.nan  # a union's, with the terms in the regression
    classical_order: int = 0
    flat: str = ""  # the dates of a block that had no estimate, so that m was lowered

    @property
    def stat(self) -> float:
        own = self.coef / self.error
        if not self.design.union:
            return own
        return float(self.tested(np.array([own, math.nan, self.classical])))

    def tested(self, statistics: Floats) -> Floats:
        """Reduce the columns of `statistic.statistics` to the test's own."""
        if self.design.union:
            return union_statistic(self.design, statistics)
        return statistics[..., 0]

    def bootstrap(self, sieve: Sieve, reps: int, seed: int) -> Floats:
        """Return `stat` under a unit root, with a random sign for each date."""
        return self.tested(null.bootstrap_draws(self.design, sieve, reps, seed))

    def on_signs(self, sieve: Sieve, bits: Bits) -> Floats:
        """Return `stat` under a unit root, for signs laid out as by `random_bits`."""
        return self.tested(null.signed_draws(self.design, sieve, bits))


def estimate(
    sample: Sample, spec: ADFSpec, method: str = "auto", m: int | None = None
) -> Estimate:
    """Compute the statistic, or say why the sample has none."""
    design = _design(sample, spec, _settle_method(spec, method), m)
    values, flat = adjusted_values(sample, design), ""
    rows = kernel_for(design).observe(values)
    if rows[0, FAULT] > 0:
        where = sample, int(rows[0, ORDER]) + 1, design.m, int(rows[0, FAULT]) - 1
        if m is not None:
            raise block_choice.unidentified_block(*where)
        flat = block_choice.describe_block(*where)
        design = _fewer_blocks(design, values)
        rows = kernel_for(design).observe(values)
    (found,) = _read_rows(spec, design, values[None], rows)
    if found is None:
        raise block_choice.exact_fit(sample.name)
    return replace(found, flat=flat) if flat else found


def estimate_each(
    first: Sample,
    table: Floats,
    spec: ADFSpec,
    method: str = "auto",
    m: int | None = None,
) -> list[Estimate | None]:
    """Test rows as long as `first`, without seasons. None needs `estimate`."""
    design = _design(first, spec, _settle_method(spec, method), m)
    return _read_rows(spec, design, table, kernel_for(design).observe_each(table))


def _read_rows(
    spec: ADFSpec, design: ADFDesign, table: Floats, rows: Floats
) -> list[Estimate | None]:
    rows[:, COEF] = coefficients(design, rows, table.shape[1])
    alone, found = without_union(design), list[Estimate | None]()
    for j, row in enumerate(rows[:, :BLOCKS].tolist()):
        coef, coef_ols, error, order, fault, classical, own = row
        if fault:
            found.append(None)
        elif design.union and (
            spec.detrend == "union"
            or needs_union(design, table[j], coef / error, classical, int(own))
        ):
            parts = coef, coef_ols, error, int(order), classical, int(own)
            found.append(Estimate(design, *parts))
        else:
            found.append(Estimate(alone, coef, coef_ols, error, int(order)))
    return found


def adjusted_values(sample: Sample, design: ADFDesign) -> Floats:
    """Return the series less any seasonal pattern."""
    if not design.period:
        return sample.values
    values = kernel_for(design).adjust(sample.values)
    if np.ptp(np.diff(values)) <= _ROUNDING * np.abs(sample.values).max():
        raise block_choice.exact_fit(sample.name)
    return values


def null_sieve(sample: Sample, spec: ADFSpec, design: ADFDesign) -> Sieve:
    """Fit the autoregression that replications are drawn from."""
    longest = design.max_order
    if spec.lags is not None and spec.max_lags is None:
        usual = blocks.default_max_order(len(sample), spec.terms_in_blocks)
        longest = max(longest, usual)
    fit = weighted_sieve if design.union else unit_root_sieve
    return fit(adjusted_values(sample, design), Terms(spec.terms.trend), longest)


def _fewer_blocks(design: ADFDesign, values: Floats) -> ADFDesign:
    """Give up the jackknife if no fewer blocks all have an estimate."""

    def is_usable(m: int) -> bool:
        return bool(kernel_for(replace(design, m=m)).observe(values)[0, FAULT] <= 0)

    m = block_choice.most_usable_blocks(design.m - 1, is_usable)
    return replace(design, m=m, method=design.method if m else "ols")


def _settle_method(spec: ADFSpec, method: str) -> str:
    in_regression = spec.detrend == "ols" and spec.terms.powers
    if check_choice("method", method, _METHOD_NAMES) == "auto":
        if in_regression:
            return "standard"
        return "intercept" if spec.trend == "ct" else "bias_optimal"
    if in_regression and METHODS[method].near_unit_root:
        raise ValueError(
            f"method={method!r} is for a regression with no deterministic terms, "
            f"but detrend='ols' with trend={spec.trend!r} puts them in every "
            "block. Use method='standard', or detrend='gls'."
        )
    return method


def _design(sample: Sample, spec: ADFSpec, method: str, m: int | None) -> ADFDesign:
    """Settle the blocks and the longest lag, which all replications share."""
    others, order = spec.terms_in_blocks, spec.given_order
    if order is None:
        order = blocks.default_max_order(len(sample), others, m)
    if method == "ols":
        m = 0
    else:
        others = max(others, method == "intercept")
        m = block_choice.settle_blocks(sample, order + 1, others, m, spec.advice)
    rule = spec.ic if spec.lags is None else "fixed"
    gls, union = spec.detrend != "ols", spec.detrend in ("auto", "union")
    return ADFDesign(spec.terms.powers, gls, rule, order, method, m, union, spec.period)
