"""Each narrowest section against the guides' capacities, as a checker would work it by hand."""

from collections.abc import Mapping
from typing import Any

from footbridge.assessment.bands import band_by_flow

SFPE_FLOW, SFPE_MARGIN = 1.3, 0.15  # people/(m·s), of the width less this many m at each side
GREEN_GUIDE_FLOW = 1.37  # people/(m·s), of the clear width
# On stairs. SFPE's is that of its 178/279 mm steps; gentler ones carry up to 1.16.
SFPE_STAIR_FLOW, GREEN_GUIDE_STAIR_FLOW = 1.01, 1.10


def hand_check(section: Mapping[str, Any]) -> dict[str, Any]:
    """A section of summary.json, with its level of service by flow and each guide's figures."""
    width, demand = section["width"], section["minute_demand"]
    stair = section.get("stair", False)
    sfpe = SFPE_STAIR_FLOW if stair else SFPE_FLOW
    capacities = {
        "sfpe": sfpe * max(width - 2 * SFPE_MARGIN * section["gaps"], 0.0),
        "green_guide": (GREEN_GUIDE_STAIR_FLOW if stair else GREEN_GUIDE_FLOW) * width,
    }
    guides = {
        name: {
            "capacity": capacity,
            "demand_share": demand / capacity if demand is not None and capacity else None,
            "least_time": section["people"] / capacity if capacity else None,
        }
        for name, capacity in capacities.items()
    }
    return {
        **section,
        "level_by_flow": band_by_flow(section["minute_flow"] / width, stair),
        **guides,
    }
