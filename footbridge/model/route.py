"""The way from one end to another: its walking field, what is seen along it, and its time step."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from footbridge.arrays import Ints
from footbridge.decks.mesh import DECK, region_before
from footbridge.kernels.cones import STAR, strides
from footbridge.kernels.rays import (
    MEAN,
    REPULSION_ASIDE,
    REPULSION_X,
    REPULSION_Y,
    SLOPE_ASIDE,
    sector,
)
from footbridge.model.bends import Bends, find_bends
from footbridge.model.domain import LONGEST_MOVE, Domain
from footbridge.model.perception import SectorIntegrals
from footbridge.model.walking_field import walking_field

RAY_SPACING = math.radians(1.25)
SLOW_SHARE = 0.02  # of the deck may outrun its fitted overlaps, and be clipped at every step
BODY_REACH = 0.35  # m: the least over which people judge which side is emptier
STRIDE_BINS = 0.9973 * 1.02 ** np.arange(-500, 250)  # m


@dataclass(frozen=True, kw_only=True)
class RouteSettings:
    """All that a route depends on, besides the meshed deck."""

    origin: int  # the number of an end
    destination: int
    wall_angles: tuple[float, float]  # degrees, left and right
    sensory_radius: float  # R, m
    half_angle: float  # α, degrees
    body_radius: float  # R_b, m
    perceives_density: bool  # whether the speed law needs the mean density ahead
    repels: bool  # whether c is above 0
    strictness: float  # divides the error allowed in the interaction


class Route:
    """The operators of one stream, which runs that differ in other keys can share."""

    def __init__(self, domain: Domain, settings: RouteSettings):
        self.domain, self.settings = domain, settings
        self.cells = domain.walkable(settings.origin, settings.destination)
        self.field = walking_field(
            domain, settings.origin, settings.destination, wall_angles=settings.wall_angles
        )
        self.entrance = region_before(settings.origin)
        self.goal = domain.potential.station_of(settings.destination)  # m
        # Stations rise along the route if this is +1, and fall if it is −1.
        self.sense = math.copysign(1, self.goal - domain.potential.station_of(settings.origin))

    @cached_property
    def perception(self) -> SectorIntegrals:
        """The integrals of density over the sensory sector about e (paper, §3.1)."""
        settings = self.settings
        view = sector(
            radius=settings.sensory_radius,
            half_angle=math.radians(settings.half_angle),
            body_radius=settings.body_radius,
            spacing=RAY_SPACING,
        )
        integrals, reach = [REPULSION_X, REPULSION_Y], 0.0
        if settings.perceives_density:
            integrals = [MEAN, SLOPE_ASIDE] + [REPULSION_ASIDE] * settings.repels
            reach = self.slope_reach
        return SectorIntegrals(
            self.domain,
            self.cells,
            self.field.heading,
            view,
            tuple(integrals),
            settings.strictness,
            reach,
        )

    @cached_property
    def slope_reach(self) -> float:
        """σ of the Gaussian under which people judge the slope of the density, m.

        The sidestep is a diffusion, and is stable only while Δt < 2.7 σ²/(λ V ρ_jam). So σ grows
        with the stride, and the step need not shorten.
        """
        return max(BODY_REACH, 0.7 * self.domain.facts.cell_size, math.sqrt(0.65 * self.stride))

    @cached_property
    def exit_of(self) -> Ints:
        """For each owned cell, the number of the nearest opening of the destination."""
        openings, owned = self.domain.facts.openings, self.domain.subdomain.owned
        exits = [
            i for i, opening in enumerate(openings) if opening.end == self.settings.destination
        ]
        if len(exits) == 1:
            return np.full(owned, exits[0], np.uint16)
        points = shapely.points(self.cells.centre[:owned])
        distances = [shapely.distance(shapely.LineString(openings[i].path), points) for i in exits]
        return np.array(exits, np.uint16)[np.argmin(distances, axis=0)]

    @cached_property
    def bends(self) -> Bends:
        """Where the way turns or converges."""
        return find_bends(self.domain, self.cells, self.field.heading)

    @cached_property
    def stride(self) -> float:
        """How far people may walk in one step, m.

        The remap is stable for any distance, but is fastest while a cell moves less than its
        neighbours' size. A few small cells therefore do not set the step.
        """
        domain = self.domain
        reach = np.empty(domain.subdomain.owned)
        strides(self.cells, self.field.heading, np.zeros(STAR, np.int32), reach)
        bins = np.searchsorted(STRIDE_BINS[1:], reach[domain.deck]).clip(max=len(STRIDE_BINS) - 1)
        share = np.ceil(1e9 * self.cells.area[domain.deck] / domain.facts.region_area[DECK])
        below = np.cumsum(domain.mpi.sum(np.bincount(bins, share, len(STRIDE_BINS))))
        typical = STRIDE_BINS[np.searchsorted(below, SLOW_SHARE * below[-1])]
        size = domain.facts.cell_length
        return float(np.clip(0.95 * typical, 0.3 * size, LONGEST_MOVE * size / 1.5))
