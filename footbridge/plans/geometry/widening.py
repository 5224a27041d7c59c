"""`deck.widen` on a plan: the walls move, and what stands against them goes with them."""

import math

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.affinity import translate

from footbridge.arrays import Floats
from footbridge.decks.deck import Deck
from footbridge.decks.shapes import LEAST_WIDTH
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, filled, pieces, typical_width
from footbridge.plans.geometry.boundary import boundaries_of
from footbridge.plans.geometry.repair import RAILING
from footbridge.plans.geometry.walls import ON, end_faces, moved_ring, outward, walls_between

KEY = "deck.widen"
AGAINST = 0.3  # m; nobody walks between a wall and an obstacle that is nearer to it
FACING = -math.cos(math.radians(15))  # walls that part at a wider angle are a fork, and may merge
OVERLAP = 1e-4  # m; keeps round-off from opening a crack behind an obstacle

type Ends = list[shapely.Geometry]


def widened_plan(
    ground: shapely.Geometry, drawn: Deck, solids: list[Polygon], context: PlanContext
) -> tuple[shapely.Geometry, list[Ends]]:
    """The walkable area and each end's openings of the `drawn` deck, with deck.widen added.

    `ground` is that deck before its obstacles, the `solids`, were taken out.
    """
    half, ends = (context.keys.widen or 0) / 2, [*drawn.entrances, *drawn.exits]
    area = max(pieces(ground, 2), key=lambda part: (part & drawn.outline).area)
    solids = [solid for solid in solids if (solid & area).area > 0]
    inner = [solid for solid in solids if area.contains_properly(solid)]
    area = max(pieces(area - shapely.union_all(inner or [Polygon()]), 2), key=lambda p: p.area)
    area, built_in = _bare(area, ends)
    solids = [solid for solid in solids if solid not in inner] + built_in
    # What lines a bend or reaches from wall to wall cannot move in one piece, so it is wall.
    walls = _walls(area, ends)
    if lining := [solid for solid in solids if _shift(solid, walls, half) is None]:
        rest = pieces(area - shapely.union_all(lining), 2)
        area = max(rest, key=lambda part: (part & drawn.outline).area)
        solids, walls = [solid for solid in solids if solid not in lining], _walls(area, ends)
    if half > 0:
        _require_room(walls, 2 * half, context)
    rings, tips = [], []
    for boundary in boundaries_of(area):
        ring, own = moved_ring(boundary, end_faces(boundary, ends, area), half)
        rings.append(ring)
        tips += own
    sound = all(ring.is_valid and ring.area for ring in rings)
    if (
        not sound
        or not (moved := Polygon(rings[0].exterior, [r.exterior for r in rings[1:]])).is_valid
    ):
        raise _walls_meet(2 * half)
    shifts = [(solid, _shift(solid, walls, half)) for solid in solids]
    carried = [(solid, shift) for solid, shift in shifts if shift is not None and shift.any()]

    def follow(point: Floats) -> Floats:
        for old, new in tips:
            if math.dist(old, point) < ON:
                return new
        for solid, shift in carried:
            if solid.dwithin(Point(point), ON):
                return point + shift
        on_wall = walls.dwithin(Point(point), ON)
        return point + on_wall * half * outward(walls, point[None])[0]

    placed = [
        solid if shift is None else translate(solid, *shift).buffer(OVERLAP, join_style="mitre")
        for solid, shift in shifts
    ]
    marks: Ends = []
    for end in ends:
        old = shapely.get_coordinates(end)
        new = np.array([follow(point) for point in old])
        if (new[-1] - new[0]) @ (old[-1] - old[0]) < (LEAST_WIDTH - 1e-6) * math.dist(
            *old[[0, -1]]
        ):
            raise _walls_meet(2 * half)
        marks.append(LineString(new))
        if abs(marks[-1].length - end.length) < abs(half) / 10:
            context.note(
                f"The opening at {context.stretch(end)} does not reach from wall to wall, so "
                f"{KEY} leaves it {end.length:.3g} m wide."
            )
    in_turn = iter(marks)
    by_end = [[next(in_turn) for _ in end] for end in drawn.ends]
    return moved - shapely.union_all(placed or [Polygon()]), by_end


