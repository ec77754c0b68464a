"""Shimotsu's (2010) two-step exact local Whittle estimator, and its pooled form."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

from jkunit._cext.fractional import filter_weights
from jkunit.base.arrays import Floats, Ints
from jkunit.base.caching import derived
from jkunit.panel.criteria import STEP, UnitFits
from jkunit.panel.dependence import measure_dependence, slow_part
from jkunit.panel.design import Design, regress
from jkunit.panel.parametric import mean_variance
from jkunit.panel.records import PanelFit, PanelOptions
from jkunit.panel.search import count_evaluation, grid_between, local_minimum, scan
from jkunit.panel.units import NO_DYNAMICS, SMALLEST_SQUARES, Units
from jkunit.tsa.fractional_filter import RowFilter

FEWEST_FREQUENCIES = 3
# Short-run dynamics always leave some bias. The standard error is the root mean squared
# error at this many standard deviations of it, as at the best bandwidth.
ALLOWED_BIAS = 0.5
_FIRST_STEP_RANGE = (-1.0, 3.0)
_TRACED_BANDWIDTHS = 25
_VALUES_PER_CHUNK = 2**16
_TAPER_COST = 1.5  # the variance of the first step, over that of the second
_REACH = 2.576  # of the second step, in a single unit's standard errors of the first


def most_frequencies(length: int) -> int:
    return (length - 1) // 2


def default_bandwidth(units: Units) -> int:
    """Take n^0.65 for one series, and fewer frequencies the more units there are.

    The bias from short-run dynamics grows with m^2, and does not average out, while
    the standard error falls with the root of m N. N^-0.2 keeps them in proportion.
    """
    count = units.edges[-1] / units.longest
    frequencies = max(int(units.longest**0.65 * count**-0.2), FEWEST_FREQUENCIES)
    return min(frequencies, most_frequencies(units.longest))


def _mean_weight(d: float) -> float:
    """The level is the sample mean up to d = 0.5, and the first value from 0.75 on."""
    return (1 + math.cos(4 * math.pi * min(max(d, 0.5), 0.75))) / 2


def _band(rows: Floats, count: int) -> Floats:
    """Return coordinates on the orthonormal waves of frequencies 0 to `count`.

    Each frequency has a cosine and a sine, so column 1 is zero.
    """
    transform = fft.rfft(rows, norm="ortho")[..., : count + 1]
    transform[..., 1:] *= math.sqrt(2)
    return np.ascontiguousarray(transform).view(float)


def _band_basis(terms: Floats, count: int) -> Floats:
    """Return orthonormal rows that span the terms' part in the band."""
    return np.linalg.qr(_band(terms, count).swapaxes(-1, -2))[0].swapaxes(-1, -2)


def _log_filter_traces(terms: Floats, count: int) -> Floats:
    """Return the trace of log(1 - L) over what each set of terms leaves of the band.

    It is about twice the sum of the log frequencies.
    """
    length = terms.shape[-1]
    lags = np.arange(1, length)
    gains = fft.rfft(np.append(0.0, 1 / length - 1 / lags)).real[: count + 1]
    waves = np.ascontiguousarray(_band_basis(terms, count)).view(complex)
    waves[..., 1:] /= math.sqrt(2)
    size = fft.next_fast_len(2 * length, real=True)
    power = np.abs(fft.rfft(fft.irfft(waves, length, norm="ortho"), size)) ** 2
    products = fft.irfft(power.sum(axis=-2), size)[..., 1:length]
    return 2 * gains.sum() - gains[0] + products @ (1 / lags)


def _information(frequencies: Floats) -> float:
    """It tends to 4 m, but is far lower in a sample (Hurvich and Chen 2000, eq. 11)."""
    return 4 * len(frequencies) * float(np.log(2 * np.sin(frequencies / 2)).var())


class _Group(NamedTuple):
    """The units of one length."""

    members: Ints
    rows: Floats  # less their least-squares terms
    frequencies: Floats
    apply: RowFilter

    @property
    def tapered_frequencies(self) -> Floats:
        steps = np.arange(len(self.frequencies)) + 1.5
        return 2 * np.pi * steps / (self.rows.shape[1] - 1)


