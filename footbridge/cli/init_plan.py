"""What `footbridge init` learns from a plan: its ends, and the keys that it needs."""

import math
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from footbridge.cli.init_template import Draft
from footbridge.decks.deck import Deck
from footbridge.decks.ends import WantedEnds
from footbridge.decks.mesh import DeckMesh
from footbridge.decks.zones import Zone
from footbridge.errors import InputError
from footbridge.plans.ends.marks import BranchedDeckError
from footbridge.plans.geometry.way_widths import usual_width
from footbridge.plans.reading import read_plan
from footbridge.scenario.deck_keys import DeckKeys

PEOPLE = 200
TRIAL_WIDTHS: dict[str, Any] = {
    "widths": {kind: usual_width(kind) for kind in ("steps", "footway")},
    "width": usual_width("path"),
}


def draft_for(keys: DeckKeys, shown_as: str) -> Draft:
    """Read the plan, which messages name `shown_as`."""
    read, draft = _tried(keys), Draft()
    if _may_be_ways(keys, read):
        ways = _tried(keys.model_copy(update=TRIAL_WIDTHS))
        if isinstance(ways, Deck) and ways.offered and (ways.zones or not isinstance(read, Deck)):
            read, draft.deck = ways, dict(TRIAL_WIDTHS)
            draft.remarks.append(
                "Warning: deck.widths and deck.width are guesses, for the ways that have no "
                "width. Replace them with the clear widths on site."
            )
    if isinstance(read, BranchedDeckError):
        draft.remarks.append(
            "The plan branches and marks no ends, so its dead ends are taken: "
            f"{', '.join(read.places)}. Remove from [ends] any that is closed."
        )
        ends = [f"{name} = {place}" for name, place in read.places.items()]
        draft.tables = {"ends": ends, "streams": _stream(read.openings)}
    elif isinstance(read, InputError):
        read.file = shown_as
        return Draft(remarks=[str(read)], to_mend="deck")
    else:
        draft.remarks += [*read.notes, *(f"Warning: {text}" for text in read.warnings)]
        if isinstance(read, Deck) and _takes_its_names(read):
            _add_network(draft, read)
    return draft


def _tried(keys: DeckKeys) -> Deck | DeckMesh | InputError:
    try:
        return read_plan(keys, None, WantedEnds())
    except InputError as error:
        return error


def _may_be_ways(keys: DeckKeys, read: Deck | DeckMesh | InputError) -> bool:
    """Whether widths might give a network: a map may show its bridge as an outline too."""
    is_map = keys.kind != "mesh" and not str(keys.file).lower().endswith((".dxf", ".wkt"))
    return is_map and not (isinstance(read, Deck) and read.offered)


def _takes_its_names(deck: Deck) -> bool:
    """Unless the plan marks an entrance and an exit of its own on a deck without slopes."""
    return len(deck.offered) > 1 and bool(deck.zones or deck.names.keys() & deck.offered.keys())


def _add_network(draft: Draft, deck: Deck) -> None:
    ends = []
    for name, opening in deck.offered.items():
        x, y = deck.coordinates.to_plan(np.array(opening.centroid.coords))[0]
        place = f"[{deck.coordinates.text(x)}, {deck.coordinates.text(y)}]"
        ends.append(f"{name + ' = {}':<31} # {opening.length:.1f} m wide, at {place}")
    draft.tables = {"ends": ends, "streams": _stream(dict(deck.offered))}
    draft.remarks.append(f"The plan's ends are {', '.join(deck.offered)}.")
    for zone in (zone for zone in deck.zones if zone.ascent is None and zone.along is None):
        east, north = _axis(zone)
        draft.tables.setdefault("zones", []).extend(
            [
                f"[zones.{zone.name}]",
                f'kind = "{zone.kind}"',
                f"# upwards = [{east:.2f}, {north:.2f}]  # east, north; or the opposite",
            ]
        )
        draft.remarks.append(f"Nothing shows which way {zone.name} rises. Give its `upwards`.")
        draft.to_mend = "zones"


def _axis(zone: Zone) -> tuple[float, float]:
    """A unit vector along a zone's longer side."""
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(zone.ground)), axis=0)
    east, north = max(sides, key=lambda side: math.hypot(*side))
    return east / math.hypot(east, north), north / math.hypot(east, north)


def _stream(openings: dict[str, shapely.LineString]) -> list[str]:
    """Between the two ends that are furthest apart, and by no lift if that can be helped."""
    walked = [name for name in openings if "_lift" not in name]
    pairs = combinations(walked if len(walked) > 1 else openings, 2)
    origin, destination = max(pairs, key=lambda pair: openings[pair[0]].distance(openings[pair[1]]))
    return [f'from = "{origin}"', f'to = "{destination}"', f"size = {PEOPLE}"]
