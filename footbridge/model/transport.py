"""Solves ∂ρ/∂t + div(ρ w) = 0 for one traffic, on the distributed mesh (paper, §3.3)."""

import numpy as np

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.cells import WALL, Cells
from footbridge.kernels.clipping import overlap_space
from footbridge.kernels.cones import empty_cones
from footbridge.kernels.reconstruction import gradient_stencil, limited_slopes, mid_step, pack_state
from footbridge.kernels.remap import (
    Masses,
    Motion,
    Transfers,
    hold_leavers,
    remap,
    remap_by_clipping,
    send_back,
    settle,
)
from footbridge.kernels.simd import SIMD_WIDTH
from footbridge.kernels.velocity import find_walls, meet_walls
from footbridge.parallel.halo import Halo
from footbridge.parallel.subdomain import Subdomain

EMPTY = 1e-9  # people/m²; thinner than this, people stay where they are and cost nothing


class Transport:
    """Each cell moves by w Δt, and hands its people to the cells that it then overlaps.

    In a step, set `velocity` (m/s) at the `moving` cells, which are the occupied ones. Then call
    `push`, which works out who lands where, and `settle`, which puts them there.
    """

    def __init__(
        self,
        subdomain: Subdomain,
        cells: Cells,
        halo: Halo,
        mass: Floats,
        quantum: float,
        *,
        linear: bool,
        pause: bool = False,
        mid_step_velocity: bool = True,
    ):
        """`mass` is the people in each owned cell, in whole `quantum`s; it is updated in place.

        The `linear` scheme gives density a slope within each cell. With `mid_step_velocity`, its
        cells also stretch, and move with their velocity at mid-step.
        """
        owned, near = subdomain.owned, subdomain.near
        across = np.where(cells.across[:near] < near, cells.across[:near], WALL).astype(np.int32)
        self.cells = Cells(cells.corners[:near], across, cells.area[:near], cells.centre[:near])
        self.mass, self.linear = mass, linear
        self.velocity = np.zeros((owned, 2))
        self.inflow = np.zeros(near + 1)  # the last entry is the exit's
        nobody = np.zeros(0, np.uint32)
        self.transfers = Transfers(
            np.zeros(owned, bool), np.zeros(owned, np.uint32), nobody, nobody, np.zeros(0)
        )
        self._people = Masses(quantum, mass, self.inflow)
        self.entries = 0
        self._halo, self._pause = halo, pause
        self._mid_step = mid_step_velocity
        self._walls = find_walls(self.cells, owned)
        self._cones, self._space = empty_cones(owned, linear), overlap_space(near)
        self._least = np.maximum(EMPTY * cells.area[:owned], 16 * quantum)
        self._listed, self._rest = np.zeros((2, owned + 1), np.uint32)
        self._slope = np.zeros((owned * linear, 2), np.float32)
        self._strain = np.zeros((owned * linear, 4), np.float32)
        # Density and velocity now and one step ago.
        self._state = np.zeros((near * linear, 3), np.float32)
        self.earlier = np.full((near * linear, 3), np.nan, np.float32)
        if linear:
            self._ring_halo, ring = halo.of_ring(subdomain)
            self._around = np.r_[np.arange(owned), ring].astype(np.uint32)
            self._stencil = gradient_stencil(self.cells, owned, subdomain.vertices[self._around])
        self.settle()

    def watch(self, cells: Flags) -> None:
        """List each step's transfers out of these cells in `transfers`."""
        self.transfers.watched[cells] = True
        self._lengthen_transfers(SIMD_WIDTH * int(self.transfers.watched.sum()))

    def keep_moving(self, cells: Flags) -> None:
        """Treat these cells as occupied, since people are put into them between steps."""
        self._least[cells] = -1.0
        self.settle()

    def at_walls(self, velocity: Floats) -> None:
        """Apply the wall rule in place."""
        meet_walls(self._walls, self._pause, velocity)

    def push(self, dt: float, last_dt: float) -> None:
        """Move every occupied cell for `dt`, and leave what lands in other cells in `inflow`."""
        if self.linear:
            self._reconstruct(dt, last_dt)
        self.at_walls(self.velocity)
        cells, space, people = self.cells, self._space, self._people
        motion = Motion(dt, self.velocity, self._slope, self._strain)
        self.entries, missed = remap(
            cells, self._cones, space, motion, people, self.transfers, self.moving, self._rest, 0
        )
        rest = self._rest[:missed]
        while len(rest):
            self.entries, done = remap_by_clipping(
                cells, space, motion, people, self.transfers, rest, self.entries
            )
            if len(rest := rest[done:]):
                self._lengthen_transfers(2 * len(self.transfers.amount))
        self._halo.collect(self.inflow)

    def refuse(self, accepted: Floats, exit_of: Ints, let_out: Floats) -> None:
        """Let each cell take only its `accepted` share of the last push, and send the rest back.

        Of those who would leave the deck from cell k, the share `let_out[exit_of[k]]` do.
        Every cell must be watched, since only listed transfers can be undone.
        """
        send_back(self.transfers, self.entries, accepted, exit_of, let_out, self._people)
        self._halo.collect(self.inflow)

    def hold_leavers(self, exit_of: Ints, let_out: Floats) -> None:
        """`refuse`, where every cell takes all who come."""
        hold_leavers(self.transfers, self.entries, exit_of, let_out, self._people)

    def settle(self) -> float:
        """Add the inflow to the cells. Returns the people who left by this rank's exits."""
        gone = float(self.inflow[-1])
        self.moving = self._listed[: settle(self._people, self._least, self._listed)]
        return gone

    def _reconstruct(self, dt: float, last_dt: float) -> None:
        state, stencil, moving = self._state, self._stencil, self.moving
        pack_state(self.mass, self.cells.area, moving, self.velocity, state)
        self._ring_halo.update(state)
        limited_slopes(stencil, moving, self._around, state, self._slope)
        if self._mid_step:
            mid_step(stencil, moving, state, self.earlier, dt, last_dt, self.velocity, self._strain)
        self._state, self.earlier = self.earlier, state

    def _lengthen_transfers(self, length: int) -> None:
        watched, first, *columns = self.transfers
        self.transfers = Transfers(
            watched, first, *(np.resize(column, length) for column in columns)
        )
