"""The simulated crowd, as a load that varies along the deck and through time."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.gaps import held
from footbridge.scenario.walker_keys import WalkerKeys
from footbridge.structure.modes import Mode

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
    # A half's people stand evenly across it, except for a share at its edge (above 0) or on the
    # middle line (below 0). That share gives them their true mean square offset.
    people_outward: Floats | None = None
    walkers_outward: Floats | None = None

    @property
    def lasts(self) -> Floats:
        """The seconds that each sample stands for."""
        return np.diff(self.times, prepend=0.0)

    def on_modes(self, one: Mode, other: Mode, *, walking: bool) -> Floats:
        """By sample and segment, ∫ρ φ_i φ_j dA of the walkers, or of everyone."""
        counts = self.walkers if walking else self.people
        outward = self.walkers_outward if walking else self.people_outward
        even = (one.halves * other.halves).mean(axis=2)
        found = np.einsum("tsh,sh->ts", counts, even)
        if outward is not None and np.ptp([one.shape, other.shape], axis=2).any():
            edges = (one.shape * other.shape)[:, [0, -1]]
            middle = (one.shape[:, 2:4].mean(axis=1) * other.shape[:, 2:4].mean(axis=1))[:, None]
            found += np.einsum("tsh,sh->ts", counts * outward.clip(0), edges - even)
            found += np.einsum("tsh,sh->ts", counts * (-outward).clip(0), middle - even)
        return found


def step_frequency(speed: Floats) -> Floats:
    """f = 0.35 v³ − 1.59 v² + 2.93 v, in Hz at v m/s (Venuti and Bruno)."""
    return ((0.35 * speed - 1.59) * speed + 2.93) * speed


def recorded_crowd(record: Mapping[str, Floats], until: float, keys: WalkerKeys) -> Crowd:
    """From the samples of record.npz up to the time `until`, s."""
    times, rows = held(record["time"][: np.searchsorted(record["time"], until, "right")])

    def halves(name: str) -> Floats:
        left = record[f"{name}_left"][rows]
        return np.stack([record[name][rows] - left, left], axis=2).clip(0).astype(np.float32)

    def with_walkers(ending: str) -> tuple[Floats, Floats]:
        everyone = halves(f"people{ending}")
        standers = halves(f"standing{ending}") if "standing" in record else 0
        return everyone, (everyone - standers).clip(0)

    people, moving = with_walkers("")
    outward: list[Floats | None] = [None, None]
    if "people_spread" in record:
        outward = list(map(_outward, (people, moving), with_walkers("_spread")))
    speed = (record["walking"][rows] / np.maximum(moving.sum(axis=2), 1e-6)).clip(0, 2.5)
    stepping = np.clip((speed - SHUFFLING) / (STEPPING - SHUFFLING), 0, 1)
    own = keys.step_frequency
    return Crowd(
        times=times,
        people=people,
        walkers=moving * stepping[..., None],
        speed=speed,
        step_frequency=np.full_like(speed, own) if own else step_frequency(speed),
        people_outward=outward[0],
        walkers_outward=outward[1],
    )


def _outward(people: Floats, spread: Floats) -> Floats:
    """The mean η² is 1/3 in an even crowd, 1 at the edge and 0 on the middle line."""
    excess = np.clip(spread / np.maximum(people, 1e-6), 0, 1) - 1 / 3
    return np.where(excess > 0, 1.5 * excess, 3 * excess)
