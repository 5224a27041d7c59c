"""Gives each line of a centreline its width: its own, or else one from the keys."""

from collections import Counter
from dataclasses import replace

import numpy as np
import shapely

from footbridge.errors import InputError
from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted
from footbridge.plans.drawing import Shape
from footbridge.scenario.deck_keys import WAY_KINDS

WIDTHS = (0.3, 500.0)  # m


def with_widths(lines: list[Shape], outlines: list[Shape], context: PlanContext) -> list[Shape]:
    """The lines, each with widths. deck.width fills those that lack one; if none does, all.

    With deck.widths, that and the bridges' `outlines` come first, and no width is replaced.
    """
    if by_kind := context.keys.widths:
        lines = _by_kind(lines, outlines, context)
    given, lacking = context.keys.width, [line for line in lines if not len(line.widths)]
    unread = [line for line in lacking if osm.width_tag(line.tags)]
    if lacking and not given:
        problem = _no_width(lines, lacking, unread, context)
        if any(osm.is_footway(line.tags) for line in lacking):
            kinds = sorted({_kind(line) for line in lacking} & {*WAY_KINDS})
            listed = ", ".join(f"{kind} = {usual_width(kind):g}" for kind in kinds)
            problem += f" Or give them by kind of way, as in widths = {{ {listed} }}."
        spans = [line for line in lines if line.tags.get("bridge") == "yes"]
        if 0 < len(spans) < len(lines) and not context.keys.layers:
            problem += ' For the bridge without the ways to it, set layers = ["bridge=yes"].'
        raise InputError(problem, "deck.width")
    if unread:
        context.note(f"deck.width is used where {_not_understood(unread[0], context)}.")
    if given and not lacking and not by_kind:
        context.note("deck.width is used instead of the widths in the file.")
        lacking = lines
    elif 0 < len(lacking) < len(lines):
        context.note(
            f"deck.width is used for {counted(len(lacking), 'line')} without a width, such as "
            f"{described(lacking[0], context)}. The others keep their own."
        )
    filled = {
        line: replace(line, widths=[given or 0] * shapely.get_num_coordinates(line.geometry))
        for line in lacking
    }
    for line in lines:
        if line not in filled:
            _require_walkable(line, context)
            _doubt_unit(line, context)
    return [filled.get(line, line) for line in lines]


def usual_width(kind: str) -> float:
    """A width to offer for a kind of way until the real one is known, m."""
    return 2.5 if kind == "steps" else 3.0


def _kind(line: Shape) -> str:
    return line.tags.get("highway", "").lower()


def _by_kind(lines: list[Shape], outlines: list[Shape], context: PlanContext) -> list[Shape]:
    """The lines, with a width from deck.widths or a bridge's outline for those that have none."""
    widths, filled = context.keys.widths or {}, {}
    used: Counter[str] = Counter()
    for line in (line for line in lines if not len(line.widths)):
        span = osm.is_bridge(line.tags) and not osm.is_stair(line.tags)
        kind = "bridge" if span and "bridge" in widths else _kind(line)
        if span and kind != "bridge" and (width := _within(line, outlines)):
            context.note(
                f"The way {described(line, context)} is {width:.1f} m wide by the bridge's "
                "outline, which may include its parapets. To change that, set deck.widths.bridge."
            )
        elif width := widths.get(kind):
            used[kind] += 1
        else:
            continue
        if osm.width_tag(line.tags):
            context.note(f"{width:.3g} m is used where {_not_understood(line, context)}.")
        filled[line] = replace(line, widths=[width] * len(line.geometry.coords))
    if used:
        told = (f"{kind} {widths[kind]:g} m ({counted(n, 'way')})" for kind, n in used.items())
        context.note(f"Ways without a width take it from deck.widths: {', '.join(sorted(told))}.")
    return [filled.get(line, line) for line in lines]


def _within(line: Shape, outlines: list[Shape]) -> float | None:
    """The width that a way has room for, about its own line, in an outline that it runs along."""
    spots = line.geometry.interpolate(np.linspace(0.05, 0.95, 19), normalized=True)
    for outline in outlines:
        if osm.is_bridge(outline.tags) and outline.geometry.intersects(spots).all():
            width = 2 * float(np.median(outline.geometry.boundary.distance(spots)))
            if 1 <= width <= line.geometry.length / 2:
                return round(width, 1)
    return None


def described(line: Shape, context: PlanContext) -> str:
    """A line as a message names it: by its name or number, if it has one, and by its ends."""
    name = line.tags.get("id") or line.tags.get("name")
    return f"{f'{name[:60]!r} at ' if name else ''}{context.stretch(line.geometry)}"


def _no_width(
    lines: list[Shape], lacking: list[Shape], unread: list[Shape], context: PlanContext
) -> str:
    if unread:
        return (
            f"{_not_understood(unread[0], context)}. Write it as in 3.5, 3.5 m or 12 ft, or give "
            "one here, as in width = 4."
        )
    if len(lacking) == len(lines):
        return "this centreline has no width. Give one, as in width = 4."
    more = f", nor have {len(lacking) - 1} more" if len(lacking) > 1 else ""
    return (
        f"the line {described(lacking[0], context)} has no width{more}. Give one, as in "
        "width = 4; lines that have a width keep their own."
    )


def _not_understood(line: Shape, context: PlanContext) -> str:
    text, _ = osm.width_tag(line.tags) or ("", None)
    return f"the width {text[:40]!r} of the line {described(line, context)} is not understood"


def _doubt_unit(line: Shape, context: PlanContext) -> None:
    """A bare width on a plan in feet may be in either. OpenStreetMap's are in metres."""
    text, unit = osm.width_tag(line.tags) or ("", None)
    bare = text[-1:].isdigit() and "'" not in text and not unit and not osm.kind(line.tags)
    warning = (
        f"The plan is in {context.coordinates.unit}, but widths without a unit are taken as "
        'metres. Write their unit, as in "12 ft", or name the property width_ft or width_m.'
    )
    if (
        bare
        and context.coordinates.unit not in ("m", "degrees")
        and warning not in context.warnings
    ):
        context.warnings.append(warning)


def _require_walkable(line: Shape, context: PlanContext) -> None:
    widths = np.array(line.widths, dtype=float)
    if (wrong := np.flatnonzero(~((widths >= WIDTHS[0]) & (widths <= WIDTHS[1])))).size:
        what = f"point {wrong[0] + 1} of the centreline"
        cure = "or check deck.units"
        if line.tags:
            what, cure = f"the line {described(line, context)}", 'or add its unit, as in "3000 mm"'
        raise InputError(
            f"{what} has a width of {widths[wrong[0]]:g} m. Give {WIDTHS[0]:g} to {WIDTHS[1]:g} m, "
            f"{cure}."
        )
