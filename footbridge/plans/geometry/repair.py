"""Mends outlines that touch or cross themselves, and removes slivers."""

import re

import shapely
from shapely import LineString, Polygon

from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, counted, filled, pieces, typical_width
from footbridge.plans.geometry.linework import merged

RAILING = 0.05  # m; the thickness given to a barrier drawn as one line
SLIVER = 0.09  # m; nobody passes a narrower gap, nor walks round a smaller obstacle
SLIP = 0.01  # the share of the area that a slip of the hand may loop off


def railing(line: LineString) -> Polygon:
    """The ground that a barrier along this line takes up."""
    return line.buffer(RAILING / 2, cap_style="square", join_style="mitre")


def mended(polygon: Polygon, context: PlanContext) -> list[Polygon]:
    """Valid polygons with the same ground. An outline that truly crosses itself is refused."""
    if polygon.is_valid:
        return [polygon]
    shell = filled(polygon)
    if not shell.is_valid:
        shell = _mended_shell(shell, context)
    holes = [shapely.make_valid(Polygon(ring), method="structure") for ring in polygon.interiors]
    return pieces(shell.difference(shapely.union_all(pieces(holes or [Polygon()], 2))), 2)


def _mended_shell(shell: Polygon, context: PlanContext) -> shapely.Geometry:
    faces = pieces(shapely.make_valid(shell), 2)
    if not faces:
        return Polygon()
    main = max(faces, key=lambda face: face.area)
    found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(shell))
    where = context.place([float(found[1]), float(found[2])] if found else main.centroid.coords[0])
    # The signed area counts a loop twice or against the rest, which a clean outline never does.
    looped = max(abs(shell.area - main.area), sum(face.area for face in faces) - main.area)
    if looped > SLIP * main.area:
        raise InputError(
            f"the outline crosses itself at {where}. Give its corners in order round the deck; "
            "a deck that passes over itself must be drawn unwound."
        )
    context.note(f"The outline touches or crosses itself at {where}, and was mended.")
    # Where it doubles back on itself within the deck, it draws a parapet.
    slits = merged(shapely.union_all([shell.exterior]) & main.buffer(-1e-3))
    rails = [railing(slit) for slit in slits if slit.length > SLIVER]
    return main.difference(shapely.union_all(rails)) if rails else main


def without_slivers(area: shapely.Geometry, context: PlanContext) -> shapely.Geometry:
    """The area without specks of obstacles, and without gaps and spikes too thin to walk in."""
    parts, specks = [], 0
    for part in pieces(area, 2):
        holes = [Polygon(ring) for ring in part.interiors]
        kept = [hole for hole in holes if 2 * shapely.minimum_bounding_radius(hole) >= SLIVER]
        specks += len(holes) - len(kept)
        parts.append(Polygon(part.exterior, [hole.exterior for hole in kept]))
        # A wall of almost no thickness would end in a tiny edge.
        if thin := [hole for hole in kept if typical_width(hole) < RAILING / 2]:
            walls = shapely.union_all(thin).buffer(RAILING / 2, join_style="mitre", mitre_limit=2)
            parts[-1] = parts[-1].difference(walls)
            context.note(f"Thickened {counted(len(thin), 'thin obstacle')} by {RAILING:g} m.")
    if specks:
        context.note(f"Left out {counted(specks, 'obstacle')} less than {SLIVER:g} m across.")
    area = shapely.union_all(parts) if len(parts) != 1 else parts[0]
    opened = area.buffer(-SLIVER / 2, join_style="mitre").buffer(SLIVER / 2, join_style="mitre")
    lost = area.difference(opened.buffer(SLIVER / 4, join_style="mitre"))
    if lost.is_empty:
        return area
    where = context.place(max(pieces(lost, 2), key=lambda part: part.length).centroid.coords[0])
    context.note(f"Closed gaps and spikes narrower than {SLIVER:g} m, such as at {where}.")
    return opened & area
