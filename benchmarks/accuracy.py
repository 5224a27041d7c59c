"""What grading and leaps cost in accuracy, against even cells of 0.25 m."""

from typing import Any

from benchmarks.jobs import Tables, stadium, written
from benchmarks.processes import Row, run, scratch


def way(outline: list[list[float]], exit: list[list[float]], size: int, rate: float) -> Tables:
    """People enter across the outline's last side."""
    deck = {"outline": outline, "entrance": [outline[0], outline[-1]], "exit": exit}
    return {"deck": deck, "crowd": {"size": size, "arrivals": rate}}


def walled(boxes: list[list[float]], length: float, width: float, size: int) -> Tables:
    """A crowd that is all there at once passes obstacles, each from (x, y) to (x, y)."""
    deck = {
        "outline": [[0, 0], [length, 0], [length, width], [0, width]],
        "obstacles": [[[a, b], [c, b], [c, d], [a, d]] for a, b, c, d in boxes],
        "entrance": [[0, 0], [0, width]],
        "exit": [[length, 0], [length, width]],
    }
    return {"deck": deck, "crowd": {"size": size}}


def gated(place: float, length: float) -> Tables:
    """A deck 6 m wide with a gate of 2 m at `place`."""
    side = [[0, 0], [place, 0], [place, 2], [place + 1, 2], [place + 1, 0], [length, 0]]
    return way(side + [[x, 6 - y] for x, y in side[::-1]], [[length, 0], [length, 6]], 1200, 6)


def cases() -> dict[str, Tables | None]:
    """By name. The first two are the real jobs."""
    corner = [[0, 0], [40, 0], [40, 30], [35, 30], [35, 5], [0, 5]]
    hairpin = [[0, 0], [34, 0], [34, 8.5], [0, 8.5], [0, 4.5], [30, 4.5], [30, 4], [0, 4]]
    both = {"size": 600, "arrivals": 3}
    return {
        "stadium": None,
        "station": None,
        "kiosk": {"deck": stadium(scratch())["deck"], "crowd": {"size": 2500, "arrivals": 12}},
        "gate": gated(40, 70),
        "near gate": gated(20, 40),
        "door": walled([[25, 0, 25.3, 3], [25, 9, 25.3, 12]], 40, 12, 5000),
        "chicane": walled([[14, 0, 14.2, 5], [18, 3, 18.2, 8]], 30, 8, 1500),
        "planters": walled([[20, y, 20.9, y + 0.9] for y in (0, 3.55, 7.1)], 30, 8, 4000),
        "curve": {
            "deck": {"shape": "curved", "length": 40, "width": 6, "turn_angle": 270},
            "crowd": {"size": 3000},
        },
        "corner": way(corner, corner[2:4], 1500, 8),
        "hairpin": way(hairpin, hairpin[3:5], 800, 4),
        "two-way": {"deck": {"length": 80, "width": 5}, "crowd": both, "counterflow": both},
    }


def measure() -> list[Row]:
    """The fine run takes every step, except in the station's day."""
    rows = []
    for name, tables in cases().items():
        job, skip = written(scratch(), name, tables), "steady" if name == "station" else "nothing"
        usual, fine = run(job), run(job, "numerics.cell_size=0.25", f"numerics.skip={skip}")
        shares = [
            usual["service_shares"][band] - own for band, own in fine["service_shares"].items()
        ]
        sizes = f"{usual['cells']:,} cells against {fine['cells']:,}"
        rows += [
            (f"{name}, {sizes}: event time, %", _off(usual, fine, "event_time"), "within 1"),
            (f"{name}: peak density, %", _off(usual, fine, "peak_density"), "within 10"),
            (f"{name}: share of a level, points", 100 * max(map(abs, shares)), "within 3"),
        ]
    return rows


def _off(usual: dict[str, Any], fine: dict[str, Any], figure: str) -> float:
    return 100 * (usual[figure] / fine[figure] - 1)
