"""The IMO and RiMEA verification cases that suit a continuum model."""

import math
from itertools import pairwise

from footbridge.studies.workers.jobs import JobResult
from validation.page import Page, marked
from validation.scenarios import DEPTH, Tables, passage, scenario
from validation.simulated import flow, mean_crossing_time, simulate

COUNTERFLOWS = (0, 10, 50, 100)  # people
SLOWEST = 3.5  # the time against 100 people, over that against none
SHORTEST_WAY_ROUND = 20.0  # m, along the corner's inner wall


def corridor_time() -> float:
    """Seconds that people take on average for 40 m at 1 m/s, walking 5 m apart."""
    tables = scenario({"length": 40, "width": 2}, crowd={"size": 20, "speed": 1.0, "arrivals": 0.2})
    return mean_crossing_time(simulate(tables))


def corner() -> JobResult:
    """Twenty people turn left at 1 m/s. Anyone who cut through a wall would miss the line."""
    deck = {
        "outline": [[0, 0], [12, 0], [12, 12], [10, 12], [10, 2], [0, 2]],
        "entrance": [[0, 0], [0, 2]],
        "exit": [[10, 12], [12, 12]],
    }
    lines = {"corner": [[10, 2], [12, 0]]}
    return simulate(scenario(deck, crowd={"size": 20, "speed": 1.0}, lines=lines))


def between_rooms(oncoming: int) -> Tables:
    """100 people and `oncoming` others swap 10 m square rooms, by a 10 m by 2 m corridor."""
    crowds = {"crowd": {"size": 100}, "counterflow": {"size": oncoming}}
    return scenario(passage((10, 10), (10, 2), (10, 10)), **crowds)


def head_on(oncoming: int) -> Tables:
    """The same crowds in the corridor alone."""
    return between_rooms(oncoming) | {"deck": {"length": 10, "width": 2}}


def door_flow(capacities: str) -> float:
    """People/s at which 100 people leave a room, 8 m by 5 m, by a door of 1 m."""
    crowd = {"size": 0, "initial_density": 100 / (40 + DEPTH)}
    tables = scenario(passage((8, 5), (DEPTH, 1)), crowd=crowd)
    return flow(simulate(tables, {"behaviour.capacities": capacities}))


def main_crowd_time(answer: JobResult) -> float | None:
    """When the last of the main crowd left; None if they never did."""
    summary = answer.summary
    return (summary["directions"]["crowd"] if summary["directions"] else summary)["event_time"]


def hall(doors: int, people: int = 1000) -> Tables:
    """People leave a 30 m by 20 m room by 2 or 4 doors of 1 m in its long walls.

    A deck needs an entrance: the short walls are, but nobody comes in by them.
    """
    outline, exits = [], []
    for wall, (y, out, way) in enumerate([(-10, -10 - DEPTH, 1), (10, 10 + DEPTH, -1)]):
        outline.append([-15 * way, y])
        for middle in (-7.5, 7.5) if 2 * wall < doors else ():
            first, last = (middle - 0.5) * way, (middle + 0.5) * way
            outline += [[first, y], [first, out], [last, out], [last, y]]
            exits.append([[first, out], [last, out]])
        outline.append([15 * way, y])
    entrances = [[[x, -10], [x, 10]] for x in (-15, 15)]
    deck = {"outline": outline, "entrance": entrances, "exit": exits}
    crowd = {"size": 0, "initial_density": people / (600 + doors * DEPTH)}
    return scenario(deck, crowd=crowd)


def two_bottlenecks() -> tuple[float, float]:
    """150 people pass two equal corridors, 1 m by 5 m, each after a 10 m square room.

    Returns the highest mean density in the 2 m square before each, people/m².
    """
    areas = {
        name: [[x - 2, -1], [x, -1], [x, 1], [x - 2, 1]]
        for name, x in (("first", 10), ("second", 25))
    }
    deck = passage((10, 10), (5, 1), (10, 10), (5, 1))
    columns = simulate(scenario(deck, crowd={"size": 150}, areas=areas)).columns
    return float(columns["area:first"].max() / 4), float(columns["area:second"].max() / 4)


def verification(page: Page) -> None:
    """The table."""
    turn, (first, second) = corner(), two_bottlenecks()
    counted, lasted = turn.columns["line:corner"][-1], mean_crossing_time(turn)
    two, four = (simulate(hall(doors)).summary["event_time"] for doors in (2, 4))
    rows = [
        ["Corridor", "40 s", f"{corridor_time():.1f} s"],
        [
            "Corner",
            f"All 20 go round it, in over {SHORTEST_WAY_ROUND:.0f} s",
            f"{counted:.1f} do, in {lasted:.1f} s on average",
        ],
    ]
    design, measured = door_flow("design"), door_flow("measured")
    rows += [
        [
            *('Door, `capacities = "design"`', "At most 1.33 people/s"),
            marked(f"{design:.2f}", design <= 1.33) + f"; {measured:.2f} by default",
        ],
        ["Doors", "Four take half as long as two", f"{four:.0f} s, {two:.0f} s: {four / two:.2f}"],
        ["Two bottlenecks", "Only the first jams", f"{first:.1f} and {second:.1f} people/m²"],
    ]
    page.table("verification", ["Case", "Expected", "Simulated"], rows)


def counterflow(page: Page) -> None:
    """The main crowd's time on each mesh. It must clear, and rise with the people it meets."""
    rows = []
    meetings = [
        ("Between rooms", between_rooms, {}),
        ("The same, linear scheme", between_rooms, {"scheme": "linear"}),
        ("Cells of 0.5 m", between_rooms, {"cell_size": 0.5}),
        ("Cells of 0.5 m, linear scheme", between_rooms, {"cell_size": 0.5, "scheme": "linear"}),
        ("The corridor alone", head_on, {}),
        ("The same, cells of 0.125 m", head_on, {"cell_size": 0.125}),
        ("The same, unstructured mesh", head_on, {"mesh": "unstructured"}),
    ]
    for name, meeting, numerics in meetings:
        answers = (simulate(meeting(people) | {"numerics": numerics}) for people in COUNTERFLOWS)
        times = [main_crowd_time(answer) or math.inf for answer in answers]
        ratio, rising = times[-1] / times[0], all(a < b for a, b in pairwise(times))
        verdict = marked(f"{ratio:.2f}", rising and ratio <= SLOWEST)
        rows.append([name, *(f"{time:.0f} s" for time in times), verdict])
    heading = ["Against", *(f"{people} people" for people in COUNTERFLOWS), "Last over first"]
    page.table("counterflow", heading, rows)
