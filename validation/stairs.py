"""Stairs and ramps against published speeds and capacities. docs/validation.md credits them."""

from itertools import product
from typing import Any

import numpy as np

from footbridge.model.speed_laws import LAWS
from validation.page import Page, against, marked
from validation.scenarios import Tables, box, scenario
from validation.simulated import Changes, Means, flow, means_at, simulate

UP, DOWN = "up", "down"
# People/(m·s): the least and the most of Weidmann, Fruin, the IMO, the SFPE and the Green Guide.
PUBLISHED = {UP: (0.85, 1.16), DOWN: (0.98, 1.16)}
WIDTHS, CELL_SIZES = (1.2, 2.0, 4.0), (0.5, 0.25)  # m
# Eindhoven station, by people/m²: the mean and the deviation of slow walkers, then of fast, m/s.
EINDHOVEN = {
    UP: {
        0.6: (0.486, 0.088, 0.755, 0.266),
        1.0: (0.490, 0.080, 0.650, 0.210),
        1.5: (0.495, 0.070, 0.600, 0.140),
    },
    DOWN: {
        0.6: (0.622, 0.104, 0.897, 0.224),
        1.0: (0.590, 0.080, 0.700, 0.180),
        1.5: (0.550, 0.050, 0.602, 0.125),
    },
}
# Weidmann's factor on the speed, by the gradient in per cent; uphill is positive.
WEIDMANN = {-20: 1.013, -10: 1.047, -5: 1.027, 5: 0.956, 10: 0.886, 15: 0.805, 20: 0.719}
RAMP_ERROR = 0.02


def slope(way: str, outline: list[list[float]], kind: str = "stair", **keys: float) -> Tables:
    """The table of zones, with one that people who walk along x take up or down."""
    upwards = [1 if way == UP else -1, 0]
    return {kind: {"kind": kind, "outline": outline, "upwards": upwards, **keys}}


def gauged(outline: list[list[float]]) -> dict[str, Any]:
    """The tables of an area on this box and of a line across its middle, both named "middle"."""
    (x0, y0), _, (x1, y1), _ = outline
    line = [[(x0 + x1) / 2, y0], [(x0 + x1) / 2, y1]]
    return {"lines": {"middle": line}, "areas": {"middle": outline}}


def capacity(way: str, width: float, changes: Changes | None = None) -> float:
    """People/(m·s) from a waiting crowd, over 5 m of stair between 4 m and 2 m of level."""
    zones = slope(way, box(4, 9, -width / 2, width / 2))
    tables = scenario({"length": 11, "width": width}, zones=zones, crowd={"size": 80 * width})
    return flow(simulate(tables, changes)) / width


def even_crowd(zones: Tables, density: float, changes: Changes | None = None) -> Means:
    """In the middle of a deck, 30 m by 2 m, before an even crowd's ends are felt there."""
    tables = scenario(
        {"length": 30, "width": 2},
        zones=zones,
        crowd={"size": 0, "initial_density": density},
        numerics={"max_time": 6},
        **gauged(box(14, 16, -1, 1)),
    )
    return means_at(simulate(tables, changes), "middle", 2, (1, 5))


def stair_speed(way: str, density: float, changes: Changes | None = None) -> float:
    """M/s in plan."""
    return even_crowd(slope(way, box(0, 30, -1, 1)), density, changes).speed


def ramp_factor(per_cent: float, changes: Changes | None = None) -> float:
    """A thin crowd's speed on this gradient, over the free speed on the level."""
    way = UP if per_cent > 0 else DOWN
    zones = slope(way, box(0, 30, -1, 1), "ramp", gradient=abs(per_cent) / 100)
    return even_crowd(zones, 0.1, changes).speed / LAWS["juelich"].free_speed


def band(way: str, density: float) -> tuple[float, float]:
    """From a deviation below the slow walkers' mean to one above the fast walkers', m/s."""
    densities, walkers = list(EINDHOVEN[way]), np.array(list(EINDHOVEN[way].values()))
    slow, below, fast, above = (float(np.interp(density, densities, each)) for each in walkers.T)
    return slow - below, fast + above


def stairs(page: Page) -> None:
    """The tables of capacity and of speed."""
    rows, columns = [], list(product(("measured", "design"), CELL_SIZES))
    for way, width in product(PUBLISHED, WIDTHS):
        least, most = PUBLISHED[way]
        rows.append([f"{way.capitalize()}, {width:g} m wide", f"{least} to {most}"])
        for capacities, size in columns:
            changes = {"behaviour.capacities": capacities, "numerics.cell_size": size}
            found = capacity(way, width, changes)
            rows[-1].append(marked(f"{found:.2f}", least <= found <= most))
    heading = [f'`"{capacities}"`, {size} m' for capacities, size in columns]
    page.table("stair-capacities", ["Stair", "Published", *heading], rows)

    rows = []
    for way, walkers in EINDHOVEN.items():
        for density, (slow, _, fast, _) in walkers.items():
            (least, most), found = band(way, density), stair_speed(way, density)
            rows.append(
                [
                    f"{way.capitalize()}, {density} people/m²",
                    *(f"{slow:.2f}, {fast:.2f}", f"{least:.2f} to {most:.2f}"),
                    marked(f"{found:.2f}", least <= found <= most),
                ]
            )
    page.table("stair-speeds", ["Crowd", "Slow and fast walkers", "Band", "Simulated"], rows)


def ramps(page: Page) -> None:
    """The table."""
    rows = [
        [
            f"{abs(per_cent)}% {UP if per_cent > 0 else DOWN}",
            against(factor, ramp_factor(per_cent), RAMP_ERROR),
        ]
        for per_cent, factor in WEIDMANN.items()
    ]
    page.table("ramps", ["Gradient", "Speed over that on the level"], rows)
