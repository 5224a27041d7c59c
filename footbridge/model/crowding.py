"""How crowded each cell is, by everyone together."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.dense_crowd import Occupancy, in_the_way, mix_streams
from footbridge.model.domain import Domain
from footbridge.model.perception import ClusterDensities
from footbridge.scenario.behaviour_keys import BehaviourKeys

# People who pass each other take this much more room than those who follow. So nobody presses into
# a two-way crowd beyond ρ_jam/1.6, and it can still move. None measured had over 2.6 people/m².
PASSING_ROOM = 0.6


class Crowding:
    """What all traffic reacts to. `update` brings both attributes up to date with the people.

    `occupancy` is by cell. `density` is by cluster, in people/m², and is what people see.
    """

    def __init__(self, domain: Domain, mass: Floats, headings: Floats, keys: BehaviourKeys):
        """`mass` and `headings` are the event's own arrays. `keys` are fully resolved."""
        owned = domain.subdomain.owned
        self._mass, self._mixes = mass, len(mass) > 1 and keys.kladek_gamma is not None
        per_area = 1 / domain.subdomain.cells.area[:owned]
        self.occupancy = Occupancy(per_area, mass[0], mass[0], np.zeros((0, 0)), mass[0], mass[:0])
        if self._mixes:
            self._headings = headings
            self._passing_room = PASSING_ROOM if keys.two_way_share else 0.0
            people, walkers, room_taken = np.zeros((3, owned))
            net, against = np.zeros((2, owned)), np.zeros((len(headings), owned))
            self.occupancy = Occupancy(per_area, people, walkers, net, room_taken, against)
            mass = room_taken[None]
            self._in_the_way = np.zeros(owned)
            self._aside = ClusterDensities(domain, self._in_the_way[None])
        self._clusters = ClusterDensities(domain, mass)
        self.update()

    def update(self) -> None:
        """Look at the people's present places."""
        if self._mixes:
            mix_streams(self._mass, self._headings, self._passing_room, self.occupancy)
        self.density = self._clusters.measure()

    def aside(self, row: int) -> Floats | None:
        """The clusters' density from which the traffic of this `row` steps aside.

        None if that is `density`. It holds until the next call.
        """
        if not (self._mixes and self._passing_room):
            return None
        in_the_way(self.occupancy, row, self._in_the_way)
        return self._aside.measure()
