"""The simulated crowd, as a load that varies along the deck and through time."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.scenario.walker_keys import WalkerKeys

# In a queue slower than the first of these nobody keeps step, and from the second on all do. m/s
SHUFFLING, STEPPING = 0.15, 0.4


@dataclass(frozen=True, kw_only=True)
class Crowd:
    """Arrays are by sample and segment; those with a third axis, by right and left half too."""

    times: Floats  # s
    people: Floats  # everyone
    walkers: Floats  # those who step
    speed: Floats  # the walkers', m/s
    step_frequency: Floats  # their mean, Hz

    @property
    def lasts(self) -> Floats:
        """The seconds that each sample stands for."""
        return np.diff(self.times, prepend=0.0)


def step_frequency(speed: Floats) -> Floats:
    """f = 0.35 v³ − 1.59 v² + 2.93 v, in Hz at v m/s (Venuti and Bruno)."""
    return ((0.35 * speed - 1.59) * speed + 2.93) * speed


def recorded_crowd(record: Mapping[str, Floats], rows: int, keys: WalkerKeys) -> Crowd:
    """From the first `rows` samples of record.npz."""

    def halves(whole: str, left: str) -> Floats:
        own = record[left][:rows]
        return np.stack([record[whole][:rows] - own, own], axis=2).clip(0).astype(np.float32)

    people = moving = halves("people", "people_left")
    if "standing" in record:
        moving = (people - halves("standing", "standing_left")).clip(0)
    speed = (record["walking"][:rows] / np.maximum(moving.sum(axis=2), 1e-6)).clip(0, 2.5)
    stepping = np.clip((speed - SHUFFLING) / (STEPPING - SHUFFLING), 0, 1)
    own = keys.step_frequency
    return Crowd(
        times=record["time"][:rows],
        people=people,
        walkers=moving * stepping[..., None],
        speed=speed,
        step_frequency=np.full_like(speed, own) if own else step_frequency(speed),
    )
