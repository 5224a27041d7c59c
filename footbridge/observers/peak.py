"""Follows the densest square metre of the deck."""

import math

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import DECK
from footbridge.kernels.cells import WALL
from footbridge.kernels.rays import MEAN, sector
from footbridge.model.event import Event, Observer, State
from footbridge.model.sensing import Crowding, Sensor
from footbridge.model.site import LEAST_SIGHT, Site

WINDOW = 1.0  # m²
INTERVAL = 1.0  # s


def square_metres(site: Site) -> Sensor:
    """Mean density in a disc about each centroid; by a wall it widens to hold the same area."""
    cells = site.patch.cells
    across = np.where(site.patch.region[cells.across] == DECK, cells.across, WALL).astype(np.int32)
    view = sector(LEAST_SIGHT, math.pi, 1.0, math.radians(7.5), WINDOW)
    heading = np.tile([1.0, 0.0], (site.patch.owned, 1))
    return Sensor(site, cells._replace(across=across), heading, view, (MEAN,))


class PeakDensity(Observer):
    """The largest mean density over a square metre of deck, looked for once a second."""

    def __init__(self, site: Site, windows: Sensor):
        self._site, self._windows = site, windows
        self._crowding: Crowding | None = None
        self._due = 0.0
        self._peak = np.zeros(4)  # on this rank: density, time, x, y

    def observe(self, event: Event) -> None:
        """Keep the densest place so far."""
        if event.time >= self._due:
            self._due = (math.floor(event.time / INTERVAL) + 1) * INTERVAL
            density, place = self._densest(event)
            if density > self._peak[0]:
                self._peak[:] = density, event.time, *place

    def now(self, event: Event) -> tuple[float, Floats]:
        """The present peak and its place, on any rank. Collective."""
        found = self._densest(event)
        return self._site.team.best(found[0], found)

    def save(self) -> State:
        """The peak of all ranks, as density, time, x and y."""
        return {"peak": self._site.team.best(self._peak[0], self._peak), "due": np.array(self._due)}

    def restore(self, state: State) -> None:
        """Continue."""
        self._peak, self._due = state["peak"].copy(), float(state["due"])

    def _densest(self, event: Event) -> tuple[float, Floats]:
        site = self._site
        mass = event.mass.sum(axis=0)[site.deck]
        occupied = site.deck[mass > 0].astype(np.uint32)
        self._crowding = self._crowding or Crowding(site, event.mass, np.ones(len(event.mass)))
        means = self._windows.read(self._crowding, occupied)[occupied, 0]
        if not len(occupied):
            return 0.0, np.zeros(2)
        # Single precision must not lift a full deck above the jam density.
        limit = event.scenario.behaviour.jam_density or math.inf
        return min(float(means.max()), limit), site.patch.cells.centre[occupied[means.argmax()]]
