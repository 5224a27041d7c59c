"""Each kind of experiment as a scenario."""

from typing import Any

from validation.measured import NARROW, TWO_WAY, Run

type Tables = dict[str, dict[str, Any]]

LENGTH = 8.0  # m, of a corridor
DEPTH = 0.1  # m, of the wall around a gap; not known, so chosen to suit the narrow exits
FULL_FEED = 1.65  # people/(m·s): what corridors carried when neither end was narrowed
GAP_FEED = 1.9  # people/(m·s): what Jülich's bottlenecks carried
ROOM_LENGTH, ROOM_WIDTH = 5.0, 6.0  # m, before a bottleneck
PEOPLE_PER_METRE = 120  # of a bottleneck's width: about a minute's flow


def scenario(deck: dict[str, Any], **tables: dict[str, Any]) -> Tables:
    """The keys that all cases share. The default entrance would admit too few for some."""
    shared = {"behaviour": {"speed_law": "juelich"}, "entrance": {"capacity_density": 3.0}}
    return {"deck": deck, **shared, **tables}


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


def bottleneck(gap: float, depth: float = DEPTH) -> Tables:
    """A waiting crowd before a gap in a wall."""
    deck = passage((ROOM_LENGTH, ROOM_WIDTH), (depth, gap))
    return scenario(deck, crowd={"size": PEOPLE_PER_METRE * gap})


def fed_by_gaps(run: Run) -> Tables:
    """A two-way corridor, fed whatever its entrance gaps let through."""
    tables = corridor(run) | {"entrance": {}}
    for name, gap in zip(("crowd", "counterflow"), run.entrance_gaps, strict=True):
        tables[name]["arrivals"] = GAP_FEED * gap
    return tables
