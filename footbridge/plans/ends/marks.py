"""Settles where people enter and leave."""

import math

import shapely
from shapely import LineString, Polygon

from footbridge.decks.ends import OWN
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, pieces
from footbridge.plans.ends.compass import end_names
from footbridge.plans.ends.dead_ends import dead_ends, two_ends
from footbridge.plans.ends.snapping import TO_CORNER, reach, snapped
from footbridge.plans.geometry.boundary import SAME, Boundary, Stretch
from footbridge.plans.geometry.linework import merged

NARROWEST = 0.25  # m
MAX_ENDS = 200
MOST_ARMS = 12

type Marks = list[shapely.Geometry]


class BranchedDeckError(InputError):
    """The deck marks no ends, and has several dead ends that could serve."""

    openings: dict[str, LineString]  # by a name for each, m
    places: dict[str, str]  # the same, as the user would type them


def _if_branched(error: InputError, boundary: Boundary, context: PlanContext) -> InputError:
    """The error, with the dead ends if they are few, and narrow beside the whole deck."""
    caps = [cap.line for cap in dead_ends(boundary) if NARROWEST < cap.chord < boundary.length / 10]
    if not 2 < len(caps) <= MOST_ARMS:
        return error
    branched = BranchedDeckError(error.problem, error.key)
    branched.openings = end_names(caps, Polygon(boundary.points).centroid)
    branched.places = {name: context.stretch(cap) for name, cap in branched.openings.items()}
    return branched


def find_ends(
    boundaries: list[Boundary],
    entrances: Marks,
    exits: Marks,
    context: PlanContext,
    natural: tuple[LineString, LineString] | None = None,
) -> tuple[list[Stretch], list[Stretch]]:
    """The marks snapped to the boundaries. A missing one is a `natural` end, or is guessed."""
    ins, outs = (
        marked_runs(entrances, "entrance", boundaries, context),
        marked_runs(exits, "exit", boundaries, context),
    )
    if not (ins and outs):
        free = unmarked_ends(boundaries, ins + outs, natural)
        missing = [key for key, runs in (("entrance", ins), ("exit", outs)) if not runs]
        if len(free) != len(missing) or min(end.chord for end in free) < NARROWEST:
            example = _example(boundaries[0], missing, ins + outs, context)
            them = "them" if len(missing) == 2 else "it"
            error = asking(
                f"the plan marks no {' or '.join(missing)}, and its shape does not show {them}. "
                f"Give {them} under [deck]{example}.",
                missing[0],
                boundaries,
                context,
            )
            raise error if ins or outs else _if_branched(error, boundaries[0], context)
        ins, outs = ins or free[:1], outs or free[-1:]
        if not natural:
            taken = [f"{k} = {context.stretch(e.line)}" for k, e in zip(missing, free, strict=True)]
            context.note(
                f"The plan marks no {' or '.join(missing)}, so the deck's own ends are taken: "
                f"{' and '.join(taken)}. Set deck.entrance and deck.exit to change them."
            )
    for entrance in ins:
        if any(entrance.shared(run) > SAME for run in outs):
            where = context.stretch(entrance.line)
            raise asking(
                f"an exit overlaps the entrance {where}. Move one.", "exit", boundaries, context
            )
    return ins, outs


def unmarked_ends(
    boundaries: list[Boundary], taken: list[Stretch], natural: tuple[LineString, LineString] | None
) -> list[Stretch]:
    """Those of the `natural` ends, or else of the two that the shape shows, that are not taken."""
    pair = [snapped(end, boundaries)[0] for end in natural] if natural else two_ends(boundaries[0])
    return [end for end in pair or () if all(end.shared(run) < SAME for run in taken)]


def marked_runs(
    marks: Marks, key: str, boundaries: list[Boundary], context: PlanContext
) -> list[Stretch]:
    """The stretches that mark the end named `key`."""
    noun = key if key in OWN else "end"
    if not marks:
        return []
    lines = [Polygon(line) if _is_ring(line) else line for line in merged(marks)]
    marks = [*lines, *pieces(marks, 2), *pieces(marks, 0)]
    if len(marks) > MAX_ENDS:
        raise InputError(
            f"there are more than {MAX_ENDS} marks. Join them.", context.ends.key_of(key)
        )
    found = []
    for mark in marks:
        run, off = snapped(mark, boundaries)
        what = context.stretch(mark) if isinstance(mark, LineString) else _centre(mark, context)
        unit = context.coordinates.unit
        cure = f"Give two points of the outline, in the plan's coordinates ({unit})."
        if off > reach(run):
            problem = f"the {noun} {what} is {off:.3g} m from the edge of the deck. {cure}"
            raise asking(problem, key, boundaries, context)
        if off > TO_CORNER or not isinstance(mark, LineString):
            context.note(
                f"The {key if key in OWN else f'end {key!r}'} {what} was snapped to the outline: "
                f"{context.stretch(run.line)}."
            )
        found.append(run)
    for run in (runs := _united(found)):
        if run.chord < NARROWEST:
            problem = f"the {noun} at {context.place(run.middle)} is {run.chord:.2g} m wide. {cure}"
            raise asking(problem, key, boundaries, context)
    return runs


def _is_ring(line: LineString) -> bool:
    return bool(line.is_closed and len(line.coords) > 3)


def _centre(mark: shapely.Geometry, context: PlanContext) -> str:
    return f"at {context.place(mark.convex_hull.centroid.coords[0])}"


def _united(runs: list[Stretch]) -> list[Stretch]:
    """Runs that overlap or all but meet, as one."""
    done: list[Stretch] = []
    for run in runs:
        for other in [other for other in done if other.shared(run) > -TO_CORNER / 2]:
            done.remove(other)
            spans = [
                Stretch(
                    a.boundary,
                    a.start,
                    max(a.length, (b.start - a.start) % a.boundary.length + b.length),
                )
                for a, b in ((run, other), (other, run))
            ]
            run = min(spans, key=lambda span: span.length)
        done.append(run)
    return done


def _example(
    boundary: Boundary, missing: list[str], taken: list[Stretch], context: PlanContext
) -> str:
    caps = [cap for cap in dead_ends(boundary) if all(cap.shared(run) < SAME for run in taken)]
    if len(caps) < len(missing):
        return ", each as two points of the outline: [[x, y], [x, y]]"
    start = (taken or caps)[0]
    far = max(caps, key=lambda cap: math.dist(cap.middle, start.middle) - cap.chord)
    ends = [start, far][-len(missing) :]
    keys = [f"{key} = {context.stretch(end.line)}" for key, end in zip(missing, ends, strict=True)]
    return f", for example {' and '.join(keys)}"


def asking(problem: str, key: str, boundaries: list[Boundary], context: PlanContext) -> InputError:
    """The error about the end named `key`, with a picture of the plan to answer it from."""
    from footbridge.plans.ends.sketch import draw_sketch

    picture = draw_sketch(boundaries, context)
    shown = f" The picture {picture} shows the plan with its coordinates." if picture else ""
    return InputError(problem + shown, context.ends.key_of(key))
