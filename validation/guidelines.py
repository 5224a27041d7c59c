"""The RiMEA and IMO cases with stairs, several doors or a choice: what each expects and gives."""

from typing import NamedTuple

import numpy as np

from validation import evacuations
from validation.evacuations import FOUR_DOORS, NEAR_AND_FAR, TWO_DOORS
from validation.page import Page, marked
from validation.scenarios import box
from validation.simulated import Changes, means_at, simulate, window
from validation.stairs import DOWN, UP, band

SPEEDS = {UP: 0.5, DOWN: 0.8}  # m/s along the slope; neither is the model's own
PACKED = 4.0  # people/m² at the start of RiMEA 11
JAM = 2.15  # people/m²: Fruin's level F on a walkway


class Row(NamedTuple):
    """One line of the table."""

    case: str
    expected: str
    simulated: str
    met: bool


def set_speed(changes: Changes | None = None) -> list[Row]:
    """RiMEA 2 and 3: the mean time on the stair."""
    rows = []
    for number, (way, speed) in enumerate(SPEEDS.items(), start=2):
        answer = simulate(evacuations.flight(way, speed), changes)
        person_seconds = np.trapezoid(answer.columns["area:stair"], answer.columns["time"])
        time, expected = person_seconds / answer.summary["people"], 10 / speed
        rows.append(
            Row(
                *(f"RiMEA {number}", f"{expected:.1f} s {way}, within 3%", f"{time:.1f} s"),
                abs(time / expected - 1) < 0.03,
            )
        )
    return rows


def shut_doors(changes: Changes | None = None, people: float = 1000) -> list[Row]:
    """RiMEA 9."""
    rooms = (
        evacuations.room(doors, box(0, 30, 0, 20), people) for doors in (FOUR_DOORS, TWO_DOORS)
    )
    four, two = (simulate(room, changes).summary["event_time"] for room in rooms)
    found = f"{four:.0f} s, {two:.0f} s: {two / four:.2f} times"
    expected = "Two doors take 1.8 to 2.2 times as long as four"
    return [Row("RiMEA 9", expected, found, 1.8 <= two / four <= 2.2)]


def assigned_exits(changes: Changes | None = None) -> list[Row]:
    """RiMEA 10. The run ends with up to half a person still on the way."""
    ends = simulate(evacuations.cabins(), changes).summary["ends"]
    main, second = ends["main"]["left"], ends["second"]["left"]
    met = abs(main - 15) <= 0.5 and abs(second - 8) <= 0.5
    return [
        Row("RiMEA 10", "15 and 8 leave by their own exits", f"{main:.1f} and {second:.1f}", met)
    ]


def nearer_door(changes: Changes | None = None, people: float = 1000) -> list[Row]:
    """RiMEA 11."""
    room = evacuations.room(NEAR_AND_FAR, box(0, people / PACKED / 20, 0, 20), people)
    summary = simulate(room, changes).summary
    near, far = (summary["ends"][door]["left"] for door in NEAR_AND_FAR)
    found = f"{near:.0f} and {far:.0f}, in {summary['event_time']:.0f} s"
    expected = "Most take the near door, and over a tenth the far one"
    return [Row("RiMEA 11", expected, found, near > far > people / 10)]


def crowded_stair(changes: Changes | None = None) -> list[Row]:
    """RiMEA 13. Beyond the densities that were measured, the nearest one's band is used."""
    rows, speeds = [], {}
    for way in (UP, DOWN):
        answer = simulate(evacuations.room_and_stair(way), changes)
        means = means_at(answer, "middle", 2, window(answer, "line:middle"))
        (least, most), speeds[way] = band(way, means.density), means.speed
        rows.append(
            Row(
                *(f"RiMEA 13, {way}", f"{least:.2f} to {most:.2f} m/s"),
                f"{means.speed:.2f} m/s at {means.density:.2f} people/m²",
                least <= means.speed <= most,
            )
        )
    ratio = speeds[DOWN] / speeds[UP]
    return [*rows, Row("RiMEA 13", "Down is faster", f"{ratio:.2f} times as fast", ratio > 1)]


def wide_corner(changes: Changes | None = None) -> list[Row]:
    """RiMEA 15."""
    answers = (simulate(evacuations.wide_way(length), changes) for length in (44, None, 75.4))
    short, corner, long = (answer.summary["event_time"] for answer in answers)
    found = f"{short:.0f} s, {corner:.0f} s, {long:.0f} s"
    return [
        Row(
            "RiMEA 15", "44 m, the corner and 75.4 m take ever longer", found, short < corner < long
        )
    ]


def jams(changes: Changes | None = None) -> list[Row]:
    """IMO 11: the density in 2 m squares before the door, amid the corridor and at the stair."""
    columns = simulate(evacuations.corridor_and_stair(), changes).columns
    door, corridor, foot = (columns[f"area:{name}"] / 4 for name in ("door", "corridor", "foot"))
    both = np.argmax(np.minimum(door, foot) > JAM)
    then = f"{door[both]:.1f}, {corridor[both]:.1f} and {foot[both]:.1f} people/m²"
    return [
        Row(
            *("IMO 11", "Jams at the door and the stair, with none between"),
            f"{then} after {columns['time'][both]:.0f} s",
            min(door[both], foot[both]) > JAM > corridor[both],
        ),
        Row(
            *("IMO 11", "The corridor stays free throughout"),
            *(f"Up to {corridor.max():.1f} people/m²", corridor.max() < JAM),
        ),
    ]


def guidelines(page: Page) -> None:
    """The table."""
    cases = (set_speed, shut_doors, assigned_exits, nearer_door, crowded_stair, wide_corner, jams)
    rows = [[r.case, r.expected, marked(r.simulated, r.met)] for case in cases for r in case()]
    page.table("guidelines", ["Case", "Expected", "Simulated"], rows)
