"""Check the terms, that the data identifies them in any regime, and limits on work."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from jkunit._cext.regression_dates import spanned_terms
from jkunit.base.arrays import Floats
from jkunit.base.messages import list_labels
from jkunit.breaks.regression.design import Design, RegressionSpec
from jkunit.core.trimming import MOST_SHARE
from jkunit.data.sample import Sample

MAX_LAGS = 60
MAX_TERMS = 200
MAX_BREAKING = 30
FEWEST_ROWS = 20
SPARE_ROWS = 10  # beyond the coefficients of one break
MOST_CELLS = 5_000_000  # rows times coefficients
# In the units of `scan_work` and `dating_work`. Each takes a few minutes.
MOST_SCAN_WORK = 2e11
MOST_DATING_WORK = 2e11
MOST_SIMULATED_DATING_WORK = 1e12

_SPANNED = 1e-11  # of a column's norm
_LARGEST_SCALE_RATIO = 1e130  # a coefficient's variance has its square


def name_terms(
    sample: Sample, deterministic: list[str], lags: list[str]
) -> tuple[str, ...]:
    names = (*deterministic, *lags, *sample.exog_names)
    if len(names) > MAX_TERMS:
        raise ValueError(
            f"The regression has {len(names):,} terms, past the limit of {MAX_TERMS}. "
            "If a number was read as text, each of its values has become a dummy."
        )
    for key in sample.exog_names:
        if names.count(key) > 1:
            raise ValueError(
                f"The regressor '{key}' has the name of one of the model's own terms. "
                "Drop or rename it. The model adds its own constant, unless trend='n'."
            )
    return names


def read_fixed(fixed: Any) -> list[str]:
    listed = (
        list(fixed)
        if isinstance(fixed, Iterable) and not isinstance(fixed, str)
        else [fixed]
    )
    if fixed is None:
        return []
    if not all(isinstance(key, str) for key in listed):
        raise ValueError(
            f'fixed must list the names of terms, as in fixed=["const"]; got {fixed!r}.'
        )
    return listed


def breaking_terms(spec: RegressionSpec, fixed: list[str]) -> tuple[int, ...]:
    """Return the positions of the terms that `fixed` leaves free to break."""
    names, held, first_lag = spec.names, set(spec.seasonals), spec.terms.count
    for key in fixed:
        found = [j for j, name in enumerate(names) if name == key]
        # A categorical stands for its dummies.
        found = found or [j for j, x in enumerate(names) if x.startswith(f"{key}[")]
        if not found and key == "lags":
            found = list(range(first_lag, first_lag + len(spec.lags)))
        if not found and key == "Intercept" and names[:1] == ("const",):
            found = [0]
        if not found:
            raise ValueError(
                f"fixed names '{key}', which is not a term. The terms are "
                f"{list_labels([repr(name) for name in names], 20) or 'none'}."
            )
        held.update(found)
    breaking = tuple(j for j in range(len(names)) if j not in held)
    if not breaking:
        raise ValueError(
            "No term is free to break, so there is nothing to test. Take one out of "
            'fixed, or add a regressor, lags=1 or trend="c". Seasonals never break.'
        )
    if len(breaking) > MAX_BREAKING:
        raise ValueError(
            f"{len(breaking)} terms may break, past the limit of {MAX_BREAKING}. Name "
            "those that do not in fixed."
        )
    return breaking


def _first_spanned(matrix: Floats) -> int | None:
    """Return the first column that those before it span."""
    pivots = np.abs(np.diag(np.linalg.qr(matrix, mode="r")))
    spanned = np.flatnonzero(pivots <= _SPANNED * np.linalg.norm(matrix, axis=0))
    return int(spanned[0]) if len(spanned) else None


def check_identified(sample: Sample, spec: RegressionSpec, design: Design) -> None:
    """Refuse collinear terms and exact fits, naming the term to blame."""
    order = np.argsort([*spec.breaking, *spec.fixed])
    column = _first_spanned(np.vstack([design.terms[order], design.response]).T)
    if column == len(spec.names):
        raise ValueError(
            f"The terms fit '{sample.name}' exactly, so there is no noise to judge a "
            "break by. Check that it is not among the regressors, or made from them."
        )
    if column is not None:
        raise ValueError(
            f"The term '{spec.names[column]}' is zero or collinear with the terms "
            f"before it, over the rows used, {sample.span(spec.held_back)}. Drop it."
            + " The model adds its own constant, unless trend='n'."
            * (spec.trend != "n")
        )
    sizes = np.log(np.maximum(design.scales, np.abs(design.centres)))
    for name, size in zip(spec.names, sizes[order], strict=True):
        if name not in spec.terms.names and abs(size - sizes[-1]) > math.log(
            _LARGEST_SCALE_RATIO
        ):
            raise ValueError(
                f"'{name}' and '{sample.name}' differ in scale by more than the limit "
                f"of {_LARGEST_SCALE_RATIO:g}. Rescale one."
            )


def check_cells(sample: Sample, params: int) -> None:
    if len(sample) * params > MOST_CELLS:
        raise ValueError(
            f"'{sample.name}' has {len(sample):,} observations, past the limit of "
            f"{MOST_CELLS // params:,} for {params} coefficients. Use fewer terms or "
            "breaks, or average the series over longer periods."
        )


def most_breaks(design: Design, shortest: int) -> int:
    """Count the breaks that the trimming has room for, and that leave a residual."""
    spare = design.nobs - len(design.terms) - 1
    return min(design.nobs // shortest - 1, spare // design.breaking)


def check_shortest(design: Design, trim: float, shortest: int) -> None:
    needed = design.breaking + 1
    if 2 * shortest > design.nobs:
        raise ValueError(
            f"trim={trim:,} leaves no date to test in {design.nobs:,} rows. Lower it "
            f"to {design.nobs // 2:,} or less."
        )
    if shortest < needed:
        room = needed <= MOST_SHARE * design.nobs
        remedy = f"Pass trim={needed} or more" if room else "Use a longer series"
        raise ValueError(
            f"trim={trim:g} allows a regime of only {shortest} of the {design.nobs:,} "
            f"rows, and {design.breaking} breaking term(s) need at least {needed}. "
            f"{remedy}, or name the terms that do not break in fixed."
        )


def check_regimes(
    sample: Sample,
    spec: RegressionSpec,
    design: Design,
    starts: Iterable[int],
    size: int,
    known: bool = False,
) -> None:
    """Refuse a term that one of these stretches of rows cannot estimate."""
    starts, terms = np.fromiter(starts, np.intp), design.terms[: design.breaking]
    found = spanned_terms(terms, starts, size)
    if found.max() < 0:
        return
    start, term = int(starts[found >= 0][0]), int(found[found >= 0][0])
    name, first = spec.names[spec.breaking[term]], spec.held_back + start
    constant = not np.ptp(terms[term, start : start + size])
    problem = "is constant" if constant else "is collinear with the terms before it"
    where = "one of the regimes" if known else "which could be a regime"
    other = "choose another date" if known else "raise trim"
    held = [spec.names[j] for j in spec.fixed if j not in spec.seasonals]
    raise ValueError(
        f"'{name}' {problem} from {sample.span(first, first + size - 1)}, {where}, so "
        f"its coefficient cannot be estimated there. Hold it constant with "
        f"fixed={[*held, name]!r}, or {other}."
    )


def check_fit(sample: Sample, spec: RegressionSpec, design: Design, dates: Any) -> None:
    """Refuse a fixed term that is itself one of the breaks, as a step dummy may be."""
    column = _first_spanned(design.matrix(dates)) if design.has_fixed else None
    if column is not None:
        raise ValueError(
            f"'{spec.param_names(len(dates) + 1)[column]}' is collinear with the break "
            f"after {list_labels(sample.labels[spec.held_back + dates - 1])}. Drop it, "
            "or name in fixed the term whose break it stands for, such as 'const'."
        )


def check_scan_reps(design: Design, reps: int) -> None:
    work = design.nobs * (20 + design.count_params(1) ** 2)
    most = int(MOST_SCAN_WORK / work)
    if reps > most:
        raise ValueError(
            f"reps={reps:,} is past the limit of {most:,} for {design.nobs:,} rows and "
            f"{len(design.terms)} terms. Lower reps, or use fewer terms."
        )


def dating_work(design: Design, breaks: int) -> float:
    """Fixed terms take about three passes for each number of breaks."""
    passes = 3 * (breaks - 1) if design.has_fixed else 1
    programme = passes * design.nobs * (design.breaking**2 + breaks) * (breaks > 1)
    return design.nobs * (programme + 4.0 * breaks * design.count_params(breaks) ** 2)


def check_dating_work(sample: Sample, design: Design, breaks: int, option: str) -> None:
    check_cells(sample, design.count_params(breaks))
    if dating_work(design, breaks) > MOST_DATING_WORK:
        share = math.sqrt(MOST_DATING_WORK / dating_work(design, breaks))
        raise ValueError(
            f"'{sample.name}' has {len(sample):,} observations, past the limit of "
            f"about {int(share * design.nobs):,} for dating {breaks} breaks in these "
            f"terms, which takes quadratic time. Lower {option}, or average the series "
            "over longer periods."
        )


def check_dating_reps(design: Design, breaks: int, reps: int) -> None:
    most = int(MOST_SIMULATED_DATING_WORK / dating_work(design, breaks))
    if reps > most:
        raise ValueError(
            f"reps={reps:,} is past the limit of {most:,} for up to {breaks} breaks in "
            'this regression. Lower reps or max_breaks, or pass select="bic".'
        )
