"""Time FractionalPanel and fracdiff beside their peers, each on one thread."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from harness import Row, Scaling, best_seconds
from linearmodels import PanelOLS
from scipy.signal import fftconvolve, lfilter

from jkunit import FractionalPanel, fracdiff

D = 0.4


def long_panel(units: int, differences: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    shape = (units, differences + 1)
    y = fracdiff(rng.standard_normal(shape), -0.8, axis=1)
    index = pd.MultiIndex.from_product(map(range, shape), names=["unit", "time"])
    return pd.DataFrame({"y": y.ravel(), "x": rng.standard_normal(y.size)}, index)


def fit_with_interval(endog: Any) -> Any:
    return FractionalPanel(endog).fit().conf_int()


def panel_row() -> Row:
    data = long_panel(100_000, 50)
    ours, theirs = best_seconds(
        partial(fit_with_interval, data["y"]),
        lambda: PanelOLS(data["y"], data[["x"]], entity_effects=True).fit(),
        rounds=2,
    )
    return (
        "default panel fit with its interval, N = 100,000, T = 50",
        "linearmodels `PanelOLS`, entity effects and one regressor",
        "at most 0.5x the time",
        f"{ours / theirs:.2f}x the time ({ours:.2f} s)",
    )


def filter_row(length: int, count: int) -> Row:
    x = np.random.default_rng(0).standard_normal((length, count))

    def weights() -> np.ndarray:
        lags = np.arange(length - 1)
        return np.cumprod(np.append(1.0, (lags - D) / (lags + 1)))

    peers = [lambda: fftconvolve(x, weights()[:, None], axes=0)[:length]]
    if length <= 1000:  # lfilter is quadratic in the length
        # With a denominator of length one, it loops over the columns in Python.
        peers.append(lambda: lfilter(weights(), [1.0, 0.0], x, axis=0))
    for peer in peers:
        np.testing.assert_allclose(peer(), fracdiff(x, D), atol=1e-9)
    ours, *theirs = best_seconds(partial(fracdiff, x, D), *peers, rounds=3)
    return (
        f"`fracdiff`, {length:,} dates x {count:,} series",
        "the faster of scipy's `lfilter` and `fftconvolve`",
        "no slower",
        f"{min(theirs) / ours:.1f}x as fast ({1000 * ours:.0f} ms)",
    )


def ratios() -> list[Row]:
    """Return (work, peer, target, measured) for each comparison."""
    shapes = [(50, 100_000), (100_000, 50), (1_000_000, 1)]
    return [panel_row(), *(filter_row(*shape) for shape in shapes)]


def scaling_cases() -> list[Scaling]:
    """Return (label, function from a size to the work, base size)."""

    def series(length: int) -> np.ndarray:
        return fracdiff(np.random.default_rng(0).standard_normal(length), -0.8)

    return [
        (
            "panel fit with its interval, N units of T = 50",
            lambda units: partial(fit_with_interval, long_panel(units, 50)["y"]),
            10_000,
        ),
        (
            "panel fit with its interval, one series of length T",
            lambda length: partial(fit_with_interval, series(length)),
            100_000,
        ),
        (
            "`fracdiff`, one series of length T",
            lambda length: partial(fracdiff, series(length), D),
            100_000,
        ),
    ]
