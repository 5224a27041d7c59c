"""Fruin's levels of service for walkways and stairs, by density and by flow."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import Any

BANDS = "ABCDEF"
# They change at 35, 25, 15, 10 and 5 ft² a person, and at 7, 10, 15, 20 and 25 people/(ft·min).
BAND_LIMITS = (0.31, 0.43, 0.72, 1.08, 2.15)  # people/m²
FLOW_LIMITS = (23, 33, 49, 66, 82)  # people/(m·min)
STAIR_BAND_LIMITS = (0.54, 0.72, 1.08, 1.54, 2.69)
STAIR_FLOW_LIMITS = (16, 23, 33, 43, 56)
ROUNDING = 1 + 1e-5  # a crowd placed exactly on a limit is not above it


def band_by_density(density: float) -> str:
    """The letter for a density in people/m². A band includes its upper limit."""
    return BANDS[bisect_left(BAND_LIMITS, density / ROUNDING)]


def band_limit(level: str) -> float:
    """The greatest density of a level from A to E on a walkway, people/m²."""
    return BAND_LIMITS[BANDS.index(level)]


def band_by_flow(flow: float, stair: bool = False) -> str:
    """The letter for a flow in people/(m·s)."""
    return BANDS[bisect_left(STAIR_FLOW_LIMITS if stair else FLOW_LIMITS, 60 * flow / ROUNDING)]


def has_stairs(summary: Mapping[str, Any]) -> bool:
    """Whether part of a run's deck is rated by the levels for stairs."""
    return any(zone["kind"] == "stair" for zone in (summary.get("zones") or {}).values())


def worst_level(summary: Mapping[str, Any]) -> str:
    """The worst letter of a run. With stairs, it need not be that of the densest place."""
    rated = summary.get("worst_level") if has_stairs(summary) else None
    return rated or band_by_density(summary["peak_density"])
