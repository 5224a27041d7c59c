"""The simulated event against the guides' classes."""

from typing import Any

import numpy as np

from footbridge.assessment.vibration.crowd import Crowd
from footbridge.assessment.vibration.guides.classes import DIRECTIONS, guide_classes
from footbridge.assessment.vibration.guides.resonance import carried_area
from footbridge.scenario.guide_keys import GuideKeys
from footbridge.structure.modes import Structure

ROUNDING = 1.001  # a density within this of a class's belongs to it


def guide_figures(
    event: dict[str, Any], structure: Structure, crowd: Crowd, keys: GuideKeys
) -> dict[str, Any]:
    """What the guides add to the `event`'s figures."""
    carried = carried_area(structure)
    shares = carried / np.maximum(structure.axis.area, 1e-12)
    most = np.einsum("tsh,s->t", crowd.people, shares).max(initial=0)
    found: dict[str, Any] = {
        "guides": guide_classes(structure, keys),
        "greatest_mean_density": float(most / carried.sum()),
    }
    return found | {"against_guides": worse_than_guides(event | found)}


def worse_than_guides(figures: dict[str, Any]) -> list[dict[str, Any]]:
    """For each guide and direction that has a peak, the classes that the event exceeds.

    The matching class is the lightest that is as dense as the event, or else the densest.
    """
    density, found = figures["greatest_mean_density"], []
    for guide, classes in figures["guides"].items():
        names = [name for _, name in sorted((own["density"], n) for n, own in classes.items())]
        enough = [name for name in names if density <= classes[name]["density"] * ROUNDING]
        matching = enough[0] if enough else names[-1]
        for direction in DIRECTIONS:
            peaks = {n: classes[n][direction] for n in names if classes[n][direction] is not None}
            if peaks and (peak := (figures[direction] or {}).get("peak")) is not None:
                found.append(
                    {
                        "guide": guide,
                        "direction": direction,
                        "peak": peak,
                        "exceeds": [name for name, own in peaks.items() if peak > own],
                        "density": density,
                        "matching_class": matching,
                        "matching_peak": peaks.get(matching),
                        "worse": peak > peaks[matching] if matching in peaks else None,
                        "denser_than_classes": not enough,
                    }
                )
    return found
