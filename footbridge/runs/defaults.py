"""Fills in the keys whose defaults depend on the deck and the crowd."""

import math
from collections.abc import Mapping
from typing import Any

from footbridge.decks.shapes import shape_parameters
from footbridge.errors import InputError
from footbridge.model.demand import Demand
from footbridge.model.domain import Domain
from footbridge.model.speed_laws import TERMS, SpeedLaw, speed_law
from footbridge.runs.cost import expected_duration, frame_interval
from footbridge.scenario import Scenario

REPULSION = 0.059  # m²/s: c* = 5e-4 on the reference deck
RATE_PER_METRE = 6.0  # people/s
AMPLE = 20  # max_time, in expected durations


def with_behaviour(scenario: Scenario) -> Scenario:
    """Fill in what the speed law brings. Needs no mesh."""
    law = speed_law(scenario.behaviour)
    limited = any(e.capacity is not None or e.signal or e.closed for e in scenario.ends.values())
    limited |= scenario.exit.capacity is not None
    bounded = law.gamma or limited or scenario.behaviour.jam_density
    speed = scenario.crowd.speed or law.free_speed
    scenario = _filled(
        scenario,
        crowd={"speed": speed},
        counterflow={"speed": speed},
        behaviour={"kladek_gamma": law.gamma, "jam_density": law.jam_density if bounded else None},
    )
    scenario = _filled(scenario, **_defaults_of(law, scenario))
    densities = {
        "entrance.capacity_density": scenario.entrance.capacity_density,
        "crowd.initial_density": scenario.crowd.initial_density
        + (scenario.counterflow.initial_density if scenario.counterflow else 0),
    }
    for key, density in densities.items():
        if bounded and density > law.jam_density:
            raise InputError(
                f"{density:g} people/m² is impossible. Give at most the jam density, "
                f"{law.jam_density:g}.",
                key,
            )
    return scenario


def _defaults_of(law: SpeedLaw, scenario: Scenario) -> dict[str, dict[str, Any]]:
    """The defaults that differ between the paper's law and the measured ones, by table."""
    if law.gamma is None:
        return {
            name: {key: getattr(table, key) for key in table.by_law}
            for name, table in (("behaviour", scenario.behaviour), ("entrance", scenario.entrance))
        }
    # The queue keeps the entrance region at ρ_C (1 − flow/F). This ρ_C makes that the critical
    # density, so the deck gets all that it can carry, and no more.
    filled = max(1 - law.capacity(law.free_speed) / RATE_PER_METRE, 0.5)
    density = round(min(law.critical_density / filled, law.jam_density), 2)
    terms = {key: getattr(law, key) for key in TERMS}
    return {
        "behaviour": {"wall_angle": 0.0, "capacities": "measured", **terms},
        "entrance": {"capacity_density": density, "fade_fraction": 0.0},
        "numerics": {"scheme": "constant"},
    }


def with_numerics_of(scenario: Scenario, stored: Scenario) -> Scenario:
    """The scenario with the kind of mesh and the leaps that the run of `stored` began with.

    A stored scenario that lacks the keys of grading, quartering and leaps had none of them.
    """
    then = stored.numerics
    mesh = {"grading": bool(then.grading), "quartering": bool(then.quartering)}
    return _filled(scenario, numerics=mesh | {"skip": then.skip or "nothing"})


def as_begun(scenario: Scenario, stored: Scenario) -> Scenario:
    """The scenario with which to resume the run of format 1 that `stored` began.

    Such a run goes on with the defaults that it had: each file of counts starts at 0 s, and the
    measured laws have the paper's wall angle, repulsion and entrance.
    """
    if isinstance(stored.crowd.arrivals, str) and isinstance(
        getattr(stored.counterflow, "arrivals", None), str
    ):
        scenario = _filled(scenario, crowd={"start": 0.0}, counterflow={"start": 0.0})
    then = stored.behaviour
    if then.speed_law != scenario.behaviour.speed_law or then.speed_law == "paper":
        return scenario
    changed = {"wall_angle", "repulsion", "kladek_gamma", "jam_density"}
    if scenario.behaviour.repulsion_star is not None:
        changed.remove("repulsion")
    return _filled(
        scenario,
        crowd={"speed": stored.crowd.speed},
        behaviour=then.model_dump(include=changed) | {"choice": False},
        entrance=stored.entrance.model_dump(include=set(stored.entrance.by_law)),
        numerics={"scheme": stored.numerics.scheme},
    )


def resolved(scenario: Scenario, domain: Domain, demands: Mapping[str, Demand]) -> Scenario:
    """`with_behaviour`'s scenario, with every other default filled in."""
    facts, length = domain.facts, domain.potential.length
    star = scenario.behaviour.repulsion_star
    usual = REPULSION if scenario.behaviour.speed_law == "paper" else 0.0
    repulsion = usual if star is None else _tidy(star * next(iter(demands.values())).speed * length)
    if repulsion > 50:
        raise InputError(
            f"this makes c = {repulsion:g} m²/s on a deck of {length:g} m. Give a value that "
            "keeps c = c*·V·L at most 50.",
            "behaviour.repulsion_star",
        )
    duration = expected_duration(scenario, demands, facts.deck_size)
    shape = scenario.deck.built_in
    scenario = _filled(
        scenario,
        deck={"shape": shape, **shape_parameters(scenario.deck)} if shape else {},
        crowd={"size": demands["crowd"].size if scenario.has_crowd else None},
        counterflow={"size": demands["counterflow"].size if "counterflow" in demands else 0.0},
        behaviour={"repulsion": repulsion},
        entrance={"rate": _tidy(RATE_PER_METRE * facts.deck_size.width)},
        numerics={
            # A Gmsh file sets its own sizes, which any value here would overrule.
            "cell_size": facts.cell_size if facts.kind else None,
            "cell_aspect": facts.aspect if facts.kind == "aligned" else None,
            "mesh": facts.kind,
            "grading": bool(facts.largest),
            "quartering": True,
            "scheme": "constant" if facts.kind == "aligned" else "linear",
            "skip": "empty" if scenario.behaviour.speed_law == "paper" else "steady",
            "max_time": min(float(math.ceil(AMPLE * duration + 600)), 1e7),
        },
        output={"frame_interval": frame_interval(duration, facts.cells)},
    )
    behaviour = scenario.behaviour.model_copy(update={"repulsion_star": None})
    return scenario.model_copy(update={"behaviour": behaviour})


def _tidy(value: float) -> float:
    return float(f"{value:.7g}")


def _filled(scenario: Scenario, **defaults: Mapping[str, Any]) -> Scenario:
    """Set those of the keys that have no value yet."""
    tables = {
        name: table.model_copy(update={k: v for k, v in keys.items() if not table.is_given(k)})
        for name, keys in defaults.items()
        if (table := getattr(scenario, name)) is not None
        and (name != "crowd" or scenario.has_crowd)
    }
    return scenario.model_copy(update=tables)
