"""Writes the deck and frames of the density and velocity."""

import math
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from footbridge.model.event import Event, Observer, State
from footbridge.model.span import Span
from footbridge.results import layout, vtu


def write_deck(event: Event, span: Span, folder: Path) -> None:
    """Write the mesh, in the plan's coordinates, with the fields that never change."""
    site, frame = event.site, event.site.facts.frame
    patch, gather = site.patch, site.gatherer.gather
    fields = {"region": patch.region.astype(np.uint8), "area": patch.cells.area}
    fields["station"] = span.station
    for crowd in event.crowds:
        prefix = "" if crowd.name == "crowd" else f"{crowd.name}_"
        fields[f"{prefix}potential"] = crowd.route.field.potential
        fields[f"{prefix}direction"] = crowd.route.field.heading @ frame.axes
    whole = {name: gather(values) for name, values in fields.items()}
    cells, corners = gather(patch.vertices), gather(patch.cells.corners)

    def write() -> None:
        points = np.zeros((cells.max() + 1, 2))
        points[cells] = corners
        anticlockwise = cells[:, ::-1] if frame.mirrored else cells
        vtu.write_mesh(folder / layout.DECK, frame.to_plan(points), anticlockwise, whole)

    site.team.on_root(write)


class Frames(Observer):
    """A frame at the first step of each `interval`, and one at the end."""

    def __init__(self, folder: Path, interval: float):
        self._folder, self._interval = folder, interval
        self.times: list[float] = []
        self.seconds = 0.0  # spent here

    def observe(self, event: Event) -> None:
        """Write a frame if one is due."""
        if self._interval and (
            not self.times
            or math.floor(event.time / self._interval) > math.floor(self.times[-1] / self._interval)
        ):
            self._write(event)

    def finish(self, event: Event) -> None:
        """Write the last frame. It comes after the last checkpoint, so a resumed run drops it."""
        if self._interval and self.times[-1] < event.time:
            self._write(event)

    def write_list(self) -> None:
        """List the frames so far; on the root only."""
        frames = [(time, self._name(i)) for i, time in enumerate(self.times)]
        vtu.write_frame_list(self._folder / layout.FRAME_LIST, frames)

    def save(self) -> State:
        """The frames' times."""
        return {"times": np.array(self.times)}

    def restore(self, state: State) -> None:
        """Continue."""
        self.times = state["times"].tolist()

    def _name(self, index: int) -> str:
        return f"{layout.FRAMES}/frame_{index:05d}.vtu"

    def _write(self, event: Event) -> None:
        started, site = time.perf_counter(), event.site
        whole = {name: site.gatherer.gather(values) for name, values in _fields(event).items()}
        path = self._folder / self._name(len(self.times))
        site.team.on_root(lambda: vtu.write_frame(path, self._folder / layout.DECK, whole))
        self.times.append(event.time)
        self.seconds += time.perf_counter() - started


def _fields(event: Event) -> dict[str, NDArray[Any]]:
    """Density and velocity; for two crowds, each one's, and their sum and mean by mass."""
    site = event.site
    density = event.mass / site.patch.cells.area[: site.patch.owned]
    velocities = []
    for crowd in event.crowds:
        moving = crowd.transport.moving
        velocity = crowd.speed * crowd.route.field.heading
        velocity[moving] = crowd.transport.velocity[moving]
        crowd.transport.at_walls(velocity)
        velocities.append((velocity @ site.facts.frame.axes).astype(np.float32))
    total = density.sum(axis=0)
    fields: dict[str, NDArray[Any]] = {"density": total, "velocity": velocities[0]}
    if len(velocities) > 1:
        shares = density / np.maximum(total, 1e-300)
        fields["velocity"] = np.einsum("kc,kcx->cx", shares, velocities).astype(np.float32)
        for crowd, own, velocity in zip(event.crowds, density, velocities, strict=True):
            fields |= {f"{crowd.name}_density": own, f"{crowd.name}_velocity": velocity}
    return fields
