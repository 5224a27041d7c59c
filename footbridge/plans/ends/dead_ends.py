"""Finds the two ends of a plainly elongated deck."""

import math

import numpy as np
import shapely
from shapely import Polygon

from footbridge.arrays import Floats
from footbridge.plans.geometry.boundary import SAME, Boundary, Stretch
from footbridge.plans.geometry.simplification import simplified

ELONGATED = 2.8  # the walk between the ends, over the width of either end and of the deck
MAX_SIDES = 16  # in one rounded or chamfered end
MAX_WAYPOINTS = 300
EQUAL = 1e-3  # relative


def dead_ends(boundary: Boundary) -> list[Stretch]:
    """The stretches at which the outline turns back on itself, the plainest first."""
    places, turn = boundary.bends
    count, found = len(places), []
    for first in np.flatnonzero(turn > math.radians(8)):
        for sides in range(1, min(MAX_SIDES, count - 2) + 1):
            last = (first + sides) % count
            total = turn.take(range(first, first + sides + 1), mode="wrap").sum()
            excess = abs(math.degrees(total) - 180)
            flared = sides == 1 and math.pi < total < math.radians(300)
            run = Stretch.between(boundary, places[first], places[last])
            if (
                turn[last] > math.radians(8)
                and (flared or excess < 62)
                and run.length < 1.7 * run.chord
            ):
                found.append((round(excess / 45 + run.length / boundary.width, 6), run))
    kept: list[Stretch] = []
    for _, run in sorted(found, key=lambda pair: pair[0]):
        wide = run.chord > max(0.3, 0.1 * boundary.width)
        if wide and len(kept) < 60 and all(run.shared(other) < SAME for other in kept):
            kept.append(run)
    return kept


def two_ends(boundary: Boundary) -> tuple[Stretch, Stretch] | None:
    """The entrance and the exit, or None unless the deck is elongated and does not branch."""
    caps = dead_ends(boundary)
    if len(caps) < 2:
        return None
    # Walks start a little inside, where no speck of the outline hides the view.
    inset = boundary.width / 20
    walk = _walks(boundary, np.array([_inside(cap, inset) for cap in caps]))
    walk += 2 * inset * (walk > 0)
    chords = np.array([cap.chord for cap in caps])
    a, b = np.unravel_index(np.where(np.isfinite(walk), walk, 0).argmax(), walk.shape)
    width = Polygon(boundary.points).area / max(walk[a, b], SAME)
    if not ELONGATED * max(chords[a], chords[b], width) <= walk[a, b] < math.inf:
        return None
    aside = (walk[a] + walk[b] - walk[a, b]) / 2  # how far each other dead end is off the way
    if (aside > np.maximum(chords, width)).any() or min(chords[a], chords[b]) < 0.2 * width:
        return None
    return _ordered(boundary, caps[a], caps[b])


def _inside(cap: Stretch, depth: float) -> Floats:
    east, north = np.diff(cap.boundary.at([cap.start, cap.end]), axis=0)[0] / cap.chord
    return cap.middle + depth * np.array([-north, east])


def _ordered(boundary: Boundary, a: Stretch, b: Stretch) -> tuple[Stretch, Stretch]:
    """Enter at the wider end, or the one nearer the bulk; only a symmetric deck needs a compass."""
    centre = shapely.get_coordinates(Polygon(boundary.points - a.middle).centroid)[0] + a.middle
    size = math.dist(a.middle, b.middle)
    for lead, scale in (
        (a.chord - b.chord, a.chord),
        (math.dist(b.middle, centre) - math.dist(a.middle, centre), size),
        (b.middle[0] - a.middle[0], size),
        (b.middle[1] - a.middle[1], 0),
    ):
        if abs(lead) > EQUAL * scale:
            return (a, b) if lead > 0 else (b, a)
    return a, b


def _walks(boundary: Boundary, points: Floats) -> Floats:
    """The shortest walks between points within the boundary, by way of the corners that jut in."""
    places, turn = boundary.bends
    jutting = boundary.at(places[turn < 0])
    if len(jutting) > MAX_WAYPOINTS:
        rough = boundary.at(places)
        jutting = rough[simplified(rough, math.inf, boundary.width / 8)][: 2 * MAX_WAYPOINTS]
    nodes = np.r_[points, jutting]
    # A walk may graze what the bends leave out, but may not cross a thin parapet.
    ground = Polygon(boundary.at(places)).buffer(0) | Polygon(boundary.points)
    ground = ground.buffer(1e-4, join_style="mitre")
    shapely.prepare(ground)
    a, b = np.triu_indices(len(nodes), 1)
    lines = shapely.linestrings(np.stack([nodes[a], nodes[b]], axis=1))
    walk = np.zeros((len(nodes), len(nodes)))
    walk[a, b] = walk[b, a] = np.where(shapely.covers(ground, lines), shapely.length(lines), np.inf)
    for via in range(len(nodes)):
        walk = np.minimum(walk, walk[:, via, None] + walk[via])
    return walk[: len(points), : len(points)].round(6)
