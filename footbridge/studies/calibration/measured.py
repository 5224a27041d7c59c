"""Measured counts, and the same counts in a run."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.counts.reading import read_counts
from footbridge.scenario import Scenario
from footbridge.scenario.count_keys import CountKeys, file_of
from footbridge.studies.workers.jobs import JobResult

# The columns of the history that add up to the count at each place.
PLACES = {"exit": ("left",), "midspan": ("past_midspan",), "entrance": ("on_deck", "left")}
# The first and last twentieth are left out: stragglers, and the model's fading queue, set them.
GROUPS, SAMPLES = 18, 20
SHARES = 0.05 + 0.9 * (np.arange(GROUPS * SAMPLES) + 0.5) / (GROUPS * SAMPLES)
SPARE = 0.03  # the counts may exceed the crowd by this share


@dataclass(frozen=True)
class Counts:
    """Compared by the mean time at which each twentieth of those counted passed."""

    times: Floats  # s, on the counts' clock
    people: Floats  # cumulative
    place: str  # a key of PLACES, or a counting line
    start: float | None  # the event's time at the counts' 0 s; None to fit it
    everyone: bool = False  # whether all streams were counted, and not the main crowd alone

    @property
    def columns(self) -> tuple[str, ...]:
        """What a run must send back."""
        names = self._names
        return ("time", *names, *(f"crowd_{name}" for name in names))

    @cached_property
    def passing(self) -> Floats:
        """The measured time of each group."""
        return self._passing(self.times, self.people)

    @property
    def ordinals(self) -> Floats:
        """The middle person of each group."""
        return self.people[-1] * SHARES.reshape(GROUPS, -1).mean(axis=1)

    @property
    def duration(self) -> float:
        """From the first group to the last, s."""
        return float(np.ptp(self.passing))

    def curve_in(self, answer: JobResult) -> tuple[Floats, Floats]:
        """The time and the cumulative count of those counted, in a run."""
        columns, own = answer.columns, "" if self.everyone else "crowd_"
        count: Any = sum(columns.get(own + name, columns[name]) for name in self._names)
        return columns["time"], np.maximum.accumulate(count - count[0])

    def passing_in(self, answer: JobResult) -> Floats:
        """The simulated time of each group."""
        times, people = self.curve_in(answer)
        if self.people[-1] > (1 + SPARE) * people[-1] + 1:
            raise InputError(
                f"{self.people[-1]:.0f} people were counted, but only {people[-1]:.0f} pass "
                f"{self.place!r} in this scenario. Give more people, or check --counted-at.",
                "streams" if self.everyone else "crowd.size",
            )
        return self._passing(times, people)

    def shift(self, passing: Floats) -> float:
        """The event's time at the counts' 0 s: as given, or that which fits `passing` best."""
        return float((passing - self.passing).mean() if self.start is None else self.start)

    def misfit(self, passing: Floats) -> float:
        """The root mean square of the groups' lateness, s."""
        return float(np.sqrt(np.mean((passing - self.shift(passing) - self.passing) ** 2)))

    def flow(self, passing: Floats) -> Any:
        """People/s between the first group and the last."""
        return np.ptp(self.ordinals) / np.maximum(passing[..., -1] - passing[..., 0], 1e-9)

    @property
    def _names(self) -> tuple[str, ...]:
        return PLACES.get(self.place, (f"line:{self.place}",))

    def _passing(self, times: Floats, people: Floats) -> Floats:
        return np.interp(SHARES * self.people[-1], people, times).reshape(GROUPS, -1).mean(axis=1)


def read_measured(
    keys: CountKeys, place: str, start: float | None, scenario: Scenario
) -> tuple[Counts, Scenario, list[str], list[str]]:
    """The counts; the scenario, with their total as its crowd if it gave none; notes; warnings."""
    if place not in (*PLACES, *scenario.lines):
        raise InputError(
            f"{place!r} is no place. Give {', '.join([*PLACES, *scenario.lines])}, or the name of "
            "a line under [lines].",
            "--counted-at",
        )
    curve = read_counts(keys.model_dump(), "--counts")
    times, people, note = curve.times, curve.counts, curve.note
    counts, total = (
        Counts(times, people, place, start, scenario.is_routed),
        round(float(people[-1])),
    )
    if counts.duration < 1e-6 or total < 10:
        raise InputError(
            f"{note} That shows no flow. Count at least 10 people over time.", file=keys.file
        )
    notes = [f"{note} They are taken as counted at {place!r}; --counted-at gives another place."]
    crowd = scenario.crowd
    if scenario.is_routed:
        notes.append('They are compared with all streams together; "exit" is every end.')
    elif crowd.size is None and not file_of(crowd.arrivals) and not crowd.initial_density:
        scenario = Scenario.read(scenario, {"crowd.size": total})
        notes.append(f"The scenario gives no crowd.size, so it is the {total} people counted.")
    elif crowd.size and total < (1 - SPARE) * crowd.size:
        notes.append(f"The counts are compared with the first {total} people to pass there.")
    return counts, scenario, notes, curve.warnings
