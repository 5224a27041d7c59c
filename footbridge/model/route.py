"""The operators of a way: its walking field, what is seen along it, and its time step."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from footbridge.arrays import Floats, Ints
from footbridge.decks.mesh import DECK, INLET
from footbridge.kernels.cells import WALL
from footbridge.kernels.cones import STAR, strides
from footbridge.kernels.rays import (
    MEAN,
    REPULSION_ASIDE,
    REPULSION_X,
    REPULSION_Y,
    SLOPE_ASIDE,
    sector,
)
from footbridge.kernels.shortest_paths import sweep_times
from footbridge.model.bends import Bends, find_bends
from footbridge.model.domain import LONGEST_MOVE, Domain
from footbridge.model.ground import Ground
from footbridge.model.perception import SectorIntegrals
from footbridge.model.walking_field import field_between_ends, field_down
from footbridge.model.way_potential import potential_of
from footbridge.model.ways import Way

RAY_SPACING = math.radians(1.25)
SLOW_SHARE = 0.02  # of the deck may outrun its fitted overlaps, and be clipped at every step
GRADED_STRIDE = 0.62  # of the finest cells' size: about the stride among equal triangles
BODY_REACH = 0.35  # m: the least over which people judge which side is emptier
NO_WAY = 1e4  # m: the length of a cell that the field does not leave
STRIDE_BINS = 0.9973 * 1.02 ** np.arange(-500, 250)  # m


@dataclass(frozen=True, kw_only=True)
class RouteSettings:
    """All that a route depends on, besides the meshed deck."""

    way: Way
    wall_angles: tuple[float, float]  # degrees, left and right
    sensory_radius: float  # R, m
    half_angle: float  # α, degrees
    body_radius: float  # R_b, m
    perceives_density: bool  # whether the speed law needs the mean density ahead
    repels: bool  # whether c is above 0
    strictness: float  # divides the error allowed in the interaction


class Route:
    """The operators of one way, which its streams, and runs that differ in other keys, share."""

    def __init__(self, domain: Domain, ground: Ground, settings: RouteSettings):
        self.domain, self.ground, self.settings, way = domain, ground, settings, settings.way
        self.way, angles = way, settings.wall_angles
        barred = ground.stepped & (not way.stairs)
        self.cells = domain.walkable(way.origins, way.exits, None if way.stairs else barred)
        self.plain = way.is_plain(domain)
        # Stations rise along the route if this is +1, and fall if it is −1.
        self.sense = -1.0 if way.destination == INLET else 1.0
        self._aside = np.zeros(domain.subdomain.owned, bool)
        if self.plain:
            self.field = field_between_ends(domain, self.cells, way.origins[0], wall_angles=angles)
        else:
            u, flow, aside = potential_of(domain, ground, way)
            self._aside[domain.deck] = aside
            self.field = field_down(
                domain, self.cells, (u, flow), way.origins, barred=barred, wall_angles=angles
            )

    def time_to_go(self, pace: Floats) -> Floats:
        """By owned cell, the seconds along the field to the exit at a `pace` in s/m. Collective."""
        domain, (onward, length, order) = self.domain, self._upwind
        time, own = np.zeros(domain.subdomain.near), length * pace
        while True:
            change = sweep_times(self.cells.across, onward, own, order, time)
            if domain.mpi.size == 1 or domain.mpi.largest(change) < 1e-9:
                # Rounded, so that the last digits, which depend on the ranks, decide nothing.
                return time[: len(own)].round(4)
            domain.halo.update(time)

    @cached_property
    def _upwind(self) -> tuple[Floats, Floats, Ints]:
        """Each edge's share of its cell's outflow, the metres through each cell, and an order."""
        heading = self.field.heading
        corners, area = self.cells.corners[: len(heading)], self.cells.area[: len(heading)]
        edges = np.roll(corners, -1, axis=1) - corners
        flux = edges[..., 1] * heading[:, :1] - edges[..., 0] * heading[:, 1:]
        flux = np.where(self.cells.across[: len(heading)] == WALL, 0.0, flux.clip(0))
        total = flux.sum(axis=1)
        length = np.where(total > 1e-9, area / np.maximum(total, 1e-9), NO_WAY)
        order = np.argsort(self.field.potential, kind="stable")
        return flux / np.maximum(total, 1e-9)[:, None] * (total > 1e-9)[:, None], length, order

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
        """For each owned cell, the number of the nearest of the exits."""
        openings, owned = self.domain.facts.openings, self.domain.subdomain.owned
        exits = self.way.exits
        if len(exits) == 1:
            return np.full(owned, exits[0], np.uint16)
        points = shapely.points(self.cells.centre[:owned])
        distances = [shapely.distance(shapely.LineString(openings[i].path), points) for i in exits]
        return np.array(exits, np.uint16)[np.argmin(distances, axis=0)]

    @cached_property
    def bends(self) -> Bends:
        """Where the way turns or converges."""
        return find_bends(self.domain, self.cells, self.field.heading * ~self._aside[:, None])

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
        # A graded mesh has its finest cells where they matter, however few they are.
        graded = domain.facts.longest_cell > size
        longest = GRADED_STRIDE if graded else LONGEST_MOVE / 1.5
        return float(np.clip(0.95 * typical, 0.3 * size, longest * size))
