"""Crowd events on footbridges. The names exported here are the public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from footbridge.errors import FootbridgeError, InputError

if TYPE_CHECKING:
    from footbridge.results.result import Result, load
    from footbridge.scenario import Scenario
    from footbridge.simulation import simulate

__version__ = "0.1.0"
__all__ = ["FootbridgeError", "InputError", "Result", "Scenario", "load", "simulate"]

# Imported on first use, so that `footbridge --help` loads no numerical library.
_HOMES = {
    "Result": "results.result",
    "Scenario": "scenario",
    "load": "results.result",
    "simulate": "simulation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'footbridge' has no attribute {name!r}")
    return getattr(import_module(f"footbridge.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
