"""Reads the model space of a DXF drawing, with its blocks expanded."""

import io
import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import ezdxf
import ezdxf.recover
from ezdxf.math import Matrix44

from footbridge.errors import InputError
from footbridge.inputs.text import decode, read_bytes
from footbridge.plans.context import PlanContext, counted
from footbridge.plans.drawing import Drawing, Shape
from footbridge.plans.readers.dxf_curves import FILLS, LINES, flattened
from footbridge.plans.reference_systems import METRES_IN
from footbridge.plans.size_limits import (
    MAX_ENTITIES,
    MAX_NESTING,
    MAX_PLAN_BYTES,
    require_few_vertices,
)

INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 21: "us-ft"}
UNREAD = {"REGION", "3DSOLID", "BODY", "SURFACE", "MESH", "MLINE", "ACAD_PROXY_ENTITY", "XREF"}

type Placed = tuple[Any, Matrix44]  # an entity, and the way from its block to the model


def read_dxf(path: Path, context: PlanContext) -> Drawing:
    """The drawing's layers. Curves are flattened when their layer is loaded."""
    document = _document(path)
    space = document.modelspace()
    if _size(space, {}, ())[0] > MAX_ENTITIES:
        raise InputError(
            f"with its blocks expanded the drawing has more than {MAX_ENTITIES:,} entities. "
            "Save the deck alone in a new drawing."
        )
    spelled = {layer.dxf.name.casefold(): layer.dxf.name for layer in document.layers}
    layers: dict[str, list[Placed]] = defaultdict(list)
    unread: Counter[str] = Counter()
    frozen = {layer.dxf.name.casefold() for layer in document.layers if layer.is_frozen()}
    for layer, kind, placed in _expanded(space, Matrix44(), None, frozen):
        if kind in LINES or kind in FILLS:
            layers[spelled.setdefault(layer.casefold(), layer)].append(placed)
        elif kind in UNREAD:
            unread[kind] += 1
    left = ", ".join(f"{count} {kind}" for kind, count in unread.items())
    if not layers:
        raise InputError(
            f"the model space has no lines, arcs or polylines{f', only {left}' if left else ''}. "
            "Bind references, explode regions and solids, and draw the deck in model space."
        )
    if left:
        context.note(f"Not read: {left}. Bind or explode them if they are part of the deck.")
    code = document.header.get("$INSUNITS", 0) if document.loaded_dxfversion != "AC1009" else 0
    units = INSUNITS.get(code)
    if not units and not context.keys.units:
        if code:
            raise InputError(
                f"the drawing's unit (code {code}) is not known. Give it.", "deck.units"
            )
        context.note("The drawing states no unit; it is taken as m. Otherwise set deck.units.")
    sagitta = context.sagitta / METRES_IN.get(context.keys.units or units or "m", 111e3)
    hidden = {layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen()}
    return Drawing(
        list(layers), lambda name: _shapes(layers[name], name, sagitta), units, hidden, cad=True
    )


def _document(path: Path) -> Any:
    data = read_bytes(path, MAX_PLAN_BYTES)
    if data.startswith(b"AC10"):
        raise InputError("this is a DWG file. Save it as DXF.")
    logger = logging.getLogger("ezdxf")
    if not logger.handlers:
        logger.addHandler(logging.NullHandler())
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            return ezdxf.readfile(path)
        text = "".join(f"{line.rstrip()}\n" for line in decode(data, path).strip().split("\n"))
        if "\nEOF" not in text[-2000:].replace(" ", ""):
            raise InputError("this is not a whole DXF file. Save it again, as DXF.")
        try:
            # Before 2007, a drawing's header names its code page.
            if not data.isascii() and data.lstrip()[:1].isdigit() and b"\0" not in data[:9]:
                return ezdxf.readfile(path)
            return ezdxf.read(io.StringIO(text))
        except (ezdxf.DXFError, ValueError):
            return ezdxf.recover.read(io.BytesIO(text.encode()))[0]
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the library
        raise InputError(
            f"this DXF file is damaged ({str(error).strip()[:200]}). Save it again."
        ) from None


def _block(insert: Any) -> Any:
    return insert.block() if insert.dxf.name else None


def _size(
    entities: Iterable[Any], known: dict[str, tuple[int, int]], within: tuple[str, ...]
) -> tuple[int, int]:
    """The number of entities and the depth of blocks, found without expanding any."""
    count = depth = 0
    for entity in entities:
        count += 1
        if entity.dxftype() != "INSERT" or (block := _block(entity)) is None:
            continue
        if block.name in within:
            raise InputError(f"the block {block.name!r} contains itself. Explode or remove it.")
        if block.name not in known and len(within) < MAX_NESTING:
            known[block.name] = _size(block, known, (*within, block.name))
        inner, below = known.get(block.name, (0, MAX_NESTING))
        copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
        count, depth = count + copies * (inner + 1), max(depth, below + 1)
        if depth > MAX_NESTING:
            raise InputError(
                f"blocks nest over {counted(MAX_NESTING, 'level')} deep. Explode some."
            )
    return count, depth


def _expanded(
    entities: Iterable[Any], matrix: Matrix44, inherited: str | None, frozen: set[str]
) -> Iterator[tuple[str, str, Placed]]:
    for entity in entities:
        kind = entity.dxftype()
        if kind in UNREAD:
            yield "", kind, (entity, matrix)
        if kind not in (*LINES, *FILLS, "INSERT") or entity.dxf.invisible:
            continue
        layer = entity.dxf.layer
        # In a block, layer 0 takes the layer of the insert; a frozen insert hides all of it.
        if inherited and (layer == "0" or inherited.casefold() in frozen):
            layer = inherited
        if kind != "INSERT":
            yield layer, kind, (entity, matrix)
        elif (block := _block(entity)) is None or block.block_record.is_xref:
            yield layer, "XREF", (entity, matrix)
        else:
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _expanded(block, copy.matrix44() @ matrix, layer, frozen)


def _shapes(entities: list[Placed], layer: str, sagitta: float) -> list[Shape]:
    # A hatch repeats the lines around it, so it counts only on a layer that has none.
    lines = [placed for placed in entities if placed[0].dxftype() not in (*FILLS, "POINT")]
    shapes, vertices = [], 0
    for entity, matrix in lines or entities:
        try:
            for geometry, count in flattened(entity, matrix, sagitta):
                require_few_vertices(vertices := vertices + count)
                shapes.append(Shape(geometry, layer))
        except InputError:
            raise
        except (ezdxf.DXFError, ValueError, ArithmeticError, LookupError, RecursionError) as error:
            raise InputError(
                f"a {entity.dxftype()} on layer {layer!r} is damaged ({str(error)[:100]}). "
                "Draw it again, or leave its layer out with deck.layers."
            ) from None
    return shapes
