"""Crowd events on footbridges. The names exported here are the public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from footbridge.errors import FootbridgeError, InputError
from footbridge.version import __version__ as __version__

if TYPE_CHECKING:
    from footbridge.result import Result, load
    from footbridge.scenario import Scenario
    from footbridge.simulation import simulate
    from footbridge.studies.calibration.result import Calibration
    from footbridge.studies.calibration.run import calibrate
    from footbridge.studies.search.result import Search
    from footbridge.studies.search.run import search
    from footbridge.studies.sweep.result import Sweep
    from footbridge.studies.sweep.run import sweep

__all__ = [
    "Calibration",
    "FootbridgeError",
    "InputError",
    "Result",
    "Scenario",
    "Search",
    "Sweep",
    "calibrate",
    "load",
    "search",
    "simulate",
    "sweep",
]

# Imported on first use, so that `footbridge --help` loads no numerical library.
_HOMES = {
    "Calibration": "studies.calibration.result",
    "Result": "result",
    "Scenario": "scenario",
    "Search": "studies.search.result",
    "Sweep": "studies.sweep.result",
    "calibrate": "studies.calibration.run",
    "load": "result",
    "search": "studies.search.run",
    "simulate": "simulation",
    "sweep": "studies.sweep.run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'footbridge' has no attribute {name!r}")
    return getattr(import_module(f"footbridge.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
