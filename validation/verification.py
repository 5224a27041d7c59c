"""The IMO and RiMEA verification cases that suit a continuum model."""

from functools import partial

from footbridge.studies.workers.jobs import JobResult
from validation.page import Page
from validation.scenarios import DEPTH, passage, scenario
from validation.simulated import mean_crossing_time, simulate

COARSE = {"cell_size": 0.5}  # for the large rooms
COUNTERFLOWS = (0, 10, 50, 100)  # people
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


def between_rooms(oncoming: int) -> JobResult:
    """100 people and `oncoming` others swap 10 m square rooms, by a 10 m by 2 m corridor."""
    crowds = {"crowd": {"size": 100}, "counterflow": {"size": oncoming}}
    return simulate(scenario(passage((10, 10), (10, 2), (10, 10)), numerics=COARSE, **crowds))


def head_on(oncoming: int, mesh: str = "aligned") -> JobResult:
    """The same crowds in the corridor alone, let in by the default entrances."""
    crowds = {"crowd": {"size": 100}, "counterflow": {"size": oncoming}}
    deck = {"length": 10, "width": 2}
    return simulate(scenario(deck, entrance={}, numerics={"mesh": mesh}, **crowds))


def main_crowd_time(answer: JobResult) -> float | None:
    """When the last of the main crowd left; None if they never did."""
    summary = answer.summary
    return (summary["directions"]["crowd"] if summary["directions"] else summary)["event_time"]


def evacuation(doors: int, people: int = 1000) -> JobResult:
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
    return simulate(scenario(deck, crowd=crowd, numerics=COARSE))


def two_bottlenecks() -> tuple[float, float]:
    """150 people pass two equal corridors, 1 m by 5 m, each after a 10 m square room.

    Returns the highest mean density in the 2 m square before each, people/m².
    """
    areas = {
        name: [[x - 2, -1], [x, -1], [x, 1], [x - 2, 1]]
        for name, x in (("first", 10), ("second", 25))
    }
    deck = passage((10, 10), (5, 1), (10, 10), (5, 1))
    columns = simulate(scenario(deck, crowd={"size": 150}, areas=areas, numerics=COARSE)).columns
    return float(columns["area:first"].max() / 4), float(columns["area:second"].max() / 4)


def verification(page: Page) -> None:
    """The table."""
    turn, (first, second) = corner(), two_bottlenecks()
    counted, lasted = turn.columns["line:corner"][-1], mean_crossing_time(turn)
    two, four = (evacuation(doors).summary["event_time"] for doors in (2, 4))
    rows = [
        ["Corridor", "40 s", f"{corridor_time():.1f} s"],
        [
            "Corner",
            f"All 20 go round it, in over {SHORTEST_WAY_ROUND:.0f} s",
            f"{counted:.1f} do, in {lasted:.1f} s on average",
        ],
    ]
    meetings = {
        "Counterflow between rooms": between_rooms,
        "Its corridor alone": head_on,
        "The same, unstructured mesh": partial(head_on, mesh="unstructured"),
    }
    for name, meeting in meetings.items():
        times = [main_crowd_time(meeting(people)) for people in COUNTERFLOWS]
        found = ", ".join(f"{time:.0f} s" if time else "**gridlock**" for time in times)
        rows.append([name, f"Longer against {', '.join(map(str, COUNTERFLOWS))} people", found])
    rows += [
        ["Doors", "Four take half as long as two", f"{four:.0f} s, {two:.0f} s: {four / two:.2f}"],
        ["Two bottlenecks", "Only the first jams", f"{first:.1f} and {second:.1f} people/m²"],
    ]
    page.table("verification", ["Case", "Expected", "Simulated"], rows)
