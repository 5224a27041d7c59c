"""Each guide's peak accelerations, class by class, with their working."""

from typing import Any

from footbridge.assessment.vibration.comfort import comfort
from footbridge.assessment.vibration.guides.even_crowds import (
    HIVOSS_DENSITY,
    SETRA_DENSITY,
    TC1_PEOPLE,
    counts_in_class_three,
    hivoss_rows,
    setra_rows,
)
from footbridge.assessment.vibration.guides.resonance import LoadedMode, Row, carried_area
from footbridge.assessment.vibration.guides.uk_annex import (
    UK_DENSITY,
    uk_limit,
    uk_rows,
    uk_stability,
)
from footbridge.scenario.guide_keys import GuideKeys
from footbridge.structure.modes import Direction, Structure

DIRECTIONS: tuple[Direction, ...] = ("vertical", "lateral")

type Classes = dict[str, dict[str, Any]]


def guide_classes(structure: Structure, keys: GuideKeys) -> dict[str, Classes]:
    """By guide and class. The guides take each mode alone, so a peak is that of the worst row."""
    modes = [LoadedMode(structure, number) for number in range(len(structure.modes))]
    area = float(carried_area(structure).sum())
    return {
        "setra": _setra(modes, keys),
        "hivoss": _hivoss(modes, area, keys),
        "uk": _uk(modes, keys),
    }


def _setra(modes: list[LoadedMode], keys: GuideKeys) -> Classes:
    classes = {}
    for name, density in SETRA_DENSITY.items():
        every = [row for mode in modes for row in setra_rows(mode, density, keys)]
        rows = [row for row in every if name != "III" or counts_in_class_three(row)]
        # Where people do excite the deck and the class is not checked, a peak of 0 would mislead.
        unchecked = {row["direction"] for row in every} - {row["direction"] for row in rows}
        peaks = _peaks(modes, rows) | dict.fromkeys(unchecked)
        classes[name] = _judged("setra", peaks, keys) | {"density": density, "working": rows}
    return classes


def _hivoss(modes: list[LoadedMode], area: float, keys: GuideKeys) -> Classes:
    classes = {}
    for name, density in {"TC1": TC1_PEOPLE / area, **HIVOSS_DENSITY}.items():
        rows = [row for mode in modes for row in hivoss_rows(mode, density, keys)]
        peaks = _peaks(modes, rows)
        classes[name] = _judged("hivoss", peaks, keys) | {"density": density, "working": rows}
    return classes


def _uk(modes: list[LoadedMode], keys: GuideKeys) -> Classes:
    every = [pair for mode in modes for pair in uk_rows(mode, keys)]
    classes, limit = {}, uk_limit(keys)
    for name, density in UK_DENSITY.items():
        rows = [row for own, row in every if own == name]
        peak = _peaks(modes, rows)["vertical"]
        words = None if peak is None else "within the limit" if peak <= limit else "over the limit"
        classes[name] = {
            "vertical": peak,
            "lateral": None,
            "comfort": {"vertical": words, "lateral": None},
            "limit": limit,
            "density": density,
            "working": rows,
            "stability": [row for mode in modes for row in uk_stability(mode, density, keys)],
        }
    return classes


def _peaks(modes: list[LoadedMode], rows: list[Row]) -> dict[Direction, float | None]:
    """None in a direction without modes, and 0 where no mode lies in a range that is loaded."""
    peaks: dict[Direction, float | None] = dict.fromkeys(DIRECTIONS)
    for direction in {loaded.mode.direction for loaded in modes}:
        peaks[direction] = max(
            (r["peak"] for r in rows if r["direction"] == direction), default=0.0
        )
    return peaks


def _judged(guide: str, peaks: dict[Direction, float | None], keys: GuideKeys) -> dict[str, Any]:
    words = {
        direction: None if peak is None else comfort(peak, keys.limits(direction, guide))
        for direction, peak in peaks.items()
    }
    return {"vertical": peaks["vertical"], "lateral": peaks["lateral"], "comfort": words}
