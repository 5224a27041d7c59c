"""What is built on a meshed deck once, and serves all its events."""

from dataclasses import replace
from functools import cached_property
from itertools import product

from footbridge.model.barriers import barriers_of
from footbridge.model.demand import Demand
from footbridge.model.domain import Domain
from footbridge.model.ground import Ground
from footbridge.model.itineraries import itineraries
from footbridge.model.perception import SectorIntegrals, strictness_for
from footbridge.model.programme import Programme, reachable_branches
from footbridge.model.route import Route, RouteSettings
from footbridge.model.standing import Standing
from footbridge.model.stations import Stations, measure_stations
from footbridge.model.ways import Way
from footbridge.observers.main_way import find_main_way
from footbridge.observers.peak_density import square_metres
from footbridge.scenario import Scenario

KEPT_CELLS = 200_000  # routes are kept for reuse while they add up to fewer cells


class Operators:
    """A meshed deck, with what is built on it once and serves all its events."""

    def __init__(self, domain: Domain):
        self.domain = domain
        self.stations: Stations = measure_stations(domain, domain.potential)
        self.main_way = find_main_way(domain, self.stations)
        self.ground = Ground(domain, self.stations)
        self._routes: dict[RouteSettings, Route] = {}

    @cached_property
    def windows(self) -> SectorIntegrals:
        """The square metres in which the peak density is looked for."""
        return square_metres(self.domain)

    def programme(self, scenario: Scenario, demands: dict[str, Demand]) -> Programme:
        """What is to happen in the fully resolved `scenario`, with a route for every way."""
        domain, clock = self.domain, next(iter(demands.values())).clock
        standing, routes = Standing.of(scenario, clock), {}
        branches = itineraries(domain, self.ground, demands, scenario.behaviour)
        built: dict[RouteSettings, Route] = {}
        for name, demand in demands.items():
            ways = [way for branch in branches[name] for _, way in branch.ways]
            route_of = {}
            for way, present in product(ways, standing.phases):
                round_them = replace(way, standing=present)
                route_of[way] = self._route(scenario, round_them, demand.speed, built)
                routes[round_them, demand.speed] = route_of[way]
            branches[name] = reachable_branches(domain, demand, branches[name], route_of)
        domain.drop_space()
        return Programme(
            ground=self.ground,
            demands=demands,
            branches=branches,
            routes=routes,
            barriers=barriers_of(scenario, domain.facts.ends, clock),
            standing=standing,
        )

    def _route(
        self, scenario: Scenario, way: Way, speed: float, built: dict[RouteSettings, Route]
    ) -> Route:
        """Built anew, unless it is among those `built` for this run or kept from an earlier one."""
        keys = scenario.behaviour
        left, right = (
            keys.wall_angle if isinstance(keys.wall_angle, list) else [keys.wall_angle] * 2
        )
        settings = RouteSettings(
            way=way,
            wall_angles=(left, right),
            sensory_radius=keys.sensory_radius,
            half_angle=keys.sensory_half_angle,
            body_radius=keys.body_radius,
            perceives_density=keys.kladek_gamma is not None,
            repels=bool(keys.repulsion) or keys.kladek_gamma is None,
            strictness=strictness_for(repulsion=keys.repulsion or 0, speed=speed),
        )
        route = self._routes.pop(settings, None) or built.get(settings)
        while len(self._routes) > max(1, KEPT_CELLS // self.domain.facts.cells):
            del self._routes[next(iter(self._routes))]
        self._routes[settings] = built[settings] = route or Route(
            self.domain, self.ground, settings
        )
        return built[settings]
