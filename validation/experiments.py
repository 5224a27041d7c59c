"""Every measured run: its scenario, its figures, and whether the fit may see it."""

import math
from dataclasses import dataclass, replace
from functools import cache

from footbridge.studies.workers.jobs import JobResult
from validation import scenarios
from validation.measured import (
    BOTTLENECK,
    CORNER,
    GATE,
    JUNCTION,
    NARROW,
    OPEN,
    TWO_WAY,
    WIDE_GAP,
    Run,
    corridor_runs,
    figures,
)
from validation.scenarios import FULL_FEED, TURN_FEED, Tables
from validation.simulated import (
    LONGER,
    Changes,
    Means,
    density_in,
    flow,
    means_at,
    midspan_means,
    simulate,
    window,
)

# The error allowed: in speed m/s RMS over a kind's runs, otherwise a share of each figure.
TARGETS = {
    OPEN: {"density": 0.10, "speed": 0.10, "flow": 0.10},
    NARROW: {"density": 0.20, "speed": 0.10, "flow": 0.15},
    TWO_WAY: {"speed": 0.10},
    CORNER: {"density": 0.25, "speed": 0.10, "flow": 0.10},
    JUNCTION: {"density": 0.25, "speed": 0.10, "flow": 0.10},
    WIDE_GAP: {"flow": 0.15},
    GATE: {"flow": 0.20},
    BOTTLENECK: {"flow": 0.20},
}
# people/m². Two-way runs denser than this carried no more than thinner ones did.
SATURATED = 1.75


@dataclass(frozen=True, eq=False)
class Experiment:
    """One run, or for a bottleneck one series' runs at one width."""

    name: str
    kind: str
    width: float  # m, where it was measured
    tables: Tables
    measured: dict[str, Means]  # by place; a figure that was not measured is NaN
    held_out: bool = False

    def simulated(self, changes: Changes | None = None) -> dict[str, Means]:
        """The same figures from a whole simulation."""
        changes = dict(changes or {})
        if "streams" in self.tables and (speed := changes.pop("crowd.speed", None)):
            # That key would add a crowd to the streams.
            changes |= {f"streams.{name}.speed": speed for name in self.tables["streams"]}
        answer = simulate(self.tables, changes)
        return {place: self._means(answer, place) for place in self.measured}

    def errors(self, found: dict[str, Means], figure: str) -> list[float]:
        """At each place: m/s for the speed, otherwise relative."""
        pairs = [(getattr(found[p], figure), getattr(m, figure)) for p, m in self.measured.items()]
        return [ours - real if figure == "speed" else ours / real - 1 for ours, real in pairs]

    def _means(self, answer: JobResult, place: str) -> Means:
        if self.kind in (CORNER, JUNCTION):
            during = window(answer, f"line:{place if self.kind == CORNER else 'stem'}")
            return means_at(answer, place, self.width, during)
        if self.kind in (WIDE_GAP, GATE):
            during = window(answer, "left", LONGER)
            return Means(density_in(answer, place, during), math.nan, flow(answer, during=during))
        if self.kind == BOTTLENECK:
            return Means(math.nan, math.nan, flow(answer))
        return midspan_means(answer, self.width)


@cache
def experiments(kind: str) -> list[Experiment]:
    """A kind's runs in order of density, or for gaps of width and then flow.

    The second of every three is held out of the fit.
    """

    def order(run: Experiment) -> tuple[float, ...]:
        first = next(iter(run.measured.values()))
        return (run.width, first.flow) if kind in (WIDE_GAP, GATE, BOTTLENECK) else (first.density,)

    runs = sorted(_read(kind), key=order)
    return [replace(run, held_out=i % 3 == 1) for i, run in enumerate(runs)]


def named(name: str) -> Experiment:
    """The run of this name."""
    return next(run for kind in TARGETS for run in experiments(kind) if run.name == name)


def _read(kind: str) -> list[Experiment]:
    if kind in (CORNER, JUNCTION):
        return _turns(kind)
    if kind in (WIDE_GAP, GATE):
        return [
            Experiment(
                *(row.run, kind, row.gap),
                scenarios.gate(row.room, row.people)
                if kind == GATE
                else scenarios.wide_gap(row.gap, row.people),
                {"front": Means(row.density, math.nan, row.flow)},
            )
            for row in figures("gaps").itertuples()
            if row.kind == kind
        ]
    if kind == BOTTLENECK:
        return [
            Experiment(
                *(f"{row.gap:.2f} m, {row.series}", kind, row.gap, scenarios.bottleneck(row.gap)),
                {"gap": Means(math.nan, math.nan, row.flow)},
            )
            for row in figures("bottlenecks").itertuples()
        ]
    return [_corridor(run) for run in corridor_runs(kind)]


def _corridor(run: Run) -> Experiment:
    saturated = run.kind == TWO_WAY and run.density > SATURATED
    tables = scenarios.fed_by_gaps(run) if saturated else scenarios.corridor(run)
    measured = {"middle": Means(run.density, run.speed, run.flow)}
    return Experiment(run.run, run.kind, run.width, tables, measured)


def _turns(kind: str) -> list[Experiment]:
    """A queue hides how many were offered, so runs that may have had one are fed by their gaps."""
    table, runs = figures("turns"), []
    for name, rows in table[table.kind == kind].groupby("run"):
        measured = {row.place: Means(row.density, row.speed, row.flow) for row in rows.itertuples()}
        gap, people = rows.entrance_gap.iloc[0], int(rows.people.iloc[0])
        if kind == JUNCTION:
            free = 2 * TURN_FEED * gap < FULL_FEED * 2.4  # the stem carries what both gaps pass
            feeds = {a: measured[a].flow if free else TURN_FEED * gap for a in ("left", "right")}
            width, tables = 2.4, scenarios.junction(people / 2, feeds)
        else:
            width = 3.0
            arrivals = measured["before"].flow if gap < width else TURN_FEED * gap
            tables = scenarios.corner(people, arrivals)
        runs.append(Experiment(name, kind, width, tables, measured))
    return runs
