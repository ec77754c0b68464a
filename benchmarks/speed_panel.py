"""Time FractionalPanel and fracdiff beside their peers, each on one thread."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from harness import Row, Scaling, Work, best_seconds
from linearmodels import PanelOLS
from pyelw import TwoStepELW
from scipy.signal import fftconvolve, lfilter

from jkunit import FractionalPanel, fracdiff

D = 0.4


def long_panel(units: int, differences: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    shape = (units, differences + 1)
    y = fracdiff(rng.standard_normal(shape), -0.8, axis=1)
    index = pd.MultiIndex.from_product(map(range, shape), names=["unit", "time"])
    return pd.DataFrame({"y": y.ravel(), "x": rng.standard_normal(y.size)}, index)


def series(length: int) -> np.ndarray:
    return fracdiff(np.random.default_rng(0).standard_normal(length), -0.8)


def fit_with_interval(endog: Any, method: Any = "pml", **options: Any) -> Any:
    return FractionalPanel(endog, **options).fit(method).conf_int()


def whittle_row(length: int) -> Row:
    y = series(length)
    estimates = FractionalPanel(y).fit("local_whittle").d, TwoStepELW().fit(y).d_hat_
    np.testing.assert_allclose(*estimates, atol=1e-4)
    ours, theirs = best_seconds(
        partial(fit_with_interval, y, "local_whittle"), lambda: TwoStepELW().fit(y)
    )
    return (
        f"local Whittle with its interval and drift check, n = {length:,}",
        "pyelw's `TwoStepELW`, the same estimate",
        f"{theirs / ours:.1f}x as fast ({1000 * ours:.0f} ms)",
    )


def panel_row() -> Row:
    data = long_panel(100_000, 50)
    ours, theirs = best_seconds(
        partial(fit_with_interval, data["y"]),
        lambda: PanelOLS(data["y"], data[["x"]], entity_effects=True).fit(),
        rounds=2,
    )
    return (
        "default panel fit with its interval, N = 100,000, T = 50",
        "yardstick: linearmodels' `PanelOLS`, entity effects and one regressor",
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
        f"{min(theirs) / ours:.1f}x as fast ({1000 * ours:.0f} ms)",
    )


def ratios() -> list[Row]:
    shapes = [(50, 100_000), (100_000, 50), (1_000_000, 1)]
    whittle = whittle_row(10_000), whittle_row(200)
    return [*whittle, panel_row(), *(filter_row(*shape) for shape in shapes)]


def scaling_cases() -> list[Scaling]:
    def by_units(*arguments: Any, **options: Any) -> Callable[[int], Work]:
        return lambda units: partial(
            fit_with_interval, long_panel(units, 50)["y"], *arguments, **options
        )

    def by_length(work: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        return lambda length: partial(work, series(length), *arguments, **options)

    def summary(units: int) -> Work:
        data = long_panel(units, 50)
        model = FractionalPanel(data["y"], data[["x"]], trend="ct", time_effects=True)
        return lambda: model.fit().summary()

    panel, one = "N units of T = 50", "one series of length T"
    return [
        (f"panel fit with its interval, {panel}", by_units(), 10_000),
        (
            f"panel summary with trends, time effects and a regressor, {panel}",
            summary,
            1000,
        ),
        (f"panel fit with `ar=2`, {panel}", by_units(ar=2), 300),
        (f"pooled local Whittle, {panel}", by_units("local_whittle"), 1000),
        (f"panel fit with its interval, {one}", by_length(fit_with_interval), 100_000),
        (
            f"local Whittle, {one}",
            by_length(fit_with_interval, "local_whittle"),
            10_000,
        ),
        (f"`fracdiff`, {one}", by_length(fracdiff, D), 100_000),
        (
            f"`fracdiff` with a window of 100, {one}",
            by_length(fracdiff, D, window=100),
            100_000,
        ),
    ]
