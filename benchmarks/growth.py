"""How time and memory grow with the number of cells."""

from benchmarks import processes
from benchmarks.probe import UNSTRUCTURED, per_cell_step, probe

FULL = {"crowd.initial_density": 1.0}  # no empty deck to skip
# The mesh, its cells' size and the deck's length, m.
MILLIONS = (("aligned", 0.02, 100), ("aligned", 0.0625, 1000), ("unstructured", 0.03, 100))


def measure() -> list[tuple[str, float, str]]:
    """(what, measured, target) for each figure."""
    short = UNSTRUCTURED | FULL | {"numerics.max_time": 30}
    coarse, fine = (probe(short | {"numerics.cell_size": size}) for size in (0.25, 0.0625))
    sensing, whole = (
        [per_cell_step(run, seconds(run)) for run in (coarse, fine)]
        for seconds in (lambda run: run["sensing"], lambda run: sum(run["timings"].values()))
    )
    reference = probe({}, repeats=3)
    long = probe({"deck.length": 1000, "crowd.size": 15000})
    rows = [
        (
            "Interaction and its set-up, per cell and step: 0.0625 m / 0.25 m",
            sensing[1] / sensing[0],
            "≤ 2",
        ),
        ("Everything, per cell and step: 0.0625 m / 0.25 m", whole[1] / whole[0], ""),
        ("Reference event, ns per cell and step", per_cell_step(reference), ""),
        (
            "1 km with 15,000 people / reference, per cell and step",
            per_cell_step(long) / per_cell_step(reference),
            "≤ 1.5",
        ),
    ]
    for mesh, size, length in MILLIONS:
        changes = FULL | {
            "deck.length": length,
            "numerics.mesh": mesh,
            "numerics.cell_size": size,
            "numerics.max_time": 0.1,
        }
        run = probe(changes)
        cells = f"{run['cells']:,} {mesh} cells of {size} m"
        rows.append(
            (f"Peak memory at {cells}, kB per cell", run["memory"] / run["cells"] / 1000, "< 4")
        )
        settings = [f"{key}={value}" for key, value in changes.items()]
        now, then = (
            processes.run("straight", *settings, released=released)["timings"]["setup"]
            for released in (False, True)
        )
        rows.append(
            (f"Set-up of {cells}: now ({now:.0f} s) / then ({then:.0f} s)", now / then, "≤ 0.5")
        )
    return rows
