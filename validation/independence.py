"""Whether the answers depend on the cells' size, the kind of mesh, or the scheme."""

from validation import charts
from validation.experiments import named
from validation.ordinary_jobs import hairpin, kiosk, plain
from validation.page import Page, marked
from validation.scenarios import Tables, bottleneck
from validation.simulated import Changes, simulate, stepped
from validation.verification import between_rooms, hall

TIME, PEAK = 0.03, 0.10  # the changes allowed
RUNS = (
    *("uo-180-180-180", "uo-180-180-095", "bo-360-120-120", "bot-360-200-200"),
    *("eo-300-300-300", "ko-240-240-240", "ao-300-400", "270_c_34_h0"),
)


def cases() -> dict[str, Tables]:
    """A full run of each kind of experiment, and the ordinary jobs."""
    return {f"`{name}`": named(name).tables for name in RUNS} | {
        "Bottleneck of 1 m": bottleneck(1.0),
        "120 m by 12 m, for a minute": plain(120, 12, 1.0, 60),
        "Hairpin": hairpin(),
        "Kiosk": kiosk(),
        "Hall with four doors": hall(4),
        "IMO counterflow, 100 against 100": between_rooms(100),
    }


def variants(numerics: Changes) -> list[Changes | None]:
    """Halved cells, the other mesh and the other scheme. Not every deck has an aligned mesh."""
    aligned = numerics["mesh"] == "aligned"
    halved = {"numerics.cell_size": numerics["cell_size"] / 2}
    return [
        halved | ({"numerics.cell_aspect": numerics["cell_aspect"]} if aligned else {}),
        {"numerics.mesh": "unstructured"} if aligned else None,
        {"numerics.scheme": "linear"},
    ]


def independence(page: Page) -> None:
    """The table."""
    rows = []
    for name, tables in cases().items():
        usual = simulate(tables)
        assert usual.scenario
        time, peak = usual.summary["event_time"], usual.summary["peak_density"]
        rows.append([name, f"{time:.1f} s, {peak:.2f}"])
        for changes in variants(usual.scenario.numerics.model_dump()):
            if changes is None:
                rows[-1].append("")
                continue
            other = simulate(tables, changes).summary
            later, denser = other["event_time"] / time - 1, other["peak_density"] / peak - 1
            text = f"{later:+.1%}, {denser:+.1%}".replace("-", "−")
            rows[-1].append(marked(text, abs(later) < TIME and abs(denser) < PEAK))
        print(*rows[-1], sep=" | ", flush=True)
    heading = ["Case", "Event time, peak", "Halved cells", "Unstructured mesh", "Linear scheme"]
    page.table("independence", heading, rows)


def queues(page: Page) -> None:
    """Pictures of queues after 30 s, cell by cell, in which stripes or chequers would show."""
    decks = {
        "Bottleneck": bottleneck(1.0),
        "T-junction": named("ko-240-240-240").tables,
        "Two-way": named("bot-360-200-200").tables,
    }
    cells = {}
    for scheme in ("constant", "linear"):
        for name, tables in decks.items():
            changes = {"numerics.scheme": scheme, "numerics.max_time": 30}
            event, _ = stepped(tables, changes)
            own = event.domain.subdomain.cells
            cells[f"{name}, {scheme} scheme"] = own.corners, event.mass.sum(axis=0) / own.area
    page.figure("queues", charts.densities(cells, event.scenario.behaviour.jam_density))
