"""The deck on a centreline that passes over itself. Its only ends are its two tips."""

from dataclasses import replace

from shapely import LineString

from footbridge.decks.deck import Block, Deck
from footbridge.decks.ends import OWN
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext
from footbridge.plans.ends.marks import Marks
from footbridge.plans.ends.named import EndMarks
from footbridge.plans.geometry.offsetting import Ground
from footbridge.plans.geometry.profiles import Profile, reversed_zones
from footbridge.plans.geometry.spiral import spiral_ground

REACH = 1.0  # m that a mark may lie from a tip


def spiral_deck(
    ground: Ground, profile: Profile, obstacles: Marks, marks: EndMarks, context: PlanContext
) -> Deck:
    """The deck on the `ground` of this profile, with deck.widen added."""
    if obstacles:
        raise InputError(
            "a deck that passes over itself takes no obstacles, since a plan does not show their "
            "storey. Set obstacles = [], and narrow the centreline's width there.",
            "deck.obstacles",
        )
    tips = {n: _tip(n, own, ground.ends or (), context) for n, own in marks.items() if own}
    if OWN[0] in marks:
        first = tips.get(OWN[0], 1 - tips.get(OWN[1], 1))
        tips = {OWN[0]: first, OWN[1]: tips.get(OWN[1], 1 - first)} | tips
        if tips[OWN[1]] == first:
            raise InputError("an exit overlaps the entrance. Move one.", context.key_of(OWN[1]))
    first = next(iter(tips.values()))
    names = {name: int(tip != first) for name, tip in tips.items()}
    context.note("The deck passes over itself. There, maps show the greatest value of any storey.")

    def deck(own: Ground) -> Deck:
        assert own.spiral and own.ends and own.length
        spiral, ends, zones = own.spiral, own.ends, ground.zones
        if first:
            sides = Block(spiral.sides.right[::-1], spiral.sides.left[::-1])
            spiral, ends = replace(spiral, sides=sides), ends[::-1]
            zones = reversed_zones(zones, own.length)
        return Deck(
            own.area,
            tuple((end,) for end in ends[: 1 + max(names.values())]),
            length=own.length,
            notes=tuple(context.notes),
            coordinates=context.coordinates,
            warnings=tuple(context.warnings),
            zones=zones,
            names=names,
            spiral=spiral,
        )

    if not any(names.values()):
        raise InputError(
            "a deck that passes over itself needs an end at each tip. Add one.", "ends"
        )
    wider = spiral_ground(profile, context, context.keys.widen) if context.keys.widen else None
    return replace(deck(wider), drawn=deck(ground)) if wider else deck(ground)


def _tip(name: str, marks: Marks, tips: tuple[LineString, ...], context: PlanContext) -> int:
    """The tip that these marks stand for."""
    off = [max(mark.centroid.distance(tip.centroid) for mark in marks) for tip in tips]
    if min(off) > REACH:
        raise InputError(
            "a deck that passes over itself has ends only at its tips. Give "
            f"{' or '.join(map(context.stretch, tips))}.",
            context.ends.key_of(name),
        )
    if abs(off[0] - off[1]) < 0.1:
        raise InputError(
            "one tip of the deck lies above the other, so this mark may mean either. Remove it: "
            'the centreline runs from the end "entrance" to the end "exit".',
            context.ends.key_of(name),
        )
    return off.index(min(off))
