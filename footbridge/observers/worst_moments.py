"""Keeps the crowd as it was at its densest and at its heaviest."""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.model.event import Event, Observer, State
from footbridge.observers.peak_density import PeakDensity


@dataclass(frozen=True)
class Moment:
    """By cohort and owned cell, with a last row for standers if there are any."""

    time: float  # s
    mass: Floats  # people
    velocity: Floats  # m/s, before the wall rule; NaN where nobody is

    @classmethod
    def of(cls, event: Event) -> "Moment":
        """A copy of the present."""
        mass = np.array([*(c.mass for c in event.cohorts), *event.mass[len(event.traffic) :]])
        velocity = np.full((*mass.shape, 2), np.nan)
        for own, cohort in zip(velocity, event.cohorts, strict=False):
            moved = cohort.traffic.transport
            # As complex numbers, since NumPy places single values much faster than short rows.
            moving = moved.moving.astype(np.intp)
            own.view(complex)[:, 0][moving] = moved.velocity.view(complex)[:, 0][moving]
        return cls(event.time, mass, velocity)


class WorstMoments(Observer):
    """Looks when `peak` does, and must come after it."""

    def __init__(self, event: Event, peak: PeakDensity):
        self._event, self._peak, self._most = event, peak, -1.0
        self.moments: dict[str, Moment] = {}  # "densest" and "heaviest"

    def observe(self, event: Event) -> None:
        """Copy the crowd if it is worse than before."""
        if self._peak.time != event.time:
            return
        on_deck, now = event.standing + sum(stream.on_deck for stream in event.streams), None
        if on_deck > self._most:
            self._most = on_deck
            self.moments["heaviest"] = now = Moment.of(event)
        if self._peak.sighting[1] == event.time:
            self.moments["densest"] = now or Moment.of(event)

    def save(self) -> State:
        """The moments, for the whole mesh."""
        gather, state = self._event.domain.gatherer.gather, {"most": np.array(self._most)}
        for name, moment in self.moments.items():
            cells = np.concatenate([moment.mass[..., None], moment.velocity], axis=2)
            state |= {f"{name}/time": np.array(moment.time), name: gather(cells.swapaxes(0, 1))}
        return state

    def restore(self, state: State) -> None:
        """Continue. A checkpoint of format 1 has none."""
        subdomain = self._event.domain.subdomain
        self._most = float(state.get("most", -1.0))
        for name in state.keys() & {"densest", "heaviest"}:
            cells = state[name][subdomain.index[: subdomain.owned]].swapaxes(0, 1)
            self.moments[name] = Moment(float(state[f"{name}/time"]), cells[..., 0], cells[..., 1:])
