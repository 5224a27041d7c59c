"""Sets events up, and keeps the mesh and operators for the next one that can use them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mpi4py import MPI

from footbridge.assessment.supports import supports, uncovered
from footbridge.decks.mesh import EndUse
from footbridge.meshing.generation import DeckSize
from footbridge.model.demand import Demand, read_demands
from footbridge.model.domain import Domain, build_domain
from footbridge.model.event import Event
from footbridge.model.perception import SectorIntegrals, strictness_for
from footbridge.model.route import Route, RouteSettings
from footbridge.model.stations import Stations, measure_stations
from footbridge.observers.main_way import find_main_way
from footbridge.observers.peak_density import square_metres
from footbridge.parallel.communicator import Communicator
from footbridge.parallel.world import chosen_ranks
from footbridge.runs.cost import Cost, estimate_cost, require_affordable
from footbridge.runs.defaults import resolved, with_behaviour
from footbridge.scenario import Scenario

KEPT_CELLS = 200_000  # routes are kept for reuse while they add up to fewer cells


class Operators:
    """A meshed deck, with what is built on it once and serves all its events."""

    def __init__(self, domain: Domain):
        self.domain = domain
        self.stations: Stations = measure_stations(domain, domain.potential)
        self.main_way = find_main_way(domain, self.stations)
        self._routes: dict[RouteSettings, Route] = {}

    @cached_property
    def windows(self) -> SectorIntegrals:
        """The square metres in which the peak density is looked for."""
        return square_metres(self.domain)

    def route(self, scenario: Scenario, demand: Demand) -> Route:
        """The route of a stream, built anew unless an earlier run had the same."""
        keys = scenario.behaviour
        left, right = (
            keys.wall_angle if isinstance(keys.wall_angle, list) else [keys.wall_angle] * 2
        )
        settings = RouteSettings(
            origin=demand.origin,
            destination=demand.destination,
            wall_angles=(left, right),
            sensory_radius=keys.sensory_radius,
            half_angle=keys.sensory_half_angle,
            body_radius=keys.body_radius,
            perceives_density=keys.kladek_gamma is not None,
            repels=bool(keys.repulsion) or keys.kladek_gamma is None,
            strictness=strictness_for(repulsion=keys.repulsion or 0, speed=demand.speed),
        )
        route = self._routes.pop(settings, None)
        while len(self._routes) > max(1, KEPT_CELLS // self.domain.facts.cells):
            del self._routes[next(iter(self._routes))]
        self._routes[settings] = route or Route(self.domain, settings)
        return self._routes[settings]


@dataclass(frozen=True)
class Setup:
    """All that an event starts from."""

    scenario: Scenario  # fully resolved
    operators: Operators
    demands: dict[str, Demand]
    routes: dict[str, Route]
    cost: Cost

    def event(self) -> Event:
        """The event at t = 0."""
        return Event(self.scenario, self.operators.domain, self.demands, self.routes)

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
        openings = self.operators.domain.facts.openings
        for name, demand in self.demands.items():
            widths = [opening.width for opening in openings if opening.end == demand.origin]
            if len(widths) > 1 and demand.size:
                split = ", ".join(
                    f"{demand.size * w / sum(widths):,.0f} at {w:.3g} m" for w in widths
                )
                notes.append(
                    f"The {name} is split between its {len(widths)} entrances by their widths: "
                    f"about {split}. Each person then leaves by the exit that the walking field "
                    "leads to, mostly the nearest."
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

        origins = [EndUse(("entrance", "exit")[d.origin], True, "") for d in demands.values()]
        key = (
            scenario.deck,
            scenario.entrance.length,
            scenario.behaviour.sensory_radius,
            (scenario.numerics.cell_size, scenario.numerics.cell_aspect, scenario.numerics.mesh),
            (scenario.lines, scenario.areas),
            origins,
        )
        if self._operators is None or key != self._key:
            self._operators = None  # freed before the next is built
            self._operators, self._key = Operators(build_domain(mpi, scenario, origins, guard)), key
        else:
            kept = self._operators.domain.facts.deck_size
            mpi.on_root(lambda: guard(kept))
        operators = self._operators
        supports(scenario.structure, operators.main_way.segments.span)  # refuses misplaced spans
        final = resolved(scenario, operators.domain, demands)
        routes = {name: operators.route(final, demand) for name, demand in demands.items()}
        return Setup(final, operators, demands, routes, cost(operators.domain.facts.deck_size))
