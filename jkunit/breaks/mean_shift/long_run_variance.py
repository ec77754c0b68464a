"""The public estimator of the long-run variance."""

from typing import Any, Literal

import numpy as np

from jkunit.base.options import check_choice, check_integer
from jkunit.breaks.mean_shift import settings
from jkunit.breaks.mean_shift.mean_fit import refuse_exact_fit, variance_in_units
from jkunit.data.series import check_length, read_series
from jkunit.tsa.lag_order import Criterion
from jkunit.tsa.long_run_variance import VARIANCES, Autoregressive, VarianceName
from jkunit.tsa.segments import fit_regimes, to_unit_scale


def long_run_variance(
    x: Any,
    method: VarianceName = "bias_corrected",
    *,
    breaks: Any = (),
    lags: int | tuple[int, int] = (2, 5),
    ic: Criterion = "aic",
    missing: Literal["trim", "drop", "raise"] = "trim",
) -> float:
    """Estimate the sum of a series' autocovariances, around a mean that may shift.

    The variance of the mean of n observations is about this over n.

    Parameters
    ----------
    x : array_like
        The series. Dated rows are put in time order.
    method : str
        ``"ar"`` fits an autoregression, and ``"bias_corrected"`` also removes the
        bias of the reciprocal (Yamazaki and Kurozumi 2014). ``"kernel"`` is the
        quadratic spectral kernel with Andrews' bandwidth. ``"hybrid"`` is the same,
        with autocovariances that ignore `breaks`. ``"iid"`` is the plain variance.
    breaks : sequence of int
        For each shift in mean, how many observations come before it, as in
        ``results.break_index`` or ``results.break_indices``.
    lags : int or (int, int)
        The autoregressive order, or the lowest and highest to choose from, up to 24.
    ic : {"aic", "bic"}
        The criterion that chooses the order.
    missing : {"trim", "drop", "raise"}
        As in `MeanShiftTest`.

    Returns
    -------
    float

    See Also
    --------
    MeanShiftTest : Scales its statistics by this variance.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> from jkunit import long_run_variance
    >>> volume = sm.datasets.nile.load_pandas().data["volume"]
    >>> round(long_run_variance(volume, "kernel"))
    95858
    >>> long_run_variance(volume, breaks=[28]) < long_run_variance(volume) / 4
    True
    """
    rule = settings.check_lags(lags, ic)
    estimator = VARIANCES[check_choice("method", method, VARIANCES)].estimator(rule)
    highest = rule.highest if isinstance(estimator, Autoregressive) else 0
    advice = f"Lower lags, now up to {highest}." if highest else ""
    least = settings.least_length(highest)
    sample = read_series(x, missing=missing, least=least, advice=advice)
    dates = _check_breaks(breaks, len(sample))
    check_length(sample.name, len(sample), 2 * len(dates) + 2, "Pass fewer breaks.")

    series, scale = to_unit_scale(sample.values)
    fit = fit_regimes(series, np.array([dates], np.intp))
    refuse_exact_fit(sample.name, fit_regimes(series), fit)
    return variance_in_units(sample.name, float(estimator.precision(fit)[0]), scale)


def _check_breaks(breaks: Any, length: int) -> list[int]:
    name = "Each of breaks counts the observations before a shift, so it"
    listed = np.ravel(np.asarray(breaks, object))
    dates = sorted(check_integer(name, date, 1, length - 1) for date in listed)
    if len(set(dates)) < len(dates):
        raise ValueError(f"breaks must all differ; got {dates}.")
    return dates
