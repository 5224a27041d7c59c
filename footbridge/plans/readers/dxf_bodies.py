"""The ground that DXF's wide polylines, multilines and meshes cover, and the clips on blocks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from ezdxf.math import Matrix44, Vec3
from ezdxf.render.trace import TraceBuilder
from ezdxf.xclip import XClip

from footbridge.plans.context import pieces
from footbridge.plans.size_limits import require_few_vertices


@dataclass(frozen=True)
class Clip:
    """A boundary, in the model's coordinates, outside which CAD hides a block (XCLIP)."""

    boundary: shapely.Geometry
    inverted: bool  # it hides what is inside instead

    def shown(self, geometry: shapely.Geometry) -> shapely.Geometry:
        """What is left to see of a geometry."""
        valid = shapely.make_valid(geometry)
        return valid - self.boundary if self.inverted else valid & self.boundary


def clip_of(insert: Any, matrix: Matrix44) -> tuple[Clip, ...]:
    """The insert's clip, if it has one. `matrix` leads from its block to the model."""
    clip = XClip(insert)
    if not (clip.has_clipping_path and clip.is_clipping_enabled):
        return ()
    path = clip.get_block_clipping_path()
    return (Clip(covered([path.inner_polygon()], matrix, 0), path.is_inverted_clip),)


def body_of(entity: Any, matrix: Matrix44, sagitta: float) -> shapely.Geometry | None:
    """The area that a polyline with a width, or a multiline, covers."""
    kind = entity.dxftype()
    faces: list[Any]
    if kind == "MLINE":
        a, b = multiline_sides(entity)
        faces = [(a[i], a[i + 1], b[i + 1], b[i]) for i in range(len(a) - 1)]
    elif (kind == "LWPOLYLINE" or (kind == "POLYLINE" and entity.is_2d_polyline)) and _wide(entity):
        # An arc of radius r in n chords a turn strays r π²/(2 n²) from them.
        radii = [part.dxf.radius for part in entity.virtual_entities() if part.dxftype() == "ARC"]
        chords = math.pi * math.sqrt(max(radii, default=0) * matrix.ux.magnitude / (2 * sagitta))
        trace = TraceBuilder.from_polyline(entity, segments=int(np.clip(chords, 96, 3600)))
        faces = list(trace.faces_wcs(entity.ocs(), 0))
    else:
        return None
    return covered(faces, matrix, sagitta / 100) or None


def _wide(polyline: Any) -> bool:
    return bool(len(polyline) > 1 and polyline.has_width)


def multiline_sides(multiline: Any) -> tuple[list[Vec3], list[Vec3]]:
    """The two outermost lines of an MLINE."""
    vertices = [*multiline.vertices, *multiline.vertices[: multiline.is_closed]]
    offsets = [[line[0] for line in vertex.line_params if line] or [0] for vertex in vertices]
    a, b = (
        [v.location + v.miter_direction * side(o) for v, o in zip(vertices, offsets, strict=True)]
        for side in (min, max)
    )
    return a, b


def covered(faces: Iterable[Iterable[Any]], matrix: Matrix44, crack: float) -> shapely.Geometry:
    """What faces cover, seen from above, with the cracks of round-off between them closed."""
    rings = [np.array([(v.x, v.y) for v in matrix.transform_vertices(face)]) for face in faces]
    require_few_vertices(len(rings))
    if not all(np.isfinite(ring).all() for ring in rings):
        raise ValueError("a coordinate is not a number")
    solids = [shapely.make_valid(shapely.Polygon(ring)) for ring in rings if len(ring) > 2]
    solids = pieces(solids or [shapely.Polygon()], 2)
    grown = shapely.union_all(shapely.buffer(solids, crack, join_style="mitre"))
    return grown.buffer(-crack, join_style="mitre")
