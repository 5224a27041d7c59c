"""Draws a plan with its coordinates, so that the user can say where its ends are."""

import io
import math
import tempfile
from pathlib import Path
from string import ascii_uppercase

import numpy as np
from matplotlib.figure import Figure

from footbridge.arrays import Floats
from footbridge.plans.context import PlanContext
from footbridge.plans.geometry.boundary import Boundary

SIGNATURE = "footbridge plan sketch"


def draw_sketch(boundaries: list[Boundary], context: PlanContext) -> Path | None:
    """Save the picture in the current folder, or else the temporary one."""
    stem = Path(context.keys.file or "deck").stem
    image = io.BytesIO()
    _figure(boundaries, context).savefig(
        image, format="png", dpi=120, bbox_inches="tight", metadata={"Software": SIGNATURE}
    )
    for folder in (Path(), Path(tempfile.gettempdir())):
        for number in range(1, 100):
            path = folder / f"{stem}-ends{f'-{number}' if number > 1 else ''}.png"
            try:
                with path.open("wb" if _is_ours(path) else "xb") as file:
                    file.write(image.getvalue())
                return path.absolute()
            except FileExistsError:
                continue
            except OSError:
                break
    return None


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        return SIGNATURE.encode() in file.read(300)


def _figure(boundaries: list[Boundary], context: PlanContext) -> Figure:
    coordinates, outer = context.coordinates, boundaries[0]
    across, up = np.ptp(outer.points, axis=0)
    figure = Figure(figsize=(10, float(np.clip(9 * up / across + 1.5, 3.5, 9))))
    axes = figure.subplots()
    for boundary in boundaries:
        colour = "#dce6f0" if boundary is outer else "white"
        axes.fill(
            *coordinates.to_plan(boundary.points).T,
            facecolor=colour,
            edgecolor="#26384a",
            linewidth=1,
        )
    places, labels = _labelled(outer), []
    for letter, place in zip(ascii_uppercase, places, strict=False):
        behind, point, ahead = outer.at([place - 0.2, place, place + 0.2])
        outward = np.array([ahead[1] - behind[1], behind[0] - ahead[0]])
        offset = 18 * outward / max(np.hypot(*outward), 1e-9)
        spot = coordinates.to_plan(point[None])[0]
        axes.plot(*spot, "o", color="#b3372b", markersize=4)
        axes.annotate(
            letter,
            spot,
            offset,
            textcoords="offset points",
            ha="center",
            va="center",
            weight="bold",
            arrowprops={"arrowstyle": "-", "color": "#b3372b", "shrinkA": 0, "linewidth": 0.7},
        )
        labels.append(f"{letter}  {context.place(point)}")
    axes.text(1.03, 1, "\n".join(labels), transform=axes.transAxes, va="top", family="monospace")
    on_map = coordinates.unit == "degrees"
    latitude = math.radians(coordinates.to_plan(outer.points[:1])[0, 1]) if on_map else 0
    axes.set_aspect(1 / math.cos(latitude), adjustable="datalim")
    axes.set_xlabel("longitude (°)" if on_map else f"x ({coordinates.unit})")
    axes.set_ylabel("latitude (°)" if on_map else f"y ({coordinates.unit})")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=7)
    axes.margins(0.08)
    axes.grid(alpha=0.3)
    axes.set_title("Give two points of the outline for each end: entrance = [[x, y], [x, y]]")
    return figure


def _labelled(boundary: Boundary) -> Floats:
    """The places of the main corners: as many as there are letters, and none crowding another."""
    places, turn = boundary.bends
    sides = np.diff(np.r_[places[-1] - boundary.length, places, places[0] + boundary.length])
    weight = np.abs(turn) * np.sqrt(np.minimum(sides[:-1], sides[1:]))
    points, kept = boundary.at(places), list[int]()
    room = min(np.ptp(boundary.points, axis=0).max() / 50, boundary.width / 2)
    for corner in np.argsort(-weight, kind="stable")[:1000]:
        if all(math.dist(points[corner], points[other]) > room for other in kept):
            kept.append(corner)
    return places[sorted(kept[: len(ascii_uppercase)])]
