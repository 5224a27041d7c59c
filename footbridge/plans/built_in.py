"""A built-in deck with the ends that a scenario places on it."""

from dataclasses import replace

from footbridge.decks.deck import Block, Deck
from footbridge.decks.shapes import built_in_deck
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import typed
from footbridge.plans.ends.named import coincide, numbered_ends, wanted_marks
from footbridge.plans.ends.snapping import snapped
from footbridge.plans.geometry.boundary import boundaries_of


def built_in_with_ends(context: PlanContext) -> Deck:
    """The shape as it is built, if its two ends are all that is marked; or else as a plan."""
    deck, wanted = built_in_deck(context.keys), context.ends
    given = {n: [typed(m) for m in own if isinstance(m, list)] for n, own in wanted.marks.items()}
    marks = wanted_marks(given, {}, context)
    if not given:
        return deck
    drawn = deck.drawn or deck
    natural, boundaries = (drawn.entrances[0], drawn.exits[0]), boundaries_of(drawn.outline)
    ends, names = numbered_ends(boundaries, marks, context, natural)
    built = [[snapped(end, boundaries)[0]] for end in natural]
    for way in (1, -1):
        if len(ends) == 2 and all(map(coincide, ends, built[::way])):
            deck = replace(deck, names=names, notes=tuple(context.notes))
            return deck if way == 1 else _reversed(deck)
    from footbridge.plans.drawn_deck import finished, widened_deck
    from footbridge.plans.geometry.offsetting import Ground

    ground = Ground(drawn.outline, natural, drawn.length)
    deck = finished(ground, [], marks, context)
    return widened_deck(deck, ground, [], context) if context.keys.widen else deck


def _reversed(deck: Deck) -> Deck:
    blocks = tuple(Block(block.right[::-1], block.left[::-1]) for block in deck.blocks[::-1])
    return replace(deck, ends=deck.ends[::-1], blocks=blocks)
