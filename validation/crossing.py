"""Two streams that cross at an angle."""

import math
from itertools import pairwise

import shapely
from shapely.affinity import rotate

from validation.page import Page, marked
from validation.scenarios import Tables, scenario
from validation.simulated import Changes, flow, simulate

ANGLES = (0, 45, 90, 135, 180)  # degrees between the two headings
WIDTH, ARM = 3.0, 8.0  # m: of a corridor, and from the crossing's middle to each end
PEOPLE = 200  # in each stream


def crossroads(angle: float) -> Tables:
    """Two corridors, each with a waiting crowd. At 0° and 180° they are one and the same."""
    corridor = shapely.box(-ARM, -WIDTH / 2, ARM, WIDTH / 2)
    marks = [shapely.LineString([(x, -WIDTH / 2), (x, WIDTH / 2)]) for x in (-ARM, ARM)]
    ends, second = {"west": marks[0], "east": marks[1]}, ["west", "east"]
    if angle == 180:
        second.reverse()
    elif angle:
        second = ["start", "finish"]
        ends |= {n: rotate(mark, angle, (0, 0)) for n, mark in zip(second, marks, strict=True)}
        corridor |= rotate(corridor, angle, (0, 0))
    return scenario(
        {"outline": shapely.get_coordinates(corridor).tolist()},
        ends={name: shapely.get_coordinates(mark).tolist() for name, mark in ends.items()},
        streams={
            name: {"from": origin, "to": destination, "size": PEOPLE}
            for name, (origin, destination) in {"first": ["west", "east"], "second": second}.items()
        },
    )


def waist(angle: float) -> float:
    """The shortest line that both streams must cross, between opposite inner corners, m."""
    return WIDTH / math.cos(math.radians(min(angle, 180 - angle)) / 2)


def total_flow(angle: float, changes: Changes | None = None) -> float:
    """People/s of both streams."""
    return flow(simulate(crossroads(angle), changes))


def crossing(page: Page) -> None:
    """The table. A figure that is not below the one at the angle before is a miss."""
    totals = [total_flow(angle) for angle in ANGLES]
    specific = [total / waist(angle) for angle, total in zip(ANGLES, totals, strict=True)]
    rows = [["Waist, m", *(f"{waist(angle):.2f}" for angle in ANGLES)]]
    for name, flows in (("Both streams, people/s", totals), ("Per metre of waist", specific)):
        steps = pairwise([math.inf, *flows])
        rows.append([name, *(marked(f"{now:.2f}", now < before) for before, now in steps)])
    page.table("crossing", ["Angle", *(f"{angle}°" for angle in ANGLES)], rows)
