"""An augmented Dickey-Fuller test of one sample, and its replications."""

from dataclasses import dataclass

import numpy as np

from jkunit.base.arrays import Bits, Floats
from jkunit.base.options import check_choice
from jkunit.base.saving import saveable
from jkunit.bootstrap.sieve import Sieve, unit_root_sieve
from jkunit.core import block_choice
from jkunit.data.series import Sample
from jkunit.tsa import blocks
from jkunit.unitroot import null, statistic
from jkunit.unitroot.specification import ADFSpec
from jkunit.unitroot.statistic import METHODS, ADFDesign
from jkunit.unitroot.union import union_statistic

_METHOD_NAMES = ("auto", *METHODS)


@saveable("ADFEstimate")
@dataclass(frozen=True)
class Estimate:
    design: ADFDesign
    coef: float
    coef_ols: float
    error: float
    order: int
    classical: float  # the statistic with the terms in the regression, for a union

    @property
    def stat(self) -> float:
        own = self.coef / self.error
        return float(self.tested(np.array([own, np.nan, self.classical])))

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

    def replicate(self, sieve: Sieve, multipliers: Floats) -> Floats:
        """Return `stat` under a unit root, for each column of `multipliers`.

        They have a row for each observation, and a variance of one.
        """
        return self.tested(null.multiplier_draws(self.design, sieve, multipliers))


def estimate(
    sample: Sample, spec: ADFSpec, method: str = "auto", m: int | None = None
) -> Estimate:
    """Compute the statistic, or say why the sample has none."""
    design = _design(sample, spec, _settle_method(spec, method), m)
    rows = statistic.kernel_for(design).observe(sample.values)
    _, coef_ols, error, order, fault, classical = rows[0, : statistic.BLOCKS].tolist()
    if fault < 0:
        raise block_choice.exact_fit(sample.name)
    if fault > 0:
        lags, block = int(order) + 1, int(fault) - 1
        raise block_choice.unidentified_block(sample, lags, design.m, block)
    coef = float(statistic.coefficients(design, rows, len(sample))[0])
    return Estimate(design, coef, coef_ols, error, int(order), classical)


def null_sieve(sample: Sample, spec: ADFSpec, design: ADFDesign) -> Sieve:
    """Fit the autoregression that replications are drawn from."""
    longest = design.max_order
    if spec.lags is not None and spec.max_lags is None:
        usual = blocks.default_max_order(len(sample), spec.terms_in_blocks)
        longest = max(longest, usual)
    return unit_root_sieve(sample.values, spec.terms, longest)


def _settle_method(spec: ADFSpec, method: str) -> str:
    in_regression = spec.detrend == "ols" and spec.terms.count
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
    gls, union = spec.detrend != "ols", spec.detrend == "union"
    return ADFDesign(spec.terms.powers, gls, rule, order, method, m, union)