def _bare(area: Polygon, ends: list[LineString]) -> tuple[Polygon, list[Polygon]]:
    """The area without the obstacles that are drawn as its holes and notches, and those."""
    width = typical_width(area)
    holes = [Polygon(ring) for ring in area.interiors]
    # A hole that is long and could hold the deck's width is the gap between two branches.
    voids = [hole for hole in holes if hole.buffer(-width / 2).area and hole.length > 12 * width]
    shell = filled(area)
    width = typical_width(shell - shapely.union_all(voids or [Polygon()]))
    closed = shell.buffer(width / 2, join_style="mitre").buffer(-width / 2, join_style="mitre")
    notches = [
        notch
        for notch in pieces(shapely.set_precision(closed - shell.buffer(OVERLAP), OVERLAP), 2)
        if notch.buffer(-RAILING / 4).area
        and shapely.distance(shapely.points(notch.exterior.coords), closed.exterior).max() < width
        and not shapely.dwithin(ends, notch, ON).any()
    ]
    notches = [shapely.set_precision(n, 0).buffer(3 * OVERLAP, join_style="mitre") for n in notches]
    if notches:
        shell = filled(shapely.union_all([shell, *notches])).simplify(10 * OVERLAP)
    bare = Polygon(shell.exterior, [void.exterior for void in voids])
    return bare, notches + [hole for hole in holes if hole not in voids]


def _walls(area: Polygon, ends: list[LineString]) -> shapely.Geometry:
    rings = boundaries_of(area)
    return shapely.multilinestrings(
        [wall for ring in rings for wall in walls_between(ring, end_faces(ring, ends, area))]
    )


def _shift(solid: Polygon, walls: shapely.Geometry, half: float) -> Floats | None:
    """How an obstacle moves; None if the walls that it stands against part ways."""
    gap = solid.distance(walls)
    if gap >= AGAINST and gap >= -half:
        return np.zeros(2)
    beside = pieces(walls & solid.buffer(gap + ON), 1)
    points = np.array(
        [w.interpolate(s * w.length).coords[0] for w in beside for s in (0.1, 0.5, 0.9)]
    )
    normals = outward(walls, points)
    mean = normals.mean(axis=0)
    if math.hypot(*mean) < 0.98:
        return None if gap < AGAINST else np.zeros(2)
    # A wall that comes inwards pushes an obstacle on from where it meets it.
    return mean / math.hypot(*mean) * (half if gap < AGAINST else half + gap)


def _require_room(walls: shapely.Geometry, widen: float, context: PlanContext) -> None:
    """Refuse to close the gap between two walls that stand back to back."""
    lines = pieces(walls.segmentize(max(0.5, walls.length / 4000)), 1)
    points = np.vstack([(xy[1:] + xy[:-1]) / 2 for xy in map(shapely.get_coordinates, lines)])
    normals = outward(walls, points)
    rays = np.stack([points + 1e-3 * normals, points + (widen + RAILING - 1e-6) * normals], axis=1)
    met, ray = shapely.get_coordinates(shapely.linestrings(rays) & walls, return_index=True)
    if not len(met):
        return
    facing = (outward(walls, met) * normals[ray]).sum(axis=1) < FACING
    gaps = np.where(facing, np.hypot(*(met - points[ray]).T), np.inf)
    if facing.any():
        most = max(math.floor(100 * (gaps.min() - RAILING) + 1e-6) / 100, 0)
        raise InputError(
            f"{widen:g} m would merge two lanes that are {gaps.min():.2g} m apart near "
            f"{context.place(met[gaps.argmin()])}, and people would cut across. Give at most "
            f"{most:g}, or draw the lanes further apart.",
            KEY,
        )


def _walls_meet(widen: float) -> InputError:
    return InputError(
        f"with {widen:g} m the walls would run into each other, or leave an end under "
        f"{LEAST_WIDTH:g} m wide. Give a value nearer to 0, or redraw the plan.",
        KEY,
    )
