"""The sections across stairs, and those of a deck that passes over itself."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from footbridge.decks.deck import Block
from footbridge.decks.zones import Zone
from footbridge.meshing.sections import MOST_SECTIONS, Section, narrowings
from footbridge.meshing.spiral import chords_at, stations_of
from footbridge.plans.context import pieces


def with_stairs(
    narrowest: Sequence[Section], zones: Sequence[Zone], area: shapely.Geometry
) -> tuple[Section, ...]:
    """Also a section across the middle of each stair on the deck's `area`; narrowest first."""
    sections = list(narrowest)
    for zone in zones:
        if zone.kind != "stair" or zone.ground is None or zone.ascent is None:
            continue
        ascent = shapely.LineString(zone.ascent)
        for flight in pieces(zone.ground & area, 2):
            if flight.buffer(-0.1).area and (across := _across(flight, ascent)):
                on = [flight.contains(shapely.Point(s.line.mean(axis=0))) for s in sections]
                sections = _with_stair(sections, on, across)
    return _in_order(sections)


def spiral_sections(sides: Block, zones: Sequence[Zone]) -> tuple[Section, ...]:
    """The narrowings and stairs of a ribbon with these local sides, each with its station."""
    along = stations_of(sides)
    at = np.union1d(np.linspace(0, along[-1], 151), along)[1:-1]
    sections = [_at(sides, station) for station in at]
    widths = np.array([section.width for section in sections])
    sections = [sections[index] for index in narrowings(widths.round(2), at)[:MOST_SECTIONS]]
    for zone in zones:
        if zone.kind == "stair" and zone.along:
            on = [min(zone.along) <= (s.station or 0) <= max(zone.along) for s in sections]
            across = replace(_at(sides, sum(zone.along) / 2), stair=True)
            sections = _with_stair(sections, on, across)
    return _in_order(sections)


def _at(sides: Block, station: float) -> Section:
    line, ahead = chords_at(sides, np.array([station, station + 1e-4]))
    (x, y), chord = (ahead - line).mean(axis=0), line[1] - line[0]
    # Near a corner the chord is slanted, and longer than the deck is wide.
    width = abs(x * chord[1] - y * chord[0]) / np.hypot(x, y)
    return Section(line, float(width), 1, station=float(station))


def _across(flight: shapely.Polygon, ascent: shapely.LineString) -> Section | None:
    """The line square to the ascent, half way up the flight."""
    reach = ascent.project(shapely.points(flight.exterior.coords))
    middle = (reach.min() + reach.max()) / 2
    near = np.clip(middle + np.array([-0.01, 0, 0.01]), 0, ascent.length)
    behind, centre, ahead = shapely.get_coordinates(ascent.interpolate(near))
    left = (ahead - behind) @ np.array([[0, 1], [-1, 0]]) / np.hypot(*(ahead - behind))
    far = flight.length + flight.distance(shapely.Point(centre))
    line = shapely.LineString([centre - far * left, centre + far * left])
    if not (chords := pieces(shapely.line_merge(line & shapely.Polygon(flight.exterior)), 1)):
        return None
    chord = min(chords, key=shapely.Point(centre).distance)
    gaps = pieces(chord & flight.buffer(1e-9), 1)
    tips = shapely.get_coordinates(chord)[[0, -1]]
    return Section(tips, sum(gap.length for gap in gaps), len(gaps), stair=True)


def _with_stair(sections: list[Section], on: list[bool], across: Section) -> list[Section]:
    """A stair's section stands in for those `on` it, unless they are narrower."""
    return [
        *(
            replace(section, stair=section.stair or bool(within))
            for section, within in zip(sections, on, strict=True)
            if not within or section.stair or section.width < across.width - 0.01
        ),
        across,
    ]


def _in_order(sections: list[Section]) -> tuple[Section, ...]:
    return tuple(sorted(sections, key=lambda section: round(section.width, 2)))
