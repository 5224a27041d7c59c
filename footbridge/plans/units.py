"""Settles a plan's unit, and refuses one that gives the deck an implausible size."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import shapely
from shapely import Polygon

from footbridge.arrays import Floats
from footbridge.decks.coordinates import Coordinates
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, filled, typical_width
from footbridge.plans.reference_systems import (
    METRES_IN,
    coordinates_for,
    far_apart,
    looks_like_degrees,
)
from footbridge.scenario.deck_keys import MAX_COORDINATE

# Least and greatest, m. A unit that the user has confirmed gets the wider range.
SPANS = {False: (2.0, 5_000.0), True: (0.5, 20_000.0)}
WIDTHS = {False: (0.5, 60.0), True: (0.2, 500.0)}


class TrialPassedError(Exception):
    """Ends a reading that only tried a unit, once the deck's size has passed."""


class ImplausibleSizeError(Exception):
    """A size that no footbridge has, with the units that may be the cure, and how to offer each."""

    def __init__(self, problem: str, offers: dict[str, str], own_unit: str | None):
        super().__init__(problem)
        self.offers = offers
        self.own_unit = own_unit  # if the user has yet to confirm it

    def with_cures(self, fits: Callable[[str], bool]) -> InputError:
        """The message, which offers only the units that are found to fit."""
        cures = [offer for unit, offer in self.offers.items() if fits(unit)][:3]
        cure = f"Set {' or '.join(cures)}" if cures else "Check the drawing's scale and layers"
        if self.own_unit and fits(self.own_unit):
            cure += f'; if that size is right, confirm it with units = "{self.own_unit}"'
        return InputError(f"{self}. {cure}.", "deck.units")


def settle_units(context: PlanContext, points: Floats, stated: str | None) -> None:
    """Set `context.coordinates` for a plan with these points, whose file states this unit."""
    if not (np.abs(points) < MAX_COORDINATE).all():
        raise InputError("a coordinate is infinite, missing or huge. Mend or remove its point.")
    given = context.keys.units
    confirmed = _confirmed(given, stated, points)
    coordinates = confirmed or coordinates_for(given or stated or "m", points)
    context.coordinates = coordinates
    if given and stated and given != stated and context.keys.file and not confirmed:
        name = (
            stated.split('"')[1] if '"' in stated else stated
        )  # a definition starts with its name
        context.note(f"The file gives its unit as {name}; deck.units = {given!r} is used instead.")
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
        if coordinates.unit == "degrees" and span > SPANS[True][1] and not context.trial:
            raise far_apart(points)
        raise _implausible(context, f"the plan spans {span:.4g} m", points, span, None)


def _confirmed(given: str | None, stated: str | None, points: Floats) -> Coordinates | None:
    """The frame of a stretched map whose own unit is given: that does not make its lengths true."""
    # Near the origin, it is rather a local plan that was given some system by default.
    if given in METRES_IN and stated and np.abs(points).max() > 1e5:
        with suppress(InputError):
            own = coordinates_for(stated, points)
            return own if own.projection and own.unit == given else None
    return None


def require_plausible(context: PlanContext, area: Polygon, drawn_width: bool = True) -> None:
    """Refuse a deck, in metres, that no footbridge resembles."""
    given = bool(context.keys.units)
    points = shapely.get_coordinates(area.exterior)
    span, width = _span(points), typical_width(filled(area))
    fits = WIDTHS[given][0] <= width and typical_width(area) <= WIDTHS[given][1]
    if not SPANS[given][0] <= span <= SPANS[given][1] or (drawn_width and not fits):
        size = f"the deck spans {span:.4g} m and is about {width:.3g} m wide"
        raise _implausible(context, size, context.coordinates.to_plan(points), span, width)
    if context.trial:
        raise TrialPassedError


def _span(points: Floats) -> float:
    # Points that differ only by round-off would leave the circle through them undefined.
    spots = shapely.multipoints((points - points[0]).round(12))
    return 2 * float(shapely.minimum_bounding_radius(spots))


def _implausible(
    context: PlanContext, size: str, points: Floats, span: float, width: float | None
) -> ImplausibleSizeError:
    coordinates, offers = context.coordinates, {}
    if (
        coordinates.unit != "degrees"
        and looks_like_degrees(points)
        and span / coordinates.scale < 0.05
    ):
        offers["degrees"] = 'units = "degrees" for longitude and latitude'
    for unit in ("m", "mm", "cm", "ft", "in"):
        ratio = METRES_IN[unit] / coordinates.scale
        if 5 <= span * ratio <= 2000 and 1 <= (width * ratio if width else 1) <= 40:
            offers[unit] = f'units = "{unit}" ({span * ratio:.4g} m)'
    return ImplausibleSizeError(
        f"with coordinates in {coordinates.unit}, {size}, which is implausible for a footbridge",
        offers,
        None if context.keys.units else coordinates.unit,
    )
