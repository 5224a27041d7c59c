"""Writes the deck and frames of the density and velocity."""

import math
import time
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from footbridge.model.event import Event, Observer, State
from footbridge.observers.main_way import MainWay
from footbridge.observers.worst_moments import Moment
from footbridge.results import layout, vtu

MOST_STREAMS = 8  # with more, a frame holds only their total


def write_deck(event: Event, main_way: MainWay, folder: Path) -> None:
    """Write the mesh, in the plan's coordinates, with the fields that never change."""
    domain, axes = event.domain, event.domain.facts.axes
    subdomain, gather = domain.subdomain, domain.gatherer.gather
    fields = {"region": subdomain.region.astype(np.uint8), "area": subdomain.cells.area}
    fields["station"] = main_way.station
    if event.programme.ground.has_stairs:
        fields["stair"] = event.programme.ground.stair.astype(np.uint8)
    routes = {"": event.traffic[0].route}
    for stream in event.streams:
        for cohort in stream.cohorts:
            if stream.demand.named:
                routes.setdefault(f"to_{cohort.destination}_", cohort.traffic.route)
            elif stream is not event.streams[0]:
                routes.setdefault(f"{stream.name}_", cohort.traffic.route)
    for prefix, route in routes.items():
        fields[f"{prefix}potential"] = route.field.potential
        fields[f"{prefix}direction"] = route.field.heading @ axes.basis
    whole = {name: gather(values) for name, values in fields.items()}
    cells, corners = gather(subdomain.vertices), gather(subdomain.cells.corners)

    def write() -> None:
        points = np.zeros((cells.max() + 1, 2))
        points[cells] = corners
        anticlockwise = cells[:, ::-1] if axes.mirrored else cells
        vtu.write_mesh(folder / layout.DECK, axes.to_plan(points), anticlockwise, whole)

    domain.mpi.on_root(write)


class Frames(Observer):
    """A frame at the first step of each `interval`, one at the end, and the worst moments."""

    def __init__(self, folder: Path, interval: float):
        self._folder, self._interval = folder, interval
        self.times: list[float] = []
        self.seconds = 0.0  # spent here
        self._extra: list[tuple[float, str]] = []

    def observe(self, event: Event) -> None:
        """Write a frame if one is due."""
        if self._interval and (
            not self.times
            or math.floor(event.time / self._interval) > math.floor(self.times[-1] / self._interval)
        ):
            self._write(event)
            self._fill_leap(event)

    def finish(self, event: Event, worst: Mapping[str, Moment]) -> None:
        """Write the last frame, and those of the `worst` moments, by name.

        They come after the last checkpoint, so a resumed run drops them.
        """
        if not self._interval:
            return
        if self.times[-1] < event.time:
            self._write(event)
        for name, moment in sorted(worst.items()):
            if moment.time not in (*self.times, *(time for time, _ in self._extra)):
                self._extra.append((moment.time, f"{layout.FRAMES}/frame_{name}.vtu"))
                self._write_moment(event, moment, self._extra[-1][1])

    def write_list(self) -> None:
        """List the frames so far; on the root only."""
        frames = [(time, self._name(i)) for i, time in enumerate(self.times)]
        vtu.write_frame_list(self._folder / layout.FRAME_LIST, sorted(frames + self._extra))

    def save(self) -> State:
        """The frames' times."""
        return {"times": np.array(self.times)}

    def restore(self, state: State) -> None:
        """Continue."""
        self.times = state["times"].tolist()

    def _name(self, index: int) -> str:
        return f"{layout.FRAMES}/frame_{index:05d}.vtu"

    def _write(self, event: Event) -> None:
        self._write_moment(event, Moment.of(event), self._name(len(self.times)))
        self.times.append(event.time)

    def _fill_leap(self, event: Event) -> None:
        """The crowd did not change during a leap, so its frames are copies of that at its end."""
        interval, began = max(self._interval, event.dt), event.time - event.lasted
        numbers = range(math.floor(began / interval) + 1, math.floor(event.time / interval) + 1)
        passed = [number * interval for number in numbers if number * interval < event.time]
        if event.lasted == event.dt or not passed:
            return
        started, first = time.perf_counter(), len(self.times) - 1
        self.times[first:] = passed

        def copy() -> None:
            content = (self._folder / self._name(first)).read_bytes()
            for index in range(first + 1, len(self.times)):
                with layout.replacing(self._folder / self._name(index)) as file:
                    file.write(content)

        event.domain.mpi.on_root(copy)
        self.seconds += time.perf_counter() - started

    def _write_moment(self, event: Event, moment: Moment, name: str) -> None:
        started, domain, path = time.perf_counter(), event.domain, self._folder / name
        whole = {key: domain.gatherer.gather(v) for key, v in _fields(event, moment).items()}
        domain.mpi.on_root(lambda: vtu.write_frame(path, self._geometry, whole))
        self.seconds += time.perf_counter() - started

    @cached_property
    def _geometry(self) -> vtu.Geometry:
        return vtu.read_geometry(self._folder / layout.DECK)


def _fields(event: Event, moment: Moment) -> dict[str, NDArray[Any]]:
    """Everyone's density and mean velocity and, if there are several, each stream's."""
    domain = event.domain
    density = moment.mass / domain.subdomain.cells.area[: domain.subdomain.owned]
    velocities = np.zeros((*density.shape, 2), np.float32)
    for cohort, chosen, own in zip(event.cohorts, moment.velocity, velocities, strict=False):
        traffic = cohort.traffic
        velocity = np.repeat(traffic.free_speed, 2).reshape(-1, 2)  # faster than broadcasting
        velocity *= traffic.route.field.heading
        np.copyto(velocity, chosen, where=~np.isnan(chosen))
        traffic.transport.at_walls(velocity)
        own[:] = velocity @ domain.facts.axes.basis

    def together(rows: list[int], prefix: str = "") -> dict[str, NDArray[Any]]:
        total, velocity = density[rows].sum(axis=0), velocities[rows[0]]
        if len(rows) > 1:
            shares = density[rows] / np.maximum(total, 1e-300)
            velocity = np.einsum("kc,kcx->cx", shares, velocities[rows]).astype(np.float32)
        return {f"{prefix}density": total, f"{prefix}velocity": velocity}

    fields = together(list(range(len(density))))
    for stream in event.streams if event.itemised and len(event.streams) <= MOST_STREAMS else ():
        fields |= together([event.cohorts.index(c) for c in stream.cohorts], f"{stream.name}_")
    if event.programme.standing.zones:
        fields["standing"] = density[-1]
    return fields
