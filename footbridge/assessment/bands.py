"""Fruin's levels of service for walkways and stairs, by density and by flow."""

from bisect import bisect_left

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


def band_by_flow(flow: float) -> str:
    """The letter for a flow in people/(m·s)."""
    return BANDS[bisect_left(FLOW_LIMITS, 60 * flow / ROUNDING)]
