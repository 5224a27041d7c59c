"""A centreline's heights, and the stairs and ramps that they show."""

import math
from dataclasses import dataclass, replace
from itertools import count, pairwise

import numpy as np
import shapely
from shapely import LineString
from shapely.ops import substring

from footbridge.arrays import Floats
from footbridge.decks.zones import Zone
from footbridge.errors import InputError
from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Shape
from footbridge.plans.geometry.centreline import lines_with_widths
from footbridge.plans.geometry.offsetting import Ground

RAMP, STAIR, STEEPEST = 0.02, 1 / 3, 1.5  # gradients
ROUNDING = 0.02  # m; heights this near to an even slope lie on it
LEAST_RISE = 0.05  # m
RISER, TREAD = 0.25, 0.3  # m: the highest step, and a usual one's depth
LEVEL = "To take the deck as level, set deck.heights = []."


@dataclass(frozen=True)
class Profile:
    """One unbranched line, in metres."""

    points: Floats  # (n, 4): x, y, width and height

    @property
    def station(self) -> Floats:
        """Of each point, in plan."""
        return np.r_[0, np.cumsum(np.hypot(*np.diff(self.points[:, :2], axis=0).T))]

    @property
    def slope(self) -> Floats:
        """(station, height) at each change of gradient. Steps drawn one by one become a slope."""
        line = np.c_[self.station, self.points[:, 3]]
        run, rise = np.diff(line, axis=0).T
        for step in np.flatnonzero((run < 0.05) & (abs(rise) > 2 * run) & (abs(rise) <= RISER)):
            top, way = (step + 1, 1) if rise[step] > 0 else (step, -1)
            if abs(rise[step]) > ROUNDING and 0 <= step + way < len(run):
                tread = run[step + way]
                line[top, 0] += way * (tread if tread <= 2 * TREAD else TREAD)
            elif abs(rise[step]) > ROUNDING:  # the line stops at the top of a riser
                line[top, 1] = line[top - way, 1]
        return shapely.get_coordinates(LineString(line).simplify(ROUNDING, preserve_topology=False))


def profiles_of(shapes: list[Shape], context: PlanContext) -> list[Profile]:
    """The lines that have heights, as one if they join end to end; none if all are level."""
    lines = [s for s in shapes if s.geometry.geom_type == "LineString"]
    if context.keys.heights == [] or len({z for line in lines for z in line.heights}) < 2:
        return []
    lines = lines_with_widths(shapes, context)
    parts = [
        np.c_[shapely.get_coordinates(line.geometry), line.widths, line.heights]
        for line in lines
        if len(line.heights)
    ]
    whole = _joined(parts, context.max_gap) if len(parts) == len(lines) else None
    profiles = [Profile(points) for points in (parts if whole is None else [whole])]
    for profile in profiles:
        run, rise = np.abs(np.diff(slope := profile.slope, axis=0)).T
        if (cliffs := np.flatnonzero((rise > STEEPEST * run) & (rise > LEAST_RISE))).size:
            spot = LineString(profile.points[:, :2]).interpolate(slope[cliffs[0], 0])
            problem = (
                f"height changes by {rise[cliffs[0]]:.3g} m within {run[cliffs[0]]:.3g} m at "
                f"{context.place(spot.coords[0])}, which nobody can walk. Mend the heights or "
                "their unit"
            )
            if context.keys.heights:
                raise InputError(f"the {problem}.", "deck.heights")
            context.warnings.append(f"The centreline's {problem}. The deck is taken as level.")
            return []
    if not any(osm.storey(line.tags) != osm.storey({}) for line in lines):  # tags part them
        _warn_of_crossing(profiles, context)
    return profiles


def _warn_of_crossing(profiles: list[Profile], context: PlanContext) -> None:
    """The branches of a centreline are joined wherever they cross in plan."""
    lines = [LineString(profile.points[:, :2]) for profile in profiles]
    for a, b in shapely.STRtree(lines).query(lines, "crosses").T:
        spot = shapely.Point(shapely.get_coordinates(lines[a] & lines[b])[0])
        first, second = (np.interp(lines[i].project(spot), *profiles[i].slope.T) for i in (a, b))
        if abs(first - second) > 1:
            context.warnings.append(
                f"Two lines cross {abs(first - second):.2g} m above each other at "
                f"{context.place(spot.coords[0])}. Only an unbranched centreline may pass over "
                "itself, so people can change between them there. Draw one of them unwound."
            )
            return


