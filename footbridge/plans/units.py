"""Settles a plan's unit, and refuses one that gives the deck an implausible size."""

import numpy as np
import shapely
from shapely import Polygon

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.plans.frames import METRES_IN, frame_for, looks_like_degrees
from footbridge.plans.survey import Survey, filled, typical_width
from footbridge.scenario.deck_keys import MAX_COORDINATE

# Least and greatest, m. A unit that the user has confirmed gets the wider range.
SPANS = {False: (2.0, 5_000.0), True: (0.5, 20_000.0)}
WIDTHS = {False: (0.5, 60.0), True: (0.2, 500.0)}


def settle_units(survey: Survey, points: Floats, stated: str | None) -> None:
    """Set `survey.frame` for a plan with these points, whose file states this unit."""
    if not (np.abs(points) < MAX_COORDINATE).all():
        raise InputError("a coordinate is infinite, missing or huge. Mend or remove its point.")
    given = survey.keys.units
    frame = survey.frame = frame_for(given or stated or "m", points)
    if given and stated and given != stated and survey.keys.file:
        survey.note(f"The file gives its unit as {stated}; deck.units = {given!r} is used instead.")
    if frame.projection:
        survey.note(
            "Map coordinates were projected to metres east and north of "
            f"{survey.place([0, 0])} (transverse Mercator)."
        )
    elif frame.unit != "m":
        survey.note(f"Coordinates were converted from {frame.unit} to metres.")
    span, (least, most) = _span(frame.to_metres(points)), SPANS[bool(given)]
    if not span:
        raise InputError("all of the plan's points coincide. Draw the deck's outline.")
    # Stray lines may lie far from the deck, which is measured again once it is found.
    if not least <= span <= (2 if given else 4) * most:
        raise _implausible(survey, f"the plan spans {span:.4g} m", points, span, None)


def require_plausible(survey: Survey, area: Polygon, drawn_width: bool = True) -> None:
    """Refuse a deck, in metres, that no footbridge resembles."""
    given = bool(survey.keys.units)
    points = shapely.get_coordinates(area.exterior)
    span, width = _span(points), typical_width(filled(area))
    fits = WIDTHS[given][0] <= width and typical_width(area) <= WIDTHS[given][1]
    if not SPANS[given][0] <= span <= SPANS[given][1] or (drawn_width and not fits):
        size = f"the deck spans {span:.4g} m and is about {width:.3g} m wide"
        raise _implausible(survey, size, survey.frame.to_plan(points), span, width)


def _span(points: Floats) -> float:
    return 2 * float(shapely.minimum_bounding_radius(shapely.multipoints(points - points[0])))


def _implausible(
    survey: Survey, size: str, points: Floats, span: float, width: float | None
) -> InputError:
    frame, cures = survey.frame, []
    if frame.unit != "degrees" and looks_like_degrees(points) and span / frame.scale < 0.05:
        cures.append('units = "degrees" for longitude and latitude')
    for unit in ("m", "mm", "cm", "ft", "in"):
        ratio = METRES_IN[unit] / frame.scale
        if 5 <= span * ratio <= 2000 and 1 <= (width * ratio if width else 1) <= 40:
            cures.append(f'units = "{unit}" ({span * ratio:.4g} m)')
    cure = f"Set {' or '.join(cures[:3])}" if cures else "Check the drawing's scale and layers"
    possible = SPANS[True][0] <= span <= SPANS[True][1]
    if not survey.keys.units and possible and WIDTHS[True][0] <= (width or 1) <= WIDTHS[True][1]:
        cure += f'; if that size is right, confirm it with units = "{frame.unit}"'
    return InputError(
        f"with coordinates in {frame.unit}, {size}, which is implausible for a footbridge. {cure}.",
        "deck.units",
    )