@dataclass(frozen=True)
class Whittle:
    """Shorter units use the same band as the longest, and so fewer frequencies.

    `two_step` needs `detrend`, and a test of the drifts needs them left in.
    """

    units: Units
    path: Floats
    bandwidth: int
    detrend: bool = True

    @derived
    def counts(self) -> Ints:
        counts = self.bandwidth * self.units.lengths // self.units.longest
        return np.clip(counts, FEWEST_FREQUENCIES, (self.units.lengths - 1) // 2)

    @derived
    def _groups(self) -> list[_Group]:
        groups, lengths = [], self.units.lengths
        for length in np.unique(lengths):
            members = np.flatnonzero(lengths == length)
            rows = self.path[self.units.firsts[members, None] + np.arange(length)]
            rows -= rows.mean(axis=1, keepdims=True)
            if self.units.drifts and self.detrend:
                time = np.arange(length) - (length - 1) / 2
                rows -= np.outer(rows @ time / (time @ time), time)
            count = self.counts[members[0]]
            frequencies = 2 * np.pi * np.arange(1, count + 1) / length
            groups.append(_Group(members, rows, frequencies, RowFilter(rows)))
        return groups

    @derived
    def information(self) -> float:
        return sum(len(g.rows) * _information(g.frequencies) for g in self._groups)

    @derived
    def first_step_error(self) -> float:
        """The standard error of `first_step`, were it for one typical unit."""
        parts = (
            len(g.rows) * _information(g.tapered_frequencies) for g in self._groups
        )
        return math.sqrt(_TAPER_COST * len(self.units) / sum(parts))

    @derived
    def first_step(self) -> float:
        """Estimate d from tapered differences (Hurvich and Chen 2000).

        No level or linear trend affects this estimate.
        """
        parts = []
        for group in self._groups:
            changes, count = np.diff(group.rows), len(group.frequencies)
            size = changes.shape[1]
            taper = 1 - np.exp(2j * np.pi * (np.arange(size) + 0.5) / size)
            power = np.abs(fft.ifft(changes * taper)[:, 1 : count + 1]) ** 2
            logs = np.log(group.tapered_frequencies)
            parts.append((power + SMALLEST_SQUARES, logs - logs.mean()))

        def objective(d: float) -> float:
            return sum(
                len(logs) * np.log(power @ np.exp(2 * (d - 1) * logs)).sum()
                for power, logs in parts
            )

        options = {"xatol": 1e-7}
        return float(
            minimize_scalar(objective, bounds=_FIRST_STEP_RANGE, options=options).x
        )

    def two_step_terms(self, d: float) -> Floats:
        """Return each unit's objective, scaled as minus twice a log likelihood."""
        count_evaluation()
        terms = np.empty(len(self.units))
        for members, rows, frequencies, apply in self._groups:
            ones = filter_weights(d - 1, rows.shape[1])
            filtered = apply(d) - (1 - _mean_weight(d)) * rows[:, :1] * ones
            band = _band(filtered, len(frequencies))[:, 2:]
            logs = np.log(np.sum(band**2, axis=1) + SMALLEST_SQUARES)
            terms[members] = len(frequencies) * logs - 2 * d * np.log(frequencies).sum()
        return 2 * terms

    def two_step(self, bounds: tuple[float, float]) -> float:
        """Minimise the summed objectives near the first step's estimate."""
        ends = self.first_step + _REACH * self.first_step_error * np.array([-1, 1])
        lower, upper = np.clip(ends, *bounds).tolist()
        if lower == upper:
            return lower
        return local_minimum(
            lambda d: float(self.two_step_terms(d).sum()), lower, upper
        )

    def regress(self, d: float) -> UnitFits:
        """Regress the filtered band on the filtered terms, with no Jacobian."""
        count_evaluation()
        squares, gains = np.empty((2, len(self.units)))
        terms = self.units.terms(d, NO_DYNAMICS)
        for members, rows, frequencies, apply in self._groups:
            band = _band(apply(d), len(frequencies))
            basis = _band_basis(terms[:, : rows.shape[1]], len(frequencies))
            effects = band @ basis.T
            squares[members] = np.sum((band - effects @ basis) ** 2, axis=1)
            gains[members] = effects[:, -1] ** 2
        squares += SMALLEST_SQUARES
        counts = 2.0 * self.counts + 1 - self.units.n_terms
        return UnitFits(counts * np.log(squares), counts, gains / squares)

    def _traces(self, memories: list[float]) -> Floats:
        """Return a row for each d, and a column for each group."""
        terms = np.array([self.units.terms(d, NO_DYNAMICS) for d in memories])
        return np.column_stack(
            [
                _log_filter_traces(terms[..., : g.rows.shape[1]], len(g.frequencies))
                for g in self._groups
            ]
        )

    def restricted(self, lower: float, upper: float) -> Callable[[float], UnitFits]:
        """Return the objective whose score has mean zero, for d in this range.

        Its Jacobian allows for the terms that `regress` takes out. So it is to the
        two-step objective what "pml" is to "fixed_effects", and pooling many units
        leaves no bias from their levels and trends.
        """
        grid = grid_between(lower, upper)
        size = max(_VALUES_PER_CHUNK // self.units.longest, 1)
        traces = [self._traces(grid[j : j + size]) for j in range(0, len(grid), size)]
        jacobians = CubicSpline(grid, 2 * np.vstack(traces)).antiderivative()
        groups = np.unique(self.units.lengths, return_inverse=True)[1]

        def fits(d: float) -> UnitFits:
            found = self.regress(d)
            return found._replace(deviances=found.deviances - jacobians(d)[groups])

        return fits


def whittle_of(design: Design, bandwidth: int) -> Whittle:
    """Time effects that depend on d are taken out at the first step's estimate."""
    whittle = Whittle(design.units, design.paths[0], bandwidth)
    if not design.has_regression:
        return whittle
    path = regress(design, whittle.first_step, NO_DYNAMICS).path
    return Whittle(design.units, path, bandwidth)


def fit_local_whittle(
    design: Design, options: PanelOptions, bandwidth: int
) -> PanelFit:
    units = design.units
    whittle = whittle_of(design, bandwidth)
    d = two_step = whittle.two_step(options.bounds)
    information = whittle.information
    if options.bias_correction == "full":
        fits = whittle.restricted(*options.bounds)

        def objective(d: float) -> float:
            return float(fits(d).deviances.sum())

        scanned = scan(objective, *options.bounds)
        d = scanned.best
        bend = objective(d - STEP) + objective(d + STEP) - 2 * scanned.lowest
        if bend > 0 and d not in options.bounds:
            information = bend / (2 * STEP**2)
    fit = units.whiten(whittle.path, d, NO_DYNAMICS, keep_resid=True)
    design_effect = 1.0
    if design.calendar:
        design_effect = design.calendar.design_effect(units.variances(fit))
    if options.cov_type == "cross_dependent" and design.layout and len(units) > 1:
        errors = units.innovations(fit, d, NO_DYNAMICS)
        slow = slow_part(design.layout, errors, units.longest, whittle.bandwidth)
        design_effect = max(design_effect, measure_dependence(*slow).factor)
    return PanelFit(
        options=replace(options, bandwidth=bandwidth),
        order=0,
        params=np.array([d]),
        covariance=np.array([[design_effect * (1 + ALLOWED_BIAS**2) / information]]),
        d_uncorrected=two_step,
        scanned={},
        design_effect=design_effect,
        root_on_bound=False,
        coefficient_df=None,
        coefficients_clustered=False,
        sigma2=mean_variance(design, fit, d),
        llf=math.nan,
        n_estimated=1 + len(units) + design.n_time_effects,
        df_resid=design.free_differences - 1,
    )


def trace_bandwidths(design: Design, options: PanelOptions) -> list[PanelFit]:
    """Fit over a range of bandwidths, with `options` as far as they apply."""
    length = design.units.longest
    if not options.bandwidth:
        several = len(design.units) > 1
        options = replace(
            options,
            method="local_whittle",
            variance="unit",
            bias_correction="full" if several else "none",
            cov_type="cross_dependent" if several else "nonrobust",
        )
    used = options.bandwidth or default_bandwidth(design.units)
    lowest = max(min(length**0.4, used / 2), FEWEST_FREQUENCIES)
    highest = min(max(length**0.8, 1.5 * used), most_frequencies(length))
    counts = np.union1d(
        np.linspace(lowest, highest, _TRACED_BANDWIDTHS).astype(int), used
    )
    return [fit_local_whittle(design, options, count) for count in counts.tolist()]
