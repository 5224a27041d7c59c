"""What an engineer must know before trusting an event's figures of vibration."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.clock import Clock
from footbridge.structure.modes import Structure

NEAR_LOCK_IN = 0.5  # of the crowd that starts a sway
CURVED = 15.0  # degrees between a beam's two ends


def cautions(
    figures: Mapping[str, Any], structure: Structure, stairs: Floats, beam: bool, clock: Clock
) -> Iterator[str]:
    """`stairs` are the stations of cells on stairs, and a `beam` is the built-in structure."""
    ratio = (figures["lock_in"] or {}).get("ratio", 0.0)
    if ratio > 1:
        yield (
            f"The deck locks in from {clock.at(figures['lock_in']['first_lost'])}: the walkers "
            f"reach {ratio:.2f} times the crowd that starts a sway. No lateral amplitude is "
            "predicted."
        )
    elif ratio > NEAR_LOCK_IN:
        yield (
            f"The walkers reach {ratio:.2f} of the crowd that starts a sway, and cancel that share "
            f"of the lateral damping. The lateral peak of {figures['lateral']['peak']:.2f} m/s² "
            f"leaves this out, and may grow to {figures['lateral']['amplified_peak']:.2f} m/s²."
        )
    first, last = structure.reach
    if ((stairs > first) & (stairs < last)).any():
        yield (
            "The structure carries a stair. There, people step faster and harder than their speed "
            "in plan suggests, so the accelerations may be too low. Give walkers.step_frequency "
            "and walkers.force for the stair."
        )
    _, tangent, station = structure.axis.middle_line()
    # Chords over the end thirds, since an obstacle or a bay bends the middle line a little.
    thirds = np.array_split(tangent[(station >= first) & (station <= last)] @ [1, 1j], 3)
    turn = abs(np.angle(thirds[0].sum() * thirds[-1].sum().conjugate(), deg=True)) * 1.5
    if beam and turn > CURVED:
        yield (
            f"The deck turns by about {turn:.0f}°, but the beam is straight and does not twist. "
            "Give your own modes in structure.file."
        )
