"""Two ranks against one, and a model of more from the halos of real partitions."""

import math

import numpy as np

from benchmarks.probe import UNSTRUCTURED, per_cell_step, probe
from footbridge import Scenario
from footbridge.arrays import Floats
from footbridge.fem import require_dolfinx

CELLS_60K = UNSTRUCTURED | {"numerics.cell_size": 0.126}
SHORT = {"deck.length": 15, "crowd.size": 150, "numerics.cell_size": 0.0625}
CASES = {
    "deck full": CELLS_60K | {"crowd.initial_density": 1.0, "numerics.max_time": 40},
    "150 people crossing 15 m": SHORT | UNSTRUCTURED,
    "the same, linear scheme": SHORT | {"numerics.mesh": "unstructured"},
}
PAIRS = 5
# Assumed for the model, not measured: a commodity cluster interconnect.
LATENCY, BANDWIDTH = 3e-6, 5e9  # s per message, bytes/s


def measure() -> list[tuple[str, float, str]]:
    """(what, measured, target) for each figure."""
    rows, full = [], {}
    for name, changes in CASES.items():
        rounds = [
            (probe(changes), probe(changes, 2), probe(changes, 2, twins=True)) for _ in range(PAIRS)
        ]
        one, two, twins = np.array([[run["timings"]["stepping"] for run in r] for r in rounds]).T
        what = f"One rank / two, {rounds[0][0]['cells']:,} cells, {name}"
        rows.append(_median(what, one / two, "≥ 1.8"))
        # Each step waits for the slower core, even if the two share no work and send nothing.
        rows.append(_median("  What the cores allow: two whole runs in step", 2 * one / twins))
        full = full or dict(zip(("one", "two"), rounds[0], strict=False))
    memory = full["two"]["memory"] / full["one"]["memory"]
    rows.append(("Peak memory of the larger of two ranks / one rank", memory, "little over 0.5"))
    return rows + _model(per_cell_step(full["one"]) * 1e-9)


def _median(what: str, gains: Floats, target: str = "") -> tuple[str, float, str]:
    return f"{what} ({gains.min():.2f} to {gains.max():.2f})", float(np.median(gains)), target


def _model(per_cell: float) -> list[tuple[str, float, str]]:
    """Step = cells·t_cell + t_fixed + messages·latency + bytes/bandwidth + two reductions."""
    require_dolfinx()
    from footbridge.decks.mesh import EndUse
    from footbridge.fem.partition import tile_owners
    from footbridge.meshing.generation import mesh_scenario
    from footbridge.model.domain import halo_widths, tile_size_for
    from footbridge.parallel.subdomain import tiles_within

    tiny = probe({"deck.length": 1, "entrance.length": 0.5, "numerics.cell_size": 0.5}, repeats=3)
    fixed = tiny["timings"]["stepping"] / tiny["steps"]
    scenario = Scenario.read("straight", {"deck.length": 1000, "numerics.cell_size": 0.0625})
    mesh, facts = mesh_scenario(scenario, [EndUse("entrance", True, "crowd")], lambda _: None)
    size, rows = tile_size_for(facts), [("Fixed cost of a step, µs", fixed * 1e6, "")]
    for ranks in (4, 16, 64, 256):
        owner = tile_owners(mesh, size, ranks)
        cells, messages, sent = np.bincount(owner).max() * size, 0, 0
        # People go to the near halo in doubles; the far one sends at most a float a cell.
        for reach, bytes_each in zip(halo_widths(scenario, facts), (8, 4), strict=True):
            rank, tile = np.unique(tiles_within(mesh, size, reach, owner), axis=1)
            sent += np.bincount(rank).max() * size * bytes_each
            messages += np.bincount(np.unique([rank, owner[tile]], axis=1)[0]).max()
        talking = (messages + 4 * math.log2(ranks)) * LATENCY + sent / BANDWIDTH
        gain = (facts.cells * per_cell + fixed) / (cells * per_cell + fixed + talking)
        halo = f"{cells:,} cells, {messages} messages and {sent / 1000:.0f} kB a step"
        rows.append((f"Model, not measured: speed-up on {ranks} ranks ({halo})", gain, ""))
    return rows
