"""What was measured, and how far a run is from it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.studies.calibration.measured import Counts
from footbridge.studies.workers.jobs import JobResult

# The entries of a run's reading: ln T_a, δρ, then the passing times of the counted groups.
TIME, PROFILE, PASSING = 0, 1, slice(2, None)
# A target is met within these: a share of the event time, δρ, a share of the counts' duration.
TOLERANCES = {"event_time": 0.002, "delta_rho": 0.02, "counts": 0.02}


@dataclass(frozen=True)
class Targets:
    """The event time or counts set the pace; δρ sets the profile."""

    event_time: float | None
    delta_rho: float | None
    counts: Counts | None = None

    @property
    def names(self) -> list[str]:
        """Those given, the pace first."""
        return [n for n in ("event_time", "counts", "delta_rho") if getattr(self, n) is not None]

    def reading(self, answer: JobResult) -> Floats | None:
        """The figures of a run that are interpolated between runs; None if it did not clear."""
        summary = answer.summary
        if not summary.get("completed"):
            return None
        if not summary["event_time"]:
            raise InputError("nobody crosses this deck. Give more people.", "crowd.size")
        if self.delta_rho is not None and summary["delta_rho"] is None:
            raise InputError(
                "this deck has no δρ, since its mid-span is not one chord between two parapets. "
                "Leave this target out.",
                "--delta-rho",
            )
        passing = self.counts.passing_in(answer) if self.counts else np.empty(0)
        return np.array([np.log(summary["event_time"]), summary["delta_rho"] or 0.0, *passing])

    def miss(self, name: str, reading: Floats) -> float:
        """How far a reading is from a target, in tolerances."""
        if name == "event_time":
            error = reading[TIME] - np.log(self.event_time or 1)
        elif name == "delta_rho":
            error = reading[PROFILE] - self.delta_rho
        else:
            assert self.counts
            error = self.counts.misfit(reading[PASSING]) / self.counts.duration
        return float(abs(error) / TOLERANCES[name])

    def figure(self, name: str, reading: Floats) -> Any:
        """The figure that stands for a target: s, δρ, or the counts' mean flow in people/s."""
        if name == "counts":
            assert self.counts
            return self.counts.flow(reading[..., PASSING])
        return np.exp(reading[..., TIME]) if name == "event_time" else reading[..., PROFILE]

    def measured(self, name: str) -> float:
        """The measured value of `figure`."""
        if name == "counts" and self.counts:
            return float(self.counts.flow(self.counts.passing))
        return float(getattr(self, name))

    def slower(self, factor: float) -> "Targets":
        """The targets, had the event taken `factor` times as long."""
        time = self.event_time and factor * self.event_time
        counts = self.counts and replace(self.counts, times=factor * self.counts.times)
        return Targets(time, self.delta_rho, counts)
