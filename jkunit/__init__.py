"""Inference on persistent data that holds in small samples."""

from importlib import import_module
from pathlib import Path
from typing import Any

_HOMES = {
    "JackknifeAR": "ar.model",
    "ADFJackknife": "adf.model",
    "MeanShiftTest": "shift.model",
    "FractionalPanel": "panel.model",
    "JackknifeARResults": "ar.results",
    "ADFJackknifeResults": "adf.results",
    "MeanShiftResults": "shift.results",
    "MeanBreaksResults": "shift.breaks_results",
    "FractionalPanelResults": "panel.results",
    "jackknife_weights": "jackknife.weights",
    "long_run_variance": "shift.functions",
    "fracdiff": "panel.functions",
    "screen": "screening",
    "JkunitWarning": "base.messages",
}


def __getattr__(name: str) -> Any:
    if name == "datasets":
        return import_module("jkunit.datasets")
    if name not in _HOMES:
        raise AttributeError(f"module 'jkunit' has no attribute {name!r}")
    return getattr(import_module(f"jkunit.{_HOMES[name]}"), name)


for _home in _HOMES.values():
    if (Path(__file__).parent / f"{_home.replace('.', '/')}.py").exists():
        import_module(f"jkunit.{_home}")
