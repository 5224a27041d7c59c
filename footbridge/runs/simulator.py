"""Sets events up, and keeps the mesh and operators for the next one that can use them."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mpi4py import MPI

from footbridge.assessment.supports import supports, uncovered
from footbridge.meshing.choice import Rush
from footbridge.meshing.generation import DeckSize
from footbridge.model.demand import Demand, read_demands
from footbridge.model.domain import build_domain
from footbridge.model.event import Event
from footbridge.model.programme import Programme
from footbridge.model.route import Route
from footbridge.parallel.communicator import Communicator
from footbridge.parallel.world import chosen_ranks
from footbridge.runs.cost import Cost, estimate_cost, require_affordable
from footbridge.runs.defaults import resolved, with_behaviour
from footbridge.runs.operators import Operators
from footbridge.runs.rush import rush_of
from footbridge.scenario import Scenario

if TYPE_CHECKING:
    from footbridge.structure.modes import Structure


@dataclass(frozen=True)
class Setup:
    """All that an event starts from."""

    scenario: Scenario  # fully resolved
    operators: Operators
    programme: Programme
    cost: Cost
    structure: "Structure | None" = None

    @property
    def demands(self) -> Mapping[str, Demand]:
        """By stream."""
        return self.programme.demands

    @property
    def routes(self) -> dict[str, Route]:
        """By stream, the first of its routes at t = 0."""
        programme, present = self.programme, self.programme.standing.at(0.0)
        return {
            name: programme.route(first.ways[0][1], self.demands[name].speed, present)
            for name, (first, *_) in programme.branches.items()
        }

    def event(self) -> Event:
        """The event at t = 0."""
        return Event(self.scenario, self.operators.domain, self.programme)

    @property
    def notes(self) -> list[str]:
        """What was assumed in reading the input."""
        notes = [
            *self.operators.domain.facts.notes,
            *(d.note for d in self.demands.values() if d.note),
        ]
        if self.scenario.counterflow and "counterflow" not in self.demands:
            notes.append("The counterflow has no people. Give counterflow.size to add some.")
        span = self.operators.main_way.segments.span
        notes += filter(None, [uncovered(supports(self.scenario.structure, span), span)])
        facts = self.operators.domain.facts
        for name, demand in self.demands.items():
            reached = {end for own in self.programme.branches[name] for end, _ in own.ways}
            if demand.shares is None and (lost := set(demand.destinations) - reached):
                notes.append(f'No way leads {name} to "{min(lost)}", so nobody chooses it.')
            origin = facts.ends.get(demand.origin or "")
            widths = [opening.width for opening in facts.openings if opening.end == origin]
            if len(widths) > 1 and demand.size:
                split = ", ".join(
                    f"{demand.size * w / sum(widths):,.0f} at {w:.3g} m" for w in widths
                )
                notes.append(
                    f"The {name} is split between its {len(widths)} entrances by their widths: "
                    f"about {split}."
                    + " Each person then leaves by the exit that the walking field leads to, "
                    "mostly the nearest. To say who goes where, give [ends] and [streams]."
                    * (not demand.named)
                )
        return notes

    @property
    def warnings(self) -> list[str]:
        """What the user should know before trusting the run."""
        counted = [warning for demand in self.demands.values() for warning in demand.warnings]
        return [*self.operators.domain.facts.warnings, *counted] + [
            route.field.warning.format(who=name)
            for name, route in self.routes.items()
            if route.field.warning
        ]


class Simulator:
    """Sets up a series of events on the same ranks. All methods are collective."""

    def __init__(self, comm: MPI.Intracomm | None = None):
        self.mpi = Communicator(chosen_ranks(comm))
        self._key: Any = None
        self._rush = Rush()
        self._operators: Operators | None = None

    def set_up(self, scenario: Scenario, folder: Path | None = None) -> Setup:
        """Mesh and solve, unless the last scenario had the same deck. `folder` must have room."""
        mpi, scenario = self.mpi, with_behaviour(scenario)
        demands = mpi.on_root(lambda: read_demands(scenario))
        share = mpi.share_beside_root()

        def cost(deck: DeckSize) -> Cost:
            return estimate_cost(scenario, demands, deck, share)

        def guard(deck: DeckSize) -> None:
            require_affordable(cost(deck), deck.cell_size, folder)

        uses = [use for demand in demands.values() for use in demand.uses]
        rush = rush_of(scenario, demands.values())
        key = (
            scenario.deck,
            scenario.entrance.length,
            scenario.behaviour.sensory_radius,
            scenario.numerics.model_dump(
                include={"cell_size", "cell_aspect", "mesh", "grading", "quartering"}
            ),
            (scenario.behaviour.speed_law == "paper", rush.long),
            (scenario.lines, scenario.areas),
            {name: keys.at for name, keys in scenario.ends.items()},
            {n: (z.kind, z.outline, z.upwards, z.gradient) for n, z in scenario.zones.items()},
            {(use.name, use.is_origin) for use in uses},
        )
        regraded = self._operators and self._operators.domain.facts.largest and rush != self._rush
        if self._operators is None or key != self._key or regraded:
            self._operators, self._rush = None, rush  # freed before the next is built
            self._operators, self._key = (
                Operators(build_domain(mpi, scenario, uses, guard, rush)),
                key,
            )
        else:
            kept = self._operators.domain.facts.deck_size
            mpi.on_root(lambda: guard(kept))
        operators = self._operators
        supports(scenario.structure, operators.main_way.segments.span)  # refuses misplaced spans
        structure = None
        if scenario.structure.has_modes:
            from footbridge.structure.building import build_structure

            axis = operators.main_way.segments.axis
            structure = mpi.on_root(lambda: build_structure(scenario.structure, axis))
        final = resolved(scenario, operators.domain, demands)
        programme = operators.programme(final, demands)
        return Setup(final, operators, programme, cost(operators.domain.facts.deck_size), structure)
