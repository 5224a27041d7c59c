"""Sets events up, and keeps the mesh and operators for the next one that can use them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mpi4py import MPI

from footbridge.meshing.meshed import Sketch
from footbridge.model.demand import Demand, read_demands
from footbridge.model.event import Event
from footbridge.model.route import Outlook, Route
from footbridge.model.sensing import Sensor, strictness_for
from footbridge.model.site import Site, build_site
from footbridge.model.span import Span, measure_span
from footbridge.observers.peak import square_metres
from footbridge.parallel.team import Team
from footbridge.runs import limits
from footbridge.runs.resolving import resolved, with_behaviour
from footbridge.scenario import Scenario

KEPT_CELLS = 200_000  # routes are kept for reuse while they add up to fewer cells


class Survey:
    """A site, with what is measured on it once for all its events."""

    def __init__(self, site: Site):
        self.site = site
        self.span: Span = measure_span(site)
        self._routes: dict[Outlook, Route] = {}

    @cached_property
    def windows(self) -> Sensor:
        """The square metres in which the peak density is looked for."""
        return square_metres(self.site)

    def route(self, scenario: Scenario, name: str) -> Route:
        """The route of the crowd with this table name."""
        keys = scenario.behaviour
        left, right = (
            keys.wall_angle if isinstance(keys.wall_angle, list) else [keys.wall_angle] * 2
        )
        outlook = Outlook(
            backwards=name == "counterflow",
            wall_angles=(left, right),
            sensory_radius=keys.sensory_radius,
            half_angle=keys.sensory_half_angle,
            body_radius=keys.body_radius,
            perceives_density=keys.kladek_gamma is not None,
            strictness=strictness_for(keys.repulsion or 0, getattr(scenario, name).speed),
        )
        route = self._routes.pop(outlook, None)
        while len(self._routes) > max(1, KEPT_CELLS // self.site.facts.cells):
            del self._routes[next(iter(self._routes))]
        self._routes[outlook] = route or Route(self.site, outlook)
        return self._routes[outlook]


@dataclass(frozen=True)
class Setup:
    """All that an event starts from."""

    scenario: Scenario  # fully resolved
    survey: Survey
    demands: dict[str, Demand]
    routes: dict[str, Route]
    cost: limits.Cost

    def event(self) -> Event:
        """The event at t = 0."""
        return Event(self.scenario, self.survey.site, self.demands, self.routes)

    @property
    def notes(self) -> list[str]:
        """What was assumed in reading the input."""
        notes = [*self.survey.site.facts.notes, *(d.note for d in self.demands.values() if d.note)]
        if self.scenario.counterflow and "counterflow" not in self.demands:
            notes.append("The counterflow has no people. Give counterflow.size to add some.")
        return notes

    @property
    def warnings(self) -> list[str]:
        """What the user should know before trusting the run."""
        return [route.field.warning for route in self.routes.values() if route.field.warning]


class Workbench:
    """Use one for a series of runs on the same ranks. All methods are collective."""

    def __init__(self, comm: MPI.Intracomm | None = None):
        self.team = Team(MPI.COMM_WORLD if comm is None else comm)
        self._key: Any = None
        self._survey: Survey | None = None

    def set_up(self, scenario: Scenario, folder: Path | None = None) -> Setup:
        """Mesh and solve, unless the last scenario had the same deck. `folder` must have room."""
        team, scenario = self.team, with_behaviour(scenario)
        demands = team.on_root(lambda: read_demands(scenario))
        share = team.share_beside_root()

        def cost(deck: Sketch) -> limits.Cost:
            return limits.estimate(scenario, demands, deck, share)

        def guard(deck: Sketch) -> None:
            limits.require_affordable(cost(deck), deck.cell_size, folder)

        two_way = len(demands) > 1
        key = (
            scenario.deck,
            scenario.entrance.length,
            scenario.behaviour.sensory_radius,
            (scenario.numerics.cell_size, scenario.numerics.cell_aspect, scenario.numerics.mesh),
            (scenario.lines, scenario.areas),
            two_way,
        )
        if self._survey is None or key != self._key:
            self._survey = None  # freed before the next is built
            self._survey, self._key = Survey(build_site(team, scenario, two_way, guard)), key
        else:
            kept = self._survey.site.facts.sketch
            team.on_root(lambda: guard(kept))
        survey = self._survey
        final = resolved(scenario, survey.site, demands)
        routes = {name: survey.route(final, name) for name in demands}
        return Setup(final, survey, demands, routes, cost(survey.site.facts.sketch))
