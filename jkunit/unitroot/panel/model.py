"""The PanelUnitRootTest model."""

from typing import Any, Literal

from jkunit.base.progress import with_progress
from jkunit.base.saving import saveable
from jkunit.bootstrap.replications import RandomSource, check_reps, draw_seed
from jkunit.core.panel_model import PanelModel
from jkunit.core.results import wrap
from jkunit.data.panel import read_panel
from jkunit.tsa.blocks import least_length
from jkunit.tsa.terms import Trend
from jkunit.unitroot.estimate import estimate
from jkunit.unitroot.panel.null import check_size
from jkunit.unitroot.panel.results import PanelUnitRootFit, PanelUnitRootResults
from jkunit.unitroot.panel.units import units_of
from jkunit.unitroot.specification import ADFSpec, read_specification
from jkunit.unitroot.statistic import LagRule

SHORTEST_UNIT = 15


@saveable("PanelUnitRootTest")
class PanelUnitRootTest(PanelModel):
    """A panel unit-root test that allows the units to share shocks.

    The null is that every unit has a unit root, and the alternative that some are
    stationary. The statistic is the mean of the units' own, each that of
    ``ADFJackknife(detrend="union")``. Units may differ in their dates, dynamics and
    variance, and may depend on one another, at the same date or at a short lag.

    Parameters
    ----------
    endog : array_like
        A Series on an (entity, time) MultiIndex; a long vector with `entity` and
        `time`; a wide DataFrame or 2-D array with time in rows; or one series.
    entity, time : array_like or str, optional
        The unit and the period of each row, or the name of the index level or
        column that holds them.
    trend : {"c", "ct", "n"}
        What a stationary unit would return to: its own constant, its own linear
        trend, or zero.
    lags : int, optional
        The number of lagged differences. By default `ic` chooses it for each unit.
    max_lags : int, optional
        The most that `ic` may choose. By default it follows each unit's length.
    ic : {"aic", "maic", "bic", "t-stat"}
        The rule that chooses the lags. Prefer "maic" where the differences may have
        a large negative moving-average term, as those of inflation do.
    missing : {"trim", "drop", "raise"}
        ``"trim"`` cuts missing values off the ends of each unit and refuses gaps
        inside, ``"drop"`` closes gaps too, and ``"raise"`` refuses all.

    See Also
    --------
    ADFJackknife : The test of one unit.
    FractionalPanel : Estimates how long the panel's memory is.

    Notes
    -----
    Units with fewer than 15 observations or too few for the lags, and those that are
    constant or an exact straight line, are left out with a warning.

    References
    ----------
    Im, K. S., Pesaran, M. H. and Shin, Y. (2003). Testing for unit roots in
    heterogeneous panels. Journal of Econometrics 115, 53-74.

    Smeekes, S. and Urbain, J.-P. (2014). A multivariate invariance principle for
    modified wild bootstrap methods with an application to unit root testing.

    Examples
    --------
    >>> from jkunit import PanelUnitRootTest
    >>> from jkunit.datasets import load_pwt
    >>> model = PanelUnitRootTest.from_formula(
    ...     "log_rgdp_pc ~ 1", load_pwt(), entity="isocode", time="year", trend="ct"
    ... )
    >>> model.fit().pvalue > 0.05
    True
    """

    _spec: ADFSpec

    def __init__(
        self,
        endog: Any,
        *,
        entity: Any = None,
        time: Any = None,
        trend: Trend = "c",
        lags: int | None = None,
        max_lags: int | None = None,
        ic: LagRule = "aic",
        missing: Literal["trim", "drop", "raise"] = "trim",
    ) -> None:
        spec = read_specification(trend, "union", lags, max_lags, ic)
        for_lags = least_length((spec.given_order or 0) + 1, spec.terms_in_blocks)
        least = max(SHORTEST_UNIT, for_lags)
        sample = read_panel(
            endog, None, entity, time, missing, least, spec.advice, shortest=least
        )
        super().__init__(sample, spec)

    @property
    def trend(self) -> Trend:
        """The deterministic terms of each unit: "n", "c" or "ct"."""
        return self._spec.trend

    @property
    def _param_names(self) -> list[str]:
        return ["centred_stat"]

    def fit(self, *, reps: int = 1999, rng: RandomSource = 0) -> PanelUnitRootResults:
        """Compute the statistics. Their p-values are simulated when first needed.

        Parameters
        ----------
        reps : int
            Bootstrap replications. For `entities` to single out one unit of many,
            they should be well over 20 times the number of units.
        rng : int, numpy.random.Generator or None
            Seeds the bootstrap.

        Returns
        -------
        PanelUnitRootResults

        Examples
        --------
        >>> from jkunit import PanelUnitRootTest
        >>> from jkunit.datasets import load_pwt
        >>> gdp = load_pwt().pivot(index="year", columns="isocode")["log_rgdp_pc"]
        >>> PanelUnitRootTest(gdp[["CAN", "MEX", "USA"]].diff()).fit().pvalue
        0.0005
        """
        panel, reps, seed = self._sample, check_reps(reps), draw_seed(rng)
        check_size(panel, reps)
        tests = (estimate(unit.sample, self._spec) for unit in units_of(panel))
        done = with_progress(tests, len(panel.entities), "units")
        return wrap(
            PanelUnitRootResults(self, PanelUnitRootFit(tuple(done), reps, seed))
        )
