"""Carries one crowd's people over the distributed mesh."""

import numpy as np

from footbridge.arrays import Flags, Floats
from footbridge.kernels.cells import WALL, Cells
from footbridge.kernels.clipping import overlap_space
from footbridge.kernels.cones import empty_cones
from footbridge.kernels.reconstruction import gradient_stencil, limited_slopes, mid_step, pack_state
from footbridge.kernels.remap import Ledger, Motion, remap, send_back, settle
from footbridge.kernels.walking import find_walls, meet_walls
from footbridge.parallel.halo import Halo
from footbridge.parallel.patch import Patch

EMPTY = 1e-9  # people/m²; thinner than this, people stay where they are and cost nothing


class Transport:
    """Set `velocity` at the `moving` cells, then call `push` and `settle`."""

    def __init__(
        self,
        patch: Patch,
        cells: Cells,
        halo: Halo,
        mass: Floats,
        quantum: float,
        *,
        linear: bool,
        pause: bool = False,
    ):
        """`mass` is the people in each owned cell, in whole `quantum`s; it is updated in place."""
        owned, near = patch.owned, patch.near
        across = np.where(cells.across[:near] < near, cells.across[:near], WALL).astype(np.int32)
        self.cells = Cells(cells.corners[:near], across, cells.area[:near], cells.centre[:near])
        self.mass, self.quantum, self.linear = mass, quantum, linear
        self.velocity = np.zeros((owned, 2))
        self.inflow = np.zeros(near + 1)  # the last entry is the exit's
        self.ledger = Ledger(np.zeros(owned, bool), *_pages(0))
        self.entries = 0
        self._halo, self._pause = halo, pause
        self._walls = find_walls(self.cells, owned)
        self._cones, self._space = empty_cones(owned, linear), overlap_space(near)
        self._least = np.maximum(EMPTY * cells.area[:owned], 16 * quantum)
        self._listed = np.zeros(owned + 1, np.uint32)
        self._slope = np.zeros((owned * linear, 2), np.float32)
        self._strain = np.zeros((owned * linear, 4), np.float32)
        # Density and velocity now and one step ago.
        self._state = np.zeros((near * linear, 3), np.float32)
        self.earlier = np.full((near * linear, 3), np.nan, np.float32)
        if linear:
            self._stencil = gradient_stencil(self.cells, owned, patch.vertices[:near])
            self._around = np.arange(near, dtype=np.uint32)
        self.settle()

    def watch(self, cells: Flags) -> None:
        """Keep the transfers out of these cells in the ledger."""
        self.ledger.watched[cells] = True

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
        motion = Motion(self.moving, self.velocity, self._slope, self._strain)
        step = (self.cells, self._cones, self._space, motion, dt, self.quantum)
        position = self.entries = 0
        while True:
            position, self.entries = remap(
                *step, self.mass, self.inflow, self.ledger, position, self.entries
            )
            if position == len(self.moving):
                break
            more = zip(self.ledger[1:], _pages(1024 + len(self.ledger.amount) // 2), strict=True)
            self.ledger = Ledger(self.ledger.watched, *map(np.concatenate, more))
        self._halo.collect(self.inflow)

    def refuse(self, accepted: Floats) -> None:
        """Let each target take only its `accepted` share of the last push; all must be watched."""
        send_back(self.ledger, self.entries, accepted, self.quantum, self.mass, self.inflow)
        self._halo.collect(self.inflow)

    def settle(self) -> float:
        """Add the inflow to the cells. Returns the people who left by this rank's exits."""
        gone = float(self.inflow[-1])
        self.moving = self._listed[: settle(self.mass, self.inflow, self._least, self._listed)]
        return gone

    def _reconstruct(self, dt: float, last_dt: float) -> None:
        state, stencil, moving = self._state, self._stencil, self.moving
        pack_state(self.mass, self.cells.area, moving, self.velocity, state)
        self._halo.update(state)
        limited_slopes(stencil, moving, self._around, state, self._slope)
        mid_step(stencil, moving, state, self.earlier, dt, last_dt, self.velocity, self._strain)
        self._state, self.earlier = self.earlier, state


def _pages(length: int) -> tuple[Floats, Floats, Floats]:
    return np.zeros(length, np.uint32), np.zeros(length, np.uint32), np.zeros(length)
