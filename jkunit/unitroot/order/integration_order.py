"""The order of integration, by unit-root tests from the highest order down."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy, SeriesGroupBy

from jkunit.base.messages import list_labels, warn
from jkunit.base.options import check_alpha, check_choice, check_integer
from jkunit.base.progress import with_progress
from jkunit.bootstrap.replications import (
    RandomSource,
    check_reps,
    check_reps_reach,
    draw_seed,
)
from jkunit.data.series import Sample
from jkunit.data.table import read_table
from jkunit.tsa.terms import TRENDS, Trend
from jkunit.unitroot.order.search import Finding, Search

HIGHEST_ORDER = 5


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

    Tests run from the highest order down (Pantula 1989), since a test of
    the levels misleads when they have two unit roots. Each is the test of
    ``ADFJackknife(detrend="union")``, and the first that does not reject ends the
    search. Two rules overrule it where it misleads on real series. A difference that
    would raise the variance is not taken. And a series that crosses its mean or trend
    twice at most, or that drifts when `trend` has no slope, is not stationary.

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

    Warns
    -----
    JkunitWarning
        If a series is seasonal, if it is stationary around a trend that `trend`
        leaves out, if a break or cycles may have passed for a unit root, or if an
        order above 1 rests on weak evidence.

    See Also
    --------
    ADFJackknife : One of these tests, with its summary and checks.
    UnitRootBreakTest : Allows for a break, which here counts as one more unit root.
    StationarityTest : Confirms that the differenced series is stationary.

    References
    ----------
    Pantula, S. G. (1989). Testing for unit roots in time series data. Econometric
    Theory 5, 256-271.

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
    search = Search(
        check_choice("trend", trend, TRENDS),
        check_integer("max_order", max_order, 1, HIGHEST_ORDER),
        check_alpha(alpha),
        check_reps(reps),
        draw_seed(rng),
    )
    check_reps_reach(search.alpha, search.reps)
    table = read_table(data, ordered=True) if _is_table(data) else None
    # All are read first, so that a bad column fails before the work.
    samples = [*map(search.read, [data] if table is None else table.series)]
    found = with_progress(map(search.run, samples), len(samples), "series")
    _warn_of_doubts(samples, found)
    if table is None:
        return found[0].order
    return pd.Series([finding.order for finding in found], table.keys, name="order")


def _warn_of_doubts(samples: Sequence[Sample], found: Sequence[Finding]) -> None:
    """Give one warning for each kind of doubt, however many series raise it."""
    names: dict[str, list[str]] = {}
    for sample, finding in zip(samples, found, strict=True):
        if finding.doubt:
            names.setdefault(finding.doubt, []).append(f"'{sample.name}'")
    for doubt, doubted in names.items():
        warn(f"The order of {list_labels(doubted)} is in doubt. {doubt}")


def _is_table(data: Any) -> bool:
    if isinstance(data, dict | SeriesGroupBy | DataFrameGroupBy):
        return True
    try:
        return np.ndim(data) == 2
    except ValueError:  # ragged rows, which the reader explains
        return True
