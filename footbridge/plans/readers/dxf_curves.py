"""Flattens DXF entities to points, lines and polygons."""

import math
from collections.abc import Iterator
from typing import Any

import ezdxf.path
import numpy as np
import shapely
from ezdxf.math import Matrix44, Vec3

from footbridge.plans.context import pieces
from footbridge.plans.readers.dxf_bodies import covered, multiline_sides
from footbridge.plans.size_limits import require_few_vertices

LINES: tuple[str, ...] = (
    "LINE",
    "LWPOLYLINE",
    "POLYLINE",
    "ARC",
    "CIRCLE",
    "ELLIPSE",
    "SPLINE",
    "POINT",
)
LINES += ("MLINE", "MESH")
FILLS = ("HATCH", "MPOLYGON", "SOLID", "TRACE", "3DFACE")
ARC_STEPS = (math.radians(0.1), math.radians(15))  # the least and most turn between chords


def flattened(
    entity: Any, matrix: Matrix44, sagitta: float, centreline: bool = False
) -> Iterator[tuple[shapely.Geometry, int]]:
    """The entity within `sagitta` of its curves, and its number of vertices. Lines keep heights.

    A `centreline` that ends above its start is not closed.
    """
    if entity.dxftype() == "MESH":
        corners = Vec3.list(entity.vertices)
        faces = [[corners[index] for index in face] for face in entity.faces]
        for part in pieces(covered(faces, matrix, sagitta / 100), 2):
            yield part, shapely.get_num_coordinates(part)
        return
    stretch = max(matrix.ux.magnitude, matrix.uy.magnitude, 1e-12)
    for vertices in _paths(entity, sagitta / stretch):
        raised = np.array([v.xyz for v in matrix.transform_vertices(vertices)]).reshape(-1, 3)
        points = raised[:, :2]
        tips = raised if centreline else points
        if not np.isfinite(points).all():
            raise ValueError("a coordinate is not a number")
        if len(points) > 3 and math.dist(tips[0], tips[-1]) < 1e-4 * sagitta:
            yield shapely.Polygon(points[:-1]), len(points)
        elif len(points) > 1 and np.ptp(points, axis=0).any():
            yield shapely.LineString(raised), len(points)
        elif entity.dxftype() == "POINT":
            yield shapely.Point(points[0]), 1


def _paths(entity: Any, sagitta: float) -> Iterator[list[Vec3]]:
    kind = entity.dxftype()
    if kind == "POINT":
        yield [entity.dxf.location]
    elif kind == "LINE":
        yield [entity.dxf.start, entity.dxf.end]
    elif kind == "MLINE":
        yield [a.lerp(b) for a, b in zip(*multiline_sides(entity), strict=True)]
    elif kind in ("ARC", "CIRCLE"):
        yield _arc(entity, sagitta)
    elif kind in ("SPLINE", "ELLIPSE"):
        size = np.ptp(np.array(list(entity.flattening(math.inf))), axis=0).max()
        yield list(entity.flattening(max(sagitta, 1e-7 * size), segments=8))
    elif kind in ("HATCH", "MPOLYGON"):
        for path in ezdxf.path.from_hatch(entity):
            yield [*_flat(path, sagitta), path.start]
    elif kind in FILLS:
        yield _flat(ezdxf.path.make_path(entity), sagitta)
    elif kind == "LWPOLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline:
        yield _polyline(entity, sagitta)
    else:  # a mesh of faces
        for face in entity.virtual_entities():
            yield from _paths(face, sagitta)


def _flat(path: ezdxf.path.Path, sagitta: float) -> list[Vec3]:
    size = path.bbox().size.magnitude if len(path) else 0
    return list(path.flattening(max(sagitta, 1e-7 * size)))


def _arc(arc: Any, sagitta: float) -> list[Vec3]:
    start, turn = 0.0, 360.0
    if arc.dxftype() == "ARC":
        start = arc.dxf.start_angle
        turn = ezdxf.math.arc_angle_span_deg(start, arc.dxf.end_angle)
    # A chord that turns by δ strays r δ²/8 from its arc.
    step = np.clip(math.sqrt(8 * sagitta / max(abs(arc.dxf.radius), 1e-12)), *ARC_STEPS)
    chords = max(1, math.ceil(math.radians(turn) / step - 1e-6))
    return list(arc.vertices(np.linspace(start, start + turn, chords + 1)))


def _polyline(polyline: Any, sagitta: float) -> list[Vec3]:
    """Arcs are followed exactly: the library's paths only approximate them, by cubics."""
    require_few_vertices(len(polyline))
    if polyline.dxftype() == "POLYLINE":
        # A fitted polyline also stores the frame of its spline, which is not drawn.
        polyline = polyline.copy()
        polyline.vertices[:] = [vertex for vertex in polyline.vertices if not vertex.dxf.flags & 16]
    path = ezdxf.path.make_path(polyline)
    if not path.has_curves:
        return path.control_vertices()
    points = [path.start]
    for part in polyline.virtual_entities():
        for run in _paths(part, sagitta):
            backwards = run[-1].distance(points[-1]) < run[0].distance(points[-1])
            points += (run[::-1] if backwards else run)[1:]
        require_few_vertices(len(points))
    return points
