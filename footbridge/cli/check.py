"""`footbridge check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from footbridge.cli.check_rows import end_rows, mode_rows, stream_rows, zone_rows
from footbridge.cli.options import ScenarioArgument, Settings, scenario_with
from footbridge.cli.printing import say, say_remarks, say_rows
from footbridge.fem import require_dolfinx
from footbridge.parallel.launcher import launched_rank, one_thread_each
from footbridge.progress import ProgressBar

if TYPE_CHECKING:
    from footbridge.checking import CheckResult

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
    """Validate and mesh a scenario, draw its ends and walking fields, and estimate its cost."""
    scenario = scenario_with(source, settings)
    picture = (output or Path("results", f"{scenario.name}-check")).expanduser() / PICTURE
    one_thread_each()
    require_dolfinx()
    from footbridge.checking import MODES_PICTURE, check_scenario

    with ProgressBar(launched_rank() == 0) as progress_bar:
        findings = check_scenario(scenario, picture, progress_bar)
    say(f"{scenario.name}: ready to run")
    say_rows([*_deck_rows(findings), *_cost_rows(findings)])
    structure = findings.setup.structure
    of_modes = structure.warnings if structure else ()
    notes = [*findings.setup.notes, *(structure.notes if structure else ())]
    say_remarks([*findings.setup.warnings, *of_modes, *_doubts(findings)], notes)
    say(f"Picture: {picture}")
    if findings.setup.structure:
        say(f"Modes: {picture.with_name(MODES_PICTURE)}")


def _deck_rows(findings: "CheckResult") -> list[tuple[str, str]]:
    setup = findings.setup
    domain, scenario = setup.operators.domain, setup.scenario
    deck_size, way = domain.facts.deck_size, setup.operators.main_way
    arms = ", with side arms" * way.branched
    size = f"{way.segments.span:,.1f} m long and {way.width:.1f} m wide{arms}"
    rows = [("Deck", f"{size}; {deck_size.area:,.0f} m²")]
    rows += [*end_rows(findings), *stream_rows(findings), *zone_rows(findings)]
    rows += mode_rows(findings)
    kind = f"{domain.facts.kind or 'from the file'}, {scenario.numerics.scheme} scheme"
    size = f"{deck_size.cell_size:g} m" + f" × {domain.facts.cell_length:g} m" * (
        deck_size.aspect > 1
    )
    if (largest := domain.facts.largest or 0) > deck_size.cell_size:
        size += f" to {largest:.2g} m"
    return [*rows, ("Mesh", f"{domain.facts.cells:,} cells of {size}, {kind}")]


def _cost_rows(findings: "CheckResult") -> list[tuple[str, str]]:
    from psutil import Process

    from footbridge.parallel.machine import available_memory

    ahead, setup = findings.forecast, findings.setup
    mpi = setup.operators.domain.mpi
    ranks = f"{mpi.size} rank{'s' * (mpi.size > 1)}"
    seconds = findings.setup_seconds + ahead.seconds
    longest = findings.setup_seconds + ahead.unsettled
    doubt = f"up to {_lasting(longest)}, as a crowd near a capacity may never settle"
    memory = max(mpi.sum([Process().memory_info().rss])[0], setup.cost.memory)
    return [
        ("Event", f"about {_lasting(ahead.duration)}, if nothing jams"),
        ("Steps", f"about {_rough(ahead.steps)} of {ahead.time_step:.2g} s"),
        ("Computing time", f"about {_lasting(seconds)} on {ranks} here, without the report"),
        *[("Without leaps", doubt)] * (longest > 2 * seconds),
        ("Memory", f"about {_bytes(memory)} in all; {_bytes(available_memory())} more are free"),
        ("Output", f"about {_bytes(ahead.output)}, with {_rough(ahead.frames)} frames"),
    ]


def _doubts(findings: "CheckResult") -> list[str]:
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
