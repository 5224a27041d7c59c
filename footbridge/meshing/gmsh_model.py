"""Draws a deck in Gmsh, tags it, and reads the mesh back."""

from typing import Any

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.decks.mesh import DECK, DeckMesh
from footbridge.errors import InputError

SNAP = 2.0**-31  # m; removes the noise in Gmsh's coordinates, so that files compress well


def path_length(path: Floats) -> float:
    """The length of a polyline."""
    return float(np.linalg.norm(np.diff(path, axis=0), axis=1).sum())


def outward(edges: Floats, length: float, key: str = "deck.entrance") -> Floats:
    """The shift that sweeps an end, (k, 2, 2) edges with the deck on their left, into a region."""
    along = edges[:, 1] - edges[:, 0]
    chord = along.sum(axis=0)
    if np.any(along @ chord <= 0.05 * np.linalg.norm(along, axis=1) * np.linalg.norm(chord)):
        raise InputError(
            "an end where people enter bends back on itself, so no entrance region fits before "
            "it. Mark a straight piece of the outline instead.",
            key,
        )
    return length * np.array([chord[1], -chord[0]]) / np.linalg.norm(chord)


class GmshModel:
    """Gmsh entities in which each point and each path exists once, so that surfaces join."""

    def __init__(self, gmsh: Any, ends: int):
        """`ends` is how many the deck has. Callers add each one's curves to `self.ends`."""
        self.gmsh = gmsh
        self.geo = gmsh.model.geo
        self.surfaces: dict[int, list[int]] = {region: [] for region in range(1 + ends)}
        self.ends: list[list[int]] = [[] for _ in range(ends)]
        self._points: dict[tuple[float, ...], int] = {}
        self._paths: dict[tuple[Any, ...], list[int]] = {}

    def point(self, place: Floats, owner: int = 0) -> int:
        """The point at `place`. Entrance regions `own` theirs, since they may lie over the deck."""
        key = (owner, *np.round(place + 1.234e-8, 7))
        if key not in self._points:
            self._points[key] = self.geo.addPoint(place[0], place[1], 0)
        return self._points[key]

    def path(self, path: Floats, edges: int, owners: tuple[int, int] = (0, 0)) -> list[int]:
        """Curves that cut a polyline into `edges` equal mesh edges; `owners` are its ends'."""
        first, last = self.point(path[0], owners[0]), self.point(path[-1], owners[1])
        middle = tuple(np.round(path.mean(axis=0) + 1.234e-5, 4))
        if known := self._paths.get((last, first, middle)):
            return [-curve for curve in reversed(known)]
        if (first, last, middle) not in self._paths:
            along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]
            stops = np.linspace(0, along[-1], edges + 1)[1:-1] if len(path) > 2 else np.empty(0)
            x, y = (np.interp(stops, along, path[:, axis]) for axis in (0, 1))
            points = [first, *map(self.geo.addPoint, x, y, 0 * x), last]
            curves = list(map(self.geo.addLine, points[:-1], points[1:]))
            for curve in curves:
                self.geo.mesh.setTransfiniteCurve(curve, edges // len(curves) + 1)
            self._paths[first, last, middle] = curves
        return self._paths[first, last, middle]

    def surface(self, region: int, loops: list[list[int]]) -> int:
        """A surface within the first loop of curves and outside the others."""
        surface = self.geo.addPlaneSurface([self.geo.addCurveLoop(loop) for loop in loops])
        self.surfaces[region].append(surface)
        return int(surface)

    def mesh(self, corners: int) -> DeckMesh:
        """Tag the regions, the ends and the walls Γ_s, and mesh with cells of `corners` corners."""
        model = self.gmsh.model
        self.geo.synchronize()
        rim = model.getBoundary([(2, surface) for surface in self.surfaces[DECK]], oriented=False)
        curves = {f"end_{i}": {abs(curve) for curve in end} for i, end in enumerate(self.ends)}
        curves["gamma_s"] = {curve for _, curve in rim}.difference(*curves.values())
        groups = {
            name: model.addPhysicalGroup(1, sorted(c), name=name) for name, c in curves.items()
        }
        regions = {region: f"region_{region}" for region, own in self.surfaces.items() if own}
        for region, name in regions.items():
            groups[name] = model.addPhysicalGroup(2, self.surfaces[region], name=name)
        try:
            model.mesh.generate(2)
        except Exception as error:  # Gmsh raises nothing more specific.
            raise InputError(
                f"Gmsh cannot mesh this deck ({error}). Give a smaller numerics.cell_size, or "
                "remove slivers and obstacles that nearly touch a wall.",
                "deck",
            ) from None
        tags, places, _ = model.mesh.getNodes(returnParametricCoord=False)
        index = np.zeros(int(tags.max()) + 1, np.int32)
        index[tags] = np.arange(len(tags))

        def elements(dimension: int, name: str, nodes: int) -> Ints:
            entities = model.getEntitiesForPhysicalGroup(dimension, groups[name])
            parts = [model.mesh.getElementsByType(nodes - 1, entity)[1] for entity in entities]
            return index[np.concatenate(parts)].reshape(-1, nodes)

        cells = {r: elements(2, name, corners) for r, name in regions.items()}
        return DeckMesh(
            points=np.round(places.reshape(-1, 3)[:, :2] / SNAP) * SNAP,
            cells=np.concatenate(list(cells.values())),
            region=np.concatenate([np.full(len(c), r, np.int8) for r, c in cells.items()]),
            ends=tuple(elements(1, f"end_{i}", 2) for i in range(len(self.ends))),
        )
