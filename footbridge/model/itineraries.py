"""Which ways each stream may take."""

from collections.abc import Mapping
from dataclasses import dataclass

from footbridge.errors import InputError
from footbridge.model.alternatives import by_each_exit, round_islands
from footbridge.model.demand import Demand
from footbridge.model.domain import Domain
from footbridge.model.ground import Ground
from footbridge.model.ways import Way
from footbridge.scenario.behaviour_keys import BehaviourKeys


@dataclass(frozen=True)
class Branch:
    """A fixed share of a stream, with the ways among which its people choose."""

    share: float
    ways: tuple[tuple[str, Way], ...]  # each with the name of its destination


def itineraries(
    domain: Domain, ground: Ground, demands: Mapping[str, Demand], keys: BehaviourKeys
) -> dict[str, list[Branch]]:
    """By stream. All who go to one end share its ways, whichever end they come from. Collective."""
    ends = domain.facts.ends

    def kind(demand: Demand, name: str) -> tuple[int, bool, bool]:
        return ends[name], demand.stairs or not ground.has_stairs, demand.named

    users: dict[tuple[int, bool, bool], list[Demand]] = {}
    for demand in demands.values():
        for name in demand.destinations:
            if demand.origin and ends[demand.origin] == ends[name]:
                problem = f'"{name}" is the same place as "{demand.origin}". Name another end.'
                raise InputError(problem, demand.uses[-1].key)
            users.setdefault(kind(demand, name), []).append(demand)
    ways = {key: _ways(domain, ground, own, keys, *key) for key, own in users.items()}
    found = {}
    for stream, demand in demands.items():
        options = [tuple((n, w) for w in ways[kind(demand, n)]) for n in demand.destinations]
        if demand.shares is None:
            found[stream] = [Branch(1.0, sum(options, ()))]
        else:
            pairs = zip(demand.shares, options, strict=True)
            found[stream] = [Branch(share, own) for share, own in pairs if share]
    return found


def _ways(
    domain: Domain,
    ground: Ground,
    demands: list[Demand],
    keys: BehaviourKeys,
    destination: int,
    stairs: bool,
    named: bool,
) -> list[Way]:
    starts = (domain.local_outline(demand.within) for demand in demands if demand.within)
    way = Way(
        origins=tuple(sorted({domain.facts.ends[d.origin] for d in demands if d.origin})),
        starts=tuple(dict.fromkeys(start for start in starts if start.area)),
        destination=destination,
        exits=domain.openings_of(destination),
        stairs=stairs,
        weight=domain.facts.width_of(destination),
    )
    # Under its own law, the paper's crowd parts as the paper's field does.
    if not (named or keys.speed_law != "paper" if keys.choice is None else keys.choice):
        return [way]
    plain = by_each_exit(domain, way) if named or keys.choice else [way]
    return [each for way in plain for each in round_islands(domain, ground, way)]
