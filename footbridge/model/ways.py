"""A way to a destination."""

from dataclasses import dataclass, field

import shapely

from footbridge.decks.mesh import INLET, OUTLET
from footbridge.model.domain import Domain


@dataclass(frozen=True, kw_only=True)
class Way:
    """From some origins to one destination, past some things and not others."""

    origins: tuple[int, ...]  # numbers of ends
    starts: tuple[shapely.Geometry, ...] = ()  # areas in which people stand at t = 0
    destination: int
    exits: tuple[int, ...]  # the numbers of those of its openings that are taken
    stairs: bool = True  # whether they are taken
    gates: tuple[shapely.Geometry, ...] = ()  # bands across the ways that are not taken
    standing: tuple[tuple[str, float], ...] = ()  # zones by name, with their people/m²
    weight: float = field(default=1.0, compare=False)  # its share among equally quick ways

    def is_plain(self, domain: Domain) -> bool:
        """Whether it is the paper's: all of a deck that has two ends, from one to the other."""
        return (
            {opening.end for opening in domain.facts.openings} == {INLET, OUTLET}
            and len(self.origins) == 1
            and self.exits == domain.openings_of(self.destination)
            and self.stairs
            and not (self.starts or self.gates or self.standing)
        )
