"""`footbridge run --refine`: the run as asked, then the same event on two finer meshes."""

import shutil
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from footbridge.errors import InputError
from footbridge.progress import ProgressBar
from footbridge.results import folder as files
from footbridge.runs.convergence import estimate_error
from footbridge.runs.cost import estimate_cost, require_affordable
from footbridge.runs.run import Outcome, naming, run_event
from footbridge.runs.simulator import Simulator
from footbridge.scenario import Scenario

FIGURES = (
    *("event_time", "peak_on_deck", "peak_density", "steady_flow", "midspan_density", "delta_rho"),
    *("peak_queue", "mean_wait", "longest_wait"),
)
# Twice and four times the cells cost about 11 runs. A mesh file can only be quartered: 72 runs.
RATIOS, MESH_FILE_RATIOS = (2**0.5, 2.0), (2.0, 4.0)
SCRATCH = ".refining"  # the finer runs' checkpoints


def run_refined(
    simulator: Simulator,
    scenario: Scenario,
    folder: Path,
    *,
    resume: bool,
    progress_bar: ProgressBar,
) -> Outcome:
    """As `run_event`, and add each figure's error to the summary in `folder`."""
    mpi = simulator.mpi
    with mpi.no_one_waits(), ExitStack() as stack:
        progress_bar.stage("Checking that the finer meshes fit")
        size, finer = _finer_scenarios(simulator, scenario)
        outcomes = [
            run_event(simulator, scenario, folder, resume=resume, progress_bar=progress_bar)
        ]
        sizes = [size]
        mpi.on_root(lambda: stack.enter_context(files.reserved(folder)))
        for level, refined in enumerate(finer, 1):
            if not outcomes[-1].summary["completed"]:
                break
            progress_bar.restart(
                f"Refinement {level} of 2: cells of {refined.numerics.cell_size:g} m"
            )
            place = folder / SCRATCH / str(level)
            outcomes.append(
                run_event(simulator, refined, place, resume=resume, progress_bar=progress_bar)
            )
            sizes.append(refined.numerics.cell_size or 0.0)
        if stop := outcomes[-1].signal:
            return replace(outcomes[0], signal=stop)
        summary = _with_refinement(outcomes, sizes)
        mpi.on_root(lambda: files.write_summary(folder, summary))
        mpi.on_root(lambda: shutil.rmtree(folder / SCRATCH, ignore_errors=True))
        return replace(outcomes[0], summary=summary)


def _finer_scenarios(simulator: Simulator, scenario: Scenario) -> tuple[float, list[Scenario]]:
    """The cell size as asked, and the finer runs. Refuses if they pass a limit or the memory."""
    with naming(scenario):
        setup = simulator.set_up(scenario)
    deck, step = setup.operators.domain.facts.deck_size, scenario.numerics.time_step
    is_msh = (scenario.deck.file or "").lower().endswith(".msh")
    ratios = MESH_FILE_RATIOS if is_msh and not setup.operators.domain.facts.kind else RATIOS
    finest = deck._replace(cells=deck.cells * ratios[1] ** 2, cell_size=deck.cell_size / ratios[1])
    share = simulator.mpi.share_beside_root()
    try:
        finer = [
            Scenario.read(
                scenario,
                {
                    "numerics.cell_size": float(f"{deck.cell_size / ratio:.4g}"),
                    "numerics.cell_aspect": setup.scenario.numerics.cell_aspect,
                    "numerics.grading": setup.scenario.numerics.grading,
                    "numerics.time_step": step and step / ratio,
                    "output.frame_interval": 0,
                },
            )
            for ratio in ratios
        ]
        keys = {"numerics.time_step": finer[1].numerics.time_step, "output.frame_interval": 0}
        cost = estimate_cost(Scenario.read(setup.scenario, keys), setup.demands, finest, share)
        simulator.mpi.on_root(lambda: require_affordable(cost, finest.cell_size, None))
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
            error, order = estimate_error(spacings, values, max(abs(values[-1]), 1.0))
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
