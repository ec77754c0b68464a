"""Inference on persistent data that holds in small samples.

The names below are the public interface. The sub-packages, but for `datasets`, are
private.
"""

from jkunit import datasets
from jkunit.ar.model import JackknifeAR
from jkunit.ar.results import JackknifeARResults
from jkunit.base.messages import JkunitWarning
from jkunit.breaks.mean_shift.long_run_variance import long_run_variance
from jkunit.breaks.mean_shift.model import MeanShiftTest
from jkunit.breaks.mean_shift.results import MeanBreaksResults, MeanShiftResults
from jkunit.breaks.regression.model import RegressionBreakTest
from jkunit.breaks.regression.results import (
    RegressionBreakResults,
    RegressionBreaksResults,
)
from jkunit.panel.fracdiff import fracdiff
from jkunit.panel.model import FractionalPanel
from jkunit.panel.results import FractionalPanelResults
from jkunit.screening.screen import screen
from jkunit.tsa.jackknife_weights import jackknife_weights
from jkunit.unitroot.adf.model import ADFJackknife
from jkunit.unitroot.adf.results import ADFJackknifeResults
from jkunit.unitroot.order.integration_order import integration_order
from jkunit.unitroot.panel.model import PanelUnitRootTest
from jkunit.unitroot.panel.results import PanelUnitRootResults
from jkunit.unitroot.stationarity.model import StationarityTest
from jkunit.unitroot.stationarity.results import StationarityResults
from jkunit.unitroot.with_break.model import UnitRootBreakTest
from jkunit.unitroot.with_break.results import UnitRootBreakResults

__version__ = "0.2.0"

__all__ = [
    "ADFJackknife",
    "ADFJackknifeResults",
    "FractionalPanel",
    "FractionalPanelResults",
    "JackknifeAR",
    "JackknifeARResults",
    "JkunitWarning",
    "MeanBreaksResults",
    "MeanShiftResults",
    "MeanShiftTest",
    "PanelUnitRootResults",
    "PanelUnitRootTest",
    "RegressionBreakResults",
    "RegressionBreakTest",
    "RegressionBreaksResults",
    "StationarityResults",
    "StationarityTest",
    "UnitRootBreakResults",
    "UnitRootBreakTest",
    "datasets",
    "fracdiff",
    "integration_order",
    "jackknife_weights",
    "long_run_variance",
    "screen",
]
