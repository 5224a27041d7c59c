"""The names of ends, and the stairs, ramps and standing zones, on a map."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.report.charts.colours import WHITE
from footbridge.report.charts.lettering import short
from footbridge.report.charts.marks import DASHED, DOTTED, SOLID, Arrow, Line, Mark, Note
from footbridge.report.pictures.view import View
from footbridge.results.stored_deck import StoredDeck

DASHES = {"stair": SOLID, "ramp": DASHED, "standing": DOTTED}
KEY = {"stair": "stairs outlined", "ramp": "ramps dashed", "standing": "standing zones dotted"}
COLOUR = "#a23b8c"  # in none of the maps' scales but the load's


def zone_key(deck: StoredDeck) -> str:
    """What the marks of this deck's zones mean."""
    kinds = {zone["kind"] for zone in deck.zones.values()}
    told = [words for kind, words in KEY.items() if kind in kinds]
    return "; ".join(told + ["arrows in them point up"] * bool(kinds - {"standing"}))


def zone_marks(deck: StoredDeck, view: View) -> Iterator[Mark]:
    """Each zone's outline on the deck, with an arrow up its slope."""
    for zone in deck.zones.values():
        rings, ascent = _along(deck, zone) if zone["along"] else _outlined(deck, zone)
        for ring in map(shapely.LineString, rings):
            # In short pieces, since a view may bend a straight line.
            x, y = view.project(np.array(ring.segmentize(ring.length / 48 or 1).coords)).T
            yield Line(x, y, WHITE, width=2.2)
            yield Line(x, y, COLOUR, width=1.2, dashes=DASHES[zone["kind"]])
        if ascent is not None and zone["kind"] != "standing":
            tail, head = view.project(ascent)
            yield Arrow(tuple(tail), tuple(head), COLOUR, halo=True)


def end_names(deck: StoredDeck, view: View) -> Iterator[Mark]:
    """Beyond each opening and any entrance region there, where they hide nobody."""
    centres = deck.centre[deck.on_deck]
    for name, paths in deck.ends.items():
        for path in paths:
            middle = shapely.LineString(path).interpolate(0.5, normalized=True)
            spot, (dx, dy) = np.array(middle.coords[0]), path[-1] - path[0]
            outwards = np.array([dy, -dx]) / (np.hypot(dx, dy) or 1)
            inside = centres[np.linalg.norm(centres - spot, axis=1).argmin()]
            outwards *= np.sign(outwards @ (spot - inside))
            regions = [r for r in deck.gathering if shapely.LineString(r).distance(middle) < 0.05]
            spot += outwards * max((((r - spot) @ outwards).max() for r in regions), default=0)
            here, beyond = view.project(np.array([spot, spot + 0.1 * outwards]))
            away = (beyond - here) * [1, view.stretch]
            offset = tuple(7 * away / (np.linalg.norm(away) or 1))
            turned = bool(abs(away[0]) > abs(away[1]))
            yield Note(short(name, 16), tuple(here), offset=offset, turned=turned)


def _outlined(deck: StoredDeck, zone: dict[str, Any]) -> tuple[list[Floats], Floats | None]:
    """The rings of a zone's part on the deck, and a short line up its middle."""
    drawn = shapely.union_all([shapely.make_valid(shapely.Polygon(r)) for r in zone["outlines"]])
    parts = [part for part in shapely.get_parts(drawn & deck.ground) if part.area]
    rings = [np.array(part.exterior.coords) for part in parts]
    if not parts or zone["ascent"] is None:
        return rings, None
    largest, ascent = max(parts, key=lambda part: part.area), np.array(zone["ascent"])
    centre = largest.centroid if largest.contains(largest.centroid) else largest.point_on_surface()
    pieces = shapely.linestrings(np.stack([ascent[:-1], ascent[1:]], axis=1))
    up = np.diff(ascent, axis=0)[shapely.distance(pieces, centre).argmin()]
    up = up / (np.linalg.norm(up) or 1)
    reach = min(0.35 * np.ptp(np.array(largest.exterior.coords) @ up), largest.area**0.5)
    return rings, np.array(centre.coords[0]) + np.outer([-reach, reach], up)


def _along(deck: StoredDeck, zone: dict[str, Any]) -> tuple[list[Floats], Floats | None]:
    """The same, for a zone between two stations."""
    foot, head = zone["along"]
    share = (deck.station - foot) / (head - foot)
    within = deck.on_deck & (share >= 0) & (share <= 1)
    middle = np.abs(share - 0.5) <= min(0.5, 2 * deck.mean_width / abs(head - foot))
    halves = [within & middle & side for side in (share < 0.5, share >= 0.5)]
    if not all(half.any() for half in halves):
        return deck.rim(within), None
    return deck.rim(within), np.array([deck.centre[half].mean(axis=0) for half in halves])
