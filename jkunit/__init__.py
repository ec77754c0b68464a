"""Inference on persistent data that holds in small samples.

The names below are the public interface. The sub-packages, but for `datasets`, are
private.
"""

from jkunit import datasets
from jkunit.adf.model import ADFJackknife
from jkunit.adf.results import ADFJackknifeResults
from jkunit.ar.model import JackknifeAR
from jkunit.ar.results import JackknifeARResults
from jkunit.base.messages import JkunitWarning
from jkunit.jackknife.weights import jackknife_weights
from jkunit.panel.functions import fracdiff
from jkunit.panel.model import FractionalPanel
from jkunit.panel.results import FractionalPanelResults
from jkunit.screening import screen
from jkunit.shift.breaks_results import MeanBreaksResults
from jkunit.shift.functions import long_run_variance
from jkunit.shift.model import MeanShiftTest
from jkunit.shift.results import MeanShiftResults

__version__ = "0.1.0"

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
    "datasets",
    "fracdiff",
    "jackknife_weights",
    "long_run_variance",
    "screen",
]
