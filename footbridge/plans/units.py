"""Settles a plan's unit, and refuses one that gives the deck an implausible size."""

import numpy as np
import shapely
from shapely import Polygon

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, filled, typical_width
from footbridge.plans.reference_systems import METRES_IN, coordinates_for, looks_like_degrees
from footbridge.scenario.deck_keys import MAX_COORDINATE

# Least and greatest, m. A unit that the user has confirmed gets the wider range.
SPANS = {False: (2.0, 5_000.0), True: (0.5, 20_000.0)}
WIDTHS = {False: (0.5, 60.0), True: (0.2, 500.0)}


def settle_units(context: PlanContext, points: Floats, stated: str | None) -> None:
    """Set `context.coordinates` for a plan with these points, whose file states this unit."""
    if not (np.abs(points) < MAX_COORDINATE).all():
        raise InputError("a coordinate is infinite, missing or huge. Mend or remove its point.")
    given = context.keys.units
    coordinates = context.coordinates = coordinates_for(given or stated or "m", points)
    if given and stated and given != stated and context.keys.file:
        context.note(
            f"The file gives its unit as {stated}; deck.units = {given!r} is used instead."
        )
    if coordinates.projection:
        context.note(
            "Map coordinates were projected to metres east and north of "
            f"{context.place([0, 0])} (transverse Mercator)."
        )
    elif coordinates.unit != "m":
        context.note(f"Coordinates were converted from {coordinates.unit} to metres.")
    span, (least, most) = _span(coordinates.to_metres(points)), SPANS[bool(given)]
    if not span:
        raise InputError("all of the plan's points coincide. Draw the deck's outline.")
    # Stray lines may lie far from the deck, which is measured again once it is found.
    if not least <= span <= (2 if given else 4) * most:
        raise _implausible(context, f"the plan spans {span:.4g} m", points, span, None)


def require_plausible(context: PlanContext, area: Polygon, drawn_width: bool = True) -> None:
    """Refuse a deck, in metres, that no footbridge resembles."""
    given = bool(context.keys.units)
    points = shapely.get_coordinates(area.exterior)
    span, width = _span(points), typical_width(filled(area))
    fits = WIDTHS[given][0] <= width and typical_width(area) <= WIDTHS[given][1]
    if not SPANS[given][0] <= span <= SPANS[given][1] or (drawn_width and not fits):
        size = f"the deck spans {span:.4g} m and is about {width:.3g} m wide"
        raise _implausible(context, size, context.coordinates.to_plan(points), span, width)


def _span(points: Floats) -> float:
    return 2 * float(shapely.minimum_bounding_radius(shapely.multipoints(points - points[0])))


def _implausible(
    context: PlanContext, size: str, points: Floats, span: float, width: float | None
) -> InputError:
    coordinates, cures = context.coordinates, []
    if (
        coordinates.unit != "degrees"
        and looks_like_degrees(points)
        and span / coordinates.scale < 0.05
    ):
        cures.append('units = "degrees" for longitude and latitude')
    for unit in ("m", "mm", "cm", "ft", "in"):
        ratio = METRES_IN[unit] / coordinates.scale
        if 5 <= span * ratio <= 2000 and 1 <= (width * ratio if width else 1) <= 40:
            cures.append(f'units = "{unit}" ({span * ratio:.4g} m)')
    cure = f"Set {' or '.join(cures[:3])}" if cures else "Check the drawing's scale and layers"
    possible = SPANS[True][0] <= span <= SPANS[True][1]
    if not context.keys.units and possible and WIDTHS[True][0] <= (width or 1) <= WIDTHS[True][1]:
        cure += f'; if that size is right, confirm it with units = "{coordinates.unit}"'
    return InputError(
        f"with coordinates in {coordinates.unit}, {size}, which is implausible for a "
        f"footbridge. {cure}.",
        "deck.units",
    )
