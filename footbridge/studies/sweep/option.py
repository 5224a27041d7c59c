"""A case with what its run found: a row of the table, and an option to the client."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from footbridge.assessment.bands import worst_level
from footbridge.assessment.clock import Clock
from footbridge.assessment.verdict import Check, Verdict, judge
from footbridge.report.wording import place
from footbridge.studies.labels import shown
from footbridge.studies.sweep.cases import Case

FIGURES = (
    *("event_time", "crossing_time", "delta_rho", "peak_on_deck", "peak_density", "steady_flow"),
    *("midspan_density", "peak_queue", "mean_wait", "longest_wait", "repulsion", "repulsion_star"),
    *("mass_error", "cells", "steps"),
)
NUMBERS = (*FIGURES, "share_e_or_f", "peak_load", "queue_ground", "narrowest_width")
# By figure, its title and its unit.
MOTION = {
    "vertical_acceleration": ("Vertical peak", "m/s²"),
    "lateral_acceleration": ("Lateral peak", "m/s²"),
    "lock_in": ("Lock-in", "ratio"),
}


@dataclass(frozen=True)
class Option:
    """Judged by its own scenario, though it may share its run with other cases."""

    case: Case
    status: str
    summary: dict[str, Any]  # empty if there was no run
    message: str
    directory: str  # within the study's folder; empty if the results were not kept
    vibration: dict[str, Any] | None = None  # as in vibration.json

    @cached_property
    def verdict(self) -> Verdict | None:
        """None without criteria, or without a run."""
        scenario = self.case.scenario
        return (
            judge(self.summary, scenario.criteria, self.vibration)
            if self.summary and scenario
            else None
        )

    @property
    def outcome(self) -> str:
        """ "pass", "fail" or "unsure"; empty without a verdict."""
        return self.verdict.outcome if self.verdict else ""

    @property
    def overload(self) -> dict[str, Any]:
        """Where demand exceeds what gets through; empty if it does not."""
        return self.summary.get("overload") or {}

    @property
    def warnings(self) -> list[str]:
        """The run's warnings, but for that of the overload."""
        told = " ".join(self.overload_words)
        found = [warning for warning in self.summary.get("warnings", []) if warning != told]
        return found + (self.vibration["warnings"] if self.vibration else [])

    @property
    def notes(self) -> list[str]:
        """What was assumed in reading the input."""
        return [*self.summary.get("notes", []), *(self.vibration or {}).get("notes", [])]

    @property
    def overload_words(self) -> tuple[str, ...]:
        """The overload's headline and what follows it; empty without one."""
        from footbridge.assessment.overload import overload_words  # loads NumPy

        return overload_words(self.overload) if self.overload else ()

    @property
    def unmet(self) -> list[str]:
        """A sentence for each criterion that is not met, with the place and the time."""
        return [self._told(check) for check in self.verdict.failures] if self.verdict else []

    @cached_property
    def row(self) -> dict[str, Any]:
        """The row of sweep.csv. Later columns come last, so that the first keep their places."""
        s, case = self.summary, self.case
        weight = case.scenario.report.person_weight if case.scenario else 0.0
        shares, widths = s.get("service_shares"), [x["width"] for x in s.get("sections") or []]
        return {
            "case": case.number,
            **{k: v if type(v) in (int, float) else shown(v) for k, v in case.values.items()},
            "status": self.status,
            **{name: s.get(name) for name in FIGURES},
            "message": self.message,
            "directory": self.directory,
            "verdict": self.outcome,
            "unmet": " ".join(self.unmet),
            "level_of_service": worst_level(s) if s else "",
            "share_e_or_f": sum(shares.get(band) or 0.0 for band in "EF") if shares else None,
            "peak_load": s["peak_on_deck"] * weight / 1000 if s else None,
            "overloaded_at": self.overload.get("limit", ""),
            "queue_ground": self.overload.get("ground"),
            "narrowest_width": min(widths, default=None),
            **(self._motion if case.scenario and case.scenario.structure.has_modes else {}),
        }

    @property
    def _motion(self) -> dict[str, float | None]:
        """The peaks in m/s², and the lock-in ratio. Past lock-in there is no lateral peak."""
        vertical, lateral, lock_in = (
            (self.vibration or {}).get(name) or {} for name in ("vertical", "lateral", "lock_in")
        )
        return {
            "vertical_acceleration": vertical.get("peak"),
            "lateral_acceleration": lateral.get("peak"),
            "lock_in": lock_in.get("ratio"),
        }

    def _told(self, check: Check) -> str:
        where = f" near {place(check.place)}" if check.place else ""
        when = "" if check.time is None else f" at {Clock.of(self.summary).at(check.time)}"
        doubt = f"; unsure, since {check.doubt}" if check.doubt else ""
        return f"{check.asked}: {check.found}{f',{where}{when}' if where or when else ''}{doubt}."


def motion_labels(rows: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    """By column, of those figures of vibration that any of the rows has."""
    known = {name for row in rows for name in MOTION if motion_cell(row, name)}
    return {
        name: f"{title} ({unit})".replace("(ratio)", "ratio")
        for name, (title, unit) in MOTION.items()
        if name in known
    }


def motion_cell(row: Mapping[str, Any], name: str) -> str:
    """A figure of vibration in a table; empty if the case has no such mode."""
    if name == "lateral_acceleration" and sways(row):
        return "sways"
    return "" if row.get(name) is None else f"{row[name]:.2f}"


def sways(row: Mapping[str, Any]) -> bool:
    """Whether the deck locks in, so that no lateral peak is predicted."""
    return (row.get("lock_in") or 0) > 1


def same_crowd(keys: Iterable[str]) -> bool:
    """Whether these keys change only the vibration, so that all cases have one crowd."""
    return all(key.startswith(("structure.", "walkers.", "guides.")) for key in keys)


def alike(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The rows, each with every column, since only cases with modes have those of vibration."""
    columns = dict.fromkeys(name for row in rows for name in row)
    return [columns | row for row in rows]
