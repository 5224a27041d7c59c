"""Settles which ends a deck has, and numbers them."""

from collections.abc import Mapping

from shapely import LineString

from footbridge.decks.ends import OWN
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext
from footbridge.plans.ends.marks import Marks, asking, find_ends, marked_runs, unmarked_ends
from footbridge.plans.ends.snapping import TO_CORNER
from footbridge.plans.geometry.boundary import SAME, Boundary, Stretch

type EndMarks = dict[str, Marks]  # by name; "entrance" and "exit" may have none yet
type Natural = tuple[LineString, LineString] | None


def wanted_marks(
    marks: EndMarks, offered: Mapping[str, LineString], context: PlanContext
) -> EndMarks:
    """The marks of the ends that the deck is to have, in order: given, or else `offered`."""
    wanted = context.ends
    wanted.require_known(offered)
    own = {name: marks.get(name, []) for name in OWN}
    if not wanted.keys and len(offered) > 2 and not any(own.values()):
        return {name: [line] for name, line in offered.items()}
    for name in wanted.named:
        if name in wanted.marks and not marks.get(name):
            raise InputError("nothing is drawn there. Give [[x, y], [x, y]].", wanted.key_of(name))
    named = {name: marks.get(name) or [offered[name]] for name in wanted.named}
    if wanted.has_own:
        return own | named
    if idle := [wanted.key_of(name) for name in OWN if getattr(context.keys, name)]:
        context.note(f"No stream names the entrance or the exit, so {idle[0]} is not used.")
    return named


def numbered_ends(
    boundaries: list[Boundary], marks: EndMarks, context: PlanContext, natural: Natural = None
) -> tuple[list[list[Stretch]], dict[str, int]]:
    """The openings of each end, and its number by name. Ends that coincide share a number."""
    named = {n: marked_runs(marks[n], n, boundaries, context) for n in marks if n not in OWN}
    ends: list[list[Stretch]] = []
    numbers: dict[str, int] = {}
    for name, runs in (_own(boundaries, marks, named, context, natural) | named).items():
        met = [other for other, number in numbers.items() if _overlap(runs, ends[number])]
        if met and not coincide(runs, ends[numbers[met[0]]]):
            raise asking(
                f"this end, {context.stretch(runs[0].line)}, overlaps a part of the end "
                f"{met[0]!r}, {context.stretch(ends[numbers[met[0]]][0].line)}. Move one, or give "
                "both the same place.",
                name,
                boundaries,
                context,
            )
        numbers[name] = numbers[met[0]] if met else len(ends)
        if not met:
            ends.append(runs)
    return ends, numbers


def coincide(runs: list[Stretch], others: list[Stretch]) -> bool:
    """Whether two ends have the same openings, to within what snapping would mend."""
    return len(runs) == len(others) and all(
        any(run.shared(other) > max(run.length, other.length) - TO_CORNER for other in others)
        for run in runs
    )


def _overlap(runs: list[Stretch], others: list[Stretch]) -> bool:
    return any(run.shared(other) > SAME for run in runs for other in others)


def _own(
    boundaries: list[Boundary],
    marks: EndMarks,
    named: dict[str, list[Stretch]],
    context: PlanContext,
    natural: Natural,
) -> dict[str, list[Stretch]]:
    """The entrance and the exit. Beside named ends, one that nobody needs is not asked for."""
    if not (own := [name for name in OWN if name in marks]):
        return {}
    needed = [name for name in own if marks[name] or name in context.ends.keys or not named]
    if len(needed) == 1 and marks[needed[0]]:
        runs = marked_runs(marks[needed[0]], needed[0], boundaries, context)
        free = unmarked_ends(boundaries, runs, natural) if len(own) == 2 else []
        if len(free) != 1 or any(
            _overlap(free, other) and not coincide(free, other) for other in named.values()
        ):
            return {needed[0]: runs}
    entrances, exits = (marks[name] for name in OWN)
    return dict(zip(OWN, find_ends(boundaries, entrances, exits, context, natural), strict=True))
