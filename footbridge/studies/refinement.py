"""`footbridge run --refine`: the run as asked, then the same event on two finer meshes."""

import shutil
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from footbridge.errors import InputError
from footbridge.progress import Meter
from footbridge.results import folder as files
from footbridge.results.publish import publish
from footbridge.results.result import load
from footbridge.runs import limits
from footbridge.runs.run import Outcome, naming, run_event
from footbridge.runs.workbench import Workbench
from footbridge.scenario import Scenario
from footbridge.studies.convergence import estimate

FIGURES = (
    *("event_time", "peak_on_deck", "peak_density", "steady_flow", "midspan_density", "delta_rho"),
    *("peak_queue", "mean_wait", "longest_wait"),
)
# Twice and four times the cells cost about 11 runs. A mesh file can only be quartered: 72 runs.
RATIOS, MESH_FILE_RATIOS = (2**0.5, 2.0), (2.0, 4.0)
SCRATCH = ".refining"  # the finer runs' checkpoints


def run_refined(
    scenario: Scenario, folder: Path, report: bool, resume: bool, force: bool
) -> tuple[dict[str, Any], int, list[str]]:
    """The summary, the signal that interrupted a run or 0, and a line for each failed picture."""
    bench = Workbench()
    team = bench.team
    team.on_root(lambda: files.check_folder(folder, scenario, force, resume))
    with team.no_one_waits(), ExitStack() as stack:
        with Meter(team.is_root) as meter:
            meter.stage("Checking that the finer meshes fit")
            size, finer = _finer_scenarios(bench, scenario)
            outcomes = [run_event(bench, scenario, folder, resume=resume, meter=meter)]
        sizes = [size]
        team.on_root(lambda: stack.enter_context(files.reserved(folder)))
        for level, refined in enumerate(finer, 1):
            if not outcomes[-1].summary["completed"]:
                break
            with Meter(team.is_root) as meter:
                meter.stage(f"Refinement {level} of 2: cells of {refined.numerics.cell_size:g} m")
                place = folder / SCRATCH / str(level)
                outcomes.append(run_event(bench, refined, place, resume=resume, meter=meter))
            sizes.append(refined.numerics.cell_size or 0.0)
        summary, stop = outcomes[0].summary, outcomes[-1].signal
        if stop:
            return summary, stop, []
        summary = _with_refinement(outcomes, sizes)
        team.on_root(lambda: files.write_summary(folder, summary))
        team.on_root(lambda: shutil.rmtree(folder / SCRATCH, ignore_errors=True))
        if not report:
            return summary, 0, []
        del bench
        with Meter(team.is_root) as meter:
            meter.stage("Drawing the pictures and the report")
            return summary, 0, team.on_root(lambda: publish(load(folder)))


def _finer_scenarios(bench: Workbench, scenario: Scenario) -> tuple[float, list[Scenario]]:
    """The cell size as asked, and the finer runs. Refuses if they pass a limit or the memory."""
    with naming(scenario):
        setup = bench.set_up(scenario)
    deck, step = setup.survey.site.facts.sketch, scenario.numerics.time_step
    is_msh = (scenario.deck.file or "").lower().endswith(".msh")
    ratios = MESH_FILE_RATIOS if is_msh and not setup.survey.site.facts.kind else RATIOS
    finest = deck._replace(cells=deck.cells * ratios[1] ** 2, cell_size=deck.cell_size / ratios[1])
    share = bench.team.share_beside_root()
    try:
        finer = [
            Scenario.read(
                scenario,
                {
                    "numerics.cell_size": float(f"{deck.cell_size / ratio:.4g}"),
                    "numerics.cell_aspect": setup.scenario.numerics.cell_aspect,
                    "numerics.time_step": step and step / ratio,
                    "output.frame_interval": 0,
                },
            )
            for ratio in ratios
        ]
        keys = {"numerics.time_step": finer[1].numerics.time_step, "output.frame_interval": 0}
        cost = limits.estimate(Scenario.read(setup.scenario, keys), setup.demands, finest, share)
        bench.team.on_root(lambda: limits.require_affordable(cost, finest.cell_size, None))
    except InputError as error:
        raise InputError(
            f"its finest mesh has cells 1/{ratios[1]:g} the size, and cannot run. Leave --refine "
            f"out, or start from larger cells. On that mesh, {error.key}: {error.problem}",
            "--refine",
            scenario.source,
        ) from None
    return deck.cell_size, finer


def _with_refinement(outcomes: list[Outcome], sizes: list[float]) -> dict[str, Any]:
    summaries = [outcome.summary for outcome in outcomes]
    # Meshes have whole numbers of rows, so their cells say best how much finer they are.
    spacings = [summary["cells"] ** -0.5 for summary in summaries]
    cleared, figures, drifting = summaries[-1]["completed"], {}, []
    for name in FIGURES:
        values, error, order = [summary[name] for summary in summaries], None, None
        if cleared and None not in values:
            error, order = estimate(spacings, values, max(abs(values[-1]), 1.0))
            drifting += [name] * (error is None)
        figures[name] = {"values": values, "error": error, "order": order}
    warnings = []
    if not cleared:
        status = summaries[-1]["status"].replace("_", " ")
        warnings.append(
            f"There is no error estimate: on cells of {sizes[-1]:g} m the crowd did not clear "
            f"({status})." + " The outcome depends on the mesh." * (len(summaries) > 1)
        )
    if drifting:
        warnings.append(
            f"Finer meshes do not settle {', '.join(drifting)}, so no error is given. Refine "
            f"again from numerics.cell_size = {sizes[-1]:g} before relying on it."
        )
    return summaries[0] | {
        "warnings": summaries[0]["warnings"] + warnings,
        "refinement": {"cell_sizes": sizes, "figures": figures},
    }
