"""The lines in which `footbridge check` lists a scenario's ends, streams, zones and modes."""

from typing import TYPE_CHECKING

from footbridge.assessment.clock import Clock
from footbridge.scenario.end_keys import ENTRANCE, EXIT, EndKeys

if TYPE_CHECKING:
    from footbridge.checking import CheckResult

type Rows = list[tuple[str, str]]


def end_rows(findings: "CheckResult") -> Rows:
    """Each opening, with its end's width and limits."""
    facts, keys = findings.setup.operators.domain.facts, findings.setup.scenario.ends
    rows = []
    for (label, places), end in zip(
        findings.ends.items(), dict.fromkeys(facts.ends.values()), strict=True
    ):
        names = [name for name, number in facts.ends.items() if number == end]
        limits = [limit for name in names if name in keys for limit in _limits(keys[name])]
        if label in (ENTRANCE, EXIT):
            rows += [(label.title(), ", ".join([place, *limits])) for place in places]
        else:
            facets = [f"{facts.width_of(end):.1f} m wide", *limits, " and ".join(places)]
            rows.append(("End", f"{label}: {', '.join(facets)}"))
    return rows


def _limits(keys: EndKeys) -> list[str]:
    limits = [] if keys.capacity is None else [f"{keys.capacity:g} people/s"]
    if keys.signal:
        limits.append(f"green for {keys.signal.green:g} s in {keys.signal.cycle:g}")
    return limits + [f"closed {_during(period)}" for period in keys.closed or ()]


def _during(period: list[float | str]) -> str:
    since, until = (time if isinstance(time, str) else f"{time:g} s" for time in period)
    return f"from {since} to {until}"


def stream_rows(findings: "CheckResult") -> Rows:
    """Who goes where, and until when they arrive."""
    rows, area = [], findings.setup.operators.domain.facts.deck_size.area
    for name, demand in findings.setup.demands.items():
        text = f"{demand.size + demand.starting:,.0f} people"
        if demand.named:
            to = " or ".join(demand.destinations)
            if demand.shares and len(demand.shares) > 1:
                pairs = zip(demand.destinations, demand.shares, strict=True)
                to = ", ".join(f"{end} ({share:.0%})" for end, share in pairs)
            text = f"{name}: {text} from {demand.origin or 'the deck'} to {to}"
            text += ", without stairs" * (not demand.stairs)
        if last := demand.last_arrival:
            text += f", the last arriving at {Clock.reading(demand.clock, last).at(last)}"
        if demand.initial_density:
            text += f", and {demand.initial_density * area:,.0f} on the deck"
        rows.append(("Stream" if demand.named else name.title(), text))
    return rows


def zone_rows(findings: "CheckResult") -> Rows:
    """Each stair, ramp and standing crowd, with its area on the deck."""
    rows = []
    for zone in findings.setup.operators.domain.facts.zones:
        area, keys = findings.zones[zone.name], findings.setup.scenario.zones.get(zone.name)
        text = f"{zone.name}: {area:,.1f} m²"
        if zone.kind == "ramp":
            text += f", rising {100 * zone.gradient:.3g}%"
        if zone.kind == "standing" and keys and keys.density is not None:
            text += f", {keys.density * area:,.0f} people"
            text += f" {_during(keys.during)}" if keys.during else ""
        rows.append((zone.kind.title(), text))
    return rows


def mode_rows(findings: "CheckResult") -> Rows:
    """Each mode of the empty deck, at a largest amplitude of 1."""
    structure = findings.setup.structure
    return [
        (
            mode.name.capitalize(),
            f"{mode.frequency:.2f} Hz, {mode.direction}, modal mass {mode.modal_mass:,.0f} kg, "
            f"damping {mode.damping:.2%}",
        )
        for mode in (structure.modes if structure else ())
    ]