def _joined(parts: list[Floats], gap: float) -> Floats | None:
    """The parts as one line that runs as the first does; None if they branch or lie apart."""
    line, rest = parts[0], parts[1:]
    for _ in range(2):
        while rest:
            tips = np.array([part[[0, -1]] for part in rest]) - line[-1]
            near = np.hypot(tips[..., 0], tips[..., 1]) <= max(gap, 1e-6)
            met = np.argwhere(near & (np.abs(tips[..., 3]) <= RISER))
            if len(met) > 1:
                return None
            if not len(met):
                break
            part = rest.pop(met[0, 0])[:: -1 if met[0, 1] else 1].copy()
            part[0, :2] = line[-1, :2]
            line = np.vstack([line, part])
        line = line[::-1]
    return None if rest else line


def with_slopes(ground: Ground, profiles: list[Profile], context: PlanContext) -> Ground:
    """The ground with a zone for each stair and ramp, which are listed in a note."""
    zones, told = list[Zone](), []
    for profile in profiles:
        line, station = LineString(profile.points[:, :2]), profile.station
        for (foot, low), (head, high) in _stretches(profile.slope):
            gradient, ascent = (high - low) / abs(head - foot), substring(line, foot, head)
            inner = np.linspace(foot, head, 21)[1:-1]
            half = np.interp(inner, station, profile.points[:, 2]).max() / 2
            zone = Zone(
                name="",
                kind="stair" if _is_stair(gradient) else "ramp",
                ground=ascent.buffer(half, cap_style="flat", join_style="mitre"),
                ascent=shapely.get_coordinates(ascent),
                along=_along(ground, line, foot, head),
                gradient=round(gradient, 6),
            )
            # The map's tags may have shown this one already.
            middle = ascent.interpolate(0.5, normalized=True)
            if any(other.ground and other.ground.covers(middle) for other in ground.zones):
                continue
            names = (f"{zone.kind}{number}" for number in count(1))
            taken = {other.name for other in (*ground.zones, *zones)}
            zones.append(replace(zone, name=next(name for name in names if name not in taken)))
            told.append(
                f"{zones[-1].name} rises {high - low:.3g} m in {ascent.length:.3g} m "
                f"({gradient:.1%}), {context.stretch(ascent)}"
            )
    if told:
        more = f"; and {len(told) - 20} more" if told[20:] else ""
        context.note(f"From the centreline's heights: {'; '.join(told[:20])}{more}. {LEVEL}")
    return replace(ground, zones=(*ground.zones, *zones))


def _is_stair(gradient: float) -> bool:
    return abs(gradient) > STAIR + 1e-6


def _stretches(slope: Floats) -> list[Floats]:
    """The (station, height) of the foot and the head of each stair, and of each even ramp."""
    found: list[Floats] = []
    before = 0.0  # the gradient with which the last stretch began, if it reaches to here
    for start, stop in pairwise(slope):
        gradient = (stop[1] - start[1]) / max(stop[0] - start[0], 1e-9)
        alike = _is_stair(gradient) == _is_stair(before) and gradient * before > 0
        if abs(gradient) < RAMP - 1e-6:
            before = 0.0
        elif alike and (_is_stair(gradient) or abs(gradient - before) < 0.005):
            found[-1][1] = stop
        else:
            found.append(np.array([start, stop]))
            before = gradient
    return [ends[ends[:, 1].argsort()] for ends in found if np.ptp(ends[:, 1]) > LEAST_RISE]


def _along(
    ground: Ground, line: LineString, foot: float, head: float
) -> tuple[float, float] | None:
    """Two stations of the line, as those of the ground, if it runs from tip to tip of it."""
    if not ground.ends or not ground.length:
        return None
    tips, scale = shapely.get_coordinates(line)[[0, -1]], ground.length / line.length
    middles = shapely.get_coordinates(shapely.centroid(ground.ends))
    if max(map(math.dist, tips, middles)) < 0.1:
        return scale * foot, scale * head
    if max(map(math.dist, tips[::-1], middles)) < 0.1:
        return ground.length - scale * foot, ground.length - scale * head
    return None


def from_first_end(ground: Ground, ends: tuple[tuple[LineString, ...], ...]) -> tuple[Zone, ...]:
    """The ground's zones, with stations from end 0; or none, unless its tips are the two ends."""

    def at_tips(way: int) -> bool:
        if not ground.ends or [len(end) for end in ends] != [1, 1]:
            return False
        pairs = zip(ends, ground.ends[::way], strict=True)
        return all(end[0].distance(tip.centroid) < 0.1 for end, tip in pairs)

    if at_tips(1):
        return ground.zones
    if at_tips(-1):
        return reversed_zones(ground.zones, ground.length or 0)
    return tuple(replace(zone, along=None) for zone in ground.zones)


def reversed_zones(zones: tuple[Zone, ...], length: float) -> tuple[Zone, ...]:
    """The zones, with stations from the other tip of a line of this length, m."""
    return tuple(
        replace(zone, along=zone.along and (length - zone.along[0], length - zone.along[1]))
        for zone in zones
    )
