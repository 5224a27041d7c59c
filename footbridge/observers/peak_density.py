"""Follows the densest square metre of the deck."""

import math
from functools import reduce

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import DECK
from footbridge.kernels.cells import WALL
from footbridge.kernels.rays import MEAN, sector
from footbridge.model.domain import Domain
from footbridge.model.event import Event, Observer, State
from footbridge.model.perception import ClusterDensities, SectorIntegrals

WINDOW = 1.0  # m²
REACH = 1.25  # m: a square metre of deck in a corner reaches this far
INTERVAL = 1.0  # s
PLATEAU = 1e-3  # a peak that is higher by less than this share keeps the earlier time and place


def square_metres(domain: Domain) -> SectorIntegrals:
    """Mean density in a disc about each centroid; by a wall it widens to hold the same area."""
    cells = domain.subdomain.cells
    across = np.where(domain.subdomain.region[cells.across] == DECK, cells.across, WALL).astype(
        np.int32
    )
    view = sector(
        radius=REACH,
        half_angle=math.pi,
        body_radius=1.0,
        spacing=math.radians(7.5),
        area=WINDOW,
    )
    heading = np.tile([1.0, 0.0], (domain.subdomain.owned, 1))
    return SectorIntegrals(domain, cells._replace(across=across), heading, view, (MEAN,))


class PeakDensity(Observer):
    """The largest mean density over a square metre of deck, looked for once a second."""

    def __init__(self, event: Event, windows: SectorIntegrals):
        self._event, self._windows = event, windows
        self._densities = ClusterDensities(event.domain, event.mass)
        self._cells = np.arange(event.domain.subdomain.owned, dtype=np.uint32)
        self._on_deck = event.domain.subdomain.region[self._cells] == DECK
        self._due = self.density = 0.0
        self._densest_standers = sum(zone[0] for zone in event.programme.standing.zones.values())
        self.sighting = np.zeros(4)  # density, time, x and y when the plateau was reached
        # Of the last look: its time, the greatest density, and this rank's cells with theirs.
        self.time, self.highest = -1.0, 0.0
        self.cells, self.means = np.zeros(0, np.uint32), np.zeros(0, np.float32)

    def observe(self, event: Event) -> None:
        """Keep the densest place so far."""
        if event.time >= self._due:
            self._due = (math.floor(event.time / INTERVAL) + 1) * INTERVAL
            density, place = self.now(above=(1 + PLATEAU) * self.sighting[0])
            self.time, self.highest = event.time, density
            self.density = max(self.density, density)
            if place is not None:
                self.sighting = np.array([density, event.time, *place])

    def now(self, above: float = 0.0) -> tuple[float, Floats | None]:
        """The present peak, and its place if it is `above` a density. Collective."""
        event, domain = self._event, self._event.domain
        occupied = self._cells[np.logical_and(self._on_deck, reduce(np.add, event.mass))]
        means = self._windows.read(self._densities.measure(), occupied)[:, 0].take(occupied)
        # Single precision must not lift a full deck above the jam density.
        jam = max(event.scenario.behaviour.jam_density or math.inf, self._densest_standers)
        self.cells, self.means = occupied, np.minimum(means, jam)
        highest, place = domain.mpi.largest(means.max(initial=0)), None
        if highest > above:
            # Of equal cells the first in the whole mesh is named, whichever rank has it.
            first = occupied[means == highest][:1]
            score = -domain.subdomain.index[first].min(initial=domain.facts.cells)
            place = domain.mpi.best(score, domain.subdomain.cells.centre[first])[0]
        return min(highest, jam), place

    def save(self) -> State:
        """The peak so far."""
        return {"peak": np.array([self._due, self.density]), "sighting": self.sighting}

    def restore(self, state: State) -> None:
        """Continue."""
        (self._due, self.density), self.sighting = state["peak"].tolist(), state["sighting"]
