"""Scenarios: their keys, and how they are read. Nothing here imports a numerical library."""

from footbridge.scenario.scenario import Scenario

__all__ = ["Scenario"]
