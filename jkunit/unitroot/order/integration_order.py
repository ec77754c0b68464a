"""The order of integration, by unit-root tests from the highest order down."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy, SeriesGroupBy

from jkunit.base.options import check_alpha, check_integer
from jkunit.base.progress import with_progress
from jkunit.bootstrap.replications import (
    RandomSource,
    check_reps,
    check_reps_reach,
    draw_seed,
    simulated_pvalue,
)
from jkunit.data.series import Sample, read_series
from jkunit.data.table import read_table
from jkunit.tsa.terms import Trend
from jkunit.unitroot.estimate import estimate, null_sieve
from jkunit.unitroot.null import check_bootstrap_size
from jkunit.unitroot.specification import read_specification

HIGHEST_ORDER = 5
_LEAST_LENGTH = 20


def integration_order(
    data: Any,
    *,
    trend: Trend = "c",
    max_order: int = 2,
    alpha: float = 0.05,
    reps: int = 1999,
    rng: RandomSource = 0,
) -> Any:
    """Find how often a series must be differenced to become stationary.

    Tests run from the highest order down (Dickey and Pantula 1987), since a test of
    the levels misleads when they have two unit roots. Each is the test of
    ``ADFJackknife(detrend="union")``, and the first that does not reject ends the
    search.

    Parameters
    ----------
    data : array_like, DataFrame or SeriesGroupBy
        One series, a table with one in each column, or a grouped long table, as for
        `screen`. Missing values are cut off the ends, and gaps are refused. Each
        series needs 20 observations after its last difference.
    trend : {"c", "ct", "n"}
        What the levels would return to: a constant, a linear trend, or zero.
        Differences are tested around a constant, but around zero for "n".
    max_order : int
        The highest order considered, from 1 to 5. A higher one is reported as this.
    alpha : float
        The level of each test. A higher one gives lower orders.
    reps : int
        Bootstrap replications for each test.
    rng : int, numpy.random.Generator or None
        Seeds the bootstrap. A column of a table gets the order it would get alone.

    Returns
    -------
    int or Series
        The order, or for a table the order of each series.

    See Also
    --------
    ADFJackknife : One of these tests, with its summary and checks.
    StationarityTest : Confirms that the differenced series is stationary.

    References
    ----------
    Dickey, D. A. and Pantula, S. G. (1987). Determining the order of differencing in
    autoregressive processes. Journal of Business & Economic Statistics 5, 455-461.

    Examples
    --------
    >>> import numpy as np, statsmodels.api as sm
    >>> from jkunit import integration_order
    >>> macro = sm.datasets.macrodata.load_pandas().data
    >>> integration_order(np.log(macro["realgdp"]), trend="ct")
    1
    >>> integration_order(macro[["realgdp", "realint"]]).to_dict()
    {'realgdp': 1, 'realint': 0}
    """
    search = _Search(
        read_specification(trend, "union").trend,
        check_integer("max_order", max_order, 1, HIGHEST_ORDER),
        check_alpha(alpha),
        check_reps(reps),
        draw_seed(rng),
    )
    check_reps_reach(search.alpha, search.reps)
    if not _is_table(data):
        return search.order(search.read(data))
    table = read_table(data, ordered=True)
    samples = [search.read(series) for series in table.series]  # fail before the work
    orders = with_progress(map(search.order, samples), len(samples), "series")
    return pd.Series(orders, table.keys, name="order")


def _is_table(data: Any) -> bool:
    if isinstance(data, dict | SeriesGroupBy | DataFrameGroupBy):
        return True
    try:
        return np.ndim(data) == 2
    except ValueError:  # ragged rows, which the reader explains
        return True


@dataclass(frozen=True)
class _Search:
    trend: Trend
    max_order: int
    alpha: float
    reps: int
    seed: int

    def read(self, series: Any) -> Sample:
        lower = ", or lower max_order" * (self.max_order > 1)
        sample = read_series(
            series,
            least=_LEAST_LENGTH + self.max_order - 1,
            advice=f"Use a longer series{lower}.",
        )
        check_bootstrap_size(len(sample), self.reps, "Use less data, or fewer reps.")
        return sample

    def order(self, sample: Sample) -> int:
        for differences in reversed(range(self.max_order)):
            # The constant stays: without it, steady growth looks like a unit root.
            trend = "c" if differences and self.trend == "ct" else self.trend
            if self.pvalue(_differenced(sample, differences), trend) > self.alpha:
                return differences + 1
        return 0

    def pvalue(self, sample: Sample, trend: Trend) -> float:
        spec = read_specification(trend, "union")
        test = estimate(sample, spec)
        sieve = null_sieve(sample, spec, test.design)
        draws = test.bootstrap(sieve, self.reps, self.seed)
        return simulated_pvalue(test.stat, draws, "lower")


def _differenced(sample: Sample, times: int) -> Sample:
    return replace(
        sample,
        name=sample.name + ".diff()" * times,
        labels=sample.labels[times:],
        observations=np.diff(sample.values, times),
    )
