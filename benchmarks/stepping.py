"""The tuned stepping against the plain version."""

from benchmarks.plain import run_plain
from benchmarks.probe import UNSTRUCTURED, per_cell_step, probe
from footbridge import Scenario
from footbridge.decks.mesh import EndUse
from footbridge.meshing.generation import mesh_scenario


def measure() -> list[tuple[str, float, str]]:
    """(what, measured, target) for each figure."""
    constant = probe(UNSTRUCTURED, repeats=3)
    linear = probe(UNSTRUCTURED | {"numerics.scheme": "linear"}, repeats=2)
    mesh, _ = mesh_scenario(
        Scenario.read("straight", UNSTRUCTURED), [EndUse("entrance", True, "crowd")], lambda _: None
    )
    # The plain version gets our cell order and time step, so only the work per step differs.
    plain = run_plain(mesh.points, mesh.cells, 1500, constant["time_step"])
    total = plain.interaction_seconds + plain.remap_seconds
    parts = (per_cell_step(constant, s) for s in (plain.interaction_seconds, plain.remap_seconds))
    label = "Plain version ({:.0f} + {:.0f} ns per cell and step) / ours".format(*parts)
    return [
        ("Constant scheme, 0.25 m triangles, ns per cell and step", per_cell_step(constant), ""),
        ("Linear scheme, 0.25 m triangles, ns per cell and step", per_cell_step(linear), ""),
        (f"{label}, constant scheme", total / constant["timings"]["stepping"], "≥ 8"),
        ("Plain version / ours, linear scheme", total / linear["timings"]["stepping"], ""),
        ("Plain event time / ours", plain.time[-1] / constant["event_time"], "1"),
        ("δρ on 0.25 m triangles, constant scheme", constant["delta_rho"], ""),
        ("δρ on 0.25 m triangles, linear scheme", linear["delta_rho"], "0.61 ± 0.06"),
    ]
