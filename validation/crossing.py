"""Two streams that cross at an angle."""

import math
from functools import partial
from itertools import pairwise

import numpy as np
import shapely
from shapely.affinity import rotate

from validation.page import Page, marked
from validation.scenarios import Tables, box, scenario
from validation.simulated import Changes, flow, simulate, stepped

ANGLES = (0, 45, 90, 135, 180)  # degrees between the two headings
WIDTH, ARM = 3.0, 8.0  # m: of a corridor, and from the crossing's middle to each end
PEOPLE = 200  # in each stream
MIXED = 1.0  # people/m² of each stream, in an even mixture


def crossroads(angle: float, width: float = WIDTH, arm: float = ARM) -> Tables:
    """Two corridors, each with a waiting crowd. At 0° and 180° they are one and the same."""
    corridor = shapely.box(-arm, -width / 2, arm, width / 2)
    marks = [shapely.LineString([(x, -width / 2), (x, width / 2)]) for x in (-arm, arm)]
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


def mixed_flow(angle: float, changes: Changes | None = None) -> float:
    """Σ ρ |w|, people/(m·s), amid an even mixture of both streams where two 12 m ways cross."""
    tables = crossroads(angle, width=12, arm=18)
    for stream in tables["streams"].values():
        del stream["from"]
        stream |= {"within": box(-5, 5, -5, 5), "size": 100 * MIXED}
    event, _ = stepped(
        tables, {"numerics.cell_size": 0.5, "numerics.max_time": 1} | (changes or {})
    )
    cells, axes = event.domain.subdomain.cells, event.domain.facts.axes
    middle = np.linalg.norm(axes.to_plan(cells.centre), axis=1) < 1.5
    traffic = {cohort.traffic for stream in event.streams for cohort in stream.cohorts}
    carried = sum(each.mass * np.linalg.norm(each.transport.velocity, axis=1) for each in traffic)
    return float(carried[middle].sum() / cells.area[middle].sum())


def crossing(page: Page) -> None:
    """The table. A figure that is not below the one at the angle before is a miss."""
    rows = []
    for name, measure in (
        ("An even mixture, people/(m·s)", mixed_flow),
        ("The same, `funnel_gain = 0`", partial(mixed_flow, changes={"behaviour.funnel_gain": 0})),
        ("Two full corridors, people/s", total_flow),
    ):
        steps = pairwise([math.inf, *map(measure, ANGLES)])
        rows.append([name, *(marked(f"{now:.2f}", now < before) for before, now in steps)])
    rows.append(["Their waist, m", *(f"{waist(angle):.2f}" for angle in ANGLES)])
    page.table("crossing", ["Angle", *(f"{angle}°" for angle in ANGLES)], rows)
