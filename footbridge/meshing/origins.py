"""The ends at which people step on, each of which gets an entrance region."""

from collections.abc import Sequence

import numpy as np

from footbridge.decks.deck import Deck
from footbridge.decks.ends import OWN, WantedEnds
from footbridge.decks.mesh import DeckMesh, EndUse, region_before
from footbridge.errors import InputError
from footbridge.meshing.gmsh_model import outward
from footbridge.meshing.topology import anticlockwise, chains


def origins_of(deck: Deck | DeckMesh, uses: Sequence[EndUse], wanted: WantedEnds) -> list[int]:
    """Their numbers. Refuses one that leads nowhere, or before which no region fits."""
    origins = {deck.names[use.name]: use for use in uses if use.is_origin}
    for end, use in origins.items():
        if len(deck.ends) == 1:
            raise InputError(
                f"the deck's only end is {' or '.join(map(repr, deck.names))}, so those who enter "
                "have nowhere to go. Add an end in another place to [ends].",
                use.key,
            )
        if use.name in OWN and use.name not in wanted.marks:
            continue  # meshing says the same of the deck's own keys
        if isinstance(deck, Deck):
            paths = [np.array(opening.coords) for opening in deck.ends[end]]
            openings = [np.stack([path[:-1], path[1:]], axis=1) for path in paths]
        else:
            edges = anticlockwise(deck).ends[end]
            swept = [] if region_before(end) in deck.region else chains(edges)
            openings = [deck.points[edges[chain]] for chain in swept]
        for opening in openings:
            outward(opening, 1.0, wanted.key_of(use.name))
    return sorted(origins)
