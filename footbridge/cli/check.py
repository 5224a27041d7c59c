"""`footbridge check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from footbridge.cli.options import ScenarioArgument, Settings, scenario_with
from footbridge.cli.printing import say, say_remarks, say_rows
from footbridge.fem import require_dolfinx
from footbridge.parallel.launcher import launched_rank, one_thread_each
from footbridge.progress import Meter

if TYPE_CHECKING:
    from footbridge.runs.checking import Findings

# Not one of a result's files: a run into the same folder neither refuses nor removes it.
PICTURE = "check.png"


def check(
    source: ScenarioArgument,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="DIR",
            help=f"Where {PICTURE} goes; by default under results/.",
        ),
    ] = None,
    settings: Settings = None,
) -> None:
    """Validate and mesh a scenario, draw its deck and walking field, and estimate its cost."""
    scenario = scenario_with(source, settings)
    picture = (output or Path("results", f"{scenario.name}-check")).expanduser() / PICTURE
    one_thread_each()
    require_dolfinx()
    from footbridge.runs.checking import check_scenario

    with Meter(launched_rank() == 0) as meter:
        findings = check_scenario(scenario, picture, meter)
    say(f"{scenario.name}: ready to run")
    say_rows([*_deck_rows(findings), *_cost_rows(findings)])
    say_remarks([*findings.setup.warnings, *_doubts(findings)], findings.setup.notes)
    say(f"Picture: {picture}")


def _deck_rows(findings: "Findings") -> list[tuple[str, str]]:
    setup = findings.setup
    site, scenario = setup.survey.site, setup.scenario
    sketch = site.facts.sketch
    size = f"{site.potential.length:,.1f} m long, {sketch.area:,.0f} m²"
    rows = [("Deck", f"{size}, {sketch.width:.3g} m wide at the entrance")]
    rows += [(n[:-1].title(), end) for n, ends in findings.ends.items() for end in ends]
    for name, demand in setup.demands.items():
        starting = getattr(scenario, name).initial_density * sketch.area
        arriving = f", arriving over {demand.last_arrival:,.0f} s" if demand.last_arrival else ""
        besides = f", and {starting:,.0f} on the deck" if starting else ""
        rows.append((name.title(), f"{demand.size:,.0f} people{arriving}{besides}"))
    kind = f"{site.facts.kind or 'from the file'}, {scenario.numerics.scheme} scheme"
    size = f"{sketch.cell_size:g} m" + f" × {site.facts.cell_length:g} m" * (sketch.aspect > 1)
    return [*rows, ("Mesh", f"{site.facts.cells:,} cells of {size}, {kind}")]


def _cost_rows(findings: "Findings") -> list[tuple[str, str]]:
    from psutil import Process

    from footbridge.runs.limits import available_memory

    ahead, setup = findings.forecast, findings.setup
    team = setup.survey.site.team
    ranks = f"{team.size} rank{'s' * (team.size > 1)}"
    seconds = findings.setup_seconds + ahead.seconds
    memory = max(team.sum([Process().memory_info().rss])[0], setup.cost.memory)
    return [
        ("Event", f"about {_lasting(ahead.duration)}, if nothing jams"),
        ("Steps", f"about {_rough(ahead.steps)} of {ahead.time_step:.2g} s"),
        ("Computing time", f"about {_lasting(seconds)} on {ranks} here, without the report"),
        ("Memory", f"about {_bytes(memory)} in all; {_bytes(available_memory())} more are free"),
        ("Output", f"about {_bytes(ahead.output)}, with {_rough(ahead.frames)} frames"),
    ]


def _doubts(findings: "Findings") -> list[str]:
    scenario = findings.setup.scenario
    if scenario.exit.capacity == 0:
        return ["The exit is closed (exit.capacity = 0), so the crowd will stall."]
    if findings.forecast.duration == scenario.numerics.max_time:
        return ["The event will probably last longer than numerics.max_time. Raise or remove it."]
    return []


def _rough(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def _lasting(seconds: float) -> str:
    size, unit = (1, "s") if seconds < 120 else (60, "min") if seconds < 7200 else (3600, "h")
    return f"{_rough(seconds / size)} {unit}"


def _bytes(count: float) -> str:
    return f"{_rough(count / 1e6)} MB" if count < 1e9 else f"{_rough(count / 1e9)} GB"
