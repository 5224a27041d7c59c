"""One direction over the deck: its walking field, what is seen along it, and its time step."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from footbridge.decks.mesh import DECK, ENTRANCE, FAR_ENTRANCE
from footbridge.kernels.cones import STAR, strides
from footbridge.kernels.rays import sector
from footbridge.model.field import walking_field
from footbridge.model.sensing import REPULSION, REPULSION_AND_DENSITY, Sensor
from footbridge.model.site import LONGEST_MOVE, Site

RAY_SPACING = math.radians(1.25)
SLOW_SHARE = 0.02  # of the deck may outrun its fitted overlaps, and be clipped at every step
STRIDE_BINS = 0.9973 * 1.02 ** np.arange(-500, 250)  # m


@dataclass(frozen=True)
class Outlook:
    """All that a route depends on, besides the site."""

    backwards: bool
    wall_angles: tuple[float, float]  # degrees, left and right
    sensory_radius: float
    half_angle: float  # degrees
    body_radius: float
    perceives_density: bool
    strictness: float


class Route:
    """The operators of one crowd, which runs that differ in other keys can share."""

    def __init__(self, site: Site, outlook: Outlook):
        self.site, self.outlook = site, outlook
        self.cells = site.walkable(outlook.backwards)
        self.field = walking_field(site, outlook.backwards, outlook.wall_angles)
        self.entrance = FAR_ENTRANCE if outlook.backwards else ENTRANCE

    @cached_property
    def sensor(self) -> Sensor:
        """The integrals over the sensory sector."""
        o = self.outlook
        view = sector(o.sensory_radius, math.radians(o.half_angle), o.body_radius, RAY_SPACING)
        integrals = REPULSION_AND_DENSITY if o.perceives_density else REPULSION
        return Sensor(self.site, self.cells, self.field.heading, view, integrals, o.strictness)

    @cached_property
    def stride(self) -> float:
        """How far people may walk in one step, m.

        The remap is stable for any distance, but is fastest while a cell moves less than its
        neighbours' size. A few small cells therefore do not set the step.
        """
        site = self.site
        reach = np.empty(site.patch.owned)
        strides(self.cells, self.field.heading, np.zeros(STAR, np.int32), reach)
        bins = np.searchsorted(STRIDE_BINS[1:], reach[site.deck]).clip(max=len(STRIDE_BINS) - 1)
        share = np.ceil(1e9 * self.cells.area[site.deck] / site.facts.region_area[DECK])
        below = np.cumsum(site.team.sum(np.bincount(bins, share, len(STRIDE_BINS))))
        typical = STRIDE_BINS[np.searchsorted(below, SLOW_SHARE * below[-1])]
        size = site.facts.cell_length
        return float(np.clip(0.95 * typical, 0.3 * size, LONGEST_MOVE * size / 1.5))
