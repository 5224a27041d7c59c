"""The layouts of the RiMEA and IMO cases with stairs, several doors or a choice."""

import math
from collections.abc import Sequence

import shapely

from validation.scenarios import DEPTH, Points, Tables, box, passage, scenario
from validation.stairs import UP, gauged, slope

PITCH = math.radians(32)
# By name: the door's left post, and the wall that it is in, m.
FOUR_DOORS = {"sw": (4, 0), "se": (25, 0), "nw": (4, 20), "ne": (25, 20)}
TWO_DOORS = {name: FOUR_DOORS[name] for name in ("sw", "se")}
NEAR_AND_FAR = {"near": (21, 20), "far": (26, 20)}


def flight(way: str, speed: float) -> Tables:
    """RiMEA 2 and 3: people walk far apart over a stair, 10 m long, at `speed` along its slope."""
    length, in_plan = 10 * math.cos(PITCH), speed * math.cos(PITCH)
    stair = box(2, 2 + length, -1, 1)
    return scenario(
        {"length": length + 4, "width": 2},
        zones=slope(way, stair, **{f"speed_{way}": in_plan}),
        crowd={"size": 5, "arrivals": 0.1},
        areas={"stair": stair},
    )


def room(doors: dict[str, tuple[float, float]], within: Points, people: float = 1000) -> Tables:
    """RiMEA 9 and 11: people choose among the 1 m doors of a room, 30 m by 20 m."""
    floor, ends = [box(0, 30, 0, 20)], {}
    for name, (x, y) in doors.items():
        outside = y + (DEPTH if y else -DEPTH)
        floor.append(box(x, x + 1, y, outside))
        ends[name] = [[x, outside], [x + 1, outside]]
    streams = {"all": {"within": within, "to": list(doors), "size": people}}
    return scenario(_joined(floor), ends=ends, streams=streams)


def cabins() -> Tables:
    """RiMEA 10: twelve cabins, 3 m by 4 m, on a corridor 1.2 m wide with an exit at each end.

    The four western pairs go east and the two eastern pairs west, so most pass a nearer exit.
    """
    floor, streams = [box(0, 18, -0.6, 0.6)], {}
    for number in range(12):
        x, side = 3 * (number // 2), (-1) ** number
        cabin = box(x + 0.1, x + 2.9, 0.8 * side, 4.8 * side)
        floor += [cabin, box(x + 1.05, x + 1.95, 0.6 * side, 0.8 * side)]
        to, people = "main" if number < 8 else "second", 1 if number == 0 else 2
        streams[f"cabin{number + 1}"] = {"within": cabin, "to": to, "size": people}
    return scenario(
        _joined(floor),
        ends={"second": [[0, -0.6], [0, 0.6]], "main": [[18, -0.6], [18, 0.6]]},
        streams=streams,
    )


def room_and_stair(way: str) -> Tables:
    """RiMEA 13: 100 people leave a 10 m square room by a way 2 m wide, with 5 m of stair."""
    return _emptied(
        [(10, 10), (9, 2)],
        100,
        zones=slope(way, box(12, 17, -1, 1)),
        **gauged(box(13, 16, -1, 1)),
    )


def corridor_and_stair() -> Tables:
    """IMO 11: 150 people leave a room, 8 m by 6 m, by a corridor, 12 m by 2 m, and a stair up."""
    places = {"door": 6, "corridor": 12, "foot": 18}
    return _emptied(
        [(8, 6), (19, 2)],
        150,
        zones=slope(UP, box(20, 25, -1, 1)),
        areas={name: box(x, x + 2, -1, 1) for name, x in places.items()},
    )


def wide_way(length: float | None) -> Tables:
    """RiMEA 15: 500 people on the first 10 m of a way 20 m wide.

    Without a `length` it turns a corner: 44 m along the inner wall, and 75.4 m at 20 m from it.
    """
    if length:
        floor, end = [box(0, length, 0, 20)], [[length, 0], [length, 20]]
    else:
        floor, end = [box(0, 42, 0, 20), box(22, 42, 20, 42)], [[22, 42], [42, 42]]
    streams = {"all": {"within": box(0, 10, 0, 20), "to": "out", "size": 500}}
    return scenario(_joined(floor), ends={"out": end}, streams=streams)


def _emptied(pieces: Sequence[tuple[float, float]], people: float, **tables: Tables) -> Tables:
    """People stand in the first of a row of rectangles (length, width), and leave by the last."""
    deck, (length, width) = passage(*pieces), pieces[0]
    stream = {"within": box(0, length, -width / 2, width / 2), "to": "out", "size": people}
    return scenario(
        {"outline": deck["outline"]},
        ends={"out": deck["exit"]},
        streams={"all": stream},
        **tables,
    )


def _joined(floor: list[Points]) -> dict[str, Points]:
    whole = shapely.union_all([shapely.Polygon(piece) for piece in floor], grid_size=1e-3)
    return {"outline": shapely.get_coordinates(whole).tolist()}
