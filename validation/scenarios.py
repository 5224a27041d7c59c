"""Each kind of experiment as a scenario."""

from typing import Any

from validation.measured import NARROW, TWO_WAY, Run

type Tables = dict[str, dict[str, Any]]
type Points = list[list[float]]

LENGTH = 8.0  # m, of a corridor
DEPTH = 0.1  # m, of a wall whose depth is not known; gaps.py tries others
FULL_FEED = 1.65  # people/(m·s): what corridors carried when neither end was narrowed
# People/(m·s) that entrance gaps passed while the way beyond was free: two-way, and before a turn.
GAP_FEED, TURN_FEED = 2.2, 2.3
ROOM_LENGTH, ROOM_WIDTH = 5.0, 6.0  # m, before a bottleneck
PEOPLE_PER_METRE = 120  # of a bottleneck's width: about a minute's flow
HALL_LENGTH, HALL_WIDTH = 9.0, 20.0  # m, before a wide gap


def scenario(deck: dict[str, Any], **tables: dict[str, Any]) -> Tables:
    """The one key that all cases share."""
    return {"deck": deck, "behaviour": {"speed_law": "juelich"}, **tables}


def box(x0: float, x1: float, y0: float, y1: float) -> Points:
    """A rectangle's corners."""
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def passage(*pieces: tuple[float, float]) -> dict[str, Any]:
    """A deck of rectangles (length, width) in a row along x, open at both ends."""
    left, x = [], 0.0
    for length, width in pieces:
        left += [[x, width / 2], [x + length, width / 2]]
        x += length
    right = [[x, -y] for x, y in left]
    outline = list(map(list, dict.fromkeys(map(tuple, right + left[::-1]))))
    return {"outline": outline, "entrance": [right[0], left[0]], "exit": [right[-1], left[-1]]}


def corridor(run: Run, seconds: float | None = None, depth: float = DEPTH) -> Tables:
    """A corridor fed the measured flow, by the run's own people or for `seconds`.

    Before a narrow exit the measured flow is the gap's, so there the corridor is fed in full.
    """
    deck: dict[str, Any] = {"length": LENGTH, "width": run.width}
    inflow = run.flow * run.width
    if run.kind == NARROW:
        deck, inflow = passage((LENGTH, run.width), (depth, run.exit_gap)), FULL_FEED * run.width
    people = inflow * seconds if seconds else run.people
    shares = {"crowd": run.main_share}
    if run.kind == TWO_WAY:
        shares["counterflow"] = 1 - run.main_share
    crowds = {name: {"size": s * people, "arrivals": s * inflow} for name, s in shares.items()}
    return scenario(deck, **crowds)


def fed_by_gaps(run: Run) -> Tables:
    """A two-way corridor, fed whatever its entrance gaps let through."""
    tables = corridor(run)
    for name, gap in zip(("crowd", "counterflow"), run.entrance_gaps, strict=True):
        tables[name]["arrivals"] = GAP_FEED * gap
    return tables


def bottleneck(gap: float, depth: float = DEPTH) -> Tables:
    """A waiting crowd before a gap in a wall."""
    deck = passage((ROOM_LENGTH, ROOM_WIDTH), (depth, gap))
    return scenario(deck, crowd={"size": PEOPLE_PER_METRE * gap})


def wide_gap(gap: float, people: float, length: float = HALL_LENGTH) -> Tables:
    """A waiting crowd crosses a hall to a gap in a wall 1 m deep."""
    front = box(length - 2.1, length - 0.1, -1.4, 1.4)
    deck = passage((length, HALL_WIDTH), (1.0, gap))
    return scenario(deck, crowd={"size": people}, areas={"front": front})


def gate(room: float, people: float) -> Tables:
    """A waiting crowd passes along a corridor `room` m wide to a gate, 0.5 m by 0.95 m."""
    front = box(4.35, 6.35, 0.05 - room / 2, room / 2 - 0.05)
    deck = passage((7.0, room), (0.95, 0.5))
    return scenario(deck, crowd={"size": people}, areas={"front": front})


def corner(people: float, arrivals: float) -> Tables:
    """A right angle in a corridor 3 m wide. Lines run from the inner wall to the outer."""
    deck = {
        "outline": [[4, 0], [0, 0], [0, 4], [-3, 4], [-3, -3], [4, -3]],
        "entrance": [[4, 0], [4, -3]],
        "exit": [[-3, 4], [0, 4]],
    }
    return scenario(
        deck,
        crowd={"size": people, "arrivals": arrivals},
        lines={"before": [[1.5, 0], [1.5, -3]], "after": [[0, 1.5], [-3, 1.5]]},
        areas={"before": box(0.5, 2.5, -3, 0), "after": box(-3, 0, 0.5, 2.5)},
    )


def junction(people: float, arrivals: dict[str, float]) -> Tables:
    """Two arms merge into a stem; all three are 2.4 m wide. `people` come by each arm."""
    west, east = [[-6.4, 0], [-6.4, -2.4]], [[4, -2.4], [4, 0]]
    return scenario(
        {"outline": [*west, *east, [0, 0], [0, 4], [-2.4, 4], [-2.4, 0]]},
        ends={"left": west, "right": east, "stem": [[-2.4, 4], [0, 4]]},
        streams={
            arm: {"from": arm, "to": "stem", "size": people, "arrivals": rate}
            for arm, rate in arrivals.items()
        },
        lines={
            "left": [[-3.5, -2.4], [-3.5, 0]],
            "right": [[2, -2.4], [2, 0]],
            "stem": [[-2.4, 2], [0, 2]],
        },
        areas={
            "left": box(-4.5, -2.5, -2.4, 0),
            "right": box(1, 3, -2.4, 0),
            "stem": box(-2.4, 0, 1, 3),
        },
    )
